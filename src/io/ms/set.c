#include "io/system.h"

#include "io/ms/set.h"

#include <errno.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "io/calendar.h"
#include "io/ms/codes.h"
#include "io/text.h"
#include "support/numeric.h"

enum { WALK_ROWS = 1 << 15, POLL_ROWS = 64 };

static int folder_has(const char *folder, const char *name) {
  char path[WG_PATH_SIZE + WGRID_NAME_SIZE];
  (void)snprintf(path, sizeof path, "%s/%s", folder, name);
  return access(path, F_OK) == 0;
}

static wgrid_status locate(const char *path, char absolute[WG_PATH_SIZE]) {
  struct stat facts;
  if (!realpath(path, absolute) || stat(absolute, &facts) != 0)
    return wg_fail(WGRID_ERROR_FILE, "cannot be opened: %s", strerror(errno));
  if (!S_ISDIR(facts.st_mode))
    return wg_fail(WGRID_ERROR_FILE, "is not a folder, so it is no Measurement Set; unpack it if "
                                     "it is an archive, or use the calls for UVFITS");
  if (access(absolute, R_OK | X_OK) != 0)
    return wg_fail(WGRID_ERROR_FILE, "cannot be opened: %s", strerror(errno));
  if (folder_has(absolute, "table.dat"))
    return WGRID_OK;
  if (folder_has(absolute, "visdata"))
    return wg_fail(WGRID_ERROR_FILE,
                   "is the folder of a MIRIAD data set; convert it with MIRIAD's fits op=uvout");
  return wg_fail(WGRID_ERROR_FILE,
                 "is a folder without table.dat, so it is no Measurement Set, or a damaged one");
}

/* casacore speaks of a library that it cannot find, in small letters. table.dat has the name. */
static wgrid_status name_missing_manager(const wg_ms *ms, wgrid_status status) {
  static const char lead[] = "Shared library ";
  const char *said = status == WGRID_ERROR_FILE ? strstr(wgrid_message(), lead) : NULL;
  if (!said)
    return status;
  char library[WGRID_NAME_SIZE], last[WGRID_NAME_SIZE] = "", path[WG_PATH_SIZE + WGRID_NAME_SIZE];
  wg_plain_name(library, said + strlen(lead), strcspn(said + strlen(lead), " "));
  (void)snprintf(path, sizeof path, "%s/table.dat", ms->path);
  const size_t length = strlen(library);
  FILE *head = length > 0 ? fopen(path, "rb") : NULL;
  for (int letter; head && !wg_same_name(last, library) && (letter = getc(head)) != EOF;) {
    memmove(last, last + 1, length - 1);
    last[length - 1] = (char)letter;
  }
  if (head)
    (void)fclose(head);
  return wg_fail(
      WGRID_ERROR_FILE,
      "needs the storage manager %s, which this casacore lacks; install the library lib%s where "
      "LD_LIBRARY_PATH finds it, or copy the set with the program that made it",
      wg_same_name(last, library) ? last : library, library);
}

static wgrid_status list_descriptions(wg_ms *ms) {
  wg_helper *helper = &ms->helper;
  WG_TRY(wg_open_subtable(helper, "DATA_DESCRIPTION", &ms->description_count));
  const int64_t count = ms->description_count;
  int32_t *numbers;
  WG_NEW(ms->arena, numbers, 2 * count);
  WG_TRY(wg_get_rows(wg_subcolumn(helper, "SPECTRAL_WINDOW_ID", WG_INTS), NULL, 0, count, numbers));
  WG_TRY(wg_get_rows(wg_subcolumn(helper, "POLARIZATION_ID", WG_INTS), NULL, 0, count,
                     numbers + count));
  WG_NEW(ms->arena, ms->descriptions, count);
  for (int64_t k = 0; k < count; k++)
    ms->descriptions[k] =
        (wg_description){.window = numbers[k], .polarization = numbers[count + k]};
  return WGRID_OK;
}

wgrid_status wg_open_ms(wg_ms *ms, const char *path, int writes, size_t room_bytes, wg_run *run,
                        wg_arena *arena) {
  *ms = (wg_ms){.arena = arena};
  wg_helper *helper = &ms->helper;
  wg_reply convention;
  WG_TRY(locate(path, ms->path));
  WG_TRY(wg_helper_start(helper, run, room_bytes));
  WG_TRY(name_missing_manager(ms, wg_open_table(helper, ms->path, writes, &ms->rows)));
  WG_TRY(wg_helper_ask(helper, "pyuvdata_polconv", (wg_order){.errand = WG_KEYWORD}, &convention));
  ms->is_summed = wg_same_name(convention.text, "sum");
  WG_TRY(list_descriptions(ms));
  WG_TRY(wg_open_subtable(helper, "FIELD", &ms->field_count));
  WG_TRY(wg_open_subtable(helper, "SPECTRAL_WINDOW", &ms->window_count));
  WG_NEW(arena, ms->windows, ms->window_count);
  return WGRID_OK;
}

static wgrid_status check_reference(const char *column, int64_t row, int32_t value,
                                    const char *subtable, int64_t count) {
  if (value >= 0 && value < count)
    return WGRID_OK;
  return wg_fail(WGRID_ERROR_FILE,
                 "is damaged: %s is %d in row %" PRId64 ", and its subtable %s has %" PRId64
                 " rows",
                 column, value, row + 1, subtable, count);
}

static wgrid_status load_window(wg_ms *ms, int32_t number, wg_spectral_window *window) {
  wg_helper *helper = &ms->helper;
  wg_cell_values freq, width;
  WG_TRY(wg_open_subtable(helper, "SPECTRAL_WINDOW", &(int64_t){0}));
  WG_TRY(wg_get_array(wg_subcolumn(helper, "CHAN_FREQ", WG_DOUBLES), number, ms->arena, &freq));
  WG_TRY(wg_get_array(wg_subcolumn(helper, "CHAN_WIDTH", WG_DOUBLES), number, ms->arena, &width));
  *window = (wg_spectral_window){(int32_t)freq.count, freq.data,
                                 width.count == freq.count ? width.data : NULL, 0};
  return wg_get_rows(wg_subcolumn(helper, "MEAS_FREQ_REF", WG_INTS), NULL, number, 1,
                     &window->frame);
}

static wgrid_status load_products(wg_ms *ms, int32_t number, wg_description *description) {
  int64_t rows;
  wg_cell_values types;
  WG_TRY(wg_open_subtable(&ms->helper, "POLARIZATION", &rows));
  WG_TRY(
      check_reference("POLARIZATION_ID", number, description->polarization, "POLARIZATION", rows));
  WG_TRY(wg_get_array(wg_subcolumn(&ms->helper, "CORR_TYPE", WG_INTS), description->polarization,
                      ms->arena, &types));
  if (types.count > WG_MOST_PRODUCTS)
    return wg_fail(WGRID_ERROR_FILE,
                   "is damaged: CORR_TYPE of subtable POLARIZATION lists %" PRId64 " products",
                   types.count);
  description->products = (wg_products){.count = (int)types.count, .is_summed = ms->is_summed};
  for (int k = 0; k < types.count; k++)
    description->products.codes[k] = wg_stokes_of_corr_type(((const int32_t *)types.data)[k]);
  return WGRID_OK;
}

wgrid_status wg_load_description(wg_ms *ms, int32_t number) {
  wg_description *description = &ms->descriptions[number];
  if (description->products.count > 0)
    return WGRID_OK;
  WG_TRY(check_reference("SPECTRAL_WINDOW_ID", number, description->window, "SPECTRAL_WINDOW",
                         ms->window_count));
  wg_spectral_window *window = &ms->windows[description->window];
  if (window->channels == 0)
    WG_TRY(load_window(ms, description->window, window));
  WG_TRY(load_products(ms, number, description));
  if ((int64_t)window->channels * description->products.count > WG_MOST_ROW_VALUES)
    return wg_fail(WGRID_ERROR_LIMIT,
                   "window %d has more than %d products times channels; split it",
                   description->window, WG_MOST_ROW_VALUES);
  return WGRID_OK;
}

wg_table_cell wg_whole_cell(const wg_ms *ms, int32_t description, int64_t row) {
  const wg_description *held = &ms->descriptions[description];
  const int32_t channels = ms->windows[held->window].channels;
  return (wg_table_cell){row, {held->products.count, channels}, .count = channels};
}

typedef struct labels {
  double seconds[WALK_ROWS];
  int32_t numbers[4][WALK_ROWS];
  uint8_t flags[WALK_ROWS];
} labels;

static wgrid_status read_labels(wg_helper *helper, int64_t first, int64_t count, labels *got) {
  static const char *const names[] = {"ANTENNA1", "ANTENNA2", "FIELD_ID", "DATA_DESC_ID"};
  for (size_t k = 0; k < WG_COUNT(names); k++)
    WG_TRY(wg_get_rows(wg_main_column(helper, names[k], WG_INTS), NULL, first, count,
                       got->numbers[k]));
  WG_TRY(wg_get_rows(wg_main_column(helper, "TIME", WG_DOUBLES), NULL, first, count, got->seconds));
  return wg_get_rows(wg_main_column(helper, "FLAG_ROW", WG_BOOLS), NULL, first, count, got->flags);
}

wgrid_status wg_walk_rows(wg_ms *ms, double fraction, wg_row_visitor *visit, void *context) {
  wg_run *run = ms->helper.run;
  const double start = run->done, step = fraction * (1 - start) / (double)wg_max(ms->rows, 1);
  labels *got;
  WG_NEW(ms->arena, got, 1);
  for (int64_t number = 0; number < ms->rows; number++) {
    const int64_t k = number % WALK_ROWS;
    if (k == 0)
      WG_TRY(read_labels(&ms->helper, number, wg_min(WALK_ROWS, ms->rows - number), got));
    if (k % POLL_ROWS == 0)
      WG_TRY(wg_run_poll(run, start + step * (double)number));
    const wg_ms_row row = {number,
                           got->seconds[k] / WG_DAY,
                           {got->numbers[0][k], got->numbers[1][k]},
                           got->numbers[2][k],
                           got->numbers[3][k],
                           got->flags[k] != 0};
    WG_TRY(check_reference("FIELD_ID", number, row.field, "FIELD", ms->field_count));
    WG_TRY(check_reference("DATA_DESC_ID", number, row.description, "DATA_DESCRIPTION",
                           ms->description_count));
    WG_TRY(visit(context, &row));
  }
  wg_release(ms->arena, got);
  return WGRID_OK;
}
