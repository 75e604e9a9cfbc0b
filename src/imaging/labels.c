#include "imaging/labels.h"

#include <math.h>
#include <string.h>

#include "records/sky_image.h"
#include "support/array.h"
#include "support/numeric.h"

static double least_gap(const wg_samples *samples) {
  double least = 0;
  for (int64_t channel = 1; channel < samples->channels; channel++) {
    const double gap = samples->freq[channel] - samples->freq[channel - 1];
    if (gap > 0 && (least == 0 || gap < least))
      least = gap;
  }
  return least;
}

/* obs.channel_width is stale if someone selected channels and left it as it was. */
static double channel_width(const wg_imaging_job *job, int64_t channel, double otherwise) {
  wgrid_array widths;
  if (!wg_is_present(&job->obs.channel_width) ||
      wg_view_vector("obs.channel_width", &job->obs.channel_width, WG_REAL_INPUT, &widths) !=
          WGRID_OK ||
      widths.shape[0] != job->samples->channels)
    return otherwise;
  const double width = wg_get(&widths, job->samples->column[channel], 0);
  return width > 0 && isfinite(width) ? width : otherwise;
}

/* From edge to edge of the channels that have an active sample, or of all if none has. */
static wg_image_band describe_band(const wg_imaging_job *job, int64_t band, double gap) {
  const wg_selection *all = &job->selections[band * job->stokes];
  int64_t lowest = INT64_MAX, highest = -1;
  for (int64_t slice = band * job->stokes; slice < (band + 1) * job->stokes; slice++)
    if (job->contents[slice].count > 0) {
      lowest = wg_min(lowest, job->contents[slice].lowest);
      highest = wg_max(highest, job->contents[slice].highest);
    }
  if (highest < 0) {
    lowest = all->first;
    highest = all->end - 1;
  }
  const double low = job->samples->freq[lowest], high = job->samples->freq[highest];
  const double edges = (channel_width(job, lowest, gap) + channel_width(job, highest, gap)) / 2;
  return (wg_image_band){.freq = (low + high) / 2, .bandwidth = high - low + edges};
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

wgrid_status wg_label_image(const wg_imaging_job *job, wgrid_sky_image *image) {
  wg_image_inherit(&job->obs, image);
  memcpy(image->pixsize, job->field.pixsize, sizeof image->pixsize);
  memcpy(image->center, job->options.center, sizeof image->center);
  WG_TRY(wg_axes_allocate(&job->host, job->field.npix[0], job->field.npix[1], image));
  WG_TRY(wg_bands_allocate(&job->host, job->bands, image));
  const double gap = least_gap(job->samples);
  for (int64_t band = 0; band < job->bands; band++) {
    const wg_image_band values = describe_band(job, band, gap);
    wg_set_band(image, band, &values);
  }
  return label_time(&job->obs.time, image);
}
