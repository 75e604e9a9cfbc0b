#include "partition/census.h"

#include <math.h>

#include "channels/channels.h"
#include "support/array.h"
#include "support/numeric.h"

static const double sample_taps = 16;     /* typical of the channel stage */
static const double direct_fringe = 1e-9; /* seconds */

wgrid_status wg_census_take(wg_census *census, const wgrid_array *uvw, const wgrid_array *freq,
                            const wgrid_field *field, const wgrid_options *options) {
  WG_TRY(wg_plan_outline(&census->outline, uvw, freq, field, options));
  const wgrid_plan *plan = census->outline;
  census->options = &plan->options;
  census->samples = &plan->samples;
  census->sky = &plan->sky;
  census->factors = &plan->skeleton->terms.factors;
  wg_run_begin(&census->run, &plan->options.callbacks, plan->options.progress,
               plan->options.nthreads);
  WG_TRY(wg_count_repeats(&census->repeats, &census->arena, &census->run, plan));
  census->problem =
      (wg_problem){.options = &plan->options,
                   .tuning = &census->tuning,
                   .samples = &plan->samples,
                   .sky = &plan->sky,
                   .machine = wg_tuned_for(plan->isa, plan->options.precision)->machine,
                   .uses_fftw = plan->isa == WG_PORTABLE || plan->options.fft == WGRID_FFT_FFTW};
  if (!plan->samples.active || !wg_census_is_gridded(census))
    return WGRID_OK;
  wg_budget_compression(&census->problem, &census->compression);
  return wg_choose_points(&census->points, &census->arena, &census->run, &plan->samples, &plan->sky,
                          &census->compression);
}

void wg_census_end(wg_census *census) {
  (void)wg_run_end(&census->run, WGRID_OK);
  wg_arena_free(&census->arena);
  wgrid_plan_destroy(census->outline);
  census->outline = NULL;
}

int wg_active_ends(const wg_samples *samples, int64_t row, int64_t ends[2]) {
  if (!samples->active || wg_state_of(samples, row) == WG_ROW_EMPTY)
    return 0;
  int64_t low = 0, high = samples->octets - 1;
  while (!wg_octet_flags(samples, row, low))
    low++;
  while (!wg_octet_flags(samples, row, high))
    high--;
  ends[0] = low * WG_OCTET + __builtin_ctz(wg_octet_flags(samples, row, low));
  ends[1] = high * WG_OCTET + 31 - __builtin_clz(wg_octet_flags(samples, row, high));
  return 1;
}

double wg_sample_height(const wg_samples *samples, int64_t row, int64_t channel) {
  const double w = samples->signs[2] * wg_get(&samples->uvw, row, 2);
  return fabs(w) * samples->freq[channel] / WG_LIGHT_SPEED;
}

static double count_active(const wg_samples *samples, int64_t row) {
  int64_t active = 0;
  for (int64_t octet = 0; octet < samples->octets; octet++)
    active += __builtin_popcount(wg_octet_flags(samples, row, octet));
  return (double)active;
}

static double plain_work(const wg_census *census, int64_t row) {
  const wg_samples *samples = census->samples;
  const wg_points *points = &census->points;
  if (!samples->active || wg_state_of(samples, row) == WG_ROW_EMPTY)
    return 0;
  if (!points->classes)
    return count_active(samples, row) * (1 + (double)census->sky->visible) * direct_fringe;
  const int64_t slot = row - row % points->block_rows + points->slot[row];
  const wg_class *row_class = &points->classes[points->groups[slot / WG_GROUP].class_index];
  int64_t count = 0;
  for (wg_span span = {0}; wg_next_span(points, row, row_class, &span);)
    count += span.end - span.first;
  return (double)count * census->compression.point_cost +
         (double)samples->channels * sample_taps * census->compression.tap_cost;
}

double wg_row_work(const wg_census *census, int64_t row) {
  return wg_row_repeats(&census->repeats, row) * plain_work(census, row);
}

wgrid_status wg_census_work(wg_census *census, double *work) {
  *work = 0;
  for (int64_t row = 0; row < census->samples->rows; row++) {
    WG_TRY(wg_census_poll(census, row));
    *work += wg_row_work(census, row);
  }
  return WGRID_OK;
}
