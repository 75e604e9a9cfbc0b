/* The plane stage and the correction as their equations, one pixel at a time and in double
 * precision. The tests compare the tuned loops with them. */
#ifndef WG_PLANES_PLAIN_H
#define WG_PLANES_PLAIN_H

#include <complex.h>

#include "layout/cells.h"
#include "layout/sky.h"

/* Adds the slabs to pixel [i, j], or toward the points the pixel to the slabs. `cells` holds all
 * their tiles, in order, and `waves` has room for wg_slab_cells along u and along v. */
void wg_transform_plainly(int to_image, const wg_grid *grid, const wg_sky *sky,
                          const wg_tiles *tiles, double complex *cells, int64_t i, int64_t j,
                          double *pixel, double complex *const waves[2]);

/* What undoes the kernels at pixel [i, j], and divides by n; 0 past the horizon. */
double wg_correct_plainly(const wg_grid *grid, const wg_sky *sky, int64_t i, int64_t j);

#endif
