/* An array of an image's pixels, checked, and laid out on the axes of a FITS file:
 * RA, Dec, then frequency and Stokes parameter where there is something to say of them. */
#ifndef WG_FITS_LAYOUT_H
#define WG_FITS_LAYOUT_H

#include "records/sky_image.h"

typedef struct wg_fits_layout {
  wgrid_sky_image image;
  wgrid_pixels what;
  wg_cube cube;
  int bits; /* of a pixel */

  int64_t lengths[2];  /* with any padding */
  int64_t margin[2];   /* pixels of padding before the image's own */
  double reference[2]; /* the phase centre's pixel, from 1 */

  int has_freq;
  double freq_step;   /* Hz */
  int looks_up_freq;  /* equal steps would put some plane outside its band */
  int has_beam_table; /* the beams differ */

  int has_stokes;
  int first_stokes, stokes_step, stokes_planes;
  int lists_stokes; /* the planes are not simply the image's slices */
} wg_fits_layout;

wgrid_status wg_lay_out_fits(const wgrid_sky_image *image, const wgrid_write_options *options,
                             wg_fits_layout *layout);

#endif
