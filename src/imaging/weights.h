/* Natural, uniform and Briggs weights, and the taper. */
#ifndef WG_IMAGING_WEIGHTS_H
#define WG_IMAGING_WEIGHTS_H

#include "imaging/job.h"

/* Writes the imaging weights of a slice's channels, as `fraction` of the call. `weights` has the
 * slice's columns. If `is_relative`, all carry one factor that keeps them within the range of
 * single precision. */
wgrid_status wg_fill_weights(wg_imaging_job *job, int64_t slice, int is_relative, double fraction,
                             const wgrid_array *weights);

#endif
