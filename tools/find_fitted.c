/* The optimal kernels and the interpolators, whose taps are both fitted by least squares. */
#include <math.h>

#include "families.h"
#include "support/numeric.h"

enum { ROUGH = 8, FINE = 32, FINEST = 128 }; /* powers of the norm */

/* The errors that a table spans. A series of kernels ends with the first one under `least`. */
typedef struct span {
  double largest, least;
} span;
static const span OPTIMAL_SPAN = {0.05, 3e-15}, INTERPOLATOR_SPAN = {0.02, 1e-14};

/* What may be paid in error for a lower degree, and then for a shorter correction. */
static const double DEGREE_PRICE = 1.03, TERMS_PRICE = 1.02, CAPPED_TERMS_PRICE = 1.1;

static const double GAIN_CAPS[] = {200, 60, 25, 10, 5, 2.5};
static const double LARGEST_CAPPED_SIGMA = 1.6;
static const double WORTH_CAPPING = 1.35; /* gain / cap */
static const double CAP_STRIDE = 0.75; /* larger strides lose the narrow valley of good kernels */

static double error_with_rounding(const wg_recipe *recipe, const goal *aim) {
  const figures found = measure_kernel(recipe, aim->points);
  if (found.peak_gain > 1.05 * aim->gain_cap)
    return INFINITY;
  return found.error + rounding_allowance(found.peak_gain);
}

/* Lowers `*size`, a field of the recipe, while the error stays within `price` times what it was. */
static void shrink(wg_recipe *recipe, int *size, int least, const goal *aim, double price) {
  const double allowed = price * error_with_rounding(recipe, aim);
  while (*size > least) {
    const wg_recipe kept = *recipe;
    --*size;
    const double untuned = error_with_rounding(recipe, aim);
    if (untuned > allowed && untuned < 30 * allowed)
      minimise(recipe, aim, untuned > 1.2 * allowed ? FINE : FINEST, FINEST);
    if (error_with_rounding(recipe, aim) > allowed) {
      *recipe = kept;
      return;
    }
  }
}

static entry finish(wg_recipe recipe, const goal *aim) {
  shrink(&recipe, &recipe.degree, 1, aim, DEGREE_PRICE);
  const int least = WG_WEIGHT_TERMS + (recipe.family == WG_FAMILY_OPTIMAL);
  shrink(&recipe, &recipe.nparameters, least, aim,
         isinf(aim->gain_cap) ? TERMS_PRICE : CAPPED_TERMS_PRICE);
  return make_entry(&recipe);
}

/* Starts from the correction of the Kaiser-Bessel kernel, with more terms than will be kept. */
static wg_recipe first_guess(int support, double sigma) {
  const int terms = sigma > 4 ? support / 2 + 2 : support + 2;
  wg_recipe recipe = {WG_FAMILY_OPTIMAL, support, support + 3, sigma, WG_WEIGHT_TERMS + terms, {0}};
  wg_wide nodes[WG_MAX_SERIES], values[WG_MAX_SERIES], series[WG_MAX_SERIES];
  wg_chebyshev_nodes(WG_MAX_SERIES, nodes);
  const wg_wide edge = 1 / (2 * sigma), alias = 1 - edge;
  for (int i = 0; i < WG_MAX_SERIES; i++) {
    const wg_wide x_squared = edge * edge * (1 + nodes[i]) / 2;
    const wg_wide root = WG_WIDE_PI * support * sqrtl(alias * alias - x_squared);
    values[i] = logl(root / sinhl(root));
  }
  wg_chebyshev_fit(WG_MAX_SERIES, nodes, values, series);
  for (int k = 0; k < terms; k++)
    recipe.parameters[WG_WEIGHT_TERMS + k] = series[k + 1];
  return recipe;
}

static int is_dominated(const table *found, const entry *kernel) {
  for (int i = 0; i < found->count; i++) {
    const entry *other = &found->entries[i];
    if (other->recipe.sigma <= kernel->recipe.sigma &&
        other->stated.error <= 1.1 * kernel->stated.error &&
        other->stated.peak_gain <= 1.1 * kernel->stated.peak_gain)
      return 1;
  }
  return 0;
}

/* Keeps the kernels of one support and sigma in order of rising error. */
static void add_capped_entry(table *found, const entry *kernel) {
  for (; found->count > 0; found->count--) {
    const entry *last = &found->entries[found->count - 1];
    if (last->recipe.support != kernel->recipe.support ||
        last->recipe.sigma != kernel->recipe.sigma || last->stated.error < kernel->stated.error)
      break;
  }
  add_entry(found, kernel);
}

/* Follows the free kernel down through the caps. */
static void add_capped(table *found, wg_recipe recipe, const grid *points) {
  for (size_t c = 0; c < WG_COUNT(GAIN_CAPS); c++) {
    goal aim = {points, measure_kernel(&recipe, points).peak_gain};
    if (aim.gain_cap < WORTH_CAPPING * GAIN_CAPS[c])
      continue;
    while (aim.gain_cap > GAIN_CAPS[c]) {
      aim.gain_cap = fmax(CAP_STRIDE * aim.gain_cap, GAIN_CAPS[c]);
      minimise(&recipe, &aim, ROUGH, ROUGH);
    }
    minimise(&recipe, &aim, FINE, FINEST);
    const entry kernel = finish(recipe, &aim);
    if (kernel.stated.error <= OPTIMAL_SPAN.largest && !is_dominated(found, &kernel))
      add_capped_entry(found, &kernel);
  }
}

/* Returns whether the kernel has reached the rounding floor. */
static int add_fitted(table *found, wg_recipe recipe, span errors) {
  grid points = search_grid(&recipe);
  const goal aim = {&points, INFINITY};
  minimise(&recipe, &aim, ROUGH, FINEST);
  const entry kernel = finish(recipe, &aim);
  if (kernel.stated.error <= errors.largest) {
    add_entry(found, &kernel);
    if (recipe.family == WG_FAMILY_OPTIMAL && recipe.sigma <= LARGEST_CAPPED_SIGMA)
      add_capped(found, recipe, &points);
  }
  grid_free(&points);
  return kernel.stated.error < errors.least;
}

void find_optimal(table *found) {
  static const double large[] = {2.25, 2.5, 2.75, 3,  3.5, 4,  5,  6,   7,    8, 10,
                                 12,   16,  20,   24, 32,  48, 64, 128, 1024, 0};
  for (int support = 2; support <= WG_MAX_SUPPORT; support++)
    for (int i = 0; listed_sigma(i, large) > 0; i++)
      if (add_fitted(found, first_guess(support, listed_sigma(i, large)), OPTIMAL_SPAN))
        break;
}

void find_interpolators(table *found) {
  static const double sigmas[] = {1.15, 1.2, 1.25, 1.33, 1.5, 1.75, 2, 2.5, 3, 4};
  size_t unfinished = WG_COUNT(sigmas); /* the others have reached the floor with fewer taps */
  for (int support = 4; support <= WG_MAX_TAPS; support += support < 24 ? 2 : support < 32 ? 4 : 8)
    for (size_t i = 0; i < unfinished; i++) {
      const wg_recipe recipe = {WG_FAMILY_INTERPOLATOR, support, 17, sigmas[i],
                                WG_WEIGHT_TERMS,        {0}};
      if (add_fitted(found, recipe, INTERPOLATOR_SPAN))
        unfinished = i;
    }
}
