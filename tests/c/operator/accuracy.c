/* Both directions against the direct sum, over the whole range of epsilon. */
#include "expect.h"

static void expect_at_every_epsilon(problem *p, double per_decade) {
  const reference exact = reference_of(p);
  for (int step = 0; sweep_epsilon(p, step, is_quick() ? per_decade / 6 : per_decade); step++)
    expect_promises(p, &exact, 0);
}

/* One pixel and one sample, worked by hand: l = 0.48, m = -0.36 and n = 0.8, so (u, v, w) =
 * (1, 2, 1.825) gives 0.48 - 0.72 + 0.365 = 1/8 turn. */
static void reference_matches_a_worked_example(uint64_t seed) {
  problem p = problem_new(seed, 0, (dimensions){1, 1, 3, 2});
  p.field.pixsize[0] = 0.4;
  p.field.pixsize[1] = 0.36;
  p.options.center[0] = 0.08;
  p.freq.at[0] = 2 * LIGHT_SPEED;
  memcpy(p.uvw.at, (double[]){0.5, 1, 0.9125}, 3 * sizeof(double));
  memcpy(p.vis.at, (double[]){1, 3}, 2 * sizeof(double));
  p.wgt.at[0] = 4;
  problem_light_corner(&p, 2);
  const reference exact = reference_of(&p);
  const double *vis = exact.result[FORWARD].at, pixel = exact.result[ADJOINT].at[4];
  const double part = 4 / 0.8 / sqrt(2);
  CHECK(hypot(vis[0] - part, vis[1] + part) < 1e-14, "forward is %.17g, %.17g", vis[0], vis[1]);
  CHECK(fabs(pixel - (1 - 3) * part) < 1e-14, "adjoint is %.17g", pixel);
}

static void direct_method_is_exact(uint64_t seed) {
  problem p = problem_random(seed, 1e5);
  p.options.method = WGRID_DIRECT;
  expect_right(&p, EVERYTHING);
}

static void direct_method_ignores_epsilon(uint64_t seed) {
  for (int mode = 0; mode < MODES; mode++) {
    problem p = problem_observed(seed, mode, (dimensions){30, 10, 21, 16});
    p.options.method = WGRID_DIRECT;
    p.options.epsilon = problem_least_epsilon(&p);
    const reference exact = reference_of(&p);
    subject s = subject_of(&p);
    s.options.epsilon = 0.1;
    expect_of_subject(&s, &exact, 0);
    subject_destroy(&s);
  }
}

static void one_channel_at_every_epsilon(uint64_t seed) {
  const int64_t side = full_or_quick(48, 24);
  for (int mode = 0; mode < MODES; mode++) {
    problem p = problem_new(seed, mode, (dimensions){1000, 1, side, side});
    expect_at_every_epsilon(&p, 3);
  }
}

static void many_channels_at_every_epsilon(uint64_t seed) {
  for (int mode = 0; mode < MODES; mode++) {
    problem p = problem_observed(seed, mode, (dimensions){full_or_quick(20, 6), 300, 33, 40});
    expect_at_every_epsilon(&p, 2);
  }
}

/* The kernels' errors and the rows' delays are largest in the corners. */
static void bright_corner_at_every_epsilon(uint64_t seed) {
  for (int mode = 0; mode < MODES; mode++) {
    const dimensions size = seed % 2 ? (dimensions){200, 1, 40, 30} : (dimensions){8, 120, 25, 26};
    problem p = problem_new(seed, mode, size);
    problem_light_corner(&p, (int)((seed - 1) / 2 % 4));
    expect_at_every_epsilon(&p, 2);
  }
}

/* One sample has no others to average its error with. */
static void bright_sample_at_every_epsilon(uint64_t seed) {
  for (int mode = 0; mode < MODES; mode++) {
    problem p = problem_new(seed, mode, (dimensions){4, 200, 30, 27});
    matrix_fill(p.vis, 0);
    p.vis.at[seed % 2 ? 0 : matrix_length(p.vis) - 1] = 1;
    expect_at_every_epsilon(&p, 1);
  }
}

/* Each of the normal operator's two halves may add epsilon. */
static void normal_matches_two_direct_sums(uint64_t seed) {
  problem p = problem_random(seed, 4e5);
  problem back = p;
  back.vis = reference_of(&p).result[FORWARD];
  const reference exact = reference_of(&back);
  subject s = subject_of(&p);
  const int failed_before = check_state.failed_checks;
  if (CHECK_OK(subject_plan(&s)) && CHECK_OK(subject_apply(&s, NORMAL))) {
    const double error = reference_error(&exact, ADJOINT, subject_result(&s, NORMAL));
    CHECK(error <= 2 * reference_tolerance(&exact, &p), "normal error %.3g", error);
  }
  explain_failures(&s, failed_before);
  subject_destroy(&s);
}

/* A grid of many tiles and planes, and few enough samples for the direct sum. */
static void large_image_is_accurate(uint64_t seed) {
  const dimensions size = {6, 2, full_or_quick(600, 150), full_or_quick(411, 103)};
  problem p = problem_new(seed, (int)((seed - 1) % MODES), size);
  p.options.epsilon = problem_least_epsilon(&p);
  p.options.nthreads = 2;
  expect_right(&p, 0);
}

int main(void) {
  RUN_CASES(reference_matches_a_worked_example, 1);
  RUN_CASES(direct_method_is_exact, 30);
  RUN_CASES(direct_method_ignores_epsilon, 1);
  RUN_CASES(one_channel_at_every_epsilon, 1);
  RUN_CASES(many_channels_at_every_epsilon, 1);
  RUN_CASES(bright_corner_at_every_epsilon, 8);
  RUN_CASES(bright_sample_at_every_epsilon, 2);
  RUN_CASES(normal_matches_two_direct_sums, 40);
  RUN_CASES(large_image_is_accurate, 4);
  return check_finish();
}
