/* The lives of plans, whose memory R's collector cannot see. */
#include <math.h>
#include <stdlib.h>

#include "glue.h"

/* Bytes by which plans may grow between collections, besides half of what was alive. */
static const double least_growth = 0x1p27;

static glue_handle *handles;
static int live_count;
static double live_bytes, surviving_bytes;

static glue_handle *find_handle(SEXP pointer) {
  const int is_ours =
      TYPEOF(pointer) == EXTPTRSXP && R_ExternalPtrTag(pointer) == Rf_install("wgrid_plan");
  return is_ours ? R_ExternalPtrAddr(pointer) : NULL;
}

static void finalize(SEXP pointer) {
  glue_handle *handle = R_ExternalPtrAddr(pointer);
  if (!handle)
    return;
  R_ClearExternalPtr(pointer);
  *(handle->previous ? &handle->previous->next : &handles) = handle->next;
  if (handle->next)
    handle->next->previous = handle->previous;
  live_count--;
  live_bytes -= handle->bytes;
  surviving_bytes = fmin(surviving_bytes, live_bytes);
  wgrid_plan_destroy(handle->plan);
  free(handle);
}

static const void *elements_of(SEXP x) {
  return Rf_isVectorAtomic(x) ? DATAPTR_RO(x) : NULL;
}

static void enlist(glue_handle *handle) {
  handle->next = handles;
  if (handles)
    handles->previous = handle;
  handles = handle;
  live_count++;
}

/* The arrays hang on the weak reference, not on the pointer, which saveRDS would write out with
 * them. Being referenced, they are copied by any R code that changes them. */
SEXP glue_handle_new(SEXP arrays) {
  SEXP pointer = PROTECT(R_MakeExternalPtr(NULL, Rf_install("wgrid_plan"), R_NilValue));
  const R_xlen_t count = XLENGTH(arrays);
  for (R_xlen_t k = 0; k < count; k++)
    (void)elements_of(VECTOR_ELT(arrays, k)); /* expanding an ALTREP vector may fail */
  SEXP finalizer = R_MakeWeakRefC(pointer, arrays, finalize, FALSE);
  glue_handle *handle = calloc(1, sizeof *handle + (size_t)count * sizeof *handle->borrowed);
  if (!handle)
    glue_fail(WGRID_ERROR_MEMORY, "out of memory: could not allocate an operator");
  handle->finalizer = finalizer;
  for (R_xlen_t k = 0; k < count; k++)
    handle->borrowed[k] = elements_of(VECTOR_ELT(arrays, k));
  enlist(handle);
  R_SetExternalPtrAddr(pointer, handle);
  UNPROTECT(1);
  return pointer;
}

SEXP glue_handle_arrays(const glue_handle *handle) {
  return R_WeakRefValue(handle->finalizer);
}

/* An ALTREP vector may move its elements when other code asks for a writable pointer. */
static int has_its_arrays(const glue_handle *handle) {
  SEXP arrays = glue_handle_arrays(handle);
  for (R_xlen_t k = 0; k < XLENGTH(arrays); k++)
    if (elements_of(VECTOR_ELT(arrays, k)) != handle->borrowed[k])
      return 0;
  return 1;
}

static int is_ready(const glue_handle *handle) {
  return handle && handle->plan && has_its_arrays(handle);
}

SEXP glue_plan_is_ready(SEXP pointer) {
  return Rf_ScalarLogical(is_ready(find_handle(pointer)));
}

glue_handle *glue_handle_of(SEXP pointer) {
  glue_handle *handle = find_handle(pointer);
  if (!is_ready(handle))
    glue_fail(WGRID_ERROR_VALUE, "A has lost its plan; make it again with wgrid_operator()");
  if (handle->is_busy)
    glue_fail(WGRID_ERROR_VALUE, "A is in the middle of a call; use it once that has returned");
  return handle;
}

void glue_handle_weigh(glue_handle *handle) {
  wgrid_array memory;
  if (wgrid_info(handle->plan, "memory", &memory) != WGRID_OK)
    return;
  live_bytes -= handle->bytes;
  handle->bytes = *(const double *)memory.data;
  live_bytes += handle->bytes;
}

int glue_collect_plans(int is_short) {
  const int count_before = live_count;
  const double allowed = surviving_bytes + fmax(least_growth, surviving_bytes / 2);
  if (live_count == 0 || (!is_short && live_bytes <= allowed))
    return 0;
  R_gc();
  surviving_bytes = live_bytes;
  return live_count < count_before;
}

SEXP glue_plan_release(SEXP pointer) {
  const glue_handle *handle = find_handle(pointer);
  if (handle && !handle->is_busy)
    R_RunWeakRefFinalizer(handle->finalizer);
  return R_NilValue;
}

/* Leaves no finalizer that points into this library. The operators plan again when used. */
SEXP glue_release_plans(void) {
  for (glue_handle *handle = handles; handle;)
    if (handle->is_busy) {
      handle = handle->next;
    } else {
      R_RunWeakRefFinalizer(handle->finalizer);
      handle = handles;
    }
  return R_NilValue;
}

SEXP glue_count_plans(void) {
  return Rf_ScalarInteger(live_count);
}

/* Keeps `value` for as long as the environment `key` lives. A saved copy holds NULL. */
SEXP glue_weak_reference(SEXP key, SEXP value) {
  return R_MakeWeakRef(key, value, R_NilValue, FALSE);
}

SEXP glue_weak_value(SEXP reference) {
  return R_WeakRefValue(reference);
}
