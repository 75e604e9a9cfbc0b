#include "io/ms/rows.h"

#include "support/numeric.h"

/* A load should fit the cache, yet hold enough rows of each window to fill cache lines of each
 * column of the result. */
enum { USUAL_VALUES = 1 << 17, ENOUGH_ROWS = 64 };

typedef struct pass {
  wg_ms_reader *reader;
  int64_t rows_seen;
  wg_row_load *filling, *fetching;
  int32_t place, runs; /* the last window in the load being filled, and how often that changed */
  int32_t *heads;
} pass;

static wgrid_status index_row(void *context, const wg_ms_row *row) {
  wg_ms_reader *reader = context;
  const int32_t place = wg_place_of_row(&reader->scope, row);
  return place < 0 ? WGRID_OK : wg_claim_row(&reader->index, wg_key_of(row), place, &(int64_t){0});
}

/* How many rows the whole set gives. */
static wgrid_status count_rows(wg_ms_reader *reader, int64_t *count) {
  const wg_scope *scope = &reader->scope;
  int64_t most = 0;
  *count = 0;
  for (int32_t k = 0; k < reader->ms.description_count; k++) {
    const int64_t rows = scope->places[k] >= 0 ? scope->description_rows[k] : 0;
    *count += rows;
    most = wg_max(most, rows);
  }
  if (!wg_merges_rows(reader))
    return WGRID_OK;
  WG_TRY(wg_index_init(&reader->index, reader->ms.arena, most, scope->window_count + 1));
  WG_TRY(wg_walk_rows(&reader->ms, 0.05, index_row, reader));
  wg_clear_marks(&reader->index);
  *count = reader->index.count;
  return WGRID_OK;
}

/* Sends off the load that has been filled, and meanwhile stores the one before it. */
static wgrid_status advance(pass *job) {
  wg_row_load *fetched = job->fetching;
  WG_TRY(wg_receive_load(job->reader, fetched));
  if (job->filling->count > 0)
    WG_TRY(wg_order_load(job->reader, job->filling));
  wg_store_load(job->reader, fetched, job->heads);
  fetched->count = fetched->value_count = 0;
  job->fetching = job->filling;
  job->filling = fetched;
  return WGRID_OK;
}

static int is_full(const pass *job, int32_t more_values) {
  const wg_row_load *load = job->filling;
  const int64_t windows = wg_min(job->runs, job->reader->scope.window_count);
  return load->count == WG_LOAD_ROWS || load->value_count + more_values > WG_MOST_ROW_VALUES ||
         (load->value_count >= USUAL_VALUES && load->count >= ENOUGH_ROWS * windows);
}

static wgrid_status load_row(void *context, const wg_ms_row *row) {
  pass *job = context;
  wg_ms_reader *reader = job->reader;
  const int32_t place = wg_place_of_row(&reader->scope, row);
  if (place < 0)
    return WGRID_OK;
  int64_t merged = job->rows_seen++;
  if (wg_merges_rows(reader))
    WG_TRY(wg_claim_row(&reader->index, wg_key_of(row), place, &merged));
  if (merged < reader->share.first || merged >= reader->share.last)
    return WGRID_OK;
  wg_table_cell cell = wg_whole_cell(&reader->ms, row->description, row->number);
  cell.first = reader->parts[place].first;
  cell.count = reader->parts[place].count;
  const int32_t values = cell.shape[0] * cell.count;
  if (is_full(job, values))
    WG_TRY(advance(job));
  wg_row_load *load = job->filling;
  job->runs = load->count == 0 ? 1 : job->runs + (place != job->place);
  job->place = place;
  load->cells[load->count] = cell;
  load->rows[load->count++] = (wg_loaded_row){*row, merged, .start = load->value_count};
  load->value_count += values;
  return WGRID_OK;
}

static wgrid_status fill_result(wg_ms_reader *reader, int64_t rows) {
  wg_ms *ms = &reader->ms;
  wg_row_load *loads = ms->helper.room;
  pass job = {.reader = reader, .filling = &loads[0], .fetching = &loads[1]};
  WG_NEW(ms->arena, job.heads, ms->description_count);
  for (int64_t k = 0; k < ms->description_count; k++)
    job.heads[k] = -1;
  WG_TRY(wg_walk_rows(ms, 0.98, load_row, &job));
  WG_TRY(advance(&job));
  WG_TRY(advance(&job));
  const int is_whole = (wg_merges_rows(reader) ? reader->index.count : job.rows_seen) == rows;
  for (int32_t place = 0; is_whole && wg_merges_rows(reader) && place < reader->scope.window_count;
       place++) {
    WG_TRY(wg_run_poll(ms->helper.run, ms->helper.run->done));
    wg_store_gaps(reader, place);
  }
  return is_whole ? WGRID_OK
                  : wg_fail(WGRID_ERROR_FILE, "changed while it was being read; try again");
}

wgrid_status wg_read_ms_rows(wg_ms_reader *reader) {
  int64_t rows;
  WG_TRY(count_rows(reader, &rows));
  reader->share = wg_share_of(rows, reader->reading->options.share);
  WG_TRY(wg_allocate_reading(reader->reading, reader->share.last - reader->share.first,
                             reader->channels, reader->channel_count));
  return fill_result(reader, rows);
}
