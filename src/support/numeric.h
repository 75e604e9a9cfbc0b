/* Constants and small arithmetic that every stage needs. */
#ifndef WG_NUMERIC_H
#define WG_NUMERIC_H

#include <stdint.h>

#define WG_PI 3.14159265358979323846
#define WG_LIGHT_SPEED 299792458.0 /* metres per second */
#define WG_COUNT(array) (sizeof(array) / sizeof *(array))

static inline int64_t wg_min(int64_t a, int64_t b) {
  return a < b ? a : b;
}

static inline int64_t wg_max(int64_t a, int64_t b) {
  return a > b ? a : b;
}

static inline int64_t wg_clamp(int64_t x, int64_t low, int64_t high) {
  return wg_min(wg_max(x, low), high);
}

/* Unlike fmin and fmax, these compile to one instruction. A NaN in `a` gives `b`. */
static inline double wg_fmin(double a, double b) {
  return a < b ? a : b;
}

static inline double wg_fmax(double a, double b) {
  return a > b ? a : b;
}

static inline int64_t wg_ceil_div(int64_t a, int64_t b) {
  return (a + b - 1) / b;
}

static inline int64_t wg_round_up(int64_t a, int64_t multiple) {
  return wg_ceil_div(a, multiple) * multiple;
}

/* In [0, n), for negative `a` too. */
static inline int64_t wg_modulo(int64_t a, int64_t n) {
  const int64_t rest = a % n;
  return rest < 0 ? rest + n : rest;
}

#endif
