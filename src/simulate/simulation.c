#include "simulate/simulation.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>

#include "layout/samples.h"
#include "support/array.h"
#include "support/memory.h"
#include "support/numeric.h"
#include "support/settings.h"

enum { DEFAULT_ANTENNAS = 32, BYTES_PER_ROW = 40, BYTES_PER_SAMPLE = 25 };

static const char *const frames[] = {"enu", "itrf", NULL};

#define OPTION(field, kind) WG_SETTING(wgrid_simulation, field, kind, NULL)
static const wg_setting simulation_settings[] = {
    OPTION(antennas, WG_ARRAY),     WG_SETTING(wgrid_simulation, frame, WG_CHOICE, frames),
    OPTION(diameter, WG_POSITIVE),  OPTION(latitude, WG_NUMBER),
    OPTION(ra, WG_NUMBER),          OPTION(dec, WG_NUMBER),
    OPTION(hour_angles, WG_PAIR),   OPTION(times, WG_INT64),
    OPTION(band, WG_PAIR),          OPTION(channels, WG_INT64),
    OPTION(freq, WG_ARRAY),         OPTION(sources, WG_ARRAY),
    OPTION(image, WG_ARRAY),        OPTION(pixsize, WG_PAIR),
    OPTION(epsilon, WG_POSITIVE),   OPTION(spectrum, WG_ARRAY),
    OPTION(reference, WG_POSITIVE), OPTION(dish, WG_POSITIVE),
    OPTION(pointing, WG_TWO),       OPTION(max_memory, WG_POSITIVE),
    OPTION(noise, WG_NUMBER),       OPTION(seed, WG_INT64),
    OPTION(nthreads, WG_INT),       OPTION(progress, WG_FLAG),
    OPTION(warnings, WG_FLAG),      {0}};

void wgrid_simulation_init(wgrid_simulation *simulation, size_t size) {
  static const wgrid_simulation defaults = {.diameter = 360,
                                            .latitude = -WG_PI / 6,
                                            .dec = -WG_PI / 6,
                                            .hour_angles = {-4, 4},
                                            .times = 48,
                                            .band = {140e6, 160e6},
                                            .channels = 4,
                                            .epsilon = 1e-10,
                                            .progress = 1,
                                            .warnings = 1};
  wg_settings_init(simulation, size, &defaults, sizeof defaults);
}

wgrid_status wgrid_simulation_set(wgrid_simulation *simulation, const char *name,
                                  const wgrid_array *value) {
  return wg_settings_set(&(wg_settings){simulation, simulation_settings}, 1, name, value);
}

static wgrid_status require(int holds, const char *name, double value, const char *needed) {
  if (holds)
    return WGRID_OK;
  return wg_fail(WGRID_ERROR_VALUE, "%s is %.15g; it must be %s", name, value, needed);
}

static wgrid_status check_latitude(const char *name, double angle) {
  return require(fabs(angle) <= WG_PI / 2 + 1e-6, name, angle, "in radians, from -pi/2 to pi/2");
}

static wgrid_status check_track(const wgrid_simulation *options) {
  WG_TRY(check_latitude("latitude", options->latitude));
  WG_TRY(check_latitude("dec", options->dec));
  WG_TRY(require(fabs(options->ra) <= 2 * WG_PI + 1e-6, "ra", options->ra,
                 "in radians, from -2 pi to 2 pi"));
  for (int end = 0; end < 2; end++)
    WG_TRY(require(fabs(options->hour_angles[end]) <= 1e6, "hour_angles", options->hour_angles[end],
                   "in hours, from -1e6 to 1e6"));
  return require(options->times >= 1, "times", (double)options->times, "1 or more");
}

static wgrid_status resolve_generated(wg_scene *scene) {
  wgrid_simulation *options = &scene->options;
  double count = DEFAULT_ANTENNAS;
  if (wg_is_present(&options->antennas))
    count = wg_get(&options->antennas, 0, 0);
  WG_TRY(require(count >= 2 && count <= 1e9 && count == floor(count), "antennas", count,
                 "a whole number from 2 to 1e9, or a matrix of positions with 3 columns"));
  WG_TRY(require(options->diameter > 0 && options->diameter < 1e100, "diameter", options->diameter,
                 "positive and finite, in metres"));
  if (options->frame != WGRID_ENU)
    return wg_fail(WGRID_ERROR_VALUE, "frame is \"itrf\", but antennas gives no positions; a "
                                      "generated array is placed by latitude");
  scene->antennas = (int64_t)count;
  options->antennas = (wgrid_array){0};
  return WGRID_OK;
}

static wgrid_status resolve_antennas(wg_scene *scene) {
  wgrid_array *antennas = &scene->options.antennas;
  WG_TRY(require((unsigned)scene->options.frame <= WGRID_ITRF, "frame", scene->options.frame,
                 "a wgrid_frame"));
  if (wg_is_present(antennas))
    WG_TRY(wg_check_kind("antennas", antennas, WG_REAL_INPUT));
  if (!wg_is_present(antennas) || wg_length(antennas) == 1)
    return resolve_generated(scene);
  const wgrid_array given = *antennas;
  WG_TRY(wg_view_triples("antennas", &given, antennas));
  WG_TRY(wg_check_table("antennas", antennas));
  scene->antennas = antennas->shape[0];
  if (scene->antennas < 2)
    return wg_fail(WGRID_ERROR_SHAPE, "antennas is %" PRId64 " x 3; it must have 2 rows or more",
                   scene->antennas);
  return WGRID_OK;
}

static wgrid_status resolve_band(wg_scene *scene) {
  wgrid_simulation *options = &scene->options;
  const wgrid_array freq = options->freq;
  if (wg_is_present(&freq)) {
    WG_TRY(wg_view_vector("freq", &freq, WG_REAL_INPUT, &options->freq));
    scene->channels = options->freq.shape[0];
    if (scene->channels == 0)
      return wg_fail(WGRID_ERROR_SHAPE, "freq is empty; it must have a frequency or more");
    return wg_check_freq("freq", &options->freq);
  }
  for (int edge = 0; edge < 2; edge++)
    WG_TRY(require(options->band[edge] > 0 && options->band[edge] < 1e100, "band",
                   options->band[edge], "positive and finite, in Hz"));
  scene->channels = options->channels;
  return require(options->channels >= 1, "channels", (double)options->channels, "1 or more");
}

static wgrid_status resolve_model(wg_scene *scene) {
  const wgrid_simulation *options = &scene->options;
  const wgrid_prediction sky = {.size = sizeof sky,
                                .callbacks = options->callbacks,
                                .sources = options->sources,
                                .reference = options->reference,
                                .image = options->image,
                                .image_slices = 1,
                                .pixsize = {options->pixsize[0], options->pixsize[1]},
                                .spectrum = options->spectrum,
                                .dish = options->dish,
                                .pointing = {options->pointing[0], options->pointing[1]},
                                .epsilon = options->epsilon,
                                .max_memory = options->max_memory,
                                .nthreads = options->nthreads,
                                .warnings = options->warnings};
  return wg_model_resolve(&sky, scene->rows, scene->channels, &scene->model);
}

static wgrid_status resolve_size(wg_scene *scene) {
  const wgrid_simulation *options = &scene->options;
  const double baselines = (double)scene->antennas * (double)(scene->antennas - 1) / 2;
  const double rows = baselines * (double)options->times, samples = rows * (double)scene->channels;
  char what[192];
  (void)snprintf(what, sizeof what,
                 "simulating %" PRId64 " antennas, %" PRId64 " times and %" PRId64 " channels",
                 scene->antennas, options->times, scene->channels);
  WG_TRY(wg_require_memory(rows * BYTES_PER_ROW + samples * BYTES_PER_SAMPLE, what));
  scene->baselines = (int64_t)baselines;
  scene->rows = (int64_t)rows;
  return WGRID_OK;
}

wgrid_status wg_scene_resolve(const wgrid_simulation *given, wg_scene *scene) {
  wgrid_simulation *options = &scene->options;
  wgrid_simulation_init(options, sizeof *options);
  WG_TRY(
      wg_settings_adopt("simulation", options, WG_SIZE_THROUGH(wgrid_simulation, warnings), given));
  WG_TRY(require(options->noise == 0 || (options->noise > 1e-49 && options->noise < 1e49), "noise",
                 options->noise, "0, or between 1e-49 and 1e49 Jy"));
  WG_TRY(require(options->nthreads >= 0, "nthreads", options->nthreads, "0 or more"));
  WG_TRY(check_track(options));
  WG_TRY(resolve_antennas(scene));
  WG_TRY(resolve_band(scene));
  WG_TRY(resolve_size(scene));
  return resolve_model(scene);
}
