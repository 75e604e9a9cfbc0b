/* The ES kernels: beta and mu for the least map error. */
#include <math.h>

#include "families.h"
#include "support/numeric.h"

/* Good kernels lie along a narrow valley with several minima. Each start has its own mu. */
enum { STARTS = 8, BETA_STEPS = 16 };

static const double TERMS_PRICE = 1.005; /* in error, for a shorter correction */

static double map_error(const wg_recipe *recipe, const grid *points) {
  return measure_kernel(recipe, points).map_error;
}

static void keep_better(wg_recipe *best, double *least, const wg_recipe *rival,
                        const grid *points) {
  const double error = map_error(rival, points);
  if (error < *least) {
    *least = error;
    *best = *rival;
  }
}

/* Scans below the beta that puts the end of the transform's main lobe at the first alias. */
static wg_recipe scan_beta(wg_recipe recipe, const grid *points) {
  wg_recipe best = recipe;
  double least = INFINITY;
  for (int step = 0; step < BETA_STEPS; step++) {
    recipe.parameters[WG_ES_BETA] =
        WG_PI * (1 - 1 / (2 * recipe.sigma)) - 0.25 * step / recipe.support;
    keep_better(&best, &least, &recipe, points);
  }
  return best;
}

static void shorten_correction(wg_recipe *recipe, const grid *points) {
  const figures full = measure_kernel(recipe, points);
  for (wg_recipe shorter = *recipe; --shorter.parameters[WG_ES_TERMS] >= 2; *recipe = shorter) {
    const figures found = measure_kernel(&shorter, points);
    if (found.error > TERMS_PRICE * full.error || found.map_error > TERMS_PRICE * full.map_error)
      break;
  }
}

static entry search(int support, double sigma) {
  const double terms = fmin(ceil(log(1e-17) / log(series_decay(sigma))) + 1, support + 8);
  wg_recipe recipe = {WG_FAMILY_ES, support, support + 3, sigma, WG_ES_PARAMETERS, {0, 0, terms}};
  grid points = search_grid(&recipe);
  const goal aim = {&points, INFINITY};
  wg_recipe best = recipe;
  double least = INFINITY;
  for (int start = 0; start < STARTS; start++) {
    recipe.parameters[WG_ES_MU] = 0.5 + 0.35 * (start + 1) / (support * support);
    wg_recipe rival = scan_beta(recipe, &points);
    minimise(&rival, &aim, 32, 32);
    keep_better(&best, &least, &rival, &points);
  }
  minimise(&best, &aim, 128, 512);
  shorten_correction(&best, &points);
  grid_free(&points);
  return make_entry(&best);
}

void find_es(table *found) {
  static const double large[] = {2.25, 2.5, 3, 4, 8, 0};
  for (int support = 4; support <= WG_MAX_SUPPORT; support++)
    for (int i = 0; listed_sigma(i, large) > 0; i++) {
      const entry kernel = search(support, listed_sigma(i, large));
      add_entry(found, &kernel);
    }
}
