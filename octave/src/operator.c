/* Kept plans, and the commands that make, apply and describe them. */
#include <stdlib.h>
#include <string.h>

#include "commands.h"
#include "commands/packed.h"
#include "console.h"
#include "host.h"

/* References to the arrays that a plan reads, and that the plans reweighted from it read too. */
typedef struct family {
  int64_t members;
  mxArray *borrowed;
} family;

typedef struct kept_plan {
  struct kept_plan *next;
  double id;
  wgrid_plan *plan;
  family *family;
  mxArray *weights; /* references to those of a reweighting, or NULL */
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

static const kept_plan *next_kept(mex_call *call) {
  const kept_plan *kept = *find(next_number(call));
  if (!kept)
    fail(WGRID_ERROR_VALUE, "A has no plan; make it again with wgrid_operator");
  return kept;
}

/* `parents` is the family of a reweighted plan, or NULL. */
static void keep(double id, wgrid_plan *plan, family *parents, mxArray *borrowed) {
  kept_plan *kept = malloc(sizeof *kept);
  family *joined = parents ? parents : kept ? calloc(1, sizeof *joined) : NULL;
  if (!kept || !joined) {
    free(kept);
    wgrid_plan_destroy(plan);
    host_resume();
    fail(WGRID_ERROR_MEMORY, "out of memory");
  }
  mexMakeArrayPersistent(borrowed);
  *kept = (kept_plan){kept_plans, id, plan, joined, NULL};
  *(parents ? &kept->weights : &joined->borrowed) = borrowed;
  joined->members++;
  kept_plans = kept;
}

static void discard(kept_plan *kept) {
  wgrid_plan_destroy(kept->plan);
  if (kept->weights)
    mxDestroyArray(kept->weights);
  if (--kept->family->members == 0) {
    mxDestroyArray(kept->family->borrowed);
    free(kept->family);
  }
  free(kept);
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
    keep(id, plan, NULL, call->held);
  check(status);
  return NULL;
}

mxArray *command_reweight(mex_call *call) {
  const double id = next_number(call);
  const kept_plan *parent = next_kept(call);
  const wgrid_array wgt = optional_view(next_argument(call), "wgt");
  wgrid_plan *plan;
  const wgrid_status status = wgrid_reweight(&plan, parent->plan, &wgt, NULL);
  if (status == WGRID_OK)
    keep(id, plan, parent->family, call->held);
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
    discard(kept);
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
  const wgrid_plan *plan = next_kept(call)->plan;
  mxArray *info = mxCreateStructMatrix(1, 1, 0, NULL);
  wgrid_array value;
  const char *name;
  for (int index = 0; (name = wgrid_info_entry(plan, index, &value)); index++)
    set_field(info, name,
              value.type == WGRID_STRING ? mxCreateString(value.data)
                                         : new_row(value.data, value.shape[1]));
  return info;
}

enum { MOST_DIMS = 8 };

/* Takes a row of sizes, and returns their number. */
static int next_dims(mex_call *call, int64_t dims[MOST_DIMS]) {
  const wgrid_array row = next_array(call, "the result's size");
  if (row.type != WGRID_FLOAT64 || row.shape[0] != 1 || row.shape[1] < 2 ||
      row.shape[1] > MOST_DIMS)
    fail(WGRID_ERROR_SHAPE, "the result's size must be a row of 2 to %d doubles", MOST_DIMS);
  for (int64_t k = 0; k < row.shape[1]; k++)
    dims[k] = (int64_t)((const double *)row.data)[k];
  return (int)row.shape[1];
}

static wgrid_type result_type(const wgrid_plan *plan, const char *form) {
  wgrid_array precision;
  check(wgrid_info(plan, "precision", &precision));
  const int is_single = strcmp(precision.data, "single") == 0;
  if (wg_gives_complex(plan, form))
    return is_single ? WGRID_COMPLEX64 : WGRID_COMPLEX128;
  return is_single ? WGRID_FLOAT32 : WGRID_FLOAT64;
}

static mxArray *apply(mex_call *call, const char *form, const char *input_name) {
  wgrid_plan *plan = next_kept(call)->plan;
  const wgrid_array input = view_folded(next_argument(call), input_name);
  int64_t dims[MOST_DIMS], columns = 1;
  const int rank = next_dims(call, dims);
  for (int k = 1; k < rank; k++)
    columns *= dims[k];
  const int64_t slices = (int64_t)next_number(call);
  wgrid_array output;
  mxArray *result = new_result(call, result_type(plan, form), dims[0], columns, &output);
  check(wg_apply_packed(plan, form, &input, &output, slices));
  return columns == dims[1] && columns > 0 ? result : reshaped(call, result, rank, dims);
}

mxArray *command_forward(mex_call *call) {
  return apply(call, "forward", "image");
}

mxArray *command_adjoint(mex_call *call) {
  return apply(call, "adjoint", "vis");
}

mxArray *command_normal(mex_call *call) {
  return apply(call, "normal", "image");
}
