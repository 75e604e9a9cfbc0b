#include "families.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

/* Covers the peaks between the points of the final grid. */
static const double SAMPLING_MARGIN = 1.01;

double rounding_allowance(double peak_gain) {
  return DBL_EPSILON * (4 + 2 * peak_gain);
}

grid search_grid(const wg_recipe *recipe) {
  return grid_make(recipe, 3 * recipe->support + 20, recipe->sigma > 2 ? 21 : 13);
}

double listed_sigma(int index, const double *large) {
  return index < 18 ? (115 + 5 * index) / 100.0 : large[index - 18];
}

static double rounded(wg_wide value, int decimals) {
  char text[64];
  snprintf(text, sizeof text, "%.*Lf", decimals, (long double)value);
  return strtod(text, NULL);
}

entry make_entry(const wg_recipe *recipe) {
  grid fine = grid_make(recipe, 16 * recipe->support + 64, recipe->sigma > 2 ? MAX_OFFSETS : 65);
  entry made = {.recipe = *recipe};
  const int decimals = 4 - (int)floor(log10(measure_kernel(recipe, &fine).error));
  for (int k = 0; k < recipe->nparameters; k++)
    made.recipe.parameters[k] = rounded(recipe->parameters[k], recipe->family == WG_FAMILY_ES ? 7
                                                               : k < WG_WEIGHT_TERMS          ? 3
                                                                                     : decimals);
  made.stated = measure_kernel(&made.recipe, &fine);
  const double allowance = rounding_allowance(made.stated.peak_gain);
  made.is_at_floor = made.stated.error < allowance / 2;
  made.stated.error = SAMPLING_MARGIN * made.stated.error + allowance;
  grid_free(&fine);
  return made;
}

void add_entry(table *found, const entry *kernel) {
  if (found->count == MAX_ENTRIES) {
    fputs("kernel-tables: raise MAX_ENTRIES\n", stderr);
    abort();
  }
  found->entries[found->count++] = *kernel;
}
