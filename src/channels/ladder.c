#include "channels/ladder.h"

#include <math.h>
#include <string.h>

#include "support/numeric.h"
#include "support/sort.h"

enum { MOST_OCTAVES = 18, CHANNELS_PER_POLL = 1 << 16 };

/* The live channels' spacing, from which the number of nodes follows. */
typedef struct spacing {
  int64_t live, subbands, gaps;
  double *gap, *sum_before; /* in rising order, within subbands */
  double *bandwidth;        /* of each subband */
} spacing;

int wg_subband(const wg_samples *samples, const wg_compression *compression, int64_t first_octet,
               double edges[2]) {
  const int64_t end =
      wg_min((first_octet + compression->subband_octets) * WG_OCTET, samples->channels);
  int64_t first = first_octet * WG_OCTET, last = end - 1;
  while (first < end && !wg_is_live(samples, first))
    first++;
  if (first == end)
    return 0;
  while (!wg_is_live(samples, last))
    last--;
  edges[0] = samples->freq[first];
  edges[1] = samples->freq[last];
  return 1;
}

/* With n nodes, the error for exp(i omega x) on [-1, 1] is at most 2 (omega / 2)^n / n!. */
int wg_count_chebyshev_nodes(double bandwidth, double delay, double error) {
  const double half_omega = WG_PI * bandwidth * delay / 2;
  int nodes = 1;
  for (double bound = 2 * half_omega; bound > error && nodes <= WG_MAX_TAPS;)
    bound *= half_omega / ++nodes;
  return nodes;
}

static wgrid_status measure_spacing(spacing *spaced, wg_arena *arena, wg_run *run,
                                    const wg_samples *samples, const wg_compression *compression) {
  wg_keyed *sorted;
  WG_NEW(arena, sorted, samples->channels);
  WG_NEW(arena, spaced->gap, samples->channels);
  WG_NEW(arena, spaced->sum_before, samples->channels + 1);
  WG_NEW(arena, spaced->bandwidth, samples->octets);
  const int64_t subband = compression->subband_octets * WG_OCTET;
  for (int64_t c = 0, previous = -1; c < samples->channels; c++) {
    if (c % CHANNELS_PER_POLL == 0)
      WG_TRY(wg_run_poll(run, run->done));
    if (!wg_is_live(samples, c))
      continue;
    if (previous >= 0 && previous / subband == c / subband) {
      const double gap = samples->freq[c] - samples->freq[previous];
      memcpy(&sorted[spaced->gaps++].key, &gap, sizeof gap); /* these sort as integers do */
      spaced->bandwidth[spaced->subbands - 1] += gap;
    } else {
      spaced->subbands++;
    }
    spaced->live++;
    previous = c;
  }
  WG_TRY(wg_sort_keyed(run, arena, &sorted, spaced->gaps));
  for (int64_t k = 0; k < spaced->gaps; k++) {
    memcpy(&spaced->gap[k], &sorted[k].key, sizeof *spaced->gap);
    spaced->sum_before[k + 1] = spaced->sum_before[k] + spaced->gap[k];
    if (k % CHANNELS_PER_POLL == 0)
      WG_TRY(wg_run_poll(run, run->done));
  }
  return WGRID_OK;
}

/* Each gap adds the nodes that fall in it, or a whole new window if that is fewer. */
static double count_even_nodes(const spacing *spaced, const wg_kernel_spec *spec, double delay) {
  const double density = 2 * spec->sigma * delay;
  int64_t narrow = 0, wide = spaced->gaps;
  while (narrow < wide) {
    const int64_t k = (narrow + wide) / 2;
    if (spaced->gap[k] * density < spec->support)
      narrow = k + 1;
    else
      wide = k;
  }
  return spaced->sum_before[narrow] * density +
         (double)(spec->support * (spaced->subbands + spaced->gaps - narrow));
}

static double cost_of(const spacing *spaced, const wg_compression *compression, double nodes,
                      double taps) {
  if (nodes >= WG_MOST_CHANNELS)
    return HUGE_VAL;
  return nodes * compression->point_cost + (double)spaced->live * taps * compression->tap_cost;
}

static double chebyshev_cost(const spacing *spaced, const wg_compression *compression,
                             double delay) {
  double nodes = 0;
  for (int64_t k = 0; k < spaced->subbands; k++) {
    const int count = wg_count_chebyshev_nodes(spaced->bandwidth[k], delay, compression->error);
    nodes += count > WG_MAX_TAPS ? HUGE_VAL : count;
  }
  return cost_of(spaced, compression, nodes, nodes / (double)spaced->subbands);
}

/* Returns 0 if the row is best left plain. */
static int best_rung(const spacing *spaced, const wg_compression *compression, double delay,
                     wg_rung *rung) {
  const double plain =
      compression->is_forced ? HUGE_VAL : cost_of(spaced, compression, (double)spaced->live, 0);
  double best = chebyshev_cost(spaced, compression, delay);
  *rung = (wg_rung){delay, NULL};
  int count;
  const wg_kernel_spec *table = wg_kernel_table(WG_FAMILY_INTERPOLATOR, &count);
  for (const wg_kernel_spec *spec = table; delay > 0 && spec < table + count; spec++) {
    if (spec->error > compression->error)
      continue;
    const double nodes = count_even_nodes(spaced, spec, delay);
    const double window = spec->support + (WG_OCTET - 1) * nodes / (double)spaced->live;
    const double cost = cost_of(spaced, compression, nodes, window);
    if (cost < best) {
      best = cost;
      rung->spec = spec;
    }
  }
  return best < 0.9 * plain;
}

/* A finer ladder wastes fewer nodes, and needs enough rows to repay its tables. */
static int steps_per_octave(const wg_samples *samples, const spacing *spaced, wg_machine machine) {
  const double most_table_bytes = 48e6, octaves = 10, typical_taps = 24;
  const double octave_bytes = (double)(spaced->live * machine.real_bytes) * typical_taps;
  int steps = 1;
  for (int64_t rows = 256; steps < 32 / machine.real_bytes && samples->rows >= rows; rows *= 8)
    if (2 * steps * octaves * octave_bytes < most_table_bytes)
      steps *= 2;
  return steps;
}

static void climb_down(wg_ladder *ladder, const wg_samples *samples, const spacing *spaced,
                       const wg_compression *compression, double longest_delay) {
  const double bandwidth = spaced->sum_before[spaced->gaps] / (double)spaced->subbands;
  ladder->steps = steps_per_octave(samples, spaced, compression->machine);
  for (int rung = 0; ladder->classes <= MOST_OCTAVES * ladder->steps; rung++) {
    const double delay = longest_delay * exp2(-(double)rung / ladder->steps);
    const int pays = best_rung(spaced, compression, delay, &ladder->rungs[ladder->classes]);
    ladder->classes += pays || ladder->classes > 1;
    if (delay * bandwidth < 1e-3)
      break;
  }
}

wgrid_status wg_build_ladder(wg_ladder *ladder, wg_run *run, const wg_samples *samples,
                             const wg_compression *compression, double longest_delay) {
  *ladder = (wg_ladder){.classes = 1, .steps = 1};
  if (compression->is_forbidden)
    return WGRID_OK;
  wg_arena arena = {0};
  spacing spaced = {0};
  const wgrid_status status = measure_spacing(&spaced, &arena, run, samples, compression);
  if (status == WGRID_OK)
    climb_down(ladder, samples, &spaced, compression, longest_delay);
  wg_arena_free(&arena);
  return status;
}

int wg_class_for(const wg_ladder *ladder, double delay) {
  if (ladder->classes == 1 || delay > ladder->rungs[1].delay)
    return WG_PLAIN_CLASS;
  const double rungs = delay > 0 ? log2(ladder->rungs[1].delay / delay) * ladder->steps : HUGE_VAL;
  const int index = 1 + (int)wg_fmin(rungs, ladder->classes - 2);
  return index - (delay > ladder->rungs[index].delay);
}
