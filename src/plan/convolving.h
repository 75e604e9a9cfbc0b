/* normal = "convolution": each part of each term is a component of the convolution. */
#ifndef WG_CONVOLVING_H
#define WG_CONVOLVING_H

#include "plan/sums.h"

/* Makes the point spread functions for the plan's weights, if its options ask for them. */
wgrid_status wg_prepare_convolution(wgrid_plan *plan, wg_run *run);

wgrid_status wg_convolve_slice(const wg_slice_call *work);

/* The bytes that the gridders must leave for the convolution; 0 if there will be none. */
wgrid_status wg_convolution_room(const wgrid_plan *plan, wg_run *run, double *bytes);

#endif
