/* Each slice of the model's image goes through the operator, and its sources through the direct
 * sum. Each of these parts is computed once, and then added to the slices that see it. */
#include "simulate/observe.h"

#include <inttypes.h>
#include <math.h>

#include "simulate/mixing.h"
#include "simulate/points.h"
#include "support/array.h"
#include "support/memory.h"
#include "support/numeric.h"
#include "support/relay.h"

enum { SAMPLES_PER_TASK = 1 << 14 };

typedef struct observing {
  const wg_model *model;
  const wg_observer *observer;
  wg_run *run;
  wg_arena arena;
  wg_relay relay;
  wgrid_plan *plan;
  double fraction;                   /* of the call, for each part */
  int is_written[WGRID_MOST_STOKES]; /* each slice of the result */
  wgrid_array spare;                 /* one slice; absent until it is needed */
} observing;

static wgrid_array result_slice(const observing *work, int slice) {
  return wg_slice_of(&work->observer->vis, work->observer->freq.shape[0], slice);
}

/* ---- Adding a part to the slices that see it ---- */

typedef struct addition {
  wgrid_array from, to; /* an absent `from` is 0 */
  const double *factor;
  int keeps; /* what `to` holds */
} addition;

static void add_samples(void *context, int64_t task, int thread) {
  (void)thread;
  const addition *sum = context;
  const int64_t rows = sum->to.shape[0], first = task * SAMPLES_PER_TASK;
  for (int64_t k = first; k < wg_min(first + SAMPLES_PER_TASK, wg_length(&sum->to)); k++) {
    double part[2] = {0, 0}, old[2] = {0, 0};
    if (wg_is_present(&sum->from))
      wg_get_complex(&sum->from, k % rows, k / rows, part);
    if (sum->keeps)
      wg_get_complex(&sum->to, k % rows, k / rows, old);
    wg_set(&sum->to, k % rows, k / rows,
           old[0] + sum->factor[0] * part[0] - sum->factor[1] * part[1],
           old[1] + sum->factor[0] * part[1] + sum->factor[1] * part[0]);
  }
}

static wgrid_status add_to_slice(observing *work, wgrid_array part, const double factor[2],
                                 int slice) {
  addition sum = {part, result_slice(work, slice), factor, work->is_written[slice]};
  work->is_written[slice] = 1;
  wg_run_expect(work->run, 0);
  return wg_parallel(work->run, wg_ceil_div(wg_length(&sum.to), SAMPLES_PER_TASK), add_samples,
                     &sum);
}

static int sees(const wg_mixing *mixing, int slice) {
  return mixing->factors[slice][0] != 0 || mixing->factors[slice][1] != 0;
}

/* Where to compute a part: in an unwritten slice that sees it whole, or else in the spare one. */
static wgrid_status find_room(observing *work, const wg_mixing *mixing, int *home,
                              wgrid_array *room) {
  for (*home = 0; *home < WGRID_MOST_STOKES; ++*home)
    if (!work->is_written[*home] && mixing->factors[*home][0] == 1) {
      work->is_written[*home] = 1;
      *room = result_slice(work, *home);
      return WGRID_OK;
    }
  if (!wg_is_present(&work->spare)) {
    const int64_t rows = work->observer->uvw.shape[0], channels = work->observer->freq.shape[0];
    double *values;
    WG_TRY(wg_require_memory(16 * (double)rows * (double)channels, "one more slice of vis"));
    WG_NEW(&work->arena, values, 2 * rows * channels);
    work->spare = wgrid_column_major(values, WGRID_COMPLEX128, rows, channels);
  }
  *room = work->spare;
  return WGRID_OK;
}

/* ---- The parts ---- */

enum { SOURCES = -1 }; /* any other part is a slice of the image */

static wgrid_status forward_slice(observing *work, int64_t slice, const wgrid_array *vis) {
  const wg_model *model = work->model;
  wgrid_array *layers;
  WG_NEW(&work->arena, layers, model->layers);
  for (int64_t k = 0; k < model->layers; k++)
    layers[k] = wg_slice_of(&model->pixels, model->field.npix[1],
                            slice * model->slice_step + k * model->layer_step);
  wg_relay_expect(&work->relay, work->fraction);
  const wgrid_status status = wgrid_forward_stack(work->plan, 1, layers, vis);
  wg_relay_expect(&work->relay, 0);
  return status;
}

static wgrid_status sum_sources(observing *work, int adds, const wgrid_array *vis) {
  return wg_observe_sources(work->model, work->observer, adds, work->run, work->fraction, vis);
}

static wgrid_status observe_part(observing *work, int part, const wg_mixing *mixing) {
  int seen = 0, last = 0, home;
  for (int slice = 0; slice < WGRID_MOST_STOKES; slice++)
    if (sees(mixing, slice)) {
      seen++;
      last = slice;
    }
  if (seen == 0)
    return WGRID_OK;
  wgrid_array room = result_slice(work, last);
  if (part == SOURCES && seen == 1 && work->is_written[last])
    return sum_sources(work, 1, &room);
  WG_TRY(find_room(work, mixing, &home, &room));
  WG_TRY(part == SOURCES ? sum_sources(work, 0, &room) : forward_slice(work, part, &room));
  for (int slice = 0; slice < WGRID_MOST_STOKES; slice++)
    if (slice != home && sees(mixing, slice))
      WG_TRY(add_to_slice(work, room, mixing->factors[slice], slice));
  return WGRID_OK;
}

/* ---- The image ---- */

/* How far `freq` is from a band, as a pair to compare in order: past its edge, and from its middle.
 */
static void distance_from(const wg_image_band *band, double freq, double distance[2]) {
  distance[1] = fabs(freq - band->freq);
  distance[0] = fmax(distance[1] - band->bandwidth / 2, 0);
}

/* Each channel sees the band that it lies in, or else the nearest. */
static wgrid_status spectrum_of_bands(observing *work, wgrid_array *spectrum) {
  const wgrid_array *freq = &work->observer->freq;
  const int64_t channels = freq->shape[0], bands = work->model->layers;
  float *values;
  WG_NEW(&work->arena, values, channels * bands);
  for (int64_t channel = 0; channel < channels; channel++) {
    double best[2] = {HUGE_VAL, HUGE_VAL}, distance[2];
    int64_t nearest = 0;
    for (int64_t k = 0; k < bands; k++) {
      const wg_image_band band = wg_get_band(&work->model->sky, k);
      distance_from(&band, wg_get(freq, channel, 0), distance);
      if (distance[0] < best[0] || (distance[0] == best[0] && distance[1] < best[1])) {
        best[0] = distance[0];
        best[1] = distance[1];
        nearest = k;
      }
    }
    values[nearest * channels + channel] = 1;
  }
  *spectrum = wgrid_column_major(values, WGRID_FLOAT32, channels, bands);
  return WGRID_OK;
}

static wgrid_status plan_image(observing *work) {
  const wg_model *model = work->model;
  const wgrid_prediction *given = &model->options;
  wgrid_options options;
  wgrid_options_init(&options, sizeof options);
  options.divide_by_n = 0;
  options.mask = work->observer->mask;
  options.spectrum = model->spectrum;
  if (model->layers > 1 && !wg_is_present(&model->spectrum))
    WG_TRY(spectrum_of_bands(work, &options.spectrum));
  options.dish = given->dish;
  for (int axis = 0; axis < 2; axis++) {
    options.center[axis] = model->center[axis];
    options.pointing[axis] = given->pointing[axis];
  }
  options.epsilon = given->epsilon == 0 ? 1e-10 : given->epsilon;
  options.max_memory = given->max_memory;
  options.nthreads = given->nthreads;
  options.warnings = given->warnings;
  wg_relay_attach(&work->relay, work->run, &options);
  return wgrid_plan_create(&work->plan, &work->observer->uvw, &work->observer->freq, &model->field,
                           &options);
}

/* What the image's slices are. Without names they are the observation's, if there are as many, and
 * one alone is Stokes I. */
static wgrid_status name_slices(const observing *work, wgrid_stokes_list *held) {
  const wg_model *model = work->model;
  const wgrid_stokes_list *observed = &work->observer->stokes;
  *held = model->sky.stokes;
  if ((held->count == 0 || observed->count == 0) && model->slices == wg_stokes_slices(observed))
    *held = *observed;
  if (model->slices != wg_stokes_slices(held))
    return wg_fail(WGRID_ERROR_SHAPE,
                   "image has %" PRId64 " slices; it must have one, or one for each of obs.stokes "
                   "(%s), or layers for a spectrum",
                   model->slices, wg_format_stokes(observed).text);
  return WGRID_OK;
}

static wgrid_status observe_image(observing *work) {
  wgrid_stokes_list held;
  WG_TRY(name_slices(work, &held));
  WG_TRY(plan_image(work));
  for (int slice = 0; slice < work->model->slices; slice++) {
    const wg_mixing mixing = wg_mix_stokes(&held, slice, &work->observer->stokes);
    WG_TRY(observe_part(work, slice, &mixing));
  }
  return WGRID_OK;
}

static wgrid_status clear_the_rest(observing *work) {
  const wgrid_stokes_list *observed = &work->observer->stokes;
  int written = 0;
  for (int slice = 0; slice < wg_stokes_slices(observed); slice++) {
    written += work->is_written[slice];
    if (!work->is_written[slice])
      WG_TRY(add_to_slice(work, (wgrid_array){0}, (double[]){0, 0}, slice));
  }
  if (written == 0 && work->model->options.warnings)
    wg_log(&work->run->callbacks, WGRID_WARNING,
           "the model has nothing in %s, so vis is 0; sources are unpolarised",
           wg_format_stokes(observed).text);
  return WGRID_OK;
}

static wgrid_status observe(observing *work) {
  if (wg_is_present(&work->model->pixels))
    WG_TRY(observe_image(work));
  if (wg_is_present(&work->model->sources)) {
    const wg_mixing mixing = wg_mix_stokes(&(wgrid_stokes_list){0}, 0, &work->observer->stokes);
    WG_TRY(observe_part(work, SOURCES, &mixing));
  }
  return clear_the_rest(work);
}

wgrid_status wg_observe_model(const wg_model *model, const wg_observer *observer, wg_run *run,
                              double fraction) {
  const int64_t parts = model->slices + wg_is_present(&model->sources);
  observing work = {model, observer, run, .fraction = fraction / (double)wg_max(parts, 1)};
  const wgrid_status status = observe(&work);
  wgrid_plan_destroy(work.plan);
  wg_arena_free(&work.arena);
  return status;
}
