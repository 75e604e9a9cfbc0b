/* Matrices on their way to and from a cluster's workers. A parcel is a list of raw bytes, which R
 * sends without converting each number, and their layout: a wgrid_type, rows and columns. */
#include <math.h>
#include <string.h>

#include "glue.h"
#include "support/array.h"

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

/* The plan scales its data, so it takes magnitudes that a single cannot hold. */
static int fits_single(double peak) {
  return peak > 0x1p-90 && peak < 0x1p120;
}

/* The largest finite magnitude among `peak` and `value`. */
static double raise_peak(double peak, double value) {
  return fabs(value) > peak && isfinite(value) ? fabs(value) : peak;
}

static double pack_image(const wgrid_array *image, const wgrid_array *packed) {
  double peak = 0, values[STRETCH];
  for (int64_t j = 0; j < image->shape[1]; j++)
    for (int64_t i = 0; i < image->shape[0]; i += STRETCH) {
      const int64_t count = image->shape[0] - i < STRETCH ? image->shape[0] - i : STRETCH;
      wg_get_line(image, i, j, 0, count, values);
      wg_set_line(packed, i, j, 0, count, values);
      for (int64_t k = 0; k < count; k++)
        peak = raise_peak(peak, values[k]);
    }
  return peak;
}

static double pack_rows(const wgrid_array *vis, const int *rows, const wgrid_array *packed) {
  double peak = 0, value[2];
  for (int64_t j = 0; j < packed->shape[1]; j++) {
    R_CheckUserInterrupt();
    for (int64_t i = 0; i < packed->shape[0]; i++) {
      wg_get_complex(vis, rows[i] - 1, j, value);
      wg_set(packed, i, j, value[0], value[1]);
      peak = raise_peak(raise_peak(peak, value[0]), value[1]);
    }
  }
  return peak;
}

/* A parcel of an image, if `rows` is NULL, or of those rows of the visibilities. `x` is checked
 * against `shape` as a plan would check it. */
SEXP glue_pack(SEXP x, SEXP shape, SEXP rows, SEXP wants_single) {
  const int is_vis = !Rf_isNull(rows);
  const char *name = is_vis ? "vis" : "image";
  const wgrid_array given = glue_view(name, x);
  wgrid_array whole;
  glue_check(wg_view_matrix(name, &given, is_vis ? WG_COMPLEX_INPUT : WG_REAL_INPUT,
                            (int64_t)REAL(shape)[0], (int64_t)REAL(shape)[1],
                            is_vis ? "rows x channels" : "npix", &whole));
  for (int single = Rf_asLogical(wants_single);; single = 0) {
    SEXP parcel = PROTECT(new_parcel(type_for(is_vis, single),
                                     is_vis ? XLENGTH(rows) : whole.shape[0], whole.shape[1]));
    const wgrid_array packed = view_parcel(parcel);
    const double peak =
        is_vis ? pack_rows(&whole, INTEGER(rows), &packed) : pack_image(&whole, &packed);
    UNPROTECT(1);
    if (!single || peak == 0 || fits_single(peak))
      return parcel;
  }
}

static int64_t count_reals(const wgrid_array *array) {
  return wg_length(array) * (wg_is_complex(array->type) ? 2 : 1);
}

static double peak_of_singles(const wgrid_array *array) {
  const float *values = array->data;
  float peak = 0;
  for (int64_t k = 0, count = count_reals(array); k < count; k++)
    peak = fabsf(values[k]) > peak ? fabsf(values[k]) : peak;
  return peak;
}

/* A worker's step: parcel in, parcel out. Singles give singles, unless the result is beyond them.
 */
SEXP glue_apply_parcel(SEXP pointer, SEXP form, SEXP parcel, SEXP shape) {
  const wgrid_array input = view_parcel(parcel);
  const int is_forward = strcmp(glue_text("form", form), "forward") == 0;
  for (int single = is_single(input.type);; single = 0) {
    SEXP result = PROTECT(
        new_parcel(type_for(is_forward, single), (int64_t)REAL(shape)[0], (int64_t)REAL(shape)[1]));
    const wgrid_array output = view_parcel(result);
    glue_apply(pointer, form, &input, &output, 1);
    UNPROTECT(1);
    if (!single || fits_single(peak_of_singles(&output)) || peak_of_singles(&input) == 0)
      return result;
  }
}

/* Zeros, shaped as glue_plan_apply shapes its result. */
SEXP glue_new_total(SEXP form, SEXP dims) {
  SEXP total = PROTECT(glue_new_result(strcmp(glue_text("form", form), "forward") == 0, dims));
  const wgrid_array view = glue_view("result", total);
  if (wg_length(&view) > 0)
    memset(view.data, 0, (size_t)count_reals(&view) * sizeof(double));
  UNPROTECT(1);
  return total;
}

static double real_at(const wgrid_array *array, int64_t k) {
  return is_single(array->type) ? ((const float *)array->data)[k]
                                : ((const double *)array->data)[k];
}

/* Adds in place: an image, if `rows` is NULL, or those rows of the visibilities. */
SEXP glue_add_parcel(SEXP total, SEXP parcel, SEXP rows) {
  const wgrid_array part = view_parcel(parcel);
  if (Rf_isNull(rows)) {
    double *image = REAL(total);
    for (int64_t k = 0; k < wg_length(&part); k++)
      image[k] += real_at(&part, k);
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
