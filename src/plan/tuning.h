/* Overriding the planner, for tests and benchmarks. Not exported. */
#ifndef WG_TUNING_H
#define WG_TUNING_H

#include "wgrid.h"

typedef enum wg_switch { WG_PLANNED = 0, WG_ALWAYS, WG_NEVER } wg_switch;

/* A zero leaves that choice to the planner. A choice that cannot meet epsilon is refused with
 * WGRID_ERROR_VALUE. */
typedef struct wg_tuning {
  wg_switch compress; /* interpolate rows along frequency, even where that gains nothing */
  wg_switch dots;     /* index single points with their coordinates, not runs along rows */
  int support, w_support;
  int64_t grid;    /* cells along u; v gets the like oversampling */
  int live_planes; /* hold this many at a time, visiting points repeatedly; -1: visit once */
  int batches;     /* of rows, each with a sweep of its own */
} wg_tuning;

/* wgrid_plan_create, tuned. `tuning` may be NULL. */
wgrid_status wg_plan_create_tuned(wgrid_plan **plan, const wgrid_array *uvw,
                                  const wgrid_array *freq, const wgrid_field *field,
                                  const wgrid_options *options, const wg_tuning *tuning);

#endif
