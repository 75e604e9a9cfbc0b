/* One-sided Jacobi rotations, which keep even the shortest columns orthogonal to the others. */
#include "support/svd.h"

#include <math.h>

enum { MOST_SWEEPS = 40 };

/* Several sums hide the latency. */
double wg_dot(int64_t count, const double *x, const double *y) {
  double sums[4] = {0};
  int64_t k = 0;
  for (; k + 4 <= count; k += 4)
    for (int j = 0; j < 4; j++)
      sums[j] += x[k + j] * y[k + j];
  for (; k < count; k++)
    sums[0] += x[k] * y[k];
  return (sums[0] + sums[2]) + (sums[1] + sums[3]);
}

static void rotate(int64_t count, double *x, double *y, double cosine, double sine) {
#pragma omp simd
  for (int64_t k = 0; k < count; k++) {
    const double turned = cosine * x[k] + sine * y[k];
    y[k] = cosine * y[k] - sine * x[k];
    x[k] = turned;
  }
}

/* Makes columns p and q orthogonal, with p the longer. Returns 0 if they were so already, or if
 * their squared lengths are both below `noise`. */
static int turn_pair(int64_t rows, int64_t columns, double *a, double *v, const int64_t pair[2],
                     double noise) {
  double *x = a + pair[0] * rows, *y = a + pair[1] * rows;
  const double xx = wg_dot(rows, x, x), yy = wg_dot(rows, y, y), xy = wg_dot(rows, x, y);
  if (xx + yy <= noise || (xx >= yy && fabs(xy) <= 1e-15 * sqrt(xx * (yy + noise))))
    return 0;
  /* Twice the angle has the tangent 2 xy / (xx - yy). The larger of its cosine and sine comes
   * first. */
  const double radius = sqrt((xx - yy) * (xx - yy) + 4 * xy * xy);
  const double larger = sqrt(0.5 + 0.5 * fabs(xx - yy) / radius), smaller = xy / (radius * larger);
  const double cosine = xx >= yy ? larger : smaller, sine = xx >= yy ? smaller : larger;
  rotate(rows, x, y, cosine, sine);
  rotate(columns, v + pair[0] * columns, v + pair[1] * columns, cosine, sine);
  return 1;
}

wgrid_status wg_orthogonalise(wg_run *run, int64_t rows, int64_t columns, double *a, double *v) {
  const double noise = 1e-31 * wg_dot(rows * columns, a, a);
  for (int64_t k = 0; k < columns * columns; k++)
    v[k] = k % (columns + 1) == 0;
  for (int sweep = 0, has_turned = 1; has_turned && sweep < MOST_SWEEPS; sweep++) {
    has_turned = 0;
    for (int64_t p = 0; p < columns; p++) {
      for (int64_t q = p + 1; q < columns; q++)
        has_turned |= turn_pair(rows, columns, a, v, (int64_t[]){p, q}, noise);
      WG_TRY(wg_run_poll(run, run->done));
    }
  }
  return WGRID_OK;
}
