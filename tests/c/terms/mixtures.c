/* Random mixtures of the full operator's options, against its definition. */
#include "promises.h"

static void expect_all_accurate(mixture *m) {
  subject s = mixture_subject(m);
  if (CHECK_OK(subject_plan(&s)))
    for (direction way = 0; way < DIRECTIONS; way++)
      expect_accurate(m, &s, way);
  subject_destroy(&s);
}

static void gridding_follows_the_definition(uint64_t seed) {
  mixture m = mixture_random(seed, 6e3);
  if (seed % 2)
    problem_draw_tuning(&m.base);
  if (seed % 5 == 0)
    m.base.options.max_memory = seed % 2 ? HUGE_VAL : 1e300;
  expect_all_accurate(&m);
}

static void the_direct_sum_follows_the_definition(uint64_t seed) {
  mixture m = mixture_random(seed + 1000000, 4e3);
  m.base.options.method = WGRID_DIRECT;
  m.base.options.max_memory = seed % 2 ? 2000 : 0;
  expect_all_accurate(&m);
}

static void the_convolution_follows_the_definition(uint64_t seed) {
  mixture m = mixture_random(seed + 2000000, 4e3);
  m.base.options.method = WGRID_GRIDDING;
  m.base.options.normal = WGRID_NORMAL_CONVOLUTION;
  m.base.options.max_memory = 0;
  m.base.options.dish = seed % 4 ? 0 : m.base.options.dish;
  if (m.base.options.dish == 0)
    m.base.options.pointing[0] = m.base.options.pointing[1] = 0;
  subject s = mixture_subject(&m);
  if (CHECK_OK(subject_plan(&s)))
    expect_accurate(&m, &s, NORMAL);
  subject_destroy(&s);
}

/* The promise is for a thousand samples and pixels or more, and for data of one size. */
static void the_adjoint_is_exact(uint64_t seed) {
  mixture m =
      mixture_random_on(problem_observed(seed, (int)(seed % MODES), (dimensions){400, 20, 56, 50}));
  m.slices = 1;
  mixture_draw_data(&m);
  subject s = mixture_subject(&m);
  if (CHECK_OK(subject_plan(&s)) && CHECK_OK(subject_apply(&s, FORWARD)) &&
      CHECK_OK(subject_apply(&s, ADJOINT))) {
    const double measure = adjointness_of_mixture(&m, &s);
    if (!CHECK(measure < (problem_is_single(&m.base) ? 1e-7 : 1e-15), "adjointness %.3g", measure))
      print_mixture(&m, &s);
  }
  subject_destroy(&s);
}

static void threads_do_not_change_the_bits(uint64_t seed) {
  mixture m =
      mixture_random_on(problem_observed(seed, (int)(seed % MODES), (dimensions){700, 24, 70, 64}));
  subject s = mixture_subject(&m);
  uint64_t fingerprints[2] = {0, 1};
  for (int k = 0; k < 2; k++) {
    s.options.nthreads = 1 + 2 * k;
    if (CHECK_OK(subject_plan(&s)))
      fingerprints[k] = fingerprint_of_results(&s);
  }
  CHECK(fingerprints[0] == fingerprints[1], "the results differ");
  subject_destroy(&s);
}

/* With the least memory, the normal operator takes the rows in several rounds. */
static void too_little_memory_is_refused_with_enough(uint64_t seed) {
  mixture m =
      mixture_random_on(problem_observed(seed, (int)(seed % MODES), (dimensions){14, 9, 12, 10}));
  m.base.options.nthreads = 1 + (int)(seed % 3);
  m.base.options.max_memory = 1;
  m.base.options.normal = seed % 6 == 5 ? WGRID_NORMAL_CONVOLUTION : WGRID_NORMAL_GRIDDING;
  subject s = mixture_subject(&m);
  const wgrid_status status = subject_plan(&s);
  if (status == WGRID_OK)
    CHECK(subject_number(&s, "points") == 0, "one byte was enough to grid");
  else
    CHECK_REFUSAL(status, WGRID_ERROR_MEMORY, "max_memory");
  s.options.max_memory = largest_amount_mentioned() * (seed % 2 ? 1 : 1.5);
  if (status != WGRID_OK && CHECK_OK(subject_plan(&s))) {
    CHECK(subject_number(&s, "memory") <= s.options.max_memory, "%.0f bytes are used of %.0f",
          subject_number(&s, "memory"), s.options.max_memory);
    for (direction way = 0; way < DIRECTIONS; way++)
      expect_accurate(&m, &s, way);
  }
  subject_destroy(&s);
}

/* New weights have zeros of their own, and NaN wherever the sample is inactive already. */
static stored draw_other_weights(mixture *m) {
  problem *p = &m->base;
  const matrix given = matrix_new(p->rows, p->channels, 1), mask = matrix_copy(p->mask);
  for (int64_t k = 0; k < p->rows * p->channels; k++) {
    mask.at[k] = problem_is_active(p, k);
    const double weight = draw_chance(&p->random, 0.2) ? 0 : 1 + draw_index(&p->random, 9);
    given.at[k] = mask.at[k] == 0 ? NAN : weight;
  }
  p->mask = mask;
  p->wgt = given;
  for (int64_t k = 0; k < m->vis.rows * m->vis.columns; k++)
    if (!problem_is_active(p, k / m->vis.columns * p->channels + k % p->channels))
      m->vis.at[2 * k] = NAN;
  const wgrid_type type = draw_chance(&p->random, 0.5) ? WGRID_FLOAT32 : WGRID_FLOAT64;
  return store(given, (format){type, (layout)draw_index(&p->random, LAYOUTS)});
}

/* Each plan is destroyed, and its weights spoilt, before the next is used. */
static void reweighting_follows_the_definition(uint64_t seed) {
  mixture m = mixture_random(seed + 3000000, 4e3);
  subject s = mixture_subject(&m);
  CHECK_OK(subject_plan(&s));
  for (int turn = 0; turn < 2 && s.plan; turn++) {
    const stored wgt = draw_other_weights(&m);
    wgrid_plan *next = NULL;
    CHECK_OK(wgrid_reweight(&next, s.plan, &wgt.view, NULL));
    subject_destroy(&s);
    if (s.wgt.bytes)
      stored_clear(&s.wgt);
    s.wgt = wgt;
    s.plan = next;
    stored_write(&s.input[ADJOINT], m.vis);
    for (direction way = 0; next && way < DIRECTIONS; way++)
      expect_accurate(&m, &s, way);
    CHECK(subject_number(&s, "samples") == (double)problem_active_samples(&m.base),
          "%g samples are active", subject_number(&s, "samples"));
  }
  subject_destroy(&s);
}

int main(void) {
  RUN_CASES(gridding_follows_the_definition, 60);
  RUN_CASES(the_direct_sum_follows_the_definition, 24);
  RUN_CASES(the_convolution_follows_the_definition, 10);
  RUN_CASES(the_adjoint_is_exact, 12);
  RUN_CASES(threads_do_not_change_the_bits, 4);
  RUN_CASES(too_little_memory_is_refused_with_enough, 12);
  RUN_CASES(reweighting_follows_the_definition, 20);
  return check_finish();
}
