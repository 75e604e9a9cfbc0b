/* From an observation to images. Part of wgrid.h. */
#ifndef WGRID_IMAGING_H
#define WGRID_IMAGING_H

#include "sky_image.h"

#ifdef __cplusplus
extern "C" {
#endif

typedef enum wgrid_scheme { WGRID_NATURAL = 0, WGRID_UNIFORM = 1, WGRID_BRIGGS = 2 } wgrid_scheme;

typedef struct wgrid_weighting {
  size_t size;
  wgrid_scheme weighting;
  double robust;
} wgrid_weighting;

void wgrid_weighting_init(wgrid_weighting *weighting, size_t size);

/* Sets a field of either struct by name. */
wgrid_status wgrid_weighting_set(wgrid_weighting *weighting, wgrid_options *options,
                                 const char *name, const wgrid_array *value);

/* Imaging weights, rows x channels: they include obs->wgt and are 0 where flagged. Zeros in
 * `field` are chosen as wgrid_image chooses them. `weighting` and `options` may be NULL. */
wgrid_status wgrid_weights(const wgrid_observation *obs, const wgrid_field *field,
                           const wgrid_weighting *weighting, const wgrid_options *options,
                           const wgrid_array *weights);

/* Zeros in `field` are replaced by sensible values. `weighting` and `options` may be NULL. */
wgrid_status wgrid_image(const wgrid_observation *obs, const wgrid_field *field,
                         const wgrid_weighting *weighting, const wgrid_options *options,
                         wgrid_sky_image *image);

#ifdef __cplusplus
}
#endif

#endif
