/* Each of the library's allocations fails in turn: a clean error, no leak and a good plan. */
#include "refusal.h"

/* The paths allocate differently. */
static problem path_problem(uint64_t seed) {
  static const wg_tuning tunings[] = {{.compress = WG_ALWAYS},
                                      {.compress = WG_NEVER, .dots = WG_NEVER, .live_planes = 1},
                                      {.compress = WG_NEVER, .dots = WG_ALWAYS, .live_planes = -1},
                                      {.batches = 3},
                                      {0}};
  problem p = problem_observed(seed, (int)((seed - 1) % MODES), (dimensions){12, 50, 14, 11});
  p.tuning = tunings[(seed - 1) % LENGTH(tunings)];
  p.options.method = seed % 10 == 5 ? WGRID_DIRECT : WGRID_GRIDDING;
  p.options.nthreads = 1 + (int)(seed % 2);
  return p;
}

/* Disarms the failure. If it struck, the call must have said so; if not, it must have worked. */
static int has_struck(wgrid_status status, int64_t number) {
  const int struck = wg_fail_allocation(0) == 0;
  const wgrid_status wanted = struck ? WGRID_ERROR_MEMORY : WGRID_OK;
  if (CHECK(status == wanted, "allocation %" PRId64 ": status %s, not %s", number,
            wgrid_status_name(status), wgrid_status_name(wanted)) &&
      struck)
    CHECK(mentions(wgrid_message(), "memory"), "the message is \"%s\"", wgrid_message());
  return struck;
}

static wgrid_status plan_and_destroy(subject *s) {
  const wgrid_status status = subject_plan(s);
  CHECK(status == WGRID_OK || !s->plan, "a failed plan is not NULL");
  subject_destroy(s);
  return status;
}

static wgrid_status forward_once(subject *s) {
  return subject_apply_once(s, FORWARD);
}

static wgrid_status adjoint_once(subject *s) {
  return subject_apply_once(s, ADJOINT);
}

static void expect_clean_failures(uint64_t seed, wgrid_status (*call)(subject *s)) {
  const problem p = path_problem(seed);
  subject s = subject_of(&p);
  const int64_t live = wg_live_blocks();
  int64_t number = 0;
  for (int struck = 1; struck && wg_live_blocks() == live;) {
    (void)wg_fail_allocation(++number);
    struck = has_struck(call(&s), number);
  }
  CHECK(wg_live_blocks() == live, "failing allocation %" PRId64 " leaks", number);
  CHECK(number > 1, "nothing was allocated");
}

static void while_planning(uint64_t seed) {
  expect_clean_failures(seed, plan_and_destroy);
}

static void in_one_shot_calls(uint64_t seed) {
  expect_clean_failures(seed, forward_once);
  expect_clean_failures(seed, adjoint_once);
}

/* On a new plan each time, since a plan may keep what its first call allocates. */
static void while_applying(uint64_t seed) {
  const problem p = path_problem(seed);
  subject s = subject_of(&p);
  uint64_t undisturbed = 0, afterwards = 0;
  if (CHECK_OK(subject_plan(&s)))
    CHECK_OK(subject_apply_all(&s, &undisturbed));
  for (direction way = FORWARD; way < DIRECTIONS; way++)
    for (int64_t number = 1, struck = 1; struck && CHECK_OK(subject_plan(&s)); number++) {
      (void)wg_fail_allocation(number);
      struck = has_struck(subject_apply(&s, way), number);
      CHECK(subject_apply_all(&s, &afterwards) == WGRID_OK && afterwards == undisturbed,
            "failing allocation %" PRId64 " of %s spoils the plan", number, direction_names[way]);
    }
  subject_destroy(&s);
}

static void repeated_calls_take_no_more(uint64_t seed) {
  const problem p = path_problem(seed);
  subject s = subject_of(&p);
  uint64_t fingerprint;
  if (CHECK_OK(subject_plan(&s)) && CHECK_OK(subject_apply_all(&s, &fingerprint))) {
    const int64_t live = wg_live_blocks();
    CHECK_OK(subject_apply_all(&s, &fingerprint));
    CHECK(wg_live_blocks() == live, "the plan grew by %" PRId64 " blocks", wg_live_blocks() - live);
  }
  subject_destroy(&s);
}

int main(void) {
  RUN_CASES(while_planning, 5);
  RUN_CASES(in_one_shot_calls, 2);
  RUN_CASES(while_applying, 5);
  RUN_CASES(repeated_calls_take_no_more, 5);
  return check_finish();
}
