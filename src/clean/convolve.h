/* Smoothing a model by an elliptical Gaussian of peak 1. */
#ifndef WG_CLEAN_CONVOLVE_H
#define WG_CLEAN_CONVOLVE_H

#include "support/run.h"
#include "wgrid/sky_image.h"

/* result = beam * model + residual, where the residual may be absent. The model is 0 off the
 * image, and all 0 if the beam has no width. */
typedef struct wg_beam_convolution {
  wgrid_array model, residual, result;
  wgrid_beam beam;
  double pixsize[2];
} wg_beam_convolution;

wgrid_status wg_convolve_with_beam(const wg_beam_convolution *sum, wg_run *run, double fraction);

#endif
