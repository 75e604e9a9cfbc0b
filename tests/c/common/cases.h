/* Tests that take a seed.
 *
 *   WGRID_TEST_SEED=n    runs only the cases of seed n, as a failure's report suggests
 *   WGRID_TEST_CASES=n   runs n seeds of each test, from WGRID_TEST_SEED or 1
 *   WGRID_TEST_ONLY=name runs only the tests whose names contain that
 *   WGRID_TEST_QUICK=1   does about a tenth of the work, for emulators and slow checkers */
#ifndef CASES_H
#define CASES_H

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "check.h"
#include "scratch.h"
#include "support/memory.h"

static inline uint64_t environment_number(const char *name) {
  const char *text = getenv(name);
  return text ? strtoull(text, NULL, 10) : 0;
}

static inline int is_quick(void) {
  return environment_number("WGRID_TEST_QUICK") != 0;
}

static inline int64_t full_or_quick(int64_t full, int64_t quick) {
  return is_quick() ? quick : full;
}

static struct {
  const char *name;
  void (*test)(uint64_t seed);
  uint64_t count;
} cases_state;

static inline void cases_run_seeds(void) {
  enum { MOST_REPORTS = 10 };
  const uint64_t given = environment_number("WGRID_TEST_SEED"), first = given ? given : 1;
  uint64_t count = environment_number("WGRID_TEST_CASES");
  if (!count)
    count = given ? 1 : is_quick() ? (cases_state.count + 9) / 10 : cases_state.count;
  for (uint64_t seed = first, failures = 0; seed < first + count && failures < MOST_REPORTS;
       seed++) {
    const int failed_before = check_state.failed_checks;
    const int64_t live_before = wg_live_blocks();
    cases_state.test(seed);
    scratch_release(0);
    CHECK(wg_live_blocks() == live_before, "%" PRId64 " blocks leaked",
          wg_live_blocks() - live_before);
    if (check_state.failed_checks == failed_before)
      continue;
    failures++;
    printf("# to repeat: WGRID_TEST_ONLY=%s WGRID_TEST_SEED=%" PRIu64 "%s\n", cases_state.name,
           seed, is_quick() ? " WGRID_TEST_QUICK=1" : "");
    (void)fflush(stdout);
  }
}

static inline void cases_run(const char *name, void (*test)(uint64_t), uint64_t count) {
  const char *only = getenv("WGRID_TEST_ONLY");
  if (only && !strstr(name, only))
    return;
  cases_state.name = name;
  cases_state.test = test;
  cases_state.count = count;
  check_run(name, cases_run_seeds);
}

/* Runs test(1) to test(count). Each must destroy its plans; its scratch memory is freed for it. */
#define RUN_CASES(test, count) cases_run(#test, test, count)

#endif
