/* The commands from an observation to images. */
#include "commands/commands.h"

typedef struct imaging_arguments {
  wgrid_observation obs;
  wgrid_field field;
  wgrid_weighting weighting;
  wgrid_options options;
} imaging_arguments;

static wgrid_status take_arguments(wg_request *request, imaging_arguments *given) {
  WG_TRY(wg_take_observation(request, &given->obs));
  WG_TRY(wg_take_field(request, &given->field));
  wgrid_weighting_init(&given->weighting, sizeof given->weighting);
  wgrid_options_init(&given->options, sizeof given->options);
  wg_connect(request, &given->options.callbacks, &given->options.progress);
  WG_TAKE_OPTIONS(request, wgrid_weighting_set, &given->weighting, &given->options);
  return WGRID_OK;
}

static wgrid_status weights(wg_request *request) {
  imaging_arguments given;
  WG_TRY(take_arguments(request, &given));
  const wgrid_type type = given.options.precision == WGRID_SINGLE ? WGRID_FLOAT32 : WGRID_FLOAT64;
  wgrid_array result;
  WG_TRY(wg_new_samples(request, &given.obs, "weights", type, &result));
  WG_TRY(wgrid_weights(&given.obs, &given.field, &given.weighting, &given.options, &result));
  return wg_give_samples(request, &given.obs, &result);
}

static wgrid_status image(wg_request *request) {
  imaging_arguments given;
  WG_TRY(take_arguments(request, &given));
  wgrid_sky_image result = {.size = sizeof result};
  WG_TRY(wgrid_image(&given.obs, &given.field, &given.weighting, &given.options, &result));
  return wg_give_image(request, &result);
}

const wg_command wg_imaging_commands[] = {{"weights", weights, 3}, {"image", image, 3}, {0}};
