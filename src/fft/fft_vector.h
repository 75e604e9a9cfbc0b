/* In-place radix passes over a panel: decimation in frequency toward the grid, and its transpose
 * toward the image. Every lane is busy, and no pass reorders the data. */
#include "fft/butterfly_vector.h"
#include "fft/fft.h"

enum { CACHED_VECTORS = 24576 / VECTOR_BYTES };

/* Memory that will be needed after a transform, fetched a little with each butterfly so that the
 * waiting hides behind the arithmetic. Each is `count` vectors; the first comes in pieces of PAIRS
 * that start `pitch` apart. */
typedef struct lookahead {
  const vec *pieces, *line;
  uint64_t pitch, count[2], done;
} lookahead;

INLINE void fetch_ahead(lookahead *ahead) {
  if (!ahead)
    return;
  const uint64_t k = ahead->done++;
  if (k < ahead->count[0])
    __builtin_prefetch(ahead->pieces + k / PAIRS * ahead->pitch + k % PAIRS, 0, 2);
  if (k < ahead->count[1])
    __builtin_prefetch(ahead->line + k, 0, 2);
}

INLINE void radix_step(int radix, int sign, vec *data, int64_t stride, const pair *twiddles) {
  vec x[LARGEST_RADIX];
  UNROLLED for (int k = 0; k < radix; k++) x[k] = data[k * stride];
  butterfly(radix, sign, x, twiddles);
  UNROLLED for (int k = 0; k < radix; k++) data[k * stride] = x[k];
}

/* One pass over `total` vectors, in transforms of `length`. A larger butterfly takes longer,
 * so it fetches more. */
INLINE void radix_pass(int radix, int sign, vec *data, int64_t total, int64_t length,
                       const pair *twiddles, lookahead *ahead) {
  const int64_t stride = length / radix;
  for (vec *block = data; block < data + total; block += length)
    for (int64_t j = 0; j < stride; j++) {
      UNROLLED for (int k = 0; k < radix; k += 4) fetch_ahead(ahead);
      radix_step(radix, sign, block + j, stride, twiddles ? twiddles + j * (radix - 1) : NULL);
    }
}

INLINE void any_pass(const wg_fft *fft, int pass, int sign, vec *data, int64_t total,
                     int64_t length, lookahead *ahead) {
  const pair *twiddles = fft->twiddles[pass];
#define RADIX_CASE(radix, direction, length, twiddles)                                             \
  case (radix) * (direction):                                                                      \
    radix_pass(radix, direction, data, total, length, twiddles, ahead);                            \
    break;
#define CASES(radix) RADIX_CASE(radix, -1, length, twiddles) RADIX_CASE(radix, 1, length, twiddles)
#define LAST_CASES(radix) RADIX_CASE(radix, -1, radix, NULL) RADIX_CASE(radix, 1, radix, NULL)
  if (twiddles)
    switch (sign * fft->radix[pass]) {
      FOR_RADICES(CASES)
    default:
      break;
    }
  else
    switch (sign * fft->radix[pass]) {
      FOR_LAST_RADICES(LAST_CASES)
    default:
      break;
    }
}

static void run_pass(const wg_fft *fft, int pass, int sign, vec *data, int64_t total,
                     int64_t length, lookahead *shared) {
  lookahead ahead = *shared;
  any_pass(fft, pass, sign, data, total, length, &ahead);
  shared->done = ahead.done;
}

/* Depth first until the transforms fit the first cache, and then a pass at a time. */
static void run_passes(const wg_fft *fft, int pass, int sign, vec *data, int64_t total,
                       int64_t length, lookahead *ahead) {
  const int64_t shorter = length / fft->radix[pass];
  const int64_t piece = total <= CACHED_VECTORS ? total : shorter;
  if (sign < 0)
    run_pass(fft, pass, sign, data, total, length, ahead);
  for (int64_t start = 0; pass + 1 < fft->passes && start < total; start += piece)
    run_passes(fft, pass + 1, sign, data + start, piece, shorter, ahead);
  if (sign > 0)
    run_pass(fft, pass, sign, data, total, length, ahead);
}

/* Returns where the result is. The panel has room for twice the size if FFTW is used. */
static vec *transform(const wg_fft *fft, int sign, vec *panel, lookahead ahead) {
  if (fft->passes == 0) {
    wg_fftw_execute(fft, sign, panel);
    return panel + fft->size;
  }
  run_passes(fft, 0, sign, panel, fft->size, fft->size, &ahead);
  return panel;
}

/* Passes [first, end) of a panel that fits the first cache, with nothing to fetch. */
static void passes_in_cache(const wg_fft *fft, int sign, vec *panel, int first, int end) {
  for (int k = first; k < end; k++) {
    const int pass = sign < 0 ? k : first + end - 1 - k;
    any_pass(fft, pass, sign, panel, fft->size, fft->length[pass], NULL);
  }
}
