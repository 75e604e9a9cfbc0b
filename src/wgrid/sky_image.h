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

/* The arrays of pixels that an image may have. */
typedef enum wgrid_pixels {
  WGRID_DIRTY = 0,
  WGRID_PSF = 1,
  WGRID_MODEL = 2,
  WGRID_RESIDUAL = 3,
  WGRID_RESTORED = 4
} wgrid_pixels;

/* With s Stokes parameters and b bands, each array of pixels is nx x (ny s b): the slice of
 * parameter j in band k, both from 0, starts at column (j + s k) ny. Any of them may be absent. */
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
  wgrid_stokes_list stokes;
  char radesys[WGRID_NAME_SIZE], specsys[WGRID_NAME_SIZE]; /* as in the observation */
  /* b x 1 each, and absent with one band. freq, bandwidth and beam are the first band's. */
  wgrid_array band_freq, band_width, band_major, band_minor, band_angle;
  wgrid_array model;              /* pixels, in Jy per pixel */
  wgrid_array residual, restored; /* pixels, in Jy per beam */
  wgrid_array noise;              /* s x b: of the residual, Jy per beam */
  int64_t iterations, major_cycles;
  char stopped[WGRID_NAME_SIZE]; /* why CLEAN stopped; empty if it did not make this image */
} wgrid_sky_image;

void wgrid_sky_image_free(wgrid_sky_image *image);

#ifdef __cplusplus
}
#endif

#endif
