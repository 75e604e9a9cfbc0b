/* Makes the point spread functions of convolution.h.
 *
 * Each is a dirty image on the convolution's grid, with no w term, of the visibilities
 * even_k(w) - i odd_k(w); an imaginary coupling exchanges the two polynomials. The operator itself
 * computes them, for a batch of rows at a time. */
#ifndef WG_PSFS_H
#define WG_PSFS_H

#include "layout/samples.h"
#include "normal/components.h"

typedef struct wg_psf_job {
  const wg_convolution *convolution;
  const wg_samples *samples;
  const wg_sky *sky;
  const wgrid_options *options;
  double epsilon;
  const wg_component *components;
  int weight_exponent; /* the weights are divided by 2 to this, and factors by wg_factor_exponent's
                        */
  double most_bytes;   /* 0: no limit was given */
  wg_scratch scratch;
} wg_psf_job;

/* The least memory in which the job might fit, and an amount in which it will. */
double wg_psfs_least_bytes(const wg_psf_job *job);
double wg_psfs_ample_bytes(const wg_psf_job *job);

/* Fills the convolution's responses. */
wgrid_status wg_make_psfs(const wg_psf_job *job, wg_run *run, double fraction);

#endif
