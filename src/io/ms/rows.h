/* Reading the rows of a share. Those of one time and baseline in several windows become one. */
#ifndef WG_MS_ROWS_H
#define WG_MS_ROWS_H

#include "io/ms/load.h"

/* The helper's room: it fills one load while the caller stores the other. */
#define WG_READER_ROOM (2 * sizeof(wg_row_load))

/* Allocates and fills the observation's arrays, and its tally. */
wgrid_status wg_read_ms_rows(wg_ms_reader *reader);

#endif
