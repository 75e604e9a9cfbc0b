#include "fft/fft.h"

#include <limits.h>
#include <math.h>

#include "support/numeric.h"

int64_t wg_fft_size(int64_t least) {
  int64_t best = INT64_MAX;
  for (int64_t sevens = 16; sevens < best; sevens *= 7)
    for (int64_t fives = sevens; fives < best; fives *= 5)
      for (int64_t threes = fives; threes < best; threes *= 3) {
        int64_t size = threes;
        while (size < least)
          size *= 2;
        best = wg_min(best, size);
      }
  return best;
}

static void add_passes(wg_fft *fft, int radix, int most, int64_t *rest) {
  for (; most > 0 && *rest % radix == 0; most--, *rest /= radix)
    fft->radix[fft->passes++] = radix;
}

/* Eights come first, while a pass is larger than the first cache. Returns 0 if the size has no such
 * factors. */
static int factorise(wg_fft *fft, int tens, int twelves, int last) {
  int64_t rest = fft->size / last;
  const int twos = __builtin_ctzll((uint64_t)rest) - tens - 2 * twelves, fours = (3 - twos % 3) % 3;
  if (fft->size % last || rest == 1 || twos < 2 * fours)
    return 0;
  fft->passes = 0;
  add_passes(fft, 8, (twos - 2 * fours) / 3, &rest);
  add_passes(fft, 12, twelves, &rest);
  add_passes(fft, 10, tens, &rest);
  for (int radix = 7; radix >= 3; radix -= 2)
    add_passes(fft, radix, INT_MAX, &rest);
  add_passes(fft, 4, fours, &rest);
  fft->radix[fft->passes++] = last;
  return rest == 1;
}

/* Each pass stores the whole panel, which takes longer than its arithmetic, so they are as few as
 * can be. The last needs no twiddles. Radices above 8 need the 32 registers of the widest vectors.
 */
static void choose_radices(wg_fft *fft) {
  static const int lasts[] = {8, 4, 16, 12};
  const int is_wide = wg_vector_bytes(fft->machine) == 64, most = is_wide ? 3 : 0;
  wg_fft trial = *fft;
  for (int tens = 0; tens <= most; tens++)
    for (int twelves = 0; twelves <= most; twelves++)
      for (int k = 0; k < (is_wide ? 4 : 2); k++)
        if (factorise(&trial, tens, twelves, lasts[k]) &&
            (!fft->passes || trial.passes < fft->passes))
          *fft = trial;
  for (int pass = 0; pass < fft->passes; pass++)
    fft->length[pass] = pass ? fft->length[pass - 1] / fft->radix[pass - 1] : fft->size;
}

/* exp(-2 pi i k / size), from the cosines of the first quarter. */
static void put_twiddle(const wg_fft *fft, const double *cosines, int64_t k, void *table,
                        int64_t index) {
  const int64_t quarter = fft->size / 4;
  const int quadrant = (k >= quarter) + (k >= 2 * quarter) + (k >= 3 * quarter);
  const double c = cosines[k - quadrant * quarter], s = cosines[(quadrant + 1) * quarter - k];
  const double turned[] = {c, -s, -c, s, c};
  wg_put_real(fft->machine, table, 2 * index, turned[quadrant]);
  wg_put_real(fft->machine, table, 2 * index + 1, turned[quadrant + 1]);
}

static wgrid_status make_twiddles(wg_fft *fft, wg_arena *arena) {
  const int64_t quarter = fft->size / 4;
  const double step = 2 * WG_PI / (double)fft->size;
  double *cosines;
  WG_NEW(arena, cosines, quarter + 1);
  for (int64_t k = 0; k <= quarter; k++)
    cosines[k] = 2 * k < quarter ? cos(step * (double)k) : sin(step * (double)(quarter - k));
  for (int pass = 0; pass + 1 < fft->passes; pass++) {
    const int64_t radix = fft->radix[pass], length = fft->length[pass];
    void *table = fft->twiddles[pass] =
        wg_allocate(arena, length, (size_t)wg_pair_bytes(fft->machine));
    if (!table)
      return WGRID_ERROR_MEMORY;
    for (int64_t j = 0; j < length / radix; j++)
      for (int64_t k = 1; k < radix; k++)
        put_twiddle(fft, cosines, j * k * (fft->size / length), table, j * (radix - 1) + k - 1);
  }
  wg_release(arena, cosines);
  return WGRID_OK;
}

wgrid_status wg_fft_init(wg_fft *fft, wg_arena *arena, int64_t size, wg_machine machine,
                         int use_fftw) {
  *fft = (wg_fft){.size = size, .machine = machine};
  if (use_fftw)
    return wg_fftw_plan(fft);
  choose_radices(fft);
  return make_twiddles(fft, arena);
}

int64_t wg_fft_slot(const wg_fft *fft, int64_t index) {
  if (fft->passes == 0)
    return index;
  uint32_t slot = 0, rest = (uint32_t)index;
  for (int pass = 0; pass < fft->passes; pass++) {
    const uint32_t radix = (uint32_t)fft->radix[pass];
    slot = slot * radix + rest % radix;
    rest /= radix;
  }
  return slot;
}
