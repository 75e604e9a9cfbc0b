/* Making, applying and describing a plan. */
#include <string.h>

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

SEXP glue_plan_create(SEXP uvw, SEXP freq, SEXP npix, SEXP pixsize, SEXP options) {
  const wgrid_array baselines = glue_view("uvw", uvw), channels = glue_view("freq", freq);
  const wgrid_field field = glue_field(npix, pixsize);
  wgrid_options settings;
  wgrid_options_init(&settings, sizeof settings);
  glue_set_options(options, set_option, &settings);
  (void)glue_collect_plans(0);

  const SEXP borrowed[] = {uvw, freq, glue_element(options, "wgt"), glue_element(options, "mask")};
  SEXP pointer = PROTECT(glue_handle_new(borrowed));
  glue_handle *handle = R_ExternalPtrAddr(pointer);
  PROTECT(glue_begin(&handle->call));
  const wgrid_status status = plan_into(handle, &baselines, &channels, &field, &settings);
  glue_call call = handle->call;
  if (status != WGRID_OK || call.is_jumping)
    glue_plan_release(pointer);
  else
    glue_handle_weigh(handle);
  glue_end(&call, status);
  UNPROTECT(2);
  return pointer;
}

static int is_form(SEXP form, const char *name) {
  return strcmp(glue_text("form", form), name) == 0;
}

SEXP glue_new_result(SEXP form, SEXP dims) {
  const int is_matrix = Rf_length(dims) > 1;
  return glue_allocate(is_form(form, "forward") ? CPLXSXP : REALSXP, (int64_t)REAL(dims)[0],
                       is_matrix ? (int64_t)REAL(dims)[1] : 1, is_matrix);
}

void glue_apply(SEXP pointer, SEXP form, const wgrid_array *input, const wgrid_array *output) {
  const int is_forward = is_form(form, "forward"), is_adjoint = is_form(form, "adjoint");
  glue_handle *handle = glue_handle_of(pointer);
  PROTECT(glue_begin(&handle->call));
  handle->is_busy = 1;
  const wgrid_status status = is_forward   ? wgrid_forward(handle->plan, input, output)
                              : is_adjoint ? wgrid_adjoint(handle->plan, input, output)
                                           : wgrid_normal(handle->plan, input, output);
  handle->is_busy = 0;
  glue_handle_weigh(handle);
  glue_end(&handle->call, status);
  UNPROTECT(1);
}

SEXP glue_plan_apply(SEXP pointer, SEXP form, SEXP x, SEXP dims) {
  const wgrid_array input = glue_view(is_form(form, "adjoint") ? "vis" : "image", x);
  SEXP result = PROTECT(glue_new_result(form, dims));
  const wgrid_array output = glue_view("result", result);
  glue_apply(pointer, form, &input, &output);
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
