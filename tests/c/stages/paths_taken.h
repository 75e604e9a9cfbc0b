/* The promises of the whole operator, on plans that may take a certain path. */
#ifndef PATHS_TAKEN_H
#define PATHS_TAKEN_H

#include "expect.h"
#include "plan/plan.h"

typedef struct paths_taken {
  int subgrids, fine_buffer;
} paths_taken;

static inline paths_taken expect_and_find_paths(problem *p) {
  const size_t mark = scratch_mark();
  const reference exact = reference_of(p);
  subject s = subject_of(p);
  expect_of_subject(&s, &exact, ADJOINTNESS | COMPOSITION | EQUAL_BITS | FEWER_THREAD_COUNTS);
  const wg_gridder *gridder = s.plan ? wg_plan_gridder(s.plan) : NULL;
  const paths_taken taken = {gridder && gridder->subgrids, gridder && gridder->spreader.refinement};
  subject_destroy(&s);
  scratch_release(mark);
  return taken;
}

#endif
