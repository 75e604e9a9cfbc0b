/* The planner: the cheapest kernels, grid and use of memory that keep the promises. */
#ifndef WG_PLANNER_H
#define WG_PLANNER_H

#include "channels/ladder.h"
#include "planner/load.h"

/* ---- The error budget ---- */

void wg_budget_compression(const wg_problem *problem, wg_compression *compression);

typedef struct wg_budget {
  double epsilon, spent; /* `spent` on the channel stage and on leaving w out */
  int needs_w;
  double roundoff, most_rms_gain;

} wg_budget;

wg_budget wg_make_budget(const wg_problem *problem);

/* The same, less what subgrids take. */
wg_budget wg_budget_with_subgrids(wg_budget budget);

/* What a filter may miss by; 0 if none could be that good. */
double wg_filter_error(const wg_budget *budget, const wg_kernel_spec *w_kernel);

/* `w_kernel` may be NULL. */
int wg_fits_budget(const wg_budget *budget, const wg_kernel_spec *kernel,
                   const wg_kernel_spec *w_kernel);

/* Whether the choice keeps within the budget if its kernel along u and v has that error. */
int wg_allows_error(const wg_problem *problem, const wg_choice *choice, double error);

/* Narrow dots, if the kernels leave room for their rounding. */
int64_t wg_dot_bytes(const wg_budget *budget, const wg_choice *choice);

/* ---- The cost model ---- */

double wg_fft_seconds(const wg_problem *problem, int64_t size);
double wg_point_seconds(wg_machine machine, int support, int w_support);
double wg_tap_seconds(wg_machine machine);

void wg_predict_seconds(const wg_problem *problem, wg_choice *choice, const wg_load *held);
double wg_predict_bytes(const wg_problem *problem, const wg_choice *choice, const wg_load *held);

/* No choice with these kernels, and with or without subgrids as this has, costs less. */
double wg_least_cost(const wg_problem *problem, const wg_choice *choice);

/* Given a choice's kernels, grid and slabs, fills in the rest: the cheapest way that fits `bytes`,
 * or if none does, the smallest. */
void wg_fit_choice(const wg_problem *problem, wg_choice *choice, double bytes);

static inline int wg_is_better(const wg_choice *a, const wg_choice *b, double bytes) {
  if (a->bytes <= bytes && b->bytes <= bytes)
    return a->cost < b->cost;
  return a->bytes < b->bytes;
}

/* ---- The search ---- */

wgrid_status wg_choose(const wg_problem *problem, double bytes, wg_choice *best);

#endif
