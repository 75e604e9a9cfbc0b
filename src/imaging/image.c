/* The dirty image and point spread function of an observation. */
#include "imaging/image.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>

#include "imaging/beam.h"
#include "imaging/labels.h"
#include "records/sky_image.h"
#include "support/array.h"
#include "support/numeric.h"

/* Fractions of the call, and of a slice's part in it. */
static const double scan_fraction = 0.04;
static const double weights_fraction = 0.1, plan_fraction = 0.05, beam_fraction = 0.05;

static wgrid_status check_center(const wgrid_options *options) {
  const double l = options->center[0], m = options->center[1];
  if (!options->do_wgridding || l * l + m * m < WG_HORIZON)
    return WGRID_OK;
  return wg_fail(WGRID_ERROR_VALUE,
                 "center is %g, %g, beyond the horizon; it must be direction cosines with "
                 "l^2 + m^2 below 1",
                 l, m);
}

static wgrid_status refuse_empty(const wg_imaging_job *job) {
  const wg_samples *samples = job->samples;
  const wgrid_options *options = &job->options;
  const int is_narrowed = wg_is_present(&options->wgt) || wg_is_present(&options->mask) ||
                          options->w_range[0] > 0 || options->w_range[1] < HUGE_VAL ||
                          wg_selects_by_distance(job->selections);
  if (samples->rows == 0 || samples->channels == 0)
    return wg_fail(WGRID_ERROR_VALUE,
                   "obs has %" PRId64 " rows and %" PRId64 " channels: there is nothing to image",
                   samples->rows, samples->channels);
  return wg_fail(WGRID_ERROR_VALUE,
                 "every sample of obs is flagged or has zero weight%s: there is nothing to image%s",
                 is_narrowed ? " under the options wgt, mask, uv_range and w_range" : "",
                 is_narrowed ? ""
                             : " (a file with negative weights may be read with ignore_flags)");
}

static wgrid_status check_not_empty(const wg_imaging_job *job) {
  int64_t empty = 0, first = 0;
  for (int64_t slice = 0; slice < job->slices; slice++)
    if (job->contents[slice].count == 0 && empty++ == 0)
      first = slice;
  if (empty == job->slices)
    return refuse_empty(job);
  if (empty > 0)
    wg_job_warn(job,
                "%s has no unflagged sample, so its pixels are 0 (%" PRId64 " of the %" PRId64
                " slices %s so)",
                wg_name_slice(job, first).text, empty, job->slices, empty > 1 ? "are" : "is");
  return WGRID_OK;
}

static wgrid_status check_room(const wg_imaging_job *job, int arrays) {
  const double pixels = (double)job->field.npix[0] * (double)job->field.npix[1];
  const double bytes = (double)(wg_type_size(wg_job_real_type(job)) * (size_t)arrays);
  char what[128];
  (void)snprintf(what, sizeof what, "imaging with npix %" PRId64 " x %" PRId64 "%s",
                 job->field.npix[0], job->field.npix[1],
                 job->slices > 1 ? " in every band and Stokes parameter" : "");
  return wg_require_memory(pixels * (double)job->slices * bytes + wg_imager_bytes(job, 0), what);
}

wgrid_array wg_image_slice(const wg_imaging_job *job, const wgrid_array *pixels, int64_t slice) {
  return wg_slice_of(pixels, job->field.npix[1], slice);
}

static void clear_pixels(const wgrid_array *pixels) {
  static const double zeros[WG_SLIVER];
  for (int64_t j = 0; j < pixels->shape[1]; j++)
    for (int64_t i = 0; i < pixels->shape[0]; i += WG_SLIVER)
      wg_set_line(pixels, i, j, 0, wg_min(WG_SLIVER, pixels->shape[0] - i), zeros);
}

wgrid_status wg_begin_image(wg_imaging_job *job, wgrid_pixels first, wgrid_pixels last,
                            wgrid_sky_image *image) {
  WG_TRY(check_center(&job->options));
  WG_TRY(check_not_empty(job));
  WG_TRY(check_room(job, (int)(last - first) + 1));
  WG_TRY(wg_label_image(job, image));
  for (wgrid_pixels what = first; what <= last; what++) {
    WG_TRY(wg_pixels_allocate(&job->host, what, wg_job_real_type(job), image));
    for (int64_t slice = 0; slice < job->slices; slice++) {
      const wgrid_array pixels = wg_image_slice(job, wg_pixels_of(image, what), slice);
      if (job->contents[slice].count == 0)
        clear_pixels(&pixels);
    }
  }
  return WGRID_OK;
}

static wgrid_status find_beam(const wg_imager *imager, const wgrid_array *psf, double fraction,
                              wgrid_sky_image *image) {
  const int64_t band = imager->slice / imager->job->stokes;
  wg_image_band values = wg_get_band(image, band);
  if (values.beam.major > 0)
    return WGRID_OK;
  WG_TRY(wg_fit_beam(imager, psf, fraction, &values.beam));
  wg_set_band(image, band, &values);
  return WGRID_OK;
}

/* The operator's warnings are alike for every slice, so only the first may give them. */
static int is_first_with_samples(const wg_imaging_job *job, int64_t slice) {
  while (slice > 0 && job->contents[slice - 1].count == 0)
    slice--;
  return slice == 0;
}

wgrid_status wg_make_slice(wg_imaging_job *job, int64_t slice, int keeps_plan, double fraction,
                           wg_imager *imager, wgrid_sky_image *image) {
  const int has_dirty = wg_is_present(&image->dirty);
  const double adjoint_fraction =
      fraction * (1 - weights_fraction - plan_fraction - beam_fraction) / (1 + has_dirty);
  WG_TRY(wg_imager_init(imager, job, slice, fraction * weights_fraction));
  imager->options.warnings &= is_first_with_samples(job, slice);
  WG_TRY(wg_plan_slice(imager, &imager->options, fraction * plan_fraction, &imager->plan));
  imager->options.warnings = 0;
  if (has_dirty) {
    const wgrid_array dirty = wg_image_slice(job, &image->dirty, slice);
    WG_TRY(wg_make_dirty(imager, adjoint_fraction, &dirty));
  }
  const wgrid_array psf = wg_image_slice(job, &image->psf, slice);
  WG_TRY(wg_make_psf(imager, adjoint_fraction, &psf));
  if (!keeps_plan) {
    wgrid_plan_destroy(imager->plan);
    imager->plan = NULL;
  }
  return find_beam(imager, &psf, fraction * beam_fraction, image);
}

static wgrid_status make_image(wg_imaging_job *job, wgrid_pixels first, wgrid_sky_image *image) {
  WG_TRY(wg_job_scan(job, first == WGRID_DIRTY, scan_fraction));
  WG_TRY(wg_begin_image(job, first, WGRID_PSF, image));
  if (wg_job_has_beams(job))
    wg_job_warn(job, "dish and beams have no effect here: a dirty image shows the sky times the "
                     "beam. wgrid_clean takes them out of its model");
  for (int64_t slice = 0; slice < job->slices; slice++) {
    if (job->contents[slice].count == 0)
      continue;
    wg_imager imager;
    const wgrid_status status =
        wg_make_slice(job, slice, 0, (1 - scan_fraction) / (double)job->slices, &imager, image);
    wg_imager_free(&imager);
    WG_TRY(status);
  }
  return WGRID_OK;
}

/* `first` is WGRID_DIRTY for both images. */
static wgrid_status image_from(wgrid_pixels first, const wgrid_observation *obs,
                               const wgrid_field *field, const wgrid_weighting *weighting,
                               const wgrid_options *options, wgrid_sky_image *image) {
  wg_imaging_job job;
  wgrid_sky_image made = {.size = sizeof made};
  WG_TRY(wg_sky_image_begin(image));
  WG_TRY(wg_job_begin(&job, obs, field, weighting, options));
  return wg_sky_image_deliver(wg_job_end(&job, make_image(&job, first, &made)), &made, image);
}

wgrid_status wgrid_image(const wgrid_observation *obs, const wgrid_field *field,
                         const wgrid_weighting *weighting, const wgrid_options *options,
                         wgrid_sky_image *image) {
  return image_from(WGRID_DIRTY, obs, field, weighting, options, image);
}

wgrid_status wgrid_psf(const wgrid_observation *obs, const wgrid_field *field,
                       const wgrid_weighting *weighting, const wgrid_options *options,
                       wgrid_sky_image *image) {
  return image_from(WGRID_PSF, obs, field, weighting, options, image);
}
