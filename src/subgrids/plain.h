/* The subgrid stage as its equation: a convolution, cell by cell and in double precision. The tests
 * compare the tuned loops with it. */
#ifndef WG_SUBGRIDS_PLAIN_H
#define WG_SUBGRIDS_PLAIN_H

#include <complex.h>

#include "layout/cells.h"
#include "subgrids/subgrids.h"

/* Planes or slabs, with all their tiles in order. */
typedef struct wg_plain_pile {
  const wg_tiles *tiles;
  double complex *cells;
} wg_plain_pile;

/* Adds one half plane to a half slab, or toward the points the other way. */
void wg_filter_plainly(int to_image, const wg_grid *grid, const wg_filter *filters,
                       wg_plain_pile planes, int64_t half_plane, wg_plain_pile slabs, int64_t slab);

#endif
