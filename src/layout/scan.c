/* One pass over the mask, the weights and uvw: a bit for each active sample. */
#include <inttypes.h>
#include <math.h>
#include <string.h>

#include "layout/samples.h"
#include "support/array.h"
#include "support/numeric.h"
#include "support/pages.h"

enum { PIECE = WG_MOST_ROWS };

static const uint64_t low_bits = 0x0101010101010101;

/* The first refused value that a thread has seen. */
typedef struct fault {
  int is_found;
  const wg_sieve *sieve; /* NULL: uvw */
  int64_t row, column;
} fault;

typedef struct scan_tally {
  _Alignas(64) fault fault;
  int64_t active;
  double longest[3];
  int64_t longest_row[3];
  uint8_t *live;
  uint8_t *row_marks; /* one byte for each channel of a row */
} scan_tally;

typedef struct scanner {
  wg_samples *samples;
  const double *w_range;
  int64_t block_rows;
  scan_tally *tallies;
} scanner;

static uint64_t load_bytes(const uint8_t *bytes) {
  uint64_t word;
  memcpy(&word, bytes, sizeof word);
  return word;
}

static void store_bytes(uint8_t *bytes, uint64_t word) {
  memcpy(bytes, &word, sizeof word);
}

/* 1 in each byte that is not zero. */
static uint64_t nonzero_bytes(uint64_t word) {
  const uint64_t low_seven = 0x7f * low_bits;
  return ((word | ((word & low_seven) + low_seven)) >> 7) & low_bits;
}

/* Bit k says whether bytes[k] is not zero. */
static uint8_t packed(const uint8_t *bytes) {
  const int is_little_endian = __BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__;
  const uint64_t gather = is_little_endian ? 0x0102040810204080 : 0x8040201008040201;
  return (uint8_t)(nonzero_bytes(load_bytes(bytes)) * gather >> 56);
}

static int64_t count_bits(uint64_t word) {
  word -= word >> 1 & 0x55 * low_bits;
  word = (word & 0x33 * low_bits) + (word >> 2 & 0x33 * low_bits);
  return (int64_t)(((word + (word >> 4)) & 0x0f * low_bits) * low_bits >> 56);
}

static void note_fault(scan_tally *tally, fault seen) {
  const fault *first = &tally->fault;
  if (!first->is_found || seen.row < first->row ||
      (seen.row == first->row && seen.column < first->column))
    tally->fault = seen;
}

/* NaN in a mask is always wrong; a weight that is not finite, only where no other sieve is 0. */
static void judge_value(const wg_samples *samples, scan_tally *tally, fault place, double value) {
  const wg_sieve *sieve = place.sieve;
  int is_wrong = sieve->role == WG_MASK ? isnan(value) : sieve->role == WG_WEIGHTS;
  for (const wg_sieve *other = samples->sieves; sieve->role == WG_WEIGHTS && other < sieve; other++)
    is_wrong &= wg_get(&other->array, place.row, place.column) != 0;
  if (is_wrong)
    note_fault(tally, place);
}

/* mark_line for the usual types, side by side in memory. Returns 0 if it leaves the work undone,
 * as it does when a value is not finite. */
static int mark_adjacent(const wgrid_array *array, int64_t offset, int64_t count, uint8_t *marks) {
  const void *data = array->data;
  int has_odd = 0;
  switch (array->type) {
#define MARK(code, element, is_odd)                                                                \
  case code:                                                                                       \
    _Pragma("omp simd reduction(| : has_odd)") for (int64_t k = 0; k < count; k++) {               \
      const element value = ((const element *)data)[offset + k];                                   \
      marks[k] = value != 0;                                                                       \
      has_odd |= (is_odd);                                                                         \
    }                                                                                              \
    return !has_odd;
    MARK(WGRID_INT32_NA, int32_t, value == INT32_MIN)
    MARK(WGRID_FLOAT32, float, value * 0 != 0)
    MARK(WGRID_FLOAT64, double, value * 0 != 0)
  default:
    if (wg_type_size(array->type) > 1)
      return 0;
    memcpy(marks, (const uint8_t *)data + offset, (size_t)count);
    return 1;
  }
}

/* Sets a byte for each of at most PIECE values along `axis`: zero where the value is. */
static void mark_line(const wg_samples *samples, scan_tally *tally, fault start, int axis,
                      int64_t count, uint8_t *marks) {
  const wgrid_array *array = &start.sieve->array;
  if (array->stride[axis] == 1 &&
      mark_adjacent(array, wg_offset(array, start.row, start.column), count, marks))
    return;
  const double first = wg_get(array, start.row, start.column);
  if (array->stride[axis] == 0 && isfinite(first)) {
    memset(marks, first != 0, (size_t)count);
    return;
  }
  double values[PIECE];
  wg_get_line(array, start.row, start.column, axis, count, values);
  for (int64_t k = 0; k < count; k++) {
    uint64_t bits;
    memcpy(&bits, &values[k], sizeof bits);
    marks[k] = bits << 1 != 0;
    if (bits << 1 >= (uint64_t)0x7ff << 53) /* infinite or NaN */
      judge_value(
          samples, tally,
          (fault){1, start.sieve, start.row + (axis ? 0 : k), start.column + (axis ? k : 0)},
          values[k]);
  }
}

static void clear_by_columns(wg_samples *samples, scan_tally *tally, const wg_sieve *sieve,
                             int64_t first, int64_t count) {
  uint8_t marks[PIECE] = {0};
  for (int64_t c = 0; c < samples->channels; c++) {
    if (c == 0 || sieve->array.stride[1] != 0 || samples->sieve_count > 1)
      mark_line(samples, tally, (fault){1, sieve, first, samples->column[c]}, 0, count, marks);
    uint8_t *flags = samples->flags + c / WG_OCTET * samples->pitch + first;
    for (int64_t k = 0; k < count; k += 8) {
      const uint64_t zeros = nonzero_bytes(load_bytes(marks + k)) ^ low_bits;
      store_bytes(flags + k, load_bytes(flags + k) & ~(zeros << c % WG_OCTET));
    }
  }
}

static void clear_by_rows(wg_samples *samples, scan_tally *tally, const wg_sieve *sieve,
                          int64_t first, int64_t count) {
  const int64_t channels = samples->channels, octets = samples->octets, pitch = samples->pitch;
  uint8_t *by_column = tally->row_marks;
  uint8_t *by_channel = samples->is_sorted ? by_column : by_column + octets * WG_OCTET;
  for (int64_t row = first; row < first + count; row++) {
    for (int64_t column = 0; column < channels; column += PIECE)
      mark_line(samples, tally, (fault){1, sieve, row, column}, 1, wg_min(PIECE, channels - column),
                by_column + column);
    for (int64_t c = 0; !samples->is_sorted && c < channels; c++)
      by_channel[c] = by_column[samples->column[c]];
    uint8_t *flags = samples->flags + row;
    for (int64_t octet = 0; octet < octets; octet++)
      flags[octet * pitch] &= packed(by_channel + octet * WG_OCTET);
  }
}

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
  return w_range[0] > 0 || w_range[1] < HUGE_VAL;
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

static void set_flags(const scanner *scan, scan_tally *tally, int64_t first, int64_t count) {
  wg_samples *samples = scan->samples;
  for (int64_t octet = 0; octet < samples->octets; octet++)
    memset(samples->flags + octet * samples->pitch + first,
           channels_below(octet, samples->channels), (size_t)count);
  for (const wg_sieve *sieve = samples->sieves; sieve < samples->sieves + samples->sieve_count;
       sieve++)
    (wg_fast_axis(&sieve->array) ? clear_by_rows : clear_by_columns)(samples, tally, sieve, first,
                                                                     count);
  for (int64_t row = first; is_restricted(scan->w_range) && row < first + count; row++)
    clear_outside(samples, scan->w_range, row);
}

/* Also marks the rows that are not empty as patchy. */
static void count_flags(wg_samples *samples, scan_tally *tally, int64_t first, int64_t count) {
  uint8_t *states = samples->row_state + first;
  for (int64_t octet = 0; octet < samples->octets; octet++) {
    const uint8_t *flags = samples->flags + octet * samples->pitch + first;
    uint64_t any = 0;
    int64_t active = 0;
    for (int64_t k = 0; k < count; k += 8) {
      const uint64_t word = load_bytes(flags + k);
      any |= word;
      active += count_bits(word);
      store_bytes(states + k, load_bytes(states + k) | nonzero_bytes(word) * WG_ROW_PATCHY);
    }
    tally->active += active;
    for (; any; any >>= 8)
      tally->live[octet] |= (uint8_t)any;
  }
}

static void measure_rows(const wg_samples *samples, scan_tally *tally, int64_t first,
                         int64_t count) {
  double along[3][PIECE];
  wg_get_triples(&samples->uvw, first, count, (double *[]){along[0], along[1], along[2]});
  for (int axis = 0; axis < 3; axis++) {
    const double *values = along[axis];
    for (int64_t k = 0; k < count; k++) {
      if (fabs(values[k]) <= tally->longest[axis] ||
          wg_state_of(samples, first + k) == WG_ROW_EMPTY)
        continue;
      if (!isfinite(values[k])) {
        note_fault(tally, (fault){1, NULL, first + k, axis});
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
  if (tally->fault.is_found)
    return;
  if (samples->flags) {
    set_flags(scan, tally, first, count);
    count_flags(samples, tally, first, count);
  }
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
    const uint64_t live = samples->live[octet] * low_bits;
    for (int64_t k = 0; live && k < words; k++) {
      const uint64_t word = load_bytes(samples->flags + octet * samples->pitch + first + 8 * k);
      lacks_octet[k] |= nonzero_bytes(word) ^ low_bits;
      lacks_channel[k] |= word ^ live;
    }
  }
  for (int64_t k = 0; k < words; k++) {
    uint8_t *states = samples->row_state + first + 8 * k;
    const uint64_t patchy = load_bytes(states);
    store_bytes(states,
                patchy + (patchy & ~lacks_octet[k]) + (patchy & ~nonzero_bytes(lacks_channel[k])));
  }
}

static wgrid_status refuse(const wg_samples *samples, fault seen) {
  const double value =
      wg_get(seen.sieve ? &seen.sieve->array : &samples->uvw, seen.row, seen.column);
  if (!seen.sieve)
    return wg_fail(WGRID_ERROR_VALUE,
                   "%s is %g at row %" PRId64 ", column %" PRId64
                   "; a row with an active sample must be finite: flag it with mask",
                   samples->uvw_name, value, seen.row + 1, seen.column + 1);
  if (seen.sieve->role == WG_MASK)
    return wg_fail(WGRID_ERROR_VALUE,
                   "%s is NA or NaN at row %" PRId64 ", channel %" PRId64
                   "; it must be 0 (flagged) or not 0",
                   seen.sieve->name, seen.row + 1, seen.column + 1);
  return wg_fail(WGRID_ERROR_VALUE,
                 "%s is %g at row %" PRId64 ", channel %" PRId64
                 "; it must be finite: flag the sample with mask, or give it zero weight",
                 seen.sieve->name, value, seen.row + 1, seen.column + 1);
}

static wgrid_status merge_tallies(wg_samples *samples, scan_tally *tallies, int count) {
  for (const scan_tally *part = tallies; part < tallies + count; part++) {
    if (part->fault.is_found)
      note_fault(tallies, part->fault);
    samples->active += part->active;
    for (int64_t octet = 0; octet < samples->octets; octet++)
      samples->live[octet] |= part->live[octet];
    for (int axis = 0; axis < 3; axis++)
      if (part->longest[axis] > samples->longest[axis] ||
          (part->longest[axis] == samples->longest[axis] &&
           part->longest_row[axis] < samples->longest_row[axis])) {
        samples->longest[axis] = part->longest[axis];
        samples->longest_row[axis] = part->longest_row[axis];
      }
  }
  return tallies->fault.is_found ? refuse(samples, tallies->fault) : WGRID_OK;
}

static wgrid_status scan_all(scanner *scan, wg_arena *scratch, wg_run *run) {
  wg_samples *samples = scan->samples;
  WG_NEW(scratch, scan->tallies, run->nthreads);
  for (int thread = 0; thread < run->nthreads; thread++) {
    WG_NEW(scratch, scan->tallies[thread].live, samples->octets);
    WG_NEW(scratch, scan->tallies[thread].row_marks, 2 * samples->octets * WG_OCTET);
  }
  const int64_t blocks = samples->channels ? wg_ceil_div(samples->rows, scan->block_rows) : 0;
  WG_TRY(wg_parallel(run, blocks, scan_block, scan));
  WG_TRY(merge_tallies(samples, scan->tallies, run->nthreads));
  return samples->flags ? wg_parallel(run, blocks, grade_block, scan) : WGRID_OK;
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
  WG_NEW(arena, samples->live, samples->octets);
  if (samples->sieve_count || is_restricted(w_range)) {
    /* An odd number of cache lines, so that a row's octets fall in different cache sets. */
    samples->pitch = samples->rows < 64 ? wg_round_up(samples->rows, 8)
                                        : 64 * (wg_ceil_div(samples->rows, 64) | 1);
    WG_TRY(wg_require_memory((double)samples->pitch * (double)samples->octets, "the mask"));
    WG_NEW(arena, samples->flags, samples->pitch * samples->octets);
    WG_TRY(wg_touch_pages(run, samples->flags, samples->pitch * samples->octets));
    WG_NEW(arena, samples->row_state, samples->pitch);
  } else if (samples->rows > 0) {
    samples->active = samples->rows * samples->channels;
    for (int64_t octet = 0; octet < samples->octets; octet++)
      samples->live[octet] = channels_below(octet, samples->channels);
  }
  const int64_t block_rows = wg_clamp((1 << 22) / (samples->channels + 1) / 8 * 8, 8, PIECE);
  wg_arena scratch = {0};
  const wgrid_status status =
      scan_all(&(scanner){samples, w_range, block_rows, NULL}, &scratch, run);
  wg_arena_free(&scratch);
  if (status == WGRID_OK && samples->active == samples->rows * samples->channels) {
    wg_release(arena, samples->flags);
    wg_release(arena, samples->row_state);
    samples->flags = samples->row_state = NULL;
  }
  return status;
}
