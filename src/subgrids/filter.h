/* The filters that move a w plane to its slab.
 *
 * Toward the image, a plane at w is multiplied by exp(-2 pi i w depth). For the part of w that lies
 * beyond its slab, that is done beforehand, as a convolution in uv:
 *
 *   sum_ab tap[b][a] exp(2 pi i (a x + b y)) ~ exp(-2 pi i (w - w_slab) depth(x, y)),
 *
 * with |a|, |b| <= pad, and x and y a pixel's offsets over the grid's size. Only the field needs
 * that response. Outside it, a ridge keeps the response small, as it would magnify rounding. */
#ifndef WG_FILTER_H
#define WG_FILTER_H

#include "layout/sky.h"
#include "layout/tiles.h"
#include "support/memory.h"

enum { WG_LARGEST_PAD = WG_SLAB_MARGIN }; /* cells */

typedef struct wg_filter {
  int64_t pad;
  double *taps; /* [b + pad][a + pad][real, imaginary]; NULL if no pad will do */
} wg_filter;

/* What the filters of one grid have in common. */
typedef struct wg_filter_aim {
  const wg_sky *sky;
  double width[2]; /* of the grid's period, in l and m */
  double edge;     /* the field is |x|, |y| <= edge */
  double slope;    /* the largest of depth along x or y: cells for each wavelength */
  double error;    /* allowed anywhere in the field */
  double least_pad, pad_per_w;
} wg_filter_aim;

/* Returns 0 if the field comes too near the horizon, where the depth is not smooth. */
int wg_aim_filters(wg_filter_aim *aim, const wg_sky *sky, const int64_t grid_size[2], double error);

/* The pad that a shift by `w` wavelengths is likely to need. */
static inline double wg_expected_pad(const wg_filter_aim *aim, double w) {
  return aim->least_pad + aim->pad_per_w * w;
}

/* Filter k shifts by (k + 1/2) w_step. The pads do not fall with k. */
wgrid_status wg_fit_filters(const wg_filter_aim *aim, wg_arena *arena, wg_run *run, double w_step,
                            int64_t count, wg_filter *filters);

#endif
