/* A model's visibilities at the samples of an observation. */
#include <math.h>

#include "layout/samples.h"
#include "observations/directions.h"
#include "simulate/observe.h"
#include "support/array.h"
#include "support/numeric.h"
#include "support/settings.h"
#include "support/threads.h"

#define OPTION(field, kind) WG_SETTING(wgrid_prediction, field, kind, NULL)
static const wg_setting prediction_settings[] = {
    OPTION(sources, WG_ARRAY),    OPTION(reference, WG_POSITIVE),
    OPTION(image, WG_ARRAY),      OPTION(pixsize, WG_PAIR),
    OPTION(center, WG_TWO),       OPTION(spectrum, WG_ARRAY),
    OPTION(dish, WG_POSITIVE),    OPTION(pointing, WG_TWO),
    OPTION(epsilon, WG_POSITIVE), OPTION(max_memory, WG_POSITIVE),
    OPTION(nthreads, WG_INT),     OPTION(progress, WG_FLAG),
    OPTION(warnings, WG_FLAG),    {0}};

void wgrid_prediction_init(wgrid_prediction *prediction, size_t size) {
  static const wgrid_prediction defaults = {
      .image_slices = 1, .epsilon = 1e-10, .progress = 1, .warnings = 1};
  wg_settings_init(prediction, size, &defaults, sizeof defaults);
}

wgrid_status wgrid_prediction_set(wgrid_prediction *prediction, const char *name,
                                  const wgrid_array *value) {
  return wg_settings_set(&(wg_settings){prediction, prediction_settings}, 1, name, value);
}

typedef struct predictor {
  wgrid_observation slices[WGRID_MOST_STOKES];
  wg_observer observer;
  wg_model model;
  wg_arena arena;
} predictor;

static wgrid_status open_observation(const wgrid_observation *given, const wgrid_array *vis,
                                     predictor *work) {
  wgrid_observation obs;
  WG_TRY(wg_observation_adopt(given, &obs));
  const int slices = wg_stokes_slices(&obs.stokes);
  obs.vis = (wgrid_array){0};
  for (int slice = 0; slice < slices; slice++)
    WG_TRY(wg_observation_slice(&obs, slice, &work->slices[slice]));
  wg_observer *observer = &work->observer;
  *observer = (wg_observer){work->slices[0].uvw, work->slices[0].freq, .stokes = obs.stokes};
  WG_TRY(wg_check_freq("obs.freq", &observer->freq));
  return wg_view_matrix("vis", vis, WG_COMPLEX_RESULT, observer->uvw.shape[0],
                        observer->freq.shape[0] * slices,
                        "rows x channels, for each Stokes parameter", &observer->vis);
}

static int is_zero(const wgrid_array *array, int64_t row, int64_t channel) {
  return wg_is_present(array) && wg_get(array, row, channel) == 0;
}

static int is_flagged_row(const predictor *work, int64_t row) {
  const wgrid_observation *end = work->slices + wg_stokes_slices(&work->observer.stokes);
  for (const wgrid_observation *obs = work->slices; obs < end; obs++)
    for (int64_t channel = 0; channel < obs->freq.shape[0]; channel++)
      if (!is_zero(&obs->mask, row, channel) && !is_zero(&obs->wgt, row, channel))
        return 0;
  return 1;
}

/* Leaves out the flagged rows that have no baseline. The operator refuses any other such row. */
static wgrid_status mask_lost_rows(predictor *work) {
  const wgrid_array *uvw = &work->observer.uvw;
  uint8_t *is_kept;
  WG_NEW(&work->arena, is_kept, uvw->shape[0]);
  for (int64_t row = 0; row < uvw->shape[0]; row++) {
    const double size = wg_get(uvw, row, 0) + wg_get(uvw, row, 1) + wg_get(uvw, row, 2);
    is_kept[row] = isfinite(size) || !is_flagged_row(work, row);
    if (!is_kept[row])
      work->observer.mask = wgrid_column_major(is_kept, WGRID_BOOL, uvw->shape[0], 1);
  }
  return WGRID_OK;
}

/* An image that was put together by hand may have no phase centre. A FITS header has its centre to
 * about 1e-11 radians. */
static wgrid_status check_centre(const wg_model *model, const wgrid_observation *obs) {
  const wgrid_sky_image *sky = &model->sky;
  if (sky->ra == 0 && sky->dec == 0 && sky->equinox == 0)
    return WGRID_OK;
  const double apart = wg_separation((double[]){sky->ra, sky->dec}, (double[]){obs->ra, obs->dec});
  if (apart <= fmax(1e-11, 1e-3 * fmin(model->field.pixsize[0], model->field.pixsize[1])))
    return WGRID_OK;
  return wg_fail(WGRID_ERROR_VALUE,
                 "the phase centre of image is %.3g degrees from that of obs; move obs there with "
                 "wgrid_rephase",
                 apart * 180 / WG_PI);
}

static wgrid_status prepare(const wgrid_observation *obs, const wgrid_prediction *given,
                            const wgrid_array *vis, predictor *work) {
  wgrid_prediction options;
  wgrid_prediction_init(&options, sizeof options);
  WG_TRY(wg_settings_adopt("prediction", &options, WG_SIZE_THROUGH(wgrid_prediction, warnings),
                           given));
  WG_TRY(open_observation(obs, vis, work));
  if (!wg_is_present(&options.sources) && !wg_is_present(&options.image) && !options.sky)
    return wg_fail(WGRID_ERROR_VALUE, "the model is missing; give sources, an image, or both");
  if (options.nthreads < 0)
    return wg_fail(WGRID_ERROR_VALUE, "nthreads is %d; it must be 0 or more", options.nthreads);
  WG_TRY(wg_model_resolve(&options, work->observer.uvw.shape[0], work->observer.freq.shape[0],
                          &work->model));
  return check_centre(&work->model, &work->slices[0]);
}

wgrid_status wgrid_predict(const wgrid_observation *obs, const wgrid_prediction *prediction,
                           const wgrid_array *vis) {
  predictor work = {0};
  WG_TRY(prepare(obs, prediction, vis, &work));
  const wgrid_prediction *options = &work.model.options;
  wg_run run;
  wg_run_begin(&run, &options->callbacks, options->progress, wg_thread_count(options->nthreads));
  wgrid_status status = mask_lost_rows(&work);
  if (status == WGRID_OK)
    status = wg_observe_model(&work.model, &work.observer, &run, 1);
  wg_arena_free(&work.arena);
  return wg_run_end(&run, status);
}
