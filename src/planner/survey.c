#include "planner/survey.h"

#include <math.h>

#include "support/numeric.h"

enum { BINS = 32, SAMPLED_NODES = 6 }; /* bins in a period; nodes of a row */

typedef struct w_range {
  double low, high;
} w_range;

typedef struct surveyor {
  wg_survey *survey;
  const wg_points *points;
  double nodes; /* of the sampled rows, needed or not */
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
  work->survey->lowest_w = wg_fmin(fabs(w), work->survey->lowest_w);
}

static void add_row(surveyor *work, int64_t row) {
  const wg_points *points = work->points;
  const int64_t block = row / points->block_rows;
  wg_survey *survey = work->survey;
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

static wg_cover cover_of(const w_range *ranges, size_t count, double bin_share) {
  wg_cover cover = {0};
  for (const w_range *range = ranges; range < ranges + count; range++)
    if (range->high >= range->low) {
      cover.share += bin_share;
      cover.w_volume += bin_share * (range->high - range->low);
    }
  cover.share = wg_fmax(cover.share, bin_share);
  return cover;
}

void wg_take_survey(wg_survey *survey, const wg_points *points) {
  *survey = (wg_survey){.lowest_w = points->highest_w};
  surveyor work = {.survey = survey, .points = points};
  for (size_t k = 0; k < WG_COUNT(work.area); k++)
    work.area[k] = work.line[k / BINS] = (w_range){HUGE_VAL, -HUGE_VAL};
  const int64_t rows = points->samples->rows;
  /* The few longest baselines fill most of the grid, so the sample is as large as is cheap. */
  const int64_t wanted = wg_clamp(points->block_start[points->blocks] / 256, 4096, 65536);
  const int64_t count = wg_min(rows, wg_clamp((1 << 26) / points->samples->channels, 16, wanted));
  /* One row from each equal part, at a golden-ratio offset: rows repeat with the baselines. */
  for (int64_t k = 0; k < count; k++) {
    const double golden = 0.6180339887498949 * (double)k;
    const int64_t first = k * rows / count, length = (k + 1) * rows / count - first;
    add_row(&work, first + (int64_t)((golden - floor(golden)) * (double)length));
  }
  const double values = (double)points->block_start[points->blocks];
  if (survey->points == 0) /* the sample has missed the active rows */
    work.nodes = survey->points = survey->spans = 1;
  const double scale = values / work.nodes;
  survey->points *= scale;
  survey->spans *= scale;
  survey->uv_path *= scale;
  survey->w_path *= scale;
  survey->line = cover_of(work.line, WG_COUNT(work.line), 1.0 / BINS);
  survey->area = cover_of(work.area, WG_COUNT(work.area), 1.0 / BINS / BINS);
}
