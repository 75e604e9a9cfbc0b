/* The paper's measure of adjointness (section 5.1), at every epsilon. */
#include "expect.h"

typedef problem builder(uint64_t seed, int mode, dimensions size);

/* Each epsilon gets baselines and data of its own. */
static void expect_adjoint(builder *build, uint64_t seed, int mode, dimensions size,
                           double per_decade) {
  for (int step = 0;; step++) {
    const size_t mark = scratch_mark();
    problem p = build(1000 * seed + (uint64_t)step, mode, size);
    if (!sweep_epsilon(&p, step, per_decade))
      return;
    expect_promises(&p, NULL, ADJOINTNESS);
    scratch_release(mark);
  }
}

/* The measure must see an error of ten times the bound, and none in the rounding of its sums. */
static void measure_resolves_the_bound(uint64_t seed) {
  const problem p = problem_new(seed, 0, (dimensions){1000, 1, 32, 32});
  const reference exact = reference_of(&p);
  const matrix forward = exact.result[FORWARD], adjoint = exact.result[ADJOINT];
  const double before = adjointness_of(&p, forward, adjoint);
  const double nudge = 1e-14 * norm_of(adjoint) / norm_of(p.image);
  for (int64_t k = 0; k < matrix_length(adjoint); k++)
    adjoint.at[k] += nudge * p.image.at[k];
  const double after = adjointness_of(&p, forward, adjoint);
  CHECK(before < 2e-16, "the direct sum measures %.3g", before);
  CHECK(after > 0.95e-14 && after < 1.3e-14, "an error of 1e-14 measures %.3g", after);
}

static void paper_set_up(uint64_t seed) {
  const int64_t side = full_or_quick(512, 192);
  for (int mode = 0; mode < MODES; mode++)
    expect_adjoint(problem_new, seed, mode, (dimensions){1000, 1, side, side},
                   is_quick() ? 0.25 : 1);
}

/* The 1,000 samples set the measure's size, so a small image tries many more seeds in the time. */
static void paper_set_up_on_a_small_image(uint64_t seed) {
  for (int mode = 0; mode < MODES; mode++)
    expect_adjoint(problem_new, seed, mode, (dimensions){1000, 1, 64, 64}, 1);
}

static void many_rows(uint64_t seed) {
  const dimensions size = {full_or_quick(40000, 5000), 1, full_or_quick(200, 64), 150};
  for (int mode = 0; mode < MODES; mode++)
    expect_adjoint(problem_new, seed, mode, size, 0.25);
}

static void many_channels(uint64_t seed) {
  const dimensions size = {full_or_quick(400, 30), 256, full_or_quick(128, 32), 135};
  for (int mode = 0; mode < MODES; mode++)
    expect_adjoint(problem_observed, seed, mode, size, 0.25);
}

int main(void) {
  RUN_CASES(measure_resolves_the_bound, 1);
  RUN_CASES(paper_set_up_on_a_small_image, 10);
  RUN_CASES(paper_set_up, 1);
  RUN_CASES(many_rows, 1);
  RUN_CASES(many_channels, 1);
  return check_finish();
}
