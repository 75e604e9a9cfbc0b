/* The minor cycle: takes components from the active set, and never visits a sample. */
#ifndef WG_CLEAN_MINOR_H
#define WG_CLEAN_MINOR_H

#include "clean/active.h"

typedef struct wg_minor_cycle {
  double gain;
  double least_strength; /* it stops at a peak below this, but takes the first in any case */
  int64_t most_iterations;
  int64_t iterations; /* that it took */
} wg_minor_cycle;

/* Leaves the components in the set's `fluxes`. */
wgrid_status wg_run_minor_cycle(wg_active_set *set, wg_run *run, wg_minor_cycle *cycle);

#endif
