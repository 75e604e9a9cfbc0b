/* The options of writing a FITS image. */
#ifndef WG_IO_FITS_OPTIONS_H
#define WG_IO_FITS_OPTIONS_H

#include "support/status.h"

/* The caller's options, which may be NULL, over the defaults. */
wgrid_status wg_adopt_write_options(const wgrid_write_options *given, wgrid_write_options *options);

#endif
