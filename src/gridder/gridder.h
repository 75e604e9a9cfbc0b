/* Making a gridder, and describing it. */
#ifndef WG_GRIDDER_H
#define WG_GRIDDER_H

#include "gridder/state.h"

/* `problem` has its options, tuning, samples, sky and bytes_held; the last counts against
 * max_memory, with the gridder and its workspace. The gridder starts zeroed, and is freed after a
 * failure too. */
wgrid_status wg_gridder_init(wg_gridder *gridder, wg_run *run, wg_isa isa, wg_problem *problem);
void wg_gridder_free(wg_gridder *gridder);

/* Without a workspace. */
int64_t wg_gridder_bytes(const wg_gridder *gridder);

typedef struct wg_gridder_figures {
  double grid[2], support, sigma, w_support, w_sigma, planes, slabs, points;
} wg_gridder_figures;

wg_gridder_figures wg_gridder_describe(const wg_gridder *gridder);

/* Logs the planner's predictions and each batch's layout. */
void wg_gridder_report(const wgrid_callbacks *callbacks, const wg_gridder *gridder);

#endif
