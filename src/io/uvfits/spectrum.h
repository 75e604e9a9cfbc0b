/* The channels' frequencies, from the FREQ axis and the FQ table, and the ones to read. */
#ifndef WG_UVFITS_SPECTRUM_H
#define WG_UVFITS_SPECTRUM_H

#include "io/uvfits/reader.h"

wgrid_status wg_choose_channels(wg_uvfits *reader);

#endif
