/* The best taps for a given correction, by weighted least squares in x.
 *
 * The taps are linear in exp(i pi t x) = sum_d (2 - [d = 0]) i^d J_d(pi x) T_d(t), so each
 * Chebyshev term in t is one right-hand side. */
#include "kernel/design.h"

#include <math.h>

#include "support/numeric.h"

enum {
  SPARE_NODES = 10, /* beyond one for each unknown */
  MAX_NODES = WG_MAX_PAIRS + SPARE_NODES,
  MAX_COLUMNS = WG_MAX_PAIRS + WG_MAX_DEGREE / 2 + 1,
  BESSEL_START = 26 /* J_26(pi/2) is 5e-30 */
};

/* Keeps taps small where only rounding errors would determine them. */
static const double RIDGE = 4e-16;

/* One x of the fit. */
typedef struct node {
  wg_wide weight, correction;
  wg_wide waves[2][WG_MAX_PAIRS];
  wg_wide target[BESSEL_START + 2];
} node;

/* The Chebyshev series in t of cos(z t) + sin(z t), by Miller's recurrence; 1e-9 < z < pi/2. */
static void wave_series(wg_wide z, wg_wide series[BESSEL_START + 2]) {
  const wg_wide growth = 2 / z;
  series[BESSEL_START + 1] = 0;
  series[BESSEL_START] = (wg_wide)1e-100;
  for (int d = BESSEL_START; d > 0; d--)
    series[d - 1] = d * growth * series[d] - series[d + 1];
  series[0] /= 2;
  wg_wide sum = 0;
  for (int d = BESSEL_START; d >= 0; d -= 2)
    sum += series[d];
  for (int d = 0; d <= WG_MAX_DEGREE; d++)
    series[d] /= d & 2 ? -sum : sum;
}

/* The constant term makes correction(0) = 1. It is rounded first, so that the taps allow for it. */
static void set_correction(const wg_recipe *recipe, wg_design *design) {
  design->correction_terms = recipe->nparameters - WG_WEIGHT_TERMS + 1;
  design->log_correction[0] = 0;
  for (int k = 1; k < design->correction_terms; k++)
    design->log_correction[k] = recipe->parameters[WG_WEIGHT_TERMS + k - 1];
  design->log_correction[0] -=
      (double)wg_chebyshev_sum(design->log_correction, design->correction_terms, -1);
}

static void set_node(const wg_recipe *recipe, const wg_design *design, double fraction, node *at) {
  wg_wide log_weight[WG_WEIGHT_TERMS + 1] = {0};
  for (int k = 0; k < WG_WEIGHT_TERMS; k++)
    log_weight[k + 1] = recipe->parameters[k];
  const wg_wide x = wg_band_position(recipe->sigma, fraction);
  at->weight =
      exp((double)wg_chebyshev_sum(log_weight, WG_WEIGHT_TERMS + 1, 2 * fraction * fraction - 1));
  at->correction = wg_design_correction(design, recipe->sigma, x);
  wg_pair_waves(recipe->support, x, at->waves);
  wave_series(WG_WIDE_PI * x, at->target);
}

/* The weighted part of the target's term d that the taps do not yet give. */
static wg_wide misfit(const node *at, int unknowns, int d, wg_wide series[][WG_MAX_DEGREE + 1]) {
  wg_wide sum = 0;
  for (int j = 0; j < unknowns; j++)
    sum += at->waves[d % 2][j] * series[j][d];
  return at->weight * (at->target[d] - at->correction * sum);
}

/* Improves the even (parity 0) or odd terms of each tap's Chebyshev series. */
static void fit_parity(const wg_recipe *recipe, const node *nodes, int nnodes, int parity,
                       wg_wide series[][WG_MAX_DEGREE + 1]) {
  const int unknowns = (recipe->support + 1 - parity) / 2, rows = nnodes + unknowns;
  const int sides = (recipe->degree + 2 - parity) / 2;
  const double ridge = RIDGE * sqrt(nnodes);
  wg_wide matrix[(MAX_NODES + WG_MAX_PAIRS) * MAX_COLUMNS], *next = matrix;
  for (int j = 0; j < unknowns; j++) {
    for (int i = 0; i < nnodes; i++)
      *next++ = nodes[i].weight * nodes[i].correction * nodes[i].waves[parity][j];
    for (int i = 0; i < unknowns; i++)
      *next++ = i == j ? ridge : 0;
  }
  for (int d = parity; d <= recipe->degree; d += 2) {
    for (int i = 0; i < nnodes; i++)
      *next++ = misfit(&nodes[i], unknowns, d, series);
    for (int j = 0; j < unknowns; j++)
      *next++ = -ridge * series[j][d];
  }
  wg_least_squares(matrix, rows, unknowns, sides);
  for (int j = 0; j < unknowns; j++)
    for (int d = parity; d <= recipe->degree; d += 2)
      series[j][d] += matrix[(unknowns + d / 2) * rows + j];
}

void wg_design_fitted(const wg_recipe *recipe, wg_design *design) {
  set_correction(recipe, design);
  const int pairs = wg_pairs(recipe->support), nnodes = pairs + SPARE_NODES;
  node nodes[MAX_NODES];
  for (int i = 0; i < nnodes; i++)
    set_node(recipe, design, cos(WG_PI * (2 * i + 1) / (4 * nnodes)), &nodes[i]);
  wg_wide series[WG_MAX_PAIRS][WG_MAX_DEGREE + 1] = {{0}};
  /* In plain double, one pass can leave several times the rounding errors that the tables allow. */
  for (int pass = 0; pass < 2; pass++)
    for (int parity = 0; parity < 2; parity++)
      fit_parity(recipe, nodes, nnodes, parity, series);
  for (int j = 0; j < pairs; j++)
    wg_chebyshev_to_powers(series[j], recipe->degree + 1, design->taps[j]);
}
