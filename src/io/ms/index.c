#include "io/ms/index.h"

#include <string.h>

#include "support/numeric.h"

static const int64_t most_rows = (int64_t)1 << 31;

/* Keys are compared by their bits, so that a time that is NaN equals itself. */
typedef struct key_bits {
  uint64_t word[3];
} key_bits;

static key_bits bits_of(const wg_row_key *key) {
  key_bits bits;
  memcpy(&bits, key, sizeof bits);
  return bits;
}

/* The slot that holds the key, or the empty one where it belongs. */
static uint32_t *slot_of(const wg_row_index *index, const wg_row_key *key) {
  const key_bits bits = bits_of(key);
  uint64_t hash = 0;
  for (size_t k = 0; k < WG_COUNT(bits.word); k++) {
    hash = (hash ^ bits.word[k]) * 0x9e3779b97f4a7c15U;
    hash ^= hash >> 29;
  }
  for (int64_t at = (int64_t)((hash >> 32) * (uint64_t)index->slot_count >> 32);;
       at = at + 1 < index->slot_count ? at + 1 : 0) {
    uint32_t *slot = &index->slots[at];
    if (*slot == 0 || memcmp(bits_of(&index->keys[*slot - 1]).word, bits.word, sizeof bits) == 0)
      return slot;
  }
}

static wgrid_status resize(wg_row_index *index, int64_t room) {
  const wg_row_index old = *index;
  if (room > most_rows)
    return wg_fail(WGRID_ERROR_LIMIT, "more than 2^31 times and baselines cannot be matched; take "
                                      "one window or a part of the set at a time");
  index->room = room;
  index->slot_count = room + room / 2 + 1;
  wg_release(index->arena, old.slots);
  WG_TRY(wg_require_memory((double)room * (double)(30 + index->mark_bytes), "matching the rows"));
  WG_NEW(index->arena, index->keys, room);
  WG_NEW(index->arena, index->marks, room * index->mark_bytes);
  if (old.count > 0) {
    memcpy(index->keys, old.keys, (size_t)old.count * sizeof *old.keys);
    memcpy(index->marks, old.marks, (size_t)(old.count * old.mark_bytes));
  }
  wg_release(index->arena, old.keys);
  wg_release(index->arena, old.marks);
  WG_NEW(index->arena, index->slots, index->slot_count);
  for (int64_t row = 0; row < old.count; row++)
    *slot_of(index, &index->keys[row]) = (uint32_t)(row + 1);
  return WGRID_OK;
}

wgrid_status wg_index_init(wg_row_index *index, wg_arena *arena, int64_t expected, int64_t marks) {
  *index = (wg_row_index){.arena = arena, .mark_bytes = wg_ceil_div(marks, 8)};
  return resize(index, wg_max(expected, 16));
}

int64_t wg_find_row(const wg_row_index *index, const wg_row_key *key) {
  return (int64_t)*slot_of(index, key) - 1;
}

/* By doubling and then halving, as a set whose times are all 0 has very many repeats. */
int64_t wg_first_unmarked(const wg_row_index *index, wg_row_key *key, int64_t mark) {
  int64_t low = 0, high = INT64_MAX, found = -1; /* the repeat is from `low` to `high` */
  while (low < high) {
    key->repeat = high == INT64_MAX ? 2 * low : (low + high) / 2;
    const int64_t row = wg_find_row(index, key);
    if (row >= 0 && wg_has_mark(index, row, mark))
      low = key->repeat + 1;
    else
      high = key->repeat, found = row;
  }
  key->repeat = low;
  return found;
}

wgrid_status wg_claim_row(wg_row_index *index, wg_row_key key, int64_t mark, int64_t *row) {
  *row = wg_first_unmarked(index, &key, mark);
  if (*row < 0) {
    if (index->count == index->room)
      WG_TRY(resize(index, index->room + index->room / 2));
    *row = index->count++;
    index->keys[*row] = key;
    *slot_of(index, &key) = (uint32_t)index->count;
  }
  wg_set_mark(index, *row, mark);
  return WGRID_OK;
}

void wg_clear_marks(const wg_row_index *index) {
  memset(index->marks, 0, (size_t)(index->count * index->mark_bytes));
}
