#include "families.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

/* Covers the peaks between the points of the final grid. */
static const double SAMPLING_MARGIN = 1.01;

double rounding_allowance(double peak_gain) {
  return DBL_EPSILON * (6 + 2 * peak_gain);
}

grid search_grid(const wg_recipe *recipe) {
  return grid_make(recipe, 3 * recipe->support + 20, recipe->sigma > 2 ? 21 : 13);
}

double listed_sigma(int index, const double *large) {
  return index < 18 ? (115 + 5 * index) / 100.0 : large[index - 18];
}

static int decimals(const wg_recipe *recipe, int parameter, double error) {
  if (recipe->family == WG_FAMILY_ES)
    return 7;
  return parameter < WG_WEIGHT_TERMS ? 3 : 4 - (int)floor(log10(error));
}

static double rounded(wg_wide value, int places) {
  char text[64];
  snprintf(text, sizeof text, "%.*Lf", places, (long double)value);
  return strtod(text, NULL);
}

entry make_entry(const wg_recipe *recipe) {
  grid fine = grid_make(recipe, 16 * recipe->support + 64, recipe->sigma > 2 ? MAX_OFFSETS : 65);
  entry made = {.recipe = *recipe};
  const double error = measure_kernel(recipe, &fine).error;
  for (int k = 0; k < recipe->nparameters; k++)
    made.recipe.parameters[k] = rounded(recipe->parameters[k], decimals(recipe, k, error));
  made.stated = measure_kernel(&made.recipe, &fine);
  made.stated.error =
      SAMPLING_MARGIN * made.stated.error + rounding_allowance(made.stated.peak_gain);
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
