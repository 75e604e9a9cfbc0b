/* The caller's visibilities as a method sees them, for one part of one term.
 *
 * With the factor f = i^part channel_factors[c] row_factors[r], going forward a sample becomes, or
 * gains, wgt f times the method's value. Going back the method takes wgt conj(f) times the sample.
 * The factors are not much above 1 in size: the image's scale carries their magnitude. */
#ifndef WG_VIS_H
#define WG_VIS_H

#include "layout/samples.h"

typedef struct wg_vis {
  wgrid_array array; /* absent for the normal operator */
  /* All below may be zero, for the plain operator. */
  const wg_samples *samples; /* the method's own, but for other weights and fewer active */
  int64_t corner[2];         /* the caller's row and column at which `array` starts */
  int64_t slice;             /* from 1, for messages; 0 if there is no stack */
  int adds, squares_weights; /* going forward; going back */
  int part;
  const double *channel_factors; /* the real and imaginary part for each channel */
  wgrid_array row_factors;       /* a column over the caller's rows ... */
  int row_exponent;              /* ... times 2 to this */
} wg_vis;

static inline const wg_samples *wg_samples_of(const wg_samples *own, const wg_vis *vis) {
  return vis->samples ? vis->samples : own;
}

/* Whether the size of a value may be far from that of the method's. */
static inline int wg_has_factors(const wg_samples *own, const wg_vis *vis) {
  return wg_samples_of(own, vis)->wgt.type != WGRID_NONE;
}

/* The rows, from range[0] to before range[1], that `array` holds. The others count as 0. */
void wg_rows_held(const wg_samples *samples, const wg_vis *vis, int64_t range[2]);

/* The parts of i^part channel_factors[channel], and of a row's factor. */
void wg_channel_factor(const wg_vis *vis, int64_t channel, double factor[2]);
void wg_row_factor(const wg_samples *samples, const wg_vis *vis, int64_t row, double factor[2]);

/* wgt f, with wgt squared if it is to be. */
void wg_sample_factor(const wg_samples *samples, const wg_vis *vis, int64_t row, int64_t channel,
                      double factor[2]);

/* A sample that `array` holds. Writing adds if it is to. */
void wg_read_sample(const wg_samples *samples, const wg_vis *vis, int64_t row, int64_t channel,
                    double value[2]);
void wg_write_sample(const wg_samples *samples, const wg_vis *vis, int64_t row, int64_t channel,
                     const double value[2]);

/* Refuses an active visibility that is not finite. `peak` is the largest part of a weighted one,
 * or for the normal operator the largest weight. Slow: for when a fast path has seen something
 * odd. */
wgrid_status wg_vis_peak(const wg_samples *own, wg_run *run, const wg_vis *vis, double *peak);

/* Writes 0 to each of the samples. */
wgrid_status wg_clear_vis(const wg_samples *samples, wg_run *run, const wg_vis *vis);

#endif
