/* Reading, simulating, weighting, imaging and writing. R owns every array of the results, so
 * there is nothing for wgrid_observation_free or wgrid_sky_image_free to do. */
#include "glue.h"

static SEXP finish_observation(glue_call *call, wgrid_status status, const wgrid_observation *obs) {
  glue_end(call, status);
  return glue_from_observation(call, obs);
}

static wgrid_status set_reading(void *options, const char *name, const wgrid_array *value) {
  return wgrid_read_options_set(options, name, value);
}

SEXP glue_read_uvfits(SEXP file, SEXP options) {
  glue_call call;
  PROTECT(glue_begin(&call));
  wgrid_read_options settings;
  wgrid_read_options_init(&settings, sizeof settings);
  glue_set_options(options, set_reading, &settings);
  settings.callbacks = glue_callbacks(&call);
  wgrid_observation obs = {.size = sizeof obs};
  const wgrid_status status = wgrid_read_uvfits(glue_text("file", file), &settings, &obs);
  SEXP result = finish_observation(&call, status, &obs);
  UNPROTECT(1);
  return result;
}

static wgrid_status set_simulation(void *simulation, const char *name, const wgrid_array *value) {
  return wgrid_simulation_set(simulation, name, value);
}

SEXP glue_simulate(SEXP options) {
  glue_call call;
  PROTECT(glue_begin(&call));
  wgrid_simulation simulation;
  wgrid_simulation_init(&simulation, sizeof simulation);
  glue_set_options(options, set_simulation, &simulation);
  simulation.callbacks = glue_callbacks(&call);
  wgrid_observation obs = {.size = sizeof obs};
  SEXP result = finish_observation(&call, wgrid_simulate(&simulation, &obs), &obs);
  UNPROTECT(1);
  return result;
}

/* The arguments that wgrid_weights and wgrid_image share. */
typedef struct imaging {
  glue_call call;
  wgrid_observation obs;
  wgrid_field field;
  wgrid_weighting weighting;
  wgrid_options options;
} imaging;

static wgrid_status set_imaging(void *target, const char *name, const wgrid_array *value) {
  imaging *job = target;
  return wgrid_weighting_set(&job->weighting, &job->options, name, value);
}

/* Protect what it returns. */
static SEXP begin_imaging(imaging *job, SEXP list, SEXP npix, SEXP pixsize, SEXP options) {
  glue_to_observation(list, &job->obs);
  job->field = glue_field(npix, pixsize);
  wgrid_weighting_init(&job->weighting, sizeof job->weighting);
  wgrid_options_init(&job->options, sizeof job->options);
  glue_set_options(options, set_imaging, job);
  job->options.callbacks = glue_callbacks(&job->call);
  return glue_begin(&job->call);
}

static int64_t length_of(const wgrid_array *array) {
  return array->shape[0] * array->shape[1];
}

SEXP glue_weights(SEXP list, SEXP npix, SEXP pixsize, SEXP options) {
  imaging job;
  PROTECT(begin_imaging(&job, list, npix, pixsize, options));
  SEXP result =
      PROTECT(glue_allocate(REALSXP, length_of(&job.obs.uvw) / 3, length_of(&job.obs.freq), 1));
  const wgrid_array weights = glue_view("weights", result);
  glue_end(&job.call, wgrid_weights(&job.obs, &job.field, &job.weighting, &job.options, &weights));
  UNPROTECT(2);
  return result;
}

SEXP glue_image(SEXP list, SEXP npix, SEXP pixsize, SEXP options) {
  imaging job;
  PROTECT(begin_imaging(&job, list, npix, pixsize, options));
  wgrid_sky_image image = {.size = sizeof image};
  glue_end(&job.call, wgrid_image(&job.obs, &job.field, &job.weighting, &job.options, &image));
  SEXP result = glue_from_image(&job.call, &image);
  UNPROTECT(1);
  return result;
}

static wgrid_status set_writing(void *options, const char *name, const wgrid_array *value) {
  return wgrid_write_options_set(options, name, value);
}

SEXP glue_write_fits(SEXP file, SEXP list, SEXP options) {
  wgrid_sky_image image;
  glue_to_image(list, &image);
  wgrid_write_options settings;
  wgrid_write_options_init(&settings, sizeof settings);
  glue_set_options(options, set_writing, &settings);
  glue_check(wgrid_write_fits(glue_text("file", file), &image, &settings));
  return R_NilValue;
}
