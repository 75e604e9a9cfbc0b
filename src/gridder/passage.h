/* One call's way through the stages. Each step gives a stage its buffers, its threads and its part
 * of the progress, and times it. */
#ifndef WG_PASSAGE_H
#define WG_PASSAGE_H

#include "gridder/gridder.h"
#include "gridder/scaling.h"

typedef struct wg_call {
  wg_run *run;
  wg_workspace *work;
  double fraction; /* of the run's progress */
  double *seconds; /* each stage's are added here */
} wg_call;

typedef struct wg_passage {
  const wg_gridder *gridder;
  wg_call call;
  int directions;              /* 2 for the normal operator */
  double fractions[WG_STAGES]; /* of the progress, for one direction */
  double lap_started;
  wg_scaling scaling;
  int64_t next_batch;
  int must_restart; /* from the first batch, with the samples scaled */
  int has_image;    /* some plane has reached the working image */
} wg_passage;

wgrid_status wg_begin_passage(wg_passage *passage, const wg_gridder *gridder, const wg_call *call,
                              int directions, const wgrid_array *result);

/* NULL after the last. */
const wg_sweep *wg_next_sweep(wg_passage *passage);

wgrid_status wg_channels_to_points(wg_passage *passage, const wg_sweep *sweep, const wg_vis *vis);
wgrid_status wg_points_to_channels(wg_passage *passage, const wg_sweep *sweep, const wg_vis *vis);
wgrid_status wg_points_through_channels(wg_passage *passage, const wg_sweep *sweep,
                                        const wg_vis *vis);

wgrid_status wg_points_to_planes(wg_passage *passage, const wg_sweep *sweep, const wg_step *step);
wgrid_status wg_planes_to_points(wg_passage *passage, const wg_sweep *sweep, const wg_step *step);

wgrid_status wg_points_to_slabs(wg_passage *passage, const wg_sweep *sweep, const wg_step *step);
wgrid_status wg_slabs_to_points(wg_passage *passage, const wg_sweep *sweep, const wg_step *step);

/* With subgrids, these transform the slabs. */
wgrid_status wg_planes_to_image(wg_passage *passage, const wg_sweep *sweep, const wg_step *step);
wgrid_status wg_image_to_planes(wg_passage *passage, const wg_sweep *sweep, const wg_step *step);

wgrid_status wg_correct_and_write(wg_passage *passage, const wg_pixels *image);
wgrid_status wg_read_and_correct(wg_passage *passage, const wg_pixels *image);

#endif
