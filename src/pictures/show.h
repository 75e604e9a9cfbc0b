/* Deciding a picture. The hosts draw it; libwgrid does not export this. */
#ifndef WG_SHOW_H
#define WG_SHOW_H

#include "pictures/options.h"
#include "pictures/picture.h"

/* Each fills `picture`, whose arena the caller frees, after a failure too. */
wgrid_status wg_show_image(const wgrid_sky_image *image, const wg_show_options *options,
                           wg_picture *picture);
wgrid_status wg_show_observation(const wgrid_observation *obs, const wg_show_options *options,
                                 wg_picture *picture);

/* `matrix` is nx x (ny slices). */
wgrid_status wg_show_matrix(const wgrid_array *matrix, int64_t slices,
                            const wg_show_options *options, wg_picture *picture);

#endif
