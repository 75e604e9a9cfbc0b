#include "planner/survey.h"

#include <math.h>

#include "support/portions.h"

enum { BINS = 32, SAMPLED_NODES = 6 }; /* bins in a period; nodes of a row */
enum { PORTION_ROWS = 1024 };

typedef struct w_range {
  double low, high;
} w_range;

typedef struct surveyor {
  wg_survey survey;
  const wg_points *points;
  wg_portions sample; /* the rows that are looked at */
  double nodes;       /* of the sampled rows, needed or not */
  w_range line[BINS / 2], area[BINS / 2 * BINS];
} surveyor;

static void widen(w_range *range, double w) {
  *range = (w_range){wg_fmin(w, range->low), wg_fmax(w, range->high)};
}

static void add_point(surveyor *work, const double each_hertz[3], double freq) {
  double u = each_hertz[0] * freq, v = each_hertz[1] * freq;
  u -= floor(u + 0.5);
  const double sign = u < 0 ? -1 : 1, w = sign * each_hertz[2] * freq;
  v = sign * v - floor(sign * v);
  const int64_t column = wg_min((int64_t)(sign * u * BINS), BINS / 2 - 1);
  widen(&work->line[column], w);
  widen(&work->area[column * BINS + wg_min((int64_t)(v * BINS), BINS - 1)], w);
  work->survey.lowest_w = wg_fmin(fabs(w), work->survey.lowest_w);
}

static void add_row(surveyor *work, int64_t row) {
  const wg_points *points = work->points;
  const int64_t block = row / points->block_rows;
  wg_survey *survey = &work->survey;
  wg_track track;
  wg_read_tracks(points, (wg_batch){block, block + 1}, row, 1, &track);
  const wg_class *row_class = &points->classes[track.class_index];
  const double each_hertz[3] = {track.uvw[0] * points->sky->pixsize[0] / WG_LIGHT_SPEED,
                                track.uvw[1] * points->sky->pixsize[1] / WG_LIGHT_SPEED,
                                track.uvw[2] / WG_LIGHT_SPEED};
  const int64_t stride = wg_ceil_div(row_class->nodes, SAMPLED_NODES);
  work->nodes += (double)row_class->nodes;
  int64_t next = stride ? row % stride : 0;
  for (wg_span span = {0}; wg_next_span(points, row, row_class, &span);) {
    const double band = fabs(row_class->freq[span.end - 1] - row_class->freq[span.first]);
    survey->points += (double)(span.end - span.first);
    survey->spans++;
    survey->uv_path += (fabs(each_hertz[0]) + fabs(each_hertz[1])) * band;
    survey->w_path += fabs(each_hertz[2]) * band;
    for (next = wg_max(next, span.first); next < span.end; next += stride)
      add_point(work, each_hertz, row_class->freq[next]);
    if (span.end == row_class->nodes && stride > 1)
      add_point(work, each_hertz, row_class->freq[span.end - 1]);
  }
}

static wg_cover cover_of(const w_range *ranges, size_t count, double bin_fraction) {
  wg_cover cover = {0};
  for (const w_range *range = ranges; range < ranges + count; range++)
    if (range->high >= range->low) {
      cover.fraction += bin_fraction;
      cover.w_volume += bin_fraction * (range->high - range->low);
    }
  cover.fraction = wg_fmax(cover.fraction, bin_fraction);
  return cover;
}

static void survey_portion(void *context, int64_t portion, int thread) {
  (void)thread;
  surveyor *work = (surveyor *)context + portion;
  for (size_t k = 0; k < WG_COUNT(work->area); k++)
    work->area[k] = work->line[k / BINS] = (w_range){HUGE_VAL, -HUGE_VAL};
  const int64_t rows = work->points->samples->rows, count = work->sample.items;
  /* One row from each equal part, at a golden-ratio offset: rows repeat with the baselines. */
  for (int64_t k = wg_portion_start(work->sample, portion);
       k < wg_portion_start(work->sample, portion + 1); k++) {
    const double golden = 0.6180339887498949 * (double)k;
    const int64_t first = k * rows / count, length = (k + 1) * rows / count - first;
    add_row(work, first + (int64_t)((golden - floor(golden)) * (double)length));
  }
}

static void join_ranges(w_range *ranges, const w_range *others, size_t count) {
  for (size_t k = 0; k < count; k++)
    ranges[k] =
        (w_range){wg_fmin(others[k].low, ranges[k].low), wg_fmax(others[k].high, ranges[k].high)};
}

static void join(surveyor *all, const surveyor *part) {
  all->nodes += part->nodes;
  all->survey.points += part->survey.points;
  all->survey.spans += part->survey.spans;
  all->survey.uv_path += part->survey.uv_path;
  all->survey.w_path += part->survey.w_path;
  all->survey.lowest_w = wg_fmin(part->survey.lowest_w, all->survey.lowest_w);
  join_ranges(all->line, part->line, WG_COUNT(all->line));
  join_ranges(all->area, part->area, WG_COUNT(all->area));
}

static void extrapolate(wg_survey *survey, surveyor *work) {
  const wg_points *points = work->points;
  *survey = work->survey;
  const double values = (double)points->block_start[points->blocks];
  if (survey->points == 0) /* the sample has missed the active rows */
    work->nodes = survey->points = survey->spans = 1;
  const double scale = values / work->nodes;
  survey->points *= scale;
  survey->spans *= scale;
  survey->uv_path *= scale;
  survey->w_path *= scale;
  survey->line = cover_of(work->line, WG_COUNT(work->line), 1.0 / BINS);
  survey->area = cover_of(work->area, WG_COUNT(work->area), 1.0 / BINS / BINS);
}

wgrid_status wg_take_survey(wg_survey *survey, wg_run *run, const wg_points *points) {
  /* The few longest baselines fill most of the grid, so the sample is as large as is cheap. */
  const int64_t values = points->block_start[points->blocks];
  const int64_t wanted = wg_clamp(values / 256, wg_clamp(values / 64, 1024, 4096), 65536);
  const int64_t count =
      wg_min(points->samples->rows, wg_clamp((1 << 26) / points->samples->channels, 16, wanted));
  /* The portions do not depend on the threads, so neither does the rounding of the sums. */
  const wg_portions sample = {count, wg_ceil_div(count, PORTION_ROWS)};
  wg_arena arena = {0};
  surveyor *portions;
  WG_NEW(&arena, portions, sample.count);
  for (surveyor *work = portions; work < portions + sample.count; work++) {
    work->survey.lowest_w = points->highest_w;
    work->points = points;
    work->sample = sample;
  }
  const wgrid_status status = wg_parallel(run, sample.count, survey_portion, portions);
  for (int64_t portion = 1; portion < sample.count; portion++)
    join(portions, portions + portion);
  extrapolate(survey, portions);
  wg_arena_free(&arena);
  return status;
}
