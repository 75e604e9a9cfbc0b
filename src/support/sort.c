#include "support/sort.h"

#include <string.h>

enum { DIGIT_BITS = 10, DIGITS = 1 << DIGIT_BITS };

static void distribute(const wg_keyed *from, wg_keyed *to, int64_t count, int shift) {
  int64_t places[DIGITS + 1] = {0};
  for (int64_t k = 0; k < count; k++)
    places[(from[k].key >> shift) % DIGITS + 1]++;
  for (int digit = 1; digit < DIGITS; digit++)
    places[digit] += places[digit - 1];
  for (int64_t k = 0; k < count; k++)
    to[places[(from[k].key >> shift) % DIGITS]++] = from[k];
}

wgrid_status wg_sort_keyed(wg_keyed *items, int64_t count) {
  wg_arena arena = {0};
  wg_keyed *from = items, *to;
  WG_NEW(&arena, to, count);
  uint64_t varying = 0;
  for (int64_t k = 0; k < count; k++)
    varying |= items[k].key ^ items[0].key;
  while (varying) {
    const int shift = __builtin_ctzll(varying);
    distribute(from, to, count, shift);
    varying &= ~((uint64_t)(DIGITS - 1) << shift);
    wg_keyed *sorted = to;
    to = from;
    from = sorted;
  }
  if (from != items)
    memcpy(items, from, (size_t)count * sizeof *items);
  wg_arena_free(&arena);
  return WGRID_OK;
}
