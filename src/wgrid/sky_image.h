/* Images of the sky, with their coordinates. Part of wgrid.h. */
#ifndef WGRID_SKY_IMAGE_H
#define WGRID_SKY_IMAGE_H

#include "observation.h"

#ifdef __cplusplus
extern "C" {
#endif

typedef struct wgrid_beam {
  double major, minor; /* full widths at half maximum, radians */
  double angle;        /* from north through east, radians */
} wgrid_beam;

typedef struct wgrid_sky_image {
  size_t size;
  void *storage;          /* what the library allocated */
  wgrid_array dirty, psf; /* nx x ny: Jy per beam; peak 1 */
  wgrid_array l, m;       /* nx x 1 and ny x 1 direction cosines, to the east and the north */
  wgrid_beam beam;
  double pixsize[2], center[2];
  double ra, dec, equinox; /* of the phase centre, as in the observation */
  double freq, bandwidth;  /* Hz */
  double time;             /* the first Modified Julian Date; 0 if unknown */
  char telescope[WGRID_NAME_SIZE], object[WGRID_NAME_SIZE];
} wgrid_sky_image;

void wgrid_sky_image_free(wgrid_sky_image *image);

#ifdef __cplusplus
}
#endif

#endif
