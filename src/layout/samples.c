#include "layout/samples.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>

#include "support/array.h"
#include "support/numeric.h"

typedef struct channel {
  double freq;
  int64_t column;
} channel;

static int by_frequency(const void *first, const void *second) {
  const channel *a = first, *b = second;
  if (a->freq != b->freq)
    return a->freq < b->freq ? -1 : 1;
  return (a->column > b->column) - (a->column < b->column);
}

static wgrid_status sort_channels(wg_samples *samples, wg_arena *arena, const wgrid_array *freq) {
  channel *channels;
  WG_NEW(arena, channels, samples->channels);
  WG_NEW(arena, samples->column, samples->channels);
  WG_NEW(arena, samples->freq, wg_round_up(samples->channels, 16));
  samples->is_sorted = 1;
  for (int64_t c = 0; c < samples->channels; c++) {
    channels[c] = (channel){wg_get(freq, c, 0), c};
    if (!(channels[c].freq > 0 && channels[c].freq < 1e100))
      return wg_fail(WGRID_ERROR_VALUE,
                     "freq is %g at channel %" PRId64 "; it must be positive and finite, in Hz",
                     channels[c].freq, c + 1);
    samples->is_sorted &= c == 0 || channels[c].freq >= channels[c - 1].freq;
  }
  if (!samples->is_sorted)
    qsort(channels, (size_t)samples->channels, sizeof *channels, by_frequency);
  for (int64_t c = 0; c < samples->channels; c++) {
    samples->freq[c] = channels[c].freq;
    samples->column[c] = channels[c].column;
  }
  wg_release(arena, channels);
  return WGRID_OK;
}

wgrid_status wg_samples_init(wg_samples *samples, wg_arena *arena, const wgrid_array *uvw,
                             const wgrid_array *freq, const wgrid_options *options) {
  const double w_sign = options->flip_w ? -1 : 1;
  *samples = (wg_samples){.signs = {options->flip_u ? -1 : 1, options->flip_v ? -1 : 1,
                                    options->do_wgridding ? w_sign : 0}};
  wgrid_array frequencies;
  WG_TRY(wg_view_triples("uvw", uvw, &samples->uvw));
  WG_TRY(wg_view_vector("freq", freq, WG_REAL_INPUT, &frequencies));
  const int64_t rows = samples->rows = samples->uvw.shape[0];
  const int64_t channels = samples->channels = frequencies.shape[0];
  samples->octets = wg_ceil_div(channels, WG_OCTET);
  if (channels > WG_MOST_CHANNELS || (double)rows * (double)channels > 0x1p48)
    return wg_fail(WGRID_ERROR_LIMIT,
                   "uvw and freq give %" PRId64 " rows of %" PRId64
                   " channels; the limits are 2^24 channels and 2^48 samples",
                   rows, channels);
  if (wg_is_present(&options->wgt))
    WG_TRY(wg_view_weights("wgt", &options->wgt, rows, channels, &samples->wgt));
  if (wg_is_present(&options->mask))
    WG_TRY(wg_view_matrix("mask", &options->mask, WG_REAL_INPUT, rows, channels, "rows x channels",
                          &samples->mask));
  return sort_channels(samples, arena, &frequencies);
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
  for (int64_t k = 0; !is_as_given && k < count; k++) {
    w[k] *= signs[2];
    u[k] = signs[0] * u[k] - slope[0] * w[k];
    v[k] = signs[1] * v[k] - slope[1] * w[k];
  }
}

typedef struct peak_search {
  const wg_samples *samples;
  const wgrid_array *vis;
  int64_t rows_per_task;
  struct finding {
    double peak;
    int64_t first_bad; /* row * channels + column, plus 1 */
  } * found;           /* by each thread */
} peak_search;

static void note_sample(const peak_search *search, int64_t row, int64_t c, struct finding *found) {
  const wg_samples *samples = search->samples;
  const int64_t column = samples->column[c], place = row * samples->channels + column + 1;
  double value[2] = {1, 0};
  if (search->vis)
    wg_get_complex(search->vis, row, column, value);
  const double weight = wg_is_present(&samples->wgt) ? wg_get(&samples->wgt, row, column) : 1;
  const double re = fabs(value[0] * weight), im = fabs(value[1] * weight);
  if (isfinite(re) && isfinite(im))
    found->peak = wg_fmax(wg_fmax(re, im), found->peak);
  else if (!found->first_bad || place < found->first_bad)
    found->first_bad = place;
}

static void search_rows(void *context, int64_t task, int thread) {
  const peak_search *search = context;
  const wg_samples *samples = search->samples;
  struct finding found = search->found[thread];
  if (found.first_bad) /* from an earlier task, so nothing here comes before it */
    return;
  const int64_t first = task * search->rows_per_task;
  const int64_t end = wg_min(first + search->rows_per_task, samples->rows);
  for (int64_t c = 0; c < samples->channels; c++)
    for (int64_t row = first; row < end; row++)
      if (wg_is_active(samples, row, c))
        note_sample(search, row, c, &found);
  search->found[thread] = found;
}

static wgrid_status refuse_sample(const peak_search *search, int64_t place) {
  const int64_t row = place / search->samples->channels, column = place % search->samples->channels;
  double value[2] = {1, 0};
  if (search->vis)
    wg_get_complex(search->vis, row, column, value);
  return wg_fail(WGRID_ERROR_VALUE,
                 "vis is %g%+gi at row %" PRId64 ", channel %" PRId64
                 "; an active sample%s must be finite: flag it with mask, or give it zero weight",
                 value[0], value[1], row + 1, column + 1,
                 isfinite(value[0]) && isfinite(value[1]) ? " times its wgt" : "");
}

wgrid_status wg_samples_peak(const wg_samples *samples, wg_run *run, const wgrid_array *vis,
                             double *peak) {
  wg_arena arena = {0};
  peak_search search = {samples, vis, wg_clamp((1 << 20) / (samples->channels + 1), 1, 64), NULL};
  WG_NEW(&arena, search.found, run->nthreads);
  const wgrid_status status =
      wg_parallel(run, wg_ceil_div(samples->rows, search.rows_per_task), search_rows, &search);
  int64_t first_bad = INT64_MAX;
  *peak = 0;
  for (int thread = 0; thread < run->nthreads; thread++) {
    *peak = wg_fmax(search.found[thread].peak, *peak);
    if (search.found[thread].first_bad)
      first_bad = wg_min(first_bad, search.found[thread].first_bad - 1);
  }
  wg_arena_free(&arena);
  return status == WGRID_OK && first_bad < INT64_MAX ? refuse_sample(&search, first_bad) : status;
}
