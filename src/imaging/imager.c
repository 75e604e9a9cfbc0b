#include "imaging/imager.h"

#include <inttypes.h>
#include <math.h>
#include <string.h>

#include "imaging/weights.h"
#include "support/array.h"
#include "support/numeric.h"

static const double least_total = 1e-25; /* of relative weights, for single precision */

static int is_facet(const wg_imaging_job *job) {
  return job->options.center[0] != 0 || job->options.center[1] != 0;
}

static int64_t columns_of(const wg_selection *selection) {
  return selection->end_column - selection->first_column;
}

/* Whether the operator's one wgt and one mask can be the arrays that were given. */
static int uses_given_weights(const wg_imaging_job *job, int64_t slice) {
  const wg_selection *selection = &job->selections[slice];
  const wg_samples *samples = selection->samples;
  const double largest = job->contents[slice].largest_wgt, *w_range = job->options.w_range;
  return job->weighting.weighting == WGRID_NATURAL && job->weighting.taper == 0 &&
         !wg_selects_by_distance(selection) && w_range[0] == 0 && w_range[1] == HUGE_VAL &&
         samples->sieve_count == wg_is_present(&samples->wgt) + wg_is_present(&samples->mask) &&
         columns_of(selection) == selection->end - selection->first && largest > 1e-12 &&
         largest < 1e12;
}

double wg_imager_bytes(const wg_imaging_job *job, int64_t slice) {
  const double samples = (double)job->samples->rows * (double)columns_of(&job->selections[slice]);
  return samples * (!uses_given_weights(job, slice) + 2 * is_facet(job)) *
         (double)wg_type_size(wg_job_real_type(job));
}

wgrid_status wg_imager_array(wg_imager *imager, wgrid_type type, wgrid_array *array) {
  *array = (imager->selection.axis ? wgrid_row_major : wgrid_column_major)(
      NULL, type, imager->job->samples->rows, columns_of(&imager->selection));
  array->data = wg_allocate(&imager->arena, wg_length(array), wg_type_size(type));
  return array->data ? WGRID_OK : WGRID_ERROR_MEMORY;
}

/* The dirty image is of the sky as the beams leave it, so its noise is the same everywhere. */
static wgrid_options plain_options(const wg_imaging_job *job) {
  wgrid_options options = job->options;
  options.wgt = options.mask = (wgrid_array){0};
  options.beams = options.beam_rows = options.beam_channels = (wgrid_array){0};
  options.dish = options.pointing[0] = options.pointing[1] = options.w_range[0] = 0;
  options.w_range[1] = HUGE_VAL;
  options.divide_by_n = 0;
  options.normal = WGRID_NORMAL_GRIDDING;
  return options;
}

static wgrid_status weigh(wg_imager *imager, double fraction) {
  wg_selection *selection = &imager->selection;
  if (uses_given_weights(imager->job, imager->slice)) {
    imager->options.wgt = wg_selected_columns(selection, &selection->samples->wgt);
    imager->options.mask = wg_selected_columns(selection, &selection->samples->mask);
    return WGRID_OK;
  }
  WG_TRY(wg_imager_array(imager, wg_job_real_type(imager->job), &selection->weights));
  imager->options.wgt = selection->weights;
  return wg_fill_weights(imager->job, imager->slice, 1, fraction, &selection->weights);
}

wgrid_status wg_imager_init(wg_imager *imager, wg_imaging_job *job, int64_t slice,
                            double fraction) {
  const wg_selection *selection = &job->selections[slice];
  *imager = (wg_imager){.job = job,
                        .slice = slice,
                        .selection = *selection,
                        .freq = wg_submatrix(&selection->samples->given_freq,
                                             selection->first_column, 0, columns_of(selection), 1),
                        .options = plain_options(job)};
  wg_relay_expect(&job->relay, 0);
  WG_TRY(weigh(imager, 0.8 * fraction));
  WG_TRY(wg_measure_psf_peak(&imager->selection, &job->options, &job->run, 0.2 * fraction,
                             &imager->peak));
  if (job->weighting.taper > 0 && !(imager->peak.total > least_total))
    return wg_fail(WGRID_ERROR_VALUE,
                   "taper is %g, so wide that no baseline keeps any weight; it must be in radians",
                   job->weighting.taper);
  return WGRID_OK;
}

void wg_imager_free(wg_imager *imager) {
  wgrid_plan_destroy(imager->plan);
  imager->plan = NULL;
  wg_arena_free(&imager->arena);
}

wgrid_array wg_unit_visibilities(const wg_imager *imager) {
  static const float one[2] = {1, 0};
  return (wgrid_array){
      (void *)one, WGRID_COMPLEX64, {imager->job->samples->rows, imager->freq.shape[0]}, {0, 0}};
}

/* The operator knows the observation's arrays by their bare names, and only the slice's columns. */
static wgrid_status naming_obs(const wg_imager *imager, wgrid_status status) {
  const char *message = wgrid_message();
  const int is_vis = status != WGRID_OK && !strncmp(message, "vis", 3);
  if (is_vis || (status != WGRID_OK && !strncmp(message, "uvw", 3)))
    wg_set_message("obs.%s", message);
  if (is_vis && imager->job->slices > 1)
    wg_set_message("%s (in %s, whose channel 1 is the observation's %" PRId64 ")", wgrid_message(),
                   wg_name_slice(imager->job, imager->slice).text,
                   imager->selection.first_column + 1);
  return status;
}

wgrid_status wg_plan_slice(const wg_imager *imager, const wgrid_options *options, double fraction,
                           wgrid_plan **plan) {
  wg_imaging_job *job = imager->job;
  wg_relay_expect(&job->relay, fraction);
  return naming_obs(
      imager, wgrid_plan_create(plan, &job->samples->uvw, &imager->freq, &job->field, options));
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
  const double divisor = by->divisor;
  for (int64_t start = 0; start < length; start += WG_SLIVER) {
    const int64_t i = by->axis ? line : start, j = by->axis ? start : line;
    const int64_t count = wg_min(WG_SLIVER, length - start);
    double values[WG_SLIVER];
    wg_get_line(by->image, i, j, by->axis, count, values);
#pragma omp simd
    for (int64_t k = 0; k < count; k++)
      values[k] /= divisor;
    wg_set_line(by->image, i, j, by->axis, count, values);
  }
}

static wgrid_status divide(wg_run *run, const wgrid_array *image, double divisor) {
  division by = {image, wg_fast_axis(image), divisor};
  return wg_parallel(run, image->shape[1 - by.axis], divide_line, &by);
}

wgrid_status wg_make_dirty(wg_imager *imager, double fraction, const wgrid_array *dirty) {
  wg_imaging_job *job = imager->job;
  const wgrid_array vis =
      wg_selected_columns(&imager->selection, &job->vis[imager->slice % job->stokes]);
  wg_relay_expect(&job->relay, fraction);
  WG_TRY(naming_obs(imager, wgrid_adjoint(imager->plan, &vis, dirty)));
  return divide(&job->run, dirty, imager->peak.total);
}

/* The visibilities of 1 Jy in the central pixel. */
static wgrid_status observe_center(wg_imager *imager, wgrid_array *vis) {
  const wg_imaging_job *job = imager->job;
  *vis = wg_unit_visibilities(imager);
  if (!is_facet(job))
    return WGRID_OK;
  static const double one = 1;
  const wgrid_array pixel = wgrid_row_major(&one, WGRID_FLOAT64, 1, 1);
  const wgrid_field field = {{1, 1}, {job->field.pixsize[0], job->field.pixsize[1]}};
  wgrid_options options = imager->options;
  options.method = WGRID_DIRECT;
  options.mask = (wgrid_array){0};
  options.wgt = (wgrid_array){0};
  options.warnings = options.verbosity = 0;
  /* Only rows without any active sample may have baselines that are not finite. */
  const wg_samples *samples = imager->selection.samples;
  if (samples->row_state)
    options.mask =
        (wgrid_array){samples->row_state, WGRID_UINT8, {vis->shape[0], vis->shape[1]}, {1, 0}};
  WG_TRY(wg_imager_array(imager, wg_job_complex_type(job), vis));
  wg_relay_expect(&imager->job->relay, 0);
  return wgrid_dirty2vis(&samples->uvw, &imager->freq, &pixel, &field, &options, vis);
}

wgrid_status wg_make_psf(wg_imager *imager, double fraction, const wgrid_array *psf) {
  wgrid_array vis;
  WG_TRY(observe_center(imager, &vis));
  wg_relay_expect(&imager->job->relay, fraction);
  WG_TRY(wgrid_adjoint(imager->plan, &vis, psf));
  wg_release(&imager->arena, vis.data);
  return divide(&imager->job->run, psf, wg_get(psf, psf->shape[0] / 2, psf->shape[1] / 2));
}

/* Baselines for which a pixel has size 1. */
typedef struct projection {
  const wg_imager *imager;
  wg_pixel_steps steps;
  double (*uvw)[3];
} projection;

static void project_rows(void *context, int64_t block, int thread) {
  (void)thread;
  const projection *view = context;
  const wg_samples *samples = view->imager->selection.samples;
  const double *tilt = view->imager->peak.tilt;
  const int64_t first = block * WG_MOST_ROWS, count = wg_min(WG_MOST_ROWS, samples->rows - first);
  wg_baselines baselines;
  wg_read_baselines(samples, NULL, first, count, &baselines);
  for (int64_t k = 0; k < count; k++) {
    const double u = baselines.along[0][k] + tilt[0] * baselines.along[2][k];
    const double v = baselines.along[1][k] + tilt[1] * baselines.along[2][k];
    view->uvw[first + k][0] = u * view->steps.x[0] + v * view->steps.x[1];
    view->uvw[first + k][1] = u * view->steps.y[0] + v * view->steps.y[1];
  }
}

static wgrid_status image_projection(projection *view, double fraction, const wgrid_array *psf) {
  const wg_imager *imager = view->imager;
  wg_imaging_job *job = imager->job;
  WG_TRY(wg_parallel(&job->run, wg_ceil_div(job->samples->rows, WG_MOST_ROWS), project_rows, view));
  wgrid_options options;
  wgrid_options_init(&options, sizeof options);
  options.callbacks = imager->options.callbacks;
  options.wgt = imager->options.wgt;
  options.mask = imager->options.mask;
  options.nthreads = imager->options.nthreads;
  options.max_memory = imager->options.max_memory;
  options.fft = imager->options.fft;
  options.precision = psf->type == WGRID_FLOAT32 ? WGRID_SINGLE : WGRID_DOUBLE;
  options.do_wgridding = options.warnings = 0;
  const wgrid_field field = {{psf->shape[0], psf->shape[1]}, {1, 1}};
  const wgrid_array uvw = wgrid_row_major(view->uvw, WGRID_FLOAT64, job->samples->rows, 3);
  const wgrid_array vis = wg_unit_visibilities(imager);
  wg_relay_expect(&job->relay, fraction);
  return wgrid_vis2dirty(&uvw, &imager->freq, &vis, &field, &options, psf);
}

wgrid_status wg_make_flat_psf(const wg_imager *imager, wg_pixel_steps steps, double fraction,
                              const wgrid_array *psf) {
  wg_arena arena = {0};
  projection view = {imager, steps, NULL};
  WG_NEW(&arena, view.uvw, imager->job->samples->rows);
  const wgrid_status status = image_projection(&view, fraction, psf);
  wg_arena_free(&arena);
  return status;
}
