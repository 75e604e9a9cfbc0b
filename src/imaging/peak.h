/* What the weighted samples say of the point spread function at its peak. */
#ifndef WG_IMAGING_PEAK_H
#define WG_IMAGING_PEAK_H

#include "imaging/lobe.h"
#include "imaging/slivers.h"

typedef struct wg_psf_peak {
  double total;           /* of the weights */
  double tilt[2];         /* near the peak, u + tilt[0] w and v + tilt[1] w act as u and v */
  wg_quadratic curvature; /* the Gaussian that curves alike, in direction cosines */
} wg_psf_peak;

/* For a source at options->center, as `fraction` of the call. */
wgrid_status wg_measure_psf_peak(const wg_selection *selection, const wgrid_options *options,
                                 wg_run *run, double fraction, wg_psf_peak *peak);

#endif
