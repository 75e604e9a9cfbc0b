/* Stacks on their way to and from a cluster's workers. A parcel is a list of raw bytes, which R
 * sends without converting each number, and their layout: a wgrid_type, rows and columns. Its
 * slices lie side by side in the columns. */
#include <math.h>
#include <string.h>

#include "commands/packed.h"
#include "glue.h"
#include "support/array.h"
#include "support/numeric.h"

enum { STRETCH = 1024 };

static int is_single(wgrid_type type) {
  return type == WGRID_FLOAT32 || type == WGRID_COMPLEX64;
}

static wgrid_type type_for(int is_complex, int single) {
  if (is_complex)
    return single ? WGRID_COMPLEX64 : WGRID_COMPLEX128;
  return single ? WGRID_FLOAT32 : WGRID_FLOAT64;
}

static wgrid_array view_parcel(SEXP parcel) {
  const double *layout = REAL(VECTOR_ELT(parcel, 1));
  return wgrid_column_major(RAW(VECTOR_ELT(parcel, 0)), (wgrid_type)layout[0], (int64_t)layout[1],
                            (int64_t)layout[2]);
}

static SEXP new_parcel(wgrid_type type, int64_t rows, int64_t columns) {
  SEXP parcel = PROTECT(Rf_allocVector(VECSXP, 2));
  SET_VECTOR_ELT(parcel, 0, glue_allocate(RAWSXP, rows, columns * (int64_t)wg_type_size(type), 0));
  double *layout = REAL(SET_VECTOR_ELT(parcel, 1, Rf_allocVector(REALSXP, 3)));
  layout[0] = type;
  layout[1] = (double)rows;
  layout[2] = (double)columns;
  UNPROTECT(1);
  return parcel;
}

/* A packed array, seen as a real one with twice the rows if it is complex. */
static wgrid_array as_reals(const wgrid_array *array) {
  if (!wg_is_complex(array->type))
    return *array;
  return wgrid_column_major(array->data, type_for(0, is_single(array->type)), 2 * array->shape[0],
                            array->shape[1]);
}

/* The plan scales its data, so it takes magnitudes that a single cannot hold. */
static int fits_single(double peak) {
  return peak > 0x1p-90 && peak < 0x1p120;
}

/* The largest finite magnitude among `peak` and `value`. */
static double raise_peak(double peak, double value) {
  return fabs(value) > peak && isfinite(value) ? fabs(value) : peak;
}

/* These two return the column's peak. */
static double pack_column(const wgrid_array *whole, int64_t j, const wgrid_array *packed) {
  const wgrid_array from = as_reals(whole), to = as_reals(packed);
  double peak = 0, values[STRETCH];
  for (int64_t i = 0; i < from.shape[0]; i += STRETCH) {
    const int64_t count = wg_min(from.shape[0] - i, STRETCH);
    wg_get_line(&from, i, j, 0, count, values);
    wg_set_line(&to, i, j, 0, count, values);
    for (int64_t k = 0; k < count; k++)
      peak = raise_peak(peak, values[k]);
  }
  return peak;
}

static double pack_rows(const wgrid_array *whole, const int *rows, int64_t j,
                        const wgrid_array *packed) {
  double peak = 0, value[2];
  for (int64_t i = 0; i < packed->shape[0]; i++) {
    wg_get_complex(whole, rows[i] - 1, j, value);
    wg_set(packed, i, j, value[0], value[1]);
    peak = raise_peak(raise_peak(peak, value[0]), value[1]);
  }
  return peak;
}

/* Fails at the first layer, of `width` columns, that the parcel's type cannot hold. */
static int pack_layers(const wgrid_array *whole, SEXP rows, int64_t width,
                       const wgrid_array *packed) {
  for (int64_t first = 0; first < whole->shape[1]; first += width) {
    double peak = 0;
    for (int64_t j = first; j < first + width; j++) {
      R_CheckUserInterrupt();
      peak = fmax(peak, Rf_isNull(rows) ? pack_column(whole, j, packed)
                                        : pack_rows(whole, INTEGER(rows), j, packed));
    }
    if (is_single(packed->type) && peak != 0 && !fits_single(peak))
      return 0;
  }
  return 1;
}

/* A parcel of images, if `rows` is NULL, or of those rows of the visibilities. `x` holds whole
 * layers, and `shape` starts with the rows and columns of one. */
SEXP glue_pack(SEXP x, SEXP shape, SEXP rows, SEXP wants_single) {
  const wgrid_array given = glue_view_folded(Rf_isNull(rows) ? "image" : "vis", x);
  const int64_t height = (int64_t)REAL(shape)[0], width = (int64_t)REAL(shape)[1];
  const wgrid_array whole =
      wgrid_column_major(given.data, given.type, height, wg_length(&given) / wg_max(height, 1));
  for (int single = Rf_asLogical(wants_single);; single = 0) {
    SEXP parcel = PROTECT(new_parcel(type_for(wg_is_complex(whole.type), single),
                                     Rf_isNull(rows) ? height : XLENGTH(rows), whole.shape[1]));
    const wgrid_array packed = view_parcel(parcel);
    const int fits = pack_layers(&whole, rows, width, &packed);
    UNPROTECT(1);
    if (fits)
      return parcel;
  }
}

static int64_t count_reals(const wgrid_array *array) {
  return wg_length(array) * (wg_is_complex(array->type) ? 2 : 1);
}

static double peak_of_singles(const wgrid_array *stack, int64_t slice, int64_t slices) {
  const int64_t count = count_reals(stack) / slices;
  const float *values = (const float *)stack->data + slice * count;
  float peak = 0;
  for (int64_t k = 0; k < count; k++)
    peak = fabsf(values[k]) > peak ? fabsf(values[k]) : peak;
  return peak;
}

static int singles_held(const wgrid_array *input, const wgrid_array *output, int64_t slices) {
  for (int64_t slice = 0; slice < slices; slice++)
    if (!fits_single(peak_of_singles(output, slice, slices)) &&
        peak_of_singles(input, slice, slices) != 0)
      return 0;
  return 1;
}

/* A worker's step: parcel in, parcel out, of slices with the rows and columns `shape`. Singles give
 * singles, unless a slice of the result is beyond them. */
SEXP glue_apply_parcel(SEXP pointer, SEXP form, SEXP parcel, SEXP shape, SEXP count) {
  const wgrid_array input = view_parcel(parcel);
  const int64_t slices = (int64_t)Rf_asReal(count);
  const int is_complex = wg_gives_complex(glue_handle_of(pointer)->plan, glue_text("form", form));
  for (int single = is_single(input.type);; single = 0) {
    SEXP result = PROTECT(new_parcel(type_for(is_complex, single), (int64_t)REAL(shape)[0],
                                     (int64_t)REAL(shape)[1] * slices));
    const wgrid_array output = view_parcel(result);
    glue_apply(pointer, form, &input, &output, slices);
    UNPROTECT(1);
    if (!single || singles_held(&input, &output, slices))
      return result;
  }
}

/* Zeros, shaped as glue_plan_apply shapes its result. */
SEXP glue_new_total(SEXP is_complex, SEXP dims) {
  SEXP total = PROTECT(glue_new_result(Rf_asLogical(is_complex), dims));
  const wgrid_array view = glue_view_folded("result", total);
  if (wg_length(&view) > 0)
    memset(view.data, 0, (size_t)count_reals(&view) * sizeof(double));
  UNPROTECT(1);
  return total;
}

static double real_at(const wgrid_array *array, int64_t k) {
  return is_single(array->type) ? ((const float *)array->data)[k]
                                : ((const double *)array->data)[k];
}

/* Adds in place: images, if `rows` is NULL, or those rows of the visibilities. */
SEXP glue_add_parcel(SEXP total, SEXP parcel, SEXP rows) {
  const wgrid_array part = view_parcel(parcel);
  if (Rf_isNull(rows)) {
    double *images = glue_view_folded("result", total).data;
    for (int64_t k = 0, count = count_reals(&part); k < count; k++)
      images[k] += real_at(&part, k);
    return R_NilValue;
  }
  const int *places = INTEGER(rows);
  for (int64_t j = 0, k = 0; j < part.shape[1]; j++) {
    Rcomplex *column = COMPLEX(total) + j * (XLENGTH(total) / part.shape[1]);
    for (int64_t i = 0; i < part.shape[0]; i++, k += 2) {
      column[places[i] - 1].r += real_at(&part, k);
      column[places[i] - 1].i += real_at(&part, k + 1);
    }
  }
  return R_NilValue;
}

/* Checks wgt or mask against `shape`, the rows and channels, as a plan would. */
SEXP glue_is_per_channel(SEXP name, SEXP x, SEXP shape) {
  const char *text = glue_text("name", name);
  const wgrid_array given = glue_view_folded(text, x);
  wgrid_array view;
  glue_check(
      wg_view_weights(text, &given, (int64_t)REAL(shape)[0], (int64_t)REAL(shape)[1], &view));
  return Rf_ScalarLogical(view.stride[0] == 0 && wg_length(&given) > 0);
}
