/* A simulated observation: a track, a band, a sky and noise. */
#include <math.h>
#include <string.h>

#include "imaging/coverage.h"
#include "records/results.h"
#include "simulate/random.h"
#include "simulate/sources.h"
#include "simulate/track.h"
#include "support/array.h"
#include "support/numeric.h"
#include "support/relay.h"
#include "support/threads.h"

/* l, m and Jy. It shrinks for baselines longer than `built_in_reach` wavelengths, so that it stays
 * within the image that wgrid_image chooses. */
static const double built_in_sky[][3] = {
    {0, 0, 1},          {0.03, 0.04, 0.5},   {-0.06, 0.02, 0.7},
    {0.05, -0.07, 0.6}, {-0.02, 0.11, 0.4},  {0.13, 0.12, 0.9},
    {-0.12, 0.14, 0.8}, {-0.14, -0.11, 0.9}, {0.11, -0.13, 0.8}};
static const double built_in_reach = 200;

static const double pass_share = 0.04, sky_share = 0.86; /* fractions of the call */

typedef struct simulator {
  wg_scene scene;
  wgrid_observation *obs;
  wg_selection selection; /* every sample */
  wg_run run;
  wg_arena arena;
} simulator;

static wgrid_status allocate_observation(const wg_scene *scene, wgrid_observation *obs) {
  const int64_t rows = scene->rows, channels = scene->channels;
  const struct {
    const char *name;
    wgrid_type type;
    int64_t rows, columns;
    wgrid_array *array;
  } results[] = {{"uvw", WGRID_FLOAT64, rows, 3, &obs->uvw},
                 {"freq", WGRID_FLOAT64, channels, 1, &obs->freq},
                 {"vis", WGRID_COMPLEX128, rows, channels, &obs->vis},
                 {"wgt", WGRID_FLOAT64, rows, channels, &obs->wgt},
                 {"mask", WGRID_BOOL, rows, channels, &obs->mask},
                 {"time", WGRID_FLOAT64, rows, 1, &obs->time},
                 {"antenna1", WGRID_INT32, rows, 1, &obs->antenna1},
                 {"antenna2", WGRID_INT32, rows, 1, &obs->antenna2}};
  for (size_t k = 0; k < WG_COUNT(results); k++)
    WG_TRY(wg_result_array(&scene->options.callbacks, &obs->storage, results[k].name,
                           results[k].type, results[k].rows, results[k].columns, results[k].array));
  return WGRID_OK;
}

static void describe(const wg_scene *scene, wgrid_observation *obs) {
  const wgrid_simulation *options = &scene->options;
  const double width = (options->band[1] - options->band[0]) / (double)scene->channels;
  for (int64_t k = 0; k < scene->channels; k++)
    wg_set(&obs->freq, k, 0,
           wg_is_present(&options->freq) ? wg_get(&options->freq, k, 0)
                                         : options->band[0] + ((double)k + 0.5) * width,
           0);
  obs->ra = options->ra < 0 ? options->ra + 2 * WG_PI : options->ra;
  obs->dec = fmax(-WG_PI / 2, fmin(options->dec, WG_PI / 2));
  obs->equinox = 2000;
  memcpy(obs->telescope, "wgrid", sizeof "wgrid");
  memcpy(obs->object, "simulation", sizeof "simulation");
}

static wgrid_status observe_image(simulator *work, double fraction) {
  const wgrid_simulation *given = &work->scene.options;
  const wgrid_field field = {{given->image.shape[0], given->image.shape[1]},
                             {given->pixsize[0], given->pixsize[1]}};
  wgrid_options options;
  wgrid_options_init(&options, sizeof options);
  options.divide_by_n = 0;
  options.epsilon = given->epsilon == 0 ? 1e-10 : given->epsilon;
  options.nthreads = given->nthreads;
  options.warnings = given->warnings;
  wg_relay relay;
  wg_relay_attach(&relay, &work->run, &options);
  wgrid_plan *plan;
  WG_TRY(wgrid_plan_create(&plan, &work->obs->uvw, &work->obs->freq, &field, &options));
  wg_relay_expect(&relay, fraction);
  const wgrid_status status = wgrid_forward(plan, &given->image, &work->obs->vis);
  wg_relay_expect(&relay, 0);
  wgrid_plan_destroy(plan);
  return status;
}

/* `table` has rows of l, m and Jy; `scale` multiplies l and m. */
static wgrid_status observe_sources(simulator *work, const wgrid_array *table, double scale,
                                    double fraction) {
  const int64_t count = table->shape[0];
  wg_source *sources;
  WG_NEW(&work->arena, sources, count);
  for (int64_t k = 0; k < count; k++)
    sources[k] =
        wg_source_at(scale * wg_get(table, k, 0), scale * wg_get(table, k, 1), wg_get(table, k, 2));
  return wg_sum_sources(&work->selection, sources, count, wg_is_present(&work->scene.options.image),
                        &work->run, fraction, &work->obs->vis);
}

static wgrid_status observe_sky(simulator *work) {
  const wgrid_simulation *options = &work->scene.options;
  const int has_image = wg_is_present(&options->image);
  const int has_sources = wg_is_present(&options->sources);
  const double share = has_image && has_sources ? sky_share / 2 : sky_share;
  wg_coverage coverage;
  WG_TRY(wg_measure_coverage(&work->selection, &work->run, pass_share, &coverage));
  if (has_image)
    WG_TRY(observe_image(work, share));
  else if (options->warnings)
    wg_warn_of_low_frequencies(wg_is_present(&options->freq) ? "freq" : "band", &work->selection,
                               &coverage, &options->callbacks);
  if (has_sources)
    return observe_sources(work, &options->sources, 1, share);
  if (has_image)
    return WGRID_OK;
  const wgrid_array table = wgrid_row_major(built_in_sky, WGRID_FLOAT64, WG_COUNT(built_in_sky), 3);
  return observe_sources(work, &table, built_in_reach / fmax(coverage.longest, built_in_reach),
                         share);
}

/* Box and Muller's transform of two uniform numbers. */
static void add_noise(const simulator *work, int64_t row, int64_t channel) {
  const wgrid_simulation *options = &work->scene.options;
  const int64_t position = 2 * (row * work->scene.channels + channel);
  const double size = options->noise * sqrt(-2 * log(wg_uniform(options->seed, position)));
  const double phase = 2 * WG_PI * wg_uniform(options->seed, position + 1);
  double value[2];
  wg_get_complex(&work->obs->vis, row, channel, value);
  wg_set(&work->obs->vis, row, channel, value[0] + size * cos(phase), value[1] + size * sin(phase));
}

static void finish_strip(void *context, const wg_strip *strip, int thread) {
  (void)thread;
  const simulator *work = context;
  const double noise = work->scene.options.noise, wgt = noise > 0 ? 1 / (noise * noise) : 1;
  for (int64_t row = strip->row; row < strip->row + strip->count; row++) {
    if (noise > 0)
      add_noise(work, row, strip->channel);
    wg_set(&work->obs->wgt, row, strip->channel, wgt, 0);
    wg_set(&work->obs->mask, row, strip->channel, 1, 0);
  }
}

static wgrid_status simulate(simulator *work) {
  wgrid_observation *obs = work->obs;
  WG_TRY(allocate_observation(&work->scene, obs));
  describe(&work->scene, obs);
  WG_TRY(wg_track(&work->scene, &work->run, pass_share / 2, &work->arena, obs));
  wgrid_options defaults;
  wgrid_options_init(&defaults, sizeof defaults);
  WG_TRY(wg_select(&(wgrid_observation){.uvw = obs->uvw, .freq = obs->freq}, &defaults,
                   &work->selection));
  WG_TRY(observe_sky(work));
  return wg_visit_strips(&work->selection, &work->run, 2 * pass_share, finish_strip, work);
}

wgrid_status wgrid_simulate(const wgrid_simulation *simulation, wgrid_observation *obs) {
  simulator work = {.obs = obs};
  WG_TRY(wg_observation_begin(obs));
  WG_TRY(wg_scene_resolve(simulation, &work.scene));
  const wgrid_simulation *options = &work.scene.options;
  wg_run_begin(&work.run, &options->callbacks, options->progress,
               wg_thread_count(options->nthreads));
  const wgrid_status status = simulate(&work);
  wg_arena_free(&work.arena);
  if (status != WGRID_OK)
    wgrid_observation_free(obs);
  return wg_run_end(&work.run, status);
}
