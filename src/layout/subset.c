#include "layout/subset.h"

#include "support/numeric.h"

int64_t wg_members_below(const wg_subset *subset, int64_t bound) {
  if (!subset->list)
    return wg_clamp(bound - subset->first, 0, subset->count);
  int64_t low = 0, high = subset->count;
  while (low < high) {
    const int64_t k = low + (high - low) / 2;
    if (subset->list[k] < bound)
      low = k + 1;
    else
      high = k;
  }
  return low;
}

/* Whether some member of `b` is in `a`, or with `is_in` 0 is not. Both have lists. */
static int has_member_that(int is_in, const wg_subset *a, const wg_subset *b) {
  for (int64_t i = 0, k = 0; k < b->count; k++) {
    while (i < a->count && a->list[i] < b->list[k])
      i++;
    if ((i < a->count && a->list[i] == b->list[k]) == is_in)
      return 1;
  }
  return 0;
}

static int64_t members_between(const wg_subset *subset, const wg_subset *ends) {
  return wg_members_below(subset, wg_subset_end(ends)) - wg_members_below(subset, ends->first);
}

int wg_subset_contains(const wg_subset *a, const wg_subset *b) {
  if (b->first < a->first || wg_subset_end(b) > wg_subset_end(a) || b->count > a->count)
    return 0;
  if (!a->list || a->list == b->list)
    return 1;
  return b->list ? !has_member_that(0, a, b) : members_between(a, b) == b->count;
}

int wg_subsets_meet(const wg_subset *a, const wg_subset *b) {
  if (members_between(a, b) == 0 || members_between(b, a) == 0)
    return 0;
  return !a->list || !b->list || has_member_that(1, a, b);
}
