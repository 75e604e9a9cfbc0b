#include "io/ms/scope.h"

#include <inttypes.h>
#include <string.h>

#include "io/selection.h"
#include "io/text.h"
#include "support/array.h"

static wgrid_status count_in_all(void *context, const wg_ms_row *row) {
  const wg_scope *scope = context;
  const int counts = scope->autocorrelations || row->antenna[0] != row->antenna[1];
  scope->field_rows[row->field] += counts;
  scope->description_rows[row->description] += counts;
  return WGRID_OK;
}

static wgrid_status count_in_chosen(void *context, const wg_ms_row *row) {
  const wg_scope *scope = context;
  scope->description_rows[row->description] += wg_is_in_fields(scope, row);
  return WGRID_OK;
}

wgrid_status wg_survey_fields(wg_scope *scope, wg_ms *ms, int autocorrelations) {
  *scope = (wg_scope){.ms = ms, .autocorrelations = autocorrelations};
  if (ms->rows == 0 && (ms->field_count == 0 || ms->description_count == 0))
    return wg_fail(WGRID_ERROR_FILE, "has no rows, and no %s either",
                   ms->field_count ? "windows" : "fields");
  WG_NEW(ms->arena, scope->field_rows, ms->field_count);
  WG_NEW(ms->arena, scope->description_rows, ms->description_count);
  return wg_walk_rows(ms, 0.03, count_in_all, scope);
}

void wg_keep_field(const wg_scope *scope, int32_t number) {
  for (int32_t k = 0; k < scope->ms->field_count; k++)
    scope->field_rows[k] *= k == number;
}

static int64_t sum_of(const int64_t *counts, int64_t count) {
  int64_t sum = 0;
  for (int64_t k = 0; k < count; k++)
    sum += counts[k];
  return sum;
}

/* Loads the descriptions that have rows, and marks their windows. The others get the place -1. */
static wgrid_status find_used_windows(wg_scope *scope, uint8_t *is_used) {
  wg_ms *ms = scope->ms;
  if (sum_of(scope->field_rows, ms->field_count) <
      sum_of(scope->description_rows, ms->description_count)) {
    memset(scope->description_rows, 0, (size_t)ms->description_count * sizeof(int64_t));
    WG_TRY(wg_walk_rows(ms, 0.03, count_in_chosen, scope));
  }
  const int is_empty = sum_of(scope->description_rows, ms->description_count) == 0;
  for (int32_t k = 0; k < ms->description_count; k++) {
    scope->places[k] = is_empty || scope->description_rows[k] > 0 ? 0 : -1;
    if (scope->places[k] < 0)
      continue;
    WG_TRY(wg_load_description(ms, k));
    is_used[ms->descriptions[k].window] = 1;
  }
  return WGRID_OK;
}

static wgrid_status refuse_window(const wg_ms *ms, const uint8_t *is_used, int64_t number) {
  wg_list used = {0};
  for (int k = 0; k < ms->window_count; k++)
    if (is_used[k])
      wg_list_add(&used, "%d", k);
  return wg_fail(WGRID_ERROR_FILE,
                 "has no rows of this source in window %" PRId64 "; set windows to some of %s",
                 number, used.text);
}

/* `place` gets each window's, plus 1. */
static wgrid_status list_windows(wg_scope *scope, const wgrid_array *option, const uint8_t *is_used,
                                 int32_t *place) {
  wg_picks picks;
  WG_TRY(wg_view_picks("windows", option, 0, scope->ms->window_count - 1, &picks));
  for (int64_t k = 0, number; k < picks.count; k++) {
    WG_TRY(wg_picked(&picks, k, &number));
    if (place[number])
      return wg_fail(WGRID_ERROR_VALUE, "windows names %" PRId64 " twice; name each once", number);
    if (is_used[number]) {
      scope->windows[scope->window_count++] = (int32_t)number;
      place[number] = scope->window_count;
    } else if (wg_is_present(option))
      return refuse_window(scope->ms, is_used, number);
  }
  return WGRID_OK;
}

wgrid_status wg_choose_windows(wg_scope *scope, const wgrid_array *option) {
  const wg_ms *ms = scope->ms;
  uint8_t *is_used;
  int32_t *place;
  WG_NEW(ms->arena, is_used, ms->window_count);
  WG_NEW(ms->arena, place, ms->window_count);
  WG_NEW(ms->arena, scope->windows, ms->window_count);
  WG_NEW(ms->arena, scope->places, ms->description_count);
  WG_TRY(find_used_windows(scope, is_used));
  WG_TRY(list_windows(scope, option, is_used, place));
  for (int32_t k = 0; k < ms->description_count; k++)
    if (scope->places[k] >= 0)
      scope->places[k] = place[ms->descriptions[k].window] - 1;
  return WGRID_OK;
}
