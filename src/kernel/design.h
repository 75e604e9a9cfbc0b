/* From a family's parameters to a kernel, before rounding. The tables' generator shares this.
 *
 * With c_j = j - (W - 1)/2, the relation in kernel.h is
 *
 *   exp(i pi t x) ~ correction(x) sum_j tap_j(t) exp(2 pi i c_j x).
 *
 * By the taps' symmetry, its real part holds their even powers of t, and its imaginary part their
 * odd ones. So the taps j <= (W - 1)/2 and the half x >= 0 say everything. */
#ifndef WG_DESIGN_H
#define WG_DESIGN_H

#include "kernel/kernel.h"
#include "kernel/wide.h"

enum {
  WG_MAX_PAIRS = WG_MAX_TAPS / 2,
  /* Optimal kernels and interpolators have terms 1, 2, ... of two Chebyshev series as parameters:
   * this many for the log of the fit's weight, then the rest for the log of the correction. */
  WG_WEIGHT_TERMS = 5,
  WG_MAX_PARAMETERS = WG_WEIGHT_TERMS + WG_MAX_CORRECTION_TERMS - 1
};

/* The parameters of an ES kernel. The last is the length of its correction's series. */
enum { WG_ES_BETA, WG_ES_MU, WG_ES_TERMS, WG_ES_PARAMETERS };

typedef struct wg_recipe {
  wg_kernel_family family;
  int support, degree;
  double sigma;
  int nparameters;
  wg_wide parameters[WG_MAX_PARAMETERS];
} wg_recipe;

typedef struct wg_design {
  wg_wide taps[WG_MAX_PAIRS][WG_MAX_DEGREE + 1]; /* tap_j(t) = sum_d taps[j][d] t^d */
  int correction_terms;
  wg_wide log_correction[WG_MAX_CORRECTION_TERMS];
} wg_design;

/* Mirror pairs of taps; the middle tap of an odd support counts as one. */
static inline int wg_pairs(int support) {
  return (support + 1) / 2;
}

/* What pair j's even and odd parts multiply at x: waves[0][j] = 2 cos(2 pi c_j x), halved for a
 * middle tap, and waves[1][j] = 2 sin(2 pi c_j x). */
void wg_pair_waves(int support, wg_wide x, wg_wide waves[2][WG_MAX_PAIRS]);

/* The x at which sin(pi x) is `fraction` of its value at the edge. The waves are polynomials in
 * sin(pi x), so errors ripple evenly in the arc cosine of `fraction`. */
double wg_band_position(double sigma, double fraction);

wg_wide wg_design_correction(const wg_design *design, double sigma, wg_wide x);

void wg_design_kernel(const wg_recipe *recipe, wg_design *design);

/* Its two cases. */
void wg_design_es(const wg_recipe *recipe, wg_design *design);
void wg_design_fitted(const wg_recipe *recipe, wg_design *design);

#endif
