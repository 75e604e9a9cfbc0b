/* Writing what a FITS file says of its pixels. */
#ifndef WG_FITS_CARDS_H
#define WG_FITS_CARDS_H

#include "io/fits/layout.h"

#ifdef WGRID_HAVE_CFITSIO

#include <fitsio.h>

/* Once `code` is set, each CFITSIO call but closing does nothing. */
typedef struct wg_output {
  fitsfile *file;
  int code;
} wg_output;

/* Before the pixels, and after them. */
void wg_put_header(wg_output *to, const wg_fits_layout *layout);
void wg_put_tables(wg_output *to, const wg_fits_layout *layout);

#endif

#endif
