/* Sorting by integer keys. */
#ifndef WG_SORT_H
#define WG_SORT_H

#include "support/memory.h"
#include "support/run.h"

typedef struct wg_keyed {
  uint64_t key;
  int64_t value;
} wg_keyed;

/* Stable and parallel, in linear time. The items belong to `arena`, and may move within it. */
wgrid_status wg_sort_keyed(wg_run *run, wg_arena *arena, wg_keyed **items, int64_t count);

/* How many of the sorted items have a key below `key`. */
int64_t wg_keys_below(const wg_keyed *items, int64_t count, uint64_t key);

#endif
