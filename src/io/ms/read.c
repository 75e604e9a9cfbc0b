/* The steps of wgrid_read_ms. */
#include <string.h>

#include "io/ms/fields.h"
#include "io/ms/rows.h"
#include "io/ms/spectrum.h"
#include "io/options.h"
#include "records/results.h"
#include "support/array.h"
#include "support/numeric.h"
#include "support/threads.h"

/* They only touch the result's pages, which a few do as fast as many. */
enum { MOST_THREADS = 4 };

static wgrid_status holds_visibilities(wg_ms_reader *reader, const char *name, int *holds) {
  wg_reply facts;
  WG_TRY(wg_describe_column(wg_main_column(&reader->ms.helper, name, WG_COMPLEXES), -1, &facts));
  *holds = facts.is_array &&
           (facts.type == WG_COMPLEXES || (facts.type == WG_FLOATS && strstr(name, "DATA")));
  return WGRID_OK;
}

static wgrid_status choose_column(wg_ms_reader *reader) {
  static const char *const usual[] = {"CORRECTED_DATA", "DATA", "FLOAT_DATA"};
  const char *named;
  wg_reply facts;
  WG_TRY(wg_column_option(&reader->reading->options.column, NULL, &named));
  WG_TRY(wg_describe_column(wg_main_column(&reader->ms.helper, "WEIGHT_SPECTRUM", WG_FLOATS), -1,
                            &facts));
  reader->has_weight_spectrum = facts.type != WG_NO_VALUES;
  for (size_t k = 0; k < (named ? 1 : WG_COUNT(usual)); k++) {
    int holds;
    reader->column = named ? named : usual[k];
    WG_TRY(holds_visibilities(reader, reader->column, &holds));
    if (holds)
      return WGRID_OK;
  }
  WG_TRY(wg_helper_ask(&reader->ms.helper, NULL, (wg_order){.errand = WG_LIST_COLUMNS}, &facts));
  return wg_fail(WGRID_ERROR_FILE, "has no column %s of visibilities%s%s", named ? named : "DATA",
                 facts.text[0] ? "; set column to one of " : ", nor any other", facts.text);
}

/* A set without rows to read still has its fields: the one that is named, or the first. */
static int pretend_rows_if_empty(const wg_ms_reader *reader) {
  int64_t *rows = reader->scope.field_rows;
  for (int64_t k = 0; k < reader->ms.field_count; k++)
    if (rows[k] > 0)
      return 0;
  for (int64_t k = 0; k < reader->ms.field_count; k++)
    rows[k] = k == 0 || wg_is_present(&reader->reading->options.source);
  return 1;
}

static wgrid_status choose_field(wg_ms_reader *reader) {
  wg_reading *reading = reader->reading;
  wg_targets fields;
  const wg_target *chosen;
  const char *radesys;
  WG_TRY(wg_survey_fields(&reader->scope, &reader->ms, reading->options.autocorrelations));
  if (pretend_rows_if_empty(reader))
    wg_warn(&reading->voice, reader->ms.rows
                                 ? "holds only autocorrelations; set autocorrelations to read them"
                                 : "has no rows");
  WG_TRY(wg_list_fields(&reader->ms, reader->scope.field_rows, &fields));
  WG_TRY(wg_choose_target(&fields, &reading->options.source, &chosen));
  wg_target field = *chosen;
  wg_keep_field(&reader->scope, field.number);
  WG_TRY(wg_locate_field(&reader->ms, &reading->voice, &field, &radesys));
  wg_adopt_target(reading, &field);
  wg_plain_name(reading->obs.radesys, radesys, SIZE_MAX);
  return WGRID_OK;
}

/* A flagged row at the place of the next one only stands for a number that is not in use. */
static wgrid_status forget_stand_ins(wg_ms *ms, int64_t rows, double *positions) {
  uint8_t *flags;
  WG_NEW(ms->arena, flags, rows);
  WG_TRY(wg_get_rows(wg_subcolumn(&ms->helper, "FLAG_ROW", WG_BOOLS), NULL, 0, rows, flags));
  for (int64_t row = 0; row + 1 < rows; row++) {
    double *at = positions + 3 * row;
    if (flags[row] && at[0] == at[3] && at[1] == at[4] && at[2] == at[5])
      at[0] = at[1] = at[2] = 0;
  }
  return WGRID_OK;
}

static wgrid_status read_telescope(wg_ms_reader *reader) {
  wg_helper *helper = &reader->ms.helper;
  char name[WGRID_NAME_SIZE] = "";
  int64_t rows;
  double *positions;
  WG_TRY(wg_open_subtable(helper, "OBSERVATION", &rows));
  WG_TRY(wg_get_rows(wg_subcolumn(helper, "TELESCOPE_NAME", WG_TEXTS), NULL, 0, wg_min(rows, 1),
                     name));
  wg_plain_name(reader->reading->obs.telescope, name, sizeof name);
  WG_TRY(wg_open_subtable(helper, "ANTENNA", &rows));
  WG_NEW(reader->ms.arena, positions, 3 * rows);
  WG_TRY(wg_get_rows(wg_subcolumn(helper, "POSITION", WG_DOUBLES), (int32_t[]){3, 0}, 0, rows,
                     positions));
  WG_TRY(forget_stand_ins(&reader->ms, rows, positions));
  return wg_store_antennas(reader->reading, rows, positions, NULL);
}

static wgrid_status read_open_set(wg_ms_reader *reader) {
  WG_TRY(choose_column(reader));
  WG_TRY(choose_field(reader));
  WG_TRY(wg_choose_windows(&reader->scope, &reader->reading->options.windows));
  WG_TRY(wg_choose_ms_channels(reader));
  WG_TRY(wg_check_ms_products(reader));
  WG_TRY(read_telescope(reader));
  reader->reading->run.nthreads = wg_threads_ready((int)wg_min(wg_thread_count(0), MOST_THREADS));
  return wg_read_ms_rows(reader);
}

static wgrid_status read_set(wg_reading *reading) {
  wg_ms_reader reader = {.reading = reading};
  wgrid_status status =
      wg_open_ms(&reader.ms, reading->file, 0, WG_READER_ROOM, &reading->run, &reading->arena);
  if (status == WGRID_OK)
    status = read_open_set(&reader);
  wg_helper_stop(&reader.ms.helper);
  return status;
}

wgrid_status wgrid_read_ms(const char *path, const wgrid_read_options *options,
                           wgrid_observation *obs) {
  WG_TRY(wg_observation_begin(obs));
  WG_TRY(wg_require_casacore());
  WG_TRY(wg_check_name("path", path));
  return wg_read_with(read_set, path, options, obs);
}
