/* One pass over the sieves and uvw: a bit for each active sample, and what follows from those. */
#include <math.h>

#include "layout/bytes.h"
#include "layout/sift.h"
#include "support/array.h"
#include "support/numeric.h"
#include "support/pages.h"

enum { PIECE = WG_MOST_ROWS };

/* What one thread has seen. */
typedef struct scan_tally {
  _Alignas(64) wg_sifter sifter;
  int64_t active;
  double longest[3];
  int64_t longest_row[3];
  uint8_t *live;
} scan_tally;

typedef struct scanner {
  wg_samples *samples;
  const double *w_range;     /* NULL: any */
  const wg_samples *whole;   /* if not NULL, the flags start as those there ... */
  const wg_subset *channels; /* ... of these channels, and of the rows' origins */
  int only_flags;            /* the live channels, the rows' states and their lengths are known */
  int64_t block_rows;
  scan_tally *tallies;
} scanner;

/* The bits of an octet's channels that are below `end`. */
static uint8_t channels_below(int64_t octet, int64_t end) {
  return (uint8_t)((1U << wg_clamp(end - octet * WG_OCTET, 0, WG_OCTET)) - 1);
}

/* The first channel at which |w| in wavelengths is at least `bound`. */
static int64_t first_reaching(const wg_samples *samples, double w, double bound) {
  int64_t low = 0, high = samples->channels;
  while (low < high) {
    const int64_t c = (low + high) / 2;
    if (fabs(w) * samples->freq[c] / WG_LIGHT_SPEED >= bound)
      high = c;
    else
      low = c + 1;
  }
  return low;
}

static int is_restricted(const double w_range[2]) {
  return w_range && (w_range[0] > 0 || w_range[1] < HUGE_VAL);
}

static void clear_outside(wg_samples *samples, const double w_range[2], int64_t row) {
  const double w = samples->signs[2] * wg_get(&samples->uvw, row, 2);
  if (!isfinite(w)) /* stays active, to be refused */
    return;
  const int64_t first = first_reaching(samples, w, w_range[0]);
  const int64_t end = first_reaching(samples, w, w_range[1]);
  if (first == 0 && end == samples->channels)
    return;
  for (int64_t octet = 0; octet < samples->octets; octet++)
    samples->flags[octet * samples->pitch + row] &=
        (uint8_t)(channels_below(octet, end) & ~channels_below(octet, first));
}

/* Fills an octet's flags from the whole's, a run of neighbouring channels at a time. */
static void inherit_flags(const scanner *scan, int64_t octet, int64_t first, int64_t count) {
  const wg_samples *samples = scan->samples, *whole = scan->whole;
  const int64_t end = wg_min((octet + 1) * WG_OCTET, samples->channels);
  uint8_t *flags = samples->flags + octet * samples->pitch + first, gathered[PIECE];
  for (int64_t c = octet * WG_OCTET, run; c < end; c += run) {
    const int64_t source = wg_subset_at(scan->channels, c);
    for (run = 1; c + run < end && (source + run) % WG_OCTET &&
                  wg_subset_at(scan->channels, c + run) == source + run;)
      run++;
    const uint8_t *given = whole->flags + source / WG_OCTET * whole->pitch;
    for (int64_t k = 0; samples->origin.list && k < count; k++)
      gathered[k] = given[samples->origin.list[first + k]];
    given = samples->origin.list ? gathered : given + samples->origin.first + first;
    const uint64_t kept = ((1U << run) - 1) * WG_LOW_BITS;
    for (int64_t k = 0; k < count; k += 8) {
      uint64_t word = 0;
      if (k + 8 <= count)
        word = wg_load_bytes(given + k);
      else
        memcpy(&word, given + k, (size_t)(count - k));
      wg_store_bytes(flags + k, wg_load_bytes(flags + k) | (word >> source % WG_OCTET & kept)
                                                               << c % WG_OCTET);
    }
  }
}

static void set_flags(const scanner *scan, scan_tally *tally, int64_t first, int64_t count) {
  wg_samples *samples = scan->samples;
  for (int64_t octet = 0; octet < samples->octets; octet++)
    if (scan->whole && scan->whole->flags)
      inherit_flags(scan, octet, first, count);
    else
      memset(samples->flags + octet * samples->pitch + first,
             channels_below(octet, samples->channels), (size_t)count);
  for (int k = 0; k < samples->sieve_count; k++)
    wg_sift_rows(&tally->sifter, &samples->sieves[k], first, count);
  for (int64_t row = first; is_restricted(scan->w_range) && row < first + count; row++)
    clear_outside(samples, scan->w_range, row);
}

/* Also marks the rows that are not empty as patchy, unless `states` is NULL. */
static void count_flags(const wg_samples *samples, scan_tally *tally, int64_t first, int64_t count,
                        uint8_t *states) {
  for (int64_t octet = 0; octet < samples->octets; octet++) {
    const uint8_t *flags = samples->flags + octet * samples->pitch + first;
    uint64_t any = 0;
    int64_t active = 0;
    for (int64_t k = 0; k < count; k += 8) {
      const uint64_t word = wg_load_bytes(flags + k);
      any |= word;
      active += wg_count_bits(word);
      if (states)
        wg_store_bytes(states + k,
                       wg_load_bytes(states + k) | wg_nonzero_bytes(word) * WG_ROW_PATCHY);
    }
    tally->active += active;
    for (; any; any >>= 8)
      tally->live[octet] |= (uint8_t)any;
  }
}

/* Whether any is larger in size than `bound`, or NaN. */
static int any_exceeds(const double *values, int64_t count, double bound) {
  double early = 0, late = 0; /* two sums, to hide the latency */
  const int64_t half = (count + 1) / 2;
#pragma omp simd reduction(+ : early, late)
  for (int64_t k = 0; k < half; k++) {
    early += fabs(values[k]) <= bound ? 0 : 1;
    late += fabs(values[count - half + k]) <= bound ? 0 : 1;
  }
  return early + late > 0;
}

static void measure_rows(const wg_samples *samples, scan_tally *tally, int64_t first,
                         int64_t count) {
  double along[3][PIECE];
  wg_get_triples(&samples->uvw, first, count, (double *[]){along[0], along[1], along[2]});
  for (int axis = 0; axis < 3; axis++) {
    const double *values = along[axis];
    if (!any_exceeds(values, count, tally->longest[axis]))
      continue;
    for (int64_t k = 0; k < count; k++) {
      if (fabs(values[k]) <= tally->longest[axis] ||
          wg_state_of(samples, first + k) == WG_ROW_EMPTY)
        continue;
      if (!isfinite(values[k])) {
        wg_note_bad_value(&tally->sifter.first_bad, (wg_bad_value){1, NULL, first + k, axis});
        continue;
      }
      tally->longest[axis] = fabs(values[k]);
      tally->longest_row[axis] = first + k;
    }
  }
}

static void scan_block(void *context, int64_t block, int thread) {
  const scanner *scan = context;
  wg_samples *samples = scan->samples;
  scan_tally *tally = &scan->tallies[thread];
  const int64_t first = block * scan->block_rows;
  const int64_t count = wg_min(scan->block_rows, samples->rows - first);
  if (tally->sifter.first_bad.is_found)
    return;
  if (samples->flags) {
    set_flags(scan, tally, first, count);
    count_flags(samples, tally, first, count, scan->only_flags ? NULL : samples->row_state + first);
  }
  if (!scan->only_flags)
    measure_rows(samples, tally, first, count);
}

/* Raises patchy rows to the state that they have, now that the live channels are known. */
static void grade_block(void *context, int64_t block, int thread) {
  (void)thread;
  const scanner *scan = context;
  wg_samples *samples = scan->samples;
  const int64_t first = block * scan->block_rows;
  const int64_t words = wg_ceil_div(wg_min(scan->block_rows, samples->rows - first), 8);
  uint64_t lacks_octet[PIECE / 8] = {0}, lacks_channel[PIECE / 8] = {0};
  for (int64_t octet = 0; octet < samples->octets; octet++) {
    const uint64_t live = samples->live[octet] * WG_LOW_BITS;
    for (int64_t k = 0; live && k < words; k++) {
      const uint64_t word = wg_load_bytes(samples->flags + octet * samples->pitch + first + 8 * k);
      lacks_octet[k] |= wg_nonzero_bytes(word) ^ WG_LOW_BITS;
      lacks_channel[k] |= word ^ live;
    }
  }
  for (int64_t k = 0; k < words; k++) {
    uint8_t *states = samples->row_state + first + 8 * k;
    const uint64_t patchy = wg_load_bytes(states);
    wg_store_bytes(states, patchy + (patchy & ~lacks_octet[k]) +
                               (patchy & ~wg_nonzero_bytes(lacks_channel[k])));
  }
}

static void merge_layout(wg_samples *samples, const scan_tally *tally) {
  for (int64_t octet = 0; octet < samples->octets; octet++)
    samples->live[octet] |= tally->live[octet];
  for (int axis = 0; axis < 3; axis++)
    if (tally->longest[axis] > samples->longest[axis] ||
        (tally->longest[axis] == samples->longest[axis] &&
         tally->longest_row[axis] < samples->longest_row[axis])) {
      samples->longest[axis] = tally->longest[axis];
      samples->longest_row[axis] = tally->longest_row[axis];
    }
}

static wgrid_status make_tallies(scanner *scan, wg_arena *scratch, int count) {
  wg_samples *samples = scan->samples;
  wg_sifter sifter = {.samples = samples};
  if (scan->whole && samples->sieve_count) {
    int64_t *channel_of;
    WG_NEW(scratch, channel_of, samples->channels);
    for (int64_t c = 0; c < samples->channels; c++)
      channel_of[samples->column[c]] = c;
    sifter.within = scan->whole;
    sifter.channel_of = channel_of;
  }
  WG_NEW(scratch, scan->tallies, count);
  for (scan_tally *tally = scan->tallies; tally < scan->tallies + count; tally++) {
    tally->sifter = sifter;
    WG_NEW(scratch, tally->live, samples->octets);
    WG_NEW(scratch, tally->sifter.row_marks, 2 * samples->octets * WG_OCTET);
  }
  return WGRID_OK;
}

static wgrid_status scan_blocks(scanner *scan, wg_arena *scratch, wg_run *run) {
  wg_samples *samples = scan->samples;
  WG_TRY(make_tallies(scan, scratch, run->nthreads));
  scan->block_rows = wg_clamp((1 << 22) / (samples->channels + 1) / 8 * 8, 8, PIECE);
  const int64_t blocks = samples->channels ? wg_ceil_div(samples->rows, scan->block_rows) : 0;
  WG_TRY(wg_parallel(run, blocks, scan_block, scan));
  wg_bad_value first_bad = {0};
  for (const scan_tally *tally = scan->tallies; tally < scan->tallies + run->nthreads; tally++) {
    wg_note_bad_value(&first_bad, tally->sifter.first_bad);
    samples->active += tally->active;
    if (!scan->only_flags)
      merge_layout(samples, tally);
  }
  if (first_bad.is_found)
    return wg_refuse_value(samples, first_bad);
  return samples->flags && !scan->only_flags ? wg_parallel(run, blocks, grade_block, scan)
                                             : WGRID_OK;
}

static wgrid_status make_room(const scanner *scan, wg_arena *arena, wg_run *run) {
  wg_samples *samples = scan->samples;
  const int has_flags =
      samples->sieve_count || is_restricted(scan->w_range) || (scan->whole && scan->whole->flags);
  samples->flags = NULL;
  samples->active = has_flags ? 0 : samples->rows * samples->channels;
  if (has_flags) {
    /* An odd number of cache lines, so that a row's octets fall in different cache sets. */
    samples->pitch = samples->rows < 64 ? wg_round_up(samples->rows, 8)
                                        : 64 * (wg_ceil_div(samples->rows, 64) | 1);
    WG_TRY(wg_require_memory((double)samples->pitch * (double)samples->octets, "the mask"));
    WG_NEW(arena, samples->flags, samples->pitch * samples->octets);
    WG_TRY(wg_touch_pages(run, samples->flags, samples->pitch * samples->octets));
  }
  if (scan->only_flags)
    return WGRID_OK;
  if (has_flags)
    WG_NEW(arena, samples->row_state, samples->pitch);
  WG_NEW(arena, samples->live, samples->octets);
  for (int64_t octet = 0; samples->active && octet < samples->octets; octet++)
    samples->live[octet] = channels_below(octet, samples->channels);
  return WGRID_OK;
}

static wgrid_status scan_all(scanner scan, wg_arena *arena, wg_run *run) {
  wg_samples *samples = scan.samples;
  WG_TRY(make_room(&scan, arena, run));
  wg_arena scratch = {0};
  const int busy_threads = run->busy_threads;
  wg_run_allot(run, (double)samples->rows * (5e-9 + 3e-10 * (double)samples->channels));
  const wgrid_status status = scan_blocks(&scan, &scratch, run);
  run->busy_threads = busy_threads;
  wg_arena_free(&scratch);
  if (status == WGRID_OK && samples->active == samples->rows * samples->channels) {
    wg_release(arena, samples->flags);
    wg_release(arena, samples->row_state);
    samples->flags = samples->row_state = NULL;
  }
  return status;
}

static void read_frequencies(void *context, int64_t piece, int thread) {
  (void)thread;
  wg_samples *samples = context;
  for (int64_t c = piece * PIECE; c < wg_min((piece + 1) * PIECE, samples->channels); c++)
    samples->freq[c] = wg_get(&samples->given_freq, samples->column[c], 0);
}

wgrid_status wg_samples_scan(wg_samples *samples, wg_arena *arena, wg_run *run,
                             const double w_range[2]) {
  WG_TRY(wg_order_channels(run, &samples->given_freq, samples->column, &samples->is_sorted));
  WG_TRY(wg_parallel(run, wg_ceil_div(samples->channels, PIECE), read_frequencies, samples));
  return scan_all((scanner){.samples = samples, .w_range = w_range}, arena, run);
}

/* Scattered rows are copied, since every call reads them several times. */
static wgrid_status extract_uvw(wg_samples *part, wg_arena *arena, wg_run *run,
                                const wgrid_array *uvw) {
  if (!part->origin.list) {
    part->uvw = wg_submatrix(uvw, part->origin.first, 0, part->rows, 3);
    return WGRID_OK;
  }
  double *copy;
  WG_NEW(arena, copy, 3 * part->rows);
  for (int64_t row = 0; row < part->rows; row++) {
    wg_get_line(uvw, part->origin.list[row], 0, 1, 3, copy + 3 * row);
    if (row % PIECE == 0)
      WG_TRY(wg_run_poll(run, run->done));
  }
  part->uvw = wgrid_row_major(copy, WGRID_FLOAT64, part->rows, 3);
  return WGRID_OK;
}

wgrid_status wg_samples_extract(wg_samples *part, wg_arena *arena, wg_run *run,
                                const wg_samples *whole, const wg_subset *rows,
                                const wg_subset *channels) {
  *part = (wg_samples){.rows = rows->count,
                       .channels = channels->count,
                       .octets = wg_ceil_div(channels->count, WG_OCTET),
                       .wgt = whole->wgt,
                       .origin = *rows,
                       .signs = {whole->signs[0], whole->signs[1], whole->signs[2]}};
  WG_TRY(extract_uvw(part, arena, run, &whole->uvw));
  WG_NEW(arena, part->column, part->channels);
  WG_NEW(arena, part->freq, wg_round_up(part->channels, 16));
  for (int64_t c = 0; c < part->channels; c++) {
    part->column[c] = whole->column[wg_subset_at(channels, c)];
    part->freq[c] = whole->freq[wg_subset_at(channels, c)];
  }
  return scan_all((scanner){.samples = part, .whole = whole, .channels = channels}, arena, run);
}

wgrid_status wg_samples_reweight(wg_samples *samples, wg_arena *arena, wg_run *run,
                                 const wgrid_array *wgt) {
  const wg_samples before = *samples;
  const wg_subset channels = {.count = samples->channels};
  samples->wgt = (wgrid_array){0};
  samples->sieve_count = 0;
  WG_TRY(wg_add_sieve(samples, (wg_sieve){"wgt", *wgt, WG_WEIGHTS}));
  return scan_all(
      (scanner){.samples = samples, .whole = &before, .channels = &channels, .only_flags = 1},
      arena, run);
}

wgrid_status wg_samples_follow(wg_samples *part, wg_arena *arena, wg_run *run,
                               const wg_samples *whole, const wg_subset *channels) {
  part->wgt = whole->wgt;
  return scan_all((scanner){.samples = part, .whole = whole, .channels = channels, .only_flags = 1},
                  arena, run);
}
