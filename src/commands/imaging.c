/* The commands from an observation to images. */
#include "commands/commands.h"
#include "support/settings.h"

typedef struct imaging_arguments {
  wgrid_observation obs;
  wgrid_field field;
  wgrid_weighting weighting;
  wgrid_cleaning cleaning;
  wgrid_options options;
} imaging_arguments;

static wgrid_status take_arguments(wg_request *request, int cleans, imaging_arguments *given) {
  WG_TRY(wg_take_observation(request, &given->obs));
  WG_TRY(wg_take_field(request, &given->field));
  wgrid_weighting_init(&given->weighting, sizeof given->weighting);
  wgrid_cleaning_init(&given->cleaning, sizeof given->cleaning);
  wgrid_options_init(&given->options, sizeof given->options);
  wg_connect(request, &given->options.callbacks, &given->options.progress);
  WG_TAKE_OPTIONS(request, wgrid_cleaning_set, cleans ? &given->cleaning : NULL, &given->weighting,
                  &given->options);
  return WGRID_OK;
}

static wgrid_status weights(wg_request *request) {
  imaging_arguments given;
  WG_TRY(take_arguments(request, 0, &given));
  const wgrid_type type = given.options.precision == WGRID_SINGLE ? WGRID_FLOAT32 : WGRID_FLOAT64;
  wgrid_array result;
  WG_TRY(wg_new_samples(request, &given.obs, "weights", type, &result));
  WG_TRY(wgrid_weights(&given.obs, &given.field, &given.weighting, &given.options, &result));
  return wg_give_samples(request, &given.obs, &result);
}

static wgrid_status image(wg_request *request) {
  imaging_arguments given;
  WG_TRY(take_arguments(request, 0, &given));
  wgrid_sky_image result = {.size = sizeof result};
  WG_TRY(wgrid_image(&given.obs, &given.field, &given.weighting, &given.options, &result));
  return wg_give_image(request, &result);
}

static wgrid_status psf(wg_request *request) {
  imaging_arguments given;
  WG_TRY(take_arguments(request, 0, &given));
  wgrid_sky_image result = {.size = sizeof result};
  WG_TRY(wgrid_psf(&given.obs, &given.field, &given.weighting, &given.options, &result));
  return wg_give_image(request, &result);
}

static wgrid_status clean(wg_request *request) {
  imaging_arguments given;
  WG_TRY(take_arguments(request, 1, &given));
  wgrid_sky_image result = {.size = sizeof result};
  WG_TRY(wgrid_clean(&given.obs, &given.field, &given.weighting, &given.cleaning, &given.options,
                     &result));
  return wg_give_image(request, &result);
}

static wgrid_status set_restoring(wgrid_options *options, const char *name,
                                  const wgrid_array *value) {
  static const wg_setting settings[] = {WG_SETTING(wgrid_options, nthreads, WG_INT, NULL),
                                        WG_SETTING(wgrid_options, progress, WG_FLAG, NULL),
                                        {0}};
  return wg_settings_set(&(wg_settings){options, settings}, 1, name, value);
}

static wgrid_status restore(wg_request *request) {
  wgrid_sky_image given, result = {.size = sizeof result};
  wgrid_array model, residual;
  wgrid_options options;
  WG_TRY(wg_take_image(request, &given));
  WG_TRY(wg_take_array(request, "model", &model));
  WG_TRY(wg_take_array(request, "residual", &residual));
  wgrid_options_init(&options, sizeof options);
  wg_connect(request, &options.callbacks, &options.progress);
  WG_TAKE_OPTIONS(request, set_restoring, &options);
  WG_TRY(wgrid_restore(&given, &model, &residual, &options, &result));
  return wg_give_image(request, &result);
}

const wg_command wg_imaging_commands[] = {{"weights", weights, 3}, {"image", image, 3},
                                          {"psf", psf, 3},         {"clean", clean, 3},
                                          {"restore", restore, 3}, {0}};
