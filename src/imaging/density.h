/* The sum of the weights in each cell of the uv plane.
 *
 * Cells are 1 / (npix pixsize) wavelengths wide, with a corner at the origin. A sample and its
 * conjugate at (-u, -v) are one measurement, so only the half plane v >= 0 is kept. */
#ifndef WG_DENSITY_H
#define WG_DENSITY_H

#include "imaging/coverage.h"
#include "support/memory.h"

typedef struct wg_density {
  wg_arena arena;   /* the caller frees it, after an error too */
  double width[2];  /* of the field: cells per wavelength */
  int64_t reach[2]; /* `grid` holds the cells -reach[0] <= i < reach[0], 0 <= j < reach[1] */
  double *grid;     /* and one more, which stands for all the others */
  struct wg_far_cell *table; /* the occupied cells beyond the grid, hashed */
  int64_t slots, used;
  double mean; /* of the density over the samples: sum W^2 / sum W over the cells */
} wg_density;

wgrid_status wg_density_build(wg_density *density, const wg_selection *selection,
                              const wg_slice_contents *contents, const wgrid_field *field,
                              wg_run *run, double fraction);

/* Sets the sum in the cell of each active sample. */
void wg_density_of(const wg_density *density, const wg_sliver *sliver, double sums[WG_SLIVER]);

#endif
