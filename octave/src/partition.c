/* The partitioner. Octave allocates every array of its result, so the core holds nothing to free.
 */
#include <math.h>

#include "commands.h"
#include "console.h"
#include "records.h"

static int64_t next_count(mex_call *call) {
  const mxArray *count = next_argument(call);
  if (!mxIsNumeric(count) || mxIsComplex(count) || mxGetNumberOfElements(count) != 1)
    fail(WGRID_ERROR_TYPE, "count must be one number");
  const double number = mxGetScalar(count);
  if (!(fabs(number) < 0x1p53) || number != floor(number))
    fail(WGRID_ERROR_VALUE, "count is %g; it must be a whole number of parts", number);
  return (int64_t)number;
}

mxArray *command_partition(mex_call *call) {
  const wgrid_array uvw = next_array(call, "uvw"), freq = next_array(call, "freq");
  const wgrid_field field = next_field(call);
  const int64_t count = next_count(call);
  wgrid_splitting splitting;
  wgrid_splitting_init(&splitting, sizeof splitting);
  wgrid_options options;
  wgrid_options_init(&options, sizeof options);
  connect_console(&options.callbacks, &options.progress);
  wgrid_array value;
  for (const char *name; next_option(call, &name, &value);)
    check(wgrid_splitting_set(&splitting, &options, name, &value));

  wgrid_parts parts;
  mxArray *result = begin_record(&parts_layout, &parts, &options.callbacks);
  check(wgrid_partition(&uvw, &freq, &field, count, &splitting, &options, &parts));
  return finish_record(&parts_layout, &parts, result);
}
