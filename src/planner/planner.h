/* The planner: the cheapest kernels, grid and use of memory that keep the promises. */
#ifndef WG_PLANNER_H
#define WG_PLANNER_H

#include "channels/ladder.h"
#include "planner/survey.h"
#include "planner/tuning.h"

typedef enum wg_stage { WG_CHANNELS, WG_SPREAD, WG_PLANES, WG_IMAGE, WG_STAGES } wg_stage;

typedef struct wg_problem {
  const wgrid_options *options;
  const wg_tuning *tuning;
  const wg_samples *samples;
  const wg_sky *sky;
  wg_machine machine;
  int uses_fftw;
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

  int64_t batches;
  int64_t window; /* live planes; 0: as many as visit each point once */
  int uses_dots;
  double seconds[WG_STAGES], cost, bytes; /* predicted, on one thread */
} wg_choice;

/* ---- The error budget ---- */

void wg_budget_compression(const wg_problem *problem, wg_compression *compression);

typedef struct wg_budget {
  double epsilon, spent; /* `spent` on the channel stage and on leaving w out */
  int needs_w;
  double roundoff, most_rms_gain;
} wg_budget;

wg_budget wg_make_budget(const wg_problem *problem);

/* `w_kernel` may be NULL. */
int wg_fits_budget(const wg_budget *budget, const wg_kernel_spec *kernel,
                   const wg_kernel_spec *w_kernel);

/* ---- The cost model ---- */

double wg_fft_seconds(const wg_problem *problem, int64_t size);
double wg_point_seconds(wg_machine machine, int support, int w_support);
double wg_tap_seconds(wg_machine machine);

/* Given a choice's kernels and grid, fills in the rest: the cheapest way that fits `bytes`, or if
 * none does, the smallest. */
void wg_fit_choice(const wg_problem *problem, wg_choice *choice, double bytes);

static inline int wg_is_better(const wg_choice *a, const wg_choice *b, double bytes) {
  if (a->bytes <= bytes && b->bytes <= bytes)
    return a->cost < b->cost;
  return a->bytes < b->bytes;
}

/* ---- The search ---- */

wgrid_status wg_choose(const wg_problem *problem, double bytes, wg_choice *best);

#endif
