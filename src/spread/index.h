/* A batch's points, sorted into buckets: those whose footprints start in one tile and on one
 * half plane. The index says where the values are; it never holds them. */
#ifndef WG_INDEX_H
#define WG_INDEX_H

#include "layout/points.h"
#include "layout/tiles.h"

enum { WG_LONGEST_STRETCH = 32, WG_LOCATED = 256 };

typedef struct wg_bucket {
  int64_t first; /* among the records */
  uint32_t records, points;
  int32_t tile[2], half_plane;
  uint8_t low[2], high[2]; /* of the footprints' first cells, within the tile */
} wg_bucket;

/* One kind of record: consecutive points of a row. */
typedef struct wg_stretch {
  uint32_t row; /* from the batch's first */
  uint32_t first_node : 24, count : 7, is_mirrored : 1;
} wg_stretch;

/* The other kind, for rows that have few points in a bucket, is a dot: four integers as wide as a
 * real. The first is twice its value's index, plus 1 if mirrored. The others are its u, v and w
 * from the bucket's corner, in units of wg_dot_unit. */
static inline double wg_dot_unit(wg_machine machine) {
  return machine.real_bytes == 4 ? 0x1p-26 : 0x1p-56;
}

typedef struct wg_index {
  const wg_points *points;
  const wg_grid *grid;
  wg_machine machine;
  wg_batch batch;
  double scale[3];    /* cells or planes for each metre and hertz */
  int64_t count;      /* points */
  wg_bucket *buckets; /* in order of tile along u, along v, and half plane */
  int64_t bucket_count, records;
  void *dots; /* or else: */
  wg_stretch *stretches;
  wg_track *tracks;
} wg_index;

/* The position, in cells or planes, at which a footprint just starts in the bucket's first cell. */
static inline double wg_corner(const wg_grid *grid, int axis, int64_t tile_or_half_plane) {
  if (axis == 2)
    return (double)tile_or_half_plane + 0.5 * (grid->w_kernel.support - 1);
  return (double)(tile_or_half_plane * WG_TILE - wg_origin(grid, axis)) +
         0.5 * grid->kernel.support - 1;
}

/* A key's fields, from its lowest bit: the first cell within the tile along u and v, whether the
 * point is mirrored, its first half plane plus WG_PLANE_BIAS, and its tile along v and u. */
enum { WG_KEY_MIRROR = 8, WG_KEY_PLANE = 9, WG_KEY_TILE_V = 27, WG_KEY_TILE_U = 46 };
enum { WG_PLANE_BIAS = 1 << 17 };

typedef struct wg_located {
  _Alignas(64) double position[3][WG_LOCATED + 8];
  uint64_t key[WG_LOCATED + 8];
} wg_located;

/* Wraps and mirrors `count` positions into the stored half of the grid, finds their keys, and
 * leaves them counted from their buckets' corners. */
typedef void wg_locator(const wg_grid *grid, wg_located *located, int64_t count);

/* Fills in the rest of an index, given its points, grid, machine and batch. */
wgrid_status wg_build_index(wg_index *index, wg_arena *arena, wg_run *run, wg_locator *locate,
                            int use_dots);

#endif
