/* Parallel passes over a list that first count, and then write where the counts before them end.
 * What they write does not depend on the number of slices. */
#ifndef WG_SLICES_H
#define WG_SLICES_H

#include "support/numeric.h"
#include "support/run.h"

enum { WG_MOST_SLICES = 256 };

typedef struct wg_slices {
  int64_t items, count;
} wg_slices;

static inline wg_slices wg_slice(const wg_run *run, int64_t items) {
  enum { LEAST_ITEMS = 2048, EACH_THREAD = 4 };
  const int64_t most = wg_min((int64_t)EACH_THREAD * run->nthreads, WG_MOST_SLICES);
  return (wg_slices){items, wg_clamp(items / LEAST_ITEMS, 1, most)};
}

/* `slice` may be the count. */
static inline int64_t wg_slice_start(wg_slices slices, int64_t slice) {
  return slices.items * slice / slices.count;
}

/* Replaces each slice's count by the sum of those before it, and returns the total. */
static inline int64_t wg_counts_to_starts(wg_slices slices, int64_t *counts) {
  int64_t total = 0;
  for (int64_t slice = 0; slice < slices.count; slice++) {
    const int64_t own = counts[slice];
    counts[slice] = total;
    total += own;
  }
  return total;
}

#endif
