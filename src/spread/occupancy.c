/* Which tiles of which half planes the buckets reach. */
#include "spread/spread.h"
#include "support/slices.h"

static int64_t half_count(const wg_tiles *tiles) {
  return 2 * (tiles->end_plane - tiles->first_plane);
}

static int64_t halves_reached(const wg_grid *grid) {
  return wg_max(grid->w_kernel.support, 1);
}

typedef struct extent_search {
  const wg_sweep *sweep;
  wg_slices slices; /* of the buckets */
  struct extent {
    int64_t first_plane, end_plane, tile_v;
  } found[WG_MOST_SLICES];
  atomic_uchar *is_reached; /* each half plane */
} extent_search;

static void widen(struct extent *extent, struct extent other) {
  *extent = (struct extent){wg_min(extent->first_plane, other.first_plane),
                            wg_max(extent->end_plane, other.end_plane),
                            wg_max(extent->tile_v, other.tile_v)};
}

static void measure_slice(void *context, int64_t slice, int thread) {
  (void)thread;
  extent_search *search = context;
  const wg_index *index = &search->sweep->index;
  const int64_t end = wg_slice_start(search->slices, slice + 1);
  struct extent found = {INT64_MAX, 0, 0};
  for (int64_t k = wg_slice_start(search->slices, slice); k < end; k++) {
    int64_t planes[2];
    wg_planes_of(index->grid, &index->buckets[k], planes);
    widen(&found, (struct extent){planes[0], planes[1], index->buckets[k].tile[1]});
  }
  search->found[slice] = found;
}

static wgrid_status measure_extent(wg_tiles *tiles, wg_run *run, extent_search *search) {
  const wg_index *index = &search->sweep->index;
  *tiles = (wg_tiles){0};
  if (index->bucket_count == 0)
    return WGRID_OK;
  WG_TRY(wg_parallel(run, search->slices.count, measure_slice, search));
  struct extent *all = search->found;
  for (int64_t slice = 1; slice < search->slices.count; slice++)
    widen(all, search->found[slice]);
  *tiles = (wg_tiles){.first_plane = all->first_plane,
                      .end_plane = all->end_plane,
                      .extent_u = index->buckets[index->bucket_count - 1].tile[0] + 2,
                      .words = (all->tile_v + 1) / 64 + 1};
  return WGRID_OK;
}

/* A flag is written only while it is clear, so that the threads can share its cache line. */
static void mark_halves(void *context, int64_t slice, int thread) {
  (void)thread;
  const extent_search *search = context;
  const wg_sweep *sweep = search->sweep;
  const int64_t end = wg_slice_start(search->slices, slice + 1);
  for (int64_t k = wg_slice_start(search->slices, slice); k < end; k++)
    for (int64_t layer = 0; layer < halves_reached(sweep->index.grid); layer++) {
      atomic_uchar *flag = search->is_reached +
                           wg_half_index(&sweep->tiles, sweep->index.buckets[k].half_plane + layer);
      if (!atomic_load_explicit(flag, memory_order_relaxed))
        atomic_store_explicit(flag, 1, memory_order_relaxed);
    }
}

/* Only half planes that are reached get a map. */
static wgrid_status allocate_maps(wg_tiles *tiles, wg_arena *arena, wg_run *run,
                                  extent_search *search) {
  const int64_t words = tiles->extent_u * tiles->words;
  WG_NEW(arena, tiles->halves, half_count(tiles) + 1);
  WG_NEW(arena, search->is_reached, half_count(tiles));
  WG_TRY(wg_parallel(run, search->slices.count, mark_halves, search));
  int64_t reached = 0;
  for (int64_t half = 0; half < half_count(tiles); half++)
    reached += search->is_reached[half];
  uint64_t *occupied;
  uint32_t *rank;
  WG_TRY(wg_require_memory(12 * (double)reached * (double)words, "the map of the w planes"));
  WG_NEW(arena, occupied, reached * words);
  WG_NEW(arena, rank, reached * words);
  for (int64_t half = 0, next = 0; half < half_count(tiles); half++)
    if (search->is_reached[half]) {
      tiles->halves[half] = (wg_half){.occupied = occupied + next, .rank = rank + next};
      next += words;
    }
  wg_release(arena, (void *)search->is_reached);
  return WGRID_OK;
}

static const wg_bucket *first_bucket_from(const wg_index *index, int64_t tile_u) {
  int64_t low = 0, high = index->bucket_count;
  while (low < high) {
    const int64_t middle = (low + high) / 2;
    if (index->buckets[middle].tile[0] < tile_u)
      low = middle + 1;
    else
      high = middle;
  }
  return index->buckets + low;
}

static void mark_tiles(void *context, int64_t tile_u, int thread) {
  (void)thread;
  const wg_sweep *sweep = context;
  const wg_tiles *tiles = &sweep->tiles;
  const wg_grid *grid = sweep->index.grid;
  const wg_bucket *end = first_bucket_from(&sweep->index, tile_u + 1);
  for (const wg_bucket *bucket = first_bucket_from(&sweep->index, tile_u - 1); bucket < end;
       bucket++) {
    if (bucket->tile[0] < tile_u && !wg_overflows(grid, bucket, 0))
      continue;
    const int64_t first = bucket->tile[1], last = first + wg_overflows(grid, bucket, 1);
    for (int64_t layer = 0; layer < halves_reached(grid); layer++) {
      const wg_half *half = &tiles->halves[wg_half_index(tiles, bucket->half_plane + layer)];
      uint64_t *words = half->occupied + tile_u * tiles->words;
      words[first / 64] |= (uint64_t)1 << first % 64;
      words[last / 64] |= (uint64_t)1 << last % 64;
    }
  }
}

/* Leaves a half's counts in the next one's `before` fields. Lists its ribbons once there is room.
 */
static void rank_tiles(void *context, int64_t number, int thread) {
  (void)thread;
  const wg_tiles *tiles = context;
  wg_half *half = &tiles->halves[number];
  uint32_t count = 0;
  int64_t ribbons = 0;
  for (int64_t tile_u = 0; half->occupied && tile_u < tiles->extent_u; tile_u++) {
    const uint32_t before = count;
    for (int64_t word = tile_u * tiles->words; word < (tile_u + 1) * tiles->words; word++) {
      half->rank[word] = count;
      count += (uint32_t)__builtin_popcountll(half->occupied[word]);
    }
    if (count > before && tiles->ribbons)
      tiles->ribbons[half->ribbons_before + ribbons] =
          (wg_ribbon){(int32_t)number, (int32_t)tile_u};
    ribbons += count > before;
  }
  if (!tiles->ribbons) {
    half[1].tiles_before = count;
    half[1].ribbons_before = ribbons;
  }
}

wgrid_status wg_map_tiles(wg_sweep *sweep, wg_arena *arena, wg_run *run) {
  wg_tiles *tiles = &sweep->tiles;
  extent_search search = {.sweep = sweep, .slices = wg_slice(run, sweep->index.bucket_count)};
  WG_TRY(measure_extent(tiles, run, &search));
  WG_TRY(allocate_maps(tiles, arena, run, &search));
  WG_TRY(wg_parallel(run, tiles->extent_u, mark_tiles, sweep));
  WG_TRY(wg_parallel(run, half_count(tiles), rank_tiles, tiles));
  for (wg_half *half = tiles->halves; half < tiles->halves + half_count(tiles); half++) {
    half[1].tiles_before += half->tiles_before;
    half[1].ribbons_before += half->ribbons_before;
  }
  WG_NEW(arena, tiles->ribbons, tiles->halves[half_count(tiles)].ribbons_before);
  return wg_parallel(run, half_count(tiles), rank_tiles, tiles);
}

int64_t wg_tiles_in_window(const wg_tiles *tiles, int64_t planes) {
  int64_t most = 0;
  for (int64_t first = tiles->first_plane; first < tiles->end_plane; first++) {
    const wg_half *end = wg_plane(tiles, wg_min(first + planes, tiles->end_plane));
    most = wg_max(most, end->tiles_before - wg_plane(tiles, first)->tiles_before);
  }
  return most;
}
