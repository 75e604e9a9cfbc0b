/* What the header leaves open, and the first groups settle. */
#ifndef WG_UVFITS_INSPECT_H
#define WG_UVFITS_INSPECT_H

#include "io/uvfits/reader.h"

/* Completes the layout. */
wgrid_status wg_inspect_groups(wg_uvfits *reader);

#endif
