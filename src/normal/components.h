/* The real images that the full operator takes, and which of them meet in its normal operator. */
#ifndef WG_COMPONENTS_H
#define WG_COMPONENTS_H

#include <complex.h>

#include "convolution/convolution.h"

/* The operator is vis = wgt sum_t rows_t[r] channels_t[c] i^part_t G(x_t), with real x_t. */
typedef struct wg_component {
  wgrid_array rows, channels; /* columns, in the caller's order; absent for ones */
  int part;
} wg_component;

/* Element `index` of a component's `rows` or `channels`. */
double complex wg_component_factor(const wgrid_array *factors, int64_t index);

/* The exponent of the power of two that is nearest to their largest size. */
int wg_factor_exponent(const wgrid_array *factors);

/* Components `to` and `from` meet with the weight wgt^2 conj(factors of to) (factors of from) in
 * each sample. Its real and its imaginary part each make a coupling, unless they are 0 throughout.
 * Counts the couplings, and stores them unless `couplings` is NULL. */
wgrid_status wg_find_couplings(wg_run *run, const wg_component *components, int64_t count,
                               wg_coupling *couplings, int64_t *found);

#endif
