/* The commands that make and change observations. */
#include <inttypes.h>

#include "commands/commands.h"
#include "observations/active.h"
#include "support/array.h"

/* How many slices the option `image` has, given that each has a layer for each column of the
 * option `spectrum`. Folding hides that from the library. */
static wgrid_status count_image_slices(const wg_request *request, int64_t *slices) {
  const wg_value *image = wg_find_option(request, "image");
  const wg_value *spectrum = wg_find_option(request, "spectrum");
  *slices = 1;
  if (image->kind != WG_VALUE_ARRAY)
    return WGRID_OK;
  const int64_t layers = spectrum->kind == WG_VALUE_ARRAY ? spectrum->array.shape[1] : 1;
  if (layers != 1 && image->dims[2] != layers)
    return wg_fail(WGRID_ERROR_SHAPE,
                   "image has %" PRId64 " layers; it must have one for each of the %" PRId64
                   " columns of spectrum",
                   image->dims[2], layers);
  *slices = layers == 1 ? image->dims[2] * image->dims[3] : image->dims[3];
  return WGRID_OK;
}

static wgrid_status simulate(wg_request *request) {
  wgrid_simulation simulation;
  wgrid_simulation_init(&simulation, sizeof simulation);
  wg_connect(request, &simulation.callbacks, &simulation.progress);
  WG_TAKE_OPTIONS(request, wgrid_simulation_set, &simulation);
  int64_t slices;
  WG_TRY(count_image_slices(request, &slices));
  if (slices != 1)
    return wg_fail(WGRID_ERROR_SHAPE,
                   "image has %d dimensions; it must be a matrix, or have a layer for each column "
                   "of spectrum",
                   wg_find_option(request, "image")->rank);
  wgrid_observation obs = {.size = sizeof obs};
  WG_TRY(wgrid_simulate(&simulation, &obs));
  return wg_give_observation(request, &obs);
}

/* Gives the visibilities alone, so that the host keeps all else of its observation. */
static wgrid_status predict(wg_request *request) {
  wgrid_observation obs;
  WG_TRY(wg_take_observation(request, &obs));
  wgrid_prediction prediction;
  wgrid_prediction_init(&prediction, sizeof prediction);
  wg_connect(request, &prediction.callbacks, &prediction.progress);
  wgrid_sky_image sky;
  if (wg_find_option(request, "image")->kind == WG_VALUE_RECORD) {
    WG_TRY(wg_value_image(request->host, wg_find_option(request, "image"), "image", &sky));
    WG_TRY(wg_withhold(request, "image"));
    prediction.sky = &sky;
  }
  WG_TAKE_OPTIONS(request, wgrid_prediction_set, &prediction);
  WG_TRY(count_image_slices(request, &prediction.image_slices));
  const wgrid_type type = obs.vis.type == WGRID_COMPLEX64 ? WGRID_COMPLEX64 : WGRID_COMPLEX128;
  wgrid_array vis;
  WG_TRY(wg_new_samples(request, &obs, "vis", type, &vis));
  WG_TRY(wgrid_predict(&obs, &prediction, &vis));
  return wg_give_samples(request, &obs, &vis);
}

/* For a summary. */
static wgrid_status count_active(wg_request *request) {
  wgrid_observation obs;
  double count;
  WG_TRY(wg_take_observation(request, &obs));
  WG_TRY(wg_count_active(&obs, &request->callbacks, &count));
  const wgrid_array result = wgrid_column_major(&count, WGRID_FLOAT64, 1, 1);
  return wg_give_array(request, &result, 1, result.shape);
}

static void begin_controls(wg_request *request, wgrid_controls *controls) {
  wgrid_controls_init(controls, sizeof *controls);
  wg_connect(request, &controls->callbacks, &controls->progress);
}

static wgrid_status select_part(wg_request *request) {
  wgrid_observation obs, result = {.size = sizeof result};
  WG_TRY(wg_take_observation(request, &obs));
  wgrid_selection selection;
  wgrid_selection_init(&selection, sizeof selection);
  wgrid_controls controls;
  begin_controls(request, &controls);
  WG_TAKE_OPTIONS(request, wgrid_selection_set, &selection, &controls);
  WG_TRY(wgrid_select(&obs, &selection, &controls, &result));
  return wg_give_observation(request, &result);
}

static wgrid_status join(wg_request *request) {
  const int count = request->argument_count;
  wgrid_observation *parts, result = {.size = sizeof result};
  WG_NEW(&request->arena, parts, count);
  const wgrid_observation **list = wg_allocate(&request->arena, count, sizeof(void *));
  if (!list)
    return WGRID_ERROR_MEMORY;
  for (int k = 0; k < count; k++) {
    const wgrid_status status = wg_take_observation(request, &parts[k]);
    if (status != WGRID_OK)
      return wg_fail(status, "in observation %d, %s", k + 1, wgrid_message());
    list[k] = &parts[k];
  }
  wgrid_controls controls;
  begin_controls(request, &controls);
  WG_TAKE_OPTIONS(request, wgrid_controls_set, &controls);
  WG_TRY(wgrid_join(list, count, &controls, &result));
  return wg_give_observation(request, &result);
}

/* Of the next argument, an observation or an image, which stays to be taken. */
static wgrid_status centre_of(wg_request *request, const char *name, double centre[2]) {
  const wg_value *record = wg_peek(request);
  const wg_value *members[] = {wg_find_member(record, "ra"), wg_find_member(record, "dec")};
  WG_TRY(wg_check_record(request->host, record, name, &wg_observation_type));
  for (int k = 0; k < 2; k++) {
    if (!members[k] || members[k]->kind != WG_VALUE_ARRAY || wg_length(&members[k]->array) != 1)
      return wg_fail(WGRID_ERROR_TYPE, "%s%c%s must be one number: the phase centre, in radians",
                     name, request->host->separator, k == 0 ? "ra" : "dec");
    centre[k] = wg_get(&members[k]->array, 0, 0);
  }
  return WGRID_OK;
}

static wgrid_status rephase(wg_request *request) {
  wgrid_observation obs, result = {.size = sizeof result};
  double centre[2], ra, dec;
  WG_TRY(centre_of(request, "obs", centre));
  WG_TRY(wg_take_observation(request, &obs));
  WG_TRY(wg_take_number(request, "ra", &ra));
  WG_TRY(wg_take_number(request, "dec", &dec));
  wgrid_controls controls;
  begin_controls(request, &controls);
  WG_TAKE_OPTIONS(request, wgrid_controls_set, &controls);
  WG_TRY(wgrid_rephase(&obs, ra, dec, &controls, &result));
  return wg_give_observation(request, &result);
}

/* Two arguments, or one with two columns. */
static wgrid_status take_coordinates(wg_request *request, const char *const names[2],
                                     wgrid_array given[2]) {
  WG_TRY(wg_take_array(request, names[0], &given[0]));
  WG_TRY(wg_take_array(request, names[1], &given[1]));
  if (!wg_is_present(&given[1]) && wg_is_present(&given[0]) && given[0].shape[1] == 2) {
    given[1] = wg_submatrix(&given[0], 0, 1, given[0].shape[0], 1);
    given[0].shape[1] = 1;
  }
  return WGRID_OK;
}

typedef wgrid_status conversion(const double centre[2], const wgrid_array *, const wgrid_array *,
                                const wgrid_array *);

static wgrid_status convert(wg_request *request, conversion *function, const char *const names[2]) {
  double centre[2];
  wgrid_array given[2], result;
  WG_TRY(centre_of(request, "x", centre));
  (void)wg_take(request);
  WG_TRY(take_coordinates(request, names, given));
  const int64_t count = wg_length(&given[wg_length(&given[0]) == 1]);
  WG_TRY(wg_new_matrix(request, "the result", WGRID_FLOAT64, count, 2, &result));
  WG_TRY(function(centre, &given[0], &given[1], &result));
  return wg_give_array(request, &result, 2, NULL);
}

static wgrid_status to_lm(wg_request *request) {
  return convert(request, wgrid_lm, (const char *[]){"ra", "dec"});
}

static wgrid_status to_radec(wg_request *request) {
  return convert(request, wgrid_radec, (const char *[]){"l", "m"});
}

const wg_command wg_observation_commands[] = {
    {"simulate", simulate, 0},  {"predict", predict, 1},        {"count_active", count_active, 1},
    {"select", select_part, 1}, {"join", join, WG_ANY_RECORDS}, {"rephase", rephase, 3},
    {"lm", to_lm, 3},           {"radec", to_radec, 3},         {0}};
