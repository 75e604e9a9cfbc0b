#include "storage.h"

#include <string.h>

#include "scratch.h"

enum { CLEAR = 0xff };

/* X(type, C type of a part, parts) */
#define FOR_TYPES(X)                                                                               \
  X(WGRID_FLOAT32, float, 1)                                                                       \
  X(WGRID_FLOAT64, double, 1)                                                                      \
  X(WGRID_COMPLEX64, float, 2)                                                                     \
  X(WGRID_COMPLEX128, double, 2)                                                                   \
  X(WGRID_BOOL, _Bool, 1)                                                                          \
  X(WGRID_INT8, int8_t, 1)                                                                         \
  X(WGRID_UINT8, uint8_t, 1)                                                                       \
  X(WGRID_INT16, int16_t, 1)                                                                       \
  X(WGRID_UINT16, uint16_t, 1)                                                                     \
  X(WGRID_INT32, int32_t, 1)                                                                       \
  X(WGRID_UINT32, uint32_t, 1)                                                                     \
  X(WGRID_INT64, int64_t, 1)                                                                       \
  X(WGRID_UINT64, uint64_t, 1)                                                                     \
  X(WGRID_INT32_NA, int32_t, 1)

#define ACCESSORS(type, part, parts)                                                               \
  static double get_##type(const void *data, int64_t k) {                                          \
    return (double)((const part *)data)[k];                                                        \
  }                                                                                                \
  static void set_##type(void *data, int64_t k, double value) {                                    \
    ((part *)data)[k] = (part)value;                                                               \
  }
FOR_TYPES(ACCESSORS)

typedef struct element {
  int64_t size, parts;
  double (*get)(const void *data, int64_t k);
  void (*set)(void *data, int64_t k, double value);
} element;

#define ELEMENT(type, part, parts) [type] = {sizeof(part) * (parts), parts, get_##type, set_##type},
static const element elements[] = {FOR_TYPES(ELEMENT)};

matrix matrix_new(int64_t rows, int64_t columns, int64_t parts) {
  return (matrix){scratch(rows * columns * parts, sizeof(double)), rows, columns, parts};
}

matrix matrix_copy(matrix original) {
  const matrix copy = matrix_new(original.rows, original.columns, original.parts);
  memcpy(copy.at, original.at, (size_t)matrix_length(original) * sizeof(double));
  return copy;
}

void matrix_fill(matrix values, double value) {
  for (int64_t k = 0; k < matrix_length(values); k++)
    values.at[k] = value;
}

void matrix_scale(matrix values, double factor) {
  for (int64_t k = 0; k < matrix_length(values); k++)
    values.at[k] *= factor;
}

void matrix_round(matrix values, wgrid_type type) {
  const size_t mark = scratch_mark();
  const element *held = &elements[type];
  void *room = scratch(1, sizeof(double));
  for (int64_t k = 0; k < matrix_length(values); k++) {
    held->set(room, 0, values.at[k]);
    values.at[k] = held->parts < values.parts && k % 2 ? 0 : held->get(room, 0);
  }
  scratch_release(mark);
}

stored stored_new(int64_t rows, int64_t columns, format form) {
  const int64_t strides[LAYOUTS][2] = {
      [ROW_MAJOR] = {columns, 1},       [COLUMN_MAJOR] = {1, rows},
      [PADDED_ROWS] = {columns + 3, 1}, [PADDED_COLUMNS] = {1, rows + 5},
      [STRIDED] = {2 * columns + 1, 2}, [ONE_COLUMN] = {1, rows},
      [REVERSED] = {-columns, -1},      [UPSIDE_DOWN] = {-1, rows}};
  const int64_t *stride = strides[form.order], size = elements[form.type].size;
  stored array = {.elements = {NULL, form.type, {rows, columns}, {stride[0], stride[1]}}};
  int64_t below = 0, above = 0; /* elements before and after [0, 0] */
  for (int axis = 0; axis < 2 && rows * columns > 0; axis++) {
    const int64_t reach = (array.elements.shape[axis] - 1) * stride[axis];
    below += reach < 0 ? -reach : 0;
    above += reach > 0 ? reach : 0;
  }
  array.size = rows * columns > 0 ? (size_t)((below + 1 + above) * size) : 0;
  /* C aligns a complex number only as its parts, so arrays of odd rows start one part late. */
  const int64_t skew = rows % 2 * size / elements[form.type].parts;
  array.bytes = (unsigned char *)scratch((int64_t)array.size + skew, 1) + skew;
  array.elements.data = array.bytes + below * size;
  array.view = form.order == ONE_COLUMN
                   ? wgrid_column_major(array.bytes, form.type, rows * columns, 1)
                   : array.elements;
  stored_clear(&array);
  return array;
}

void stored_clear(const stored *array) {
  memset(array->bytes, CLEAR, array->size);
}

static int64_t offset(const stored *array, int64_t i, int64_t j) {
  return i * array->elements.stride[0] + j * array->elements.stride[1];
}

void stored_write(const stored *array, matrix values) {
  const element *type = &elements[array->elements.type];
  for (int64_t i = 0; i < values.rows; i++)
    for (int64_t j = 0; j < values.columns; j++) {
      const double *value = &values.at[(i * values.columns + j) * values.parts];
      for (int64_t part = 0; part < type->parts; part++)
        type->set(array->elements.data, offset(array, i, j) * type->parts + part,
                  part < values.parts ? value[part] : 0);
    }
}

stored store(matrix values, format form) {
  const stored array = stored_new(values.rows, values.columns, form);
  stored_write(&array, values);
  return array;
}

matrix stored_read(const stored *array, int64_t parts) {
  const element *type = &elements[array->elements.type];
  const matrix values = matrix_new(array->elements.shape[0], array->elements.shape[1], parts);
  for (int64_t i = 0; i < values.rows; i++)
    for (int64_t j = 0; j < values.columns; j++)
      for (int64_t part = 0; part < parts && part < type->parts; part++)
        values.at[(i * values.columns + j) * parts + part] =
            type->get(array->elements.data, offset(array, i, j) * type->parts + part);
  return values;
}

uint64_t stored_fingerprint(const stored *array) {
  uint64_t hash = 1;
  for (size_t k = 0; k < array->size; k += sizeof hash) {
    uint64_t word = 0;
    if (k + sizeof word <= array->size)
      memcpy(&word, array->bytes + k, sizeof word);
    else
      memcpy(&word, array->bytes + k, array->size - k);
    hash = (hash ^ word) * 0x9e3779b97f4a7c15U;
    hash ^= hash >> 29;
  }
  return hash;
}

int stored_gaps_are_clear(const stored *array) {
  const int64_t *shape = array->elements.shape, size = elements[array->elements.type].size;
  if ((int64_t)array->size == shape[0] * shape[1] * size)
    return 1;
  const size_t mark = scratch_mark();
  unsigned char *copy = memcpy(scratch((int64_t)array->size, 1), array->bytes, array->size);
  unsigned char *origin = copy + ((unsigned char *)array->elements.data - array->bytes);
  for (int64_t i = 0; i < shape[0]; i++)
    for (int64_t j = 0; j < shape[1]; j++)
      memset(origin + offset(array, i, j) * size, CLEAR, (size_t)size);
  int clear = 1;
  for (size_t k = 0; k < array->size; k++)
    clear &= copy[k] == CLEAR;
  scratch_release(mark);
  return clear;
}
