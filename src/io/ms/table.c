#include "io/ms/table.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>

#include "support/numeric.h"

/* The scratch memory holds cells or a path, and then values or plans. */
enum { MOST_CELLS = 1 << 14, VALUES_START = MOST_CELLS * sizeof(wg_table_cell) };
enum { VALUE_BYTES = WG_SCRATCH_BYTES - VALUES_START, MOST_SUBTABLE_ROWS = 1 << 24 };

static void *shared_values(const wg_helper *helper) {
  return (char *)helper->scratch + VALUES_START;
}

static void *share_path(const wg_helper *helper, const char *path) {
  (void)snprintf(helper->scratch, WG_PATH_SIZE, "%s", path);
  return helper->scratch;
}

wgrid_status wg_open_table(wg_helper *helper, const char *path, int writes, int64_t *rows) {
  const wg_order order = {.errand = writes ? WG_OPEN_TO_WRITE : WG_OPEN,
                          .data = share_path(helper, path)};
  wg_reply reply;
  helper->writes = writes;
  WG_TRY(wg_helper_ask(helper, NULL, order, &reply));
  *rows = reply.rows;
  return WGRID_OK;
}

wgrid_status wg_open_subtable(wg_helper *helper, const char *name, int64_t *rows) {
  wg_reply reply;
  (void)snprintf(helper->subtable, sizeof helper->subtable, "%s", name);
  WG_TRY(wg_helper_ask(helper, name, (wg_order){.errand = WG_OPEN_SUBTABLE, .table = WG_SUBTABLE},
                       &reply));
  *rows = reply.rows;
  if (*rows < 0 || *rows > MOST_SUBTABLE_ROWS)
    return wg_fail(WGRID_ERROR_FILE, "is damaged: its subtable %s claims %" PRId64 " rows", name,
                   *rows);
  return WGRID_OK;
}

wgrid_status wg_create_table(wg_helper *helper, wg_table table, const char *name, int64_t rows,
                             const wg_column_plan *plans, size_t count) {
  const wg_order order = {.errand = WG_CREATE,
                          .table = table,
                          .first = rows,
                          .count = (int64_t)count,
                          .data = share_path(helper, name),
                          .plans = memcpy(shared_values(helper), plans, count * sizeof *plans)};
  helper->writes = 1;
  (void)snprintf(helper->subtable, sizeof helper->subtable, "%s", name);
  return wg_helper_ask(helper, name, order, NULL);
}

wgrid_status wg_add_column(wg_helper *helper, const wg_column_plan *plan) {
  const wg_order order = {.errand = WG_ADD_COLUMN,
                          .plans = memcpy(shared_values(helper), plan, sizeof *plan)};
  return wg_helper_ask(helper, plan->name, order, NULL);
}

wgrid_status wg_close_table(wg_helper *helper, wg_table table) {
  return wg_helper_ask(helper, NULL, (wg_order){.errand = WG_CLOSE, .table = table}, NULL);
}

wgrid_status wg_describe_column(wg_table_column column, int64_t row, wg_reply *facts) {
  const wg_order order = {.errand = WG_DESCRIBE, .table = column.table, .first = row};
  return wg_helper_ask(column.helper, column.name, order, facts);
}

static int64_t row_bytes(wg_table_column column, const int32_t *shape) {
  return (int64_t)wg_value_size(column.type) * (shape ? shape[0] * wg_max(shape[1], 1) : 1);
}

/* How many of `count` rows one order can take. */
static wgrid_status rows_at_once(wg_table_column column, const int32_t *shape, int64_t count,
                                 int64_t *rows) {
  *rows = wg_min(VALUE_BYTES / row_bytes(column, shape), shape ? wg_min(count, MOST_CELLS) : count);
  if (*rows == 0)
    return wg_fail(WGRID_ERROR_LIMIT, "a row of %s has more than the %s that one may have",
                   column.name, wg_format_bytes(VALUE_BYTES).text);
  return WGRID_OK;
}

/* Between the table and the shared values. */
static wgrid_status move_rows(wg_table_column column, const int32_t *shape, int64_t first,
                              int64_t count, int puts) {
  wg_table_cell *cells = column.helper->scratch;
  for (int64_t k = 0; shape && k < count; k++)
    cells[k] = (wg_table_cell){first + k, {shape[0], shape[1]}, .count = shape[1] ? shape[1] : 1};
  const wg_errand get = shape ? WG_GET_CELLS : WG_GET_SCALARS,
                  put = shape ? WG_PUT_CELLS : WG_PUT_SCALARS;
  const wg_order order = {.errand = puts ? put : get,
                          .table = column.table,
                          .type = column.type,
                          .first = first,
                          .count = count,
                          .data = shared_values(column.helper),
                          .cells = cells};
  return wg_helper_ask(column.helper, column.name, order, NULL);
}

wgrid_status wg_get_rows(wg_table_column column, const int32_t *shape, int64_t first, int64_t count,
                         void *values) {
  const int64_t size = row_bytes(column, shape);
  for (int64_t done = 0, rows; done < count; done += rows) {
    WG_TRY(rows_at_once(column, shape, count - done, &rows));
    WG_TRY(move_rows(column, shape, first + done, rows, 0));
    memcpy((char *)values + done * size, shared_values(column.helper), (size_t)(rows * size));
  }
  return WGRID_OK;
}

static wgrid_status put_rows(wg_table_column column, const int32_t *shape, int64_t first,
                             int64_t count, const char *values, int repeats) {
  const int64_t size = row_bytes(column, shape);
  char *shared = shared_values(column.helper);
  for (int64_t done = 0, rows; done < count; done += rows) {
    WG_TRY(rows_at_once(column, shape, count - done, &rows));
    for (int64_t k = 0; k < rows; k++)
      memcpy(shared + k * size, values + (repeats ? 0 : done + k) * size, (size_t)size);
    WG_TRY(move_rows(column, shape, first + done, rows, 1));
  }
  return WGRID_OK;
}

wgrid_status wg_put_rows(wg_table_column column, const int32_t *shape, int64_t first, int64_t count,
                         const void *values) {
  return put_rows(column, shape, first, count, values, 0);
}

wgrid_status wg_fill_rows(wg_table_column column, const int32_t *shape, int64_t first,
                          int64_t count, const void *value) {
  return put_rows(column, shape, first, count, value, 1);
}

wgrid_status wg_get_array(wg_table_column column, int64_t row, wg_arena *arena,
                          wg_cell_values *values) {
  wg_reply facts;
  WG_TRY(wg_describe_column(column, row, &facts));
  const double count = (double)facts.shape[0] * (double)wg_max(facts.shape[1], 1);
  if (facts.type == WG_NO_VALUES)
    return wg_fail(WGRID_ERROR_FILE, "cannot be read in column %s of subtable %s: it is missing",
                   column.name, column.helper->subtable);
  if (count < 1 || facts.shape[1] < 0 || count * (double)wg_value_size(column.type) > VALUE_BYTES)
    return wg_fail(WGRID_ERROR_FILE,
                   "has %.15g values in row %" PRId64 " of column %s of subtable %s; mend it",
                   count, row + 1, column.name, column.helper->subtable);
  *values = (wg_cell_values){wg_allocate(arena, (int64_t)count, wg_value_size(column.type)),
                             {(int32_t)facts.shape[0], (int32_t)facts.shape[1]},
                             (int64_t)count};
  return values->data ? wg_get_rows(column, values->shape, row, 1, values->data)
                      : WGRID_ERROR_MEMORY;
}
