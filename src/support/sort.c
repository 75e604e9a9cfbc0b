/* A radix sort from the lowest digit, which skips the bits that all keys share. */
#include "support/sort.h"

#include <string.h>

#include "support/slices.h"

enum { DIGIT_BITS = 10, DIGITS = 1 << DIGIT_BITS };

typedef struct radix_sort {
  wg_slices slices;
  wg_keyed *from, *to;
  int shift;
  int64_t (*places)[DIGITS]; /* each slice's */
  uint64_t varying[WG_MOST_SLICES];
} radix_sort;

static void find_varying(void *context, int64_t slice, int thread) {
  (void)thread;
  radix_sort *sort = context;
  const int64_t end = wg_slice_start(sort->slices, slice + 1);
  uint64_t varying = 0;
  for (int64_t k = wg_slice_start(sort->slices, slice); k < end; k++)
    varying |= sort->from[k].key ^ sort->from[0].key;
  sort->varying[slice] = varying;
}

static void count_digits(void *context, int64_t slice, int thread) {
  (void)thread;
  const radix_sort *sort = context;
  const int64_t end = wg_slice_start(sort->slices, slice + 1);
  int64_t *counts = sort->places[slice];
  memset(counts, 0, sizeof *sort->places);
  for (int64_t k = wg_slice_start(sort->slices, slice); k < end; k++)
    counts[(sort->from[k].key >> sort->shift) % DIGITS]++;
}

static void place_digits(const radix_sort *sort) {
  for (int64_t digit = 0, next = 0; digit < DIGITS; digit++)
    for (int64_t slice = 0; slice < sort->slices.count; slice++) {
      const int64_t count = sort->places[slice][digit];
      sort->places[slice][digit] = next;
      next += count;
    }
}

static void distribute(void *context, int64_t slice, int thread) {
  (void)thread;
  const radix_sort *sort = context;
  const int64_t end = wg_slice_start(sort->slices, slice + 1);
  int64_t *places = sort->places[slice];
  for (int64_t k = wg_slice_start(sort->slices, slice); k < end; k++)
    sort->to[places[(sort->from[k].key >> sort->shift) % DIGITS]++] = sort->from[k];
}

wgrid_status wg_sort_keyed(wg_run *run, wg_arena *arena, wg_keyed **items, int64_t count) {
  radix_sort sort = {.slices = wg_slice(run, count), .from = *items};
  WG_NEW(arena, sort.to, count);
  WG_NEW(arena, sort.places, sort.slices.count);
  WG_TRY(wg_parallel(run, sort.slices.count, find_varying, &sort));
  uint64_t varying = 0;
  for (int64_t slice = 0; slice < sort.slices.count; slice++)
    varying |= sort.varying[slice];
  for (; varying; varying &= ~((uint64_t)(DIGITS - 1) << sort.shift)) {
    sort.shift = __builtin_ctzll(varying);
    WG_TRY(wg_parallel(run, sort.slices.count, count_digits, &sort));
    place_digits(&sort);
    WG_TRY(wg_parallel(run, sort.slices.count, distribute, &sort));
    *items = sort.to;
    sort.to = sort.from;
    sort.from = *items;
  }
  wg_release(arena, sort.to);
  wg_release(arena, sort.places);
  return WGRID_OK;
}

int64_t wg_keys_below(const wg_keyed *items, int64_t count, uint64_t key) {
  int64_t below = 0;
  while (count > 0) {
    const int64_t half = count / 2, is_below = items[below + half].key < key;
    below += is_below ? half + 1 : 0;
    count = is_below ? count - half - 1 : half;
  }
  return below;
}
