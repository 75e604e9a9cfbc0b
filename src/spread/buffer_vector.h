/* A bucket's buffer: the part of it in use, and its exchange with the tiles. */
#include "spread/quartet_vector.h"

/* Lines [first[1], end[1]) of each layer, from vector first[0] to end[0]. */
typedef struct buffer_region {
  int64_t first[2], end[2], layers;
  int64_t pitch, layer_pitch;
} buffer_region;

static buffer_region region_of(const wg_spreader *spreader, const wg_bucket *bucket) {
  const int64_t support = spreader->grid->kernel.support, first = bucket->low[0] / PAIRS;
  const int64_t each =
      spreader->cells_each == 1 ? PAIRS : PAIRS / 2; /* vectors, for PAIRS cells with w */
  buffer_region region = {
      {first * each, bucket->low[1]},
      {wg_ceil_div(bucket->high[0] + support, PAIRS) * each, bucket->high[1] + support},
      spreader->layers,
      spreader->pitch,
      spreader->layer_pitch};
  if (wg_is_flat(spreader->grid)) {
    region.first[0] = first;
    region.end[0] = bucket->high[0] / PAIRS + spreader->layers;
    region.layers = 1;
  }
  return region;
}

typedef enum region_action { CLEAR, ADD, SETTLE } region_action;

/* SETTLE moves into `to` all of `from` that it can hold, and leaves the rounding error behind. */
INLINE void for_region(region_action action, const buffer_region *bounds, vec *to, vec *from) {
  const buffer_region region = *bounds;
  for (int64_t layer = 0; layer < region.layers; layer++)
    for (int64_t v = region.first[1]; v < region.end[1]; v++) {
      const int64_t line = layer * region.layer_pitch + v * region.pitch;
      for (int64_t at = line + region.first[0]; at < line + region.end[0]; at++) {
        const vec sum = action == CLEAR ? v_all(0) : to[at] + from[at];
        if (action == SETTLE)
          from[at] -= sum - to[at];
        to[at] = sum;
      }
    }
}

/* The tiles that a bucket reaches in one half plane, as [next along v][next along u]. */
typedef struct tile_quad {
  vec *tiles[2][2];
} tile_quad;

/* Plain stores: the string instruction that a memset becomes is slow to start. */
static void clear_tile(vec *tile) {
  UNROLLED for (int k = 0; k < WG_TILE_CELLS / PAIRS; k++)((volatile vec *)tile)[k] = v_all(0);
}

/* The tiles for one of a bucket's taps along w. Those that it does not reach are NULL. */
typedef tile_quad tile_finder(int to_image, const void *context, const wg_bucket *bucket,
                              int64_t tap);

/* Toward the image, a tile is cleared when it is first reached. */
INLINE vec *pool_tile(int to_image, const wg_spread_job *job, const wg_half *half, int64_t tile_u,
                      int64_t tile_v) {
  const int64_t slot = wg_slot(&job->sweep->tiles, half, tile_u, tile_v);
  vec *tile = (vec *)job->pool + slot * (WG_TILE_CELLS / PAIRS);
  if (to_image && !job->is_written[slot]) {
    clear_tile(tile);
    job->is_written[slot] = 1;
  }
  return tile;
}

/* A tile_finder. Planes outside the step's window have none. */
static tile_quad find_pool_tiles(int to_image, const void *context, const wg_bucket *bucket,
                                 int64_t tap) {
  const wg_spread_job *job = context;
  const wg_grid *grid = job->spreader->grid;
  const wg_tiles *tiles = &job->sweep->tiles;
  const int64_t half_plane = bucket->half_plane + tap, plane = wg_folded(half_plane);
  tile_quad quad = {0};
  if (plane < job->step->finished[0] || plane >= job->step->opened[1])
    return quad;
  const wg_half *half = &tiles->halves[wg_half_index(tiles, half_plane)];
  for (int v = 0; v <= wg_overflows(grid, bucket, 1); v++)
    for (int u = 0; u <= wg_overflows(grid, bucket, 0); u++)
      quad.tiles[v][u] = pool_tile(to_image, job, half, bucket->tile[0] + u, bucket->tile[1] + v);
  return quad;
}

/* The cells of the region that lie in one of the four tiles. A vector there runs along u. */
INLINE void exchange_quarter(int to_image, int planes, const buffer_region *region,
                             const tile_quad *quads, int next_v, int next_u, vec *buffer) {
  const int64_t cells_each = PAIRS / planes; /* along u, in a vector of the buffer */
  const int64_t first_u = wg_max(region->first[0] * cells_each - (int64_t)next_u * WG_TILE, 0);
  const int64_t end_u = wg_min(region->end[0] * cells_each - (int64_t)next_u * WG_TILE, WG_TILE);
  const int64_t end_v = wg_min(region->end[1] - (int64_t)next_v * WG_TILE, WG_TILE),
                pitch = region->pitch;
  vec *tiles[PAIRS];
  UNROLLED for (int k = 0; k < planes; k++) tiles[k] = quads[k].tiles[next_v][next_u];
  for (int64_t v = next_v ? 0 : region->first[1]; v < end_v; v++)
    for (int64_t u = first_u; u < end_u; u += PAIRS) {
      vec square[PAIRS], *cells = buffer + (v + (int64_t)next_v * WG_TILE) * pitch +
                                  (u + (int64_t)next_u * WG_TILE) / cells_each;
      const int64_t at = (int64_t)((uint64_t)(v * WG_TILE + u) / PAIRS);
      UNROLLED for (int k = 0; k < planes; k++) square[k] = to_image   ? cells[k]
                                                            : tiles[k] ? tiles[k][at]
                                                                       : v_all(0);
      if (planes == PAIRS)
        v_transpose(square);
      else if (planes > 1)
        v_transpose_twins(square);
      UNROLLED for (int k = 0; k < planes; k++) {
        if (!to_image)
          cells[k] = square[k];
        else if (tiles[k])
          tiles[k][at] += square[k];
      }
    }
}

INLINE void exchange_layers(int to_image, int planes, const wg_spreader *spreader,
                            tile_finder *find, const void *context, const wg_bucket *bucket,
                            const buffer_region *region, vec *buffer) {
  const int64_t taps = wg_max(spreader->grid->w_kernel.support, 1);
  for (int64_t layer = 0; layer < region->layers; layer++) {
    tile_quad quads[PAIRS];
    for (int k = 0; k < planes; k++)
      quads[k] = layer * planes + k < taps ? find(to_image, context, bucket, layer * planes + k)
                                           : (tile_quad){0};
    for (int quarter = 0; quarter < 4; quarter++)
      exchange_quarter(to_image, planes, region, quads, quarter / 2, quarter % 2,
                       buffer + layer * region->layer_pitch);
  }
}

INLINE void exchange_tiles(int to_image, const wg_spreader *spreader, tile_finder *find,
                           const void *context, const wg_bucket *bucket,
                           const buffer_region *region, vec *buffer) {
  if (wg_is_flat(spreader->grid))
    exchange_layers(to_image, 1, spreader, find, context, bucket, region, buffer);
  else if (PAIRS == 8 && spreader->cells_each == 2)
    exchange_layers(to_image, (PAIRS + 1) / 2, spreader, find, context, bucket, region, buffer);
  else
    exchange_layers(to_image, PAIRS, spreader, find, context, bucket, region, buffer);
}

static void add_to_tiles(const wg_spreader *spreader, tile_finder *find, const void *context,
                         const wg_bucket *bucket, const buffer_region *region, vec *buffer) {
  exchange_tiles(1, spreader, find, context, bucket, region, buffer);
}

static void fill_from_tiles(const wg_spreader *spreader, tile_finder *find, const void *context,
                            const wg_bucket *bucket, const buffer_region *region, vec *buffer) {
  exchange_tiles(0, spreader, find, context, bucket, region, buffer);
}
