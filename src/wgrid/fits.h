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
} wgrid_write_options;

void wgrid_write_options_init(wgrid_write_options *options, size_t size);
wgrid_status wgrid_write_options_set(wgrid_write_options *options, const char *name,
                                     const wgrid_array *value);

/* Writes image->dirty; psf, l and m may be absent. `options` may be NULL. Needs CFITSIO. */
wgrid_status wgrid_write_fits(const char *file, const wgrid_sky_image *image,
                              const wgrid_write_options *options);

#ifdef __cplusplus
}
#endif

#endif
