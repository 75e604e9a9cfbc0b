/* plane[k][u, v] = sum over points of value exp(-2 pi i w middle) tap(u) tap(v) tap(k)        (2)
 */
#include "spread/plain.h"

#include <math.h>

#include "support/numeric.h"

/* `position` is in cells or planes, counted as the stored ones are. */
static void place_taps(wg_footprint *point, int axis, const wg_kernel *kernel, double position) {
  const double start = position - 0.5 * kernel->support + 1, first = nearbyint(start - 0.5);
  point->first[axis] = (int64_t)first;
  point->support[axis] = kernel->support;
  point->t[axis] = 2 * (start - first) - 1;
  wg_kernel_taps(kernel, point->t[axis], point->taps[axis]);
}

wg_footprint wg_find_footprint(const wg_grid *grid, const wg_sky *sky, const double uvw[3]) {
  wg_footprint point = {.support[2] = 1, .taps[2][0] = 1, .turn = 1};
  double cells[2];
  for (int axis = 0; axis < 2; axis++) {
    const double period = (double)grid->size[axis];
    cells[axis] = remainder(uvw[axis] * sky->pixsize[axis] * period, period);
  }
  point.is_mirrored = cells[0] < 0;
  const double sign = point.is_mirrored ? -1 : 1;
  for (int axis = 0; axis < 2; axis++)
    place_taps(&point, axis, &grid->kernel, sign * cells[axis] + (double)wg_origin(grid, axis));
  if (!wg_is_flat(grid)) {
    place_taps(&point, 2, &grid->w_kernel, sign * uvw[2] / grid->w_step - 0.5);
    point.turn = cexp(-2 * WG_PI * sign * uvw[2] * sky->middle * (double complex)I);
  }
  return point;
}

void wg_refine_footprint(wg_footprint *point, const wg_refinement *refinement,
                         const wg_bucket *bucket) {
  for (int axis = 0; axis < 2 && wg_refining_gain(refinement, bucket) > 0; axis++) {
    const int64_t corner = (int64_t)bucket->tile[axis] * WG_TILE;
    const int64_t box[2] = {bucket->low[axis], bucket->high[axis]};
    wg_refined_taps(refinement, box, point->first[axis] - corner, point->t[axis],
                    point->taps[axis]);
    point->first[axis] = corner + box[0];
    point->support[axis] += box[1] - box[0];
  }
}

void wg_spread_plainly(const wg_footprint *point, double complex value, const wg_tiles *tiles,
                       double complex *cells) {
  value = point->turn * (point->is_mirrored ? conj(value) : value);
  for (int64_t k = 0; k < point->support[2]; k++)
    for (int64_t v = 0; v < point->support[1]; v++)
      for (int64_t u = 0; u < point->support[0]; u++) {
        const int64_t cell =
            wg_find_cell(tiles, point->first[2] + k, point->first[0] + u, point->first[1] + v);
        if (cell >= 0)
          cells[cell] += value * point->taps[0][u] * point->taps[1][v] * point->taps[2][k];
      }
}

double complex wg_interpolate_plainly(const wg_footprint *point, const wg_tiles *tiles,
                                      const double complex *cells) {
  double complex value = 0;
  for (int64_t k = 0; k < point->support[2]; k++)
    for (int64_t v = 0; v < point->support[1]; v++)
      for (int64_t u = 0; u < point->support[0]; u++) {
        const int64_t cell =
            wg_find_cell(tiles, point->first[2] + k, point->first[0] + u, point->first[1] + v);
        if (cell >= 0)
          value += cells[cell] * point->taps[0][u] * point->taps[1][v] * point->taps[2][k];
      }
  value *= conj(point->turn);
  return point->is_mirrored ? conj(value) : value;
}
