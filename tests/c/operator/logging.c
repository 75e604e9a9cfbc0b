/* Warnings of likely slips, and reports. */
#include "refusal.h"

typedef struct journal {
  int lines[2]; /* by level */
  char warnings[4096];
} journal;

static void note(void *context, wgrid_level level, const char *text) {
  journal *log = context;
  const size_t used = strlen(log->warnings);
  CHECK(*text && !strchr(text, '\n'), "\"%s\" is not one line", text);
  log->lines[level == WGRID_REPORT]++;
  if (level == WGRID_WARNING)
    (void)snprintf(log->warnings + used, sizeof log->warnings - used, "%s ", text);
}

/* What is logged by planning, and by an adjoint if `applies`. */
static journal journal_of(const problem *p, int applies) {
  journal log = {0};
  subject s = subject_of(p);
  s.options.callbacks = (wgrid_callbacks){.context = &log, .log = note};
  if (CHECK_OK(subject_plan(&s)) && applies)
    CHECK_OK(subject_apply(&s, ADJOINT));
  subject_destroy(&s);
  return log;
}

/* Three pixels across the finest fringe. */
static problem honest_problem(uint64_t seed, double pixsize, double hertz) {
  problem p = problem_new(seed, 0, (dimensions){200, 4, 256, 256});
  p.field.pixsize[0] = p.field.pixsize[1] = pixsize;
  matrix_scale(p.freq, hertz / 1e9);
  problem_draw_uvw(&p, 1 / (3 * pixsize), 1 / (3 * pixsize), fmin(0.1 / pixsize, 20));
  return p;
}

static void expect_warning(problem *p, const char *argument, const char *unit) {
  const journal log = journal_of(p, 0);
  CHECK(mentions(log.warnings, argument) && mentions(log.warnings, unit),
        "no warning names %s and %s: \"%s\"", argument, unit, log.warnings);
  p->options.warnings = 0;
  CHECK(journal_of(p, 0).lines[WGRID_WARNING] == 0, "the warning cannot be silenced");
}

/* Read as radians, the field of 2.6 degrees passes the horizon, and its baselines are far
 * beyond the Nyquist limit. */
static void pixel_size_in_degrees(uint64_t seed) {
  problem p = honest_problem(seed, 0.01 * PI / 180, 1.4e9);
  p.field.pixsize[0] = p.field.pixsize[1] = 0.01;
  expect_warning(&p, "pixsize", "degrees");
}

static void frequencies_in_megahertz(uint64_t seed) {
  problem p = honest_problem(seed, 1e-4, seed % 2 ? 1.4e9 : 1.5e8);
  matrix_scale(p.freq, 1e-6);
  expect_warning(&p, "freq", "MHz");
}

static void honest_input_is_quiet(uint64_t seed) {
  static const struct {
    const char *label;
    double pixsize, hertz, center, stretch;
  } cases[] = {{"L band", 5e-6, 1.4e9, 0, 1},
               {"millimetre VLBI", 1e-11, 2.3e11, 0, 1},
               {"all sky at 10 MHz", 2.1 / 256, 1e7, 0, 1},
               {"a facet", 1e-4, 1.5e8, 0.4, 1},
               {"a coarse preview", 1e-3, 1.5e8, 0, 5},
               {"an oversampled beam", 1e-6, 5e9, 0, 0.05}};
  for (int k = 0; k < LENGTH(cases); k++) {
    problem p = honest_problem(seed, cases[k].pixsize, cases[k].hertz);
    p.options.center[0] = cases[k].center;
    matrix_scale(p.uvw, cases[k].stretch);
    const journal log = journal_of(&p, 0);
    CHECK(log.lines[WGRID_WARNING] == 0, "%s: %s", cases[k].label, log.warnings);
  }
}

static void verbosity_adds_reports(uint64_t seed) {
  problem p = problem_new(seed, 0, (dimensions){50, 4, 24, 24});
  const journal quiet = journal_of(&p, 1);
  CHECK(quiet.lines[WGRID_REPORT] + quiet.lines[WGRID_WARNING] == 0, "verbosity 0 logs");
  p.options.verbosity = 1;
  const int of_plan = journal_of(&p, 0).lines[WGRID_REPORT];
  const int of_both = journal_of(&p, 1).lines[WGRID_REPORT];
  CHECK(of_plan > 0, "verbosity 1 does not report the plan");
  CHECK(of_both > of_plan, "verbosity 1 does not report a call's times");
  p.options.verbosity = 2;
  CHECK(journal_of(&p, 1).lines[WGRID_REPORT] > of_both, "verbosity 2 reports no more than 1");
  expect_right(&p, 0); /* with nowhere to log */
}

int main(void) {
  RUN_CASES(pixel_size_in_degrees, 1);
  RUN_CASES(frequencies_in_megahertz, 2);
  RUN_CASES(honest_input_is_quiet, 1);
  RUN_CASES(verbosity_adds_reports, 1);
  return check_finish();
}
