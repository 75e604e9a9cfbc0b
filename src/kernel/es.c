/* The modified exponential of a semicircle, exp(W beta ((1 - z^2)^mu - 1)) for |z| <= 1, of Arras,
 * Reinecke, Westermann and Ensslin 2021, A&A 646, A58, section 3.2. */
#include "kernel/design.h"

#include <math.h>

enum { MOMENTS = 24 }; /* (pi/2)^24 / 24! is 8e-20 */

static wg_wide shape(const wg_recipe *recipe, wg_wide z) {
  const wg_wide beta = recipe->parameters[WG_ES_BETA], mu = recipe->parameters[WG_ES_MU];
  return (wg_wide)expl(recipe->support * beta * (wg_wide)expm1l(mu * (wg_wide)log1pl(-z * z)));
}

static void interpolate_taps(const wg_recipe *recipe, wg_design *design) {
  const int support = recipe->support, count = recipe->degree + 1;
  wg_wide nodes[WG_MAX_SERIES], values[WG_MAX_SERIES], series[WG_MAX_SERIES];
  wg_chebyshev_nodes(count, nodes);
  for (int j = 0; j < wg_pairs(support); j++) {
    const int twice_c = 2 * j + 1 - support;
    for (int i = 0; i < count; i++)
      values[i] = shape(recipe, (twice_c - nodes[i]) / support);
    wg_chebyshev_fit(count, nodes, values, series);
    for (int d = 1; twice_c == 0 && d < count; d += 2)
      series[d] = 0;
    wg_chebyshev_to_powers(series, count, design->taps[j]);
  }
}

/* The mean over t of t^n tap(t). */
static wg_wide moment(const wg_wide *tap, int degree, int n) {
  wg_wide sum = 0;
  for (int d = degree - (degree + n) % 2; d >= 0; d -= 2)
    sum += tap[d] / (n + d + 1);
  return sum;
}

/* The Fourier transform of the polynomials themselves, by the power series of exp(-i pi t x). */
static wg_wide transform(int support, wg_wide moments[MOMENTS][WG_MAX_PAIRS], wg_wide x) {
  wg_wide waves[2][WG_MAX_PAIRS], sum = 0;
  wg_pair_waves(support, x, waves);
  for (int n = MOMENTS - 1; n >= 0; n--) {
    wg_wide term = 0;
    for (int j = 0; j < wg_pairs(support); j++)
      term += moments[n][j] * waves[n % 2][j];
    sum = (n & 2 ? -term : term) + sum * WG_WIDE_PI * x / (n + 1);
  }
  return sum;
}

/* Also scales the taps, so that correction(0) = 1. */
static void fit_correction(const wg_recipe *recipe, wg_design *design) {
  const int support = recipe->support, count = (int)recipe->parameters[WG_ES_TERMS];
  wg_wide moments[MOMENTS][WG_MAX_PAIRS];
  for (int n = 0; n < MOMENTS; n++)
    for (int j = 0; j < wg_pairs(support); j++)
      moments[n][j] = moment(design->taps[j], recipe->degree, n);
  const wg_wide area = transform(support, moments, 0);
  wg_wide nodes[WG_MAX_SERIES], values[WG_MAX_SERIES];
  wg_chebyshev_nodes(count, nodes);
  for (int i = 0; i < count; i++) {
    const wg_wide x = (wg_wide)sqrtl((1 + nodes[i]) / 2) / (2 * recipe->sigma);
    values[i] = (wg_wide)logl(area / transform(support, moments, x));
  }
  design->correction_terms = count;
  wg_chebyshev_fit(count, nodes, values, design->log_correction);
  for (int j = 0; j < wg_pairs(support); j++)
    for (int d = 0; d <= recipe->degree; d++)
      design->taps[j][d] /= area;
}

void wg_design_es(const wg_recipe *recipe, wg_design *design) {
  interpolate_taps(recipe, design);
  fit_correction(recipe, design);
}
