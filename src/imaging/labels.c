#include "imaging/labels.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "support/array.h"

static int compare(const void *a, const void *b) {
  const double x = *(const double *)a, y = *(const double *)b;
  return (x > y) - (x < y);
}

/* From edge to edge, taking a channel's width to be the least gap between two. */
static wgrid_status label_band(const wgrid_array *freq, wg_arena *arena, wgrid_sky_image *image) {
  const int64_t count = freq->shape[0];
  double *sorted, width = 0;
  WG_NEW(arena, sorted, count);
  wg_get_line(freq, 0, 0, 0, count, sorted);
  qsort(sorted, (size_t)count, sizeof *sorted, compare);
  for (int64_t k = 1; k < count; k++) {
    const double gap = sorted[k] - sorted[k - 1];
    if (gap > 0 && (width == 0 || gap < width))
      width = gap;
  }
  image->freq = (sorted[0] + sorted[count - 1]) / 2;
  image->bandwidth = sorted[count - 1] - sorted[0] + width;
  wg_release(arena, sorted);
  return WGRID_OK;
}

/* obs.time need not have a value for each row: people select rows and leave it as it was. */
static wgrid_status label_time(const wgrid_array *time, wgrid_sky_image *image) {
  if (!wg_is_present(time))
    return WGRID_OK;
  wgrid_array view;
  WG_TRY(wg_view_vector("obs.time", time, WG_REAL_INPUT, &view));
  double first = HUGE_VAL;
  for (int64_t row = 0; row < view.shape[0]; row++) {
    const double value = wg_get(&view, row, 0);
    if (value > 0 && value < first)
      first = value;
  }
  image->time = isfinite(first) ? first : 0;
  return WGRID_OK;
}

static void fill_axis(const wgrid_array *axis, double center, double pixsize) {
  const int64_t middle = axis->shape[0] / 2;
  for (int64_t k = 0; k < axis->shape[0]; k++)
    wg_set(axis, k, 0, center + (double)(k - middle) * pixsize, 0);
}

wgrid_status wg_label_image(const wg_imaging_job *job, wg_arena *arena, wgrid_sky_image *image) {
  memcpy(image->pixsize, job->field.pixsize, sizeof image->pixsize);
  memcpy(image->center, job->options.center, sizeof image->center);
  fill_axis(&image->l, image->center[0], image->pixsize[0]);
  fill_axis(&image->m, image->center[1], image->pixsize[1]);
  image->ra = job->obs.ra;
  image->dec = job->obs.dec;
  image->equinox = job->obs.equinox;
  memcpy(image->telescope, job->obs.telescope, WGRID_NAME_SIZE - 1);
  memcpy(image->object, job->obs.object, WGRID_NAME_SIZE - 1);
  WG_TRY(label_time(&job->obs.time, image));
  return label_band(&job->selection.freq, arena, image);
}
