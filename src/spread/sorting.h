/* Builds an index by a counting sort of the points. The order is that of the rows, however many
 * parts share them. */
#ifndef WG_SORTING_H
#define WG_SORTING_H

#include "spread/index.h"

/* Fills in the rest of an index, given its points, grid, machine, batch and dot_bytes. */
wgrid_status wg_build_index(wg_index *index, wg_arena *arena, wg_run *run,
                            const wg_index_loops *loops);

#endif
