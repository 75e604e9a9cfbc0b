/* casacore's numbers for products and for the frames of frequencies. */
#ifndef WG_MS_CODES_H
#define WG_MS_CODES_H

#include "support/status.h"

/* 0 for a product that is no wgrid_stokes. */
int wg_stokes_of_corr_type(int32_t type);
int32_t wg_corr_type_of(int stokes);

/* FITS's name for a MEAS_FREQ_REF; empty if it has none. An unknown name is topocentric. */
const char *wg_specsys_of(int32_t frame);
int32_t wg_frequency_frame_of(const char *specsys);

#endif
