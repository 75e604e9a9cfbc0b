/* The beam of an evenly lit dish: (2 J1(x) / x)^2, with x = pi diameter sin(t) freq / c at the
 * angle t from its axis. */
#ifndef WG_AIRY_H
#define WG_AIRY_H

#include <math.h>

#include "support/numeric.h"
#include "support/status.h"

/* Refuses the options `dish`, where 0 is none, and `pointing`. */
wgrid_status wg_check_dish(double diameter, const double pointing[2]);

double wg_airy(double x);

/* x for sin(t) = 1. */
static inline double wg_airy_scale(double diameter, double freq) {
  return WG_PI * diameter * freq / WG_LIGHT_SPEED;
}

/* n of a direction; 0 past the horizon. */
static inline double wg_third_cosine(double l, double m) {
  return sqrt(wg_fmax(1 - l * l - m * m, 0));
}

/* sin(t) from the unit vector `axis` to (l, m), as the length of their cross product. */
static inline double wg_sine_from(const double axis[3], double l, double m) {
  const double n = wg_third_cosine(l, m);
  const double x = m * axis[2] - n * axis[1], y = n * axis[0] - l * axis[2];
  const double z = l * axis[1] - m * axis[0];
  return sqrt(x * x + y * y + z * z);
}

/* The beam toward (l, m) at `freq` Hz. */
double wg_dish_gain(double diameter, const double pointing[2], double l, double m, double freq);

enum { WG_PROFILE_ORDER = 8 };

/* A function of sin(t). */
typedef struct wg_dish_profile {
  double axis[3];
  double start, scale; /* (sin(t) - start) scale counts pieces */
  int64_t pieces;
  /* Each piece's polynomial on [-1/2, 1/2], constant first. NULL: wg_airy(scale sin(t)). */
  const double *coefficients;
} wg_dish_profile;

/* The directions (center + (first + k) step, m) for k below `count`, and a dish's axis. Along the
 * image's second axis, l and m are exchanged in both, which leaves the angle between them. */
typedef struct wg_pixel_line {
  double axis[3], center, step, m;
  int64_t first, count;
} wg_pixel_line;

/* Fills `gains` to the end of a whole vector, from a profile that has coefficients. */
typedef void wg_profile_loop(const wg_dish_profile *profile, const wg_pixel_line *line,
                             double *gains);

#endif
