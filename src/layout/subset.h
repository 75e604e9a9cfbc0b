/* Some of the numbers from 0 up, in rising order: of rows, or of channels. */
#ifndef WG_SUBSET_H
#define WG_SUBSET_H

#include <stdint.h>

typedef struct wg_subset {
  int64_t first, count;
  const int64_t *list; /* NULL if they are consecutive */
} wg_subset;

static inline int64_t wg_subset_at(const wg_subset *subset, int64_t k) {
  return subset->list ? subset->list[k] : subset->first + k;
}

/* One past the last member. */
static inline int64_t wg_subset_end(const wg_subset *subset) {
  return subset->count ? wg_subset_at(subset, subset->count - 1) + 1 : subset->first;
}

int64_t wg_members_below(const wg_subset *subset, int64_t bound);

/* Whether `a` has every member of `b`; whether it has any. */
int wg_subset_contains(const wg_subset *a, const wg_subset *b);
int wg_subsets_meet(const wg_subset *a, const wg_subset *b);

#endif
