/* The w planes: what lies between the spreading stage and the plane stage.
 *
 * The image is real, so a point with u < 0 is mirrored and conjugated, and only half of each
 * plane is stored. Half plane k lies at w = (k + 1/2) w_step. Half planes k and -1 - k are the two
 * halves of plane k >= 0, which is transformed as one. Stored cells do not wrap: the plane stage
 * folds them. Only occupied tiles are stored, and only while their plane is live. */
#ifndef WG_TILES_H
#define WG_TILES_H

#include "kernel/kernel.h"
#include "layout/machine.h"

enum {
  WG_TILE = 16, /* cells along a side; u runs fastest */
  WG_TILE_CELLS = WG_TILE * WG_TILE,
  WG_MARGIN = WG_MAX_SUPPORT / 2, /* stored cells before the lowest position */
  WG_SLAB_MARGIN = 4 * WG_TILE,   /* more of them on each side of a slab, for the filters */
  WG_LARGEST_GRID = 1 << 22,
  WG_MOST_PLANES = (1 << 17) - WG_MAX_SUPPORT
};

typedef struct wg_grid {
  int64_t size[2];
  wg_kernel kernel, w_kernel; /* without w, the second has support 0 */
  double w_step;              /* wavelengths */
  /* With subgrids the planes are moved to slabs, which are stored as planes are. Half slab k lies
   * at w = (k + 1/2) slab_planes w_step. That number is even, or WG_ONE_SLAB, or 0 without
   * subgrids. */
  int64_t slab_planes;
} wg_grid;

enum { WG_ONE_SLAB = -1 }; /* a single half slab, at w = 0 */

static inline int wg_is_flat(const wg_grid *grid) {
  return grid->w_kernel.support == 0;
}

/* Whether all that the plane stage gets is at w = 0. */
static inline int wg_has_one_slab(const wg_grid *grid) {
  return wg_is_flat(grid) || grid->slab_planes == WG_ONE_SLAB;
}

/* The stored cell that stands for u = 0 or v = 0. */
static inline int64_t wg_origin(const wg_grid *grid, int axis) {
  return WG_MARGIN + (axis ? grid->size[1] / 2 : 0);
}

/* The same in what the plane stage gets, which has at most wg_slab_cells along an axis. */
static inline int64_t wg_slab_origin(const wg_grid *grid, int axis) {
  return wg_origin(grid, axis) + (grid->slab_planes ? WG_SLAB_MARGIN : 0);
}

static inline int64_t wg_slab_cells(const wg_grid *grid, int axis) {
  return wg_slab_origin(grid, axis) + grid->size[axis] / 2 + (int64_t)2 * WG_TILE +
         (grid->slab_planes ? WG_SLAB_MARGIN : 0);
}

static inline int64_t wg_folded(int64_t half_plane) {
  return half_plane < 0 ? -1 - half_plane : half_plane;
}

/* The tiles of a half plane that share their u. */
typedef struct wg_ribbon {
  int32_t half, tile_u, tiles; /* `half` indexes wg_tiles.halves */
} wg_ribbon;

typedef struct wg_half {
  uint64_t *occupied; /* [tile_u][word]: a bit for each tile_v; NULL if there is none */
  uint32_t *rank;     /* of each word's first tile */
  int64_t tiles_before, ribbons_before;
  int64_t first_slot; /* in the pool, which is a ring */
} wg_half;

typedef struct wg_tiles {
  int64_t first_plane, end_plane;
  int64_t extent_u, words; /* tiles along u, and words along v */
  wg_half *halves;         /* two for each plane, and an empty one at the end */
  wg_ribbon *ribbons;
  int64_t capacity; /* tiles in the pool */
} wg_tiles;

/* The first of a plane's two halves. */
static inline const wg_half *wg_plane(const wg_tiles *tiles, int64_t plane) {
  return &tiles->halves[2 * (plane - tiles->first_plane)];
}

static inline int64_t wg_half_index(const wg_tiles *tiles, int64_t half_plane) {
  return 2 * (wg_folded(half_plane) - tiles->first_plane) + (half_plane < 0);
}

/* The slot in the pool of an occupied tile. */
static inline int64_t wg_slot(const wg_tiles *tiles, const wg_half *half, int64_t tile_u,
                              int64_t tile_v) {
  const int64_t word = tile_u * tiles->words + tile_v / 64;
  const uint64_t before = half->occupied[word] & (((uint64_t)1 << tile_v % 64) - 1);
  const int64_t slot = half->first_slot + half->rank[word] + __builtin_popcountll(before);
  return slot < tiles->capacity ? slot : slot - tiles->capacity;
}

#endif
