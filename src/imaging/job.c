#include "imaging/job.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

#include "imaging/field.h"
#include "plan/basis.h"
#include "plan/options.h"
#include "records/observation.h"
#include "support/array.h"
#include "support/threads.h"

static const char *const schemes[] = {"natural", "uniform", "briggs", NULL};

static const wg_setting weighting_settings[] = {
    WG_SETTING(wgrid_weighting, weighting, WG_CHOICE, schemes),
    WG_SETTING(wgrid_weighting, robust, WG_NUMBER, NULL),
    WG_SETTING(wgrid_weighting, taper, WG_NUMBER, NULL),
    WG_SETTING(wgrid_weighting, uv_range, WG_TWO, NULL),
    WG_SETTING(wgrid_weighting, channels_out, WG_INT64, NULL),
    {0}};

void wgrid_weighting_init(wgrid_weighting *weighting, size_t size) {
  static const wgrid_weighting defaults = {.uv_range = {0, HUGE_VAL}, .channels_out = 1};
  wg_settings_init(weighting, size, &defaults, sizeof defaults);
}

static wgrid_status check_uv_range(const double range[2]) {
  if (range[0] >= 0 && range[1] > range[0])
    return WGRID_OK;
  return wg_fail(WGRID_ERROR_VALUE,
                 "uv_range is %g, %g; it must be a rising range of uv distances, in wavelengths",
                 range[0], range[1]);
}

static wgrid_status check_channels_out(int64_t bands) {
  if (bands >= 1)
    return WGRID_OK;
  return wg_fail(WGRID_ERROR_VALUE, "channels_out is %" PRId64 "; it must be 1 or more", bands);
}

/* Zeros stand for the defaults only in a struct that was filled in directly. */
wgrid_status wg_imaging_set(wg_settings own, wgrid_weighting *weighting, wgrid_options *options,
                            const char *name, const wgrid_array *value) {
  const wg_settings all[] = {own, {weighting, weighting_settings}, {options, wg_operator_settings}};
  WG_TRY(wg_settings_set(all, 3, name, value));
  if (wg_is_present(value) && strcmp(name, "uv_range") == 0)
    return check_uv_range(weighting->uv_range);
  if (wg_is_present(value) && strcmp(name, "channels_out") == 0)
    return check_channels_out(weighting->channels_out);
  return WGRID_OK;
}

wgrid_status wgrid_weighting_set(wgrid_weighting *weighting, wgrid_options *options,
                                 const char *name, const wgrid_array *value) {
  return wg_imaging_set((wg_settings){NULL, weighting_settings}, weighting, options, name, value);
}

static wgrid_status resolve_weighting(const wgrid_weighting *given, wgrid_weighting *weighting) {
  wgrid_weighting_init(weighting, sizeof *weighting);
  WG_TRY(
      wg_settings_adopt("weighting", weighting, WG_SIZE_THROUGH(wgrid_weighting, robust), given));
  if ((unsigned)weighting->weighting > WGRID_BRIGGS)
    return wg_fail(WGRID_ERROR_VALUE, "weighting is %u; it must be a wgrid_scheme",
                   (unsigned)weighting->weighting);
  if (!(fabs(weighting->robust) <= 50))
    return wg_fail(WGRID_ERROR_VALUE,
                   "robust is %g; it must be from -50 to 50 (-2 is nearly uniform, 2 nearly "
                   "natural)",
                   weighting->robust);
  if (!(weighting->taper >= 0 && weighting->taper < 1e10))
    return wg_fail(
        WGRID_ERROR_VALUE,
        "taper is %g; it must be a full width at half maximum in radians, from 0 to 1e10",
        weighting->taper);
  if (weighting->uv_range[0] == 0 && weighting->uv_range[1] == 0)
    weighting->uv_range[1] = HUGE_VAL;
  weighting->channels_out += weighting->channels_out == 0;
  WG_TRY(check_uv_range(weighting->uv_range));
  return check_channels_out(weighting->channels_out);
}

static wgrid_status check_real_sky(const wgrid_options *options) {
  if (wg_is_present(&options->spectrum))
    return wg_fail(WGRID_ERROR_OPTION, "spectrum is an option of the operator alone; for an image "
                                       "of each band, use channels_out");
  if (options->complex_image)
    return wg_fail(WGRID_ERROR_OPTION,
                   "complex_image is an option of the operator alone; these images are real");
  return WGRID_OK;
}

wgrid_status wg_job_begin(wg_imaging_job *job, const wgrid_observation *obs,
                          const wgrid_field *field, const wgrid_weighting *weighting,
                          const wgrid_options *options) {
  memset(job, 0, sizeof *job);
  if (field)
    job->field = *field;
  WG_TRY(wg_observation_adopt(obs, &job->obs));
  WG_TRY(wg_check_partial_field(&job->field));
  WG_TRY(resolve_weighting(weighting, &job->weighting));
  WG_TRY(wg_options_resolve(options, &job->options));
  WG_TRY(check_real_sky(&job->options));
  job->stokes = wg_stokes_slices(&job->obs.stokes);
  job->bands = job->weighting.channels_out;
  job->host = job->options.callbacks;
  wg_run_begin(&job->run, &job->host, job->options.progress,
               wg_thread_count(job->options.nthreads));
  wg_relay_attach(&job->relay, &job->run, &job->options);
  return WGRID_OK;
}

wgrid_status wg_job_end(wg_imaging_job *job, wgrid_status status) {
  wg_arena_free(&job->arena);
  return wg_run_end(&job->run, status);
}

/* The option `wgt` or `mask` may have a slice for each Stokes parameter. */
static wgrid_status slice_option(const wg_imaging_job *job, const char *name,
                                 const wgrid_observation *one, int stokes, wgrid_array *array) {
  const int64_t rows = one->uvw.shape[0], channels = one->freq.shape[0];
  const wgrid_array whole = *array;
  if (!wg_is_present(&whole) || job->stokes == 1)
    return WGRID_OK;
  WG_TRY(wg_check_kind(name, &whole, WG_REAL_INPUT));
  if (wg_length(&whole) <= rows * channels)
    return WGRID_OK;
  WG_TRY(wg_view_matrix(name, &whole, WG_REAL_INPUT, rows, channels * job->stokes,
                        "rows x channels, for each of obs.stokes", array));
  *array = wg_slice_of(array, channels, stokes);
  return WGRID_OK;
}

static wgrid_status scan_stokes(wg_imaging_job *job, int stokes, int needs_vis) {
  wg_samples *samples = &job->samples[stokes];
  wgrid_options options = job->options;
  wgrid_observation one;
  WG_TRY(wg_observation_slice(&job->obs, stokes, &one));
  WG_TRY(slice_option(job, "wgt", &one, stokes, &options.wgt));
  WG_TRY(slice_option(job, "mask", &one, stokes, &options.mask));
  WG_TRY(wg_samples_observe(samples, &job->arena, &one, &options));
  job->vis[stokes] = one.vis;
  if (needs_vis)
    WG_TRY(wg_check_kind("obs.vis", &one.vis, WG_COMPLEX_INPUT));
  WG_TRY(wg_samples_scan(samples, &job->arena, &job->run, options.w_range));
  /* The default field is the same with and without w. */
  samples->signs[2] = options.flip_w ? -1 : 1;
  return WGRID_OK;
}

static wgrid_status select_bands(wg_imaging_job *job) {
  const int64_t channels = job->samples->channels;
  if (job->bands > 1 && job->bands > channels)
    return wg_fail(WGRID_ERROR_VALUE,
                   "channels_out is %" PRId64 "; it must be at most the %" PRId64
                   " channels of obs",
                   job->bands, channels);
  wg_isa isa;
  WG_TRY(wg_choose_isa(&isa));
  job->slices = job->stokes * job->bands;
  WG_NEW(&job->arena, job->selections, job->slices);
  WG_NEW(&job->arena, job->contents, job->slices);
  for (int64_t band = 0, first = 0, end = 0; band < job->bands; band++, first = end) {
    while (end < channels && wg_band_of(end, channels, job->bands) == band)
      end++;
    for (int64_t stokes = 0; stokes < job->stokes; stokes++)
      wg_select_band(&job->samples[stokes], first, end, job->weighting.uv_range, isa,
                     &job->selections[stokes + job->stokes * band]);
  }
  return WGRID_OK;
}

static wgrid_status complete_field(wg_imaging_job *job, double fraction) {
  const wgrid_field *field = &job->field;
  if (field->npix[0] && field->npix[1] && field->pixsize[0] != 0 && field->pixsize[1] != 0)
    return WGRID_OK;
  wg_coverage coverage;
  WG_TRY(wg_find_coverage(job->selections, job->slices, &job->run, fraction, &coverage));
  wg_complete_field(&coverage, job->options.center, &job->field);
  return WGRID_OK;
}

/* Names the Stokes parameter whose value was refused. */
static wgrid_status naming_stokes(const wg_imaging_job *job, int64_t slice, wgrid_status status) {
  if (status == WGRID_ERROR_VALUE && job->stokes > 1 && strstr(wgrid_message(), ", channel "))
    wg_set_message("%s (in %s)", wgrid_message(),
                   wg_stokes_name(job->obs.stokes.codes[slice % job->stokes]));
  return status;
}

/* The arrays' sizes have not been checked yet. */
static void allot_threads(wg_imaging_job *job) {
  const wgrid_array *uvw = &job->obs.uvw, *freq = &job->obs.freq;
  const double samples = (double)uvw->shape[0] * (double)freq->shape[0] * (double)freq->shape[1];
  const double pixels = (double)job->field.npix[0] * (double)job->field.npix[1];
  wg_run_allot(&job->run, 1e-8 * (samples + pixels * (double)job->slices));
}

wgrid_status wg_job_scan(wg_imaging_job *job, int needs_vis, double fraction) {
  if (!needs_vis)
    job->obs.vis = (wgrid_array){0};
  allot_threads(job);
  for (int stokes = 0; stokes < job->stokes; stokes++)
    WG_TRY(naming_stokes(job, stokes, scan_stokes(job, stokes, needs_vis)));
  WG_TRY(select_bands(job));
  for (int64_t slice = 0; slice < job->slices; slice++)
    WG_TRY(
        naming_stokes(job, slice,
                      wg_tally_slice(&job->selections[slice], &job->run,
                                     fraction / 2 / (double)job->slices, &job->contents[slice])));
  if (job->weighting.robust != 0 && job->weighting.weighting != WGRID_BRIGGS)
    wg_job_warn(job, "robust is %g, but has no effect unless weighting is \"briggs\"",
                job->weighting.robust);
  WG_TRY(complete_field(job, fraction / 2));
  allot_threads(job);
  return WGRID_OK;
}

int wg_job_has_beams(const wg_imaging_job *job) {
  const wgrid_options *options = &job->options;
  return options->dish > 0 || options->pointing[0] != 0 || options->pointing[1] != 0 ||
         wg_is_present(&options->beams) || wg_is_present(&options->beam_rows) ||
         wg_is_present(&options->beam_channels);
}

wg_slice_name wg_name_slice(const wg_imaging_job *job, int64_t slice) {
  wg_slice_name name;
  const char *stokes = wg_stokes_name(wg_stokes_at(&job->obs.stokes, (int)(slice % job->stokes)));
  if (job->bands == 1)
    (void)snprintf(name.text, sizeof name.text, "%s", stokes);
  else
    (void)snprintf(name.text, sizeof name.text, "%s%sband %" PRId64, job->stokes > 1 ? stokes : "",
                   job->stokes > 1 ? " in " : "", slice / job->stokes + 1);
  return name;
}
