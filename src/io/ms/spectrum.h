/* The channels and the products to read from each window. */
#ifndef WG_MS_SPECTRUM_H
#define WG_MS_SPECTRUM_H

#include "io/ms/reader.h"

/* Sets channels, parts and the result's specsys. */
wgrid_status wg_choose_ms_channels(wg_ms_reader *reader);

/* Fails unless some window that is read gives each Stokes parameter, and warns of the others. */
wgrid_status wg_check_ms_products(const wg_ms_reader *reader);

#endif
