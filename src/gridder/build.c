#include "gridder/build.h"

#include <math.h>

#include "spread/sorting.h"

void wg_drop_choice(wg_gridder *gridder) {
  if (gridder->subgrids)
    wg_subgrids_free(gridder->subgrids);
  gridder->subgrids = NULL;
  wg_planes_free(&gridder->planes);
  wg_arena_free(&gridder->arena);
}

static wgrid_status build_grid(wg_gridder *gridder, const wg_problem *problem) {
  const wg_choice *choice = &gridder->choice;
  wg_grid *grid = &gridder->grid;
  *grid = (wg_grid){.size = {choice->size[0], choice->size[1]},
                    .w_step = choice->w_step,
                    .slab_planes = choice->slab_planes};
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
    sweep->index =
        (wg_index){.points = points,
                   .grid = &gridder->grid,
                   .machine = gridder->loops->machine,
                   .batch = batch,
                   .dot_bytes = gridder->choice.uses_dots ? gridder->choice.dot_bytes : 0};
    wg_run_expect(run, (1 - run->done) * fraction / (double)(batches - gridder->sweep_count + 1));
    WG_TRY(wg_build_index(&sweep->index, &gridder->arena, run, &gridder->loops->spread.index));
  }
  return WGRID_OK;
}

static double gain_of_refining(const wg_gridder *gridder, const wg_refinement *refinement) {
  double gain = 0;
  for (const wg_sweep *sweep = gridder->sweeps; sweep < gridder->sweeps + gridder->sweep_count;
       sweep++)
    for (int64_t k = 0; k < sweep->index.bucket_count; k++)
      gain += wg_refining_gain(refinement, &sweep->index.buckets[k]);
  return gain * (double)gridder->spreader.layers;
}

/* The index shows what the fine buffer would gain. Its kernel is the narrowest that keeps within
 * the budget, which only the fit of its filter tells for sure. */
static int fit_refinement(const wg_gridder *gridder, const wg_problem *problem,
                          wg_refinement *refinement) {
  const double fitting = 1.2e7; /* multiplications */
  const wg_choice *choice = &gridder->choice;
  for (int support = WG_NARROWEST_FINE_KERNEL;
       support <= WG_WIDEST_FINE_KERNEL && support < choice->kernel->support; support++) {
    const wg_kernel_spec *fine = wg_fine_kernel(choice->kernel, support);
    if (!fine || !wg_allows_error(problem, choice, 0.8 * choice->kernel->error + fine->error))
      continue;
    wg_begin_refinement(refinement, &gridder->grid, fine, problem->tuning->refine == WG_ALWAYS);
    if (gain_of_refining(gridder, refinement) < fitting)
      return 0;
    wg_fit_refinement(refinement, &gridder->grid.kernel, fine, problem->sky);
    if (wg_allows_error(problem, choice, refinement->error))
      return 1;
  }
  return 0;
}

/* Each thread needs a fine buffer, so it must be small beside the spare memory. */
static wgrid_status build_refinement(wg_gridder *gridder, const wg_problem *problem,
                                     double spare_bytes) {
  if (problem->tuning->refine == WG_NEVER || !wg_can_refine(&gridder->spreader) ||
      (double)wg_fine_scratch(&gridder->spreader) > spare_bytes / 16)
    return WGRID_OK;
  wg_refinement *refinement;
  WG_NEW(&gridder->arena, refinement, 1);
  if (fit_refinement(gridder, problem, refinement))
    return wg_spreader_refine(&gridder->spreader, &gridder->arena, refinement);
  wg_release(&gridder->arena, refinement);
  return WGRID_OK;
}

static wgrid_status build_subgrids(wg_gridder *gridder, wg_arena *taps, wg_run *run,
                                   wg_problem *problem) {
  WG_NEW(&gridder->arena, gridder->subgrids, 1);
  WG_NEW(&gridder->arena, gridder->columns, gridder->sweep_count);
  wg_subgrids *subgrids = gridder->subgrids;
  subgrids->spreader = &gridder->spreader;
  subgrids->block = gridder->choice.block;
  int64_t count = 1;
  for (int64_t k = 0; k < gridder->sweep_count; k++)
    count = wg_max(count, wg_count_filters(&gridder->sweeps[k].index));
  subgrids->filter_count = count;
  if (count <= WG_MOST_FILTERS)
    WG_TRY(wg_fit_filters(&gridder->choice.aim, taps, run, gridder->grid.w_step, count,
                          subgrids->filters));
  problem->shuns_subgrids = count > WG_MOST_FILTERS || !subgrids->filters[count - 1].taps;
  if (problem->shuns_subgrids)
    return WGRID_OK;
  for (int64_t k = 0; k < gridder->sweep_count; k++)
    WG_TRY(
        wg_find_columns(&gridder->columns[k], &gridder->sweeps[k], subgrids, &gridder->arena, run));
  return wg_find_responses(subgrids, &gridder->arena, run, &gridder->loops->subgrids,
                           problem->uses_fftw);
}

wgrid_status wg_build_choice(wg_gridder *gridder, wg_run *run, wg_problem *problem, double limit) {
  wg_drop_choice(gridder);
  wg_run_allot(run, gridder->choice.cost);
  WG_TRY(build_grid(gridder, problem));
  WG_TRY(index_batches(gridder, run, problem->fraction));
  WG_TRY(build_refinement(gridder, problem, limit - gridder->choice.bytes));
  if (gridder->grid.slab_planes) {
    wg_arena taps = {0};
    const wgrid_status status = build_subgrids(gridder, &taps, run, problem);
    wg_arena_free(&taps);
    return status;
  }
  for (int64_t k = 0; k < gridder->sweep_count; k++)
    WG_TRY(wg_map_tiles(&gridder->sweeps[k], &gridder->arena, run));
  return WGRID_OK;
}
