/* The frequencies and beams of a FITS image's planes, from its header and its tables. */
#ifndef WG_FITS_BANDS_H
#define WG_FITS_BANDS_H

#include "io/fits/header.h"

/* `unit` is the image's, and `image` has what the header gave. */
wgrid_status wg_read_bands(const wg_input *input, const wg_unit *unit, const wg_fits_header *header,
                           const wgrid_callbacks *callbacks, wgrid_sky_image *image);

#endif
