/* The Gaussian beam of an imaging job, whatever its image's pixels show of it. */
#ifndef WG_BEAM_H
#define WG_BEAM_H

#include "imaging/job.h"
#include "imaging/lobe.h"
#include "support/relay.h"

/* What the weighted samples say of the point spread function at its peak. */
typedef struct wg_peak {
  double total;           /* of the weights */
  double tilt[2];         /* near the peak, u + tilt[0] w and v + tilt[1] w act as u and v */
  wg_quadratic curvature; /* the Gaussian that curves alike, in direction cosines */
} wg_peak;

/* In both calls, the job's selection and options hold the imaging weights. */
wgrid_status wg_measure_peak(wg_imaging_job *job, double fraction, wg_peak *peak);

/* Fits `psf` if it shows the main lobe well, and otherwise a small image made to measure, as
 * `fraction` of the call. */
wgrid_status wg_fit_beam(wg_imaging_job *job, const wg_peak *peak, const wgrid_array *psf,
                         wg_relay *relay, double fraction, wgrid_beam *beam);

/* Visibilities that are all 1, in no memory. */
wgrid_array wg_unit_visibilities(const wg_selection *selection);

#endif
