/* Every promise of the whole operator with the fine buffer, and its taps against the waves that
 * they stand for. */
#include <complex.h>

#include "paths_taken.h"

/* A plan may have spent too much of epsilon to take it, so only most must. A corner pixel has the
 * largest correction. */
static void every_epsilon(void) {
  enum { CASES = 16 };
  int refined = 0;
  for (uint64_t seed = 0; seed < CASES; seed++) {
    const int is_single = seed % 4 == 3;
    problem p = problem_new(seed, 2 * is_single, (dimensions){300, 4, 37, 30});
    matrix_scale((matrix){p.uvw.at, p.rows / 2, 3, 1}, 0.1);
    p.options.epsilon =
        draw_logarithmic(&p.random, is_single ? 2e-5 : 1e-12, is_single ? 1e-4 : 1e-6);
    if (seed % 3 == 0)
      problem_light_corner(&p, (int)(seed / 3 % 4));
    p.tuning = (wg_tuning){.refine = WG_ALWAYS,
                           .subgrids = seed % 2 ? WG_NEVER : WG_ALWAYS,
                           .live_planes = seed % 4 == 1 ? 2 : -1,
                           .w_support = is_single ? 6 : 0};
    refined += expect_and_find_paths(&p).fine_buffer;
  }
  CHECK(2 * refined > CASES, "only %d plans took the fine buffer", refined);
}

/* Most points fall on one spot, whose rounding errors must not add up. */
static void the_planner_takes_it_for_a_crowd(uint64_t seed) {
  problem p = problem_new(seed, 0, (dimensions){1600, 64, 8, 7});
  matrix_scale(p.uvw, 0.6);
  matrix_scale((matrix){p.uvw.at, p.rows / 2, 3, 1}, 0);
  p.options.epsilon = 1e-8;
  p.tuning = (wg_tuning){
      .compress = WG_NEVER, .dots = seed % 2 ? WG_ALWAYS : WG_NEVER, .support = 14, .grid = 32};
  CHECK(expect_and_find_paths(&p).fine_buffer, "the plan has no fine buffer");
}

static double miss_at(const wg_refinement *refinement, const wg_kernel *wide, const int64_t box[2],
                      double position, double x) {
  const double first = floor(position), middle = position + 0.5 * wide->support - 1;
  double taps[WG_MOST_REFINED_TAPS];
  wg_refined_taps(refinement, box, (int64_t)first, 2 * (position - first) - 1, taps);
  double complex sum = 0;
  for (int64_t j = 0; j < box[1] - box[0] + wide->support; j++)
    sum += taps[j] * cexp(2 * PI * ((double)(box[0] + j) - middle) * x * (double complex)I);
  return cabs(wg_kernel_correction(wide, x) * sum - 1);
}

static void taps_keep_within_their_error(uint64_t seed) {
  static wg_refinement refinement;
  static wg_grid grid;
  generator random = {seed};
  int count;
  const wg_kernel_spec *table =
      wg_kernel_table(seed % 4 ? WG_FAMILY_OPTIMAL : WG_FAMILY_ES, &count);
  const wg_kernel_spec *wide, *fine;
  do {
    wide = &table[draw_index(&random, count)];
    fine = wg_fine_kernel(wide, WG_NARROWEST_FINE_KERNEL + (int)draw_index(&random, 5));
  } while (!fine || fine->error > wide->error || fine->support >= wide->support ||
           wide->sigma > 4 || wide->error < 1e-13);
  const wg_sky sky = {.npix = {1000, 800}};
  grid.size[0] = grid.size[1] = (int64_t)ceil(1000 * wide->sigma);
  wg_kernel_build(wide, &grid.kernel);
  wg_begin_refinement(&refinement, &grid, fine, 1);
  wg_fit_refinement(&refinement, &grid.kernel, fine, &sky);
  CHECK(refinement.error < 4 * wide->error, "the error is %g, beside a kernel's of %g",
        refinement.error, wide->error);
  for (int k = 0; k < 2000; k++) {
    const int64_t low = draw_index(&random, WG_TILE - WG_EXTRA_TAPS);
    const int64_t box[2] = {low, low + WG_EXTRA_TAPS +
                                     draw_index(&random, WG_TILE - WG_EXTRA_TAPS - low)};
    const double position = draw_uniform(&random, (double)box[0], (double)box[1] + 1);
    const double x = (k % 4 ? draw_uniform(&random, -1, 1) : 1) * 500 / (double)grid.size[0];
    const double miss = miss_at(&refinement, &grid.kernel, box, position, x);
    if (!CHECK(miss <= refinement.error, "the taps miss by %g, above %g", miss, refinement.error))
      return;
  }
}

int main(void) {
  wg_keep_all_threads(1);
  RUN_CASES(taps_keep_within_their_error, full_or_quick(1000, 60));
  RUN(every_epsilon);
  RUN_CASES(the_planner_takes_it_for_a_crowd, 2);
  return check_finish();
}
