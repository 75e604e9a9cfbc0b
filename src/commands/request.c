#include "commands/request.h"

#include <math.h>
#include <string.h>

#include "records/results.h"
#include "records/stokes.h"
#include "support/array.h"

static const wg_value absent = {.kind = WG_VALUE_ABSENT};

/* ---- Callbacks: the host's own, with a note of each array that it makes ---- */

typedef struct wg_lent_array {
  struct wg_lent_array *next;
  wgrid_array array;
  void *handle; /* NULL once it is in the result */
} wg_lent_array;

static const wgrid_callbacks *of_host(void *request) {
  return &((const wg_request *)request)->host->callbacks;
}

static void on_log(void *request, wgrid_level level, const char *text) {
  of_host(request)->log(of_host(request)->context, level, text);
}

static void on_progress(void *request, double fraction) {
  of_host(request)->progress(of_host(request)->context, fraction);
}

static int on_cancel(void *request) {
  return of_host(request)->cancel(of_host(request)->context);
}

static int on_allocate(void *context, const char *name, wgrid_array *array) {
  (void)name;
  wg_request *request = context;
  wg_lent_array *lent = wg_allocate(&request->arena, 1, sizeof *lent);
  void *handle = lent ? request->host->allocate(of_host(request)->context, array) : NULL;
  if (!handle)
    return 1;
  *lent = (wg_lent_array){request->lent, *array, handle};
  request->lent = lent;
  return 0;
}

void wg_request_begin(wg_request *request) {
  request->callbacks = (wgrid_callbacks){request, on_log, on_progress, on_cancel, on_allocate};
}

void wg_request_end(wg_request *request) {
  wg_arena_free(&request->arena);
}

void wg_connect(wg_request *request, wgrid_callbacks *callbacks, int *progress) {
  *callbacks = request->callbacks;
  if (progress)
    *progress = request->host->shows_progress;
}

/* ---- Arguments ---- */

const wg_value *wg_peek(const wg_request *request) {
  const int next = request->arguments_taken;
  return next < request->argument_count ? &request->arguments[next] : &absent;
}

const wg_value *wg_take(wg_request *request) {
  const wg_value *value = wg_peek(request);
  request->arguments_taken++;
  return value;
}

wgrid_status wg_take_matrix(wg_request *request, const char *name, wgrid_array *array) {
  return wg_value_matrix(request->host, wg_take(request), name, array);
}

wgrid_status wg_take_array(wg_request *request, const char *name, wgrid_array *array) {
  return wg_value_array(request->host, wg_take(request), name, array);
}

wgrid_status wg_take_number(wg_request *request, const char *name, double *number) {
  const wg_value *value = wg_take(request);
  if (value->kind != WG_VALUE_ARRAY || wg_is_complex(value->array.type) ||
      wg_length(&value->array) != 1)
    return wg_fail(WGRID_ERROR_TYPE, "%s must be one number", name);
  *number = wg_get(&value->array, 0, 0);
  return WGRID_OK;
}

wgrid_status wg_take_count(wg_request *request, const char *name, int64_t *count) {
  double number;
  WG_TRY(wg_take_number(request, name, &number));
  if (!(fabs(number) < 0x1p53) || number != floor(number))
    return wg_fail(WGRID_ERROR_VALUE, "%s is %g; it must be a whole number", name, number);
  *count = (int64_t)number;
  return WGRID_OK;
}

wgrid_status wg_take_text(wg_request *request, const char *name, const char **text) {
  const wg_value *value = wg_take(request);
  *text = value->text;
  return value->kind == WG_VALUE_TEXT ? WGRID_OK
                                      : request->host->refuse(value, name, WG_WANTS_TEXT, NULL);
}

wgrid_status wg_take_path(wg_request *request, const char *name, const char **path) {
  const char *text;
  *path = wg_peek(request)->path;
  return wg_take_text(request, name, &text);
}

wgrid_status wg_take_field(wg_request *request, wgrid_field *field) {
  wgrid_array npix, pixsize;
  WG_TRY(wg_take_matrix(request, "npix", &npix));
  WG_TRY(wg_take_matrix(request, "pixsize", &pixsize));
  return wgrid_field_set(field, &npix, &pixsize);
}

/* ---- Options ---- */

const wg_value *wg_find_option(const wg_request *request, const char *name) {
  for (int k = request->option_count - 1; k >= 0; k--)
    if (strcmp(request->options[k].name, name) == 0)
      return &request->options[k];
  return &absent;
}

const wg_value *wg_next_option(wg_request *request) {
  return request->options_taken < request->option_count
             ? &request->options[request->options_taken++]
             : NULL;
}

wgrid_status wg_withhold(wg_request *request, const char *name) {
  wg_value *others;
  int count = 0;
  WG_NEW(&request->arena, others, request->option_count);
  for (int k = 0; k < request->option_count; k++)
    if (strcmp(request->options[k].name, name) != 0)
      others[count++] = request->options[k];
  request->options = others;
  request->option_count = count;
  return WGRID_OK;
}

wgrid_status wg_option_value(wg_request *request, const wg_value *option, wgrid_array *value) {
  if (option->kind != WG_VALUE_TEXTS || strcmp(option->name, "stokes") != 0)
    return wg_value_array(request->host, option, option->name, value);
  wgrid_stokes_list list;
  const char *text;
  WG_TRY(wg_value_stokes(option, option->name, &list));
  WG_TRY(wg_keep_text(request, wg_format_stokes(&list).text, &text));
  *value = wgrid_string(text);
  return WGRID_OK;
}

/* ---- The result ---- */

wgrid_status wg_keep_text(wg_request *request, const char *text, const char **copy) {
  const size_t size = strlen(text) + 1;
  char *kept;
  WG_NEW(&request->arena, kept, (int64_t)size);
  *copy = memcpy(kept, text, size);
  return WGRID_OK;
}

wgrid_status wg_new_matrix(wg_request *request, const char *name, wgrid_type type, int64_t rows,
                           int64_t columns, wgrid_array *array) {
  return wg_result_array(&request->callbacks, NULL, name, type, rows, columns, array);
}

/* Whether `array` is all of the column-major `whole`, in the same order. */
static int is_all_of(const wgrid_array *array, const wgrid_array *whole) {
  return array->data == whole->data && array->type == whole->type &&
         wg_length(array) == wg_length(whole) && (array->shape[0] <= 1 || array->stride[0] == 1) &&
         (array->shape[1] <= 1 || array->stride[1] == array->shape[0]);
}

static void *claim_lent(const wg_request *request, const wgrid_array *array) {
  for (wg_lent_array *lent = request->lent; lent; lent = lent->next)
    if (lent->handle && is_all_of(array, &lent->array)) {
      void *handle = lent->handle;
      lent->handle = NULL;
      return handle;
    }
  return NULL;
}

/* The handle of an argument, or of one's member, that is the array `wanted` as it stands. */
/* NOLINTNEXTLINE(misc-no-recursion) */
static void *find_given(const wg_value *values, int64_t count, const wgrid_array *array,
                        const wg_value *wanted) {
  for (const wg_value *value = values; value < values + count; value++) {
    void *handle = NULL;
    if (value->kind == WG_VALUE_RECORD)
      handle = find_given(value->members, value->count, array, wanted);
    else if (value->kind == WG_VALUE_ARRAY && is_all_of(array, &value->array) &&
             memcmp(value->dims, wanted->dims, sizeof value->dims) == 0)
      handle = value->handle;
    if (handle)
      return handle;
  }
  return NULL;
}

/* The types that every host can allocate. */
static wgrid_type common_type(wgrid_type type) {
  const int is_common =
      wg_is_complex(type) || type == WGRID_FLOAT32 || type == WGRID_BOOL || type == WGRID_INT32;
  return is_common ? type : WGRID_FLOAT64;
}

static wgrid_status copy_to_host(wg_request *request, const wgrid_array *array, wg_value *value) {
  wgrid_array copy;
  WG_TRY(wg_new_matrix(request, value->name ? value->name : "the result", common_type(array->type),
                       array->shape[0], array->shape[1], &copy));
  for (int64_t j = 0; j < array->shape[1]; j++)
    for (int64_t i = 0; i < array->shape[0]; i++) {
      double element[2];
      wg_get_complex(array, i, j, element);
      wg_set(&copy, i, j, element[0], element[1]);
    }
  value->handle = claim_lent(request, &copy);
  return WGRID_OK;
}

wgrid_status wg_host_array(wg_request *request, const wgrid_array *array, int rank,
                           const int64_t *dims, wg_value *value) {
  wg_begin_array(value, NULL, array->type);
  for (int axis = 0; axis < (dims ? rank : 2); axis++)
    wg_add_dim(value, axis, dims ? dims[axis] : array->shape[axis]);
  value->handle = find_given(request->arguments, request->argument_count, array, value);
  value->is_new = !value->handle;
  if (!value->handle)
    value->handle = claim_lent(request, array);
  return value->handle ? WGRID_OK : copy_to_host(request, array, value);
}

wgrid_status wg_give_array(wg_request *request, const wgrid_array *array, int rank,
                           const int64_t *dims) {
  return wg_host_array(request, array, rank, dims, &request->result);
}
