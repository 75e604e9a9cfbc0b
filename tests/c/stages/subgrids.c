/* Every promise of the whole operator with subgrids, and the filters against the screens that they
 * stand for. */
#include <complex.h>

#include "paths_taken.h"

/* Many of these have no w, or reach the horizon, and then get no subgrids. */
static void random_problems(uint64_t seed) {
  problem p = problem_random(seed, 2e5);
  problem_draw_tuning(&p);
  p.tuning.subgrids = WG_ALWAYS;
  p.tuning.block = WG_TILE * (int)draw_index(&p.random, 8);
  expect_and_find_paths(&p);
}

static void every_kind_of_slab(uint64_t seed) {
  static const wg_tuning tunings[] = {{.slab_planes = WG_ONE_SLAB, .dots = WG_NEVER},
                                      {.slab_planes = 2, .block = 16, .batches = 2},
                                      {.slab_planes = 6, .block = 112, .fftw = WG_ALWAYS},
                                      {.compress = WG_ALWAYS}};
  const double epsilons[2][3] = {{1e-6, 1e-10, 1e-2}, {1e-4, 1e-2, 3e-5}};
  const int precision = (int)(seed % 2);
  problem p = problem_observed(seed, 2 * precision, (dimensions){130, 9, 45, 38});
  p.options.epsilon = epsilons[precision][seed % 3];
  p.options.center[0] = seed % 5 < 2 ? -0.3 : 0;
  p.tuning = tunings[seed / 2 % LENGTH(tunings)];
  p.tuning.subgrids = WG_ALWAYS;
  CHECK(expect_and_find_paths(&p).subgrids, "the plan has no subgrids");
}

/* A lone row has the smallest subgrid, and may lie anywhere in the largest block. */
static void lone_rows_in_large_blocks(uint64_t seed) {
  problem p = problem_new(seed, seed % 2 ? 2 : 0, (dimensions){4, 1, 150, 120});
  problem_draw_uvw(&p, 280, 220, 5);
  p.options.epsilon = 0.1;
  p.tuning = (wg_tuning){.subgrids = WG_ALWAYS, .block = WG_LARGEST_BLOCK, .live_planes = -1};
  CHECK(expect_and_find_paths(&p).subgrids, "the plan has no subgrids");
}

/* A corner pixel has the largest depth and the largest correction. */
static void a_lone_corner_pixel(uint64_t seed) {
  problem p = problem_new(seed, seed % 2 ? 2 : 0, (dimensions){400, 3, 64, 51});
  problem_light_corner(&p, (int)(seed / 2 % 4));
  p.tuning = (wg_tuning){.subgrids = WG_ALWAYS, .live_planes = -1};
  CHECK(expect_and_find_paths(&p).subgrids, "the plan has no subgrids");
}

static double miss_at(const wg_filter_aim *aim, const wg_filter *filter, double w,
                      const int64_t pixel[2]) {
  if (!filter->taps)
    return HUGE_VAL;
  const wg_sky *sky = aim->sky;
  const double dl = wg_sky_offset(sky, 0, pixel[0]), dm = wg_sky_offset(sky, 1, pixel[1]);
  const long double l = sky->center[0] + dl, m = sky->center[1] + dm;
  const long double depth = sqrtl(1 - l * l - m * m) - 1 - sky->height - sky->middle -
                            sky->slope[0] * dl - sky->slope[1] * dm;
  const double complex *tap = (const double complex *)filter->taps;
  double complex along[2][2 * WG_LARGEST_PAD + 1], response = 0;
  for (int64_t a = 0; a <= 2 * filter->pad; a++)
    for (int axis = 0; axis < 2; axis++)
      along[axis][a] = cexp(2 * PI * (double)(a - filter->pad) * (axis ? dm : dl) /
                            aim->width[axis] * (double complex)I);
  for (int64_t b = 0; b <= 2 * filter->pad; b++)
    for (int64_t a = 0; a <= 2 * filter->pad; a++)
      response += *tap++ * along[0][a] * along[1][b];
  return cabs(response - cexp(-2 * PI * w * (double)depth * (double complex)I));
}

static void filters_match_their_screens(uint64_t seed) {
  enum { FILTERS = 6, PIXELS = 40 };
  generator random = {seed};
  const double width = draw_logarithmic(&random, 0.01, 0.6),
               sigma = draw_uniform(&random, 1.3, 2.5);
  const wgrid_field field = {{1000, 777}, {width / 1000, width / 900}};
  const wgrid_options options = {.do_wgridding = 1,
                                 .center = {seed % 2 ? 0.2 : 0, seed % 2 ? -0.1 : 0}};
  wg_sky sky;
  wg_sky_init(&sky, &field, &options);
  wg_filter_aim aim;
  const int64_t size[2] = {(int64_t)(1000 * sigma), (int64_t)(777 * sigma)};
  wg_filter filters[FILTERS] = {0};
  wg_arena arena = {0};
  wg_run run;
  wg_run_begin(&run, &options.callbacks, 0, 1);
  const double w_step = 0.15 / sky.half_depth;
  if (CHECK(wg_aim_filters(&aim, &sky, size, draw_logarithmic(&random, 1e-11, 1e-3)), "no aim") &&
      CHECK_OK(wg_fit_filters(&aim, &arena, &run, w_step, FILTERS, filters)))
    for (int k = 0; k < FILTERS * PIXELS; k++) {
      const int corner = k / FILTERS, is_corner = corner < 4;
      const int64_t pixel[2] = {is_corner ? corner % 2 * 999 : draw_index(&random, 1000),
                                is_corner ? corner / 2 * 776 : draw_index(&random, 777)};
      const double miss = miss_at(&aim, &filters[k % FILTERS], (k % FILTERS + 0.5) * w_step, pixel);
      CHECK(miss <= aim.error, "a filter misses by %g, above %g", miss, aim.error);
    }
  wg_arena_free(&arena);
}

int main(void) {
  wg_keep_all_threads(1);
  RUN_CASES(filters_match_their_screens, 12);
  RUN_CASES(every_kind_of_slab, 16);
  RUN_CASES(lone_rows_in_large_blocks, 8);
  RUN_CASES(a_lone_corner_pixel, 4);
  RUN_CASES(random_problems, 60);
  return check_finish();
}
