#include "support/array.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "support/numeric.h"

#define FOR_REAL_TYPES(X)                                                                          \
  X(WGRID_FLOAT32, float)                                                                          \
  X(WGRID_FLOAT64, double)                                                                         \
  X(WGRID_BOOL, uint8_t)                                                                           \
  X(WGRID_INT8, int8_t)                                                                            \
  X(WGRID_UINT8, uint8_t)                                                                          \
  X(WGRID_INT16, int16_t)                                                                          \
  X(WGRID_UINT16, uint16_t)                                                                        \
  X(WGRID_INT32, int32_t)                                                                          \
  X(WGRID_UINT32, uint32_t)                                                                        \
  X(WGRID_INT64, int64_t)                                                                          \
  X(WGRID_UINT64, uint64_t)

wgrid_array wgrid_row_major(const void *data, wgrid_type type, int64_t rows, int64_t columns) {
  return (wgrid_array){(void *)data, type, {rows, columns}, {columns, 1}};
}

wgrid_array wgrid_column_major(const void *data, wgrid_type type, int64_t rows, int64_t columns) {
  return (wgrid_array){(void *)data, type, {rows, columns}, {1, rows}};
}

wgrid_array wgrid_string(const char *text) {
  return wgrid_row_major(text, text ? WGRID_STRING : WGRID_NONE, 1, 1);
}

size_t wg_type_size(wgrid_type type) {
  static const size_t sizes[WGRID_STRING] = {[WGRID_COMPLEX64] = 2 * sizeof(float),
                                             [WGRID_COMPLEX128] = 2 * sizeof(double),
                                             [WGRID_INT32_NA] = sizeof(int32_t),
#define SIZE(code, element) [code] = sizeof(element),
                                             FOR_REAL_TYPES(SIZE)};
  return (unsigned)type < WGRID_STRING ? sizes[type] : 0;
}

/* The same view, `elements` further on. An empty one may have no data to point into. */
static wgrid_array moved(wgrid_array view, int64_t elements) {
  if (view.data && wg_length(&view) > 0)
    view.data = (char *)view.data + elements * (int64_t)wg_type_size(view.type);
  return view;
}

wgrid_array wg_submatrix(const wgrid_array *array, int64_t i, int64_t j, int64_t rows,
                         int64_t columns) {
  wgrid_array block = *array;
  block.shape[0] = rows;
  block.shape[1] = columns;
  return moved(block, wg_offset(array, i, j));
}

wgrid_array wg_layer_of(const wg_stack *stack, int64_t slice, int64_t layer) {
  return moved(stack->first, slice * stack->slice_step + layer * stack->layer_step);
}

wgrid_array wg_real_part(const wgrid_array *array) {
  return (wgrid_array){array->data,
                       array->type == WGRID_COMPLEX64 ? WGRID_FLOAT32 : WGRID_FLOAT64,
                       {array->shape[0], array->shape[1]},
                       {2 * array->stride[0], 2 * array->stride[1]}};
}

wgrid_array wg_imaginary_part(const wgrid_array *array) {
  return moved(wg_real_part(array), 1);
}

static wgrid_status check_type(const char *name, wgrid_type type, wg_kind kind) {
  if (type == WGRID_STRING)
    return wg_fail(WGRID_ERROR_TYPE, "%s is text; it must be numeric", name);
  if (!wg_type_size(type))
    return wg_fail(WGRID_ERROR_TYPE, "%s has the unknown element type %d", name, (int)type);
  if (kind == WG_REAL_INPUT && wg_is_complex(type))
    return wg_fail(WGRID_ERROR_TYPE, "%s is complex; it must be real", name);
  if (kind == WG_REAL_RESULT && type != WGRID_FLOAT32 && type != WGRID_FLOAT64)
    return wg_fail(WGRID_ERROR_TYPE, "%s is a result; it must be FLOAT32 or FLOAT64", name);
  if (kind == WG_COMPLEX_RESULT && !wg_is_complex(type))
    return wg_fail(WGRID_ERROR_TYPE, "%s is a result; it must be COMPLEX64 or COMPLEX128", name);
  return WGRID_OK;
}

wgrid_status wg_check_kind(const char *name, const wgrid_array *array, wg_kind kind) {
  if (!wg_is_present(array))
    return wg_fail(WGRID_ERROR_TYPE, "%s is missing; it must be a numeric array", name);
  WG_TRY(check_type(name, array->type, kind));
  const int64_t rows = array->shape[0], columns = array->shape[1];
  if (rows < 0 || columns < 0 || (double)rows * (double)columns > 0x1p56)
    return wg_fail(WGRID_ERROR_SHAPE, "%s has the impossible size %" PRId64 " x %" PRId64, name,
                   rows, columns);
  if (rows * columns == 0)
    return WGRID_OK;
  if (!array->data)
    return wg_fail(WGRID_ERROR_VALUE, "%s has elements, but its data pointer is NULL", name);
  const int repeats = (rows > 1 && !array->stride[0]) || (columns > 1 && !array->stride[1]);
  if (repeats && (kind == WG_REAL_RESULT || kind == WG_COMPLEX_RESULT))
    return wg_fail(WGRID_ERROR_SHAPE, "%s is a result; its strides must not be zero", name);
  return WGRID_OK;
}

static int is_vector(const wgrid_array *array, int64_t length) {
  return wg_length(array) == length &&
         (array->shape[0] == 1 || array->shape[1] == 1 || length == 0);
}

/* A vector as a matrix whose columns start `column_step` of its elements apart. */
static wgrid_array reshaped(const wgrid_array *vector, int64_t rows, int64_t columns,
                            int64_t column_step) {
  const int64_t step = vector->stride[vector->shape[1] == 1 ? 0 : 1];
  return (wgrid_array){vector->data, vector->type, {rows, columns}, {step, step * column_step}};
}

wgrid_status wg_view_vector(const char *name, const wgrid_array *array, wg_kind kind,
                            wgrid_array *view) {
  WG_TRY(wg_check_kind(name, array, kind));
  if (!is_vector(array, wg_length(array)))
    return wg_fail(WGRID_ERROR_SHAPE, "%s is %" PRId64 " x %" PRId64 "; it must be a vector", name,
                   array->shape[0], array->shape[1]);
  *view = reshaped(array, wg_length(array), 1, 0);
  return WGRID_OK;
}

wgrid_status wg_view_matrix(const char *name, const wgrid_array *array, wg_kind kind, int64_t rows,
                            int64_t columns, const char *axes, wgrid_array *view) {
  WG_TRY(wg_check_kind(name, array, kind));
  if (array->shape[0] == rows && array->shape[1] == columns) {
    *view = *array;
    return WGRID_OK;
  }
  if (is_vector(array, rows * columns)) {
    *view = reshaped(array, rows, columns, rows);
    return WGRID_OK;
  }
  const int is_transposed = array->shape[0] == columns && array->shape[1] == rows;
  return wg_fail(WGRID_ERROR_SHAPE,
                 "%s is %" PRId64 " x %" PRId64 "; it must be %" PRId64 " x %" PRId64 " (%s)%s",
                 name, array->shape[0], array->shape[1], rows, columns, axes,
                 is_transposed ? ": transpose it" : "");
}

wgrid_status wg_view_stack(const char *name, const wgrid_array *array, wg_kind kind,
                           const int64_t shape[3], const char *axes, wg_stack *stack) {
  WG_TRY(wg_check_kind(name, array, kind));
  const int64_t rows = shape[0], columns = shape[1] * shape[2], size = rows * columns;
  wgrid_array slice = *array;
  *stack = (wg_stack){.slices = size ? 1 : -1};
  if (columns && array->shape[0] == rows && array->shape[1] % columns == 0) {
    stack->slices = size ? array->shape[1] / columns : -1;
    stack->slice_step = columns * array->stride[1];
  } else if (array->shape[0] == size) {
    slice.shape[1] = 1;
    slice = reshaped(&slice, rows, columns, rows);
    stack->slices = size ? array->shape[1] : -1;
    stack->slice_step = array->stride[1];
  } else {
    WG_TRY(wg_view_matrix(name, array, kind, rows, columns, axes, &slice));
  }
  stack->first = wg_submatrix(&slice, 0, 0, rows, shape[1]);
  stack->layer_step = shape[1] * slice.stride[1];
  return WGRID_OK;
}

wgrid_status wg_view_triples(const char *name, const wgrid_array *array, wgrid_array *view) {
  WG_TRY(wg_check_kind(name, array, WG_REAL_INPUT));
  const int64_t rows = array->shape[0], columns = array->shape[1];
  if (columns == 3)
    *view = *array;
  else if (is_vector(array, 3) || (rows == 0 && columns == 0))
    *view = reshaped(array, wg_length(array) / 3, 3, 1);
  else
    return wg_fail(WGRID_ERROR_SHAPE, "%s is %" PRId64 " x %" PRId64 "; it must have 3 columns%s",
                   name, rows, columns, rows == 3 ? ": transpose it" : "");
  return WGRID_OK;
}

wgrid_status wg_view_weights(const char *name, const wgrid_array *array, int64_t rows,
                             int64_t channels, wgrid_array *view) {
  WG_TRY(wg_check_kind(name, array, WG_REAL_INPUT));
  if (is_vector(array, rows)) {
    *view = reshaped(array, rows, channels, 0);
  } else if (is_vector(array, channels) && wg_length(array) != rows * channels) {
    *view = reshaped(array, rows, channels, 1);
    view->stride[0] = 0;
  } else {
    return wg_view_matrix(name, array, WG_REAL_INPUT, rows, channels,
                          "rows x channels, or one value per row or per channel", view);
  }
  return WGRID_OK;
}

void wg_get_line(const wgrid_array *array, int64_t i, int64_t j, int axis, int64_t count,
                 double *values) {
  const int64_t parts = wg_is_complex(array->type) ? 2 : 1;
  const int64_t start = parts * wg_offset(array, i, j), step = parts * array->stride[axis];
  if (array->type == WGRID_FLOAT64 && step == 1 && count > 8) {
    memcpy(values, (const double *)array->data + start, (size_t)count * sizeof *values);
    return;
  }
  if (array->type == WGRID_FLOAT32 && step == 1) {
    const float *floats = (const float *)array->data + start;
#pragma omp simd
    for (int64_t k = 0; k < count; k++)
      values[k] = floats[k];
    return;
  }
  switch (array->type) {
#define READ(code, element)                                                                        \
  case code:                                                                                       \
    for (int64_t k = 0; k < count; k++)                                                            \
      values[k] = (double)((const element *)array->data)[start + k * step];                        \
    break;
    FOR_REAL_TYPES(READ)
    READ(WGRID_COMPLEX64, float)
    READ(WGRID_COMPLEX128, double)
  default:
    for (int64_t k = 0; k < count; k++) {
      const int32_t value = ((const int32_t *)array->data)[start + k * step];
      values[k] = value == INT32_MIN ? (double)NAN : (double)value;
    }
  }
}

void wg_get_triples(const wgrid_array *array, int64_t first_row, int64_t count,
                    double *const columns[3]) {
  enum { AHEAD = 192 }; /* rows: over a page, at whose end the processor stops fetching */
  if (array->type != WGRID_FLOAT64 || array->stride[1] != 1) {
    for (int axis = 0; axis < 3; axis++)
      wg_get_line(array, first_row, axis, 0, count, columns[axis]);
    return;
  }
  const int64_t step = array->stride[0], last = array->shape[0] - 1 - first_row;
  const double *rows = (const double *)array->data + first_row * step;
  double *restrict u = columns[0], *restrict v = columns[1], *restrict w = columns[2];
  int64_t k = 0;
  for (; k + 2 <= count && k + AHEAD <= last; k += 2, rows += 2 * step) {
    __builtin_prefetch(rows + AHEAD * step);
    memcpy(u + k, (double[2]){rows[0], rows[step]}, 2 * sizeof *u);
    memcpy(v + k, (double[2]){rows[1], rows[step + 1]}, 2 * sizeof *v);
    memcpy(w + k, (double[2]){rows[2], rows[step + 2]}, 2 * sizeof *w);
  }
  for (; k < count; k++, rows += step) {
    u[k] = rows[0];
    v[k] = rows[1];
    w[k] = rows[2];
  }
}

double wg_get(const wgrid_array *array, int64_t i, int64_t j) {
  double value;
  wg_get_line(array, i, j, 0, 1, &value);
  return value;
}

void wg_get_complex(const wgrid_array *array, int64_t i, int64_t j, double value[2]) {
  const int64_t imaginary = 2 * wg_offset(array, i, j) + 1;
  value[0] = wg_get(array, i, j);
  value[1] = array->type == WGRID_COMPLEX128  ? ((const double *)array->data)[imaginary]
             : array->type == WGRID_COMPLEX64 ? (double)((const float *)array->data)[imaginary]
                                              : 0;
}

void wg_set(const wgrid_array *array, int64_t i, int64_t j, double real, double imaginary) {
  const int64_t at = wg_offset(array, i, j);
  switch (array->type) {
#define WRITE(code, element)                                                                       \
  case code:                                                                                       \
    ((element *)array->data)[at] = (element)real;                                                  \
    break;
    FOR_REAL_TYPES(WRITE)
  case WGRID_COMPLEX64:
    ((float *)array->data)[2 * at] = (float)real;
    ((float *)array->data)[2 * at + 1] = (float)imaginary;
    break;
  case WGRID_COMPLEX128:
    ((double *)array->data)[2 * at] = real;
    ((double *)array->data)[2 * at + 1] = imaginary;
    break;
  default:
    ((int32_t *)array->data)[at] = isnan(real) ? INT32_MIN : (int32_t)real;
  }
}

void wg_set_line(const wgrid_array *array, int64_t i, int64_t j, int axis, int64_t count,
                 const double *values) {
  const int64_t start = wg_offset(array, i, j), step = array->stride[axis];
  if (array->type == WGRID_FLOAT32 && step == 1) {
    float *floats = (float *)array->data + start;
#pragma omp simd
    for (int64_t k = 0; k < count; k++)
      floats[k] = (float)values[k];
  } else if (array->type == WGRID_FLOAT32) {
    for (int64_t k = 0; k < count; k++)
      ((float *)array->data)[start + k * step] = (float)values[k];
  } else if (step == 1 && count > 8) {
    memcpy((double *)array->data + start, values, (size_t)count * sizeof *values);
  } else {
    for (int64_t k = 0; k < count; k++)
      ((double *)array->data)[start + k * step] = values[k];
  }
}

enum { CLEARED_AT_ONCE = 1 << 18 }; /* elements */

static void clear_elements(void *context, int64_t task, int thread) {
  (void)thread;
  const wgrid_array *array = context;
  const int axis = wg_fast_axis(array);
  const int64_t size = (int64_t)wg_type_size(array->type), length = array->shape[axis];
  const int64_t end = wg_min((task + 1) * CLEARED_AT_ONCE, wg_length(array));
  for (int64_t k = task * CLEARED_AT_ONCE, count; k < end; k += count) {
    count = array->stride[axis] == 1 ? wg_min(length - k % length, end - k) : 1;
    const int64_t offset = k % length * array->stride[axis] + k / length * array->stride[!axis];
    memset((char *)array->data + offset * size, 0, (size_t)(count * size));
  }
}

wgrid_status wg_clear_array(wg_run *run, const wgrid_array *array) {
  wgrid_array view = *array;
  wg_run_allot(run, 1e-9 * (double)wg_length(array));
  return wg_parallel(run, wg_ceil_div(wg_length(array), CLEARED_AT_ONCE), clear_elements, &view);
}

int wg_fast_axis(const wgrid_array *array) {
  if (array->shape[1] == 1 || array->stride[1] == 0)
    return 0;
  return array->shape[0] == 1 || llabs(array->stride[1]) < llabs(array->stride[0]);
}
