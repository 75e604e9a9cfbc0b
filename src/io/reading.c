#include "io/reading.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

#include "io/options.h"
#include "records/observation.h"
#include "support/array.h"
#include "support/numeric.h"
#include "support/pages.h"

static const double least_radius = 6.3e6, greatest_radius = 6.4e6; /* of the ground, metres */

wgrid_status wg_read_with(wg_format_reader *reader, const char *file,
                          const wgrid_read_options *options, wgrid_observation *obs) {
  wg_reading reading = {.file = file,
                        .obs = {.size = sizeof reading.obs},
                        .has_room = obs->size > offsetof(wgrid_observation, channel_width)};
  wgrid_stokes_list *stokes = &reading.obs.stokes;
  WG_TRY(wg_adopt_read_options(options, &reading.options));
  WG_TRY(wg_parse_stokes("stokes", &reading.options.stokes, stokes));
  if (stokes->count == 0)
    *stokes = (wgrid_stokes_list){1, {WGRID_I}};
  reading.voice = (wg_voice){file, reading.options.warnings ? &reading.options.callbacks : NULL};
  wg_run_begin(&reading.run, &reading.options.callbacks, reading.options.progress, 1);
  const wgrid_status status = wg_run_end(&reading.run, reader(&reading));
  wg_arena_free(&reading.arena);
  if (status == WGRID_OK && reading.obs.uvw.shape[0] > 0)
    wg_warn_of_flags(&reading.voice, &reading.tally, stokes, reading.options.share[1] > 1);
  return wg_observation_deliver(wg_name_file(file, status), &reading.obs, obs);
}

void wg_adopt_target(wg_reading *reading, const wg_target *target) {
  wgrid_observation *obs = &reading->obs;
  obs->equinox = target->equinox;
  memcpy(obs->object, target->name, WGRID_NAME_SIZE);
  if (isnan(target->ra)) {
    wg_warn(&reading->voice, "gives no position for source %d; ra and dec are set to 0",
            target->number);
    return;
  }
  obs->ra = target->ra;
  obs->dec = target->dec;
}

wgrid_status wg_list_channels(wg_reading *reading, int64_t available, wg_picks *picks,
                              wg_channel **channels) {
  WG_TRY(wg_view_picks("channels", &reading->options.channels, 1, available, picks));
  WG_TRY(wg_require_memory((double)picks->count * sizeof **channels, "the list of channels"));
  WG_NEW(&reading->arena, *channels, picks->count);
  return WGRID_OK;
}

static wgrid_status check_memory(const wg_reading *reading, int64_t rows, int64_t channels) {
  enum { SAMPLE_BYTES = 25, ROW_BYTES = 40 };
  char what[128];
  (void)snprintf(what, sizeof what,
                 "reading %" PRId64 " rows x %" PRId64 " channels (set channels or share to read "
                 "fewer)",
                 rows, channels);
  const double samples = (double)channels * reading->obs.stokes.count;
  return wg_require_memory((double)rows * (samples * SAMPLE_BYTES + ROW_BYTES), what);
}

static wgrid_status store_channels(wg_reading *reading, const wg_channel *channels, int64_t count) {
  wgrid_observation *obs = &reading->obs;
  int has_widths = reading->has_room;
  for (int64_t k = 0; k < count; k++) {
    wg_set(&obs->freq, k, 0, channels[k].freq, 0);
    has_widths &= channels[k].width != 0 && isfinite(channels[k].width);
  }
  if (!has_widths)
    return WGRID_OK;
  WG_TRY(wg_result_array(&reading->options.callbacks, &obs->storage, "channel_width", WGRID_FLOAT64,
                         count, 1, &obs->channel_width));
  for (int64_t k = 0; k < count; k++)
    wg_set(&obs->channel_width, k, 0, fabs(channels[k].width), 0);
  return WGRID_OK;
}

wgrid_status wg_allocate_reading(wg_reading *reading, int64_t rows, const wg_channel *channels,
                                 int64_t count) {
  wgrid_observation *obs = &reading->obs;
  WG_TRY(check_memory(reading, rows, count));
  WG_TRY(wg_run_poll(&reading->run, reading->run.done));
  WG_TRY(wg_observation_allocate(&reading->options.callbacks, rows, count, WGRID_COMPLEX128, obs));
  const wgrid_array large[] = {obs->vis, obs->wgt, obs->mask};
  const double fraction = 0.1 * (1 - reading->run.done);
  for (size_t k = 0; k < WG_COUNT(large); k++) {
    wg_run_expect(&reading->run, fraction);
    WG_TRY(wg_touch_result(&reading->run, &large[k], WG_PAGE));
  }
  return store_channels(reading, channels, count);
}

double wg_radius(const double position[3]) {
  return hypot(hypot(position[0], position[1]), position[2]);
}

static int is_placed(const double *positions, const double *numbers, int64_t k) {
  const double distance = wg_radius(positions + 3 * k);
  return distance > least_radius && isfinite(distance) &&
         (!numbers || (numbers[k] >= 0 && numbers[k] < INT32_MAX));
}

wgrid_status wg_store_antennas(wg_reading *reading, int64_t count, const double *positions,
                               const double *numbers) {
  wgrid_observation *obs = &reading->obs;
  int64_t placed = 0, grounded = 0;
  for (int64_t k = 0; k < count; k++) {
    placed += is_placed(positions, numbers, k);
    grounded += is_placed(positions, numbers, k) && wg_radius(positions + 3 * k) < greatest_radius;
  }
  if (grounded == 0 || !reading->has_room)
    return WGRID_OK;
  WG_TRY(wg_antennas_allocate(&reading->options.callbacks, placed, obs));
  for (int64_t k = 0, row = 0; k < count; k++) {
    if (!is_placed(positions, numbers, k))
      continue;
    for (int axis = 0; axis < 3; axis++)
      wg_set(&obs->antennas, row, axis, positions[3 * k + axis], 0);
    wg_set(&obs->antenna_numbers, row++, 0, numbers ? numbers[k] : (double)k, 0);
  }
  return WGRID_OK;
}
