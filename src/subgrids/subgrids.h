/* The subgrid stage: w planes <-> slabs.
 *
 *   slab[k] = sum over its planes j of filter[j - k] * plane[j],   with * a convolution in uv.
 *
 * Most of a plane is empty, so this is done block by block. A column is the buckets of one block
 * that go to one slab. Toward the image, each of its planes is spread, transformed on a subgrid
 * with room for the filter's pad, multiplied by the filter's response and added up. The sum is
 * transformed back and added to the slab. The planes never leave the thread's cache. */
#ifndef WG_SUBGRIDS_H
#define WG_SUBGRIDS_H

#include "fft/fft.h"
#include "spread/spread.h"
#include "subgrids/filter.h"
#include "support/numeric.h"

enum {
  WG_LARGEST_BLOCK = 7 * WG_TILE, /* with its overflow, it has a tile for each of 64 bits */
  WG_LARGEST_SUBGRID = 256,
  WG_SUBGRID_SIZES = WG_LARGEST_SUBGRID / WG_TILE + 1, /* indexed by size / WG_TILE */
  WG_MOST_FILTERS = 128,
  WG_WAVE_BYTES = 12 << 20
};

/* A batch's points are cut into at least so many columns, of at least so many points. */
enum { WG_LEAST_COLUMNS = 64, WG_LEAST_COLUMN = 1 << 14 };

/* A crowded column is cut into several with the same box. */
typedef struct wg_column {
  int64_t first_visit;
  int32_t visits, slab;      /* a half, numbered as the planes' are */
  int32_t low[2], end[2];    /* the box of cells that its footprints cover */
  int32_t pad, size;         /* of its widest filter; of its subgrid */
  int32_t is_sequel, points; /* of the column before */
} wg_column;

/* A batch's. Each slab's are together, with the long ones first. */
typedef struct wg_columns {
  wg_column *list;
  wg_piece *visits; /* a column's rise through the planes */
  int64_t count;
  int64_t *first;       /* of each slab, from the sweep's first; and the count */
  double planes, cells; /* that the subgrids transform, in all */
} wg_columns;

typedef struct wg_subgrid {
  wg_fft fft;
  int32_t *slot; /* in a panel, of each cell of a block or result that starts in the first period */
  uint8_t is_needed[WG_MOST_FILTERS];
  void *responses[WG_MOST_FILTERS]; /* [strip of y][x][line], over the size squared */
} wg_subgrid;

typedef struct wg_subgrids {
  const wg_spreader *spreader;
  int64_t block; /* cells along a side */
  int64_t filter_count;
  wg_filter filters[WG_MOST_FILTERS]; /* their taps are gone once there are responses */
  wg_subgrid sizes[WG_SUBGRID_SIZES];
  int64_t largest_size;
} wg_subgrids;

/* The slab that takes a bucket: the one nearest to the middle of its planes. */
static inline int64_t wg_slab_of(const wg_grid *grid, const wg_bucket *bucket) {
  const int64_t twice = 2 * (int64_t)bucket->half_plane + grid->w_kernel.support,
                period = 2 * grid->slab_planes;
  return wg_has_one_slab(grid) ? 0 : (twice - wg_modulo(twice, period)) / period;
}

/* A half plane lies this many steps and a half above the slab. Its filter is wg_folded of that,
 * conjugated if it is negative. */
static inline int64_t wg_rise(const wg_grid *grid, int64_t slab, int64_t half_plane) {
  return half_plane -
         (wg_has_one_slab(grid) ? 0 : slab * grid->slab_planes + grid->slab_planes / 2);
}

/* The cells of its slab that a column reaches along an axis, in the slab's own numbering. */
static inline void wg_reach_of(const wg_column *column, int axis, int64_t range[2]) {
  range[0] = (int64_t)column->low[axis] - column->pad + WG_SLAB_MARGIN;
  range[1] = (int64_t)column->end[axis] + column->pad + WG_SLAB_MARGIN;
}

/* ---- Planning, in this order ---- */

/* How many filters an index needs. */
int64_t wg_count_filters(const wg_index *index);

/* Lists the columns, marks the responses that they need, and maps the slabs' tiles. */
wgrid_status wg_find_columns(wg_columns *columns, wg_sweep *sweep, wg_subgrids *subgrids,
                             wg_arena *arena, wg_run *run);

/* Cuts the sweep into steps, for a pool of `capacity` tiles that holds any one slab. */
wgrid_status wg_schedule_slabs(wg_sweep *sweep, const wg_columns *columns, wg_arena *arena,
                               int64_t capacity);

typedef struct wg_response_job {
  const wg_subgrids *subgrids;
  wg_scratch scratch;
} wg_response_job;

typedef struct wg_subgrid_job {
  wg_spread_job spread; /* its pool holds the slabs, and its spills the columns' results */
  const wg_subgrids *subgrids;
  const wg_columns *columns;
  int64_t first_column, end_column;
} wg_subgrid_job;

typedef struct wg_subgrid_loops {
  wg_task *find_response;                     /* over sizes and filters, with a wg_response_job */
  wg_task *column_to_slab, *column_to_points; /* over the columns of a wg_subgrid_job */
  wg_task *add_results;                       /* over the slabs' tiles along u, likewise */
} wg_subgrid_loops;

wgrid_status wg_find_responses(wg_subgrids *subgrids, wg_arena *arena, wg_run *run,
                               const wg_subgrid_loops *loops, int uses_fftw);
void wg_subgrids_free(wg_subgrids *subgrids);

/* ---- Memory ---- */

/* Tiles along a side of a column's result. */
static inline int64_t wg_result_side(const wg_subgrids *subgrids) {
  return subgrids->largest_size / WG_TILE + 1;
}

/* Toward the image, columns go in waves. Each leaves its result in memory of its own, and those are
 * then added in order, so that no sum depends on the threads. */
int64_t wg_wave_bytes(const wg_subgrids *subgrids, const wg_columns *columns);

/* Where a thread keeps each of these, in vectors from the start of its scratch. */
typedef struct wg_subgrid_scratch {
  int64_t panel, lines, line_pitch, spectrum, planes, end;
} wg_subgrid_scratch;

wg_subgrid_scratch wg_lay_out_scratch(const wg_subgrids *subgrids);

/* ---- A call ---- */

/* Each spreads or interpolates too. `fraction` is the step's part of the call's progress. */
wgrid_status wg_columns_to_slabs(wg_run *run, const wg_subgrid_loops *loops, wg_subgrid_job *job,
                                 double fraction);
wgrid_status wg_slabs_to_columns(wg_run *run, const wg_subgrid_loops *loops, wg_subgrid_job *job,
                                 double fraction);

#endif
