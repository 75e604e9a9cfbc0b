/* A part of an observation. */
#include <inttypes.h>
#include <math.h>
#include <stdlib.h>

#include "observations/antennas.h"
#include "support/array.h"

static const wg_setting selection_settings[] = {
    WG_SETTING(wgrid_selection, rows, WG_ARRAY, NULL),
    WG_SETTING(wgrid_selection, channels, WG_ARRAY, NULL),
    WG_SETTING(wgrid_selection, antennas, WG_ARRAY, NULL),
    WG_SETTING(wgrid_selection, time, WG_TWO, NULL),
    WG_SETTING(wgrid_selection, stokes, WG_ARRAY, NULL),
    {0}};

void wgrid_selection_init(wgrid_selection *selection, size_t size) {
  static const wgrid_selection defaults = {.time = {-HUGE_VAL, HUGE_VAL}};
  wg_settings_init(selection, size, &defaults, sizeof defaults);
}

wgrid_status wgrid_selection_set(wgrid_selection *selection, wgrid_controls *controls,
                                 const char *name, const wgrid_array *value) {
  const wg_settings both[] = {{selection, selection_settings}, {controls, wg_control_settings}};
  return wg_settings_set(both, 2, name, value);
}

typedef struct index_list {
  int64_t *at; /* from 0 */
  int64_t count;
} index_list;

/* R's logicals arrive as integers. Nobody means the indices 1, 1, 1. */
static int is_logical(const wgrid_array *column, int64_t available) {
  for (int64_t k = 0; k < column->shape[0]; k++)
    if (wg_get(column, k, 0) != 0 && wg_get(column, k, 0) != 1)
      return column->type == WGRID_BOOL;
  return column->type == WGRID_BOOL || column->shape[0] > 1 ||
         (column->shape[0] == 1 && available == 1);
}

static wgrid_status list_indices(const char *name, const wgrid_array *column, int64_t available,
                                 index_list *list) {
  for (; list->count < column->shape[0]; list->count++) {
    const double index = wg_get(column, list->count, 0);
    if (!(index >= 1 && index <= (double)available && index == floor(index)))
      return wg_fail(WGRID_ERROR_VALUE,
                     "%s is %.15g at position %" PRId64 "; it must hold indices from 1 to %" PRId64
                     ", or be true or false for each",
                     name, index, list->count + 1, available);
    list->at[list->count] = (int64_t)index - 1;
  }
  return WGRID_OK;
}

/* Which of `available` rows or channels the option `name` takes. */
static wgrid_status choose(const char *name, const wgrid_array *given, int64_t available,
                           wg_arena *arena, index_list *list) {
  static const double all = 1;
  wgrid_array column = {(void *)&all, WGRID_FLOAT64, {available, 1}, {0, 0}};
  if (wg_is_present(given))
    WG_TRY(wg_view_vector(name, given, WG_REAL_INPUT, &column));
  WG_NEW(arena, list->at, column.shape[0]);
  list->count = 0;
  if (!is_logical(&column, available))
    return list_indices(name, &column, available, list);
  if (column.shape[0] != available)
    return wg_fail(WGRID_ERROR_SHAPE,
                   "%s is true or false for %" PRId64 ", but obs has %" PRId64 " %s", name,
                   column.shape[0], available, name);
  for (int64_t k = 0; k < available; k++)
    if (wg_get(&column, k, 0) != 0)
      list->at[list->count++] = k;
  return WGRID_OK;
}

static wgrid_status keep_times(const wgrid_observation *obs, const double range[2],
                               index_list *rows) {
  if (range[0] == -HUGE_VAL && range[1] == HUGE_VAL)
    return WGRID_OK;
  if (!(range[0] <= range[1]))
    return wg_fail(WGRID_ERROR_VALUE,
                   "time is %.15g, %.15g; it must be a rising range of Modified Julian Dates",
                   range[0], range[1]);
  if (!wg_is_present(&obs->time))
    return wg_fail(WGRID_ERROR_VALUE, "time needs obs.time, with a value for each row");
  int64_t kept = 0;
  for (int64_t k = 0; k < rows->count; k++) {
    const double time = wg_get(&obs->time, rows->at[k], 0);
    if (time >= range[0] && time <= range[1])
      rows->at[kept++] = rows->at[k];
  }
  rows->count = kept;
  return WGRID_OK;
}

static int compare_numbers(const void *a, const void *b) {
  const double x = *(const double *)a, y = *(const double *)b;
  return x < y ? -1 : x != y;
}

static wgrid_status sort_antennas(const wgrid_array *column, wg_arena *arena, double **numbers) {
  WG_NEW(arena, *numbers, column->shape[0]);
  for (int64_t k = 0; k < column->shape[0]; k++) {
    const double number = (*numbers)[k] = wg_get(column, k, 0);
    if (!(number >= 0 && number == floor(number)) || column->type == WGRID_BOOL)
      return wg_fail(WGRID_ERROR_VALUE,
                     "antennas is %g at position %" PRId64
                     "; it must hold the numbers to keep, as in obs.antenna1",
                     number, k + 1);
  }
  qsort(*numbers, (size_t)column->shape[0], sizeof **numbers, compare_numbers);
  return WGRID_OK;
}

static wgrid_status keep_antennas(const wgrid_observation *obs, const wgrid_array *given,
                                  wg_arena *arena, index_list *rows) {
  if (!wg_is_present(given))
    return WGRID_OK;
  if (!wg_is_present(&obs->antenna1) || !wg_is_present(&obs->antenna2))
    return wg_fail(WGRID_ERROR_VALUE,
                   "antennas needs obs.antenna1 and obs.antenna2, with a value for each row");
  wgrid_array column;
  double *numbers;
  WG_TRY(wg_view_vector("antennas", given, WG_REAL_INPUT, &column));
  WG_TRY(sort_antennas(&column, arena, &numbers));
  const size_t count = (size_t)column.shape[0];
  int64_t kept = 0;
  for (int64_t k = 0; k < rows->count; k++) {
    const double first = wg_get(&obs->antenna1, rows->at[k], 0);
    const double second = wg_get(&obs->antenna2, rows->at[k], 0);
    if (bsearch(&first, numbers, count, sizeof first, compare_numbers) &&
        bsearch(&second, numbers, count, sizeof second, compare_numbers))
      rows->at[kept++] = rows->at[k];
  }
  rows->count = kept;
  return WGRID_OK;
}

static wgrid_status choose_slices(const wgrid_stokes_list *held, const wgrid_array *given,
                                  wgrid_stokes_list *chosen, int *from_slices) {
  WG_TRY(wg_parse_stokes("stokes", given, chosen));
  if (chosen->count == 0)
    *chosen = *held;
  for (int k = 0; k < wg_stokes_slices(chosen); k++) {
    from_slices[k] = wg_find_stokes(held, wg_stokes_at(chosen, k));
    if (from_slices[k] < 0)
      return wg_fail(WGRID_ERROR_VALUE,
                     "stokes names %s, but obs has only %s; ask the reader for the others",
                     wg_stokes_name(chosen->codes[k]), wg_format_stokes(held).text);
  }
  return WGRID_OK;
}

static void copy_channels(const wgrid_observation *from, const index_list *channels,
                          const wgrid_observation *to) {
  for (int64_t k = 0; k < channels->count; k++) {
    wg_set(&to->freq, k, 0, wg_get(&from->freq, channels->at[k], 0), 0);
    if (wg_is_present(&to->channel_width))
      wg_set(&to->channel_width, k, 0, wg_get(&from->channel_width, channels->at[k], 0), 0);
  }
}

static wgrid_status select_part(wg_maker *maker, const wg_original *original,
                                const wgrid_selection *selection) {
  const wgrid_observation *obs = &original->slices[0];
  index_list rows, channels;
  wg_placement placement = {0};
  WG_TRY(choose("rows", &selection->rows, original->rows, &maker->arena, &rows));
  WG_TRY(choose("channels", &selection->channels, original->channels, &maker->arena, &channels));
  WG_TRY(keep_times(obs, selection->time, &rows));
  WG_TRY(keep_antennas(obs, &selection->antennas, &maker->arena, &rows));
  WG_TRY(choose_slices(&original->stokes, &selection->stokes, &maker->made.stokes,
                       placement.from_slices));
  if (maker->controls.warnings && (rows.count == 0 || channels.count == 0))
    wg_log(&maker->controls.callbacks, WGRID_WARNING, "the selection has no %s",
           rows.count ? "channel" : "row; time is in Modified Julian Dates, as obs.time is");
  wg_outline outline = wg_outline_of(original);
  placement.rows = outline.rows = rows.count;
  outline.channels = channels.count;
  placement.from_rows = rows.at;
  placement.from_channels = channels.at;
  wg_copy_labels(obs, &maker->made);
  WG_TRY(wg_make_arrays(maker, &outline));
  WG_TRY(wg_merge_antennas(maker, original, 1));
  copy_channels(obs, &channels, &maker->made);
  return wg_place_rows(maker, original, &placement, 1);
}

static wgrid_status check_and_select(wg_maker *maker, const wgrid_observation *obs,
                                     const wgrid_selection *given) {
  wg_original original;
  wgrid_selection selection;
  wgrid_selection_init(&selection, sizeof selection);
  WG_TRY(wg_settings_adopt("selection", &selection, WG_SIZE_THROUGH(wgrid_selection, time), given));
  WG_TRY(wg_open_original(obs, &original));
  return select_part(maker, &original, &selection);
}

wgrid_status wgrid_select(const wgrid_observation *obs, const wgrid_selection *selection,
                          const wgrid_controls *controls, wgrid_observation *result) {
  wg_maker maker;
  WG_TRY(wg_maker_begin(&maker, &obs, 1, controls, result));
  return wg_maker_end(&maker, check_and_select(&maker, obs, selection), result);
}
