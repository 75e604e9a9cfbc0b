/* The promises, on geometries and options drawn at random. */
#include "expect.h"
#include "plan/plan.h"

static void planned_problems(uint64_t seed) {
  const problem p = problem_random(seed, seed % 8 ? 7e5 : 2e6);
  expect_right(&p, seed % 4 ? EVERYTHING & ~EQUAL_BITS : EVERYTHING | FEWER_THREAD_COUNTS);
}

/* Adjointness is promised for random data only. */
static void bright_corners(uint64_t seed) {
  problem p = problem_random(~seed, 3e5);
  problem_light_corner(&p, draw_index(&p.random, 4));
  expect_right(&p, 0);
}

/* None of these paths limits accuracy. */
static void forced_paths(uint64_t seed) {
  problem p = problem_random(seed << 32, 5e5);
  problem_draw_tuning(&p);
  subject s = subject_of(&p);
  /* Interpolation has an error of its own, for which the last decade may leave no room. */
  const int may_refuse =
      p.tuning.compress == WG_ALWAYS && p.options.epsilon < 10 * problem_least_epsilon(&p);
  if (subject_plan(&s) != WGRID_ERROR_VALUE || !may_refuse) {
    const reference exact = reference_of(&p);
    expect_of_subject(&s, &exact,
                      seed % 4 ? ADJOINTNESS | COMPOSITION : EVERYTHING | FEWER_THREAD_COUNTS);
  }
  subject_destroy(&s);
}

static void one_shot_calls_are_accurate(uint64_t seed) {
  const problem p = problem_random(seed, 3e5);
  const reference exact = reference_of(&p);
  const subject s = subject_of(&p);
  const int failed_before = check_state.failed_checks;
  for (direction way = FORWARD; way <= ADJOINT; way++)
    if (CHECK_OK(subject_apply_once(&s, way)))
      expect_accuracy(&s, &exact, way);
  explain_failures(&s, failed_before);
}

/* Enough work that every stage has tasks for all threads, and they meet in crowded tiles. */
static void large_problems_have_equal_bits(uint64_t seed) {
  static const int modes[MODES] = {3, 2, 0, 1};
  const int64_t rows = full_or_quick(20000, 2000), side = full_or_quick(200, 70);
  const dimensions size = seed % 2 ? (dimensions){rows, 1, side, side + 31}
                                   : (dimensions){rows / 40, 150, side + 31, side};
  const problem p = problem_observed(seed, modes[seed % MODES], size);
  expect_promises(&p, NULL, ADJOINTNESS | EQUAL_BITS);
}

/* Enough buckets that planning cuts them into slices, whose number follows the threads'. Every
 * other case crowds one tile, whose buckets then spill. */
static void plans_made_in_slices_have_equal_bits(uint64_t seed) {
  problem p = problem_new(seed, seed % 4 < 2 ? 2 : 0, (dimensions){24000, 1, 150, 140});
  const double nyquist = 0.5 / p.field.pixsize[0];
  problem_draw_uvw(&p, nyquist, nyquist, 4e3);
  for (int64_t k = 0; seed % 2 && k < p.rows; k++)
    p.uvw.at[k] *= 1e-3;
  problem_round(&p);
  p.options.nthreads = 4;
  p.options.epsilon = 1e-3;
  p.tuning.live_planes = seed % 3 ? 0 : 2;
  p.tuning.dots = seed % 2 ? WG_ALWAYS : WG_NEVER;
  subject s = subject_of(&p);
  if (CHECK_OK(subject_plan(&s))) {
    CHECK(wg_plan_gridder(s.plan)->sweeps->index.bucket_count > 3 * 2048,
          "too few buckets for portions");
    expect_of_subject(&s, NULL, ADJOINTNESS | EQUAL_BITS);
  }
  subject_destroy(&s);
}

/* Enough points that the index is sorted in more parts than there are threads, of several sizes. */
static void indexes_made_in_parts_have_equal_bits(uint64_t seed) {
  problem p = problem_observed(seed, 0, (dimensions){full_or_quick(50000, 500), 64, 40, 30});
  p.options.epsilon = 1e-2;
  p.tuning.compress = WG_NEVER;
  p.tuning.dots = seed % 2 ? WG_ALWAYS : WG_NEVER;
  expect_promises(&p, NULL, ADJOINTNESS | EQUAL_BITS);
}

int main(void) {
  RUN_CASES(planned_problems, 200);
  RUN_CASES(bright_corners, 150);
  RUN_CASES(forced_paths, 200);
  RUN_CASES(one_shot_calls_are_accurate, 20);
  RUN_CASES(large_problems_have_equal_bits, 4);
  RUN_CASES(plans_made_in_slices_have_equal_bits, 4);
  RUN_CASES(indexes_made_in_parts_have_equal_bits, 2);
  return check_finish();
}
