/* Checking and reading arrays of any element type and layout. */
#ifndef WG_ARRAY_H
#define WG_ARRAY_H

#include <string.h>

#include "support/run.h"

/* The element types that an argument may have. */
typedef enum wg_kind {
  WG_REAL_INPUT,    /* any real, integer or logical type */
  WG_COMPLEX_INPUT, /* those, or a complex one */
  WG_REAL_RESULT,   /* FLOAT32 or FLOAT64 */
  WG_COMPLEX_RESULT /* COMPLEX64 or COMPLEX128 */
} wg_kind;

static inline int wg_is_present(const wgrid_array *array) {
  return array && array->type != WGRID_NONE;
}

static inline int wg_is_complex(wgrid_type type) {
  return type == WGRID_COMPLEX64 || type == WGRID_COMPLEX128;
}

static inline int64_t wg_length(const wgrid_array *array) {
  return array->shape[0] * array->shape[1];
}

static inline int64_t wg_offset(const wgrid_array *array, int64_t i, int64_t j) {
  return i * array->stride[0] + j * array->stride[1];
}

size_t wg_type_size(wgrid_type type);

/* The rows x columns block of a matrix that starts at [i, j]. */
wgrid_array wg_submatrix(const wgrid_array *array, int64_t i, int64_t j, int64_t rows,
                         int64_t columns);

/* Slices of some layers each, and each layer a matrix. */
typedef struct wg_stack {
  wgrid_array first;              /* layer */
  int64_t slices;                 /* -1 if the layers have no elements: any number fits */
  int64_t layer_step, slice_step; /* in elements */
} wg_stack;

wgrid_array wg_layer_of(const wg_stack *stack, int64_t slice, int64_t layer);

/* The checks name the argument as `name` in their messages. */
wgrid_status wg_check_kind(const char *name, const wgrid_array *array, wg_kind kind);

/* A row or a column, seen as a column. */
wgrid_status wg_view_vector(const char *name, const wgrid_array *array, wg_kind kind,
                            wgrid_array *view);

/* A rows x columns matrix, or a vector that holds it, seen as the matrix. `axes` says what the
 * two are, as "rows x channels". */
wgrid_status wg_view_matrix(const char *name, const wgrid_array *array, wg_kind kind, int64_t rows,
                            int64_t columns, const char *axes, wgrid_array *view);

/* Slices of shape[0] x shape[1] x shape[2]: side by side in the columns, or each as a column. */
wgrid_status wg_view_stack(const char *name, const wgrid_array *array, wg_kind kind,
                           const int64_t shape[3], const char *axes, wg_stack *stack);

/* An n x 3 matrix, or one vector of 3. */
wgrid_status wg_view_triples(const char *name, const wgrid_array *array, wgrid_array *view);

/* Weights or a mask, seen as rows x channels: that, or one per row, or else one per channel. */
wgrid_status wg_view_weights(const char *name, const wgrid_array *array, int64_t rows,
                             int64_t channels, wgrid_array *view);

/* Element [i, j]; the real part of a complex one. */
double wg_get(const wgrid_array *array, int64_t i, int64_t j);
void wg_get_complex(const wgrid_array *array, int64_t i, int64_t j, double value[2]);

/* `count` elements from [i, j] along `axis`; the real parts of complex ones. */
void wg_get_line(const wgrid_array *array, int64_t i, int64_t j, int axis, int64_t count,
                 double *values);

/* One part of a complex array, as a real array. */
wgrid_array wg_imaginary_part(const wgrid_array *array);
wgrid_array wg_real_part(const wgrid_array *array);

/* `count` rows of an n x 3 array, as three columns. */
void wg_get_triples(const wgrid_array *array, int64_t first_row, int64_t count,
                    double *const columns[3]);

/* Stores into an array of any numeric type; a real one drops `imaginary`. */
void wg_set(const wgrid_array *array, int64_t i, int64_t j, double real, double imaginary);

/* Stores `count` elements from [i, j] along `axis`, into a FLOAT32 or FLOAT64 array. */
void wg_set_line(const wgrid_array *array, int64_t i, int64_t j, int axis, int64_t count,
                 const double *values);

/* Zeroes the element `offset` from the first of a complex array. */
static inline void wg_clear_element(const wgrid_array *array, int64_t offset) {
  if (array->type == WGRID_COMPLEX64)
    memset((float *)array->data + 2 * offset, 0, 2 * sizeof(float));
  else
    memset((double *)array->data + 2 * offset, 0, 2 * sizeof(double));
}

wgrid_status wg_clear_array(wg_run *run, const wgrid_array *array);

/* The axis along which elements lie closest in memory. */
int wg_fast_axis(const wgrid_array *array);

#endif
