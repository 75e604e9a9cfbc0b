/* The promises, on geometries and options drawn at random. */
#include "expect.h"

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

int main(void) {
  RUN_CASES(planned_problems, 200);
  RUN_CASES(bright_corners, 150);
  RUN_CASES(forced_paths, 200);
  RUN_CASES(one_shot_calls_are_accurate, 20);
  RUN_CASES(large_problems_have_equal_bits, 4);
  return check_finish();
}
