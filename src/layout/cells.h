/* The cells of the occupied tiles one by one, for the stages' plain versions. A cell's index is
 * its place if all the tiles were held at once. */
#ifndef WG_CELLS_H
#define WG_CELLS_H

#include "layout/tiles.h"

/* NULL if it has no tiles. */
static inline const wg_half *wg_find_half(const wg_tiles *tiles, int64_t half_plane) {
  const int64_t plane = wg_folded(half_plane);
  if (plane < tiles->first_plane || plane >= tiles->end_plane)
    return NULL;
  const wg_half *half = &tiles->halves[wg_half_index(tiles, half_plane)];
  return half->occupied ? half : NULL;
}

/* The index of stored cell [u, v], or -1 if its tile is not occupied. */
static inline int64_t wg_find_cell(const wg_tiles *tiles, int64_t half_plane, int64_t u,
                                   int64_t v) {
  const wg_half *half = wg_find_half(tiles, half_plane);
  const int64_t tile_u = u / WG_TILE, tile_v = v / WG_TILE,
                word = tile_u * tiles->words + tile_v / 64;
  if (!half || u < 0 || v < 0 || tile_u >= tiles->extent_u || tile_v >= 64 * tiles->words ||
      !(half->occupied[word] >> tile_v % 64 & 1))
    return -1;
  const uint64_t before = half->occupied[word] & (((uint64_t)1 << tile_v % 64) - 1);
  return (half->tiles_before + half->rank[word] + __builtin_popcountll(before)) * WG_TILE_CELLS +
         v % WG_TILE * WG_TILE + u % WG_TILE;
}

/* Starts zeroed. */
typedef struct wg_cell {
  int64_t u, v, index;
  int64_t count, next_bit; /* of the cells so far; of the half's map */
} wg_cell;

/* Moves to the half plane's next cell, or returns 0. */
static inline int wg_next_cell(const wg_tiles *tiles, int64_t half_plane, wg_cell *cell) {
  const wg_half *half = wg_find_half(tiles, half_plane);
  if (!half || cell->count == (half[1].tiles_before - half->tiles_before) * WG_TILE_CELLS)
    return 0;
  const int64_t within = cell->count % WG_TILE_CELLS;
  if (within == 0) {
    while (!(half->occupied[cell->next_bit / 64] >> cell->next_bit % 64 & 1))
      cell->next_bit++;
    cell->u = cell->next_bit / (64 * tiles->words) * WG_TILE;
    cell->v = cell->next_bit++ % (64 * tiles->words) * WG_TILE;
  }
  cell->u = cell->u / WG_TILE * WG_TILE + within % WG_TILE;
  cell->v = cell->v / WG_TILE * WG_TILE + within / WG_TILE;
  cell->index = half->tiles_before * WG_TILE_CELLS + cell->count++;
  return 1;
}

#endif
