/* Builds what the planner chose: the grid, each batch's index and map, the fine buffer and the
 * filters. */
#ifndef WG_BUILD_H
#define WG_BUILD_H

#include "gridder/state.h"

/* Replaces what an earlier choice has built. If a filter proves too wide, the gridder is left
 * unfinished and the problem shuns subgrids. `limit` is the bytes that the plan may take. */
wgrid_status wg_build_choice(wg_gridder *gridder, wg_run *run, wg_problem *problem, double limit);
void wg_drop_choice(wg_gridder *gridder);

#endif
