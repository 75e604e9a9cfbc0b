/* Which sources a file holds, and the one to read. */
#ifndef WG_UVFITS_SOURCES_H
#define WG_UVFITS_SOURCES_H

#include "io/uvfits/reader.h"

/* Sets pairings, filter and offsets, from the whole file, so that every share agrees. */
wgrid_status wg_choose_source(wg_uvfits *reader);

#endif
