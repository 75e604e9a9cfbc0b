/* Putting an observation's visibilities into one column. */
#ifndef WG_MS_COLUMN_H
#define WG_MS_COLUMN_H

#include "io/ms/match.h"

/* The room that the set's helper needs. */
size_t wg_column_room(void);

/* `ms` is open for writing, and its rows are those of `match`. If `is_new`, the column is added,
 * with 0 where the observation has nothing. */
wgrid_status wg_write_column(wg_writing *writing, wg_ms *ms, const wg_match *match,
                             const char *name, int is_new);

#endif
