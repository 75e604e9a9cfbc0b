/* The positions of the antennas, from the AN table. */
#ifndef WG_UVFITS_STATIONS_H
#define WG_UVFITS_STATIONS_H

#include "io/uvfits/reader.h"

wgrid_status wg_read_stations(wg_uvfits *reader);

#endif
