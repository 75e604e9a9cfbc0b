#include "imaging/peak.h"

#include <math.h>

#include "support/numeric.h"

typedef struct moment_sums {
  const double *tilt;
  double (*of_tile)[4];
} moment_sums;

static void add_moments(void *context, const wg_sliver *sliver, int thread) {
  (void)thread;
  const moment_sums *sums = context;
  double total = 0, uu = 0, uv = 0, vv = 0;
  for (int64_t k = 0; sliver->is_live && k < sliver->count; k++) {
    const double wgt = sliver->wgt[k], w = wg_wavelengths(sliver, 2, k);
    const double u = wg_wavelengths(sliver, 0, k) + sums->tilt[0] * w;
    const double v = wg_wavelengths(sliver, 1, k) + sums->tilt[1] * w;
    total += wgt;
    uu += wgt * u * u;
    uv += wgt * u * v;
    vv += wgt * v * v;
  }
  const double found[4] = {total, uu, uv, vv};
  for (int k = 0; k < 4; k++)
    sums->of_tile[sliver->tile][k] += found[k];
}

/* Near the peak, the mean of cos(2 pi (u l + v m)) is 1 - 2 pi^2 mean((u l + v m)^2). */
wgrid_status wg_measure_psf_peak(const wg_selection *selection, const wgrid_options *options,
                                 wg_run *run, double fraction, wg_psf_peak *peak) {
  const double *center = options->center;
  const double n = sqrt(1 - center[0] * center[0] - center[1] * center[1]);
  for (int axis = 0; axis < 2; axis++)
    peak->tilt[axis] = options->do_wgridding ? center[axis] / n : 0;
  const int64_t tiles = wg_count_tiles(selection);
  wg_arena arena = {0};
  moment_sums sums = {.tilt = peak->tilt};
  WG_NEW(&arena, sums.of_tile, tiles);
  const wgrid_status status = wg_read_slivers(selection, run, fraction, add_moments, &sums);
  double all[4] = {0};
  for (int64_t tile = 0; tile < tiles; tile++)
    for (int k = 0; k < 4; k++)
      all[k] += sums.of_tile[tile][k];
  wg_arena_free(&arena);
  const double factor = 2 * WG_PI * WG_PI / all[0];
  peak->total = all[0];
  peak->curvature = (wg_quadratic){factor * all[1], factor * all[2], factor * all[3]};
  return status;
}
