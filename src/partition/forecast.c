/* Describes a candidate as the planner's own survey would, and asks its cost model. */
#include "partition/forecast.h"

#include <math.h>

#include "support/numeric.h"

/* The cost model reads only the last block's end, and needs a block for each batch. */
enum { BLOCKS = 1 << 14, BLOCK_ROWS = 256 };

/* A problem, and what it points to. */
typedef struct stand_in {
  wg_problem problem;
  wg_samples samples;
  wg_points points;
} stand_in;

static wg_bin_sums combined(const wg_bin_sums *a, double factor, const wg_bin_sums *b) {
  return (wg_bin_sums){a->samples + factor * b->samples,
                       a->points + factor * b->points,
                       a->spans + factor * b->spans,
                       a->uv_path + factor * b->uv_path,
                       a->w_path + factor * b->w_path,
                       a->rows_begun + factor * b->rows_begun,
                       a->rows_ended + factor * b->rows_ended,
                       a->shared_begun + factor * b->shared_begun,
                       a->shared_ended + factor * b->shared_ended};
}

static void accumulate(wg_forecaster *forecaster, int64_t binning) {
  const int64_t bins = forecaster->profile->bins;
  const wg_bin_sums *sums = forecaster->profile->sums + binning * bins;
  const wg_reach *peaks = forecaster->profile->peaks + binning * bins;
  wg_bin_sums *before = forecaster->before + binning * (bins + 1);
  wg_reach *reach = forecaster->reach + binning * bins, running = {-HUGE_VAL, -HUGE_VAL};
  for (int64_t up = 0, down = bins - 1; up < bins; up++, down--) {
    before[up + 1] = combined(&before[up], 1, &sums[up]);
    running = wg_joined(running, (wg_reach){peaks[down].minus_low, peaks[up].high});
    reach[down].minus_low = running.minus_low;
    reach[up].high = running.high;
  }
}

wgrid_status wg_forecaster_init(wg_forecaster *forecaster, wg_census *census,
                                const wg_profile *profile) {
  *forecaster = (wg_forecaster){.census = census, .profile = profile};
  WG_NEW(&census->arena, forecaster->before, WG_BINNINGS * (profile->bins + 1));
  WG_NEW(&census->arena, forecaster->reach, WG_BINNINGS * profile->bins);
  WG_NEW(&census->arena, forecaster->block_start, BLOCKS + 1);
  for (int64_t binning = 0; binning < WG_BINNINGS; binning++)
    accumulate(forecaster, binning);
  const wg_reach *cells = wg_profile_cells(profile);
  for (int64_t k = 0; k < WG_CELLS; k++) {
    wg_reach *column = &forecaster->columns[k / WG_COLUMN_CELLS];
    *column = k % WG_COLUMN_CELLS ? wg_joined(*column, cells[k]) : cells[k];
  }
  return WGRID_OK;
}

static const wg_bin_sums *sums_before(const wg_forecaster *forecaster, wg_candidate candidate) {
  return forecaster->before + candidate.binning * (forecaster->profile->bins + 1);
}

int wg_is_empty_candidate(const wg_forecaster *forecaster, wg_candidate candidate) {
  const wg_bin_sums *before = sums_before(forecaster, candidate);
  return !(before[candidate.end].samples > before[candidate.first].samples);
}

/* Of the cells' points with |w| from `low` to `high`. */
static wg_cover cover_between(const wg_reach *cells, int count, double low, double high) {
  wg_cover cover = {0};
  for (const wg_reach *cell = cells; cell < cells + count; cell++) {
    const double above = wg_fmin(cell->high, high) - wg_fmax(-cell->minus_low, low);
    const double below = wg_fmin(cell->minus_low, high) - wg_fmax(-cell->high, low);
    cover.fraction += above >= 0 || below >= 0;
    cover.w_volume += wg_fmax(above, 0) + wg_fmax(below, 0);
  }
  return (wg_cover){wg_fmax(cover.fraction, 1) / (2 * count), cover.w_volume / (2 * count)};
}

static void describe(const wg_forecaster *forecaster, wg_candidate candidate, stand_in *part) {
  const wg_profile *profile = forecaster->profile;
  const wg_bin_sums *lower = sums_before(forecaster, candidate) + candidate.first;
  const wg_bin_sums *upper = sums_before(forecaster, candidate) + candidate.end;
  const wg_bin_sums inside = combined(upper, -1, lower);
  const double fraction = candidate.fraction / candidate.images;
  const wg_reach *reach = forecaster->reach + candidate.binning * profile->bins;
  const double low = -reach[candidate.first].minus_low, high = reach[candidate.end - 1].high;
  const double rows = wg_fmax(fraction * (upper->rows_begun - lower->rows_ended), 1);
  const double shared =
      lower->shared_begun - lower->shared_ended + upper->shared_begun - upper->shared_ended;
  const double points = wg_fmax(fraction * (inside.points + shared), 1);
  part->samples = *forecaster->census->samples;
  part->samples.rows = (int64_t)rows;
  part->samples.active = (int64_t)ceil(fraction * inside.samples);
  for (int axis = 0; axis < 3; axis++)
    part->samples.longest[axis] = profile->longest[axis];
  forecaster->block_start[BLOCKS] = (int64_t)points;
  part->points = (wg_points){.samples = &part->samples,
                             .sky = forecaster->census->sky,
                             .block_rows = BLOCK_ROWS,
                             .blocks = BLOCKS,
                             .block_start = forecaster->block_start,
                             .largest_block = (int64_t)(points * wg_fmin(BLOCK_ROWS / rows, 1)),
                             .highest_w = high,
                             .is_compressed = upper->shared_begun > 0};
  part->problem = forecaster->census->problem;
  part->problem.samples = &part->samples;
  part->problem.points = &part->points;
  part->problem.bytes_held = rows * (double)(part->samples.octets + 4); /* flags and slots */
  part->problem.survey =
      (wg_survey){.points = points,
                  .spans = wg_fmax(fraction * inside.spans, rows),
                  .uv_path = fraction * inside.uv_path,
                  .w_path = fraction * inside.w_path,
                  .lowest_w = low,
                  .line = cover_between(forecaster->columns, WG_COLUMNS, low, high),
                  .area = cover_between(wg_profile_cells(profile), WG_CELLS, low, high)};
}

static double allowed_bytes(const wg_forecaster *forecaster) {
  const double most = forecaster->census->options->max_memory;
  return most > 0 ? 0.9 * most : 1e300;
}

wgrid_status wg_forecast_choice(const wg_forecaster *forecaster, wg_candidate candidate,
                                wg_choice *choice) {
  if (wg_is_empty_candidate(forecaster, candidate))
    return WGRID_OK;
  stand_in part;
  describe(forecaster, candidate, &part);
  return wg_choose(&part.problem, allowed_bytes(forecaster), choice);
}

wg_forecast wg_forecast_with(const wg_forecaster *forecaster, wg_candidate candidate,
                             const wg_choice *choice) {
  if (wg_is_empty_candidate(forecaster, candidate))
    return (wg_forecast){0};
  stand_in part;
  describe(forecaster, candidate, &part);
  wg_choice fitted = *choice;
  wg_fit_choice(&part.problem, &fitted, allowed_bytes(forecaster));
  wg_forecast forecast = {.bytes = fitted.bytes};
  /* Parts mostly serve the normal operator, whose channel stage has no visibilities to move. */
  for (int stage = 0; stage < WG_STAGES; stage++)
    forecast.seconds +=
        candidate.images * fitted.seconds[stage] * (stage == WG_CHANNELS ? 0.75 : 1);
  return forecast;
}
