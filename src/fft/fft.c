#include "fft/fft.h"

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

/* Large radices come first, while a pass is larger than the first cache, and last, where they
 * need no twiddles. */
static void choose_radices(wg_fft *fft) {
  const int twos = __builtin_ctzll((uint64_t)fft->size);
  int fours = (3 - twos % 3) % 3, eights = (twos - 2 * fours) / 3;
  const int last = eights ? 8 : 4;
  *(eights ? &eights : &fours) -= 1;
  while (eights--)
    fft->radix[fft->passes++] = 8;
  int64_t odd = fft->size >> twos;
  for (int radix = 7; radix >= 3; radix -= 2)
    for (; odd % radix == 0; odd /= radix)
      fft->radix[fft->passes++] = radix;
  while (fours--)
    fft->radix[fft->passes++] = 4;
  fft->radix[fft->passes++] = last;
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
