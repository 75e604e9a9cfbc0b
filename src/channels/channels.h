/* The channel stage: visibilities <-> points.
 *
 * It applies the mask, the weights, a term's factors and a facet's phase, and interpolates along
 * frequency. It is the only stage that sees the caller's visibilities, and passes over them once.
 */
#ifndef WG_CHANNELS_H
#define WG_CHANNELS_H

#include "channels/ladder.h"
#include "layout/vis.h"

enum { WG_BUNDLE_CHANNELS = 32 };

/* Decides, row by row, which points stand for the samples. Some sample is active. */
wgrid_status wg_choose_points(wg_points *points, wg_arena *arena, wg_run *run,
                              const wg_samples *samples, const wg_sky *sky,
                              const wg_compression *compression);

typedef struct wg_channel_job {
  const wg_points *points;
  wg_batch batch;
  void *values; /* the batch's; all three tasks overwrite them */
  const wg_vis *vis;
  double scale; /* multiplies the weights */
  wg_scratch scratch;
  double *peaks; /* each thread's: raised to the largest part of a value made, or infinity */
} wg_channel_job;

/* Tasks over a batch's blocks, with a wg_channel_job as their context. */
typedef struct wg_channel_loops {
  wg_task *forward, *adjoint, *normal;
} wg_channel_loops;

static inline int64_t wg_bundle_pitch(const wg_points *points) {
  return (points->block_rows / WG_GROUP | 1) * WG_GROUP;
}

static inline int64_t wg_channel_scratch(const wg_points *points, wg_machine machine) {
  const int64_t copy = points->is_compressed ? points->largest_block : 0;
  return (WG_BUNDLE_CHANNELS * wg_bundle_pitch(points) + copy) * wg_pair_bytes(machine);
}

#endif
