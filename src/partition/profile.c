/* The profile is taken from a sample of the rows, each probed at a few of its channels. */
#include "partition/profile.h"

#include <math.h>

#include "support/numeric.h"

enum { PROBES = 14, LEAST_ROWS = 16384, ROWS_PER_BIN = 8 };

/* A row that stands for `weight` rows. */
typedef struct probed_row {
  int64_t row, channels[PROBES + 2]; /* active, rising; from its first to its last */
  int count;
  double weight;
  const wg_class *row_class;
  double per_hertz[3]; /* u and v in periods of the grid, and w in wavelengths */
  wg_bin_sums total;
} probed_row;

static int64_t bin_of(const wg_profile *profile, double height) {
  const double bin = height > 0 ? sqrt(height / profile->top) * (double)profile->bins : 0;
  return (int64_t)wg_fmin(bin, (double)(profile->bins - 1));
}

/* Steps of the golden ratio never fall in with the period of the baselines. */
static double scatter(int64_t k) {
  return fmod(0.6180339887498949 * (double)k, 1);
}

static int choose_probes(probed_row *probed, const wg_samples *samples) {
  int64_t ends[2];
  if (!wg_active_ends(samples, probed->row, ends))
    return 0;
  const int64_t length = ends[1] - ends[0] + 1;
  const double step = (double)length / PROBES, offset = scatter(probed->row);
  int active = 0;
  probed->channels[probed->count++] = ends[0];
  for (int k = 0; k < PROBES; k++) {
    const int64_t channel = wg_min(ends[0] + (int64_t)((k + offset) * step), ends[1]);
    if (!wg_is_active(samples, probed->row, channel))
      continue;
    active++;
    if (channel > probed->channels[probed->count - 1])
      probed->channels[probed->count++] = channel;
  }
  if (ends[1] > probed->channels[probed->count - 1])
    probed->channels[probed->count++] = ends[1];
  probed->total.samples = wg_fmax(step * active, probed->count);
  return 1;
}

static void measure_points(probed_row *probed, const wg_points *points) {
  const int64_t block = probed->row / points->block_rows;
  wg_track track;
  wg_read_tracks(points, (wg_batch){block, block + 1}, probed->row, 1, &track);
  const wg_class *row_class = probed->row_class = &points->classes[track.class_index];
  for (int axis = 0; axis < 3; axis++)
    probed->per_hertz[axis] =
        track.uvw[axis] * (axis < 2 ? points->sky->pixsize[axis] : 1) / WG_LIGHT_SPEED;
  double hertz = 0;
  for (wg_span span = {0}; wg_next_span(points, probed->row, row_class, &span);) {
    hertz += fabs(row_class->freq[span.end - 1] - row_class->freq[span.first]);
    probed->total.points += (double)(span.end - span.first);
    probed->total.spans++;
  }
  probed->total.uv_path = hertz * (fabs(probed->per_hertz[0]) + fabs(probed->per_hertz[1]));
  probed->total.w_path = hertz * fabs(probed->per_hertz[2]);
}

static void add_fraction(wg_bin_sums *sums, const wg_bin_sums *total, double fraction) {
  sums->samples += fraction * total->samples;
  sums->points += fraction * total->points;
  sums->spans += fraction * total->spans;
  sums->uv_path += fraction * total->uv_path;
  sums->w_path += fraction * total->w_path;
}

/* Marks the cell of the row's point at `freq`, and returns its |w|. */
static wg_reach mark_point(const wg_profile *profile, const probed_row *probed, double freq) {
  const double turns = probed->per_hertz[0] * freq, u = turns - round(turns);
  const double mirrored = u < 0 ? -freq : freq;
  const double v = probed->per_hertz[1] * mirrored, w = probed->per_hertz[2] * mirrored;
  const int64_t column = wg_min((int64_t)(fabs(u) * WG_COLUMN_CELLS), WG_COLUMNS - 1);
  const int64_t line = wg_min((int64_t)((v - floor(v)) * WG_COLUMN_CELLS), WG_COLUMN_CELLS - 1);
  wg_reach *cell = wg_profile_cells(profile) + column * WG_COLUMN_CELLS + line;
  *cell = wg_joined(*cell, (wg_reach){-w, w});
  return (wg_reach){-fabs(w), fabs(w)};
}

/* An interpolated channel needs its octet's whole window of nodes. */
static wg_reach mark_channel(const wg_profile *profile, const probed_row *probed,
                             const wg_samples *samples, int64_t channel) {
  const wg_class *row_class = probed->row_class;
  const wg_reach own = mark_point(profile, probed, samples->freq[channel]);
  if (!row_class->taps)
    return own;
  const wg_window window = row_class->windows[channel / WG_OCTET];
  const double *nodes = row_class->freq + window.first;
  return wg_joined(own, wg_joined(mark_point(profile, probed, nodes[0]),
                                  mark_point(profile, probed, nodes[window.count - 1])));
}

static double shared_points(const probed_row *probed) {
  const wg_class *row_class = probed->row_class;
  const int64_t middle = probed->channels[probed->count / 2];
  const int64_t octet = middle / WG_OCTET;
  return row_class->taps ? row_class->windows[octet].count / 2.0 : 0;
}

static void add_row(const wg_profile *profile, const wg_points *points, int64_t row,
                    double weight) {
  const wg_samples *samples = points->samples;
  probed_row probed = {.row = row, .weight = weight};
  if (!choose_probes(&probed, samples))
    return;
  measure_points(&probed, points);
  const int64_t whole = WG_BY_ROW * profile->bins +
                        bin_of(profile, wg_sample_height(samples, row, samples->channels - 1));
  add_fraction(&profile->sums[whole], &probed.total, weight);
  profile->sums[whole].rows_begun += weight;
  profile->sums[whole].rows_ended += weight;
  const double shared = weight * shared_points(&probed);
  for (int k = 0; k < probed.count; k++) {
    const int64_t bin = bin_of(profile, wg_sample_height(samples, row, probed.channels[k]));
    const wg_reach reach = mark_channel(profile, &probed, samples, probed.channels[k]);
    profile->peaks[bin] = wg_joined(profile->peaks[bin], reach);
    profile->peaks[whole] = wg_joined(profile->peaks[whole], reach);
    wg_bin_sums *sums = &profile->sums[bin];
    add_fraction(sums, &probed.total, weight / probed.count);
    if (k == 0)
      sums->rows_begun += weight, sums->shared_begun += shared;
    if (k == probed.count - 1)
      sums->rows_ended += weight, sums->shared_ended += shared;
  }
}

static wgrid_status add_rows(const wg_profile *profile, wg_census *census) {
  const wg_samples *samples = census->samples;
  const int64_t count = wg_min(samples->rows, wg_max(LEAST_ROWS, ROWS_PER_BIN * profile->bins));
  const double step = (double)samples->rows / (double)count;
  /* The farthest row always counts, for it sets the last plane. */
  const int64_t farthest = samples->longest_row[2];
  add_row(profile, &census->points, farthest, wg_row_repeats(&census->repeats, farthest));
  for (int64_t k = 0; k < count; k++) {
    WG_TRY(wg_census_poll(census, k));
    const int64_t row = wg_min((int64_t)(((double)k + scatter(k)) * step), samples->rows - 1);
    if (row != farthest)
      add_row(profile, &census->points, row, step * wg_row_repeats(&census->repeats, row));
  }
  return WGRID_OK;
}

wgrid_status wg_profile_rows(wg_profile *profile, wg_census *census, int64_t parts,
                             double own_parts, const double longest[3]) {
  const wg_samples *samples = census->samples;
  const double freq = samples->channels ? samples->freq[samples->channels - 1] : 0;
  *profile = (wg_profile){.bins = wg_clamp(64 * parts, 1024, 65536),
                          .longest = {longest[0], longest[1], longest[2]},
                          .top = fabs(samples->signs[2]) * longest[2] * freq / WG_LIGHT_SPEED};
  profile->beams = wg_beam_slots(&census->repeats);
  WG_NEW(&census->arena, profile->images_by_beam, profile->beams);
  wg_add_images_by_beam(&census->repeats, profile->images_by_beam);
  profile->images_by_rows = wg_images_of_runs(&census->repeats, own_parts);
  const int64_t reaches = wg_peak_count(profile) / 2;
  WG_NEW(&census->arena, profile->sums, WG_BINNINGS * profile->bins);
  WG_NEW(&census->arena, profile->peaks, reaches);
  for (int64_t k = 0; k < reaches; k++)
    profile->peaks[k] = (wg_reach){-HUGE_VAL, -HUGE_VAL};
  return census->points.classes ? add_rows(profile, census) : WGRID_OK;
}
