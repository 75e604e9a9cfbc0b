#include "layout/sift.h"

#include <inttypes.h>
#include <math.h>

#include "layout/bytes.h"
#include "support/array.h"
#include "support/numeric.h"

enum { PIECE = WG_MOST_ROWS };

void wg_note_bad_value(wg_bad_value *first, wg_bad_value seen) {
  if (seen.is_found && (!first->is_found || seen.row < first->row ||
                        (seen.row == first->row && seen.column < first->column)))
    *first = seen;
}

/* NaN in a mask is always wrong; a weight that is not finite, only where nothing else flags. */
static void judge_value(wg_sifter *sifter, wg_bad_value place, double value) {
  const wg_sieve *sieve = place.sieve;
  int is_wrong = sieve->role == WG_MASK ? isnan(value) : sieve->role == WG_WEIGHTS;
  for (const wg_sieve *other = sifter->samples->sieves; sieve->role == WG_WEIGHTS && other < sieve;
       other++)
    is_wrong &= wg_get(&other->array, place.row, place.column) != 0;
  if (sifter->within)
    is_wrong &= wg_is_active(sifter->within, place.row, sifter->channel_of[place.column]);
  if (is_wrong)
    wg_note_bad_value(&sifter->first_bad, place);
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

/* Sets a byte for each of at most PIECE values along `axis`: zero where the value is. Returns
 * whether all are finite. */
static int mark_line(wg_sifter *sifter, wg_bad_value start, int axis, int64_t count,
                     uint8_t *marks) {
  const wgrid_array *array = &start.sieve->array;
  if (array->stride[axis] == 1 &&
      mark_adjacent(array, wg_offset(array, start.row, start.column), count, marks))
    return 1;
  const double first = wg_get(array, start.row, start.column);
  if (array->stride[axis] == 0 && isfinite(first)) {
    memset(marks, first != 0, (size_t)count);
    return 1;
  }
  double values[PIECE];
  int is_finite = 1;
  wg_get_line(array, start.row, start.column, axis, count, values);
  for (int64_t k = 0; k < count; k++) {
    uint64_t bits;
    memcpy(&bits, &values[k], sizeof bits);
    marks[k] = bits << 1 != 0;
    if (bits << 1 < (uint64_t)0x7ff << 53) /* neither infinite nor NaN */
      continue;
    is_finite = 0;
    judge_value(
        sifter,
        (wg_bad_value){1, start.sieve, start.row + (axis ? 0 : k), start.column + (axis ? k : 0)},
        values[k]);
  }
  return is_finite;
}

static int has_zero(const uint8_t *marks, int64_t count) {
  return count > 0 && memchr(marks, 0, (size_t)count) != NULL;
}

/* Clears `bits` in each of the flags whose mark is zero. */
static void clear_bits(uint8_t *flags, const uint8_t *marks, int64_t count, uint8_t bits) {
#pragma omp simd
  for (int64_t k = 0; k < count; k++)
    flags[k] &= marks[k] ? 0xff : (uint8_t)~bits;
}

static void sift_by_columns(wg_sifter *sifter, const wg_sieve *sieve, int64_t first,
                            int64_t count) {
  const wg_samples *samples = sifter->samples;
  uint8_t *flags = samples->flags + first, marks[PIECE];
  if (sieve->array.stride[1] == 0 &&
      mark_line(sifter, (wg_bad_value){1, sieve, first, 0}, 0, count, marks)) {
    for (int64_t octet = has_zero(marks, count) ? 0 : samples->octets; octet < samples->octets;
         octet++)
      clear_bits(flags + octet * samples->pitch, marks, count, 0xff);
    return;
  }
  for (int64_t c = 0; c < samples->channels; c++) {
    if (sifter->within && !wg_is_live(sifter->within, c))
      continue;
    mark_line(sifter, (wg_bad_value){1, sieve, first, samples->column[c]}, 0, count, marks);
    if (has_zero(marks, count))
      clear_bits(flags + c / WG_OCTET * samples->pitch, marks, count,
                 (uint8_t)(1U << c % WG_OCTET));
  }
}

static void sift_by_rows(wg_sifter *sifter, const wg_sieve *sieve, int64_t first, int64_t count) {
  const wg_samples *samples = sifter->samples;
  const int64_t channels = samples->channels, octets = samples->octets, pitch = samples->pitch;
  uint8_t *by_column = sifter->row_marks;
  uint8_t *by_channel = samples->is_sorted ? by_column : by_column + octets * WG_OCTET;
  for (int64_t row = first; row < first + count; row++) {
    for (int64_t column = 0; column < channels; column += PIECE)
      mark_line(sifter, (wg_bad_value){1, sieve, row, column}, 1, wg_min(PIECE, channels - column),
                by_column + column);
    if (!has_zero(by_column, channels))
      continue;
    for (int64_t c = 0; !samples->is_sorted && c < channels; c++)
      by_channel[c] = by_column[samples->column[c]];
    uint8_t *flags = samples->flags + row;
    for (int64_t octet = 0; octet < octets; octet++)
      flags[octet * pitch] &= wg_pack_bytes(by_channel + octet * WG_OCTET);
  }
}

void wg_sift_rows(wg_sifter *sifter, const wg_sieve *sieve, int64_t first, int64_t count) {
  (wg_fast_axis(&sieve->array) ? sift_by_rows : sift_by_columns)(sifter, sieve, first, count);
}

wgrid_status wg_refuse_value(const wg_samples *samples, wg_bad_value seen) {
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
