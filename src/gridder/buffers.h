/* Sizes a built gridder's buffers, and schedules its sweeps for them. */
#ifndef WG_BUFFERS_H
#define WG_BUFFERS_H

#include "gridder/state.h"

/* Sets the gridder's needs and offsets, keeping within `limit` where it has the choice. `total` is
 * all that then counts against max_memory, with scratch for one thread, so that the plan does not
 * depend on their number. */
wgrid_status wg_lay_out_buffers(wg_gridder *gridder, wg_run *run, const wg_problem *problem,
                                double limit, double *total);

#endif
