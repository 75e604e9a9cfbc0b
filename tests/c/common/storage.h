/* Matrices of doubles, and their copies in any element type and layout. */
#ifndef STORAGE_H
#define STORAGE_H

#include "wgrid.h"

/* Row-major; `parts` is 2 for complex elements. */
typedef struct matrix {
  double *at;
  int64_t rows, columns, parts;
} matrix;

matrix matrix_new(int64_t rows, int64_t columns, int64_t parts);
matrix matrix_copy(matrix original);
void matrix_fill(matrix values, double value);
void matrix_scale(matrix values, double factor);

/* How many doubles it holds. */
static inline int64_t matrix_length(matrix values) {
  return values.rows * values.columns * values.parts;
}

typedef enum layout {
  ROW_MAJOR,
  COLUMN_MAJOR,
  PADDED_ROWS,    /* row-major, with a gap after each row */
  PADDED_COLUMNS, /* column-major, with a gap after each column */
  STRIDED,        /* a gap after each element */
  ONE_COLUMN,     /* column-major, passed as a vector */
  RESULT_LAYOUTS,
  REVERSED = RESULT_LAYOUTS, /* row-major, with both strides negative */
  UPSIDE_DOWN,               /* column-major, with the rows' stride negative */
  LAYOUTS
} layout;

typedef struct format {
  wgrid_type type;
  layout order;
} format;

/* Gaps have all bits set, which is a NaN in the floating types. */
typedef struct stored {
  wgrid_array view;     /* for the library */
  wgrid_array elements; /* the same, always as a matrix */
  unsigned char *bytes;
  size_t size;
} stored;

/* Room for a matrix, with all bits set. */
stored stored_new(int64_t rows, int64_t columns, format form);
void stored_clear(const stored *array);

/* Values must be within the type's range. A real type drops imaginary parts. */
stored store(matrix values, format form);
void stored_write(const stored *array, matrix values);
matrix stored_read(const stored *array, int64_t parts);

/* Changes the values to what an array of that type would hold. */
void matrix_round(matrix values, wgrid_type type);

/* A hash of all bytes, the gaps' too. */
uint64_t stored_fingerprint(const stored *array);
int stored_gaps_are_clear(const stored *array);

#endif
