/* The image's geometry, split into what is linear across it and what is not.
 *
 * With (dl, dm) a pixel's offset from the centre,
 *
 *   n - 1 = height + slope[0] dl + slope[1] dm + middle + depth,   |depth| <= half_depth.
 *
 * The height is a phase per sample, the slopes move into u and v, the middle is a phase per
 * point, and only the depth needs w planes. */
#ifndef WG_SKY_H
#define WG_SKY_H

#include "support/run.h"

/* A pixel is visible if its l^2 + m^2 is below this. One that is on the horizon may round to just
 * inside it, where 1 / n would be 1e8. */
#define WG_HORIZON (1 - 0x1p-48)

typedef struct wg_sky {
  int64_t npix[2];
  double pixsize[2], center[2];
  int is_curved; /* off: n is 1 */
  int divide_by_n;
  int is_facet;    /* the centre is not 0, 0 */
  int64_t visible; /* pixels inside the horizon */
  double height, slope[2], middle, half_depth;
} wg_sky;

void wg_sky_init(wg_sky *sky, const wgrid_field *field, const wgrid_options *options);

/* dl or dm of pixel `index`, which may lie outside the image. */
static inline double wg_sky_offset(const wg_sky *sky, int axis, int64_t index) {
  const int64_t from_center = index - sky->npix[axis] / 2;
  return (double)from_center * sky->pixsize[axis];
}

/* The largest |dl| or |dm|. */
static inline double wg_sky_reach(const wg_sky *sky, int axis) {
  return -wg_sky_offset(sky, axis, 0);
}

/* l^2 or m^2. */
double wg_sky_square(const wg_sky *sky, int axis, int64_t index);

/* Whether pixel [i, j] is visible, and if so its n - 1 and the factor 1/n or 1. */
int wg_sky_pixel(const wg_sky *sky, int64_t i, int64_t j, double *n_minus_1, double *factor);

#endif
