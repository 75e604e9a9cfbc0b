#include "imaging/coverage.h"

#include <inttypes.h>
#include <math.h>
#include <string.h>

#include "support/array.h"
#include "support/numeric.h"

/* Keeps squares, and sums of them, finite. */
static const double largest_value = 1e100;

/* One thread's findings. They merge exactly, in any order. */
typedef struct weight_tally {
  _Alignas(64) wg_slice_contents contents;
  int64_t bad_row, bad_channel; /* the first bad sample; INT64_MAX if there is none */
} weight_tally;

static void note_bad(weight_tally *found, int64_t row, int64_t channel) {
  if (row < found->bad_row || (row == found->bad_row && channel < found->bad_channel)) {
    found->bad_row = row;
    found->bad_channel = channel;
  }
}

static void add_contents(wg_slice_contents *into, wg_slice_contents more) {
  if (more.count == 0)
    return;
  into->lowest = into->count ? wg_min(into->lowest, more.lowest) : more.lowest;
  into->highest = wg_max(into->highest, more.highest);
  into->largest_wgt = wg_fmax(into->largest_wgt, more.largest_wgt);
  into->count += more.count;
}

static void note_bad_weights(weight_tally *found, const wg_sliver *sliver) {
  const int axis = sliver->selection->axis;
  for (int64_t k = 0; k < sliver->count; k++)
    if (sliver->wgt[k] < 0 || sliver->wgt[k] >= largest_value)
      note_bad(found, sliver->row + (axis ? 0 : k), sliver->channel + (axis ? k : 0));
}

/* The channel of the first active sample from k on, by `step`. There must be one. */
static int64_t active_channel(const wg_sliver *sliver, int64_t k, int64_t step) {
  if (sliver->selection->axis == 0)
    return sliver->channel;
  while (sliver->wgt[k] == 0)
    k += step;
  return sliver->channel + k;
}

/* Weights compare as their bits do, which every compiler makes vector code of. */
WG_LOOP void tally_weights(weight_tally *tallies, const wg_sliver *sliver, int thread) {
  const int64_t length = sliver->is_live ? sliver->count : 0;
  int64_t count = 0, most = 0, signs = 0;
#pragma omp simd reduction(+ : count) reduction(max : most) reduction(| : signs)
  for (int64_t k = 0; k < length; k++) {
    int64_t bits;
    memcpy(&bits, &sliver->wgt[k], sizeof bits);
    count += bits > 0;
    most = bits > most ? bits : most;
    signs |= bits;
  }
  double largest;
  memcpy(&largest, &most, sizeof largest);
  if (signs < 0 || largest >= largest_value)
    note_bad_weights(&tallies[thread], sliver);
  if (count > 0)
    add_contents(&tallies[thread].contents,
                 (wg_slice_contents){count, active_channel(sliver, 0, 1),
                                     active_channel(sliver, length - 1, -1), largest});
}

WG_SLIVER_TASK(tally_sliver, tally_weights)

static wgrid_status refuse_weight(const wg_samples *samples, int64_t row, int64_t channel) {
  const int64_t column = samples->column[channel];
  return wg_fail(WGRID_ERROR_VALUE,
                 "%s is %g at row %" PRId64 ", channel %" PRId64
                 "; it must be from 0 to 1e100, or the sample flagged",
                 samples->sieves[samples->sieve_count - 1].name, wg_get(&samples->wgt, row, column),
                 row + 1, column + 1);
}

static double farthest(const wg_selection *selection, int axis) {
  if (selection->first == selection->end)
    return 0;
  const wg_samples *samples = selection->samples;
  return samples->longest[axis] * (samples->freq[selection->end - 1] / WG_LIGHT_SPEED);
}

double wg_selection_reach(const wg_selection *selection, int axis) {
  return fmin(farthest(selection, axis), axis < 2 ? selection->uv_range[1] : HUGE_VAL);
}

static wgrid_status check_baselines(const wg_selection *selection) {
  for (int axis = 0; axis < 3; axis++) {
    const int64_t row = selection->samples->longest_row[axis];
    if (farthest(selection, axis) >= largest_value)
      return wg_fail(WGRID_ERROR_VALUE,
                     "obs.uvw is %g at row %" PRId64
                     ", column %d; it must be under 1e100 wavelengths, or the whole row flagged",
                     wg_get(&selection->samples->uvw, row, axis), row + 1, axis + 1);
  }
  return WGRID_OK;
}

wgrid_status wg_tally_slice(const wg_selection *selection, wg_run *run, double fraction,
                            wg_slice_contents *contents) {
  WG_TRY(check_baselines(selection));
  wg_arena arena = {0};
  weight_tally *found, all = {.bad_row = INT64_MAX};
  WG_NEW(&arena, found, run->nthreads);
  for (int thread = 0; thread < run->nthreads; thread++)
    found[thread] = all;
  const wgrid_status status = wg_read_slivers(selection, run, fraction, tally_sliver, found);
  for (int thread = 0; thread < run->nthreads; thread++) {
    add_contents(&all.contents, found[thread].contents);
    note_bad(&all, found[thread].bad_row, found[thread].bad_channel);
  }
  wg_arena_free(&arena);
  *contents = all.contents;
  if (status == WGRID_OK && all.bad_row != INT64_MAX)
    return refuse_weight(selection->samples, all.bad_row, all.bad_channel);
  return status;
}

/* Squared uv distances are counted by their exponent and two leading bits. */
enum { BIN_SHIFT = 50, BINS = 1 << (63 - BIN_SHIFT) };

typedef struct distance_tally {
  double largest_w, longest_squared;
  int64_t bins[BINS];
} distance_tally;

static uint64_t bin_of(double squared) {
  uint64_t bits;
  memcpy(&bits, &squared, sizeof bits);
  return bits >> BIN_SHIFT;
}

static double least_in_bin(uint64_t bin) {
  const uint64_t bits = bin << BIN_SHIFT;
  double squared;
  memcpy(&squared, &bits, sizeof squared);
  return squared;
}

static void tally_distances(void *context, const wg_sliver *sliver, int thread) {
  distance_tally *found = (distance_tally *)context + thread;
  double largest_w = found->largest_w, longest_squared = found->longest_squared;
  for (int64_t k = 0; sliver->is_live && k < sliver->count; k++) {
    if (sliver->wgt[k] == 0)
      continue;
    const double u = wg_wavelengths(sliver, 0, k), v = wg_wavelengths(sliver, 1, k);
    largest_w = wg_fmax(fabs(wg_wavelengths(sliver, 2, k)), largest_w);
    longest_squared = wg_fmax(u * u + v * v, longest_squared);
    found->bins[bin_of(u * u + v * v)]++;
  }
  found->largest_w = largest_w;
  found->longest_squared = longest_squared;
}

/* The uv distance with `rank` others below it. Those of no length, in bin 0, do not count. */
static double distance_at(const int64_t bins[BINS], int64_t rank) {
  for (uint64_t bin = 1; bin < BINS; bin++) {
    rank -= bins[bin];
    if (rank < 0)
      return sqrt(least_in_bin(bin));
  }
  return 0;
}

static wg_coverage coverage_of(distance_tally *found, int count) {
  int64_t with_length = 0;
  for (const distance_tally *other = found + 1; other < found + count; other++) {
    found->largest_w = fmax(found->largest_w, other->largest_w);
    found->longest_squared = fmax(found->longest_squared, other->longest_squared);
    for (int bin = 0; bin < BINS; bin++)
      found->bins[bin] += other->bins[bin];
  }
  for (int bin = 1; bin < BINS; bin++)
    with_length += found->bins[bin];
  return (wg_coverage){found->largest_w, sqrt(found->longest_squared), distance_at(found->bins, 0),
                       distance_at(found->bins, with_length / 4)};
}

wgrid_status wg_find_coverage(const wg_selection *selections, int64_t count, wg_run *run,
                              double fraction, wg_coverage *coverage) {
  wg_arena arena = {0};
  distance_tally *found;
  WG_NEW(&arena, found, run->nthreads);
  wgrid_status status = WGRID_OK;
  for (int64_t k = 0; k < count && status == WGRID_OK; k++)
    status = wg_read_slivers(&selections[k], run, fraction / (double)count, tally_distances, found);
  *coverage = coverage_of(found, run->nthreads);
  wg_arena_free(&arena);
  return status;
}
