/* Errors, views of arrays and callbacks. Part of wgrid.h. */
#ifndef WGRID_BASE_H
#define WGRID_BASE_H

#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

/* ---- Status ---- */

typedef enum wgrid_status {
  WGRID_OK = 0,
  WGRID_ERROR_SHAPE = 1,      /* an array has the wrong size */
  WGRID_ERROR_TYPE = 2,       /* an array has the wrong element type */
  WGRID_ERROR_VALUE = 3,      /* a value is out of range or not finite */
  WGRID_ERROR_OPTION = 4,     /* no option has that name */
  WGRID_ERROR_MEMORY = 5,     /* there is not enough memory */
  WGRID_ERROR_LIMIT = 6,      /* the job is beyond a documented limit */
  WGRID_ERROR_CANCELLED = 7,  /* the `cancel` callback asked to stop */
  WGRID_ERROR_FILE = 8,       /* a file cannot be read or written as asked */
  WGRID_ERROR_UNAVAILABLE = 9 /* this build lacks an optional library */
} wgrid_status;

/* What the calling thread's last failed call found wrong. Positions count from 1. */
const char *wgrid_message(void);

/* Replaces that message, for a library built on this one that fails in its turn. */
void wgrid_set_message(const char *text);

/* One lower-case word for a status: "ok", "shape", "type", "value", ... */
const char *wgrid_status_name(wgrid_status status);

const char *wgrid_version(void);

/* ---- Arrays ---- */

typedef enum wgrid_type {
  WGRID_NONE = 0, /* an absent array */
  WGRID_FLOAT32 = 1,
  WGRID_FLOAT64 = 2,
  WGRID_COMPLEX64 = 3, /* real and imaginary parts side by side */
  WGRID_COMPLEX128 = 4,
  WGRID_BOOL = 5, /* one byte */
  WGRID_INT8 = 6,
  WGRID_UINT8 = 7,
  WGRID_INT16 = 8,
  WGRID_UINT16 = 9,
  WGRID_INT32 = 10,
  WGRID_UINT32 = 11,
  WGRID_INT64 = 12,
  WGRID_UINT64 = 13,
  WGRID_INT32_NA = 14, /* R's integers and logicals: INT32_MIN reads as NaN */
  WGRID_STRING = 15    /* `data` is a NUL-terminated string; for option values only */
} wgrid_type;

/* A view of a matrix: element [i, j] is data[i * stride[0] + j * stride[1]]. A vector is a
 * matrix of one row or one column. Where a matrix is expected, one column that holds it in
 * column-major order does as well. */
typedef struct wgrid_array {
  void *data;
  wgrid_type type;
  int64_t shape[2];
  int64_t stride[2]; /* in elements; an input's may be zero or negative */
} wgrid_array;

wgrid_array wgrid_row_major(const void *data, wgrid_type type, int64_t rows, int64_t columns);
wgrid_array wgrid_column_major(const void *data, wgrid_type type, int64_t rows, int64_t columns);
wgrid_array wgrid_string(const char *text);

/* ---- Callbacks ---- */

typedef enum wgrid_level { WGRID_WARNING = 0, WGRID_REPORT = 1 } wgrid_level;

/* Each may be NULL. They run on the caller's thread, perhaps while others work, so they must
 * return normally (no longjmp, no exception) and must not call wgrid on the same plan. */
typedef struct wgrid_callbacks {
  void *context;
  /* One line, without its newline. */
  void (*log)(void *context, wgrid_level level, const char *text);
  /* The fraction done, once a call has run for two seconds. The last call has exactly 1, even
   * if the work stopped early. */
  void (*progress)(void *context, double fraction);
  /* Asked some ten times a second; non-zero stops the call with WGRID_ERROR_CANCELLED. */
  int (*cancel)(void *context);
  /* Provides the result array `name` of an observation, image or partition. `array` arrives with
   * a type and a shape. Set `data` and `stride`, change `type` to another of its kind if need be,
   * and return 0. The memory stays yours, after an error too. NULL: the library allocates. */
  int (*allocate)(void *context, const char *name, wgrid_array *array);
} wgrid_callbacks;

#ifdef __cplusplus
}
#endif

#endif
