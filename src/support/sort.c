/* A radix sort from the lowest digit, which skips the bits that all keys share. */
#include "support/sort.h"

#include <string.h>

#include "support/portions.h"

enum { DIGIT_BITS = 10, DIGITS = 1 << DIGIT_BITS };

typedef struct radix_sort {
  wg_portions portions;
  wg_keyed *from, *to;
  int shift;
  int64_t (*places)[DIGITS]; /* each portion's */
  uint64_t varying[WG_MOST_PORTIONS];
} radix_sort;

static void find_varying(void *context, int64_t portion, int thread) {
  (void)thread;
  radix_sort *sort = context;
  const int64_t end = wg_portion_start(sort->portions, portion + 1);
  uint64_t varying = 0;
  for (int64_t k = wg_portion_start(sort->portions, portion); k < end; k++)
    varying |= sort->from[k].key ^ sort->from[0].key;
  sort->varying[portion] = varying;
}

static void count_digits(void *context, int64_t portion, int thread) {
  (void)thread;
  const radix_sort *sort = context;
  const int64_t end = wg_portion_start(sort->portions, portion + 1);
  int64_t *counts = sort->places[portion];
  memset(counts, 0, sizeof *sort->places);
  for (int64_t k = wg_portion_start(sort->portions, portion); k < end; k++)
    counts[(sort->from[k].key >> sort->shift) % DIGITS]++;
}

static void place_digits(const radix_sort *sort) {
  for (int64_t digit = 0, next = 0; digit < DIGITS; digit++)
    for (int64_t portion = 0; portion < sort->portions.count; portion++) {
      const int64_t count = sort->places[portion][digit];
      sort->places[portion][digit] = next;
      next += count;
    }
}

static void distribute(void *context, int64_t portion, int thread) {
  (void)thread;
  const radix_sort *sort = context;
  const int64_t end = wg_portion_start(sort->portions, portion + 1);
  int64_t *places = sort->places[portion];
  for (int64_t k = wg_portion_start(sort->portions, portion); k < end; k++)
    sort->to[places[(sort->from[k].key >> sort->shift) % DIGITS]++] = sort->from[k];
}

wgrid_status wg_sort_keyed(wg_run *run, wg_arena *arena, wg_keyed **items, int64_t count) {
  radix_sort sort = {.portions = wg_apportion(run, count), .from = *items};
  WG_NEW(arena, sort.to, count);
  WG_NEW(arena, sort.places, sort.portions.count);
  WG_TRY(wg_parallel(run, sort.portions.count, find_varying, &sort));
  uint64_t varying = 0;
  for (int64_t portion = 0; portion < sort.portions.count; portion++)
    varying |= sort.varying[portion];
  for (; varying; varying &= ~((uint64_t)(DIGITS - 1) << sort.shift)) {
    sort.shift = __builtin_ctzll(varying);
    WG_TRY(wg_parallel(run, sort.portions.count, count_digits, &sort));
    place_digits(&sort);
    WG_TRY(wg_parallel(run, sort.portions.count, distribute, &sort));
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
