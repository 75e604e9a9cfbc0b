/* Reading and writing columns through the helper, from and to the caller's own memory. */
#ifndef WG_MS_TABLE_H
#define WG_MS_TABLE_H

#include "io/ms/helper.h"
#include "support/memory.h"

typedef struct wg_table_column {
  wg_helper *helper;
  wg_table table;
  const char *name;
  wg_value_type type; /* of the caller's values */
} wg_table_column;

static inline wg_table_column wg_main_column(wg_helper *helper, const char *name,
                                             wg_value_type type) {
  return (wg_table_column){helper, WG_MAIN, name, type};
}

static inline wg_table_column wg_subcolumn(wg_helper *helper, const char *name,
                                           wg_value_type type) {
  return (wg_table_column){helper, WG_SUBTABLE, name, type};
}

/* `path` is absolute. */
wgrid_status wg_open_table(wg_helper *helper, const char *path, int writes, int64_t *rows);
wgrid_status wg_open_subtable(wg_helper *helper, const char *name, int64_t *rows);

/* The main table at the path `name`, or a subtable of it. */
wgrid_status wg_create_table(wg_helper *helper, wg_table table, const char *name, int64_t rows,
                             const wg_column_plan *plans, size_t count);
wgrid_status wg_add_column(wg_helper *helper, const wg_column_plan *plan);
wgrid_status wg_close_table(wg_helper *helper, wg_table table);

/* The column's facts; with a `row` that is not negative, its array's shape too. */
wgrid_status wg_describe_column(wg_table_column column, int64_t row, wg_reply *facts);

/* `count` rows from `first`: scalars if `shape` is NULL, or else arrays, shaped as in
 * wg_table_cell. */
wgrid_status wg_get_rows(wg_table_column column, const int32_t *shape, int64_t first, int64_t count,
                         void *values);
wgrid_status wg_put_rows(wg_table_column column, const int32_t *shape, int64_t first, int64_t count,
                         const void *values);

/* The same value in `count` rows from `first`. */
wgrid_status wg_fill_rows(wg_table_column column, const int32_t *shape, int64_t first,
                          int64_t count, const void *value);

/* One row's array, of any shape but an empty one, in new memory. */
typedef struct wg_cell_values {
  void *data;
  int32_t shape[2];
  int64_t count;
} wg_cell_values;
wgrid_status wg_get_array(wg_table_column column, int64_t row, wg_arena *arena,
                          wg_cell_values *values);

#endif
