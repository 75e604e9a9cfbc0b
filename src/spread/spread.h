/* The spreading stage: points <-> w planes.
 *
 * A bucket's points meet in a thread's buffer, whose vectors run along w (along u if there is no
 * w), so that each point is visited once for all its planes. A sweep rises through the planes in
 * steps, and a plane lives only from its first bucket to its last. Where even those planes do not
 * fit, each step is a window of planes and buckets are visited once in each. */
#ifndef WG_SPREAD_H
#define WG_SPREAD_H

#include "spread/index.h"
#include "spread/occupancy.h"
#include "spread/refinement.h"

enum { WG_COLOURS = 4 };

/* The kernels' polynomials in working precision. */
typedef struct wg_spreader {
  const wg_grid *grid;
  wg_machine machine;
  void *across; /* [degree][tap], of the kernel along u and v */
  void *along;  /* [shift][two layers][degree]: vectors of the taps along w, or u without w */
  int along_degree;
  int64_t cells_each;         /* along u, in one vector; its other lanes run along w */
  int64_t layers;             /* vectors that a footprint covers along w, or without w along u */
  int64_t pitch, layer_pitch; /* vectors in the buffer from one v to the next, and one layer */
  int64_t buffer_vectors;
  int64_t columns;           /* vectors that a footprint covers along u */
  int64_t footprint_vectors; /* and in all */
  /* These are NULL unless some buckets take the fine buffer. */
  const wg_refinement *refinement;
  struct wg_spreader *fine;
  void *filter; /* the refinement's */
} wg_spreader;

wgrid_status wg_spreader_init(wg_spreader *spreader, wg_arena *arena, const wg_grid *grid,
                              wg_machine machine);

/* Its filter needs one cell to a vector, whose lanes run along w. */
static inline int wg_can_refine(const wg_spreader *spreader) {
  return !wg_is_flat(spreader->grid) && spreader->cells_each == 1;
}

wgrid_status wg_spreader_refine(wg_spreader *spreader, wg_arena *arena,
                                const wg_refinement *refinement);

/* With w. No two nearby lines of a footprint are a multiple of 4 KiB apart, which would stall loads
 * behind stores. */
#define WG_BUFFER_PITCH(support) ((support) <= 9 ? 24 : (support) <= 12 ? 38 : 48)

/* Where the taps along w would fill only half of a vector, it holds two cells along u. A footprint
 * of odd support then covers as many vectors wherever it starts. */
#define WG_HAS_TWINS(support, w_support, pairs)                                                    \
  ((pairs) == 8 && (w_support) <= 4 && (support) % 2 && (support) <= 9)
enum { WG_TWIN_PITCH = 13 };

/* Without w, a footprint may start in any pair of lanes. */
#define WG_FLAT_LAYERS(support, pairs) (((support) + 2 * ((pairs)-1)) / (pairs))

/* Sets only the sizes. */
void wg_spreader_shape(wg_spreader *spreader, int support, int w_support, wg_machine machine);

static inline int64_t wg_buffer_bytes(const wg_spreader *spreader) {
  return spreader->buffer_vectors * wg_vector_bytes(spreader->machine);
}

/* The points of a crowded bucket are sorted, so many at a time, and spread in quartets. */
enum { WG_CROWD = 2048, WG_QUARTET = 4 };
#define WG_CROWD_BYTES(real_bytes) ((WG_CROWD + 256) * (3 * (real_bytes) + 12))

/* The vectors of a footprint, less those on which quartets save as much as sorting costs. Toward
 * the points nothing is stored, and they save only misses of the first cache, which narrower
 * vectors seldom have. */
static inline double wg_crowd_gain(const wg_spreader *spreader, int to_image) {
  if (!to_image && wg_vector_bytes(spreader->machine) < 64)
    return 0;
  return (double)(spreader->footprint_vectors - (to_image ? 20 : 56));
}

/* The points from which sorting pays, if their footprints start on so many columns and lines. */
double wg_least_crowd(const wg_spreader *spreader, int to_image, int64_t columns, int64_t lines);

/* Whether it pays for each of the bucket's `pieces`. */
int wg_is_crowded(const wg_spreader *spreader, int to_image, const wg_bucket *bucket,
                  int64_t pieces);

/* A bucket with too many points for one task is spread in pieces, each to a spill buffer. */
typedef struct wg_visit {
  int32_t bucket, first_spill, spills;
} wg_visit;

typedef struct wg_piece {
  int32_t bucket, number, count;
} wg_piece;

/* The visits to a few tiles of a ribbon. Tasks of one colour share no cell. */
typedef struct wg_tile_task {
  int32_t first_visit, visits;
} wg_tile_task;

/* Toward the image, a step opens some planes, spreads its buckets and finishes some planes. */
typedef struct wg_step {
  int64_t opened[2], finished[2];
  int64_t first_piece, pieces;
  int64_t first_task[WG_COLOURS + 1];
  int64_t points;
} wg_step;

typedef struct wg_sweep {
  wg_index index;
  wg_tiles tiles;
  int is_windowed; /* a step touches only the planes that it finishes */
  wg_step *steps;
  int64_t step_count, most_spills, visited_points;
  wg_visit *visits;
  wg_piece *pieces;
  wg_tile_task *tasks;
} wg_sweep;

/* Finds the tiles that the sweep's index occupies. */
wgrid_status wg_map_tiles(wg_sweep *sweep, wg_arena *arena, wg_run *run);

/* Gives the tiles their places in a pool of `capacity`, and cuts the planes into steps of at most
 * `window`, unless that is 0. A step also opens the next `ahead` planes. */
wgrid_status wg_cut_steps(wg_sweep *sweep, wg_arena *arena, int64_t capacity, int64_t window,
                          int64_t ahead);

/* Lays the sweep out for a pool of `capacity` tiles, which holds any one plane. It is windowed if
 * it must be, or if `window` limits the live planes. */
wgrid_status wg_schedule(wg_sweep *sweep, wg_arena *arena, wg_run *run, int64_t capacity,
                         int64_t window);

/* The planes [range[0], range[1]) that a bucket reaches. */
static inline void wg_planes_of(const wg_grid *grid, const wg_bucket *bucket, int64_t range[2]) {
  const int64_t support = wg_is_flat(grid) ? 1 : grid->w_kernel.support;
  const int64_t above = bucket->half_plane + support, below = -(int64_t)bucket->half_plane;
  range[1] = above > below ? above : below;
  range[0] = range[1] > support ? range[1] - support : 0;
}

/* Whether a bucket's footprints reach the next tile along an axis. */
static inline int wg_overflows(const wg_grid *grid, const wg_bucket *bucket, int axis) {
  return bucket->high[axis] + grid->kernel.support > WG_TILE;
}

typedef struct wg_spread_job {
  const wg_spreader *spreader;
  const wg_sweep *sweep;
  const wg_step *step;
  int64_t first_task;
  void *values, *pool, *spills;
  uint8_t *is_written; /* each slot of the pool, since its plane was opened */
  wg_scratch scratch;
} wg_spread_job;

/* The tasks have a wg_spread_job as their context. */
typedef struct wg_spread_loops {
  wg_index_loops index;
  wg_task *spread_piece, *spread_tile; /* over a step's pieces; over a colour's tasks */
  wg_task *interpolate;                /* over its pieces and then all its tasks */
} wg_spread_loops;

/* The fine buffer, and another for its total. */
static inline int64_t wg_fine_scratch(const wg_spreader *spreader) {
  return 2 * spreader->layers * WG_FINE_SIDE * WG_FINE_SIDE * wg_vector_bytes(spreader->machine);
}

/* A buffer and its total, a crowd, and perhaps the fine ones. */
static inline int64_t wg_spread_scratch(const wg_spreader *spreader) {
  return 2 * wg_buffer_bytes(spreader) + WG_CROWD_BYTES(spreader->machine.real_bytes) +
         (spreader->refinement ? wg_fine_scratch(spreader) : 0);
}

/* Marks the tiles of the planes that the step opens as not yet written. */
void wg_open_planes(const wg_spread_job *job);

/* `fraction` is the step's part of the call's progress. */
wgrid_status wg_spread_step(wg_run *run, const wg_spread_loops *loops, wg_spread_job *job,
                            double fraction);
wgrid_status wg_interpolate_step(wg_run *run, const wg_spread_loops *loops, wg_spread_job *job,
                                 double fraction);

#endif
