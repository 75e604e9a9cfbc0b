/* Overriding the planner, for tests and benchmarks. Not exported. */
#ifndef WG_TUNING_H
#define WG_TUNING_H

#include <stdint.h>

typedef enum wg_switch { WG_PLANNED = 0, WG_ALWAYS, WG_NEVER } wg_switch;

/* A zero leaves that choice to the planner. A choice that cannot meet epsilon is refused with
 * WGRID_ERROR_VALUE. */
typedef struct wg_tuning {
  wg_switch compress;     /* interpolate rows along frequency, even where that gains nothing */
  wg_switch dots;         /* index single points with their coordinates, not runs along rows */
  wg_switch fftw;         /* transform with FFTW, not with the radix passes */
  wg_switch subgrids;     /* where the field and epsilon allow them */
  wg_switch refine;       /* take buckets through the fine buffer, wherever they can */
  int block, slab_planes; /* of the subgrids */
  int support, w_support;
  int64_t grid;    /* cells along u; v gets the like oversampling */
  int live_planes; /* hold this many at a time, visiting points repeatedly; -1: visit once */
  int batches;     /* of rows, each with a sweep of its own */
} wg_tuning;

#endif
