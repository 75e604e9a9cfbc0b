#include "measure.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "support/numeric.h"

void *allocate(int count, size_t size) {
  void *block = calloc((size_t)count, size);
  if (!block) {
    perror("kernel-tables");
    abort();
  }
  return block;
}

/* Clenshaw and Curtis's rule on 2 nt - 1 points, folded about t = 0. */
static void set_offsets(grid *points) {
  const int half = points->nt - 1;
  for (int m = 0; m <= half; m++) {
    const double angle = WG_PI * m / (2 * half);
    double weight = 1;
    for (int k = 1; k <= half; k++)
      weight -= (k == half ? 1 : 2) * cos(2 * k * angle) / (4 * k * k - 1);
    points->t[m] = cos(angle);
    points->t_weight[m] = weight / (m == 0 || m == half ? 2 * half : half);
  }
}

grid grid_make(const wg_recipe *recipe, int nx, int nt) {
  grid points = {.nx = nx, .nt = nt, .lines = allocate(nx, sizeof *points.lines)};
  set_offsets(&points);
  for (int i = 0; i < nx; i++) {
    struct grid_line *line = &points.lines[i];
    line->x = wg_band_position(recipe->sigma, sin(WG_PI * i / (2 * (nx - 1))));
    wg_pair_waves(recipe->support, line->x, line->waves);
    for (int m = 0; m < nt; m++) {
      line->exact[m][0] = (wg_wide)cosl(WG_WIDE_PI * points.t[m] * line->x);
      line->exact[m][1] = (wg_wide)sinl(WG_WIDE_PI * points.t[m] * line->x);
    }
  }
  return points;
}

void grid_free(grid *points) {
  free(points->lines);
}

/* The even and odd parts of each pair at t. Returns the sum of all taps' squares. */
static double split_taps(const wg_recipe *recipe, const wg_design *design, wg_wide t,
                         wg_wide parts[2][WG_MAX_PAIRS]) {
  wg_wide squares = 0;
  for (int j = 0; j < wg_pairs(recipe->support); j++)
    for (int parity = 0; parity < 2; parity++) {
      wg_wide sum = 0;
      for (int d = recipe->degree - (recipe->degree + parity) % 2; d >= 0; d -= 2)
        sum = sum * (t * t) + design->taps[j][d];
      parts[parity][j] = parity ? sum * t : sum;
      squares += (2 * j + 1 == recipe->support ? 1 : 2) * parts[parity][j] * parts[parity][j];
    }
  return (double)squares;
}

void sample_kernel(const wg_recipe *recipe, const grid *points, double *residuals, double *gains) {
  wg_design design;
  wg_design_kernel(recipe, &design);
  wg_wide parts[MAX_OFFSETS][2][WG_MAX_PAIRS];
  double power = 0;
  for (int m = 0; m < points->nt; m++)
    power += points->t_weight[m] * split_taps(recipe, &design, points->t[m], parts[m]);
  const int pairs = wg_pairs(recipe->support);
  for (int i = 0; i < points->nx; i++) {
    const struct grid_line *line = &points->lines[i];
    const wg_wide correction = wg_design_correction(&design, recipe->sigma, line->x);
    gains[i] = (double)correction * sqrt(power);
    for (int m = 0; m < points->nt; m++) {
      wg_wide real = 0, imaginary = 0;
      for (int j = 0; j < pairs; j++) {
        real += parts[m][0][j] * line->waves[0][j];
        imaginary += parts[m][1][j] * line->waves[1][j];
      }
      *residuals++ = (double)(correction * real - line->exact[m][0]);
      *residuals++ = (double)(correction * imaginary - line->exact[m][1]);
    }
  }
}

figures measure_kernel(const wg_recipe *recipe, const grid *points) {
  double *residuals = allocate(2 * points->nx * points->nt, sizeof *residuals);
  double *gains = allocate(points->nx, sizeof *gains);
  sample_kernel(recipe, points, residuals, gains);
  double largest = 0, largest_mean = 0, peak_gain = 0, power = 0;
  const double *residual = residuals;
  for (int i = 0; i < points->nx; i++) {
    double mean = 0;
    for (int m = 0; m < points->nt; m++, residual += 2) {
      const double square = residual[0] * residual[0] + residual[1] * residual[1];
      largest = wg_fmax(largest, square);
      mean += points->t_weight[m] * square;
    }
    largest_mean = wg_fmax(largest_mean, mean);
    peak_gain = wg_fmax(peak_gain, gains[i]);
    if (i > 0) /* the trapezoid rule, over a width of 1 / (2 sigma) */
      power += (double)(points->lines[i].x - points->lines[i - 1].x) * recipe->sigma *
               (gains[i] * gains[i] + gains[i - 1] * gains[i - 1]);
  }
  free(residuals);
  free(gains);
  return (figures){sqrt(largest), sqrt(largest_mean), peak_gain, sqrt(power)};
}
