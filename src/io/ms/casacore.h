/* casacore's tables behind a C interface: orders, and the function that serves them. It knows
 * nothing of what a Measurement Set means, and runs only in the process of helper.h. */
#ifndef WG_MS_CASACORE_H
#define WG_MS_CASACORE_H

#include "wgrid/observation.h"

#ifdef __cplusplus
extern "C" {
#endif

/* The main table is open, and at most one of its subtables. */
typedef enum wg_table { WG_MAIN, WG_SUBTABLE } wg_table;

/* As uint8_t, int32_t, float, double, float[2] and char[WGRID_NAME_SIZE]. */
typedef enum wg_value_type {
  WG_NO_VALUES,
  WG_BOOLS,
  WG_INTS,
  WG_FLOATS,
  WG_DOUBLES,
  WG_COMPLEXES,
  WG_TEXTS,
  WG_OTHER_VALUES
} wg_value_type;

static inline size_t wg_value_size(wg_value_type type) {
  return type == WG_BOOLS                       ? 1
         : type == WG_TEXTS                     ? (size_t)WGRID_NAME_SIZE
         : type == WG_INTS || type == WG_FLOATS ? 4
                                                : 8;
}

/* One row's array in a column. Its values are shape[0] x count, the first index the faster. */
typedef struct wg_table_cell {
  int64_t row;
  int32_t shape[2];     /* shape[1] is 0 for a vector */
  int32_t first, count; /* the part of the second axis; a vector has 0, 1. None: passed over */
  int32_t is_defined;   /* set by WG_GET_CELLS */
} wg_table_cell;

typedef struct wg_column_plan {
  char name[WGRID_NAME_SIZE];
  wg_value_type type;
  int dimensions;   /* 0 for a scalar, -1 for an array of any */
  int32_t shape[2]; /* if all rows have the same; those of two dimensions are stored in tiles */
  char unit[4], measure[12], frame[12]; /* a frequency's frame is in MEAS_FREQ_REF */
} wg_column_plan;

typedef enum wg_errand {
  WG_OPEN,          /* the main table at the path `data`, without a lock. Gives `rows` */
  WG_OPEN_TO_WRITE, /* the same, with its lock */
  WG_OPEN_SUBTABLE, /* `name`, only to read. Gives `rows` */
  WG_CREATE,        /* `first` rows of the `count` `plans`: at the path `data`, or as `name` */
  WG_ADD_COLUMN,    /* plans[0], in files of its own, or to a reference table from its root */
  WG_CLOSE,         /* with all of it on the disk */
  WG_DESCRIBE,      /* the column `name`, and its array in row `first` unless that is negative */
  WG_LIST_COLUMNS,  /* the columns of visibilities, in `text` */
  WG_KEYWORD,       /* the text of the table's keyword `name` */
  WG_FRAME,         /* of the measure in row `first` of column `name`: `text`, or else `code` */
  WG_ROOT,      /* its path, into `data`, and `rows`; `code` is 1 if the main table refers to it */
  WG_ROOT_ROWS, /* the int64_t numbers there of `count` rows from `first` */
  WG_GET_SCALARS, /* `count` rows from `first` */
  WG_PUT_SCALARS,
  WG_GET_CELLS, /* `count` `cells`, whose values follow one another in `data` */
  WG_PUT_CELLS
} wg_errand;

/* It points only into the memory that the helper shares. */
typedef struct wg_order {
  wg_errand errand;
  wg_table table;
  char name[WGRID_NAME_SIZE];
  wg_value_type type;
  int64_t first, count;
  int allows_gaps; /* an undefined cell reads as zeros */
  void *data;
  wg_table_cell *cells;
  const wg_column_plan *plans;
} wg_order;

enum { WG_PATH_SIZE = 4096 };

typedef struct wg_reply {
  wgrid_status status; /* on failure, `text` says why */
  int64_t rows;
  int code;
  wg_value_type type; /* WG_NO_VALUES: there is no such column */
  int is_array;
  int64_t shape[2]; /* as in wg_table_cell; zeros unless the cell is a vector or a matrix */
  int manager;      /* n of the files table.fn that hold the column */
  char text[400];
} wg_reply;

void wg_casacore_serve(const wg_order *order, wg_reply *reply);

#ifdef __cplusplus
}
#endif

#endif
