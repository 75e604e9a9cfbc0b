/* The operator as the sum that defines it, in double precision. */
#ifndef WG_DIRECT_H
#define WG_DIRECT_H

#include "layout/pixels.h"
#include "layout/vis.h"

enum { WG_SUMMANDS = 256 };

/* Directions at (l, m, 1 - n), or samples at (u, v, w), with a complex value each. */
typedef struct wg_summands {
  _Alignas(64) double place[3][WG_SUMMANDS];
  double value[2][WG_SUMMANDS];
  int64_t count;
} wg_summands;

/* sums[k] = the sum over `summands` of value exp(2 pi i sign place . targets->place[k]) */
typedef void wg_fringe_sum(const wg_summands *summands, const wg_summands *targets, double sign,
                           double sums[2][WG_SUMMANDS]);

/* The loop of the best instruction set is the caller's to choose. */
typedef struct wg_direct {
  const wg_samples *samples;
  const wg_sky *sky; /* not for a list of sources */
  wg_fringe_sum *sum_fringes;
} wg_direct;

/* Each is `fraction` of the run. The arrays have been checked, for their values too. */
wgrid_status wg_direct_forward(const wg_direct *direct, wg_run *run, double fraction,
                               const wg_pixels *image, const wg_vis *vis);
wgrid_status wg_direct_adjoint(const wg_direct *direct, wg_run *run, double fraction,
                               const wg_vis *vis, const wg_pixels *image);

/* Points on the sky, inside the horizon. */
typedef struct wg_source_list {
  int64_t count;
  const void *context;
  /* Gives l, m and the flux of source `index` at `freq` Hz. Any thread may call it. */
  void (*describe)(const void *context, int64_t index, double freq, double source[3]);
} wg_source_list;

/* The forward sum for sources in place of pixels, without 1 / n. */
wgrid_status wg_direct_sources(const wg_direct *direct, wg_run *run, double fraction,
                               const wg_source_list *sources, const wg_vis *vis);

#endif
