/* What the header of a FITS image says. A WGRID_ERROR_FILE's message is a predicate of the file. */
#ifndef WG_FITS_HEADER_H
#define WG_FITS_HEADER_H

#include "io/units.h"

/* The coordinate at pixel p, from 1, is value + (p - pixel) step. */
typedef struct wg_fits_axis {
  int number; /* from 1; 0 if the file has no such axis */
  int64_t length;
  char type[WGRID_NAME_SIZE], unit[WGRID_NAME_SIZE];
  double pixel, value, step;
} wg_fits_axis;

typedef enum wg_axis_role {
  WG_AXIS_RA,
  WG_AXIS_DEC,
  WG_AXIS_SPECTRAL,
  WG_AXIS_STOKES,
  WG_AXIS_ROLES
} wg_axis_role;

typedef struct wg_fits_header {
  wg_fits_axis axes[WG_AXIS_ROLES];                               /* RA and Dec are in radians */
  double scale, zero, blank;                                      /* BSCALE, BZERO; BLANK or NaN */
  double rest_freq;                                               /* Hz, or 0 */
  char unit[WGRID_NAME_SIZE];                                     /* BUNIT */
  char slices[WGRID_NAME_SIZE];                                   /* see WG_SLICES_KEY */
  char freq_table[WGRID_NAME_SIZE], freq_column[WGRID_NAME_SIZE]; /* of a FREQ-TAB axis */
} wg_fits_header;

/* Also sets the image's phase centre, frames, time, names and `beam`. Refuses coordinates that are
 * not l and m. */
wgrid_status wg_read_image_header(const wg_input *input, const wg_unit *unit,
                                  wg_fits_header *header, wgrid_sky_image *image);

#endif
