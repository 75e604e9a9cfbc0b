#include "imaging/coverage.h"

#include <inttypes.h>
#include <math.h>
#include <string.h>

#include "support/array.h"
#include "support/memory.h"
#include "support/numeric.h"

/* Keeps squares, and sums of them, finite. */
static const double largest_value = 1e100;

/* Squared uv distances are counted by their exponent and two leading bits. */
enum { BIN_SHIFT = 50, BINS = 1 << (63 - BIN_SHIFT) };

/* One thread's findings. They merge exactly, in any order. */
typedef struct tally {
  double largest[3], longest_squared, largest_wgt;
  int64_t bad_row, bad_channel; /* the first bad sample; INT64_MAX if there is none */
  int64_t bins[BINS];
} tally;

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

static void note_bad(tally *found, int64_t row, int64_t channel) {
  if (row < found->bad_row || (row == found->bad_row && channel < found->bad_channel)) {
    found->bad_row = row;
    found->bad_channel = channel;
  }
}

static void tally_strip(void *context, const wg_strip *strip, int thread) {
  tally *found = (tally *)context + thread;
  for (int64_t k = 0; k < strip->count; k++) {
    const double wgt = strip->wgt[k];
    if (wgt == 0)
      continue;
    const double u = fabs(strip->uvw[0][k]) * strip->per_metre;
    const double v = fabs(strip->uvw[1][k]) * strip->per_metre;
    const double w = fabs(strip->uvw[2][k]) * strip->per_metre;
    if (!(wgt > 0 && wgt < largest_value && u + v + w < largest_value)) {
      note_bad(found, strip->row + k, strip->channel);
      return;
    }
    const double squared = u * u + v * v;
    found->largest[0] = wg_fmax(u, found->largest[0]);
    found->largest[1] = wg_fmax(v, found->largest[1]);
    found->largest[2] = wg_fmax(w, found->largest[2]);
    found->longest_squared = wg_fmax(squared, found->longest_squared);
    found->largest_wgt = wg_fmax(wgt, found->largest_wgt);
    found->bins[bin_of(squared)]++;
  }
}

static void merge(tally *into, const tally *from) {
  for (int axis = 0; axis < 3; axis++)
    into->largest[axis] = fmax(into->largest[axis], from->largest[axis]);
  into->longest_squared = fmax(into->longest_squared, from->longest_squared);
  into->largest_wgt = fmax(into->largest_wgt, from->largest_wgt);
  note_bad(into, from->bad_row, from->bad_channel);
  for (int bin = 0; bin < BINS; bin++)
    into->bins[bin] += from->bins[bin];
}

static wgrid_status refuse_sample(const wg_selection *selection, int64_t row, int64_t channel) {
  for (int k = 0; k < selection->mask_count; k++)
    if (isnan(wg_get(&selection->masks[k], row, channel)))
      return wg_fail(WGRID_ERROR_VALUE,
                     "%s is NaN or NA at row %" PRId64 ", channel %" PRId64
                     "; it must be 0 to flag the sample, or another number to keep it",
                     selection->mask_names[k], row + 1, channel + 1);
  const double wgt = wg_is_present(&selection->wgt) ? wg_get(&selection->wgt, row, channel) : 1;
  if (!(wgt > 0 && wgt < largest_value))
    return wg_fail(WGRID_ERROR_VALUE,
                   "%s is %g at row %" PRId64 ", channel %" PRId64
                   "; it must be from 0 to 1e100, or the sample flagged",
                   selection->wgt_name, wgt, row + 1, channel + 1);
  const wgrid_array *uvw = &selection->uvw;
  return wg_fail(WGRID_ERROR_VALUE,
                 "obs.uvw is %g, %g, %g at row %" PRId64
                 "; it must be finite and under 1e100 wavelengths, or the whole row flagged",
                 wg_get(uvw, row, 0), wg_get(uvw, row, 1), wg_get(uvw, row, 2), row + 1);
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

static wgrid_status survey(const wg_selection *selection, wg_run *run, double fraction,
                           wg_arena *arena, wg_coverage *coverage) {
  tally *found;
  WG_NEW(arena, found, run->nthreads);
  for (int thread = 0; thread < run->nthreads; thread++)
    found[thread].bad_row = INT64_MAX;
  WG_TRY(wg_visit_strips(selection, run, fraction, tally_strip, found));
  for (int thread = 1; thread < run->nthreads; thread++)
    merge(found, &found[thread]);
  if (found->bad_row != INT64_MAX)
    return refuse_sample(selection, found->bad_row, found->bad_channel);
  *coverage =
      (wg_coverage){.longest = sqrt(found->longest_squared), .largest_wgt = found->largest_wgt};
  memcpy(coverage->largest, found->largest, sizeof coverage->largest);
  for (int bin = 0; bin < BINS; bin++)
    coverage->count += found->bins[bin];
  coverage->shortest = distance_at(found->bins, 0);
  coverage->quartile = distance_at(found->bins, (coverage->count - found->bins[0]) / 4);
  return WGRID_OK;
}

wgrid_status wg_measure_coverage(const wg_selection *selection, wg_run *run, double fraction,
                                 wg_coverage *coverage) {
  wg_arena arena = {0};
  const wgrid_status status = survey(selection, run, fraction, &arena, coverage);
  wg_arena_free(&arena);
  return status;
}

void wg_warn_of_low_frequencies(const char *name, const wg_selection *selection,
                                const wg_coverage *coverage, const wgrid_callbacks *callbacks) {
  double highest = 0;
  for (int64_t channel = 0; channel < selection->channels; channel++)
    highest = fmax(highest, wg_get(&selection->freq, channel, 0));
  if (highest < 1e6 && coverage->longest > 0 && coverage->longest < 1)
    wg_log(callbacks, WGRID_WARNING,
           "%s is at most %g, so every baseline is shorter than a wavelength; is it in MHz or GHz? "
           "It must be in Hz",
           name, highest);
}
