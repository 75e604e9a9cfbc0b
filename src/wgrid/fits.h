/* Images in FITS files. Part of wgrid.h. */
#ifndef WGRID_FITS_H
#define WGRID_FITS_H

#include "sky_image.h"

#ifdef __cplusplus
extern "C" {
#endif

typedef struct wgrid_write_options {
  size_t size;
  int overwrite;
  wgrid_callbacks callbacks;
  wgrid_pixels what;
  int for_wsclean; /* pad with zeros until the phase centre is pixel N / 2 + 1 on both axes */
  int progress;
} wgrid_write_options;

void wgrid_write_options_init(wgrid_write_options *options, size_t size);
wgrid_status wgrid_write_options_set(wgrid_write_options *options, const char *name,
                                     const wgrid_array *value);

/* Writes one array of pixels, which lie where l and m say if the image has them. `options` may be
 * NULL. Needs CFITSIO. */
wgrid_status wgrid_write_fits(const char *file, const wgrid_sky_image *image,
                              const wgrid_write_options *options);

/* An image in the SIN projection. Its pixels are `model` if they are Jy per pixel, and else
 * `dirty`; blank ones are NaN. `controls` may be NULL. Needs CFITSIO. */
wgrid_status wgrid_read_fits(const char *file, const wgrid_controls *controls,
                             wgrid_sky_image *image);

#ifdef __cplusplus
}
#endif

#endif
