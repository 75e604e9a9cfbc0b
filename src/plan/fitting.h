/* Making a plan's gridders and their one workspace, within the memory allowed. */
#ifndef WG_FITTING_H
#define WG_FITTING_H

#include "plan/state.h"

/* For each suboperator that has room for a gridder. A bound is to leave `reserved` bytes. */
wgrid_status wg_fit_gridders(wgrid_plan *plan, wg_run *run, const wg_tuning *tuning,
                             double reserved);

static inline void wg_allot_for_planning(wg_run *run, const wg_samples *samples) {
  wg_run_allot(run, ((double)samples->rows + 100) * (3e-8 + 1e-9 * (double)samples->channels));
}

/* All that the plan holds, with its skeleton. */
double wg_plan_bytes(const wgrid_plan *plan);

/* Of a visibility that a normal operator holds. */
static inline double wg_held_sample_bytes(const wgrid_options *options) {
  return options->precision == WGRID_SINGLE && options->method == WGRID_GRIDDING ? 8 : 16;
}

#endif
