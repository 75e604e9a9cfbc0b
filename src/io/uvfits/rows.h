/* Reading the rows of a share. */
#ifndef WG_UVFITS_ROWS_H
#define WG_UVFITS_ROWS_H

#include "io/uvfits/reader.h"

/* Allocates and fills the observation's arrays, and its tally. */
wgrid_status wg_read_rows(wg_uvfits *reader);

#endif
