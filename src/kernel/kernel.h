/* Interpolation kernels: tables to choose from, and the polynomials that evaluate one.
 *
 * A kernel of support W puts a point at position p, in cells, on the cells first + j, 0 <= j < W:
 *
 *   first = floor(p - W/2) + 1,   t = 2 (p - W/2 - floor(p - W/2)) - 1   in [-1, 1],
 *   exp(2 pi i p x) ~ correction(x) sum_j tap_j(t) exp(2 pi i (first + j) x),   |x| <= 1/(2 sigma).
 *
 * Taps are symmetric, tap_j(t) = tap_{W-1-j}(-t), and correction(0) is about 1. */
#ifndef WG_KERNEL_H
#define WG_KERNEL_H

#include "support/status.h"

enum {
  WG_MAX_SUPPORT = 16, /* of the gridding families */
  WG_MAX_TAPS = 48,    /* of the interpolators */
  WG_MAX_DEGREE = 21,
  WG_MAX_CORRECTION_TERMS = 32
};

typedef enum wg_kernel_family {
  WG_FAMILY_OPTIMAL,     /* least error in the supremum norm */
  WG_FAMILY_ES,          /* the paper's modified exponential of a semicircle */
  WG_FAMILY_INTERPOLATOR /* no correction: for interpolating along frequency */
} wg_kernel_family;

typedef struct wg_kernel_spec {
  wg_kernel_family family;
  int support;
  int degree; /* of the taps' polynomials */
  double sigma;
  double error;     /* the largest, over x and t, of the relation above, polynomials included */
  double map_error; /* the paper's: the largest over x of the rms over t */
  /* How much rounding errors grow: correction(x) times the rms over t of the taps' 2-norm. Its
   * largest value and its rms over x. */
  double peak_gain, rms_gain;
  int nparameters;
  const double *parameters; /* the family's own */
} wg_kernel_spec;

/* Sorted by support, then sigma. The optimal family may have several kernels of one support and
 * sigma, in order of rising error and falling gain. */
const wg_kernel_spec *wg_kernel_table(wg_kernel_family family, int *count);

typedef struct wg_kernel {
  int support, degree;
  double sigma;
  double taps[WG_MAX_DEGREE + 1][WG_MAX_TAPS]; /* tap_j(t) = sum_d taps[d][j] t^d; the rest is 0 */
  int correction_terms;
  /* log correction(x) = sum_k log_correction[k] T_k(2 (2 sigma x)^2 - 1) */
  double log_correction[WG_MAX_CORRECTION_TERMS];
} wg_kernel;

/* Allocates nothing and cannot fail. */
void wg_kernel_build(const wg_kernel_spec *spec, wg_kernel *kernel);

/* All `support` taps at t. */
void wg_kernel_taps(const wg_kernel *kernel, double t, double *taps);

double wg_kernel_correction(const wg_kernel *kernel, double x);

#endif
