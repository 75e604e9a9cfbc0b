/* A simulated observation: a track, a band, a sky and noise. */
#include <math.h>
#include <string.h>

#include "records/observation.h"
#include "simulate/observe.h"
#include "simulate/track.h"
#include "support/array.h"
#include "support/numeric.h"
#include "support/random.h"
#include "support/threads.h"

/* l, m and Jy. It shrinks for baselines longer than `built_in_reach` wavelengths, so that it stays
 * within the image that wgrid_image chooses. */
static const double built_in_sky[][3] = {
    {0, 0, 1},          {0.03, 0.04, 0.5},   {-0.06, 0.02, 0.7},
    {0.05, -0.07, 0.6}, {-0.02, 0.11, 0.4},  {0.13, 0.12, 0.9},
    {-0.12, 0.14, 0.8}, {-0.14, -0.11, 0.9}, {0.11, -0.13, 0.8}};
static const double built_in_reach = 200;

static const double pass_fraction = 0.04, sky_fraction = 0.9; /* of the call */

enum { SAMPLES_PER_TASK = 4096 };

typedef struct simulator {
  wg_scene scene;
  wgrid_observation obs;
  double sources[WG_COUNT(built_in_sky)][3];
  wg_arena arena;
  wg_run run;
} simulator;

static wgrid_status allocate(const wg_scene *scene, wgrid_observation *obs) {
  const wgrid_simulation *options = &scene->options;
  obs->stokes = (wgrid_stokes_list){1, {WGRID_I}};
  WG_TRY(wg_observation_allocate(&options->callbacks, scene->rows, scene->channels,
                                 WGRID_COMPLEX128, obs));
  WG_TRY(wg_antennas_allocate(&options->callbacks, scene->antennas, obs));
  if (wg_is_present(&options->freq) || options->band[0] == options->band[1])
    return WGRID_OK;
  return wg_result_array(&options->callbacks, &obs->storage, "channel_width", WGRID_FLOAT64,
                         scene->channels, 1, &obs->channel_width);
}

static void describe(const wg_scene *scene, wgrid_observation *obs) {
  const wgrid_simulation *options = &scene->options;
  const double width = (options->band[1] - options->band[0]) / (double)scene->channels;
  for (int64_t k = 0; k < scene->channels; k++)
    wg_set(&obs->freq, k, 0,
           wg_is_present(&options->freq) ? wg_get(&options->freq, k, 0)
                                         : options->band[0] + ((double)k + 0.5) * width,
           0);
  for (int64_t k = 0; k < obs->channel_width.shape[0]; k++)
    wg_set(&obs->channel_width, k, 0, fabs(width), 0);
  obs->ra = options->ra < 0 ? options->ra + 2 * WG_PI : options->ra;
  obs->dec = fmax(-WG_PI / 2, fmin(options->dec, WG_PI / 2));
  obs->equinox = 2000;
  memcpy(obs->telescope, "wgrid", sizeof "wgrid");
  memcpy(obs->object, "simulation", sizeof "simulation");
}

static double highest_freq(const wgrid_observation *obs) {
  double highest = 0;
  for (int64_t channel = 0; channel < obs->freq.shape[0]; channel++)
    highest = fmax(highest, wg_get(&obs->freq, channel, 0));
  return highest;
}

/* The longest uv distance, in wavelengths. */
static double reach_of(const wgrid_observation *obs) {
  const double per_metre = highest_freq(obs) / WG_LIGHT_SPEED;
  double squared = 0;
  for (int64_t row = 0; row < obs->uvw.shape[0]; row++) {
    const double u = wg_get(&obs->uvw, row, 0) * per_metre,
                 v = wg_get(&obs->uvw, row, 1) * per_metre;
    squared = wg_fmax(u * u + v * v, squared);
  }
  return sqrt(squared);
}

/* Without an image: the operator has its own warning. */
static void complete_sources(simulator *work) {
  const wgrid_simulation *options = &work->scene.options;
  const double reach = reach_of(&work->obs);
  if (options->warnings && highest_freq(&work->obs) < 1e6 && reach > 0 && reach < 1)
    wg_log(&options->callbacks, WGRID_WARNING,
           "%s is at most %g, so every baseline is shorter than a wavelength; is it in MHz or GHz? "
           "It must be in Hz",
           wg_is_present(&options->freq) ? "freq" : "band", highest_freq(&work->obs));
  if (wg_is_present(&options->sources))
    return;
  const double scale = built_in_reach / fmax(reach, built_in_reach);
  for (size_t k = 0; k < WG_COUNT(built_in_sky); k++)
    for (int column = 0; column < 3; column++)
      work->sources[k][column] = built_in_sky[k][column] * (column < 2 ? scale : 1);
  work->scene.model.sources =
      wgrid_row_major(work->sources, WGRID_FLOAT64, WG_COUNT(built_in_sky), 3);
}

/* Box and Muller's transform of two uniform numbers. */
static void add_noise(const simulator *work, int64_t row, int64_t channel) {
  const wgrid_simulation *options = &work->scene.options;
  const int64_t position = 2 * (row * work->scene.channels + channel);
  const double size = options->noise * sqrt(-2 * log(wg_uniform(options->seed, position)));
  const double phase = 2 * WG_PI * wg_uniform(options->seed, position + 1);
  double value[2];
  wg_get_complex(&work->obs.vis, row, channel, value);
  wg_set(&work->obs.vis, row, channel, value[0] + size * cos(phase), value[1] + size * sin(phase));
}

static void finish_samples(void *context, int64_t task, int thread) {
  (void)thread;
  const simulator *work = context;
  const double noise = work->scene.options.noise, wgt = noise > 0 ? 1 / (noise * noise) : 1;
  const int64_t first = task * SAMPLES_PER_TASK, rows = work->scene.rows;
  int64_t row = first % rows, channel = first / rows;
  for (int64_t k = 0; k < SAMPLES_PER_TASK && channel < work->scene.channels; k++) {
    if (noise > 0)
      add_noise(work, row, channel);
    wg_set(&work->obs.wgt, row, channel, wgt, 0);
    wg_set(&work->obs.mask, row, channel, 1, 0);
    row = row + 1 < rows ? row + 1 : 0;
    channel += row == 0;
  }
}

static wgrid_status simulate(simulator *work) {
  wgrid_observation *obs = &work->obs;
  WG_TRY(allocate(&work->scene, obs));
  describe(&work->scene, obs);
  WG_TRY(wg_track(&work->scene, &work->run, pass_fraction / 2, &work->arena, obs));
  if (!wg_is_present(&work->scene.options.image))
    complete_sources(work);
  const wg_observer observer = {obs->uvw, obs->freq, .stokes = obs->stokes, .vis = obs->vis};
  WG_TRY(wg_observe_model(&work->scene.model, &observer, &work->run, sky_fraction));
  wg_run_expect(&work->run, 2 * pass_fraction);
  return wg_parallel(&work->run, wg_ceil_div(wg_length(&obs->vis), SAMPLES_PER_TASK),
                     finish_samples, work);
}

wgrid_status wgrid_simulate(const wgrid_simulation *simulation, wgrid_observation *obs) {
  simulator work = {.obs = {.size = sizeof work.obs}};
  WG_TRY(wg_observation_begin(obs));
  WG_TRY(wg_scene_resolve(simulation, &work.scene));
  const wgrid_simulation *options = &work.scene.options;
  wg_run_begin(&work.run, &options->callbacks, options->progress,
               wg_thread_count(options->nthreads));
  const wgrid_status status = simulate(&work);
  wg_arena_free(&work.arena);
  return wg_observation_deliver(wg_run_end(&work.run, status), &work.obs, obs);
}
