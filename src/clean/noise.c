/* Exact medians without a copy of the image. Histograms narrow down a range of values, until few
 * enough lie in it to be gathered and selected from. */
#include "clean/noise.h"

#include <math.h>
#include <string.h>

#include "support/array.h"
#include "support/memory.h"
#include "support/numeric.h"

enum { KEY_BINS = 1 << 16, MOST_GATHERED = 1 << 18, PIECE = 256 };

static const double sigma_per_deviation = 1.4826; /* of a normal distribution */
static const uint64_t sign_bit = UINT64_C(1) << 63;

/* Keys rise with the numbers. */
static uint64_t key_of(double value) {
  uint64_t bits;
  memcpy(&bits, &value, sizeof bits);
  return bits ^ ((0 - (bits >> 63)) | sign_bit);
}

static double value_of(uint64_t key) {
  const uint64_t bits = key & sign_bit ? key ^ sign_bit : ~key;
  double value;
  memcpy(&value, &bits, sizeof value);
  return value;
}

/* The `count` keys from `least` to `least + extent`. */
typedef struct key_range {
  uint64_t least, extent;
  int64_t count;
} key_range;

typedef struct median_search {
  const wgrid_array *pixels;
  const wg_sky *sky;
  int64_t row_step;
  wg_run *run;
  int is_deviation; /* the values are then distances from `middle` */
  double middle;
  key_range range;
  int bin_shift; /* negative while gathering */
  int64_t *bins; /* of each thread */
  uint64_t *gathered;
  atomic_llong used;
} median_search;

/* Those in the range, of the pixels from [first, j] on, less its least. Gives their number. */
static int64_t read_keys(const median_search *search, int64_t first, int64_t j,
                         uint64_t keys[PIECE]) {
  const wg_sky *sky = search->sky;
  const int64_t length = wg_min(PIECE, sky->npix[0] - first);
  const int has_horizon = sky->visible < sky->npix[0] * sky->npix[1];
  const key_range range = search->range;
  double values[PIECE], unused;
  int64_t count = 0;
  wg_get_line(search->pixels, first, j, 0, length, values);
  for (int64_t k = 0; k < length; k++) {
    if (has_horizon && !wg_sky_pixel(sky, first + k, j, &unused, &unused))
      continue;
    const double value = search->is_deviation ? fabs(values[k] - search->middle) : values[k];
    keys[count] = key_of(value) - range.least;
    count += keys[count] <= range.extent;
  }
  return count;
}

static void scan_row(void *context, int64_t row, int thread) {
  median_search *search = context;
  int64_t *bins = search->bins + (int64_t)thread * KEY_BINS;
  const int shift = search->bin_shift;
  for (int64_t first = 0; first < search->sky->npix[0]; first += PIECE) {
    uint64_t keys[PIECE];
    const int64_t count = read_keys(search, first, row * search->row_step, keys);
    if (shift < 0)
      memcpy(search->gathered + atomic_fetch_add(&search->used, count), keys,
             (size_t)count * sizeof *keys);
    for (int64_t k = 0; shift >= 0 && k < count; k++)
      bins[keys[k] >> shift]++;
  }
}

static wgrid_status scan(median_search *search, key_range range, int bin_shift) {
  search->range = range;
  search->bin_shift = bin_shift;
  atomic_store(&search->used, 0);
  if (bin_shift >= 0)
    memset(search->bins, 0, (size_t)search->run->nthreads * KEY_BINS * sizeof *search->bins);
  return wg_parallel(search->run, wg_ceil_div(search->sky->npix[1], search->row_step), scan_row,
                     search);
}

/* Hoare's selection: the key with `rank` others before it. */
static uint64_t select_key(uint64_t *keys, int64_t count, int64_t rank) {
  for (int64_t low = 0, high = count - 1; low < high;) {
    const uint64_t pivot = keys[low + (int64_t)(keys[rank] % (uint64_t)(high - low + 1))];
    int64_t left = low, right = high;
    while (left <= right) {
      while (keys[left] < pivot)
        left++;
      while (keys[right] > pivot)
        right--;
      if (left > right)
        break;
      const uint64_t held = keys[left];
      keys[left++] = keys[right];
      keys[right--] = held;
    }
    low = right < rank ? left : low;
    high = rank < left ? right : high;
  }
  return keys[rank];
}

/* The bin of the last scan that holds `*rank`, which becomes the rank within it. */
static key_range bin_of_rank(const median_search *search, int64_t *rank) {
  for (uint64_t bin = 0;; bin++) {
    int64_t count = 0;
    for (int thread = 0; thread < search->run->nthreads; thread++)
      count += search->bins[(uint64_t)thread * KEY_BINS + bin];
    if (*rank < count || bin == KEY_BINS - 1)
      return (key_range){search->range.least + (bin << search->bin_shift),
                         (UINT64_C(1) << search->bin_shift) - 1, count};
    *rank -= count;
  }
}

/* The mean of the values of two ranks within the range, whose extent is 2^bits - 1. */
static wgrid_status mean_of_ranks(median_search *search, key_range range, int bits, int64_t lower,
                                  int64_t upper, double *mean) {
  *mean = value_of(range.least);
  if (bits == 0)
    return WGRID_OK;
  if (range.count <= MOST_GATHERED) {
    WG_TRY(scan(search, range, -1));
    *mean = value_of(range.least + select_key(search->gathered, range.count, lower)) / 2;
    *mean += value_of(range.least + select_key(search->gathered, range.count, upper)) / 2;
    return WGRID_OK;
  }
  bits -= 16;
  WG_TRY(scan(search, range, bits));
  const key_range low_bin = bin_of_rank(search, &lower), high_bin = bin_of_rank(search, &upper);
  if (low_bin.least == high_bin.least)
    return mean_of_ranks(search, low_bin, bits, lower, upper, mean);
  double low, high;
  WG_TRY(mean_of_ranks(search, low_bin, bits, lower, lower, &low));
  WG_TRY(mean_of_ranks(search, high_bin, bits, upper, upper, &high));
  *mean = low / 2 + high / 2;
  return WGRID_OK;
}

static wgrid_status find_noise(median_search *search, wg_arena *arena, double *noise) {
  const wg_sky *sky = search->sky;
  key_range all = {0, UINT64_MAX, sky->visible};
  if (sky->visible < sky->npix[0] * sky->npix[1])
    search->row_step = 1;
  else
    all.count = sky->npix[0] * wg_ceil_div(sky->npix[1], search->row_step);
  *noise = 0;
  if (all.count == 0)
    return WGRID_OK;
  WG_NEW(arena, search->gathered, wg_min(all.count, MOST_GATHERED));
  WG_NEW(arena, search->bins, (int64_t)search->run->nthreads * KEY_BINS);
  double middle, deviation;
  WG_TRY(mean_of_ranks(search, all, 64, (all.count - 1) / 2, all.count / 2, &middle));
  search->is_deviation = 1;
  search->middle = middle;
  WG_TRY(mean_of_ranks(search, all, 64, (all.count - 1) / 2, all.count / 2, &deviation));
  *noise = sigma_per_deviation * deviation;
  return WGRID_OK;
}

wgrid_status wg_measure_noise(const wgrid_array *pixels, const wg_sky *sky, int64_t row_step,
                              wg_run *run, double *noise) {
  wg_arena arena = {0};
  median_search search = {.pixels = pixels, .sky = sky, .row_step = row_step, .run = run};
  const wgrid_status status = find_noise(&search, &arena, noise);
  wg_arena_free(&arena);
  return status;
}
