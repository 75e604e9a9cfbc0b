/* Sorting by integer keys. */
#ifndef WG_SORT_H
#define WG_SORT_H

#include "support/memory.h"

typedef struct wg_keyed {
  uint64_t key;
  int64_t value;
} wg_keyed;

/* Stable, in linear time. */
wgrid_status wg_sort_keyed(wg_keyed *items, int64_t count);

#endif
