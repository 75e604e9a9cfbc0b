#include "spread/occupancy.h"

#include "support/portions.h"

static int64_t half_count(const wg_tiles *tiles) {
  return 2 * (tiles->end_plane - tiles->first_plane);
}

typedef struct extent_search {
  wg_tiles *tiles;
  wg_tile_boxes boxes;
  wg_portions portions; /* of the boxes */
  struct extent {
    int64_t first_plane, end_plane, tile_u, tile_v;
  } found[WG_MOST_PORTIONS];
  atomic_uchar *is_reached; /* each half plane */
} extent_search;

static void widen(struct extent *extent, struct extent other) {
  *extent = (struct extent){
      wg_min(extent->first_plane, other.first_plane), wg_max(extent->end_plane, other.end_plane),
      wg_max(extent->tile_u, other.tile_u), wg_max(extent->tile_v, other.tile_v)};
}

static void measure_portion(void *context, int64_t portion, int thread) {
  (void)thread;
  extent_search *search = context;
  const int64_t end = wg_portion_start(search->portions, portion + 1);
  struct extent found = {INT64_MAX, 0, 0, 0};
  for (int64_t k = wg_portion_start(search->portions, portion); k < end; k++) {
    const wg_tile_box box = search->boxes.box(search->boxes.context, k);
    const int64_t end_plane = wg_max(box.first_half + box.halves, -box.first_half);
    widen(&found,
          (struct extent){wg_max(end_plane - box.halves, 0), end_plane, box.last[0], box.last[1]});
  }
  search->found[portion] = found;
}

static wgrid_status measure_extent(wg_tiles *tiles, wg_run *run, extent_search *search) {
  *tiles = (wg_tiles){0};
  if (search->boxes.count == 0)
    return WGRID_OK;
  WG_TRY(wg_parallel(run, search->portions.count, measure_portion, search));
  struct extent *all = search->found;
  for (int64_t portion = 1; portion < search->portions.count; portion++)
    widen(all, search->found[portion]);
  *tiles = (wg_tiles){.first_plane = all->first_plane,
                      .end_plane = all->end_plane,
                      .extent_u = all->tile_u + 1,
                      .words = all->tile_v / 64 + 1};
  return WGRID_OK;
}

/* Flags and bits are written only while they are clear, so that the threads can share their cache
 * lines. */
static void mark_halves(void *context, int64_t portion, int thread) {
  (void)thread;
  const extent_search *search = context;
  const int64_t end = wg_portion_start(search->portions, portion + 1);
  for (int64_t k = wg_portion_start(search->portions, portion); k < end; k++) {
    const wg_tile_box box = search->boxes.box(search->boxes.context, k);
    for (int64_t half = box.first_half; half < box.first_half + box.halves; half++) {
      atomic_uchar *flag = search->is_reached + wg_half_index(search->tiles, half);
      if (!atomic_load_explicit(flag, memory_order_relaxed))
        atomic_store_explicit(flag, 1, memory_order_relaxed);
    }
  }
}

/* Only half planes that are reached get a map. */
static wgrid_status allocate_maps(wg_tiles *tiles, wg_arena *arena, wg_run *run,
                                  extent_search *search) {
  const int64_t words = tiles->extent_u * tiles->words;
  WG_NEW(arena, tiles->halves, half_count(tiles) + 1);
  WG_NEW(arena, search->is_reached, half_count(tiles));
  WG_TRY(wg_parallel(run, search->portions.count, mark_halves, search));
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

static void mark_box(const wg_tiles *tiles, const wg_half *half, wg_tile_box box) {
  for (int64_t u = box.first[0]; u <= box.last[0]; u++)
    for (int64_t v = box.first[1]; v <= box.last[1]; v++) {
      uint64_t *word = half->occupied + u * tiles->words + (v >> 6), bit = (uint64_t)1 << (v & 63);
      if (!(__atomic_load_n(word, __ATOMIC_RELAXED) & bit))
        __atomic_fetch_or(word, bit, __ATOMIC_RELAXED);
    }
}

static void mark_tiles(void *context, int64_t portion, int thread) {
  (void)thread;
  const extent_search *search = context;
  const wg_tiles *tiles = search->tiles;
  const int64_t end = wg_portion_start(search->portions, portion + 1);
  for (int64_t k = wg_portion_start(search->portions, portion); k < end; k++) {
    const wg_tile_box box = search->boxes.box(search->boxes.context, k);
    for (int64_t half = box.first_half; half < box.first_half + box.halves; half++)
      mark_box(tiles, &tiles->halves[wg_half_index(tiles, half)], box);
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
          (wg_ribbon){(int32_t)number, (int32_t)tile_u, (int32_t)(count - before)};
    ribbons += count > before;
  }
  if (!tiles->ribbons) {
    half[1].tiles_before = count;
    half[1].ribbons_before = ribbons;
  }
}

wgrid_status wg_map_boxes(wg_tiles *tiles, wg_arena *arena, wg_run *run, wg_tile_boxes boxes) {
  extent_search search = {
      .tiles = tiles, .boxes = boxes, .portions = wg_apportion(run, boxes.count)};
  WG_TRY(measure_extent(tiles, run, &search));
  WG_TRY(allocate_maps(tiles, arena, run, &search));
  WG_TRY(wg_parallel(run, search.portions.count, mark_tiles, &search));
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
