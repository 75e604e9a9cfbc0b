/* The subgrid stage's tasks. */
#include "subgrids/window_vector.h"

enum { BLOCK_BITS = WG_LARGEST_BLOCK / WG_TILE + 1 }; /* along v, in a set of a block's tiles */

/* A column on its way through the planes. They lie in a ring, as many as a bucket reaches. */
typedef struct column_work {
  const wg_subgrid_job *job;
  const wg_column *column;
  subgrid_work subgrid;
  int64_t first_tile[2], side; /* of the block; its tiles along an axis, with the overflow */
  int64_t support;             /* along w */
  vec *ring;
  uint64_t occupied[WG_MAX_SUPPORT]; /* the tiles of each plane in the ring */
  int64_t first_open, end_open;      /* half planes */
  tile_window window;
} column_work;

static void open_column(column_work *work, const wg_subgrid_job *job, int64_t number, int thread) {
  const wg_subgrids *subgrids = job->subgrids;
  vec *scratch = wg_scratch_of(job->spread.scratch, thread);
  work->job = job;
  work->column = &job->columns->list[job->first_column + number];
  work->subgrid = open_subgrid(subgrids, work->column->size, scratch);
  for (int axis = 0; axis < 2; axis++)
    work->first_tile[axis] =
        work->column->low[axis] / subgrids->block * (subgrids->block / WG_TILE);
  work->side = subgrids->block / WG_TILE + 1;
  work->support = subgrids->spreader->grid->w_kernel.support;
  work->ring = scratch + wg_lay_out_scratch(subgrids).planes;
  work->first_open = work->end_open = INT32_MIN;
}

INLINE const wg_bucket *visited(const column_work *work, int64_t visit) {
  return &work->job->spread.sweep->index
              .buckets[work->job->columns->visits[work->column->first_visit + visit].bucket];
}

INLINE int64_t place_in_ring(const column_work *work, int64_t half_plane) {
  return (uint32_t)(half_plane + WG_PLANE_BIAS) % (uint32_t)work->support;
}

INLINE vec *ring_tile(const column_work *work, int64_t place, int64_t u, int64_t v) {
  return work->ring + ((place * work->side + u) * work->side + v) * (WG_TILE_CELLS / PAIRS);
}

/* A tile_finder. */
static tile_quad find_ring_tiles(int to_image, const void *context, const wg_bucket *bucket,
                                 int64_t tap) {
  (void)to_image;
  const column_work *work = context;
  vec *tile =
      ring_tile(work, place_in_ring(work, bucket->half_plane + tap),
                bucket->tile[0] - work->first_tile[0], bucket->tile[1] - work->first_tile[1]);
  const wg_grid *grid = work->job->spread.spreader->grid;
  tile_quad quad = {0};
  for (int v = 0; v <= wg_overflows(grid, bucket, 1); v++)
    for (int u = 0; u <= wg_overflows(grid, bucket, 0); u++)
      quad.tiles[v][u] = tile + (u * work->side + v) * (WG_TILE_CELLS / PAIRS);
  return quad;
}

/* The tiles of a half plane that the visits from `visit` on reach. */
static uint64_t tiles_reached(const column_work *work, int64_t visit, int64_t half_plane) {
  const wg_grid *grid = work->job->spread.spreader->grid;
  uint64_t tiles = 0;
  for (; visit < work->column->visits && visited(work, visit)->half_plane <= half_plane; visit++) {
    const wg_bucket *bucket = visited(work, visit);
    const uint64_t along_v = wg_overflows(grid, bucket, 1) ? 3 : 1;
    tiles |= (along_v | (wg_overflows(grid, bucket, 0) ? along_v << BLOCK_BITS : 0))
             << ((bucket->tile[0] - work->first_tile[0]) * BLOCK_BITS + bucket->tile[1] -
                 work->first_tile[1]);
  }
  return tiles;
}

/* Between one plane and the column's spectrum. */
static void filter_plane(int to_image, column_work *work, int64_t half_plane) {
  const wg_column *column = work->column;
  const int64_t place = place_in_ring(work, half_plane);
  const uint64_t occupied = work->occupied[place];
  tile_window *window = &work->window;
  window->ribbons = 0;
  for (int64_t u = 0; u < work->side; u++)
    for (int64_t v = 0; v < work->side; v++) {
      const uint32_t is_occupied = occupied >> (u * BLOCK_BITS + v) & 1;
      window->tiles[u][v] = is_occupied ? ring_tile(work, place, u, v) : NULL;
      window->ribbons |= is_occupied << u;
    }
  for (int axis = 0; axis < 2; axis++)
    place_window(window, &work->subgrid, axis, work->first_tile[axis] * WG_TILE, column->low[axis],
                 column->end[axis]);
  const int64_t rise = wg_rise(work->job->spread.spreader->grid, column->slab, half_plane);
  const vec *response = work->subgrid.subgrid->responses[wg_folded(rise)];
  if (to_image)
    to_spectrum(&work->subgrid, window, response, rise < 0, work->subgrid.spectrum);
  else
    from_spectrum(&work->subgrid, window, response, rise < 0, work->subgrid.spectrum);
}

static void close_planes(int to_image, column_work *work, int64_t end) {
  for (int64_t plane = work->first_open; to_image && plane < wg_min(end, work->end_open); plane++)
    filter_plane(1, work, plane);
  work->first_open = end;
}

/* Makes the ring hold the planes that a visit reaches. */
static void turn_ring(int to_image, column_work *work, int64_t visit) {
  const int64_t first = visited(work, visit)->half_plane;
  close_planes(to_image, work, first);
  for (int64_t plane = wg_max(work->end_open, first); plane < first + work->support; plane++) {
    const int64_t place = place_in_ring(work, plane);
    work->occupied[place] = tiles_reached(work, visit, plane);
    for (uint64_t bits = work->occupied[place]; to_image && bits; bits &= bits - 1)
      clear_tile(ring_tile(work, place, __builtin_ctzll(bits) / BLOCK_BITS,
                           __builtin_ctzll(bits) % BLOCK_BITS));
    if (!to_image)
      filter_plane(0, work, plane);
  }
  work->end_open = first + work->support;
}

INLINE void pass_buckets(int to_image, column_work *work, vec *buffer) {
  const wg_spread_job *spread = &work->job->spread;
  point_chunk chunk;
  clear_chunk(spread->spreader, &chunk);
  for (int64_t visit = 0; visit < work->column->visits; visit++) {
    const wg_piece piece = work->job->columns->visits[work->column->first_visit + visit];
    const wg_bucket *bucket = visited(work, visit);
    const buffer_region region = region_of(spread->spreader, bucket);
    turn_ring(to_image, work, visit);
    if (to_image)
      spread_records(spread, piece, &region, &chunk, buffer, buffer);
    (to_image ? add_to_tiles : fill_from_tiles)(spread->spreader, find_ring_tiles, work, bucket,
                                                &region, buffer);
    if (!to_image)
      interpolate_records(spread, piece, &region, 0, &chunk, buffer);
  }
  close_planes(to_image, work, work->end_open);
}

/* Places the window on the cells of the slab that the column reaches. */
static void reach_slab(column_work *work, int64_t first_tile[2]) {
  for (int axis = 0; axis < 2; axis++) {
    int64_t cells[2];
    wg_reach_of(work->column, axis, cells);
    first_tile[axis] = cells[0] / WG_TILE;
    place_window(&work->window, &work->subgrid, axis, first_tile[axis] * WG_TILE - WG_SLAB_MARGIN,
                 cells[0] - WG_SLAB_MARGIN, cells[1] - WG_SLAB_MARGIN);
  }
}

INLINE vec *result_of(const wg_subgrid_job *job, int64_t number) {
  const int64_t side = wg_result_side(job->subgrids);
  return (vec *)job->spread.spills + number * side * side * (WG_TILE_CELLS / PAIRS);
}

static void column_to_slab(void *context, int64_t number, int thread) {
  const wg_subgrid_job *job = context;
  column_work work;
  int64_t first_tile[2];
  open_column(&work, job, number, thread);
  clear_vectors(work.subgrid.spectrum, (int64_t)work.column->size * work.column->size / PAIRS);
  pass_buckets(1, &work, wg_scratch_of(job->spread.scratch, thread));
  reach_slab(&work, first_tile);
  fill_window(&work.window, result_of(job, number), work.column->size / WG_TILE + 1);
  from_spectrum(&work.subgrid, &work.window, NULL, 0, work.subgrid.spectrum);
}

static void column_to_points(void *context, int64_t number, int thread) {
  const wg_subgrid_job *job = context;
  const wg_tiles *tiles = &job->spread.sweep->tiles;
  column_work work;
  int64_t first_tile[2];
  open_column(&work, job, number, thread);
  reach_slab(&work, first_tile);
  const wg_half *half = &tiles->halves[wg_half_index(tiles, work.column->slab)];
  work.window.ribbons = UINT32_MAX;
  for (int64_t u = 0; u * WG_TILE < work.window.end[0]; u++)
    for (int64_t v = 0; v * WG_TILE < work.window.end[1]; v++)
      work.window.tiles[u][v] =
          (vec *)job->spread.pool +
          wg_slot(tiles, half, first_tile[0] + u, first_tile[1] + v) * (WG_TILE_CELLS / PAIRS);
  to_spectrum(&work.subgrid, &work.window, NULL, 0, work.subgrid.spectrum);
  pass_buckets(0, &work, wg_scratch_of(job->spread.scratch, thread));
}

/* The results of a crowded column are many and alike, so their sum is compensated. */
INLINE vec sum_results(const vec *first, int64_t count, int64_t pitch) {
  vec sum = *first, lost = v_all(0);
  for (int64_t k = 1; k < count; k++) {
    const vec term = first[k * pitch] + lost, next = sum + term;
    lost = term - (next - sum);
    sum = next;
  }
  return sum;
}

/* Adds one ribbon of `count` results with the same box to their slab. */
static void add_ribbon(const wg_subgrid_job *job, int64_t number, int64_t count, int64_t tile_u) {
  const wg_column *column = &job->columns->list[job->first_column + number];
  const wg_tiles *tiles = &job->spread.sweep->tiles;
  const wg_half *half = &tiles->halves[wg_half_index(tiles, column->slab)];
  int64_t along_u[2], along_v[2];
  wg_reach_of(column, 0, along_u);
  wg_reach_of(column, 1, along_v);
  const int64_t first = wg_max(along_u[0] - tile_u * WG_TILE, 0) / PAIRS,
                end = wg_ceil_div(wg_min(along_u[1] - tile_u * WG_TILE, WG_TILE), PAIRS);
  const int64_t pitch = result_of(job, 1) - result_of(job, 0);
  const vec *from = result_of(job, number) + (tile_u - along_u[0] / WG_TILE) *
                                                 (column->size / WG_TILE + 1) *
                                                 (WG_TILE_CELLS / PAIRS);
  for (int64_t tile_v = along_v[0] / WG_TILE; tile_v * WG_TILE < along_v[1];
       tile_v++, from += WG_TILE_CELLS / PAIRS) {
    vec *to = pool_tile(1, &job->spread, half, tile_u, tile_v);
    for (int64_t v = wg_max(along_v[0] - tile_v * WG_TILE, 0);
         v < wg_min(along_v[1] - tile_v * WG_TILE, WG_TILE); v++)
      for (int64_t at = v * (WG_TILE / PAIRS) + first; at < v * (WG_TILE / PAIRS) + end; at++)
        to[at] += sum_results(from + at, count, pitch);
  }
}

static void add_results(void *context, int64_t tile_u, int thread) {
  (void)thread;
  const wg_subgrid_job *job = context;
  const wg_column *wave = job->columns->list + job->first_column;
  const int64_t length = job->end_column - job->first_column;
  for (int64_t first = 0, end; first < length; first = end) {
    for (end = first + 1; end < length && wave[end].is_sequel;)
      end++;
    int64_t cells[2];
    wg_reach_of(&wave[first], 0, cells);
    if (cells[0] < (tile_u + 1) * WG_TILE && cells[1] > tile_u * WG_TILE)
      add_ribbon(job, first, end - first, tile_u);
  }
}

#define SUBGRID_LOOPS                                                                              \
  { find_response, column_to_slab, column_to_points, add_results }
