/* Builds what the planner chose, within the memory allowed. */
#include "gridder/gridder.h"

#include <math.h>

#include "support/numeric.h"

/* By default a plan stays under this, unless more would make it much faster. */
static const double usual_bytes = 0.96 * (1 << 30), worthwhile_speedup = 2;

static const double first_aim = 0.9; /* of the limit, since estimates may be low */

/* The large buffers, in their own units. */
typedef struct demand {
  int64_t values, tiles, ribbons, spills;
  int64_t scratch_bytes; /* of each thread */
  /* If all planes are live at once, the values are never needed while the image and the halfway
   * buffer are, and share their memory. */
  int is_overlaid;
} demand;

static void drop_choice(wg_gridder *gridder) {
  wg_planes_free(&gridder->planes);
  wg_arena_free(&gridder->arena);
}

void wg_gridder_free(wg_gridder *gridder) {
  drop_choice(gridder);
  wg_arena_free(&gridder->point_arena);
}

static wgrid_status build_grid(wg_gridder *gridder, const wg_problem *problem) {
  const wg_choice *choice = &gridder->choice;
  wg_grid *grid = &gridder->grid;
  *grid = (wg_grid){.size = {choice->size[0], choice->size[1]}, .w_step = choice->w_step};
  wg_kernel_build(choice->kernel, &grid->kernel);
  if (choice->w_kernel)
    wg_kernel_build(choice->w_kernel, &grid->w_kernel);
  WG_TRY(wg_spreader_init(&gridder->spreader, &gridder->arena, grid, problem->machine));
  return wg_planes_init(&gridder->planes, &gridder->arena, problem->sky, grid, problem->machine,
                        problem->uses_fftw);
}

static double values_and_rows_before(const wg_points *points, int64_t block) {
  return (double)(points->block_start[block] + block * points->block_rows);
}

static wgrid_status index_batches(wg_gridder *gridder, wg_run *run, double fraction) {
  const wg_points *points = &gridder->points;
  const int64_t batches = gridder->choice.batches;
  const double each = values_and_rows_before(points, points->blocks) / (double)batches;
  WG_NEW(&gridder->arena, gridder->sweeps, batches);
  gridder->sweep_count = 0;
  for (wg_batch batch = {0}; batch.end_block < points->blocks;) {
    wg_sweep *sweep = &gridder->sweeps[gridder->sweep_count++];
    const double goal =
        gridder->sweep_count < batches ? each * (double)gridder->sweep_count : HUGE_VAL;
    batch.first_block = batch.end_block++;
    while (batch.end_block < points->blocks &&
           values_and_rows_before(points, batch.end_block) < goal)
      batch.end_block++;
    sweep->index = (wg_index){.points = points,
                              .grid = &gridder->grid,
                              .machine = gridder->loops->machine,
                              .batch = batch};
    wg_run_expect(run, (1 - run->done) * fraction / (double)(batches - gridder->sweep_count + 1));
    WG_TRY(wg_build_index(&sweep->index, &gridder->arena, run, gridder->loops->spread.locate,
                          gridder->choice.uses_dots));
    WG_TRY(wg_map_tiles(sweep, &gridder->arena, run));
  }
  return WGRID_OK;
}

static int64_t tiles_for(const wg_gridder *gridder, int64_t planes) {
  int64_t tiles = 1;
  for (int64_t k = 0; k < gridder->sweep_count; k++)
    tiles = wg_max(tiles, wg_tiles_in_window(&gridder->sweeps[k].tiles, planes));
  return tiles;
}

static demand least_demand(const wg_gridder *gridder) {
  const wg_machine machine = gridder->loops->machine;
  demand least = {0};
  for (const wg_sweep *sweep = gridder->sweeps; sweep < gridder->sweeps + gridder->sweep_count;
       sweep++) {
    const wg_tiles *tiles = &sweep->tiles;
    least.values = wg_max(least.values, wg_batch_values(&gridder->points, sweep->index.batch));
    for (int64_t plane = tiles->first_plane; plane < tiles->end_plane; plane++)
      least.ribbons = wg_max(least.ribbons, wg_plane(tiles, plane + 1)->ribbons_before -
                                                wg_plane(tiles, plane)->ribbons_before);
  }
  const int64_t bytes = wg_max(
      wg_max(wg_channel_scratch(&gridder->points, machine), wg_spread_scratch(&gridder->spreader)),
      wg_plane_scratch(gridder->points.sky, gridder->grid.size, machine));
  least.scratch_bytes = wg_round_up(bytes, 4096);
  return least;
}

static int64_t tile_bytes(const wg_gridder *gridder) {
  return WG_TILE_CELLS * wg_pair_bytes(gridder->loops->machine);
}

static void size_buffers(const wg_gridder *gridder, const demand *wanted,
                         int64_t bytes[WG_BUFFERS]) {
  const wg_machine machine = gridder->loops->machine;
  bytes[WG_VALUES_BUFFER] = wanted->values * wg_pair_bytes(machine);
  bytes[WG_POOL_BUFFER] = wanted->tiles * tile_bytes(gridder);
  bytes[WG_IS_WRITTEN_BUFFER] = wanted->tiles;
  bytes[WG_SPILLS_BUFFER] = wanted->spills * wg_buffer_bytes(&gridder->spreader);
  bytes[WG_IMAGE_BUFFER] = wg_image_bytes(gridder->points.sky, machine);
  bytes[WG_SECOND_IMAGE_BUFFER] = gridder->sweep_count > 1 ? bytes[WG_IMAGE_BUFFER] : 0;
  bytes[WG_HALFWAY_BUFFER] = wg_halfway_bytes(gridder->points.sky, machine, wanted->ribbons);
  if (wanted->is_overlaid) {
    bytes[WG_VALUES_BUFFER] =
        wg_max(bytes[WG_VALUES_BUFFER], bytes[WG_IMAGE_BUFFER] + bytes[WG_HALFWAY_BUFFER]);
    bytes[WG_IMAGE_BUFFER] = bytes[WG_HALFWAY_BUFFER] = 0;
  }
}

/* With scratch for one thread, so that the plan does not depend on their number. */
static double total_bytes(const wg_gridder *gridder, const wg_problem *problem,
                          const demand *wanted) {
  int64_t bytes[WG_BUFFERS];
  size_buffers(gridder, wanted, bytes);
  double total = problem->bytes_held + (double)gridder->arena.bytes +
                 (double)wanted->scratch_bytes + sizeof(double);
  for (int k = 0; k < WG_BUFFERS; k++)
    total += (double)wg_round_up(bytes[k], 64);
  return total;
}

/* Gives the pool what the choice asks. Within `limit`, a small pool or halfway buffer is made
 * larger, for fewer passes over the image. */
static void grow_demand(const wg_gridder *gridder, const wg_problem *problem, double limit,
                        demand *wanted) {
  const double ample = 0.8 * limit;
  const int64_t window = gridder->choice.window;
  demand all = *wanted;
  all.tiles = tiles_for(gridder, INT32_MAX);
  all.is_overlaid = gridder->sweep_count == 1 && !window;
  wanted->tiles = tiles_for(gridder, window ? window : wg_max(gridder->grid.w_kernel.support, 1));
  demand larger = *wanted;
  larger.tiles = wg_clamp((32 << 20) / tile_bytes(gridder), wanted->tiles, all.tiles);
  if (!window && total_bytes(gridder, problem, &larger) <= ample)
    *wanted = larger;
  if (total_bytes(gridder, problem, &all) <= total_bytes(gridder, problem, wanted))
    *wanted = all;
  const wg_tiles *tiles = &gridder->sweeps[0].tiles;
  larger = *wanted;
  larger.ribbons =
      wg_min(wg_plane(tiles, tiles->end_plane)->ribbons_before, problem->sky->npix[0] / WG_TILE);
  if (larger.ribbons > wanted->ribbons && total_bytes(gridder, problem, &larger) <= ample)
    *wanted = larger;
}

/* Everything but the large buffers. */
static wgrid_status lay_out(wg_gridder *gridder, wg_run *run, const wg_problem *problem,
                            double limit, demand *wanted) {
  drop_choice(gridder);
  WG_TRY(build_grid(gridder, problem));
  WG_TRY(index_batches(gridder, run, problem->fraction));
  *wanted = least_demand(gridder);

  grow_demand(gridder, problem, limit, wanted);
  for (wg_sweep *sweep = gridder->sweeps; sweep < gridder->sweeps + gridder->sweep_count; sweep++) {
    WG_TRY(wg_schedule(sweep, &gridder->arena, run, wanted->tiles,
                       wg_max(problem->tuning->live_planes, 0)));
    wanted->spills = wg_max(wanted->spills, sweep->most_spills);
  }
  return WGRID_OK;
}

static void place_buffers(wg_gridder *gridder, const demand *wanted) {
  int64_t bytes[WG_BUFFERS], *offsets = gridder->offsets;
  size_buffers(gridder, wanted, bytes);
  gridder->needs = (wg_needs){.scratch_bytes = wanted->scratch_bytes};
  for (int k = 0; k < WG_BUFFERS; k++) {
    offsets[k] = gridder->needs.bytes;
    gridder->needs.bytes += wg_round_up(bytes[k], 64);
  }
  if (wanted->is_overlaid) {
    offsets[WG_IMAGE_BUFFER] = offsets[WG_VALUES_BUFFER];
    offsets[WG_HALFWAY_BUFFER] =
        offsets[WG_IMAGE_BUFFER] + wg_image_bytes(gridder->points.sky, gridder->loops->machine);
  }
  if (!bytes[WG_SECOND_IMAGE_BUFFER])
    offsets[WG_SECOND_IMAGE_BUFFER] = offsets[WG_IMAGE_BUFFER];
  gridder->planes.most_ribbons = wanted->ribbons;
}

static wgrid_status refuse(const wg_problem *problem, double needed, double available) {
  const double allowed = problem->options->max_memory;
  if (allowed > 0 && allowed < available)
    return wg_fail(WGRID_ERROR_MEMORY, "max_memory is %s, but this job needs %.0f bytes (%s)",
                   wg_format_bytes(allowed).text, needed, wg_format_bytes(1.01 * needed).text);
  return wg_fail(
      WGRID_ERROR_MEMORY,
      "this job needs %s of working memory, and this process can have %s; reduce npix or the data",
      wg_format_bytes(needed).text, wg_format_bytes(available).text);
}

/* Sets the limit on memory, and makes the first choice within it. */
static wgrid_status choose_limit(const wg_problem *problem, double most, double *limit,
                                 wg_choice *choice) {
  *limit = problem->options->max_memory > 0 ? most : fmin(usual_bytes, most);
  WG_TRY(wg_choose(problem, first_aim * *limit, choice));
  if (most / 2 <= *limit || choice->bytes < *limit / 4)
    return WGRID_OK;
  wg_choice larger;
  WG_TRY(wg_choose(problem, first_aim * most / 2, &larger));
  if (choice->bytes > *limit || choice->cost > worthwhile_speedup * larger.cost) {
    *choice = larger;
    *limit = most / 2;
  }
  return WGRID_OK;
}

/* The planner's estimates are not exact, so it may be asked again, to aim lower, and at last for
 * its smallest plan. `needed` ends above `most` if even that is too large. */
static wgrid_status fit_in_memory(wg_gridder *gridder, wg_run *run, const wg_problem *problem,
                                  double most, demand *wanted, double *needed) {
  enum { ATTEMPTS = 3 };
  wg_choice *choice = &gridder->choice;
  double limit;
  WG_TRY(choose_limit(problem, most, &limit, choice));
  for (int attempt = 1; attempt <= ATTEMPTS && choice->bytes <= limit; attempt++) {
    WG_TRY(lay_out(gridder, run, problem, limit, wanted));
    *needed = total_bytes(gridder, problem, wanted);
    if (*needed <= limit)
      return WGRID_OK;
    WG_TRY(wg_choose(problem, choice->bytes * limit / *needed * (1 - 0.1 * attempt), choice));
  }
  WG_TRY(wg_choose(problem, 0, choice));
  *needed = ceil(2 * choice->bytes);
  if (choice->bytes > 2 * most && gridder->points.block_start[gridder->points.blocks] > 1 << 22)
    return WGRID_OK; /* do not spend long on an index that cannot fit */
  WG_TRY(lay_out(gridder, run, problem, 0, wanted));
  *needed = total_bytes(gridder, problem, wanted);
  return WGRID_OK;
}

wgrid_status wg_gridder_init(wg_gridder *gridder, wg_run *run, wg_isa isa, wg_problem *problem) {
  const wg_tuned *loops = wg_tuned_for(isa, problem->options->precision);
  const wg_switch fftw = problem->tuning->fftw;
  problem->machine = loops->machine;
  problem->uses_fftw =
      fftw ? fftw == WG_ALWAYS : isa == WG_PORTABLE || problem->options->fft == WGRID_FFT_FFTW;
  const double held = problem->bytes_held, available = 0.9 * wg_memory_available() + held;
  const double most =
      problem->options->max_memory > 0 ? fmin(problem->options->max_memory, available) : available;
  wg_compression compression;
  wg_budget_compression(problem, &compression);
  gridder->loops = loops;
  problem->points = &gridder->points;
  demand wanted = {0};
  double least = HUGE_VAL, needed;
  do { /* with few rows and many channels, plain rows take less memory than the tables of taps */
    wg_gridder_free(gridder);
    WG_TRY(wg_choose_points(&gridder->points, &gridder->point_arena, run, problem->samples,
                            problem->sky, &compression));
    problem->bytes_held = held + (double)gridder->point_arena.bytes;
    WG_TRY(wg_take_survey(&problem->survey, run, &gridder->points));
    WG_TRY(fit_in_memory(gridder, run, problem, most, &wanted, &needed));
    least = fmin(least, needed);
    compression.is_forbidden = 1;
  } while (needed > most && gridder->points.is_compressed && !compression.is_forced);
  if (needed > most) {
    gridder->least_bytes = least;
    return refuse(problem, least, available);
  }
  const double each_thread = (double)wanted.scratch_bytes + sizeof(double);
  place_buffers(gridder, &wanted);
  gridder->needs.most_threads = (int)fmin(run->nthreads, 1 + (most - needed) / each_thread);
  return WGRID_OK;
}
