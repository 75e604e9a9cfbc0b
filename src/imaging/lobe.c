#include "imaging/lobe.h"

#include <math.h>

#include "support/array.h"
#include "support/memory.h"
#include "support/numeric.h"

enum { REACH = 64, SIDE = 2 * REACH + 1, MOST_STEPS = 50, MOST_HALVINGS = 20 };

static const double cutoff = 0.35;

/* A rise marks the next lobe, unless it is on the lobe's top or is the operator's error. */
static const double top = 0.7, ripple = 1e-4;

typedef struct pixel {
  int x, y; /* from the centre */
  double value;
} pixel;

typedef struct lobe_pixels {
  int count;
  pixel list[SIDE * SIDE];
  char is_listed[SIDE][SIDE];
} lobe_pixels;

/* Gives whether there is such a pixel. */
static int try_pixel(const wgrid_array *psf, double peak, int x, int y, double ceiling,
                     lobe_pixels *pixels) {
  const int64_t i = psf->shape[0] / 2 + x, j = psf->shape[1] / 2 + y;
  if (x * x > REACH * REACH || y * y > REACH * REACH || i < 0 || j < 0 || i >= psf->shape[0] ||
      j >= psf->shape[1])
    return 0;
  const double value = wg_get(psf, i, j) / peak;
  if (value == 0) /* beyond the horizon */
    return 0;
  if (!pixels->is_listed[x + REACH][y + REACH] && value >= cutoff && value <= ceiling) {
    pixels->is_listed[x + REACH][y + REACH] = 1;
    pixels->list[pixels->count++] = (pixel){x, y, value};
  }
  return 1;
}

/* Gives whether the lobe is whole. */
static int collect(const wgrid_array *psf, lobe_pixels *pixels) {
  const double peak = wg_get(psf, psf->shape[0] / 2, psf->shape[1] / 2);
  int is_whole = try_pixel(psf, peak, 0, 0, 1, pixels);
  for (int k = 0; k < pixels->count; k++) {
    const pixel from = pixels->list[k];
    const double ceiling = from.value > top ? HUGE_VAL : from.value + ripple;
    for (int step = 0; step < 9; step++)
      is_whole &=
          try_pixel(psf, peak, from.x + step % 3 - 1, from.y + step / 3 - 1, ceiling, pixels);
  }
  return is_whole;
}

static double exponent(wg_quadratic shape, pixel at) {
  return shape.xx * at.x * at.x + 2 * shape.xy * at.x * at.y + shape.yy * at.y * at.y;
}

static double misfit(const lobe_pixels *pixels, wg_quadratic shape) {
  double sum = 0;
  for (int k = 0; k < pixels->count; k++) {
    const double residual = pixels->list[k].value - exp(-exponent(shape, pixels->list[k]));
    sum += residual * residual;
  }
  return sum;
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

/* The fit of a model made linear about `around`: a Gauss-Newton step. With NULL it is made linear
 * about the data, which fits their logarithm. */
static int fit_linear(const lobe_pixels *pixels, const wg_quadratic *around, wg_quadratic *shape) {
  double system[3][4] = {{0}};
  for (int k = 0; k < pixels->count; k++) {
    const pixel at = pixels->list[k];
    const double power = around ? exponent(*around, at) : -log(at.value), model = exp(-power);
    const double terms[4] = {model * at.x * at.x, model * 2 * at.x * at.y, model * at.y * at.y,
                             model * power + model - at.value};
    for (int row = 0; row < 3; row++)
      for (int column = 0; column < 4; column++)
        system[row][column] += terms[row] * terms[column];
  }
  return solve(system, shape);
}

/* Gives whether it found a better shape. */
static int improve(const lobe_pixels *pixels, wg_quadratic *shape) {
  wg_quadratic next;
  if (!fit_linear(pixels, shape, &next))
    return 0;
  const double goal = misfit(pixels, *shape) * (1 - 1e-12);
  for (int halving = 0; halving < MOST_HALVINGS; halving++) {
    if (misfit(pixels, next) < goal) {
      *shape = next;
      return 1;
    }
    next = (wg_quadratic){(next.xx + shape->xx) / 2, (next.xy + shape->xy) / 2,
                          (next.yy + shape->yy) / 2};
  }
  return 0;
}

wgrid_status wg_fit_lobe(const wgrid_array *psf, wg_lobe *lobe) {
  wg_arena arena = {0};
  lobe_pixels *pixels;
  WG_NEW(&arena, pixels, 1);
  *lobe = (wg_lobe){.is_whole = collect(psf, pixels)};
  lobe->is_fitted = fit_linear(pixels, NULL, &lobe->shape);
  for (int step = 0; lobe->is_fitted && step < MOST_STEPS; step++)
    if (!improve(pixels, &lobe->shape))
      break;
  wg_arena_free(&arena);
  return WGRID_OK;
}
