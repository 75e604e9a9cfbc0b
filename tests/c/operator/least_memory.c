/* A refusal for want of memory names an amount that works, and that is near the least. */
#include "refusal.h"

static wgrid_status plan_within(subject *s, double bytes) {
  s->options.max_memory = bytes;
  return subject_plan(s);
}

static void expect_near_least(problem *p, double too_little) {
  subject s = subject_of(p);
  if (!CHECK_STATUS(plan_within(&s, too_little), WGRID_ERROR_MEMORY))
    return;
  const char *amount = strstr(wgrid_message(), "needs ");
  const double named = amount ? strtod(amount + strlen("needs "), NULL) : 0;
  CHECK(plan_within(&s, named) == WGRID_OK, "%g bytes do not suffice", named);
  for (int step = 0; step < 4; step++) {
    const double less = 0.6 * pow(0.7, step) * named;
    CHECK(plan_within(&s, less) == WGRID_ERROR_MEMORY, "%g bytes are named, but %g do", named,
          less);
  }
  subject_destroy(&s);
}

/* Some thousand planes, whose maps of tiles outweigh all else if the rows come in many batches. */
static void a_wide_field_with_long_rows(uint64_t seed) {
  problem p =
      problem_new(seed, seed % 2 ? 0 : 2, (dimensions){full_or_quick(5000, 500), 16, 256, 256});
  p.field.pixsize[0] = p.field.pixsize[1] = 3e-3;
  problem_draw_uvw(&p, 160, 160, seed % 4 < 2 ? 160 : 3000);
  expect_near_least(&p, 1e5);
}

static void observations_of_many_sizes(uint64_t seed) {
  problem p = problem_observed(
      seed, (int)(seed % MODES),
      (dimensions){40 * (int64_t)seed, 1 + (int64_t)(seed * 7 % 30), 20 + 9 * (int64_t)seed, 90});
  expect_near_least(&p, 1000);
}

int main(void) {
  RUN_CASES(a_wide_field_with_long_rows, 4);
  RUN_CASES(observations_of_many_sizes, 12);
  return check_finish();
}
