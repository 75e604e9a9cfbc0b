/* R's vectors as views, and new ones for results. */
#define _DEFAULT_SOURCE /* NOLINT(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp) */

#include <limits.h>
#include <string.h>
#include <sys/mman.h>

#include "glue.h"

enum { HUGE_PAGE = 2 << 20 };

static wgrid_type type_of(const char *name, SEXP x) {
  if (Rf_isFactor(x))
    glue_fail(WGRID_ERROR_TYPE, "%s is a factor; it must be numeric", name);
  switch (TYPEOF(x)) {
  case REALSXP:
    return Rf_inherits(x, "integer64") ? WGRID_INT64 : WGRID_FLOAT64;
  case CPLXSXP:
    return WGRID_COMPLEX128;
  case INTSXP:
  case LGLSXP:
    return WGRID_INT32_NA;
  case RAWSXP:
    return WGRID_UINT8;
  default:
    glue_fail(WGRID_ERROR_TYPE, "%s is of type %s; it must be a numeric vector or matrix", name,
              Rf_type2char((SEXPTYPE)TYPEOF(x)));
  }
}

static int64_t count_columns(const char *name, SEXP dims) {
  for (int k = 2; k < Rf_length(dims); k++)
    if (INTEGER(dims)[k] != 1)
      glue_fail(WGRID_ERROR_SHAPE, "%s has %d dimensions; it must be a vector or a matrix", name,
                Rf_length(dims));
  return INTEGER(dims)[1];
}

static int is_one_string(SEXP x) {
  return TYPEOF(x) == STRSXP && XLENGTH(x) == 1 && STRING_ELT(x, 0) != NA_STRING;
}

const char *glue_text(const char *name, SEXP x) {
  if (!is_one_string(x))
    glue_fail(WGRID_ERROR_TYPE, "%s must be one string", name);
  return Rf_translateChar(STRING_ELT(x, 0));
}

wgrid_array glue_view(const char *name, SEXP x) {
  if (Rf_isNull(x))
    return (wgrid_array){0};
  if (is_one_string(x))
    return wgrid_string(glue_text(name, x));
  if (TYPEOF(x) == STRSXP)
    glue_fail(WGRID_ERROR_TYPE, "%s is text; it must be numeric, or one string if it is a name",
              name);
  const wgrid_type type = type_of(name, x);
  const void *data = DATAPTR_RO(x);
  SEXP dims = Rf_getAttrib(x, R_DimSymbol);
  if (Rf_length(dims) < 2)
    return wgrid_column_major(data, type, XLENGTH(x), 1);
  return wgrid_column_major(data, type, INTEGER(dims)[0], count_columns(name, dims));
}

typedef struct order {
  SEXPTYPE type;
  double length, bytes;
} order;

static SEXP allocate_vector(void *data) {
  const order *wanted = data;
  return Rf_allocVector(wanted->type, (R_xlen_t)wanted->length);
}

static SEXP refuse_vector(SEXP condition, void *data) {
  (void)condition;
  glue_fail(WGRID_ERROR_MEMORY, "out of memory: R could not allocate %.3g GiB for the result",
            ((const order *)data)->bytes / 0x1p30);
}

/* R leaves a new vector untouched, so the library's threads take its page faults. Huge pages
 * make those few. */
static void ask_for_huge_pages(const void *data, size_t bytes) {
#ifdef MADV_HUGEPAGE
  const size_t skipped = (HUGE_PAGE - (uintptr_t)data % HUGE_PAGE) % HUGE_PAGE;
  if (bytes >= skipped + HUGE_PAGE)
    (void)madvise((char *)data + skipped, (bytes - skipped) / HUGE_PAGE * HUGE_PAGE, MADV_HUGEPAGE);
#else
  (void)data;
  (void)bytes;
#endif
}

SEXP glue_allocate(SEXPTYPE type, int64_t rows, int64_t columns, int is_matrix) {
  const double size = type == CPLXSXP ? 16 : (type == REALSXP ? 8 : (type == RAWSXP ? 1 : 4));
  const double length = (double)rows * (double)columns;
  order wanted = {type, length, length * size};
  if (length > (double)R_XLEN_T_MAX)
    refuse_vector(R_NilValue, &wanted);
  SEXP x = PROTECT(R_withCallingErrorHandler(allocate_vector, &wanted, refuse_vector, &wanted));
  ask_for_huge_pages(DATAPTR_RO(x), (size_t)wanted.bytes);
  if (is_matrix && rows <= INT_MAX && columns <= INT_MAX) {
    SEXP dims = PROTECT(Rf_allocVector(INTSXP, 2));
    INTEGER(dims)[0] = (int)rows;
    INTEGER(dims)[1] = (int)columns;
    Rf_setAttrib(x, R_DimSymbol, dims);
    UNPROTECT(1);
  }
  UNPROTECT(1);
  return x;
}

static const char *name_at(SEXP list, R_xlen_t index) {
  SEXP names = Rf_getAttrib(list, R_NamesSymbol);
  return Rf_isNull(names) ? "" : CHAR(STRING_ELT(names, index));
}

SEXP glue_element(SEXP list, const char *name) {
  for (R_xlen_t k = 0; TYPEOF(list) == VECSXP && k < XLENGTH(list); k++)
    if (strcmp(name_at(list, k), name) == 0)
      return VECTOR_ELT(list, k);
  return R_NilValue;
}

wgrid_field glue_field(SEXP npix, SEXP pixsize) {
  const wgrid_array sides = glue_view("npix", npix), steps = glue_view("pixsize", pixsize);
  wgrid_field field;
  glue_check(wgrid_field_set(&field, &sides, &steps));
  return field;
}

void glue_set_options(SEXP options, glue_setter *set, void *target) {
  for (R_xlen_t k = 0; k < Rf_xlength(options); k++) {
    const char *name = name_at(options, k);
    glue_check(set(target, name, &(wgrid_array){0})); /* a wrong name comes before its value */
    const wgrid_array value = glue_view(name, VECTOR_ELT(options, k));
    glue_check(set(target, name, &value));
  }
}
