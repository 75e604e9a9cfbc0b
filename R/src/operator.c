/* Making, applying and describing a plan. */
#include <string.h>

#include "commands/packed.h"
#include "glue.h"

static wgrid_status set_option(void *options, const char *name, const wgrid_array *value) {
  return wgrid_options_set(options, name, value);
}

static wgrid_status plan_into(glue_handle *handle, const wgrid_array *uvw, const wgrid_array *freq,
                              const wgrid_field *field, wgrid_options *options) {
  options->callbacks = glue_callbacks(&handle->call);
  handle->is_busy = 1;
  wgrid_status status = wgrid_plan_create(&handle->plan, uvw, freq, field, options);
  if (status == WGRID_ERROR_MEMORY && !handle->call.is_jumping && glue_collect_plans(1)) {
    options->warnings = 0;
    status = wgrid_plan_create(&handle->plan, uvw, freq, field, options);
  }
  handle->is_busy = 0;
  return status;
}

/* Ends a call that made the plan of `pointer`, which is released if the call failed. */
static void end_planning(SEXP pointer, wgrid_status status) {
  glue_call call = ((glue_handle *)R_ExternalPtrAddr(pointer))->call;
  if (status != WGRID_OK || call.is_jumping)
    glue_plan_release(pointer);
  glue_end(&call, status);
}

/* What a plan may borrow: a place for the weights of a reweighting, uvw, freq and the options. */
static SEXP list_arrays(SEXP uvw, SEXP freq, SEXP options) {
  SEXP arrays = Rf_allocVector(VECSXP, 3 + Rf_xlength(options));
  SET_VECTOR_ELT(arrays, 1, uvw);
  SET_VECTOR_ELT(arrays, 2, freq);
  for (R_xlen_t k = 3; k < XLENGTH(arrays); k++)
    SET_VECTOR_ELT(arrays, k, VECTOR_ELT(options, k - 3));
  return arrays;
}

SEXP glue_plan_create(SEXP uvw, SEXP freq, SEXP npix, SEXP pixsize, SEXP options) {
  const wgrid_array baselines = glue_view("uvw", uvw), channels = glue_view("freq", freq);
  const wgrid_field field = glue_field(npix, pixsize);
  wgrid_options settings;
  wgrid_options_init(&settings, sizeof settings);
  glue_set_options(options, set_option, &settings);
  (void)glue_collect_plans(0);

  SEXP arrays = PROTECT(list_arrays(uvw, freq, options));
  SEXP pointer = PROTECT(glue_handle_new(arrays));
  glue_handle *handle = R_ExternalPtrAddr(pointer);
  PROTECT(glue_begin(&handle->call));
  end_planning(pointer, plan_into(handle, &baselines, &channels, &field, &settings));
  glue_handle_weigh(handle);
  UNPROTECT(3);
  return pointer;
}

/* The new plan is weighed at its first use: until then its memory is its parent's. */
SEXP glue_plan_reweight(SEXP parent_pointer, SEXP wgt) {
  const wgrid_array weights = glue_view("wgt", wgt);
  (void)glue_collect_plans(0);
  SEXP arrays = PROTECT(Rf_shallow_duplicate(glue_handle_arrays(glue_handle_of(parent_pointer))));
  SET_VECTOR_ELT(arrays, 0, wgt);
  SEXP pointer = PROTECT(glue_handle_new(arrays));
  glue_handle *handle = R_ExternalPtrAddr(pointer);
  PROTECT(glue_begin(&handle->call));
  const wgrid_callbacks callbacks = glue_callbacks(&handle->call);
  glue_handle *parent = glue_handle_of(parent_pointer);
  parent->is_busy = handle->is_busy = 1;
  const wgrid_status status = wgrid_reweight(&handle->plan, parent->plan, &weights, &callbacks);
  parent->is_busy = handle->is_busy = 0;
  end_planning(pointer, status);
  UNPROTECT(3);
  return pointer;
}

static int is_form(SEXP form, const char *name) {
  return strcmp(glue_text("form", form), name) == 0;
}

SEXP glue_new_result(int is_complex, SEXP dims) {
  enum { MOST_DIMS = 8 };
  int64_t sides[MOST_DIMS];
  const int rank = Rf_length(dims);
  if (rank > MOST_DIMS)
    glue_fail(WGRID_ERROR_SHAPE, "the result would have %d dimensions; it may have %d", rank,
              MOST_DIMS);
  for (int k = 0; k < rank; k++)
    sides[k] = (int64_t)REAL(dims)[k];
  return glue_allocate_array(is_complex ? CPLXSXP : REALSXP, rank, sides);
}

void glue_apply(SEXP pointer, SEXP form, const wgrid_array *input, const wgrid_array *output,
                int64_t slices) {
  const char *name = glue_text("form", form);
  glue_call call;
  PROTECT(glue_begin(&call));
  glue_handle *handle = glue_handle_of(pointer);
  handle->call = call;
  handle->is_busy = 1;
  const wgrid_status status = wg_apply_packed(handle->plan, name, input, output, slices);
  handle->is_busy = 0;
  glue_handle_weigh(handle);
  glue_end(&handle->call, status);
  UNPROTECT(1);
}

SEXP glue_plan_apply(SEXP pointer, SEXP form, SEXP x, SEXP dims, SEXP slices) {
  const wgrid_array input = glue_view_folded(is_form(form, "adjoint") ? "vis" : "image", x);
  const int is_complex = wg_gives_complex(glue_handle_of(pointer)->plan, glue_text("form", form));
  SEXP result = PROTECT(glue_new_result(is_complex, dims));
  const wgrid_array output = glue_view_folded("result", result);
  glue_apply(pointer, form, &input, &output, (int64_t)Rf_asReal(slices));
  UNPROTECT(1);
  return result;
}

static SEXP from_entry(const wgrid_array *value) {
  if (value->type == WGRID_STRING)
    return Rf_mkString(value->data);
  SEXP numbers = Rf_allocVector(REALSXP, value->shape[1]);
  for (int64_t k = 0; k < value->shape[1]; k++)
    REAL(numbers)[k] = ((const double *)value->data)[k * value->stride[1]];
  return numbers;
}

SEXP glue_plan_info(SEXP pointer) {
  const wgrid_plan *plan = glue_handle_of(pointer)->plan;
  wgrid_array value;
  int count = 0;
  while (wgrid_info_entry(plan, count, &value))
    count++;
  SEXP entries = PROTECT(Rf_allocVector(VECSXP, count));
  SEXP names = PROTECT(Rf_allocVector(STRSXP, count));
  for (int k = 0; k < count; k++) {
    SET_STRING_ELT(names, k, Rf_mkChar(wgrid_info_entry(plan, k, &value)));
    SET_VECTOR_ELT(entries, k, from_entry(&value));
  }
  Rf_setAttrib(entries, R_NamesSymbol, names);
  UNPROTECT(2);
  return entries;
}
