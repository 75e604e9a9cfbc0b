#include "io/selection.h"

#include <inttypes.h>
#include <math.h>
#include <string.h>

#include "io/text.h"
#include "support/array.h"
#include "support/numeric.h"
#include "support/settings.h"

wg_target *wg_target_numbered(const wg_targets *held, double number) {
  int64_t low = 0;
  for (int64_t high = held->count - 1; low < high;) {
    const int64_t middle = (low + high) / 2;
    if (held->items[middle].number < number)
      low = middle + 1;
    else
      high = middle;
  }
  return held->items[low].number == number ? &held->items[low] : NULL;
}

/* All of them, or those called `name`. */
static wg_list describe(const wg_targets *held, const char *name) {
  wg_list list = {0};
  for (const wg_target *target = held->items; target < held->items + held->count; target++)
    if (!name || wg_same_name(name, target->name))
      wg_list_add(&list, target->name[0] ? "%d \"%s\"" : "%d%s", target->number, target->name);
  return list;
}

/* A name's letter case counts only where it tells targets apart. */
static wgrid_status choose_by_name(const wg_targets *held, const char *given,
                                   const wg_target **chosen) {
  char name[WGRID_NAME_SIZE];
  wg_plain_name(name, given, SIZE_MAX);
  int64_t matches = 0;
  for (int is_exact = 1; is_exact >= 0 && matches == 0; is_exact--)
    for (const wg_target *target = held->items; target < held->items + held->count; target++)
      if (is_exact ? strcmp(name, target->name) == 0 : wg_same_name(name, target->name))
        *chosen = target, matches++;
  if (matches > 1)
    return wg_fail(WGRID_ERROR_FILE,
                   "holds several sources of one name (%s); set source to a number",
                   describe(held, name).text);
  if (matches == 0)
    return wg_fail(WGRID_ERROR_FILE, "has no rows of source \"%s\"; set source to one of %s", name,
                   describe(held, NULL).text);
  return WGRID_OK;
}

static wgrid_status choose_by_number(const wg_targets *held, const wgrid_array *given,
                                     const wg_target **chosen) {
  int64_t number;
  WG_TRY(wg_setting_convert(&(wg_setting){.name = "source", .kind = WG_INT64}, given, &number));
  *chosen = wg_target_numbered(held, (double)number);
  if (!*chosen)
    return wg_fail(WGRID_ERROR_FILE, "has no rows of source %.0f; set source to one of %s",
                   (double)number, describe(held, NULL).text);
  return WGRID_OK;
}

wgrid_status wg_choose_target(const wg_targets *held, const wgrid_array *source,
                              const wg_target **chosen) {
  if (source->type == WGRID_STRING && source->data)
    return choose_by_name(held, source->data, chosen);
  if (wg_is_present(source))
    return choose_by_number(held, source, chosen);
  if (held->count > 1)
    return wg_fail(WGRID_ERROR_FILE, "holds %d sources (%s); set source to a name or a number",
                   (int)held->count, describe(held, NULL).text);
  *chosen = held->items;
  return WGRID_OK;
}

wgrid_status wg_view_picks(const char *name, const wgrid_array *given, int64_t first, int64_t last,
                           wg_picks *picks) {
  *picks = (wg_picks){.name = name, .first = first, .last = last, .count = last - first + 1};
  if (!wg_is_present(given))
    return WGRID_OK;
  WG_TRY(wg_view_vector(name, given, WG_REAL_INPUT, &picks->list));
  picks->count = picks->list.shape[0];
  if (picks->list.type == WGRID_BOOL)
    return wg_fail(WGRID_ERROR_TYPE, "%s is logical; it must list indices, from %" PRId64, name,
                   first);
  if (picks->count == 0)
    return wg_fail(WGRID_ERROR_SHAPE, "%s is empty; list some, or leave it out for all", name);
  return WGRID_OK;
}

wgrid_status wg_picked(const wg_picks *picks, int64_t k, int64_t *index) {
  *index = k;
  if (!wg_is_present(&picks->list))
    return WGRID_OK;
  const double value = wg_get(&picks->list, k, 0);
  if (!(value >= (double)picks->first && value <= (double)picks->last && value == floor(value)))
    return wg_fail(WGRID_ERROR_VALUE,
                   "%s has %.15g at position %" PRId64 "; in this file they must be whole "
                   "numbers from %" PRId64 " to %" PRId64,
                   picks->name, value, k + 1, picks->first, picks->last);
  *index = (int64_t)value - picks->first;
  return WGRID_OK;
}

static int64_t share_start(int64_t count, int64_t share, int64_t shares) {
  return share * (count / shares) + wg_min(share, count % shares);
}

wg_share wg_share_of(int64_t count, const int64_t share[2]) {
  return (wg_share){share_start(count, share[0] - 1, share[1]),
                    share_start(count, share[0], share[1])};
}
