/* What the planner is asked, and its answer. */
#ifndef WG_PROBLEM_H
#define WG_PROBLEM_H

#include "kernel/kernel.h"
#include "layout/machine.h"
#include "planner/survey.h"
#include "planner/tuning.h"
#include "subgrids/filter.h"

/* The subgrids are timed with the spreading, as they take turns with it in one task. */
typedef enum wg_stage { WG_CHANNELS, WG_SPREAD, WG_PLANES, WG_IMAGE, WG_STAGES } wg_stage;

typedef struct wg_problem {
  const wgrid_options *options;
  const wg_tuning *tuning;
  const wg_samples *samples;
  const wg_sky *sky;
  wg_machine machine;
  int uses_fftw;
  int shuns_subgrids; /* their filters have proved too wide */
  double bytes_held;
  double fraction; /* that planning takes of what is left of the run's progress */
  /* Known once the points are chosen: */
  const wg_points *points;
  wg_survey survey;
} wg_problem;

typedef struct wg_choice {
  const wg_kernel_spec *kernel, *w_kernel; /* the second is NULL if w is left out */
  double sigma;
  int64_t size[2];
  double fft_seconds[2]; /* for one panel */
  double w_step;

  int64_t slab_planes; /* as in wg_grid; 0: no subgrids */
  int64_t block;       /* cells along a side */
  wg_filter_aim aim;

  int64_t batches;
  int64_t window; /* live planes; 0: as many as visit each point once */
  int uses_dots;
  int64_t dot_bytes;                      /* the least that keeps within the budget */
  double seconds[WG_STAGES], cost, bytes; /* predicted, on one thread */
} wg_choice;

#endif
