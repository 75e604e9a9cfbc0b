#include "gridder/buffers.h"

/* The large buffers, in their own units. */
typedef struct demand {
  int64_t values, tiles, ribbons, spill_bytes;
  int64_t scratch_bytes; /* of each thread */
  /* If all planes are live at once, the values are never needed while the image and the halfway
   * buffer are, and share their memory. */
  int is_overlaid;
} demand;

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
  int64_t bytes = wg_max(
      wg_max(wg_channel_scratch(&gridder->points, machine), wg_spread_scratch(&gridder->spreader)),
      wg_plane_scratch(gridder->points.sky, gridder->grid.size, machine));
  for (int64_t k = 0; gridder->subgrids && k < gridder->sweep_count; k++) {
    least.spill_bytes =
        wg_max(least.spill_bytes, wg_wave_bytes(gridder->subgrids, &gridder->columns[k]));
    bytes = wg_max(bytes, wg_lay_out_scratch(gridder->subgrids).end * wg_vector_bytes(machine));
  }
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
  bytes[WG_SPILLS_BUFFER] = wanted->spill_bytes;
  bytes[WG_IMAGE_BUFFER] = wg_image_bytes(gridder->points.sky, machine);
  bytes[WG_SECOND_IMAGE_BUFFER] = gridder->sweep_count > 1 ? bytes[WG_IMAGE_BUFFER] : 0;
  bytes[WG_HALFWAY_BUFFER] = wg_halfway_bytes(gridder->points.sky, machine, wanted->ribbons);
  if (wanted->is_overlaid) {
    bytes[WG_VALUES_BUFFER] =
        wg_max(bytes[WG_VALUES_BUFFER], bytes[WG_IMAGE_BUFFER] + bytes[WG_HALFWAY_BUFFER]);
    bytes[WG_IMAGE_BUFFER] = bytes[WG_HALFWAY_BUFFER] = 0;
  }
}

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
  const int64_t reached = gridder->subgrids ? 1 : wg_max(gridder->grid.w_kernel.support, 1);
  demand all = *wanted;
  all.tiles = tiles_for(gridder, INT32_MAX);
  all.is_overlaid = gridder->sweep_count == 1 && !window;
  wanted->tiles = tiles_for(gridder, window ? window : reached);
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

static wgrid_status schedule(wg_gridder *gridder, wg_run *run, const wg_problem *problem,
                             int64_t batch, demand *wanted) {
  wg_sweep *sweep = &gridder->sweeps[batch];
  if (gridder->subgrids)
    return wg_schedule_slabs(sweep, &gridder->columns[batch], &gridder->arena, wanted->tiles);
  WG_TRY(wg_schedule(sweep, &gridder->arena, run, wanted->tiles,
                     wg_max(problem->tuning->live_planes, 0)));
  wanted->spill_bytes =
      wg_max(wanted->spill_bytes, sweep->most_spills * wg_buffer_bytes(&gridder->spreader));
  return WGRID_OK;
}

wgrid_status wg_lay_out_buffers(wg_gridder *gridder, wg_run *run, const wg_problem *problem,
                                double limit, double *total) {
  demand wanted = least_demand(gridder);
  grow_demand(gridder, problem, limit, &wanted);
  for (int64_t batch = 0; batch < gridder->sweep_count; batch++)
    WG_TRY(schedule(gridder, run, problem, batch, &wanted));
  place_buffers(gridder, &wanted);
  *total = total_bytes(gridder, problem, &wanted);
  return WGRID_OK;
}
