/* Each stage against its own transpose, and each instruction set against the stage's plain version.
 * Where that would take long, the portable loops stand in for it. */
#include "expect.h"
#include "plain_rig.h"

/* In unit roundoffs. Random input does not cancel, so the corrections magnify nothing. */
enum { TRANSPOSE_ROUNDING = 4, KERNEL_ROUNDING = 16, PHASE_ROUNDING = 4 };

/* Products that a plain version may take. */
static double plain_allowance;

static double roundoff_of(const rig *r) {
  return wg_unit_roundoff(r->loops->machine);
}

/* Coordinates are doubles in either precision, and only some instruction sets fuse their
 * products. This is the rounding of the largest phase, across the grid and on the top plane. The
 * plain version does not round its points to dots. */
static double phase_rounding(const rig *r, int is_plain) {
  const wg_points *points = &r->gridder->points;
  const wg_samples *samples = points->samples;
  const wg_sky *sky = points->sky;
  const double per_metre = samples->freq[samples->channels - 1] / LIGHT_SPEED;
  const wg_grid *grid = &r->gridder->grid;
  const double top_plane = points->highest_w + 0.5 * grid->w_kernel.support * grid->w_step;
  double turns = top_plane * (fabs(sky->height + sky->middle) + sky->half_depth);
  for (int axis = 0; axis < 2; axis++)
    turns += 0.1 * (double)grid->size[axis] + /* the plain version counts from the grid's edge */
             samples->longest[axis] * per_metre *
                 (fabs(sky->center[axis]) + (double)grid->size[axis] * sky->pixsize[axis]);
  const int64_t dot_bytes = r->gridder->sweeps[0].index.dot_bytes;
  return PHASE_ROUNDING * 0x1p-53 * 2 * PI * turns +
         (is_plain && dot_bytes == WG_NARROW_DOT ? 2 * WG_NARROW_UNIT : 0);
}

/* The spreading stage must write each point's value and no other. The others become 0. */
static void expect_every_point(const rig *r, matrix values) {
  int64_t written = 0;
  for (int64_t k = 0; k < values.rows; k++)
    if (isnan(values.at[2 * k]))
      values.at[2 * k] = values.at[2 * k + 1] = 0;
    else
      written++;
  CHECK((double)written == subject_number(r->planned, "points"), "%" PRId64 " values are written",
        written);
}

/* A stage's input or result in each direction. */
typedef struct both_ways {
  matrix of[2];
} both_ways;

static both_ways apply_both_ways(const rig *r, stage which, both_ways inputs) {
  both_ways results;
  for (direction way = FORWARD; way <= ADJOINT; way++)
    results.of[way] = rig_apply(r, which, way, inputs.of[way]);
  if (which == SPREAD)
    expect_every_point(r, results.of[FORWARD]);
  return results;
}

static void expect_transposes(const rig *r, stage which, both_ways inputs, both_ways results) {
  const double gap = inner_product_gap(results.of[FORWARD], inputs.of[ADJOINT], inputs.of[FORWARD],
                                       results.of[ADJOINT]);
  const double size = fmax(norm_of(results.of[FORWARD]) * norm_of(inputs.of[ADJOINT]),
                           norm_of(inputs.of[FORWARD]) * norm_of(results.of[ADJOINT]));
  const double error = gap / size / roundoff_of(r);
  CHECK(error <= TRANSPOSE_ROUNDING, "%s is %.3g roundoffs from its transpose", stage_names[which],
        error);
}

static void expect_alike(const rig *r, stage which, direction way, matrix result, matrix wanted,
                         double size) {
  const double error = distance_between(result, wanted) / size;
  const double tolerance =
      KERNEL_ROUNDING * roundoff_of(r) +
      phase_rounding(r, which == SPREAD && plain_work(r, which) < plain_allowance);
  CHECK(error <= tolerance, "%s %s is %.3g from the reference, above %.3g", stage_names[which],
        direction_names[way], error, tolerance);
}

static void expect_stage(const rig *rigs, int count, stage which, generator *random) {
  int is_plain = which != CHANNELS && plain_work(rigs, which) < plain_allowance;
  both_ways inputs, wanted = {0};
  for (direction way = FORWARD; way <= ADJOINT; way++) {
    inputs.of[way] = rig_draw_input(rigs, which, way, random);
    if (is_plain)
      wanted.of[way] = plain_apply(rigs, which, way, inputs.of[way]);
  }
  is_plain = is_plain && wanted.of[FORWARD].at;
  CHECK(is_plain || plain_allowance < (double)INFINITY, "the plain version met a tie");
  matrix composed = {0};
  for (int isa = WG_PORTABLE; isa < count; isa++) {
    const rig *r = &rigs[isa];
    const int failed_before = check_state.failed_checks;
    const both_ways results = apply_both_ways(r, which, inputs);
    expect_transposes(r, which, inputs, results);
    if (isa == WG_PORTABLE && !is_plain)
      wanted = results;
    /* Both results have the same expected norm. One of few numbers may be small by chance. */
    const double size = fmax(norm_of(wanted.of[FORWARD]), norm_of(wanted.of[ADJOINT]));
    for (direction way = FORWARD; (is_plain || isa != WG_PORTABLE) && way <= ADJOINT; way++)
      expect_alike(r, which, way, results.of[way], wanted.of[way], size);
    if (which == CHANNELS && isa == WG_PORTABLE)
      composed = rig_apply(r, which, ADJOINT, wanted.of[FORWARD]);
    if (which == CHANNELS)
      expect_alike(r, which, NORMAL, rig_apply(r, which, NORMAL, inputs.of[FORWARD]), composed,
                   norm_of(composed));
    if (check_state.failed_checks > failed_before)
      printf("#   loops: %s; plain: %d\n", wg_isa_name((wg_isa)isa), is_plain);
  }
}

/* Whether the plan is of the kind that a test means to try. */
typedef int witness(const subject *s);

/* The portable rig transforms with FFTW, and the others with the radix passes. */
static void expect_stages(problem *p, stage first, stage last, witness *is_as_meant) {
  const size_t mark = scratch_mark();
  const int failed_before = check_state.failed_checks;
  subject s = subject_of(p);
  rig rigs[WG_AVX512 + 1] = {0};
  int count = 0;
  if (CHECK_OK(subject_plan(&s)) && CHECK(!is_as_meant || is_as_meant(&s), "not the plan meant"))
    while (wg_plan_gridder(s.plan) && count <= (int)wg_best_isa() &&
           CHECK_OK(rig_open(&rigs[count], &s, (wg_isa)count, count == WG_PORTABLE)))
      count++;
  for (stage which = first; count > 0 && which <= last; which++)
    expect_stage(rigs, count, which, &p->random);
  explain_failures(&s, failed_before);
  for (int k = 0; k < LENGTH(rigs); k++)
    rig_close(&rigs[k]);
  subject_destroy(&s);
  scratch_release(mark);
}

static void random_problems(uint64_t seed) {
  problem p = problem_random(seed, 5e5);
  p.options.epsilon = fmax(p.options.epsilon, 10 * problem_least_epsilon(&p));
  problem_draw_tuning(&p);
  p.tuning.subgrids = seed % 3 ? WG_NEVER : WG_ALWAYS;
  expect_stages(&p, CHANNELS, PLANES, NULL);
}

static int is_compressed_as_forced(const subject *s) {
  const wg_points *points = &wg_plan_gridder(s->plan)->points;
  return points->is_compressed == (s->source->tuning.compress == WG_ALWAYS) && points->blocks > 1;
}

/* The channel stage has a loop of its own for each of these ways of holding the samples. */
static void each_route_of_the_samples(uint64_t seed) {
  enum { UNWEIGHTED, WEIGHTED, CONVERTED, ROUTES };
  for (int variant = 0; variant < 8 * ROUTES; variant++) {
    problem p = problem_observed(seed, variant % 2 * 2, (dimensions){75, 43, 12, 9});
    p.held.vis.order = p.held.vis_result.order = variant / 2 % 2 ? ROW_MAJOR : COLUMN_MAJOR;
    p.tuning.compress = variant / 4 % 2 ? WG_ALWAYS : WG_NEVER;
    p.options.center[0] = seed % 2 ? 0.2 : 0;
    if (variant / 8 == UNWEIGHTED)
      problem_draw_weights(&p, NO_WEIGHTS);
    if (variant / 8 == CONVERTED)
      p.held.wgt.type = problem_is_single(&p) ? WGRID_FLOAT64 : WGRID_FLOAT32;
    problem_poison(&p);
    expect_stages(&p, CHANNELS, CHANNELS, is_compressed_as_forced);
  }
}

static int has_forced_supports(const subject *s) {
  const wg_tuning *tuning = &s->source->tuning;
  const wg_grid *grid = &wg_plan_gridder(s->plan)->grid;
  return grid->kernel.support == tuning->support && grid->w_kernel.support == tuning->w_support;
}

/* Fifteen seeds pair each support with each support along w. */
static void each_support(uint64_t seed) {
  enum { LEAST = 4, LEAST_ALONG_W = 2, CHOICES = WG_MAX_SUPPORT - LEAST_ALONG_W + 1 };
  for (int mode = 0; mode < MODES; mode++)
    for (int support = LEAST; support <= WG_MAX_SUPPORT; support++) {
      problem p = problem_new(seed, mode, (dimensions){20, 9, 12, 9});
      const int w_support = LEAST_ALONG_W + (int)((4 * (uint64_t)support + seed) % CHOICES);
      p.options.epsilon = 0.1;
      p.tuning = (wg_tuning){.compress = WG_NEVER,
                             .dots = (seed + (uint64_t)support) % 2 ? WG_ALWAYS : WG_NEVER,
                             .support = support,
                             .w_support = p.options.do_wgridding ? w_support : 0};
      expect_stages(&p, SPREAD, SPREAD, has_forced_supports);
    }
}

static int has_spills(const subject *s) {
  return wg_plan_gridder(s->plan)->sweeps[0].most_spills > 1;
}

/* Crowded cells are settled, and crowded buckets are spread in pieces. */
static void crowded_buckets(uint64_t seed) {
  problem p = problem_new(seed, (int)((seed + 1) % MODES), (dimensions){300, 64, 12, 9});
  matrix_scale(p.uvw, 0.05);
  p.options.epsilon = 1e-4;
  p.tuning = (wg_tuning){.compress = WG_NEVER, .dots = seed % 3 ? WG_NEVER : WG_ALWAYS};
  expect_stages(&p, SPREAD, SPREAD, has_spills);
}

/* The loops differ in which buckets they sort, so each set is asked. */
static int has_crowds(const subject *s) {
  const wg_gridder *gridder = wg_plan_gridder(s->plan);
  const wg_index *index = &gridder->sweeps[0].index;
  for (wg_isa isa = WG_PORTABLE; isa <= wg_best_isa(); isa++) {
    wg_spreader shape;
    wg_spreader_shape(&shape, gridder->grid.kernel.support, gridder->grid.w_kernel.support,
                      wg_tuned_for(isa, s->options.precision)->machine);
    for (int to_image = 0; to_image < 2; to_image++) {
      int sorted = 0;
      for (int64_t k = 0; k < index->bucket_count; k++)
        sorted += wg_is_crowded(&shape, to_image, &index->buckets[k], 1);
      if (!sorted && wg_crowd_gain(&shape, to_image) > 12)
        return 0;
    }
  }
  return has_forced_supports(s);
}

/* Quartets of every width, with each use of the lanes. A bucket holds one crowd or several. */
static void crowds_of_each_support(uint64_t seed) {
  for (int support = 4; support <= WG_MAX_SUPPORT; support++) {
    const uint64_t turn = seed + (uint64_t)support;
    problem p =
        problem_new(seed, (int)(turn % MODES), (dimensions){turn % 3 ? 60 : 190, 37, 12, 9});
    problem_draw_uvw(&p, 4, 4, 1);
    p.options.epsilon = 0.1;
    p.tuning = (wg_tuning){.compress = WG_NEVER,
                           .dots = turn / MODES % 2 ? WG_ALWAYS : WG_NEVER,
                           .subgrids = WG_NEVER,
                           .refine = WG_NEVER,
                           .support = support,
                           .w_support = p.options.do_wgridding ? 3 + (int)(seed % 3) : 0};
    expect_stages(&p, SPREAD, SPREAD, has_crowds);
  }
}

static int refined_plans;

/* A filter that would magnify rounding is refused, so only most plans must have one. */
static int count_refined(const subject *s) {
  refined_plans += wg_plan_gridder(s->plan)->spreader.refinement != NULL;
  return has_forced_supports(s);
}

/* Buckets of all shapes. Near the origin, the fine buffer must be settled. */
static void fine_buffers(uint64_t seed) {
  refined_plans = 0;
  for (int support = 6; support <= WG_MAX_SUPPORT; support++) {
    const uint64_t turn = seed + (uint64_t)support;
    problem p =
        problem_new(seed, seed / 2 % 2 ? 2 : 0, (dimensions){turn % 3 ? 12 : 90, 23, 12, 9});
    matrix_scale((matrix){p.uvw.at, p.rows / 2, 3, 1}, 1e-3);
    p.options.sigma[0] = 2;
    p.options.sigma[1] = 3;
    p.options.epsilon = 0.1;
    p.tuning = (wg_tuning){.compress = WG_NEVER,
                           .dots = turn % 2 ? WG_ALWAYS : WG_NEVER,
                           .subgrids = WG_NEVER,
                           .refine = WG_ALWAYS,
                           .support = support,
                           .w_support = 5 + (int)(turn % 5)};
    expect_stages(&p, SPREAD, SPREAD, count_refined);
  }
  CHECK(refined_plans > 5, "only %d plans took the fine buffer", refined_plans);
}

static int reuses_its_pool(const subject *s) {
  const wg_sweep *sweep = wg_plan_gridder(s->plan)->sweeps;
  return sweep->is_windowed == (s->source->tuning.live_planes > 0) &&
         wg_plane(&sweep->tiles, sweep->tiles.end_plane)->tiles_before > sweep->tiles.capacity;
}

/* With little memory the pool is a ring, whether or not points are visited more than once. */
static void planes_that_come_and_go(uint64_t seed) {
  problem p = problem_new(seed, seed % 2 ? 2 : 0, (dimensions){150, 2, 21, 18});
  problem_draw_uvw(&p, 40, 40, 1500);
  p.options.epsilon = 1e-3;
  p.options.max_memory = problem_is_single(&p) ? 8e5 : 1.3e6;
  p.tuning.live_planes = seed % 4 < 2 ? -1 : 2;
  expect_stages(&p, SPREAD, PLANES, reuses_its_pool);
}

static int has_forced_slabs(const subject *s) {
  const wg_gridder *gridder = wg_plan_gridder(s->plan);
  return gridder->subgrids && gridder->grid.slab_planes == s->source->tuning.slab_planes;
}

/* Rows reach two blocks along u and v, and with several slabs more than one of those. */
static void subgrids_and_their_slabs(uint64_t seed) {
  problem p = problem_new(seed, seed % 2 ? 2 : 0, (dimensions){6, 2, 13, 18});
  const int is_one = seed / 2 % 2 == 1;
  problem_draw_uvw(&p, 25, 25, is_one ? 40 : 250);
  p.options.epsilon = 1e-2;
  p.options.center[1] = seed % 3 ? 0 : 0.2;
  p.tuning = (wg_tuning){.subgrids = WG_ALWAYS,
                         .block = seed % 3 ? 16 : 32,
                         .slab_planes = is_one ? WG_ONE_SLAB : 4,
                         .w_support = 3};
  expect_stages(&p, SPREAD, PLANES, has_forced_slabs);
}

static int has_sequels(const subject *s) {
  const wg_columns *columns = wg_plan_gridder(s->plan)->columns;
  return columns && columns->count > 1 && columns->list[1].is_sequel;
}

static void crowded_columns(uint64_t seed) {
  problem p = problem_new(seed, seed % 2 ? 2 : 0, (dimensions){900, 64, 12, 9});
  matrix_scale(p.uvw, 0.05);
  p.options.epsilon = 1e-3;
  p.tuning = (wg_tuning){
      .compress = WG_NEVER, .subgrids = WG_ALWAYS, .block = 112, .slab_planes = WG_ONE_SLAB};
  expect_stages(&p, SPREAD, SPREAD, has_sequels);
}

static void screens_and_corrections(uint64_t seed) {
  problem p = problem_new(seed, (int)(seed % MODES), (dimensions){5, 1, 11, 14});
  p.options.epsilon = 1e-3;
  p.options.center[0] = seed / MODES % 2 ? 0.9 : 0;
  p.options.divide_by_n = seed % 3 > 0;
  expect_stages(&p, PLANES, PLANES, NULL);
}

int main(void) {
  for (int isa = (int)wg_best_isa() + 1; isa <= WG_AVX512; isa++)
    check_report_skipped(wg_isa_name((wg_isa)isa), "this processor lacks it");
  plain_allowance = (double)INFINITY;
  RUN_CASES(subgrids_and_their_slabs, 4);
  RUN_CASES(crowded_columns, 2);
  RUN_CASES(screens_and_corrections, 8);
  RUN_CASES(each_support, 4);
  RUN_CASES(crowded_buckets, 4);
  RUN_CASES(crowds_of_each_support, 4);
  RUN_CASES(fine_buffers, 4);
  plain_allowance = (double)full_or_quick(5000000, 500000);
  RUN_CASES(random_problems, 50);
  RUN_CASES(each_route_of_the_samples, 2);
  RUN_CASES(planes_that_come_and_go, 4);
  return check_finish();
}
