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

const char *text_of(const mxArray *value, const char *name) {
  if (!mxIsChar(value))
    fail(WGRID_ERROR_TYPE, "%s is of class %s; it must be text", name, mxGetClassName(value));
  const size_t length = mxGetNumberOfElements(value);
  if (length > 0 && mxGetM(value) != 1)
    fail(WGRID_ERROR_SHAPE, "%s has %zu rows of text; it must have one", name, mxGetM(value));
  char *text = mxCalloc(length + 1, 1);
  mxGetString(value, text, (mwSize)length + 1);
  if (strlen(text) < length)
    fail(WGRID_ERROR_VALUE, "character %zu of %s is NUL; remove it", strlen(text) + 1, name);
  return text;
}

wgrid_array view(const mxArray *value, const char *name) {
  if (mxIsChar(value))
    return wgrid_string(text_of(value, name));
  const wgrid_type type = type_of(value);
  if (type == WGRID_NONE)
    fail(WGRID_ERROR_TYPE, "%s is of class %s; it must be numeric, logical or, for a name, text",
         name, mxGetClassName(value));
  if (mxGetNumberOfDimensions(value) > 2)
    fail(WGRID_ERROR_SHAPE, "%s has %d dimensions; it must be a matrix or a vector", name,
         (int)mxGetNumberOfDimensions(value));
  return wgrid_column_major(mxIsEmpty(value) ? NULL : mxGetData(value), type,
                            (int64_t)mxGetM(value), (int64_t)mxGetN(value));
}

wgrid_array optional_view(const mxArray *value, const char *name) {
  if (!value || (mxIsNumeric(value) && mxGetM(value) == 0 && mxGetN(value) == 0))
    return (wgrid_array){0};
  return view(value, name);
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
  *value = optional_view(next_argument(call), *name);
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
