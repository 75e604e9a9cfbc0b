/* Options that confine the planner, and what a plan says of itself. */
#include <limits.h>

#include "refusal.h"

static void defaults_apply_without_options(uint64_t seed) {
  const problem p = problem_new(seed, 0, (dimensions){100, 3, 20, 17});
  const reference exact = reference_of(&p);
  subject s = subject_of(&p);
  if (!CHECK_OK(wgrid_plan_create(&s.plan, &s.uvw.view, &s.freq.view, &s.field, NULL)))
    return;
  CHECK(subject_number(&s, "epsilon") == 1e-6, "epsilon is %g", subject_number(&s, "epsilon"));
  expect_of_subject(&s, &exact, ADJOINTNESS);
  subject_destroy(&s);
}

static void info_lists_every_entry(uint64_t seed) {
  static const char *const promised[] = {
      "rows",          "channels",    "npix",        "pixsize",    "epsilon",
      "precision",     "method",      "kernel",      "isa",        "nthreads",
      "grid",          "support",     "sigma",       "planes",     "w_support",
      "w_sigma",       "samples",     "points",      "memory",     "time.plan",
      "time.channels", "time.spread", "time.planes", "time.image", "time.total"};
  const problem p = problem_new(seed, 0, (dimensions){30, 7, 20, 17});
  subject s = subject_of(&p);
  if (!CHECK_OK(subject_plan(&s)))
    return;
  wgrid_array value;
  for (int k = 0; k < LENGTH(promised); k++) {
    const char *name;
    for (int index = 0; (name = wgrid_info_entry(s.plan, index, &value)); index++)
      if (strcmp(name, promised[k]) == 0)
        break;
    CHECK(name, "%s is not listed", promised[k]);
    CHECK(subject_number(&s, promised[k]) >= 0 || *subject_text(&s, promised[k]), "%s has no value",
          promised[k]);
  }
  CHECK(!wgrid_info_entry(s.plan, -1, &value), "there is an entry before the first");
  CHECK_REFUSAL(wgrid_info(s.plan, "colour", &value), WGRID_ERROR_OPTION, "colour");
  subject_destroy(&s);
}

static void info_describes_the_problem(uint64_t seed) {
  const problem p = problem_random(seed, 1e5);
  subject s = subject_of(&p);
  if (!CHECK_OK(subject_plan(&s)) || !CHECK_OK(subject_apply(&s, ADJOINT))) {
    subject_destroy(&s);
    return;
  }
  const struct {
    const char *name;
    double value;
  } wanted[] = {{"rows", (double)p.rows},          {"channels", (double)p.channels},
                {"npix", (double)p.field.npix[0]}, {"pixsize", p.field.pixsize[0]},
                {"epsilon", p.options.epsilon},    {"samples", (double)problem_active_samples(&p)}};
  for (int k = 0; k < LENGTH(wanted); k++)
    CHECK(subject_number(&s, wanted[k].name) == wanted[k].value, "%s is %g, not %g", wanted[k].name,
          subject_number(&s, wanted[k].name), wanted[k].value);
  CHECK(strcmp(subject_text(&s, "precision"), problem_is_single(&p) ? "single" : "double") == 0,
        "precision is %s", subject_text(&s, "precision"));
  CHECK(subject_number(&s, "nthreads") <= p.options.nthreads, "more threads than were asked for");
  subject_destroy(&s);
}

static void absurd_thread_counts_are_capped(uint64_t seed) {
  problem p = problem_observed(seed, 0, (dimensions){50, 8, 20, 17});
  p.options.nthreads = INT_MAX;
  expect_right(&p, 0);
}

/* At this frequency a metre is a wavelength, so the samples lie exactly on the ranges' ends. */
static void w_ranges_include_only_their_lower_end(uint64_t seed) {
  static const double ranges[][2] = {{0, 4}, {4, 16}, {16, HUGE_VAL}, {8, 8}, {100, 200}};
  problem p = problem_new(seed, seed % 2 ? 0 : 2, (dimensions){41, 3, 20, 17});
  for (int64_t c = 0; c < p.channels; c++)
    p.freq.at[c] = ldexp(LIGHT_SPEED, (int)c - 1);
  for (int64_t r = 0; r < p.rows; r++)
    p.uvw.at[3 * r + 2] = (double)(r - 20);
  for (int k = 0; k < LENGTH(ranges); k++) {
    memcpy(p.options.w_range, ranges[k], sizeof ranges[k]);
    expect_right(&p, COMPOSITION);
  }
}

static void w_range_leaves_out_a_wild_w(uint64_t seed) {
  problem p = problem_observed(seed, 0, (dimensions){30, 50, 20, 17});
  p.uvw.at[3 * 4 + 2] = 1e15;
  p.options.w_range[1] = 1e3;
  expect_right(&p, ADJOINTNESS);
}

/* Each range can reach its epsilon. Only a high one keeps the promise of adjointness. */
static void sigma_stays_in_its_range(uint64_t seed) {
  static const struct {
    double low, high, epsilon[2];
  } ranges[] = {{1.15, 1.25, {1e-4, 1e-2}}, {1.25, 1.4, {1e-6, 1e-3}}, {1.5, 1.6, {1e-9, 1e-4}},
                {1.9, 2.1, {1e-12, 1e-5}},  {0, 1.3, {1e-3, 1e-2}},    {2, HUGE_VAL, {1e-6, 1e-4}}};
  for (int mode = 0; mode < MODES; mode++) {
    problem p = problem_new(seed, mode, (dimensions){full_or_quick(200, 20), 2, 100, 80});
    const reference exact = reference_of(&p);
    for (int k = 0; k < LENGTH(ranges); k += 1 + is_quick()) {
      const double low = p.options.sigma[0] = ranges[k].low;
      const double high = p.options.sigma[1] = ranges[k].high;
      p.options.epsilon = ranges[k].epsilon[mode / 2];
      subject s = subject_of(&p);
      expect_of_subject(&s, &exact, low >= 1.9 ? ADJOINTNESS : 0);
      const double sigma = subject_number(&s, "sigma");
      CHECK(sigma >= low && sigma <= high, "sigma %g is outside %g, %g", sigma, low, high);
      subject_destroy(&s);
    }
  }
}

/* At low oversampling the correction magnifies rounding, most of all in the corners. */
static void low_sigma_is_accurate_or_refused(uint64_t seed) {
  problem p = problem_new(seed, (int)((seed + 1) % MODES), (dimensions){150, 1, 64, 60});
  problem_light_corner(&p, 0);
  p.options.sigma[0] = 1.1;
  p.options.sigma[1] = seed % 8 < 4 ? 1.2 : 1.35;
  const reference exact = reference_of(&p);
  int accepted = 0, refused = 0;
  for (int step = 0; sweep_epsilon(&p, step, 1); step++) {
    subject s = subject_of(&p);
    const wgrid_status status = subject_plan(&s);
    if (status == WGRID_OK)
      expect_of_subject(&s, &exact, 0);
    else
      CHECK_REFUSAL(status, WGRID_ERROR_VALUE, "sigma", "epsilon");
    accepted += status == WGRID_OK;
    refused += status != WGRID_OK;
    subject_destroy(&s);
  }
  CHECK(accepted > 0, "no epsilon was accepted");
  CHECK(refused > 0 || problem_is_single(&p), "even 2e-13 was accepted");
}

static problem roomy_problem(uint64_t seed) {
  const int64_t side = full_or_quick(120, 60);
  const dimensions size =
      seed % 2 ? (dimensions){150, 1, side, side - 9} : (dimensions){40, 300, 24, 20};
  problem p = problem_observed(seed, (int)(seed / 2 % MODES), size);
  for (int64_t r = 0; r < p.rows; r++)
    p.uvw.at[3 * r + 2] *= 3;
  return p;
}

static void expect_within(problem *p, const reference *exact, double bytes, int promises) {
  p->options.max_memory = bytes;
  subject s = subject_of(p);
  expect_of_subject(&s, exact, ADJOINTNESS | COMPOSITION | promises);
  CHECK(subject_number(&s, "memory") <= bytes, "%.0f bytes are used of %.0f",
        subject_number(&s, "memory"), bytes);
  subject_destroy(&s);
}

/* The amount that the refusal of one byte asks for. */
static double least_memory(const problem *p, int nthreads) {
  subject s = subject_of(p);
  s.options.max_memory = 1;
  s.options.nthreads = nthreads;
  CHECK_REFUSAL(subject_plan(&s), WGRID_ERROR_MEMORY, "max_memory");
  const double bytes = s.plan ? 0 : largest_amount_mentioned();
  CHECK(bytes > 1, "the refusal names no amount");
  subject_destroy(&s);
  return bytes;
}

static void too_little_memory_is_refused_with_enough(uint64_t seed) {
  problem p = roomy_problem(seed);
  p.options.nthreads = 1 + (int)(seed % 3);
  const reference exact = reference_of(&p);
  const double least = least_memory(&p, p.options.nthreads);
  for (int step = 0; step < 3 && least > 1; step++)
    expect_within(&p, &exact, least * pow(1.4, step), 0);
}

/* Threads need memory of their own, which must not change the plan. */
static void tight_memory_keeps_equal_bits(uint64_t seed) {
  problem p = roomy_problem(seed);
  const double least = least_memory(&p, 7);
  if (least > 1)
    expect_within(&p, NULL, least, EQUAL_BITS);
}

int main(void) {
  RUN_CASES(defaults_apply_without_options, 1);
  RUN_CASES(info_lists_every_entry, 1);
  RUN_CASES(info_describes_the_problem, 30);
  RUN_CASES(w_ranges_include_only_their_lower_end, 2);
  RUN_CASES(w_range_leaves_out_a_wild_w, 1);
  RUN_CASES(sigma_stays_in_its_range, 1);
  RUN_CASES(low_sigma_is_accurate_or_refused, 8);
  RUN_CASES(too_little_memory_is_refused_with_enough, 6);
  RUN_CASES(tight_memory_keeps_equal_bits, 4);
  RUN_CASES(absurd_thread_counts_are_capped, 1);
  return check_finish();
}
