/* One call of the MEX function: its arguments as wgrid arrays, its results and its errors.
 *
 * Errors leave by an exception, so a command converts all its arguments before it takes anything
 * that Octave would not give back. */
#ifndef WGRID_MEX_CALL_H
#define WGRID_MEX_CALL_H

#include <mex.h>

#include "commands/value.h"

typedef struct mex_call {
  const mxArray **arguments; /* those not yet taken */
  int remaining;
  mxArray *held; /* keeps alive all that the call has viewed or made, until it returns */
} mex_call;

/* Raises the error wgrid:<status name>. */
_Noreturn void fail(wgrid_status status, const char *format, ...)
    __attribute__((format(printf, 2, 3)));

/* Raises what interrupted a call of the core, or else its error, if it had one. */
void check(wgrid_status status);

/* Octave's ways of naming and refusing values. */
extern const wg_host octave_host;

/* Anything but a struct, which comes out as WG_VALUE_OTHER. `value` may be NULL. */
wg_value describe(const mxArray *value);

/* `name` is for messages. A view of text is good until the call returns. */
wgrid_array view(const mxArray *value, const char *name);
const char *text_of(const mxArray *value, const char *name);

/* With any dimensions past the first folded into the columns. */
wgrid_array view_folded(const mxArray *value, const char *name);

/* Absent if `value` is NULL or []. */
wgrid_array optional_view(const mxArray *value, const char *name);

const mxArray *hold(mex_call *call, mxArray *value);

const mxArray *next_argument(mex_call *call);
wgrid_array next_array(mex_call *call, const char *name);
const char *next_text(mex_call *call, const char *name);

/* Takes npix and pixsize. */
wgrid_field next_field(mex_call *call);

/* Takes a name and its value, folded. False when none is left. */
int next_option(mex_call *call, const char **name, wgrid_array *value);

/* A matrix for the core to fill, and a view of it. */
mxArray *new_result(mex_call *call, wgrid_type type, int64_t rows, int64_t columns,
                    wgrid_array *array);

/* A filled matrix with other dimensions, two or more. The elements are not copied. */
mxArray *reshaped(mex_call *call, const mxArray *matrix, int rank, const int64_t *dims);

mxArray *new_row(const double *values, int64_t count);

/* A name such as "time.total" sets a field of a nested struct. */
void set_field(mxArray *structure, const char *name, mxArray *value);

#endif
