/* Numbers far from 1 would overflow or lose their digits on the way, in single precision above
 * all. The stages report the largest that they meet; if it is out of range, or not finite, the
 * input is looked at closely and either refused or scaled by a power of two. */
#ifndef WG_SCALING_H
#define WG_SCALING_H

#include "channels/channels.h"
#include "layout/pixels.h"

typedef struct wg_scaling {
  wg_machine machine;
  int image_exponent, sample_exponent; /* of the scale factors */
  int is_checked;                      /* the samples have been looked at closely */
} wg_scaling;

/* Each takes the peak that a stage has met, and sets `must_repeat` if it changes a factor. */
wgrid_status wg_scale_image(wg_scaling *scaling, wg_run *run, const wg_sky *sky,
                            const wg_pixels *image, double peak, int *must_repeat);
wgrid_status wg_scale_samples(wg_scaling *scaling, wg_run *run, const wg_samples *samples,
                              const wg_vis *vis, double peak, int *must_repeat);

#endif
