/* Checking, slicing and allocating the arrays of an image. Inputs have been adopted. */
#ifndef WG_RECORDS_SKY_IMAGE_H
#define WG_RECORDS_SKY_IMAGE_H

#include "records/observation.h"

/* The arrays of pixels, in the order of wgrid_pixels, and then NULL: the choices of `what`. */
extern const char *const wg_pixel_names[];
wgrid_array *wg_pixels_of(const wgrid_sky_image *image, wgrid_pixels what);

/* "Jy/beam" or "Jy/pixel" */
const char *wg_pixel_unit(wgrid_pixels what);

/* An array of pixels, and where they lie: [i, j] of a slice is at l = center[0] + (i - nx / 2)
 * pixsize[0], and m likewise. Take a slice with wg_slice_of(&pixels, ny, j + stokes * band). */
typedef struct wg_cube {
  wgrid_array pixels; /* nx x (ny stokes bands) */
  int64_t nx, ny, stokes, bands;
  double pixsize[2], center[2];
} wg_cube;

/* Checks the shape of one array of pixels, which may be given as one column. The coordinates follow
 * l and m where the image has them, so that a cropped image stays in its place. */
wgrid_status wg_view_cube(const wgrid_sky_image *image, wgrid_pixels what, wg_cube *cube);

/* What differs from band to band. */
typedef struct wg_image_band {
  double freq, bandwidth; /* Hz */
  wgrid_beam beam;
} wg_image_band;

/* Checks the band_ arrays, and counts the bands. Each has a value for every band, or is absent and
 * leaves them all the first band's. */
wgrid_status wg_count_bands(const wgrid_sky_image *image, int64_t *count);
wg_image_band wg_get_band(const wgrid_sky_image *image, int64_t band);

/* Makes room for `count` bands; then set each. */
wgrid_status wg_bands_allocate(const wgrid_callbacks *callbacks, int64_t count,
                               wgrid_sky_image *image);
void wg_set_band(wgrid_sky_image *image, int64_t band, const wg_image_band *values);

/* Allocates l and m, and fills them from image->pixsize and image->center. */
wgrid_status wg_axes_allocate(const wgrid_callbacks *callbacks, int64_t nx, int64_t ny,
                              wgrid_sky_image *image);

/* Uninitialised pixels, for the image's l, m, Stokes parameters and bands. */
wgrid_status wg_pixels_allocate(const wgrid_callbacks *callbacks, wgrid_pixels what,
                                wgrid_type type, wgrid_sky_image *image);

/* Copies the phase centre, its frame, the Stokes parameters and the names. */
void wg_image_inherit(const wgrid_observation *obs, wgrid_sky_image *image);

#endif
