/* Tuning a kernel's parameters for the least error in the supremum norm. */
#ifndef TOOLS_MINIMAX_H
#define TOOLS_MINIMAX_H

#include "measure.h"

typedef struct goal {
  const grid *points;
  double gain_cap; /* INFINITY for none */
} goal;

/* Lowers the p-norm of the error, for p = first_power, 4 first_power, ... up to last_power: of the
 * map error for an ES kernel, and over both x and t otherwise. */
void minimise(wg_recipe *recipe, const goal *aim, int first_power, int last_power);

/* About how much smaller each term of the log correction is than the one before. */
double series_decay(double sigma);

#endif
