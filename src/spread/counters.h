/* Each part of the rows counts its records in a hash table of its own, since few of all possible
 * buckets exist. The tables are then joined into the index's buckets. */
#ifndef WG_COUNTERS_H
#define WG_COUNTERS_H

#include "spread/index.h"

typedef struct wg_counter {
  uint64_t bucket_key; /* never 0, for the plane's bias */
  uint32_t records;    /* then the place of the first */
  uint32_t points;
  uint32_t cells;  /* a bit for each first cell along u, and 16 more along v */
  uint32_t number; /* in the order in which the table met its buckets */
} wg_counter;

/* Starts zeroed. */
typedef struct wg_counters {
  _Alignas(64) wg_arena arena;
  wg_counter *slots; /* and one more, which stays empty */
  int64_t used;
  int size_bits;
  double missing_bytes; /* of an allocation that failed */
} wg_counters;

static inline uint64_t wg_home_slot(const wg_counters *table, uint64_t bucket_key) {
  return bucket_key * 0x9e3779b97f4a7c15 >> (64 - table->size_bits);
}

/* The bucket's counter, or the empty one that it would take. */
static inline wg_counter *wg_find_counter(const wg_counters *table, uint64_t bucket_key) {
  const uint64_t mask = ((uint64_t)1 << table->size_bits) - 1;
  uint64_t at = wg_home_slot(table, bucket_key);
  while (table->slots[at].bucket_key != bucket_key && table->slots[at].bucket_key)
    at = (at + 1) & mask;
  return &table->slots[at];
}

/* Keeps the table at most half full, whatever WG_LOCATED points add, and a small one emptier.
 * Returns 0 if it cannot. */
int wg_make_room(wg_counters *table);

/* Makes the index's buckets, and points each counter at its first record. Within a bucket the
 * records are in the order of the tables. */
wgrid_status wg_merge_counters(wg_index *index, wg_arena *arena, wg_run *run,
                               const wg_counters *tables, int64_t table_count);

/* Afterwards: the place of each counter's first record, by its number. */
void wg_list_places(const wg_counters *table, uint32_t *places);

#endif
