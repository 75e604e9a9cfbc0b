#include "rig.h"

#include "support/numeric.h"

const char *const stage_names[STAGES] = {"channels", "spread", "planes"};

static const wg_sweep *end_of_sweeps(const rig *r) {
  return r->gridder->sweeps + r->gridder->sweep_count;
}

static int64_t tiles_before(const wg_sweep *sweep, int64_t plane) {
  return wg_plane(&sweep->tiles, plane)->tiles_before;
}

static int64_t tiles_of(const wg_sweep *sweep) {
  return tiles_before(sweep, sweep->tiles.end_plane);
}

static stored buffer_at(void *memory, int64_t bytes) {
  return (stored){.bytes = memory, .size = (size_t)bytes};
}

static wgrid_status allocate_buffers(rig *r) {
  const wg_gridder *gridder = r->gridder;
  const wg_machine machine = r->loops->machine;
  const wg_sky *sky = gridder->points.sky;
  int64_t values = 0, spills = 0;
  for (const wg_sweep *sweep = gridder->sweeps; sweep < end_of_sweeps(r); sweep++) {
    values = wg_max(values, wg_batch_values(&gridder->points, sweep->index.batch));
    spills = wg_max(
        spills, r->subgrids ? wg_wave_bytes(r->subgrids, &gridder->columns[sweep - gridder->sweeps])
                            : sweep->most_spills * wg_buffer_bytes(&r->spreader));
  }
  const int64_t spread_scratch =
      r->subgrids ? wg_lay_out_scratch(r->subgrids).end * wg_vector_bytes(machine)
                  : wg_spread_scratch(&r->spreader);
  const wg_tiles *tiles = &gridder->sweeps[0].tiles;
  const struct {
    stored *buffer;
    int64_t bytes;
  } own[] = {
      {&r->values, values * wg_pair_bytes(machine)},
      {&r->pool, tiles->capacity * WG_TILE_CELLS * wg_pair_bytes(machine)},
      {&r->is_written, tiles->capacity},
      {&r->spills, spills},
      {&r->halfway, wg_halfway_bytes(sky, machine, gridder->planes.most_ribbons)},
      {&r->image, wg_image_bytes(sky, machine)},
      {&r->scratch, wg_max(wg_max(wg_channel_scratch(&gridder->points, machine), spread_scratch),
                           wg_plane_scratch(sky, gridder->grid.size, machine))}};
  for (int k = 0; k < LENGTH(own); k++) {
    char *memory;
    WG_NEW(&r->arena, memory, own[k].bytes);
    *own[k].buffer = buffer_at(memory, own[k].bytes);
  }
  r->planes.most_ribbons = gridder->planes.most_ribbons;
  return WGRID_OK;
}

static wgrid_status open_subgrids(rig *r, int uses_fftw) {
  const wg_subgrids *planned = r->gridder->subgrids;
  WG_NEW(&r->arena, r->subgrids, 1);
  *r->subgrids = (wg_subgrids){.spreader = &r->spreader,
                               .block = planned->block,
                               .filter_count = planned->filter_count,
                               .largest_size = planned->largest_size};
  for (int k = 0; k < WG_SUBGRID_SIZES; k++)
    memcpy(r->subgrids->sizes[k].is_needed, planned->sizes[k].is_needed, WG_MOST_FILTERS);
  wg_run run;
  wg_run_begin(&run, &(wgrid_callbacks){0}, 0, 1);
  WG_TRY(wg_fit_filters(&r->gridder->choice.aim, &r->arena, &run, r->gridder->grid.w_step,
                        planned->filter_count, r->subgrids->filters));
  return wg_find_responses(r->subgrids, &r->arena, &run, &r->loops->subgrids, uses_fftw);
}

wgrid_status rig_open(rig *r, const subject *planned, wg_isa isa, int uses_fftw) {
  const wg_gridder *gridder = wg_plan_gridder(planned->plan);
  const wg_tuned *loops = wg_tuned_for(isa, planned->options.precision);
  *r = (rig){.planned = planned, .gridder = gridder, .loops = loops};
  WG_TRY(wg_spreader_init(&r->spreader, &r->arena, &gridder->grid, loops->machine));
  if (gridder->spreader.refinement)
    WG_TRY(wg_spreader_refine(&r->spreader, &r->arena, gridder->spreader.refinement));
  WG_TRY(wg_planes_init(&r->planes, &r->arena, gridder->points.sky, &gridder->grid, loops->machine,
                        uses_fftw));
  if (gridder->subgrids)
    WG_TRY(open_subgrids(r, uses_fftw));
  return allocate_buffers(r);
}

void rig_close(rig *r) {
  if (r->subgrids)
    wg_subgrids_free(r->subgrids);
  wg_planes_free(&r->planes);
  wg_arena_free(&r->arena);
}

matrix rig_new_side(const rig *r, stage which, int is_image_side) {
  const wg_points *points = &r->gridder->points;
  const int side = (int)which + is_image_side;
  if (side == CHANNELS)
    return matrix_new(points->samples->rows, points->samples->channels, 2);
  if (side == SPREAD)
    return matrix_new(points->block_start[points->blocks], 1, 2);
  if (side == STAGES)
    return matrix_new(points->sky->npix[0], points->sky->npix[1], 1);
  int64_t tiles = 0;
  for (const wg_sweep *sweep = r->gridder->sweeps; sweep < end_of_sweeps(r); sweep++)
    tiles += tiles_of(sweep);
  return matrix_new(tiles * WG_TILE_CELLS, 1, 2);
}

matrix rig_draw_input(const rig *r, stage which, direction way, generator *random) {
  const matrix input = rig_new_side(r, which, way != ADJOINT);
  for (int64_t k = 0; k < matrix_length(input); k++)
    input.at[k] = (double)(float)draw_uniform(random, -0.5, 0.5);
  return input;
}

/* Copies `count` complex numbers into a buffer, from its number `first` on, or out of it. */
static void exchange(const rig *r, int is_loading, const stored *buffer, int64_t first,
                     double *parts, int64_t count) {
  const wg_machine machine = r->loops->machine;
  void *reals = buffer->bytes + first * wg_pair_bytes(machine);
  for (int64_t k = 0; k < 2 * count; k++)
    if (is_loading)
      wg_put_real(machine, reals, k, parts[k]);
    else
      parts[k] = machine.real_bytes == 4 ? (double)((float *)reals)[k] : ((double *)reals)[k];
}

static void exchange_values(const rig *r, int is_loading, wg_batch batch, matrix values) {
  const wg_points *points = &r->gridder->points;
  exchange(r, is_loading, &r->values, 0, values.at + 2 * points->block_start[batch.first_block],
           wg_batch_values(points, batch));
}

/* The planes that a step finishes. `cells` starts at the sweep's first tile. */
static void exchange_tiles(const rig *r, int is_loading, const wg_sweep *sweep, const wg_step *step,
                           double *cells) {
  for (int64_t tile = tiles_before(sweep, step->finished[0]);
       tile < tiles_before(sweep, step->finished[1]); tile++)
    exchange(r, is_loading, &r->pool, tile % sweep->tiles.capacity * WG_TILE_CELLS,
             cells + 2 * tile * WG_TILE_CELLS, WG_TILE_CELLS);
}

static wg_scratch scratch_of(const rig *r) {
  return (wg_scratch){(char *)r->scratch.bytes, (int64_t)r->scratch.size};
}

static wgrid_status pass_channels(const rig *r, wg_run *run, direction way, matrix input,
                                  matrix *output) {
  const formats held = problem_formats(r->planned->source);
  const wg_channel_loops *loops = &r->loops->channels;
  wg_task *const tasks[DIRECTIONS] = {loops->forward, loops->adjoint, loops->normal};
  const stored vis = way == ADJOINT   ? store(input, held.vis)
                     : way == FORWARD ? stored_new(output->rows, output->columns, held.vis_result)
                                      : (stored){0};
  double peak = 0;
  for (const wg_sweep *sweep = r->gridder->sweeps; sweep < end_of_sweeps(r); sweep++) {
    const wg_batch batch = sweep->index.batch;
    wg_channel_job job = {.points = &r->gridder->points,
                          .batch = batch,
                          .values = r->values.bytes,
                          .vis = &(wg_vis){.array = vis.elements},
                          .scale = 1,
                          .scratch = scratch_of(r),
                          .peaks = &peak};
    if (way != ADJOINT)
      exchange_values(r, 1, batch, input);
    WG_TRY(wg_parallel(run, batch.end_block - batch.first_block, tasks[way], &job));
    if (way != FORWARD)
      exchange_values(r, 0, batch, *output);
  }
  if (way == FORWARD)
    *output = stored_read(&vis, 2);
  return WGRID_OK;
}

/* A sweep rises toward the image, and falls from it. */
static const wg_step *step_of(const wg_sweep *sweep, int to_image, int64_t number) {
  return &sweep->steps[to_image ? number : sweep->step_count - 1 - number];
}

static wgrid_status take_step(const rig *r, wg_run *run, int to_image, wg_spread_job job) {
  if (!r->subgrids)
    return (to_image ? wg_spread_step : wg_interpolate_step)(run, &r->loops->spread, &job, 0);
  wg_subgrid_job columns = {.spread = job,
                            .subgrids = r->subgrids,
                            .columns = &r->gridder->columns[job.sweep - r->gridder->sweeps]};
  return (to_image ? wg_columns_to_slabs : wg_slabs_to_columns)(run, &r->loops->subgrids, &columns,
                                                                0);
}

static wgrid_status pass_points(const rig *r, wg_run *run, int to_image, matrix values,
                                double *cells) {
  for (const wg_sweep *sweep = r->gridder->sweeps; sweep < end_of_sweeps(r); sweep++) {
    stored_clear(&r->values);
    if (to_image)
      exchange_values(r, 1, sweep->index.batch, values);
    for (int64_t k = 0; k < sweep->step_count; k++) {
      wg_spread_job job = {.spreader = &r->spreader,
                           .sweep = sweep,
                           .step = step_of(sweep, to_image, k),
                           .values = r->values.bytes,
                           .pool = r->pool.bytes,
                           .spills = r->spills.bytes,
                           .is_written = r->is_written.bytes,
                           .scratch = scratch_of(r)};
      if (to_image)
        WG_TRY(take_step(r, run, 1, job));
      exchange_tiles(r, !to_image, sweep, job.step, cells);
      if (!to_image)
        WG_TRY(take_step(r, run, 0, job));
    }
    if (!to_image)
      exchange_values(r, 0, sweep->index.batch, values);
    cells += 2 * tiles_of(sweep) * WG_TILE_CELLS;
  }
  return WGRID_OK;
}

static wgrid_status pass_tiles(const rig *r, wg_run *run, int to_image, double *cells) {
  int adds = 0;
  for (const wg_sweep *sweep = r->gridder->sweeps; sweep < end_of_sweeps(r); sweep++) {
    for (int64_t k = 0; k < sweep->step_count; k++) {
      const wg_step *step = step_of(sweep, to_image, k);
      wg_plane_job job = {.planes = &r->planes,
                          .tiles = &sweep->tiles,
                          .pool = r->pool.bytes,
                          .halfway = r->halfway.bytes,
                          .image = r->image.bytes,
                          .adds = adds,
                          .first_plane = step->finished[0],
                          .end_plane = step->finished[1],
                          .scratch = scratch_of(r)};
      if (to_image)
        exchange_tiles(r, 1, sweep, step, cells);
      WG_TRY(wg_transform_planes(run, &r->loops->planes, &job, to_image, 0));
      if (!to_image)
        exchange_tiles(r, 0, sweep, step, cells);
      adds = job.adds;
    }
    cells += 2 * tiles_of(sweep) * WG_TILE_CELLS;
  }
  return WGRID_OK;
}

static wgrid_status pass_planes(const rig *r, wg_run *run, int to_image, matrix input,
                                matrix *output) {
  const formats held = problem_formats(r->planned->source);
  const stored image = to_image ? stored_new(output->rows, output->columns, held.image_result)
                                : store(input, held.image);
  double peak = 0;
  wg_image_job job = {.planes = &r->planes,
                      .image = r->image.bytes,
                      .pixels = &(wg_pixels){.array = image.elements},
                      .scale = 1,
                      .peaks = &peak};
  const int64_t tasks = wg_patch_count(&r->planes);
  if (!to_image) {
    WG_TRY(wg_parallel(run, tasks, r->loops->planes.read_image, &job));
    return pass_tiles(r, run, 0, output->at);
  }
  WG_TRY(pass_tiles(r, run, 1, input.at));
  WG_TRY(wg_parallel(run, tasks, r->loops->planes.write_image, &job));
  *output = stored_read(&image, 1);
  return WGRID_OK;
}

matrix rig_apply(const rig *r, stage which, direction way, matrix input) {
  const stored *buffers[] = {&r->values,  &r->pool,  &r->is_written, &r->spills,
                             &r->halfway, &r->image, &r->scratch};
  for (int k = 0; k < LENGTH(buffers); k++)
    stored_clear(buffers[k]);
  const int to_image = way != FORWARD;
  matrix output = rig_new_side(r, which, to_image);
  wg_run run;
  wg_run_begin(&run, &(wgrid_callbacks){0}, 0, 1);
  const wgrid_status status = which == CHANNELS ? pass_channels(r, &run, way, input, &output)
                              : which == PLANES ? pass_planes(r, &run, to_image, input, &output)
                              : to_image        ? pass_points(r, &run, 1, input, output.at)
                                                : pass_points(r, &run, 0, output, input.at);
  if (wg_run_end(&run, status) != WGRID_OK)
    matrix_fill(output, (double)NAN);
  return output;
}
