/* Parallel passes over a list that first count, and then write where the counts before them end.
 * What they write does not depend on the number of portions. */
#ifndef WG_PORTIONS_H
#define WG_PORTIONS_H

#include "support/numeric.h"
#include "support/run.h"

enum { WG_MOST_PORTIONS = 256 };

typedef struct wg_portions {
  int64_t items, count;
} wg_portions;

static inline wg_portions wg_apportion(const wg_run *run, int64_t items) {
  enum { LEAST_ITEMS = 2048, EACH_THREAD = 4 };
  const int64_t most = wg_min((int64_t)EACH_THREAD * run->nthreads, WG_MOST_PORTIONS);
  return (wg_portions){items, wg_clamp(items / LEAST_ITEMS, 1, most)};
}

/* `portion` may be the count. */
static inline int64_t wg_portion_start(wg_portions portions, int64_t portion) {
  return portions.items * portion / portions.count;
}

/* Replaces each portion's count by the sum of those before it, and returns the total. */
static inline int64_t wg_counts_to_starts(wg_portions portions, int64_t *counts) {
  int64_t total = 0;
  for (int64_t portion = 0; portion < portions.count; portion++) {
    const int64_t own = counts[portion];
    counts[portion] = total;
    total += own;
  }
  return total;
}

#endif
