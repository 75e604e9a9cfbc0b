/* The steps of wgrid_image, for calls that go on from it. */
#ifndef WG_IMAGING_IMAGE_H
#define WG_IMAGING_IMAGE_H

#include "imaging/imager.h"

/* Checks that a scanned job has something to image, and labels `image`. Allocates its arrays of
 * pixels from `first` to `last`. */
wgrid_status wg_begin_image(wg_imaging_job *job, wgrid_pixels first, wgrid_pixels last,
                            wgrid_sky_image *image);

/* One slice of an array of the job's image. */
wgrid_array wg_image_slice(const wg_imaging_job *job, const wgrid_array *pixels, int64_t slice);

/* Makes the slice's psf, its dirty image if `image` has one, and its band's beam if that has none
 * yet, as `fraction` of the call. The slice has samples. Free the imager after an error too. */
wgrid_status wg_make_slice(wg_imaging_job *job, int64_t slice, int keeps_plan, double fraction,
                           wg_imager *imager, wgrid_sky_image *image);

#endif
