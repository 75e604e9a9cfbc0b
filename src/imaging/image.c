/* The dirty image and point spread function of an observation. */
#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

#include "imaging/beam.h"
#include "imaging/labels.h"
#include "imaging/weights.h"
#include "records/results.h"
#include "simulate/sources.h"
#include "support/array.h"
#include "support/numeric.h"

/* Fractions of the call. */
static const double pass_share = 0.02, weights_share = 0.08, adjoint_share = 0.38;

typedef struct imager {
  wg_imaging_job job;
  wgrid_callbacks host;
  wgrid_array vis;
  int is_single;
  wg_arena arena;
  wg_relay relay;
  wgrid_plan *plan;
  wg_peak peak;
} imager;

static int is_facet(const wg_imaging_job *job) {
  return job->options.center[0] != 0 || job->options.center[1] != 0;
}

static wgrid_status check_center(const wgrid_options *options) {
  const double l = options->center[0], m = options->center[1];
  if (!options->do_wgridding || l * l + m * m < 1)
    return WGRID_OK;
  return wg_fail(WGRID_ERROR_VALUE,
                 "center is %g, %g, beyond the horizon; it must be direction cosines with "
                 "l^2 + m^2 below 1",
                 l, m);
}

static wgrid_status check_not_empty(const wg_imaging_job *job) {
  const wg_selection *selection = &job->selection;
  const int is_narrowed = wg_is_present(&job->options.wgt) || wg_is_present(&job->options.mask) ||
                          wg_selects_by_w(selection);
  if (job->coverage.count > 0)
    return WGRID_OK;
  if (selection->rows == 0 || selection->channels == 0)
    return wg_fail(WGRID_ERROR_VALUE,
                   "obs has %" PRId64 " rows and %" PRId64 " channels: there is nothing to image",
                   selection->rows, selection->channels);
  return wg_fail(WGRID_ERROR_VALUE,
                 "every sample of obs is flagged or has zero weight%s: there is nothing to image%s",
                 is_narrowed ? " under the options wgt, mask and w_range" : "",
                 is_narrowed ? ""
                             : " (a file with negative weights may be read with ignore_flags)");
}

/* Whether the operator's one wgt and one mask can be the arrays that were given. */
static int uses_given_weights(const wg_imaging_job *job) {
  const double largest = job->coverage.largest_wgt;
  return job->weighting.weighting == WGRID_NATURAL && job->selection.mask_count <= 1 &&
         !wg_is_present(&job->selection.replaced_wgt) && !wg_selects_by_w(&job->selection) &&
         largest > 1e-12 && largest < 1e12;
}

static wgrid_status check_room(const imager *work) {
  const wg_imaging_job *job = &work->job;
  const double pixels = (double)job->field.npix[0] * (double)job->field.npix[1];
  const double samples = (double)job->selection.rows * (double)job->selection.channels;
  const double numbers = 2 * pixels + samples * (!uses_given_weights(job) + 2 * is_facet(job));
  char what[128];
  (void)snprintf(what, sizeof what, "imaging with npix %" PRId64 " x %" PRId64, job->field.npix[0],
                 job->field.npix[1]);
  return wg_require_memory(numbers * (work->is_single ? 4 : 8), what);
}

static wgrid_status new_samples(imager *work, wgrid_type type, wgrid_array *array) {
  *array = wgrid_column_major(NULL, type, work->job.selection.rows, work->job.selection.channels);
  array->data = wg_allocate(&work->arena, wg_length(array), wg_type_size(type));
  return array->data ? WGRID_OK : WGRID_ERROR_MEMORY;
}

/* Leaves the imaging weights in the job's selection and options. */
static wgrid_status weigh(imager *work) {
  wg_selection *selection = &work->job.selection;
  wgrid_options *options = &work->job.options;
  if (!uses_given_weights(&work->job)) {
    wgrid_array weights;
    WG_TRY(new_samples(work, work->is_single ? WGRID_FLOAT32 : WGRID_FLOAT64, &weights));
    WG_TRY(wg_fill_weights(&work->job, 1, weights_share, &weights));
    selection->wgt = weights;
    selection->replaced_wgt = (wgrid_array){0};
    selection->mask_count = 0;
  }
  options->wgt = selection->wgt;
  options->mask = selection->mask_count ? selection->masks[0] : (wgrid_array){0};
  options->w_range[0] = selection->w_range[0] = 0;
  options->w_range[1] = selection->w_range[1] = HUGE_VAL;
  return wg_measure_peak(&work->job, pass_share, &work->peak);
}

/* The operator knows the observation's arrays by their bare names. */
static wgrid_status naming_obs(wgrid_status status) {
  const char *message = wgrid_message();
  if (status != WGRID_OK && (!strncmp(message, "vis", 3) || !strncmp(message, "uvw", 3)))
    wg_set_message("obs.%s", message);
  return status;
}

static wgrid_status make_plan(imager *work) {
  wg_imaging_job *job = &work->job;
  job->options.divide_by_n = 0;
  wg_relay_attach(&work->relay, &job->run, &job->options);
  wg_relay_expect(&work->relay, 2 * pass_share);
  return naming_obs(wgrid_plan_create(&work->plan, &job->selection.uvw, &job->selection.freq,
                                      &job->field, &job->options));
}

static wgrid_status allocate_image(const imager *work, wgrid_sky_image *image) {
  const wgrid_type type = work->is_single ? WGRID_FLOAT32 : WGRID_FLOAT64;
  const int64_t nx = work->job.field.npix[0], ny = work->job.field.npix[1];
  WG_TRY(wg_result_array(&work->host, &image->storage, "dirty", type, nx, ny, &image->dirty));
  WG_TRY(wg_result_array(&work->host, &image->storage, "psf", type, nx, ny, &image->psf));
  WG_TRY(wg_result_array(&work->host, &image->storage, "l", WGRID_FLOAT64, nx, 1, &image->l));
  return wg_result_array(&work->host, &image->storage, "m", WGRID_FLOAT64, ny, 1, &image->m);
}

typedef struct division {
  const wgrid_array *image;
  int axis; /* along which a task runs */
  double divisor;
} division;

static void divide_line(void *context, int64_t line, int thread) {
  (void)thread;
  const division *by = context;
  const int64_t length = by->image->shape[by->axis];
  for (int64_t start = 0; start < length; start += WG_STRIP) {
    const int64_t i = by->axis ? line : start, j = by->axis ? start : line;
    const int64_t count = wg_min(WG_STRIP, length - start);
    double values[WG_STRIP];
    wg_get_line(by->image, i, j, by->axis, count, values);
    for (int64_t k = 0; k < count; k++)
      values[k] /= by->divisor;
    wg_set_line(by->image, i, j, by->axis, count, values);
  }
}

static wgrid_status divide(wg_run *run, const wgrid_array *image, double divisor) {
  division by = {image, wg_fast_axis(image), divisor};
  return wg_parallel(run, image->shape[1 - by.axis], divide_line, &by);
}

static wgrid_status make_dirty(imager *work, const wgrid_array *dirty) {
  wg_relay_expect(&work->relay, adjoint_share);
  WG_TRY(naming_obs(wgrid_adjoint(work->plan, &work->vis, dirty)));
  return divide(&work->job.run, dirty, work->peak.total);
}

/* The visibilities of 1 Jy in the central pixel. */
static wgrid_status observe_center(imager *work, wgrid_array *vis) {
  wg_imaging_job *job = &work->job;
  *vis = wg_unit_visibilities(&job->selection);
  if (!is_facet(job))
    return WGRID_OK;
  const double l = job->options.center[0], m = job->options.center[1];
  const wg_source source =
      job->options.do_wgridding ? wg_source_at(l, m, 1) : (wg_source){{l, m, 0}, 1};
  WG_TRY(new_samples(work, work->is_single ? WGRID_COMPLEX64 : WGRID_COMPLEX128, vis));
  wg_relay_expect(&work->relay, 0);
  return wg_sum_sources(&job->selection, &source, 1, 0, &job->run, pass_share, vis);
}

static wgrid_status make_psf(imager *work, const wgrid_array *psf) {
  wgrid_array vis;
  WG_TRY(observe_center(work, &vis));
  wg_relay_expect(&work->relay, adjoint_share);
  WG_TRY(wgrid_adjoint(work->plan, &vis, psf));
  wg_release(&work->arena, vis.data);
  return divide(&work->job.run, psf, wg_get(psf, psf->shape[0] / 2, psf->shape[1] / 2));
}

static wgrid_status prepare(imager *work) {
  wg_imaging_job *job = &work->job;
  work->host = job->options.callbacks;
  work->is_single = job->options.precision == WGRID_SINGLE;
  WG_TRY(check_center(&job->options));
  WG_TRY(wg_view_matrix("obs.vis", &job->obs.vis, WG_COMPLEX_INPUT, job->selection.rows,
                        job->selection.channels, "rows x channels", &work->vis));
  WG_TRY(wg_job_cover(job, pass_share));
  WG_TRY(check_not_empty(job));
  WG_TRY(check_room(work));
  WG_TRY(weigh(work));
  return make_plan(work);
}

static wgrid_status make_image(imager *work, wgrid_sky_image *image) {
  WG_TRY(prepare(work));
  WG_TRY(allocate_image(work, image));
  WG_TRY(wg_label_image(&work->job, &work->arena, image));
  WG_TRY(make_dirty(work, &image->dirty));
  WG_TRY(make_psf(work, &image->psf));
  wgrid_plan_destroy(work->plan);
  work->plan = NULL;
  return wg_fit_beam(&work->job, &work->peak, &image->psf, &work->relay, 3 * pass_share,
                     &image->beam);
}

wgrid_status wgrid_image(const wgrid_observation *obs, const wgrid_field *field,
                         const wgrid_weighting *weighting, const wgrid_options *options,
                         wgrid_sky_image *image) {
  imager work = {.plan = NULL};
  WG_TRY(wg_sky_image_begin(image));
  WG_TRY(wg_job_begin(&work.job, obs, field, weighting, options));
  const wgrid_status status = make_image(&work, image);
  wgrid_plan_destroy(work.plan);
  wg_arena_free(&work.arena);
  if (status != WGRID_OK)
    wgrid_sky_image_free(image);
  return wg_run_end(&work.job.run, status);
}
