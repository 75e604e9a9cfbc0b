/* The noise of a residual image: 1.4826 times its median absolute deviation. */
#ifndef WG_CLEAN_NOISE_H
#define WG_CLEAN_NOISE_H

#include "layout/sky.h"

/* Of the pixels above the horizon, in every `row_step`-th row. They must be finite. */
wgrid_status wg_measure_noise(const wgrid_array *pixels, const wg_sky *sky, int64_t row_step,
                              wg_run *run, double *noise);

#endif
