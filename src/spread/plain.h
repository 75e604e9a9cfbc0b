/* The spreading stage as its equation, one point at a time and in double precision. The tests
 * compare the tuned loops with it. */
#ifndef WG_SPREAD_PLAIN_H
#define WG_SPREAD_PLAIN_H

#include <complex.h>

#include "layout/cells.h"
#include "layout/sky.h"
#include "spread/refinement.h"

/* Where a point lands, along u, v and w. */
typedef struct wg_footprint {
  int64_t first[3], support[3]; /* stored cells, and half planes */
  double t[3], taps[3][WG_MOST_REFINED_TAPS];
  int is_mirrored;
  double complex turn;
} wg_footprint;

/* `uvw` is in wavelengths. */
wg_footprint wg_find_footprint(const wg_grid *grid, const wg_sky *sky, const double uvw[3]);

/* Gives it the taps (2a), if its bucket takes the fine buffer. */
void wg_refine_footprint(wg_footprint *point, const wg_refinement *refinement,
                         const wg_bucket *bucket);

/* `cells` holds all the tiles, in order. */
void wg_spread_plainly(const wg_footprint *point, double complex value, const wg_tiles *tiles,
                       double complex *cells);
double complex wg_interpolate_plainly(const wg_footprint *point, const wg_tiles *tiles,
                                      const double complex *cells);

#endif
