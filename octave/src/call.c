#include "call.h"

#include <inttypes.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "host.h"

/* mexErrMsgIdAndTxt would put the MEX file's name before the message. */
void fail(wgrid_status status, const char *format, ...) {
  char identifier[64], message[2048];
  snprintf(identifier, sizeof identifier, "wgrid:%s", wgrid_status_name(status));
  va_list values;
  va_start(values, format);
  vsnprintf(message, sizeof message, format, values);
  va_end(values);
  mxArray *arguments[] = {mxCreateString(identifier), mxCreateString("wgrid: %s"),
                          mxCreateString(message)};
  mexCallMATLAB(0, NULL, 3, arguments, "error");
  for (;;) /* reached only if the user has a function of that name */
    mexErrMsgIdAndTxt(identifier, "%s", message);
}

void check(wgrid_status status) {
  host_resume();
  if (status != WGRID_OK)
    fail(status, "%s", wgrid_message());
}

static wgrid_type type_of(const mxArray *value) {
  switch (mxGetClassID(value)) {
  case mxDOUBLE_CLASS:
    return mxIsComplex(value) ? WGRID_COMPLEX128 : WGRID_FLOAT64;
  case mxSINGLE_CLASS:
    return mxIsComplex(value) ? WGRID_COMPLEX64 : WGRID_FLOAT32;
  case mxLOGICAL_CLASS:
    return WGRID_BOOL;
  case mxINT8_CLASS:
    return WGRID_INT8;
  case mxUINT8_CLASS:
    return WGRID_UINT8;
  case mxINT16_CLASS:
    return WGRID_INT16;
  case mxUINT16_CLASS:
    return WGRID_UINT16;
  case mxINT32_CLASS:
    return WGRID_INT32;
  case mxUINT32_CLASS:
    return WGRID_UINT32;
  case mxINT64_CLASS:
    return WGRID_INT64;
  case mxUINT64_CLASS:
    return WGRID_UINT64;
  default:
    return WGRID_NONE;
  }
}

/* NULL unless `value` is one row of text, without a NUL. */
static const char *plain_text(const mxArray *value) {
  const size_t length = value && mxIsChar(value) ? mxGetNumberOfElements(value) : 0;
  if (!value || !mxIsChar(value) || (length > 0 && mxGetM(value) != 1))
    return NULL;
  char *text = mxCalloc(length + 1, 1);
  mxGetString(value, text, (mwSize)length + 1);
  return strlen(text) == length ? text : NULL;
}

static void describe_cells(const mxArray *cells, wg_value *described) {
  const size_t count = mxGetNumberOfElements(cells);
  const char **texts = (const char **)mxCalloc(count + 1, sizeof(const char *));
  for (size_t k = 0; k < count; k++) {
    texts[k] = plain_text(mxGetCell(cells, (mwIndex)k));
    if (!texts[k])
      return;
  }
  described->kind = WG_VALUE_TEXTS;
  described->texts = texts;
  described->count = (int64_t)count;
}

wg_value describe(const mxArray *value) {
  wg_value described = {WG_VALUE_OTHER, .handle = (void *)value};
  if (!value || (mxIsNumeric(value) && mxGetM(value) == 0 && mxGetN(value) == 0)) {
    described.kind = WG_VALUE_ABSENT;
  } else if (type_of(value) != WGRID_NONE) {
    wg_begin_array(&described, mxIsEmpty(value) ? NULL : mxGetData(value), type_of(value));
    for (int axis = 0; axis < (int)mxGetNumberOfDimensions(value); axis++)
      wg_add_dim(&described, axis, (int64_t)mxGetDimensions(value)[axis]);
  } else if (mxIsCell(value)) {
    describe_cells(value, &described);
  } else {
    described.text = described.path = plain_text(value);
    described.kind = described.text ? WG_VALUE_TEXT : WG_VALUE_OTHER;
  }
  return described;
}

static wgrid_status refuse_text(const mxArray *value, const char *name) {
  if (!mxIsChar(value))
    return wg_fail(WGRID_ERROR_TYPE, "%s is of class %s; it must be text", name,
                   mxGetClassName(value));
  if (mxGetM(value) != 1)
    return wg_fail(WGRID_ERROR_SHAPE, "%s has %zu rows of text; it must have one", name,
                   mxGetM(value));
  return wg_fail(WGRID_ERROR_VALUE, "character %zu of %s is NUL; remove it",
                 strlen(mxArrayToString(value)) + 1, name);
}

static wgrid_status refuse(const wg_value *described, const char *name, wg_wanted wanted,
                           const wg_record_type *record) {
  const mxArray *value = described->handle;
  if (!value)
    return wg_fail(WGRID_ERROR_TYPE, "%s is missing", name);
  if (wanted == WG_WANTS_RECORD)
    return wg_fail(WGRID_ERROR_TYPE, "%s is a %zu x %zu %s; it must be one struct, as from %s",
                   name, mxGetM(value), mxGetN(value), mxGetClassName(value), record->maker);
  if (wanted == WG_WANTS_TEXT || (wanted == WG_WANTS_ARRAY && mxIsChar(value)))
    return refuse_text(value, name);
  if (wanted == WG_WANTS_ARRAY)
    return wg_fail(WGRID_ERROR_TYPE,
                   "%s is of class %s; it must be numeric, logical or, for a name, text", name,
                   mxGetClassName(value));
  if (!mxIsNumeric(value) || mxIsComplex(value))
    return wg_fail(WGRID_ERROR_TYPE, "%s must be real and numeric", name);
  return wg_fail(WGRID_ERROR_SHAPE, "%s has %zu values; it must have %d", name,
                 mxGetNumberOfElements(value), wanted == WG_WANTS_PAIR ? 2 : 1);
}

const wg_host octave_host = {.separator = '.', .refuse = refuse};

const char *text_of(const mxArray *value, const char *name) {
  const char *text = plain_text(value);
  if (!text)
    fail(refuse_text(value, name), "%s", wgrid_message());
  return text;
}

typedef wgrid_status viewer(const wg_host *, const wg_value *, const char *, wgrid_array *);

static wgrid_array view_with(viewer *convert, const mxArray *value, const char *name) {
  const wg_value described = describe(value);
  wgrid_array array;
  check(convert(&octave_host, &described, name, &array));
  return array;
}

/* [] as an array without elements. */
static wgrid_array as_present(wgrid_array array) {
  return array.type == WGRID_NONE ? wgrid_column_major(NULL, WGRID_FLOAT64, 0, 0) : array;
}

wgrid_array optional_view(const mxArray *value, const char *name) {
  return view_with(wg_value_matrix, value, name);
}

wgrid_array view(const mxArray *value, const char *name) {
  return as_present(optional_view(value, name));
}

wgrid_array view_folded(const mxArray *value, const char *name) {
  return as_present(view_with(wg_value_array, value, name));
}

/* A list of pairs: the newest value and the older list. */
const mxArray *hold(mex_call *call, mxArray *value) {
  mxArray *pair = mxCreateCellMatrix(1, 2);
  mxSetCell(pair, 0, value);
  mxSetCell(pair, 1, call->held);
  call->held = pair;
  return value;
}

const mxArray *next_argument(mex_call *call) {
  if (call->remaining == 0)
    fail(WGRID_ERROR_VALUE, "wgrid_mex has too few arguments");
  call->remaining--;
  return hold(call, host_share(*call->arguments++));
}

wgrid_array next_array(mex_call *call, const char *name) {
  return view(next_argument(call), name);
}

const char *next_text(mex_call *call, const char *name) {
  return text_of(next_argument(call), name);
}

wgrid_field next_field(mex_call *call) {
  const wgrid_array npix = optional_view(next_argument(call), "npix");
  const wgrid_array pixsize = optional_view(next_argument(call), "pixsize");
  wgrid_field field;
  check(wgrid_field_set(&field, &npix, &pixsize));
  return field;
}

int next_option(mex_call *call, const char **name, wgrid_array *value) {
  if (call->remaining == 0)
    return 0;
  *name = next_text(call, "an option's name");
  *value = view_with(wg_value_array, next_argument(call), *name);
  return 1;
}

mxArray *new_result(mex_call *call, wgrid_type type, int64_t rows, int64_t columns,
                    wgrid_array *array) {
  *array = wgrid_column_major(NULL, type, rows, columns);
  mxArray *result = host_new_matrix(array);
  if (!result) {
    const int parts = type == WGRID_COMPLEX64 || type == WGRID_COMPLEX128 ? 2 : 1;
    const int bytes = type == WGRID_FLOAT32 || type == WGRID_COMPLEX64 ? 4 : 8;
    fail(WGRID_ERROR_MEMORY, "out of memory: the result, %" PRId64 " x %" PRId64 ", needs %.3g GiB",
         rows, columns, (double)rows * (double)columns * parts * bytes / 0x1p30);
  }
  hold(call, result);
  return result;
}

mxArray *reshaped(mex_call *call, const mxArray *matrix, int rank, const int64_t *dims) {
  mxArray *sizes = mxCreateDoubleMatrix(1, rank, mxREAL), *result;
  for (int axis = 0; axis < rank; axis++)
    ((double *)mxGetData(sizes))[axis] = (double)dims[axis];
  mxArray *arguments[] = {mxCreateString("reshape"), (mxArray *)matrix, sizes};
  mexCallMATLAB(1, &result, 3, arguments, "builtin");
  return (mxArray *)hold(call, host_share(result));
}

mxArray *new_row(const double *values, int64_t count) {
  mxArray *row = mxCreateDoubleMatrix(1, count, mxREAL);
  if (count > 0)
    memcpy(mxGetData(row), values, (size_t)count * sizeof *values);
  return row;
}

void set_field(mxArray *structure, const char *name, mxArray *value) {
  for (const char *dot; (dot = strchr(name, '.')); name = dot + 1) {
    char outer[mxMAXNAME];
    snprintf(outer, sizeof outer, "%.*s", (int)(dot - name), name);
    if (mxGetFieldNumber(structure, outer) < 0)
      mxSetFieldByNumber(structure, 0, mxAddField(structure, outer),
                         mxCreateStructMatrix(1, 1, 0, NULL));
    structure = mxGetField(structure, 0, outer);
  }
  if (mxGetFieldNumber(structure, name) < 0)
    mxAddField(structure, name);
  mxSetField(structure, 0, name, value);
}
