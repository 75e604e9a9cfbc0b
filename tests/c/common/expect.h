/* The operator's promises, as checks. A failure prints the problem and its plan. */
#ifndef EXPECT_H
#define EXPECT_H

#include "cases.h"
#include "measure.h"
#include "subject.h"

/* What to check besides accuracy, which is checked whenever there is a reference. */
enum {
  ADJOINTNESS = 1,
  COMPOSITION = 2, /* the normal operator is the adjoint of the forward */
  LINEARITY = 4,
  EQUAL_BITS = 8, /* on repeated calls, and on 1, 2, 3 and 7 threads */
  EVERYTHING = 15,
  FEWER_THREAD_COUNTS = 16 /* of the other thread counts, one: the results' hash picks it */
};

static inline void expect_accuracy(const subject *s, const reference *exact, direction way) {
  const double error = reference_error(exact, way, subject_result(s, way));
  const double tolerance = reference_tolerance(exact, s->source);
  CHECK(error <= tolerance, "%s error %.3g is above %.3g", direction_names[way], error, tolerance);
}

static inline void expect_exact_zeros(const problem *p, matrix vis, matrix image) {
  int64_t samples = 0, pixels = 0;
  for (int64_t k = 0; k < p->rows * p->channels; k++)
    samples += (vis.at[2 * k] != 0 || vis.at[2 * k + 1] != 0) && !problem_is_active(p, k);
  for (int64_t k = 0; k < matrix_length(image); k++)
    pixels += image.at[k] != 0 && problem_n(p, k) == 0;
  CHECK(samples == 0, "%" PRId64 " inactive samples are not 0", samples);
  CHECK(pixels == 0, "%" PRId64 " pixels past the horizon are not 0", pixels);
}

/* Applies the plan to other data, held in the result's precision. */
static inline matrix result_for(const subject *s, direction way, matrix data) {
  subject other = *s;
  const wgrid_type type = s->output[way == ADJOINT ? FORWARD : ADJOINT].view.type;
  const stored *output = &s->output[way];
  other.input[way] = store(data, (format){type, ROW_MAJOR});
  other.output[way] = stored_new(output->elements.shape[0], output->elements.shape[1],
                                 (format){output->view.type, ROW_MAJOR});
  CHECK_OK(subject_apply(&other, way));
  return subject_result(&other, way);
}

static inline void expect_composition(const subject *s) {
  const matrix composed = result_for(s, ADJOINT, subject_result(s, FORWARD));
  CHECK_OK(subject_apply(s, NORMAL));
  const double error =
      ratio_of(distance_between(subject_result(s, NORMAL), composed), norm_of(composed));
  CHECK(error <= problem_epsilon(s->source), "normal is %.3g from adjoint of forward", error);
}

/* a - 3 b */
static inline matrix combination_of(matrix a, matrix b) {
  const matrix sum = matrix_copy(a);
  for (int64_t k = 0; k < matrix_length(sum); k++)
    sum.at[k] -= 3 * b.at[k];
  return sum;
}

/* Linear up to rounding, however large epsilon is. The adjointness bound allows a result a
 * rounding error of about that bound times the square root of the count; three results meet here,
 * and one of them may have partly cancelled. */
static inline void expect_linearity(const subject *s, direction way) {
  problem p = *s->source;
  const matrix x = way == FORWARD ? p.image : p.vis;
  const matrix y = problem_draw_data(&p, x, WGRID_COMPLEX64);
  const matrix of_x = subject_result(s, way), of_y = result_for(s, way, y);
  const matrix of_both = result_for(s, way, combination_of(x, y));
  const double error = ratio_of(distance_between(of_both, combination_of(of_x, of_y)),
                                norm_of(of_x) + 3 * norm_of(of_y));
  const double tolerance = 10 * adjointness_bound(&p) * sqrt(fmax(fewest_terms(&p), 1));
  CHECK(error <= tolerance, "%s is %.3g from linear, above %.3g", direction_names[way], error,
        tolerance);
}

static inline void expect_same_result(const subject *s, direction way, uint64_t fingerprint,
                                      const char *when) {
  if (CHECK_OK(subject_apply(s, way)))
    CHECK(stored_fingerprint(&s->output[way]) == fingerprint, "%s has other bits %s (%d threads)",
          direction_names[way], when, s->options.nthreads);
}

static inline void expect_equal_bits(const subject *s, int tries_all) {
  static const int counts[] = {1, 2, 3, 7};
  uint64_t first[DIRECTIONS];
  CHECK_OK(subject_apply(s, NORMAL));
  for (direction way = FORWARD; way < DIRECTIONS; way++) {
    first[way] = stored_fingerprint(&s->output[way]);
    expect_same_result(s, way, first[way], "when repeated");
  }
  subject other = *s;
  other.plan = NULL;
  for (int turn = 0; turn < LENGTH(counts) && (tries_all || !other.plan); turn++) {
    const int k = (int)((first[NORMAL] + (uint64_t)turn) % LENGTH(counts));
    other.options.nthreads = counts[k];
    if (counts[k] == s->options.nthreads || !CHECK_OK(subject_plan(&other)))
      continue;
    for (int step = 0; step < DIRECTIONS; step++) { /* each direction is once a plan's first */
      const direction way = (direction)((k + step) % DIRECTIONS);
      expect_same_result(&other, way, first[way], "from a new plan");
    }
  }
  subject_destroy(&other);
}

static inline void expect_of_results(const subject *s, const reference *exact, int promises) {
  const problem *p = s->source;
  const matrix vis = subject_result(s, FORWARD), image = subject_result(s, ADJOINT);
  expect_exact_zeros(p, vis, image);
  for (direction way = FORWARD; way <= ADJOINT; way++) {
    if (exact)
      expect_accuracy(s, exact, way);
    if (promises & LINEARITY)
      expect_linearity(s, way);
  }
  if (promises & ADJOINTNESS) {
    const double measure = adjointness_of(p, vis, image), bound = adjointness_bound(p);
    CHECK(measure < bound, "adjointness %.3g is not below %.3g", measure, bound);
  }
  if (promises & COMPOSITION)
    expect_composition(s);
  if (promises & EQUAL_BITS)
    expect_equal_bits(s, !(promises & FEWER_THREAD_COUNTS) && !is_quick());
}

/* Prints the case if a check has failed since there were `failed_before`. */
static inline void explain_failures(const subject *s, int failed_before) {
  if (check_state.failed_checks > failed_before)
    subject_print(s);
}

/* Checks a subject, planning it first if it has no plan. `exact` may be NULL. */
static inline void expect_of_subject(subject *s, const reference *exact, int promises) {
  const int failed_before = check_state.failed_checks;
  const size_t mark = scratch_mark();
  const uint64_t inputs = subject_input_fingerprint(s);
  if ((s->plan || CHECK_OK(subject_plan(s))) && CHECK_OK(subject_apply(s, FORWARD)) &&
      CHECK_OK(subject_apply(s, ADJOINT)))
    expect_of_results(s, exact, promises);
  CHECK(subject_input_fingerprint(s) == inputs, "an input was changed");
  for (direction way = FORWARD; way < DIRECTIONS; way++)
    CHECK(stored_gaps_are_clear(&s->output[way]), "%s wrote between its result's elements",
          direction_names[way]);
  explain_failures(s, failed_before);
  scratch_release(mark);
}

static inline void expect_promises(const problem *p, const reference *exact, int promises) {
  const size_t mark = scratch_mark();
  subject s = subject_of(p);
  expect_of_subject(&s, exact, promises);
  subject_destroy(&s);
  scratch_release(mark);
}

/* Accuracy against a new reference, and `promises`. */
static inline void expect_right(const problem *p, int promises) {
  const size_t mark = scratch_mark();
  const reference exact = reference_of(p);
  expect_promises(p, &exact, promises);
  scratch_release(mark);
}

/* Sets epsilon to value number `step`, of `per_decade` in each decade from 0.1 down to the least
 * allowed. False when there are no more. */
static inline int sweep_epsilon(problem *p, int step, double per_decade) {
  const double least = problem_least_epsilon(p);
  p->options.epsilon = fmax(0.1 * pow(0.1, step / per_decade), least);
  return step == 0 || 0.1 * pow(0.1, (step - 1) / per_decade) > least * 1.001;
}

#endif
