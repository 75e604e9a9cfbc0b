/* For given kernels, tries the kinds of record, the batches and the live planes. */
#include <math.h>

#include "planner/planner.h"
#include "support/numeric.h"

static void try_records(const wg_problem *problem, wg_choice trial, const wg_load *held,
                        double bytes, wg_choice *best) {
  const wg_switch dots = problem->tuning->dots;
  for (trial.uses_dots = dots == WG_ALWAYS; trial.uses_dots <= (dots != WG_NEVER);
       trial.uses_dots++) {
    if (trial.uses_dots && dots == WG_PLANNED && held->points > 8 * held->stretches)
      break;
    trial.bytes = wg_predict_bytes(problem, &trial, held);
    wg_predict_seconds(problem, &trial, held);
    if (wg_is_better(&trial, best, bytes))
      *best = trial;
  }
}

/* Fewer live planes save memory, and with few points they save time as well. */
static void try_windows(const wg_problem *problem, wg_choice trial, double bytes, wg_choice *best) {
  const wg_load held = wg_load_of(problem, &trial);
  const int forced = trial.slab_planes ? -1 : problem->tuning->live_planes;
  trial.window = wg_max(forced, 0);
  try_records(problem, trial, &held, bytes, best);
  if (forced || !trial.w_kernel || (best->bytes <= bytes && held.points > 16 * held.buckets))
    return;
  for (trial.window = 1; trial.window < trial.w_kernel->support; trial.window *= 2)
    try_records(problem, trial, &held, bytes, best);
}

void wg_fit_choice(const wg_problem *problem, wg_choice *choice, double bytes) {
  enum { MOST_EXTRA_BATCHES = 64 };
  const wg_points *points = problem->points;
  /* The index counts a batch's values and rows in 31 bits. */
  const int64_t least =
      wg_ceil_div(points->block_start[points->blocks] + points->samples->rows, 1 << 30);
  wg_choice trial = *choice;
  choice->bytes = choice->cost = HUGE_VAL;
  for (int64_t batches = wg_max(least, problem->tuning->batches);; batches += 1 + batches / 3) {
    trial.batches = wg_min(batches, points->blocks);
    try_windows(problem, trial, bytes, choice);
    const int is_settled =
        choice->bytes <= bytes && (choice->window == 0 || choice->batches < batches);
    if (is_settled || problem->tuning->batches ||
        batches >= wg_min(points->blocks, least * MOST_EXTRA_BATCHES))
      return;
  }
}
