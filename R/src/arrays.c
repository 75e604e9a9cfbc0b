/* R's vectors as views, and new ones for results. */
#define _DEFAULT_SOURCE /* NOLINT(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp) */

#include <limits.h>
#include <string.h>
#include <sys/mman.h>

#include "glue.h"

enum { HUGE_PAGE = 2 << 20 };

static wgrid_type type_of(SEXP x) {
  switch (Rf_isFactor(x) ? NILSXP : TYPEOF(x)) {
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
    return WGRID_NONE;
  }
}

static void describe_array(SEXP x, wg_value *value) {
  SEXP dims = Rf_getAttrib(x, R_DimSymbol);
  wg_begin_array(value, DATAPTR_RO(x), type_of(x));
  if (Rf_isNull(dims))
    wg_add_dim(value, 0, XLENGTH(x));
  for (int axis = 0; axis < Rf_length(dims); axis++)
    wg_add_dim(value, axis, INTEGER(dims)[axis]);
}

static const char *translated(SEXP string, const char *(*translate)(SEXP)) {
  return Rf_getCharCE(string) == CE_BYTES ? CHAR(string) : translate(string);
}

static void describe_strings(SEXP x, wg_value *value) {
  const char **texts = (const char **)R_alloc((size_t)XLENGTH(x), sizeof(const char *));
  for (R_xlen_t k = 0; k < XLENGTH(x); k++) {
    if (STRING_ELT(x, k) == NA_STRING)
      return;
    texts[k] = translated(STRING_ELT(x, k), Rf_translateCharUTF8);
  }
  value->kind = XLENGTH(x) == 1 ? WG_VALUE_TEXT : WG_VALUE_TEXTS;
  value->texts = texts;
  value->count = XLENGTH(x);
  if (XLENGTH(x) == 1) {
    value->text = texts[0];
    value->path = translated(STRING_ELT(x, 0), Rf_translateChar);
  }
}

wg_value glue_describe(SEXP x) {
  wg_value value = {Rf_isNull(x) ? WG_VALUE_ABSENT : WG_VALUE_OTHER, .handle = x};
  if (TYPEOF(x) == STRSXP)
    describe_strings(x, &value);
  else if (type_of(x) != WGRID_NONE)
    describe_array(x, &value);
  return value;
}

static wgrid_status refuse(const wg_value *value, const char *name, wg_wanted wanted,
                           const wg_record_type *record) {
  SEXP x = value->handle ? value->handle : R_NilValue;
  const char *type = Rf_type2char((SEXPTYPE)TYPEOF(x));
  if (wanted == WG_WANTS_RECORD)
    return wg_fail(WGRID_ERROR_TYPE, "%s is of type %s; it must be a list with %s, %s and so on",
                   name, type, record->members[0].name, record->members[1].name);
  if (wanted != WG_WANTS_ARRAY)
    return wg_fail(WGRID_ERROR_TYPE, "%s must be one %s%s", name,
                   wanted == WG_WANTS_TEXT ? "string" : "number",
                   wanted == WG_WANTS_PAIR ? " or two" : "");
  if (TYPEOF(x) == STRSXP)
    return wg_fail(WGRID_ERROR_TYPE,
                   "%s is text; it must be numeric, or one string if it is a name", name);
  if (Rf_isFactor(x))
    return wg_fail(WGRID_ERROR_TYPE, "%s is a factor; it must be numeric", name);
  return wg_fail(WGRID_ERROR_TYPE, "%s is of type %s; it must be a numeric vector or matrix", name,
                 type);
}

const wg_host glue_host = {.shows_progress = 1, .separator = '$', .refuse = refuse};

const char *glue_text(const char *name, SEXP x) {
  const wg_value value = glue_describe(x);
  if (value.kind != WG_VALUE_TEXT)
    glue_check(refuse(&value, name, WG_WANTS_TEXT, NULL));
  return value.path;
}

wgrid_array glue_view(const char *name, SEXP x) {
  const wg_value value = glue_describe(x);
  wgrid_array view;
  glue_check(wg_value_matrix(&glue_host, &value, name, &view));
  return view;
}

wgrid_array glue_view_folded(const char *name, SEXP x) {
  const wg_value value = glue_describe(x);
  wgrid_array view;
  glue_check(wg_value_array(&glue_host, &value, name, &view));
  return view;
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

void glue_set_dims(SEXP x, int rank, const int64_t *dims) {
  for (int axis = 0; axis < rank; axis++)
    if (rank == 1 || dims[axis] > INT_MAX)
      return;
  SEXP sizes = PROTECT(Rf_allocVector(INTSXP, rank));
  for (int axis = 0; axis < rank; axis++)
    INTEGER(sizes)[axis] = (int)dims[axis];
  Rf_setAttrib(x, R_DimSymbol, sizes);
  UNPROTECT(1);
}

SEXP glue_allocate_array(SEXPTYPE type, int rank, const int64_t *dims) {
  const double size = type == CPLXSXP ? 16 : (type == REALSXP ? 8 : (type == RAWSXP ? 1 : 4));
  double length = 1;
  for (int axis = 0; axis < rank; axis++)
    length *= (double)dims[axis];
  order wanted = {type, length, length * size};
  if (length > (double)R_XLEN_T_MAX)
    refuse_vector(R_NilValue, &wanted);
  SEXP x = PROTECT(R_withCallingErrorHandler(allocate_vector, &wanted, refuse_vector, &wanted));
  ask_for_huge_pages(DATAPTR_RO(x), (size_t)wanted.bytes);
  glue_set_dims(x, rank, dims);
  UNPROTECT(1);
  return x;
}

SEXP glue_allocate(SEXPTYPE type, int64_t rows, int64_t columns, int is_matrix) {
  return is_matrix ? glue_allocate_array(type, 2, (int64_t[]){rows, columns})
                   : glue_allocate_array(type, 1, (int64_t[]){rows * columns});
}

const char *glue_name_at(SEXP list, R_xlen_t index) {
  SEXP names = Rf_getAttrib(list, R_NamesSymbol);
  return Rf_isNull(names) ? "" : CHAR(STRING_ELT(names, index));
}

SEXP glue_element(SEXP list, const char *name) {
  for (R_xlen_t k = 0; TYPEOF(list) == VECSXP && k < XLENGTH(list); k++)
    if (strcmp(glue_name_at(list, k), name) == 0)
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
    const char *name = glue_name_at(options, k);
    glue_check(set(target, name, &(wgrid_array){0})); /* a wrong name comes before its value */
    const wgrid_array value = glue_view_folded(name, VECTOR_ELT(options, k));
    glue_check(set(target, name, &value));
  }
}
