#include "partition/division.h"

#include <inttypes.h>
#include <math.h>
#include <string.h>

#include "partition/forecast.h"
#include "support/numeric.h"
#include "support/settings.h"

/* Neighbouring parts share a choice of kernels where there are more than MOST_CHOICES. */
enum { MOST_CHOICES = 16, ROUNDS = 3, BISECTIONS = 14 };

/* How much faster a split must be that moves visibilities at all, and one that also cuts rows. */
static const double worth_moving = 1.15, worth_cutting = 1.03;

typedef struct balancer {
  wg_census *census;
  wg_forecaster forecaster;
  int64_t count, bins;
  double images; /* whole ones, that the terms transform */
  wg_binning binning;
  wg_choice whole, choices[MOST_CHOICES];
  int64_t *ends;  /* each part's, in bins */
  wg_part *parts; /* of the split on trial */
} balancer;

wgrid_status wg_division_init(wg_division *division, wg_arena *arena, int64_t count,
                              const wgrid_splitting *splitting) {
  wgrid_splitting full;
  wgrid_splitting_init(&full, sizeof full);
  WG_TRY(wg_settings_adopt("splitting", &full, WG_SIZE_THROUGH(wgrid_splitting, split), splitting));
  if (!wgrid_split_name(full.split))
    return wg_fail(WGRID_ERROR_VALUE, "split is %u; it must be a wgrid_split",
                   (unsigned)full.split);
  if (count < 1 || count > WG_MOST_PARTS)
    return wg_fail(count < 1 ? WGRID_ERROR_VALUE : WGRID_ERROR_LIMIT,
                   "the count of parts is %" PRId64 "; it must be from 1 to %d", count,
                   WG_MOST_PARTS);
  *division = (wg_division){.split = full.split, .count = count};
  WG_NEW(arena, division->parts, count);
  return WGRID_OK;
}

static wg_forecast forecast_of(const balancer *work, int64_t part, int64_t first, int64_t end) {
  const int64_t choice = part * wg_min(work->count, MOST_CHOICES) / work->count;
  return wg_forecast_with(&work->forecaster,
                          (wg_candidate){work->binning, first, end, 1, work->images},
                          &work->choices[choice]);
}

/* Gives each part in turn all the bins that it can do in `seconds`. Returns whether that is all. */
static int fill_parts(const balancer *work, double seconds) {
  int64_t first = 0;
  for (int64_t part = 0; part < work->count; part++) {
    int64_t end = first;
    for (int64_t beyond = work->bins + 1; beyond - end > 1;) {
      const int64_t middle = (end + beyond) / 2;
      *(forecast_of(work, part, first, middle).seconds <= seconds ? &end : &beyond) = middle;
    }
    if (end == first && end < work->bins)
      return 0;
    first = work->ends[part] = end;
  }
  return first == work->bins;
}

static wgrid_status level_parts(const balancer *work) {
  double enough = forecast_of(work, 0, 0, work->bins).seconds;
  double too_few = enough / (double)(4 * work->count);
  for (int k = 0; k < BISECTIONS; k++) {
    WG_TRY(wg_census_poll(work->census, 0));
    const double seconds = sqrt(enough * too_few);
    *(fill_parts(work, seconds) ? &enough : &too_few) = seconds;
  }
  if (!fill_parts(work, enough)) /* the forecast is not quite monotonic */
    fill_parts(work, HUGE_VAL);
  return WGRID_OK;
}

static int64_t first_bin(const balancer *work, int64_t part) {
  return part ? work->ends[part - 1] : 0;
}

/* Each part will plan for itself: one with few points takes a smaller grid, for instance. */
static wgrid_status choose_kernels(balancer *work) {
  const int64_t count = wg_min(work->count, MOST_CHOICES);
  for (int64_t k = 0; k < count; k++) {
    const int64_t part = (2 * k + 1) * work->count / (2 * count);
    const wg_candidate candidate = {work->binning, first_bin(work, part), work->ends[part], 1,
                                    work->images};
    wg_choice choice = work->whole;
    WG_TRY(wg_forecast_choice(&work->forecaster, candidate, &choice));
    /* A choice that leaves w out would not hold if the part grew. */
    work->choices[k] = choice.w_kernel ? choice : work->whole;
  }
  return WGRID_OK;
}

static wgrid_status split_by_w(balancer *work, wg_binning binning) {
  work->binning = binning;
  for (int k = 0; k < MOST_CHOICES; k++)
    work->choices[k] = work->whole;
  WG_TRY(level_parts(work));
  for (int round = 1; round < ROUNDS; round++) {
    WG_TRY(choose_kernels(work));
    WG_TRY(level_parts(work));
  }
  for (int64_t part = 0; part < work->count; part++) {
    const int64_t end = work->ends[part];
    const wg_forecast forecast = forecast_of(work, part, first_bin(work, part), end);
    work->parts[part] =
        (wg_part){end < work->bins ? wg_bin_edge(work->forecaster.profile, end) : HUGE_VAL,
                  forecast.seconds, forecast.bytes};
  }
  return WGRID_OK;
}

static void divide_equally(wg_part *parts, int64_t count, wg_forecast each) {
  for (int64_t part = 0; part < count; part++)
    parts[part] = (wg_part){HUGE_VAL, each.seconds, each.bytes};
}

static wgrid_status split_by_rows(const balancer *work) {
  const double fraction = 1 / (double)work->count;
  const double images = fraction * work->forecaster.profile->images_by_rows;
  const wg_candidate candidate = {WG_BY_ROW, 0, work->bins, fraction, images};
  wg_choice choice = work->whole;
  WG_TRY(wg_forecast_choice(&work->forecaster, candidate, &choice));
  divide_equally(work->parts, work->count, wg_forecast_with(&work->forecaster, candidate, &choice));
  return WGRID_OK;
}

static wgrid_status try_splits(wg_division *division, balancer *work) {
  const wgrid_split asked = division->split;
  double best = HUGE_VAL;
  for (wgrid_split split = WGRID_SPLIT_ROWS; split > WGRID_SPLIT_AUTO; split--) {
    if (asked ? split != asked : split != WGRID_SPLIT_ROWS && work->count == 1)
      continue;
    WG_TRY(split == WGRID_SPLIT_ROWS
               ? split_by_rows(work)
               : split_by_w(work, split == WGRID_SPLIT_W ? WG_BY_SAMPLE : WG_BY_ROW));
    double slowest = 0;
    for (int64_t part = 0; part < work->count; part++)
      slowest = wg_fmax(work->parts[part].seconds, slowest);
    if (slowest * (division->split == WGRID_SPLIT_ROWS ? worth_moving : worth_cutting) >= best)
      continue;
    best = slowest;
    division->split = split;
    memcpy(division->parts, work->parts, (size_t)work->count * sizeof *work->parts);
  }
  return WGRID_OK;
}

wgrid_status wg_divide(wg_division *division, wg_census *census, const wg_profile *profile) {
  balancer work = {.census = census, .count = division->count, .bins = profile->bins};
  for (int64_t beam = 0; beam < profile->beams; beam++)
    work.images += profile->images_by_beam[beam];
  const wg_candidate all = {WG_BY_ROW, 0, work.bins, 1, work.images};
  WG_TRY(wg_forecaster_init(&work.forecaster, census, profile));
  if (work.images == 0 || wg_is_empty_candidate(&work.forecaster, all)) { /* no planes */
    division->split = WGRID_SPLIT_ROWS;
    divide_equally(division->parts, work.count,
                   (wg_forecast){.seconds = division->work / (double)work.count});
    return WGRID_OK;
  }
  WG_NEW(&census->arena, work.ends, work.count);
  WG_NEW(&census->arena, work.parts, work.count);
  WG_TRY(wg_forecast_choice(&work.forecaster, all, &work.whole));
  return try_splits(division, &work);
}

void wg_part_range(const wg_division *division, int64_t part, const double whole[2],
                   double range[2]) {
  const int is_cut = division->split == WGRID_SPLIT_W;
  const double low = is_cut && part ? division->parts[part - 1].end : 0;
  const double high = is_cut ? division->parts[part].end : HUGE_VAL;
  range[0] = wg_fmax(low, whole[0]);
  range[1] = wg_fmin(high, whole[1]);
  if (range[0] >= range[1])
    range[0] = range[1] = 0;
}

static int64_t part_at(const wg_division *division, double height) {
  int64_t part = 0;
  for (int64_t last = division->count - 1; part < last;) {
    const int64_t middle = (part + last) / 2;
    if (height < division->parts[middle].end || division->parts[middle].end == HUGE_VAL)
      last = middle;
    else
      part = middle + 1;
  }
  return part;
}

int wg_parts_of_row(const wg_division *division, const wg_census *census, int64_t row,
                    double *work_before, int64_t parts[2]) {
  const wg_samples *samples = census->samples;
  int64_t ends[2];
  if (!wg_active_ends(samples, row, ends))
    return 0;
  if (division->split == WGRID_SPLIT_ROWS) {
    const double work = wg_row_work(census, row), count = (double)division->count;
    parts[0] = (int64_t)wg_fmin((*work_before + work / 2) / division->work * count, count - 1);
    parts[1] = parts[0];
    *work_before += work;
  } else if (division->split == WGRID_SPLIT_WHOLE_ROWS) {
    parts[0] = parts[1] = part_at(division, wg_sample_height(samples, row, samples->channels - 1));
  } else {
    parts[0] = part_at(division, wg_sample_height(samples, row, ends[0]));
    parts[1] = part_at(division, wg_sample_height(samples, row, ends[1]));
  }
  return 1;
}
