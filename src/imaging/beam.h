/* The Gaussian beam of a slice, whatever its image's pixels show of it. */
#ifndef WG_BEAM_H
#define WG_BEAM_H

#include "imaging/imager.h"

/* Fits `psf` if it shows the main lobe well, and otherwise a small image made to measure, as
 * `fraction` of the call. */
wgrid_status wg_fit_beam(const wg_imager *imager, const wgrid_array *psf, double fraction,
                         wgrid_beam *beam);

#endif
