#include "io/writing.h"

#include <float.h>
#include <inttypes.h>
#include <math.h>

#include "io/calendar.h"
#include "io/options.h"
#include "layout/samples.h"
#include "records/observation.h"
#include "support/array.h"
#include "support/numeric.h"

enum { HIGHEST_ANTENNA = (1 << 20) - 1, POLL_ROWS = 1 << 16 };

static const double default_time = 51544.5; /* J2000 */
static const double latest_time = 2e6;      /* past it, a time is a Julian Date or in seconds */

/* How far, in proportion, a frequency may be from its place in an evenly spaced band. */
static const double evenness = 1e-11;

typedef struct label {
  const char *name, *rule;
  double least, most;
  int is_whole;
} label;

static wgrid_status view_labels(const label *kind, int64_t count, wgrid_array *array) {
  const wgrid_array given = *array;
  if (!wg_is_present(&given))
    return WGRID_OK;
  WG_TRY(wg_view_vector(kind->name, &given, WG_REAL_INPUT, array));
  if (array->shape[0] != count)
    return wg_fail(WGRID_ERROR_SHAPE,
                   "%s has %" PRId64 " values; it must have %" PRId64 ", one for each row",
                   kind->name, array->shape[0], count);
  for (int64_t row = 0; row < count; row++) {
    const double value = wg_get(array, row, 0);
    if (!(value >= kind->least && value <= kind->most) || (kind->is_whole && value != floor(value)))
      return wg_fail(WGRID_ERROR_VALUE, "%s is %.15g at row %" PRId64 "; it must be %s", kind->name,
                     value, row + 1, kind->rule);
  }
  return WGRID_OK;
}

static wgrid_status view_numbers(const char *name, int64_t count, wgrid_array *array) {
  return view_labels(&(label){name, "a whole number from 0 to 1048575", 0, HIGHEST_ANTENNA, 1},
                     count, array);
}

/* A reader gives all zeros for a file that names no antennas. */
static int names_antennas(const wgrid_observation *obs) {
  if (!wg_is_present(&obs->antenna1) || !wg_is_present(&obs->antenna2))
    return 0;
  for (int64_t row = 0; row < obs->antenna1.shape[0]; row++)
    for (int end = 0; end < 2; end++)
      if (wg_get(end ? &obs->antenna2 : &obs->antenna1, row, 0) != 0)
        return 1;
  return wg_is_present(&obs->antennas);
}

static wgrid_status view_antennas(wgrid_observation *obs, int64_t rows) {
  const wgrid_array given = obs->antennas;
  WG_TRY(view_numbers("obs.antenna1", rows, &obs->antenna1));
  WG_TRY(view_numbers("obs.antenna2", rows, &obs->antenna2));
  if (!names_antennas(obs))
    obs->antenna1 = obs->antenna2 = (wgrid_array){0};
  if (!wg_is_present(&given))
    return WGRID_OK;
  WG_TRY(wg_view_triples("obs.antennas", &given, &obs->antennas));
  return view_numbers("obs.antenna_numbers", obs->antennas.shape[0], &obs->antenna_numbers);
}

static wgrid_status view_observation(wg_writing *writing, const wgrid_observation *given) {
  wgrid_observation *obs = &writing->obs;
  WG_TRY(wg_observation_adopt(given, obs));
  WG_TRY(wg_check_kind("obs.vis", &obs->vis, WG_COMPLEX_INPUT));
  writing->slice_count = wg_stokes_slices(&obs->stokes);
  for (int slice = 0; slice < writing->slice_count; slice++)
    WG_TRY(wg_observation_slice(obs, slice, &writing->slices[slice]));
  obs->uvw = writing->slices[0].uvw;
  obs->freq = writing->slices[0].freq;
  writing->rows = obs->uvw.shape[0];
  writing->channels = obs->freq.shape[0];
  if (writing->rows == 0 || writing->channels == 0)
    return wg_fail(WGRID_ERROR_SHAPE, "obs has no %s, so there is nothing to write",
                   writing->rows ? "channels" : "rows");
  if (!isfinite(obs->ra) || !(fabs(obs->dec) <= WG_PI / 2))
    return wg_fail(WGRID_ERROR_VALUE,
                   "obs.ra and obs.dec are %g and %g; they must be a direction, in radians",
                   obs->ra, obs->dec);
  WG_TRY(wg_check_freq("obs.freq", &obs->freq));
  obs->channel_width = wg_optional_column(&obs->channel_width, writing->channels);
  WG_TRY(view_labels(
      &(label){"obs.time", "a Modified Julian Date, in days", -latest_time / 4, latest_time, 0},
      writing->rows, &obs->time));
  return view_antennas(obs, writing->rows);
}

wgrid_status wg_write_with(wg_format_writer *writer, const char *file, const wgrid_observation *obs,
                           const wgrid_export_options *options) {
  wg_writing writing = {.file = file};
  WG_TRY(wg_adopt_export_options(options, &writing.options));
  WG_TRY(view_observation(&writing, obs));
  writing.voice = (wg_voice){file, writing.options.warnings ? &writing.options.callbacks : NULL};
  wg_run_begin(&writing.run, &writing.options.callbacks, writing.options.progress, 1);
  const wgrid_status status = wg_run_end(&writing.run, writer(&writing));
  wg_arena_free(&writing.arena);
  return wg_name_file(file, status);
}

static wgrid_status check_sample(const wgrid_observation *slice, int64_t row, int64_t channel) {
  const double weight = wg_is_present(&slice->wgt) ? wg_get(&slice->wgt, row, channel) : 1;
  const int is_weight = weight == 0 || (weight >= 4 * (double)FLT_MIN && weight <= (double)FLT_MAX);
  double value[2];
  wg_get_complex(&slice->vis, row, channel, value);
  const double size = fabs(value[0]) + fabs(value[1]);
  if ((is_weight && !(size > (double)FLT_MAX / 2 && isfinite(size))) ||
      (wg_is_present(&slice->mask) && wg_get(&slice->mask, row, channel) == 0))
    return WGRID_OK;
  return wg_fail(WGRID_ERROR_VALUE,
                 "obs.%s is %g at row %" PRId64 ", channel %" PRId64
                 "; it must %sfit single precision",
                 is_weight ? "vis" : "wgt", is_weight ? size : weight, row + 1, channel + 1,
                 is_weight ? "" : "be 0, or positive and ");
}

wgrid_status wg_check_samples(wg_writing *writing) {
  for (int slice = 0; slice < writing->slice_count; slice++)
    for (int64_t channel = 0; channel < writing->channels; channel++)
      for (int64_t row = 0; row < writing->rows; row++) {
        if (row % POLL_ROWS == 0)
          WG_TRY(wg_run_poll(&writing->run, 0));
        WG_TRY(check_sample(&writing->slices[slice], row, channel));
      }
  return WGRID_OK;
}

wg_row_labels wg_labels_of(const wg_writing *writing, int64_t row) {
  const wgrid_observation *obs = &writing->obs;
  wg_row_labels labels = {default_time + (double)row / WG_DAY, {1, 2}};
  if (wg_is_present(&obs->time))
    labels.time = wg_get(&obs->time, row, 0);
  for (int end = 0; end < 2 && wg_is_present(&obs->antenna1); end++)
    labels.antenna[end] = (int32_t)wg_get(end ? &obs->antenna2 : &obs->antenna1, row, 0);
  return labels;
}

double wg_time_step(const wg_writing *writing) {
  double least = INFINITY;
  for (int64_t row = 1; row < writing->rows; row++) {
    const double step = fabs(wg_labels_of(writing, row).time - wg_labels_of(writing, row - 1).time);
    least = step > 0 ? wg_fmin(step, least) : least;
  }
  return isfinite(least) ? least * WG_DAY : 1;
}

double wg_signed_weight(const wg_writing *writing, int slice, int64_t row, int64_t channel) {
  const wgrid_observation *one = &writing->slices[slice];
  const double weight = wg_is_present(&one->wgt) ? wg_get(&one->wgt, row, channel) : 1;
  if (!wg_is_present(&one->mask) || wg_get(&one->mask, row, channel) != 0)
    return weight;
  return weight > 0 && weight <= (double)FLT_MAX ? -weight : 0;
}

void wg_mix(const wg_writing *writing, const wg_mixture *mixture, int64_t row, int64_t channel,
            float value[2]) {
  double sum[2] = {0};
  for (int k = 0; k < mixture->operands; k++) {
    const double *factor = mixture->factors[k];
    double operand[2];
    wg_get_complex(&writing->slices[mixture->slices[k]].vis, row, channel, operand);
    sum[0] += factor[0] * operand[0] - factor[1] * operand[1];
    sum[1] += factor[0] * operand[1] + factor[1] * operand[0];
  }
  value[0] = (float)sum[0];
  value[1] = (float)sum[1];
}

static int is_even(const wgrid_array *freq, int64_t first, int64_t length) {
  const double start = wg_get(freq, first, 0);
  const double step = (wg_get(freq, first + length - 1, 0) - start) / (double)(length - 1);
  for (int64_t k = 1; k < length; k++)
    if (fabs(wg_get(freq, first + k, 0) - start - (double)k * step) > evenness * start)
      return 0;
  return step != 0;
}

int64_t wg_even_band_length(const wg_writing *writing) {
  for (int64_t length = writing->channels; length > 1; length--) {
    int fits = writing->channels % length == 0;
    for (int64_t first = 0; fits && first < writing->channels; first += length)
      fits = is_even(&writing->obs.freq, first, length);
    if (fits)
      return length;
  }
  return 1;
}

double wg_width_of(const wg_writing *writing, int64_t channel) {
  const wgrid_observation *obs = &writing->obs;
  const double given =
      wg_is_present(&obs->channel_width) ? wg_get(&obs->channel_width, channel, 0) : 0;
  if (given > 0 && isfinite(given))
    return given;
  double width = INFINITY;
  for (int64_t other = wg_max(channel - 1, 0); other < wg_min(channel + 2, writing->channels);
       other++) {
    const double gap = fabs(wg_get(&obs->freq, other, 0) - wg_get(&obs->freq, channel, 0));
    width = gap > 0 ? wg_fmin(gap, width) : width;
  }
  return isfinite(width) ? width : 1;
}

wgrid_status wg_list_stations(wg_writing *writing, wg_station **stations, int32_t *count) {
  const wgrid_observation *obs = &writing->obs;
  const int64_t placed = wg_is_present(&obs->antennas) ? obs->antennas.shape[0] : 0;
  int64_t highest = 0;
  for (int64_t k = 0; k < placed; k++)
    highest = wg_max(highest, (int64_t)wg_antenna_number(obs, k));
  for (int64_t row = 0; row < writing->rows; row++) {
    const wg_row_labels labels = wg_labels_of(writing, row);
    highest = wg_max(highest, wg_max(labels.antenna[0], labels.antenna[1]));
  }
  *count = (int32_t)highest + 1;
  WG_NEW(&writing->arena, *stations, *count);
  for (int64_t k = 0; k < placed; k++) {
    wg_station *station = &(*stations)[(int64_t)wg_antenna_number(obs, k)];
    wg_get_line(&obs->antennas, k, 0, 1, 3, station->position);
    station->is_present = 1;
  }
  for (int64_t row = 0; row < writing->rows; row++)
    for (int end = 0; end < 2; end++)
      (*stations)[wg_labels_of(writing, row).antenna[end]].is_present = 1;
  return WGRID_OK;
}
