/* Kept plans, and the commands that make, apply and describe them. */
#include <stdlib.h>
#include <string.h>

#include "commands.h"
#include "console.h"
#include "host.h"

typedef struct kept_plan {
  struct kept_plan *next;
  double id;
  wgrid_plan *plan;
  mxArray *borrowed; /* references to the arrays that the plan reads */
} kept_plan;

static kept_plan *kept_plans;

static double next_number(mex_call *call) {
  return mxGetScalar(next_argument(call));
}

/* The link that points to the plan, or the list's last one. */
static kept_plan **find(double id) {
  kept_plan **link = &kept_plans;
  while (*link && (*link)->id != id)
    link = &(*link)->next;
  return link;
}

static wgrid_plan *next_plan(mex_call *call) {
  const kept_plan *kept = *find(next_number(call));
  if (!kept)
    fail(WGRID_ERROR_VALUE, "A has no plan; make it again with wgrid_operator");
  return kept->plan;
}

static void keep(double id, wgrid_plan *plan, mxArray *borrowed) {
  kept_plan *kept = malloc(sizeof *kept);
  if (!kept) {
    wgrid_plan_destroy(plan);
    host_resume();
    fail(WGRID_ERROR_MEMORY, "out of memory");
  }
  mexMakeArrayPersistent(borrowed);
  *kept = (kept_plan){kept_plans, id, plan, borrowed};
  kept_plans = kept;
}

mxArray *command_new_id(mex_call *call) {
  static double last_id;
  (void)call;
  return mxCreateDoubleScalar(++last_id);
}

mxArray *command_plan(mex_call *call) {
  const double id = next_number(call);
  const wgrid_array uvw = next_array(call, "uvw"), freq = next_array(call, "freq");
  const wgrid_field field = next_field(call);
  wgrid_options options;
  wgrid_options_init(&options, sizeof options);
  connect_console(&options.callbacks, &options.progress);
  wgrid_array value;
  for (const char *name; next_option(call, &name, &value);)
    check(wgrid_options_set(&options, name, &value));

  wgrid_plan *plan;
  const wgrid_status status = wgrid_plan_create(&plan, &uvw, &freq, &field, &options);
  if (status == WGRID_OK)
    keep(id, plan, call->held);
  check(status);
  return NULL;
}

mxArray *command_has_plan(mex_call *call) {
  return mxCreateLogicalScalar(*find(next_number(call)) != NULL);
}

mxArray *command_destroy(mex_call *call) {
  kept_plan **link = find(next_number(call)), *kept = *link;
  if (kept) {
    *link = kept->next;
    wgrid_plan_destroy(kept->plan);
    mxDestroyArray(kept->borrowed);
    free(kept);
  }
  return NULL;
}

mxArray *command_count_plans(mex_call *call) {
  double count = 0;
  (void)call;
  for (const kept_plan *kept = kept_plans; kept; kept = kept->next)
    count++;
  return mxCreateDoubleScalar(count);
}

mxArray *command_info(mex_call *call) {
  const wgrid_plan *plan = next_plan(call);
  mxArray *info = mxCreateStructMatrix(1, 1, 0, NULL);
  wgrid_array value;
  const char *name;
  for (int index = 0; (name = wgrid_info_entry(plan, index, &value)); index++)
    set_field(info, name,
              value.type == WGRID_STRING ? mxCreateString(value.data)
                                         : new_row(value.data, value.shape[1]));
  return info;
}

static const void *info_of(const wgrid_plan *plan, const char *name) {
  wgrid_array value;
  check(wgrid_info(plan, name, &value));
  return value.data;
}

static int64_t count_of(const wgrid_plan *plan, const char *name, int index) {
  return (int64_t)((const double *)info_of(plan, name))[index];
}

static int is_single(const wgrid_plan *plan) {
  return strcmp(info_of(plan, "precision"), "single") == 0;
}

static mxArray *new_image(mex_call *call, const wgrid_plan *plan, int as_column,
                          wgrid_array *image) {
  const int64_t nx = count_of(plan, "npix", 0), ny = count_of(plan, "npix", 1);
  return new_result(call, is_single(plan) ? WGRID_FLOAT32 : WGRID_FLOAT64, as_column ? nx * ny : nx,
                    as_column ? 1 : ny, image);
}

static mxArray *new_vis(mex_call *call, const wgrid_plan *plan, int as_column, wgrid_array *vis) {
  const int64_t rows = count_of(plan, "rows", 0), channels = count_of(plan, "channels", 0);
  return new_result(call, is_single(plan) ? WGRID_COMPLEX64 : WGRID_COMPLEX128,
                    as_column ? rows * channels : rows, as_column ? 1 : channels, vis);
}

typedef wgrid_status application(wgrid_plan *, const wgrid_array *, const wgrid_array *);
typedef mxArray *result_maker(mex_call *, const wgrid_plan *, int, wgrid_array *);

static mxArray *apply(mex_call *call, application *function, const char *input_name,
                      result_maker *make_result) {
  wgrid_plan *plan = next_plan(call);
  wgrid_array input = next_array(call, input_name), output;
  mxArray *result = make_result(call, plan, next_number(call) != 0, &output);
  check(function(plan, &input, &output));
  return result;
}

mxArray *command_forward(mex_call *call) {
  return apply(call, wgrid_forward, "image", new_vis);
}

mxArray *command_adjoint(mex_call *call) {
  return apply(call, wgrid_adjoint, "vis", new_image);
}

mxArray *command_normal(mex_call *call) {
  return apply(call, wgrid_normal, "image", new_image);
}
