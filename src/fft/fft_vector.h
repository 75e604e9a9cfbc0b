/* In-place radix passes over a panel: decimation in frequency toward the grid, and its transpose
 * toward the image. Every lane is busy, and no pass reorders the data. */
#include "fft/fft.h"
#include "support/vector.h"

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

/* x[k] becomes the sum of x[j] exp(2 pi i sign j k / radix). */
INLINE void butterfly_4(int sign, vec x[4]) {
  const vec even = x[0] + x[2], odd = x[1] + x[3], lower = x[0] - x[2], upper = x[1] - x[3];
  x[0] = even + odd;
  x[1] = v_fma_i(lower, v_all(1), sign, upper);
  x[2] = even - odd;
  x[3] = v_fma_i(lower, v_all(1), -sign, upper);
}

INLINE void butterfly_8(int sign, vec x[8]) {
  const vec root = v_all((real)0.70710678118654752440), one = v_all(1);
  vec even[4] = {x[0], x[2], x[4], x[6]}, odd[4] = {x[1], x[3], x[5], x[7]};
  butterfly_4(sign, even);
  butterfly_4(sign, odd);
  const vec first = v_fma_i(odd[1], one, sign, odd[1]), third = v_fma_i(odd[3], one, -sign, odd[3]);
  x[0] = even[0] + odd[0];
  x[4] = even[0] - odd[0];
  x[1] = v_fma(first, root, even[1]);
  x[5] = v_fma(first, -root, even[1]);
  x[2] = v_fma_i(even[2], one, sign, odd[2]);
  x[6] = v_fma_i(even[2], one, -sign, odd[2]);
  x[3] = v_fma(third, -root, even[3]);
  x[7] = v_fma(third, root, even[3]);
}

INLINE void butterfly_odd(int radix, int sign, vec *x) {
  /* The cosine and sine of 2 pi k / radix, for k = 0 .. radix / 2. */
  static const double roots[3][4][2] = {{{1, 0}, {-0.5, 0.86602540378443864676}},
                                        {{1, 0},
                                         {0.30901699437494742410, 0.95105651629515357212},
                                         {-0.80901699437494742410, 0.58778525229247312917}},
                                        {{1, 0},
                                         {0.62348980185873353053, 0.78183148246802980871},
                                         {-0.22252093395631440429, 0.97492791218182360702},
                                         {-0.90096886790241912624, 0.43388373911755812048}}};
  const int half = radix / 2;
  const vec center = x[0];
  vec sums[4], differences[4];
  UNROLLED for (int j = 1; j <= half; j++) {
    sums[j] = x[j] + x[radix - j];
    differences[j] = x[j] - x[radix - j];
    x[0] += sums[j];
  }
  UNROLLED for (int k = 1; k <= half; k++) {
    vec even = center, odd = center;
    UNROLLED for (int j = 1; j <= half; j++) {
      const int turn = j * k % radix;
      const double *root = roots[half - 1][turn <= half ? turn : radix - turn];
      const vec sine = v_all((real)(turn <= half ? root[1] : -root[1]));
      even = v_fma(sums[j], v_all((real)root[0]), even);
      odd = j == 1 ? differences[j] * sine : v_fma(differences[j], sine, odd);
    }
    x[k] = v_fma_i(even, v_all(1), sign, odd);
    x[radix - k] = v_fma_i(even, v_all(1), -sign, odd);
  }
}

INLINE void twiddle(int radix, int sign, vec *x, const pair *twiddles) {
  UNROLLED for (int k = 1; k < radix; k++) x[k] =
      v_fma_i(x[k], v_all(twiddles[k - 1].re), -sign, x[k] * twiddles[k - 1].im);
}

/* `twiddles` may be NULL. */
INLINE void butterfly(int radix, int sign, vec *x, const pair *twiddles) {
  if (twiddles && sign > 0)
    twiddle(radix, sign, x, twiddles);
  if (radix == 8)
    butterfly_8(sign, x);
  else if (radix == 4)
    butterfly_4(sign, x);
  else
    butterfly_odd(radix, sign, x);
  if (twiddles && sign < 0)
    twiddle(radix, sign, x, twiddles);
}

INLINE void radix_step(int radix, int sign, vec *data, int64_t stride, const pair *twiddles) {
  vec x[8];
  UNROLLED for (int k = 0; k < radix; k++) x[k] = data[k * stride];
  butterfly(radix, sign, x, twiddles);
  UNROLLED for (int k = 0; k < radix; k++) data[k * stride] = x[k];
}

/* One pass over `total` vectors, in transforms of `length`. */
INLINE void radix_pass(int radix, int sign, vec *data, int64_t total, int64_t length,
                       const pair *twiddles, lookahead *ahead) {
  const int64_t stride = length / radix;
  if (!twiddles) {
    for (vec *block = data; radix % 2 == 0 && block < data + total; block += radix) {
      fetch_ahead(ahead);
      radix_step(radix, sign, block, 1, NULL);
    }
    return;
  }
  for (vec *block = data; block < data + total; block += length)
    for (int64_t j = 0; j < stride; j++) {
      fetch_ahead(ahead);
      radix_step(radix, sign, block + j, stride, twiddles + j * (radix - 1));
    }
}

INLINE void any_pass(const wg_fft *fft, int pass, int sign, vec *data, int64_t total,
                     int64_t length, lookahead *ahead) {
  switch (sign * fft->radix[pass]) {
#define RADIX_CASE(radix, direction)                                                               \
  case (radix) * (direction):                                                                      \
    radix_pass(radix, direction, data, total, length, fft->twiddles[pass], ahead);                 \
    break;
#define RADIX_CASES(radix) RADIX_CASE(radix, -1) RADIX_CASE(radix, 1)
    RADIX_CASES(3) RADIX_CASES(4) RADIX_CASES(5) RADIX_CASES(7) RADIX_CASES(8) default : break;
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

INLINE vec *transform_in_cache(const wg_fft *fft, int sign, vec *panel) {
  if (fft->passes == 0)
    return transform(fft, sign, panel, (lookahead){0});
  passes_in_cache(fft, sign, panel, 0, fft->passes);
  return panel;
}
