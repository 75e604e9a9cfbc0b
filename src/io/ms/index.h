/* Rows by their time and antennas, numbered as they were added, each with some marks.
 *
 * A set may hold a time and a baseline more than once in one window. Each repeat is a row of its
 * own here, and the n-th in one window belongs with the n-th in another. */
#ifndef WG_MS_INDEX_H
#define WG_MS_INDEX_H

#include "io/ms/set.h"

typedef struct wg_row_key {
  double time;
  int32_t antenna[2];
  int64_t repeat; /* from 0 */
} wg_row_key;

static inline wg_row_key wg_key_of(const wg_ms_row *row) {
  return (wg_row_key){row->time, {row->antenna[0], row->antenna[1]}, 0};
}

typedef struct wg_row_index {
  wg_arena *arena;
  int64_t count, room, slot_count;
  int64_t mark_bytes; /* of a row */
  wg_row_key *keys;
  uint8_t *marks;
  uint32_t *slots; /* a hash table of rows, plus 1 */
} wg_row_index;

/* It grows past `expected` rows if it has to. */
wgrid_status wg_index_init(wg_row_index *index, wg_arena *arena, int64_t expected, int64_t marks);

/* The row, or -1. */
int64_t wg_find_row(const wg_row_index *index, const wg_row_key *key);

/* Sets key->repeat to the first without `mark`, and gives that row, or -1 if there is none yet.
 * The repeats that have the mark must come first. */
int64_t wg_first_unmarked(const wg_row_index *index, wg_row_key *key, int64_t mark);

/* Gives that row the mark, and adds it first if need be. */
wgrid_status wg_claim_row(wg_row_index *index, wg_row_key key, int64_t mark, int64_t *row);

void wg_clear_marks(const wg_row_index *index);

static inline int wg_has_mark(const wg_row_index *index, int64_t row, int64_t mark) {
  return index->marks[row * index->mark_bytes + mark / 8] >> (mark & 7) & 1;
}

static inline void wg_set_mark(const wg_row_index *index, int64_t row, int64_t mark) {
  index->marks[row * index->mark_bytes + mark / 8] |= (uint8_t)(1 << (mark & 7));
}

#endif
