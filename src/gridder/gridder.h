/* The three stages, joined: visibilities <-> points <-> w planes <-> image. */
#ifndef WG_GRIDDER_H
#define WG_GRIDDER_H

#include "planner/planner.h"
#include "tuned/tuned.h"

typedef struct wg_gridder {
  const wg_tuned *kernels;
  wg_arena point_arena;
  wg_points points;
  double *peaks; /* each thread's */

  wg_arena arena; /* holds all that depends on the choice */
  wg_choice choice;
  wg_grid grid;
  wg_spreader spreader;
  wg_planes planes;
  wg_sweep *sweeps; /* one for each batch */
  int64_t sweep_count;

  void *values, *spills;
  void *images[2]; /* the normal operator reads one and writes the other; often they are one */
  uint8_t *is_written;
  wg_scratch scratch;
  int nthreads; /* that have scratch */
} wg_gridder;

/* `problem` lacks its points. The gridder starts zeroed, and is freed after a failure too. */
wgrid_status wg_gridder_init(wg_gridder *gridder, wg_run *run, const wg_tuned *kernels,
                             wg_problem *problem);
void wg_gridder_free(wg_gridder *gridder);

/* One call. Either end may be an image or visibilities, but not both visibilities. */
typedef struct wg_call {
  const wgrid_array *image_in, *vis_in, *image_out, *vis_out;
  const char *image_name;
  double *seconds; /* each stage's are added here */
} wg_call;

wgrid_status wg_gridder_apply(const wg_gridder *gridder, wg_run *run, const wg_call *call);

#endif
