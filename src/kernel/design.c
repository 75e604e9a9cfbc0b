#include "kernel/design.h"

#include <math.h>

#include "support/numeric.h"

void wg_pair_waves(int support, wg_wide x, wg_wide waves[2][WG_MAX_PAIRS]) {
  const wg_wide half_cos = (wg_wide)cosl(WG_WIDE_PI * x), half_sin = (wg_wide)sinl(WG_WIDE_PI * x);
  const wg_wide step_cos = 1 - 2 * half_sin * half_sin, step_sin = 2 * half_sin * half_cos;
  const int middle = wg_pairs(support) - 1, has_middle_tap = support % 2;
  wg_wide cosine = has_middle_tap ? 2 : 2 * half_cos, sine = has_middle_tap ? 0 : -2 * half_sin;
  for (int j = middle; j >= 0; j--) {
    waves[0][j] = cosine;
    waves[1][j] = sine;
    cosine = cosine * step_cos + sine * step_sin;
    sine = sine * step_cos - waves[0][j] * step_sin;
  }
  if (has_middle_tap)
    waves[0][middle] = 1;
}

double wg_band_position(double sigma, double fraction) {
  return asin(fraction * sin(WG_PI / (2 * sigma))) / WG_PI;
}

wg_wide wg_design_correction(const wg_design *design, double sigma, wg_wide x) {
  const wg_wide u = 2 * sigma * x;
  return (wg_wide)expl(
      wg_chebyshev_sum(design->log_correction, design->correction_terms, 2 * u * u - 1));
}

void wg_design_kernel(const wg_recipe *recipe, wg_design *design) {
  if (recipe->family == WG_FAMILY_ES)
    wg_design_es(recipe, design);
  else
    wg_design_fitted(recipe, design);
}
