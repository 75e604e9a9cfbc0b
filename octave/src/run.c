/* Running a command of the core: Octave's values to wg_value and back. */
#include "commands.h"
#include "commands/find.h"
#include "console.h"
#include "host.h"

enum { DEEPEST = 2 }; /* an image, and its beam */
enum { MOST_LENT = 4 * WG_MOST_MEMBERS };

/* NOLINTNEXTLINE(misc-no-recursion) */
static wg_value describe_all(mex_call *call, const mxArray *value, const char *name, int depth) {
  wg_value described = describe(value);
  described.name = name;
  if (!mxIsStruct(value) || mxGetNumberOfElements(value) != 1 || depth == DEEPEST)
    return described;
  const char *known[WG_MOST_MEMBERS];
  const int count = wg_member_names(known);
  wg_value *members = mxCalloc((size_t)count, sizeof *members);
  for (int k = 0; k < count; k++) {
    mxArray *member = host_share_field(value, known[k]); /* mxGetField would copy the struct */
    if (member)
      members[described.count++] = describe_all(call, hold(call, member), known[k], depth + 1);
  }
  described.kind = WG_VALUE_RECORD;
  described.members = members;
  return described;
}

static int is_argument_next(const mex_call *call, const wg_command *command, int taken) {
  if (command->argument_count == WG_ANY_RECORDS)
    return call->remaining > 0 && !mxIsChar(*call->arguments);
  return taken < command->argument_count;
}

static void take_inputs(mex_call *call, const wg_command *command, wg_request *request) {
  wg_value *values = mxCalloc((size_t)call->remaining + 1, sizeof *values);
  request->arguments = values;
  for (; is_argument_next(call, command, request->argument_count); request->argument_count++)
    *values++ = describe_all(call, next_argument(call), "", 0);
  request->options = values;
  for (; call->remaining > 0; request->option_count++) {
    const char *name = next_text(call, "an option's name");
    *values++ = describe_all(call, next_argument(call), name, 0);
  }
}

/* The arrays that the core has asked for. The cells exist beforehand, so lending never throws. */
typedef struct lender {
  mxArray *cells;
  int count;
} lender;

static void *lend_array(void *context, wgrid_array *array) {
  lender *lent = context;
  const wgrid_type type = array->type == WGRID_INT32 ? WGRID_FLOAT64 : array->type;
  *array = wgrid_column_major(NULL, type, array->shape[0], array->shape[1]);
  mxArray *value = lent->count < MOST_LENT ? host_new_matrix(array) : NULL;
  if (value)
    mxSetCell(lent->cells, lent->count++, value);
  return value;
}

/* For a cell or a struct to own. */
/* NOLINTNEXTLINE(misc-no-recursion) */
static mxArray *from_value(mex_call *call, const wg_value *value) {
  if (value->kind == WG_VALUE_ARRAY)
    return host_share(value->is_new && value->rank > 2
                          ? reshaped(call, value->handle, value->rank, value->dims)
                          : value->handle);
  if (value->kind == WG_VALUE_TEXT)
    return mxCreateString(value->text);
  if (value->kind == WG_VALUE_TEXTS) {
    mxArray *cells = mxCreateCellMatrix(1, value->count);
    for (int64_t k = 0; k < value->count; k++)
      mxSetCell(cells, k, mxCreateString(value->texts[k]));
    return cells;
  }
  if (value->kind != WG_VALUE_RECORD)
    return NULL;
  mxArray *structure = mxCreateStructMatrix(1, 1, 0, NULL);
  for (int64_t k = 0; k < value->count; k++)
    set_field(structure, value->members[k].name, from_value(call, &value->members[k]));
  return structure;
}

mxArray *run_command(mex_call *call, const char *name) {
  const wg_command *command;
  check(wg_find_command(name, &command));
  lender lent = {mxCreateCellMatrix(1, MOST_LENT), 0};
  wg_host host = octave_host;
  connect_console(&host.callbacks, &host.shows_progress);
  host.callbacks.context = &lent;
  host.allocate = lend_array;
  __attribute__((cleanup(wg_request_end))) wg_request request = {.host = &host};
  take_inputs(call, command, &request);
  wg_request_begin(&request);
  check(command->run(&request));
  mxArray *result = from_value(call, &request.result);
  return request.result.kind == WG_VALUE_ARRAY ? (mxArray *)hold(call, result) : result;
}
