#include "layout/samples.h"

#include <inttypes.h>
#include <math.h>
#include <string.h>

#include "support/array.h"
#include "support/numeric.h"
#include "support/sort.h"

enum { CHANNELS_PER_POLL = 1 << 16 };

wgrid_status wg_check_freq(const char *name, const wgrid_array *freq) {
  for (int64_t c = 0; c < freq->shape[0]; c++) {
    const double value = wg_get(freq, c, 0);
    if (!(value > 0 && value < 1e100))
      return wg_fail(WGRID_ERROR_VALUE,
                     "%s is %g at channel %" PRId64
                     "; it must be positive and finite, in Hz, and under 1e100",
                     name, value, c + 1);
  }
  return WGRID_OK;
}

static wgrid_status sort_channels(wg_run *run, wg_arena *arena, const wgrid_array *freq,
                                  int64_t *column) {
  wg_keyed *channels;
  WG_NEW(arena, channels, freq->shape[0]);
  for (int64_t c = 0; c < freq->shape[0]; c++) {
    const double value = wg_get(freq, c, 0);
    memcpy(&channels[c].key, &value, sizeof value); /* positive doubles sort as integers do */
    channels[c].value = c;
    if (c % CHANNELS_PER_POLL == 0)
      WG_TRY(wg_run_poll(run, run->done));
  }
  WG_TRY(wg_sort_keyed(run, arena, &channels, freq->shape[0]));
  for (int64_t c = 0; c < freq->shape[0]; c++) {
    column[c] = channels[c].value;
    if (c % CHANNELS_PER_POLL == 0)
      WG_TRY(wg_run_poll(run, run->done));
  }
  return WGRID_OK;
}

wgrid_status wg_order_channels(wg_run *run, const wgrid_array *freq, int64_t *column,
                               int *is_sorted) {
  *is_sorted = 1;
  for (int64_t c = 0; c < freq->shape[0] && *is_sorted; c++) {
    column[c] = c;
    *is_sorted = c == 0 || wg_get(freq, c, 0) >= wg_get(freq, c - 1, 0);
  }
  wg_arena arena = {0};
  const wgrid_status status = *is_sorted ? WGRID_OK : sort_channels(run, &arena, freq, column);
  wg_arena_free(&arena);
  return status;
}

static wgrid_status take_coordinates(wg_samples *samples, wg_arena *arena, const wgrid_array *uvw,
                                     const wgrid_array *freq, const char *const names[2],
                                     const wgrid_options *options) {
  const double w_sign = options->flip_w ? -1 : 1;
  *samples = (wg_samples){.uvw_name = names[0],
                          .signs = {options->flip_u ? -1 : 1, options->flip_v ? -1 : 1,
                                    options->do_wgridding ? w_sign : 0}};
  WG_TRY(wg_view_triples(names[0], uvw, &samples->uvw));
  WG_TRY(wg_view_vector(names[1], freq, WG_REAL_INPUT, &samples->given_freq));
  const int64_t rows = samples->rows = samples->uvw.shape[0];
  const int64_t channels = samples->channels = samples->given_freq.shape[0];
  samples->octets = wg_ceil_div(channels, WG_OCTET);
  samples->origin.count = rows;
  if (channels > WG_MOST_CHANNELS || (double)rows * (double)channels > 0x1p48)
    return wg_fail(WGRID_ERROR_LIMIT,
                   "%s and %s give %" PRId64 " rows of %" PRId64
                   " channels; the limits are 2^24 channels and 2^48 samples",
                   names[0], names[1], rows, channels);
  WG_NEW(arena, samples->column, channels);
  WG_NEW(arena, samples->freq, wg_round_up(channels, 16));
  return wg_check_freq(names[1], &samples->given_freq);
}

wgrid_status wg_add_sieve(wg_samples *samples, wg_sieve sieve) {
  if (!wg_is_present(&sieve.array))
    return WGRID_OK;
  wg_sieve *added = &samples->sieves[samples->sieve_count++];
  *added = sieve;
  WG_TRY(
      wg_view_weights(sieve.name, &sieve.array, samples->rows, samples->channels, &added->array));
  if (sieve.role != WG_REPLACED_WEIGHTS)
    *(sieve.role == WG_MASK ? &samples->mask : &samples->wgt) = added->array;
  return WGRID_OK;
}

wgrid_status wg_samples_init(wg_samples *samples, wg_arena *arena, const wgrid_array *uvw,
                             const wgrid_array *freq, const wgrid_options *options) {
  WG_TRY(take_coordinates(samples, arena, uvw, freq, (const char *[]){"uvw", "freq"}, options));
  WG_TRY(wg_add_sieve(samples, (wg_sieve){"mask", options->mask, WG_MASK}));
  return wg_add_sieve(samples, (wg_sieve){"wgt", options->wgt, WG_WEIGHTS});
}

wgrid_status wg_samples_observe(wg_samples *samples, wg_arena *arena, const wgrid_observation *obs,
                                const wgrid_options *options) {
  WG_TRY(take_coordinates(samples, arena, &obs->uvw, &obs->freq,
                          (const char *[]){"obs.uvw", "obs.freq"}, options));
  const wg_sieve sieves[WG_MOST_SIEVES] = {
      {"obs.mask", obs->mask, WG_MASK},
      {"mask", options->mask, WG_MASK},
      {"obs.wgt", obs->wgt, wg_is_present(&options->wgt) ? WG_REPLACED_WEIGHTS : WG_WEIGHTS},
      {"wgt", options->wgt, WG_WEIGHTS}};
  for (int k = 0; k < WG_MOST_SIEVES; k++)
    WG_TRY(wg_add_sieve(samples, sieves[k]));
  return WGRID_OK;
}

void wg_read_weights(const wg_samples *samples, int64_t first_row, int64_t count, int64_t channel,
                     double *weights) {
  const wg_subset *origin = &samples->origin;
  const int64_t column = samples->column[channel];
  if (!wg_is_present(&samples->wgt))
    for (int64_t k = 0; k < count; k++)
      weights[k] = 1;
  else if (origin->list)
    for (int64_t k = 0; k < count; k++)
      weights[k] = wg_get(&samples->wgt, origin->list[first_row + k], column);
  else
    wg_get_line(&samples->wgt, origin->first + first_row, column, 0, count, weights);
  if (!samples->flags)
    return;
  const uint8_t *flags = samples->flags + channel / WG_OCTET * samples->pitch + first_row;
  const unsigned bit = 1U << channel % WG_OCTET;
#pragma omp simd
  for (int64_t k = 0; k < count; k++)
    weights[k] = flags[k] & bit ? weights[k] : 0;
}

void wg_read_baselines(const wg_samples *samples, const wg_sky *sky, int64_t first_row,
                       int64_t count, wg_baselines *baselines) {
  double *u = baselines->along[0], *v = baselines->along[1], *w = baselines->along[2];
  const double slope[2] = {sky ? sky->slope[0] : 0, sky ? sky->slope[1] : 0};
  const double signs[3] = {samples->signs[0], samples->signs[1], samples->signs[2]};
  wg_get_triples(&samples->uvw, first_row, count, (double *[]){u, v, w});
  for (int64_t k = 0; samples->row_state && k < count; k++)
    if (samples->row_state[first_row + k] == WG_ROW_EMPTY)
      u[k] = v[k] = w[k] = 0;
  const int is_as_given =
      signs[0] == 1 && signs[1] == 1 && signs[2] == 1 && slope[0] == 0 && slope[1] == 0;
  if (is_as_given)
    return;
#pragma omp simd
  for (int64_t k = 0; k < count; k++) {
    w[k] *= signs[2];
    u[k] = signs[0] * u[k] - slope[0] * w[k];
    v[k] = signs[1] * v[k] - slope[1] * w[k];
  }
}
