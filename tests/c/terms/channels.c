/* The channel stage's tuned loops against its plain version, for each instruction set. */
#include "channels/plain.h"
#include "plan/plan.h"
#include "promises.h"

static wg_isa tested_isa;

typedef struct bench {
  const wg_tuned *loops;
  wg_channel_job job;
  int64_t count; /* of values */
  double tolerance;
} bench;

static void run_loop(const bench *b, wg_task *task, const wg_vis *vis) {
  wg_channel_job job = b->job;
  job.vis = vis;
  for (int64_t block = 0; block < job.batch.end_block; block++)
    task(&job, block, 0);
}

static void expect_close(const bench *b, const char *what, matrix got, matrix wanted) {
  const double error = distance_between(got, wanted) / norm_of(wanted);
  CHECK(error <= b->tolerance, "%s is %.3g from the plain version", what, error);
}

/* The bench's values, which are aligned for the loops. */
static stored values_of(const bench *b) {
  const wgrid_type type = b->loops->machine.real_bytes == 4 ? WGRID_COMPLEX64 : WGRID_COMPLEX128;
  return (stored){.elements = wgrid_row_major(b->job.values, type, b->count, 1)};
}

static void compare(const bench *b, problem *p, wg_vis vis, format form) {
  const wg_points *points = b->job.points;
  const wg_machine machine = b->loops->machine;
  const matrix given = problem_draw_data(p, matrix_new(b->count, 1, 2), WGRID_COMPLEX64);
  const matrix samples = problem_draw_data(p, p->vis, WGRID_COMPLEX64);
  const stored tuned = store(samples, form),
               plain = store(samples, (format){WGRID_COMPLEX128, ROW_MAJOR});
  wg_vis plain_vis = vis;
  vis.array = tuned.elements;
  plain_vis.array = plain.elements;

  const matrix from_samples = matrix_new(b->count, 1, 2);
  const stored values = values_of(b);
  stored_write(&values, given);
  run_loop(b, b->loops->channels.adjoint, &vis);
  wg_plain_channels_adjoint(points, machine, b->job.batch, &plain_vis, from_samples.at);
  expect_close(b, "the adjoint", stored_read(&values, 2), from_samples);

  vis.squares_weights = plain_vis.squares_weights = 0;
  stored_write(&values, given);
  run_loop(b, b->loops->channels.forward, &vis);
  wg_plain_channels_forward(points, machine, b->job.batch, given.at, &plain_vis);
  expect_close(b, "the forward pass", stored_read(&tuned, 2), stored_read(&plain, 2));

  const matrix there_and_back = matrix_new(b->count, 1, 2);
  vis.array = (wgrid_array){0};
  plain_vis.adds = 0;
  stored_write(&values, given);
  run_loop(b, b->loops->channels.normal, &vis);
  wg_plain_channels_forward(points, machine, b->job.batch, given.at, &plain_vis);
  wg_plain_channels_adjoint(points, machine, b->job.batch, &plain_vis, there_and_back.at);
  expect_close(b, "the normal pass", stored_read(&values, 2), there_and_back);
}

static wg_vis draw_factors(problem *p) {
  wg_vis vis = {.adds = draw_index(&p->random, 2)};
  vis.part = draw_index(&p->random, 2);
  vis.squares_weights = draw_index(&p->random, 2);
  if (draw_chance(&p->random, 0.5))
    vis.channel_factors = problem_draw_data(p, matrix_new(p->channels, 1, 2), WGRID_COMPLEX64).at;
  if (draw_chance(&p->random, 0.5))
    vis.row_factors =
        wgrid_row_major(problem_draw_data(p, matrix_new(p->rows, 1, 2), WGRID_COMPLEX64).at,
                        WGRID_COMPLEX128, p->rows, 1);
  return vis;
}

/* The seed goes through the precisions, the routes of the samples, their orders and the classes. */
static problem problem_of(uint64_t seed) {
  problem p = problem_observed(seed, (int)(seed % 2 * 2), (dimensions){75, 43, 12, 9});
  p.tuning.compress = seed / 2 % 2 ? WG_ALWAYS : WG_NEVER;
  if (seed / 8 % 3 == 0)
    problem_draw_weights(&p, NO_WEIGHTS);
  if (seed / 8 % 3 == 1)
    p.held.wgt.type = problem_is_single(&p) ? WGRID_FLOAT64 : WGRID_FLOAT32;
  p.options.center[0] = draw_chance(&p.random, 0.5) ? 0.2 : 0;
  problem_round(&p);
  return p;
}

static void loops_follow_the_equation(uint64_t seed) {
  problem p = problem_of(seed);
  subject s = subject_of(&p);
  wg_arena arena = {0};
  if (CHECK_OK(subject_plan(&s))) {
    const wg_points *points = &wg_plan_gridder(s.plan)->points;
    const wg_tuned *loops = wg_tuned_for(tested_isa, p.options.precision);
    const int64_t bytes = wg_channel_scratch(points, loops->machine);
    double peak = 0;
    bench b = {loops,
               {.points = points,
                .batch = {0, points->blocks},
                .scale = 1,
                .scratch = {wg_allocate(&arena, bytes, 1), bytes},
                .peaks = &peak},
               points->block_start[points->blocks],
               problem_is_single(&p) ? 1e-6 : 1e-13};
    b.job.values = wg_allocate(&arena, b.count, (size_t)wg_pair_bytes(loops->machine));
    CHECK(points->is_compressed == (p.tuning.compress == WG_ALWAYS), "not the plan meant");
    const wgrid_type type = problem_is_single(&p) ? WGRID_COMPLEX64 : WGRID_COMPLEX128;
    compare(&b, &p, draw_factors(&p), (format){type, seed / 4 % 2 ? ROW_MAJOR : COLUMN_MAJOR});
  }
  wg_arena_free(&arena);
  subject_destroy(&s);
}

int main(void) {
  for (tested_isa = WG_PORTABLE; tested_isa <= WG_AVX512; tested_isa++) {
    char name[64];
    (void)snprintf(name, sizeof name, "loops_follow_the_equation (%s)", wg_isa_name(tested_isa));
    if (tested_isa <= wg_best_isa())
      cases_run(name, loops_follow_the_equation, 48);
    else
      check_report_skipped(name, "the machine lacks this instruction set");
  }
  return check_finish();
}
