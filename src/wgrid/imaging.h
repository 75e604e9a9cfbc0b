/* From an observation to images. Part of wgrid.h.
 *
 * Zeros in `field` are replaced by sensible values. `field`, `weighting`, `cleaning` and `options`
 * may be NULL. Each Stokes parameter in each band is weighted and imaged as if it were alone. */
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
  double taper;         /* radians: the full width at half maximum of a Gaussian; 0: none */
  double uv_range[2];   /* wavelengths: low <= the uv distance < high; 0, 0: all */
  int64_t channels_out; /* bands, as in wgrid_spectrum; 0: one */
} wgrid_weighting;

void wgrid_weighting_init(wgrid_weighting *weighting, size_t size);

/* Sets a field of either struct by name. */
wgrid_status wgrid_weighting_set(wgrid_weighting *weighting, wgrid_options *options,
                                 const char *name, const wgrid_array *value);

/* Imaging weights, in the shape of obs->vis: they include obs->wgt and are 0 where flagged. */
wgrid_status wgrid_weights(const wgrid_observation *obs, const wgrid_field *field,
                           const wgrid_weighting *weighting, const wgrid_options *options,
                           const wgrid_array *weights);

/* The dirty image, the point spread function and the beam. */
wgrid_status wgrid_image(const wgrid_observation *obs, const wgrid_field *field,
                         const wgrid_weighting *weighting, const wgrid_options *options,
                         wgrid_sky_image *image);

/* The same without the dirty image, and without need of obs->vis. */
wgrid_status wgrid_psf(const wgrid_observation *obs, const wgrid_field *field,
                       const wgrid_weighting *weighting, const wgrid_options *options,
                       wgrid_sky_image *image);

typedef struct wgrid_cleaning {
  size_t size;
  int64_t niter;           /* the most minor iterations */
  double gain, major_gain; /* the fraction of a peak that an iteration takes, and a major cycle */
  double threshold;        /* stop at a peak under this, in Jy */
  double auto_threshold;   /* or under this many times the noise */
  wgrid_array region;      /* nx x ny: not 0 where components may go; absent: everywhere */
  wgrid_array scales;      /* full widths at half maximum in pixels, or the string "auto" */
  wgrid_array model;       /* to start from, in Jy per pixel: one slice, or all */
} wgrid_cleaning;

void wgrid_cleaning_init(wgrid_cleaning *cleaning, size_t size);

/* Sets a field of any of the three structs by name. */
wgrid_status wgrid_cleaning_set(wgrid_cleaning *cleaning, wgrid_weighting *weighting,
                                wgrid_options *options, const char *name, const wgrid_array *value);

/* The image of wgrid_image, deconvolved. image->stopped is one of "threshold", "auto_threshold",
 * "niter", "epsilon" (the residual is at the operator's accuracy), "region" (no component may go
 * anywhere) and "diverged" (with a warning; the model is the best that was seen). */
wgrid_status wgrid_clean(const wgrid_observation *obs, const wgrid_field *field,
                         const wgrid_weighting *weighting, const wgrid_cleaning *cleaning,
                         const wgrid_options *options, wgrid_sky_image *image);

/* `result` becomes `image` with the given model and residual, the residual's noise, and `restored`:
 * the model smoothed by the beam, plus the residual. It owns `noise` and `restored`, and borrows
 * the other arrays. An absent residual counts as zeros. Of `options`, only the threads and the
 * callbacks matter. */
wgrid_status wgrid_restore(const wgrid_sky_image *image, const wgrid_array *model,
                           const wgrid_array *residual, const wgrid_options *options,
                           wgrid_sky_image *result);

#ifdef __cplusplus
}
#endif

#endif
