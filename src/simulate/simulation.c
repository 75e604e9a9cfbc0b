#include "simulate/simulation.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>

#include "imaging/samples.h"
#include "plan/options.h"
#include "support/array.h"
#include "support/memory.h"
#include "support/numeric.h"

enum { DEFAULT_ANTENNAS = 32, BYTES_PER_ROW = 40, BYTES_PER_SAMPLE = 25 };

static const double most_terms = 1e13; /* sources times samples: days on one core */

static const char *const frames[] = {"enu", "itrf", NULL};

#define OPTION(field, kind) WG_SETTING(wgrid_simulation, field, kind, NULL)
static const wg_setting simulation_settings[] = {
    OPTION(antennas, WG_ARRAY),
    WG_SETTING(wgrid_simulation, frame, WG_CHOICE, frames),
    OPTION(diameter, WG_POSITIVE),
    OPTION(latitude, WG_NUMBER),
    OPTION(ra, WG_NUMBER),
    OPTION(dec, WG_NUMBER),
    OPTION(hour_angles, WG_PAIR),
    OPTION(times, WG_INT64),
    OPTION(band, WG_PAIR),
    OPTION(channels, WG_INT64),
    OPTION(freq, WG_ARRAY),
    OPTION(sources, WG_ARRAY),
    OPTION(image, WG_ARRAY),
    OPTION(pixsize, WG_PAIR),
    OPTION(epsilon, WG_POSITIVE),
    OPTION(noise, WG_NUMBER),
    OPTION(seed, WG_INT64),
    OPTION(nthreads, WG_INT),
    OPTION(progress, WG_FLAG),
    OPTION(warnings, WG_FLAG),
    {0}};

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

/* Turns the option `name` into a view of finite rows of three. */
static wgrid_status view_table(const char *name, wgrid_array *table) {
  const wgrid_array given = *table;
  WG_TRY(wg_view_triples(name, &given, table));
  for (int64_t row = 0; row < table->shape[0]; row++)
    for (int column = 0; column < 3; column++)
      if (!(fabs(wg_get(table, row, column)) < 1e100))
        return wg_fail(WGRID_ERROR_VALUE,
                       "%s is %g at row %" PRId64 ", column %d; it must be finite and below 1e100",
                       name, wg_get(table, row, column), row + 1, column + 1);
  return WGRID_OK;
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
  WG_TRY(view_table("antennas", antennas));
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
    return wg_check_frequencies("freq", &options->freq);
  }
  for (int edge = 0; edge < 2; edge++)
    WG_TRY(require(options->band[edge] > 0 && options->band[edge] < 1e100, "band",
                   options->band[edge], "positive and finite, in Hz"));
  scene->channels = options->channels;
  return require(options->channels >= 1, "channels", (double)options->channels, "1 or more");
}

static wgrid_status resolve_sources(wgrid_array *sources) {
  if (!wg_is_present(sources))
    return WGRID_OK;
  WG_TRY(view_table("sources", sources));
  for (int64_t row = 0; row < sources->shape[0]; row++) {
    const double l = wg_get(sources, row, 0), m = wg_get(sources, row, 1);
    if (l * l + m * m >= 1)
      return wg_fail(WGRID_ERROR_VALUE,
                     "sources has l = %g, m = %g at row %" PRId64
                     ", beyond the horizon; they must be direction cosines with l^2 + m^2 below 1",
                     l, m, row + 1);
  }
  return WGRID_OK;
}

static wgrid_status check_image(const wgrid_simulation *options) {
  const wgrid_array *image = &options->image;
  if (!wg_is_present(image))
    return WGRID_OK;
  WG_TRY(wg_check_kind("image", image, WG_REAL_INPUT));
  if (options->pixsize[0] == 0 && options->pixsize[1] == 0)
    return wg_fail(WGRID_ERROR_VALUE, "pixsize is missing; an image needs it, in radians");
  return wg_check_field(&(wgrid_field){{image->shape[0], image->shape[1]},
                                       {options->pixsize[0], options->pixsize[1]}});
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
  if (wg_is_present(&options->sources) && samples * (double)options->sources.shape[0] > most_terms)
    return wg_fail(WGRID_ERROR_LIMIT,
                   "sources has %" PRId64 " rows, for %.3g samples; their product may be 1e13: "
                   "give the sky as an image",
                   options->sources.shape[0], samples);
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
  WG_TRY(resolve_sources(&options->sources));
  WG_TRY(check_image(options));
  return resolve_size(scene);
}
