#include "observations/antennas.h"

#include <math.h>
#include <stdlib.h>

#include "support/array.h"

static const double same_place = 1; /* metres: surveys of one antenna differ by less */

typedef struct antenna {
  double number, position[3];
  int64_t order; /* as given */
} antenna;

static int compare_antennas(const void *a, const void *b) {
  const antenna *x = a, *y = b;
  if (x->number != y->number)
    return x->number < y->number ? -1 : 1;
  return (x->order > y->order) - (x->order < y->order);
}

/* Gives whether all the numbers are fit for a result. */
static int collect(const wg_original *originals, int64_t count, antenna *all) {
  int64_t order = 0;
  for (int64_t k = 0; k < count; k++) {
    const wgrid_observation *obs = &originals[k].slices[0];
    for (int64_t row = 0; row < obs->antennas.shape[0]; row++, order++) {
      all[order] = (antenna){wg_antenna_number(obs, row), .order = order};
      wg_get_line(&obs->antennas, row, 0, 1, 3, all[order].position);
      if (!(fabs(all[order].number) < 0x1p31))
        return 0;
    }
  }
  return 1;
}

/* Keeps the first of each number in a sorted list. Gives how many, or 0 if two disagree. */
static int64_t drop_repeats(antenna *all, int64_t count) {
  int64_t kept = 1;
  for (const antenna *each = all + 1; each < all + count; each++) {
    const double *a = all[kept - 1].position, *b = each->position;
    if (each->number != all[kept - 1].number)
      all[kept++] = *each;
    else if (hypot(hypot(a[0] - b[0], a[1] - b[1]), a[2] - b[2]) > same_place)
      return 0;
  }
  return kept;
}

wgrid_status wg_merge_antennas(wg_maker *maker, const wg_original *originals, int64_t count) {
  int64_t total = 0;
  for (int64_t k = 0; k < count; k++) {
    if (originals[k].slices[0].antennas.shape[0] == 0)
      return WGRID_OK;
    total += originals[k].slices[0].antennas.shape[0];
  }
  antenna *all;
  WG_NEW(&maker->arena, all, total);
  if (!collect(originals, count, all))
    return WGRID_OK;
  qsort(all, (size_t)total, sizeof *all, compare_antennas);
  const int64_t kept = drop_repeats(all, total);
  if (kept > 0)
    WG_TRY(wg_antennas_allocate(&maker->controls.callbacks, kept, &maker->made));
  for (int64_t k = 0; k < kept; k++) {
    wg_set_line(&maker->made.antennas, k, 0, 1, 3, all[k].position);
    wg_set(&maker->made.antenna_numbers, k, 0, all[k].number, 0);
  }
  return WGRID_OK;
}
