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

/* The other kind, for rows that have few points in a bucket, is a dot. Its tag is twice its value's
 * index, plus 1 if mirrored. Its position is u, v and w from the bucket's corner. */
typedef struct wg_broad_dot {
  int32_t tag;
  double position[3];
} wg_broad_dot;

typedef struct wg_narrow_dot {
  int32_t tag, position[3]; /* in units of WG_NARROW_UNIT */
} wg_narrow_dot;

enum { WG_NARROW_DOT = sizeof(wg_narrow_dot), WG_BROAD_DOT = sizeof(wg_broad_dot) }; /* bytes */
enum { WG_NARROW_BITS = 26, WG_SPARE_DOTS = 128 }; /* in a cell; zeros after the last */
#define WG_NARROW_UNIT (1.0 / (1 << WG_NARROW_BITS))

typedef struct wg_index {
  const wg_points *points;
  const wg_grid *grid;
  wg_machine machine;
  wg_batch batch;
  int64_t dot_bytes;  /* 0 for stretches */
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

/* Vectors may run past the last point. */
typedef struct wg_located {
  _Alignas(64) double position[3][WG_LOCATED + 8];
  uint64_t before_keys[8], key[WG_LOCATED + 8];
  int32_t rounded[3][WG_LOCATED + 8]; /* the positions, for narrow dots */
  uint64_t changes[WG_LOCATED / 64 +
                   1]; /* a bit for each point whose bucket or mirroring is not the last one's */
} wg_located;

/* Points at factor[axis] numbers[axis][k], in cells or planes. The numbers have a vector to spare.
 */
typedef struct wg_positions {
  const double *numbers[3];
  double factor[3];
  int64_t count;
} wg_positions;

typedef struct wg_index_loops {
  /* Wraps and mirrors the positions into the stored half of the grid, and puts their keys and their
   * positions from their buckets' corners into `located`, from its number `first` on. */
  void (*locate)(const wg_grid *grid, const wg_positions *positions, wg_located *located,
                 int64_t first);
  /* These fill `rounded` and `changes`. */
  void (*round_positions)(wg_located *located, int64_t count);
  void (*find_changes)(wg_located *located, int64_t count);
} wg_index_loops;

#endif
