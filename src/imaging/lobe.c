/* The Gaussian is fitted to the lobe's edge, where it falls to a half. A fit to the pixels further
 * down would be drawn outwards by broad wings, and one to those further up inwards by a spike. */
#include "imaging/lobe.h"

#include <math.h>

#include "support/array.h"
#include "support/memory.h"
#include "support/numeric.h"

enum { REACH = 64, SIDE = 2 * REACH + 1 };

/* A rise marks the next lobe, unless it is on the lobe's top or is the operator's error. */
static const double top = 0.7, ripple = 1e-4;

static const double least_value = 0.01; /* whose logarithm is of use */

typedef struct lobe_pixel {
  int x, y; /* from the centre */
  double value;
} lobe_pixel;

typedef struct lobe_pixels {
  const wgrid_array *psf;
  int count;
  lobe_pixel list[SIDE * SIDE];
  char is_listed[SIDE][SIDE];
} lobe_pixels;

/* Relative to the peak. NaN off the image, beyond the horizon and out of reach. */
static lobe_pixel pixel_at(const wgrid_array *psf, int x, int y) {
  const int64_t i = psf->shape[0] / 2 + x, j = psf->shape[1] / 2 + y;
  if (x * x > REACH * REACH || y * y > REACH * REACH || i < 0 || j < 0 || i >= psf->shape[0] ||
      j >= psf->shape[1] || wg_get(psf, i, j) == 0)
    return (lobe_pixel){x, y, NAN};
  return (lobe_pixel){x, y, wg_get(psf, i, j) / wg_get(psf, i - x, j - y)};
}

static lobe_pixel neighbour_of(const lobe_pixels *pixels, lobe_pixel from, int step) {
  return pixel_at(pixels->psf, from.x + step % 3 - 1, from.y + step / 3 - 1);
}

static char *listing_of(lobe_pixels *pixels, lobe_pixel at) {
  return &pixels->is_listed[at.x + REACH][at.y + REACH];
}

static void offer(lobe_pixels *pixels, lobe_pixel at, double ceiling) {
  if (at.value >= 0.5 && at.value <= ceiling && !*listing_of(pixels, at)) {
    *listing_of(pixels, at) = 1;
    pixels->list[pixels->count++] = at;
  }
}

/* Gives whether the lobe is whole. */
static int collect(lobe_pixels *pixels) {
  int is_whole = 1;
  offer(pixels, pixel_at(pixels->psf, 0, 0), 1);
  for (int k = 0; k < pixels->count; k++) {
    const lobe_pixel from = pixels->list[k];
    for (int step = 0; step < 9; step++) {
      const lobe_pixel next = neighbour_of(pixels, from, step);
      is_whole &= !isnan(next.value);
      offer(pixels, next, from.value > top ? HUGE_VAL : from.value + ripple);
    }
  }
  return is_whole && pixels->count > 0;
}

/* Gauss-Jordan elimination of normal equations, with their right side in the last column. */
static int solve(double system[3][4], wg_quadratic *solution) {
  const double least_pivot = 1e-12 * (system[0][0] + system[1][1] + system[2][2]);
  for (int pivot = 0; pivot < 3; pivot++) {
    if (!(system[pivot][pivot] > least_pivot))
      return 0;
    for (int row = 0; row < 3; row++) {
      const double factor = row == pivot ? 0 : system[row][pivot] / system[pivot][pivot];
      for (int column = 0; column < 4; column++)
        system[row][column] -= factor * system[pivot][column];
    }
  }
  *solution = (wg_quadratic){system[0][3] / system[0][0], system[1][3] / system[1][1],
                             system[2][3] / system[2][2]};
  return 1;
}

/* Adds the equation that the exponent is -log(value) at the lobe's edge. That lies where the
 * logarithm, interpolated from `inner` to `outer`, is that of a half: for a Gaussian this is exact
 * on any pixels. Where the lobe ends above a half, its edge is `inner`. */
static void add_edge(lobe_pixel inner, lobe_pixel outer, double system[3][4]) {
  const int crosses = outer.value < 0.5;
  const double outer_part =
      crosses ? log(2 * inner.value) / log(inner.value / fmax(outer.value, least_value)) : 0;
  const double inner_part = 1 - outer_part;
  const double terms[4] = {inner_part * inner.x * inner.x + outer_part * outer.x * outer.x,
                           2 * (inner_part * inner.x * inner.y + outer_part * outer.x * outer.y),
                           inner_part * inner.y * inner.y + outer_part * outer.y * outer.y,
                           -log(crosses ? 0.5 : inner.value)};
  for (int row = 0; row < 3; row++)
    for (int column = 0; column < 4; column++)
      system[row][column] += terms[row] * terms[column];
}

static int fit_edge(lobe_pixels *pixels, wg_quadratic *shape) {
  double system[3][4] = {{0}};
  for (int k = 0; k < pixels->count; k++)
    for (int step = 1; step < 9; step += 2) { /* the four nearest */
      const lobe_pixel next = neighbour_of(pixels, pixels->list[k], step);
      if (isnan(next.value) || !*listing_of(pixels, next))
        add_edge(pixels->list[k], next, system);
    }
  return solve(system, shape);
}

wgrid_status wg_fit_lobe(const wgrid_array *psf, wg_lobe *lobe) {
  wg_arena arena = {0};
  lobe_pixels *pixels;
  WG_NEW(&arena, pixels, 1);
  pixels->psf = psf;
  *lobe = (wg_lobe){.is_whole = collect(pixels)};
  lobe->is_fitted = fit_edge(pixels, &lobe->shape);
  wg_arena_free(&arena);
  return WGRID_OK;
}
