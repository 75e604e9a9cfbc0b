/* Every promise on every path that the planner can take. Each test also asks the plan whether
 * the path was taken. */
#include "support/posix.h"

#include "expect.h"
#include "plan/plan.h"

/* A wide facet of about ten planes or more. Its short rows compress well; its long ones do not. */
static problem problem_of_rows(uint64_t seed, int mode, int64_t rows) {
  const dimensions size = {rows, full_or_quick(1920, 660) / rows, 37, 32};
  problem p = problem_observed(seed, mode, size);
  const double epsilons[2][3] = {{1e-6, 1e-11, 1e-2}, {1e-4, 1e-2, 1e-5}};
  p.options.epsilon = epsilons[mode / 2][(seed - 1) % 3];
  p.options.center[0] = seed % 2 ? 0 : 0.3;
  p.options.center[1] = seed % 2 ? 0 : -0.2;
  for (int64_t r = 0; r < p.rows; r++)
    p.uvw.at[3 * r + 2] *= 6;
  p.held.vis.order = p.held.vis_result.order = seed % 2 ? ROW_MAJOR : COLUMN_MAJOR;
  return p;
}

static int64_t usual_rows(void) {
  return full_or_quick(20, 8);
}

static problem path_problem(uint64_t seed, int mode) {
  return problem_of_rows(seed, mode, usual_rows());
}

typedef void witness(const subject *s);

static void expect_path(const problem *p, const reference *exact, witness *check_taken) {
  const size_t mark = scratch_mark();
  subject s = subject_of(p);
  expect_of_subject(&s, exact, ADJOINTNESS | COMPOSITION | EQUAL_BITS | FEWER_THREAD_COUNTS);
  const int failed_before = check_state.failed_checks;
  if (s.plan)
    check_taken(&s);
  explain_failures(&s, failed_before);
  subject_destroy(&s);
  scratch_release(mark);
}

static void check_tuning(const subject *s) {
  const wg_tuning *tuning = &s->source->tuning;
  const double samples = subject_number(s, "samples"), points = subject_number(s, "points");
  CHECK(strcmp(subject_text(s, "method"), "gridding") == 0, "the plan does not grid");
  if (tuning->compress != WG_PLANNED)
    CHECK((points == samples) == (tuning->compress == WG_NEVER), "%g points for %g samples", points,
          samples);
  if (tuning->live_planes > 0 && s->options.do_wgridding)
    CHECK(subject_number(s, "planes") > tuning->live_planes, "all planes fit at once");
  if (tuning->grid)
    CHECK(subject_number(s, "grid") == (double)tuning->grid, "the grid is not as forced");
  const wg_gridder *gridder = wg_plan_gridder(s->plan);
  if (gridder && tuning->batches)
    CHECK(gridder->sweep_count > 1, "there is only one batch");
  if (gridder && tuning->dots != WG_PLANNED)
    CHECK(!gridder->sweeps[0].index.dots == (tuning->dots == WG_NEVER),
          "the records are not as forced");
  if (gridder && tuning->fftw != WG_PLANNED)
    CHECK(!gridder->planes.axes[0].fft.passes == (tuning->fftw == WG_ALWAYS),
          "the FFT is not as forced");
}

static void expect_tunings(uint64_t seed, int64_t rows, const wg_tuning *tunings, int count) {
  for (int mode = 0; mode < MODES; mode++) {
    problem p = problem_of_rows(seed, mode, rows);
    const reference exact = reference_of(&p);
    for (int k = 0; k < count; k++) {
      p.tuning = tunings[k];
      if (!is_quick() || k % 2 == mode / 2)
        expect_path(&p, &exact, check_tuning);
    }
  }
}

static void compressed_and_plain_rows(uint64_t seed) {
  static const wg_tuning tunings[] = {{.compress = WG_NEVER, .dots = WG_NEVER},
                                      {.compress = WG_NEVER, .dots = WG_ALWAYS},
                                      {.compress = WG_ALWAYS, .dots = WG_ALWAYS},
                                      {.compress = WG_ALWAYS, .dots = WG_NEVER}};
  expect_tunings(seed, usual_rows(), tunings, LENGTH(tunings));
}

static void live_planes(uint64_t seed) {
  static const wg_tuning tunings[] = {{.live_planes = 1, .dots = WG_NEVER},
                                      {.live_planes = 2, .dots = WG_ALWAYS},
                                      {.live_planes = -1},
                                      {.live_planes = 3, .compress = WG_ALWAYS}};
  expect_tunings(seed, usual_rows(), tunings, LENGTH(tunings));
}

/* A batch is made of blocks, and a block has 64 rows or more. */
static void batches_of_rows(uint64_t seed) {
  static const wg_tuning tunings[] = {{.batches = 2, .compress = WG_NEVER},
                                      {.batches = 3, .compress = WG_ALWAYS, .live_planes = 2},
                                      {.batches = 5, .dots = WG_ALWAYS}};
  expect_tunings(seed, full_or_quick(270, 130), tunings, LENGTH(tunings));
}

static void forced_grids(uint64_t seed) {
  static const wg_tuning tunings[] = {{.grid = 80}, {.grid = 96}};
  expect_tunings(seed, usual_rows(), tunings, LENGTH(tunings));
}

static void check_kernel(const subject *s) {
  const char *wanted = s->options.kernel == WGRID_KERNEL_ES ? "es" : "optimal";
  CHECK(strcmp(subject_text(s, "kernel"), wanted) == 0, "the kernel is not %s", wanted);
}

static void both_kernel_families(uint64_t seed) {
  for (int mode = 0; mode < MODES; mode++) {
    problem p = path_problem(seed, mode);
    const reference exact = reference_of(&p);
    expect_path(&p, &exact, check_kernel);
    p.options.kernel = WGRID_KERNEL_ES;
    expect_path(&p, &exact, check_kernel);
  }
}

static const char *const instruction_sets[] = {"portable", "avx2", "avx512"};

/* How many of them this machine has. */
static int count_instruction_sets(void) {
#ifdef __x86_64__
  if (!__builtin_cpu_supports("avx2") || !__builtin_cpu_supports("fma"))
    return 1;
  return __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512dq") ? 3 : 2;
#else
  return 1;
#endif
}

static int instruction_set_cap;

static void cap_instruction_set(int cap) {
  instruction_set_cap = cap;
  CHECK(setenv("WGRID_ISA", instruction_sets[cap], 1) == 0, "cannot set WGRID_ISA");
}

static void check_instruction_set(const subject *s) {
  const int best = count_instruction_sets() - 1;
  const char *wanted = instruction_sets[instruction_set_cap < best ? instruction_set_cap : best];
  CHECK(strcmp(subject_text(s, "isa"), wanted) == 0, "the instruction set is not %s", wanted);
  check_tuning(s);
}

/* Two seeds try each with FFTW and with the radix passes, in every mode. */
static void each_instruction_set(uint64_t seed) {
  for (int mode = 0; mode < MODES; mode++) {
    problem p = path_problem(seed, mode);
    const reference exact = reference_of(&p);
    for (int cap = 0; cap < LENGTH(instruction_sets); cap++) {
      cap_instruction_set(cap);
      p.tuning.compress = (seed + (uint64_t)mode) % 2 ? WG_ALWAYS : WG_NEVER;
      p.tuning.fftw = (seed + (uint64_t)(mode / 2 + cap)) % 2 ? WG_ALWAYS : WG_NEVER;
      expect_path(&p, &exact, check_instruction_set);
    }
  }
}

static void check_support(const subject *s) {
  const wg_tuning *tuning = &s->source->tuning;
  CHECK(subject_number(s, "support") == tuning->support, "the support is not as forced");
  if (s->options.do_wgridding)
    CHECK(subject_number(s, "w_support") == tuning->w_support, "w's support is not as forced");
  check_instruction_set(s);
}

/* Sets the least epsilon, within a factor of two, at which the tuning is accepted. That is where
 * the planner's error budget has no slack. False if there is none. */
static int tighten_epsilon(problem *p) {
  subject s = subject_of(p);
  wgrid_status status = WGRID_ERROR_VALUE;
  for (int step = 0; status == WGRID_ERROR_VALUE && step < 40; step++) {
    p->options.epsilon = s.options.epsilon = fmin(ldexp(problem_least_epsilon(p), step), 0.1);
    status = subject_plan(&s);
  }
  subject_destroy(&s);
  return status != WGRID_ERROR_VALUE;
}

/* The kernels are specialised by support, precision and instruction set. Single precision never
 * needs a support above 8, and may refuse one. */
static void each_support(uint64_t seed) {
  for (int mode = 0; mode < MODES; mode++) {
    problem p = problem_new(seed, mode, (dimensions){full_or_quick(50, 20), 3, 24, 21});
    const reference exact = reference_of(&p);
    for (int support = 4 + (is_quick() ? mode : 0); support <= 16; support += is_quick() ? 4 : 1)
      for (int cap = 0; cap < count_instruction_sets(); cap++) {
        const uint64_t variant = seed + (uint64_t)(support + cap);
        cap_instruction_set(cap);
        p.options.kernel = variant % 2 ? WGRID_KERNEL_OPTIMAL : WGRID_KERNEL_ES;
        p.tuning = (wg_tuning){.support = support, .w_support = support};
        if (tighten_epsilon(&p) || !problem_is_single(&p) || support <= 8)
          expect_path(&p, &exact, check_support);
      }
  }
}

static void unequal_supports(uint64_t seed) {
  problem p = path_problem(seed, 0);
  const reference exact = reference_of(&p);
  cap_instruction_set(draw_index(&p.random, LENGTH(instruction_sets)));
  p.tuning.support = 4 + draw_index(&p.random, 13);
  p.tuning.w_support = 2 + draw_index(&p.random, 15);
  (void)tighten_epsilon(&p);
  expect_path(&p, &exact, check_support);
}

static void infeasible_tunings_are_refused(uint64_t seed) {
  static const wg_tuning tunings[] = {{.support = 4}, {.w_support = 2}, {.grid = 40}};
  problem p = path_problem(seed, 0);
  p.options.epsilon = 1e-12;
  for (int k = 0; k < LENGTH(tunings); k++) {
    p.tuning = tunings[k];
    subject s = subject_of(&p);
    CHECK_STATUS(subject_plan(&s), WGRID_ERROR_VALUE);
    subject_destroy(&s);
  }
}

int main(void) {
  RUN_CASES(compressed_and_plain_rows, 3);
  RUN_CASES(live_planes, 2);
  RUN_CASES(batches_of_rows, 2);
  RUN_CASES(forced_grids, 1);
  RUN_CASES(both_kernel_families, 2);
  RUN_CASES(infeasible_tunings_are_refused, 1);
  /* These leave WGRID_ISA set. */
  RUN_CASES(each_instruction_set, 2);
  RUN_CASES(each_support, 1);
  RUN_CASES(unequal_supports, 6);
  return check_finish();
}
