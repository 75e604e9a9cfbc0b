/* The commands for observations and images. Octave allocates every array of their results, so
 * the core holds nothing to free. */
#include "commands.h"
#include "console.h"
#include "records.h"

mxArray *command_read_uvfits(mex_call *call) {
  const char *file = next_text(call, "file");
  wgrid_read_options options;
  wgrid_read_options_init(&options, sizeof options);
  connect_console(&options.callbacks, &options.progress);
  wgrid_array value;
  for (const char *name; next_option(call, &name, &value);)
    check(wgrid_read_options_set(&options, name, &value));

  wgrid_observation obs;
  mxArray *result = begin_record(&observation_layout, &obs, &options.callbacks);
  check(wgrid_read_uvfits(file, &options, &obs));
  return finish_record(&observation_layout, &obs, result);
}

mxArray *command_simulate(mex_call *call) {
  wgrid_simulation simulation;
  wgrid_simulation_init(&simulation, sizeof simulation);
  connect_console(&simulation.callbacks, &simulation.progress);
  wgrid_array value;
  for (const char *name; next_option(call, &name, &value);)
    check(wgrid_simulation_set(&simulation, name, &value));

  wgrid_observation obs;
  mxArray *result = begin_record(&observation_layout, &obs, &simulation.callbacks);
  check(wgrid_simulate(&simulation, &obs));
  return finish_record(&observation_layout, &obs, result);
}

typedef struct imaging_job {
  wgrid_observation obs;
  wgrid_field field;
  wgrid_weighting weighting;
  wgrid_options options;
} imaging_job;

static imaging_job next_imaging_job(mex_call *call) {
  imaging_job job;
  next_record(call, &observation_layout, &job.obs);
  job.field = next_field(call);
  wgrid_weighting_init(&job.weighting, sizeof job.weighting);
  wgrid_options_init(&job.options, sizeof job.options);
  connect_console(&job.options.callbacks, &job.options.progress);
  wgrid_array value;
  for (const char *name; next_option(call, &name, &value);)
    check(wgrid_weighting_set(&job.weighting, &job.options, name, &value));
  return job;
}

static int64_t length_of(const wgrid_array *array) {
  return array->shape[0] * array->shape[1];
}

mxArray *command_weights(mex_call *call) {
  const imaging_job job = next_imaging_job(call);
  const wgrid_type type = job.options.precision == WGRID_SINGLE ? WGRID_FLOAT32 : WGRID_FLOAT64;
  wgrid_array weights;
  mxArray *result =
      new_result(call, type, length_of(&job.obs.uvw) / 3, length_of(&job.obs.freq), &weights);
  check(wgrid_weights(&job.obs, &job.field, &job.weighting, &job.options, &weights));
  return result;
}

mxArray *command_image(mex_call *call) {
  imaging_job job = next_imaging_job(call);
  wgrid_sky_image image;
  mxArray *result = begin_record(&sky_image_layout, &image, &job.options.callbacks);
  check(wgrid_image(&job.obs, &job.field, &job.weighting, &job.options, &image));
  return finish_record(&sky_image_layout, &image, result);
}

mxArray *command_write_fits(mex_call *call) {
  const char *file = next_text(call, "file");
  wgrid_sky_image image;
  next_record(call, &sky_image_layout, &image);
  wgrid_write_options options;
  wgrid_write_options_init(&options, sizeof options);
  wgrid_array value;
  for (const char *name; next_option(call, &name, &value);)
    check(wgrid_write_options_set(&options, name, &value));
  check(wgrid_write_fits(file, &image, &options));
  return NULL;
}
