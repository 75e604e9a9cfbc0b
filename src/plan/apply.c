/* Applying a plan: checks the arrays and hands them to its method. */
#include <string.h>

#include "plan/plan.h"
#include "support/array.h"

typedef enum operation { FORWARD, ADJOINT, NORMAL } operation;

static wgrid_status view_image(const wgrid_plan *plan, const char *name, const wgrid_array *image,
                               wg_kind kind, wgrid_array *view) {
  return wg_view_matrix(name, image, kind, plan->sky.npix[0], plan->sky.npix[1], "npix", view);
}

static wgrid_status view_vis(const wgrid_plan *plan, const wgrid_array *vis, wg_kind kind,
                             wgrid_array *view) {
  return wg_view_matrix("vis", vis, kind, plan->samples.rows, plan->samples.channels,
                        "rows x channels", view);
}

static wgrid_status run_method(const wgrid_plan *plan, const wg_call *call, operation direction,
                               const char *image_name, wgrid_array input, wgrid_array result) {
  const wg_image image = {image_name, direction == ADJOINT ? result : input};
  if (direction == FORWARD)
    return plan->method->forward(plan, call, &image, &(wg_vis){result});
  if (direction == ADJOINT)
    return plan->method->adjoint(plan, call, &(wg_vis){input}, &image);
  return plan->method->normal(plan, call, &image, &(wg_image){"result", result});
}

static wgrid_status apply(wgrid_plan *plan, operation direction, const char *image_name,
                          const wgrid_array *given_input, const wgrid_array *given_result) {
  static const char *const names[] = {"forward", "adjoint", "normal"};
  if (!plan)
    return wg_fail(WGRID_ERROR_VALUE, "plan is NULL; it must come from wgrid_plan_create");
  wgrid_array input, result;
  WG_TRY(direction == ADJOINT ? view_vis(plan, given_input, WG_COMPLEX_INPUT, &input)
                              : view_image(plan, image_name, given_input, WG_REAL_INPUT, &input));
  WG_TRY(direction == FORWARD ? view_vis(plan, given_result, WG_COMPLEX_RESULT, &result)
                              : view_image(plan, direction == NORMAL ? "result" : image_name,
                                           given_result, WG_REAL_RESULT, &result));
  wg_run run;
  wg_run_begin(&run, &plan->options.callbacks, plan->options.progress, plan->options.nthreads);
  memset(plan->figures.seconds, 0, sizeof plan->figures.seconds);
  const wg_call call = {&run, &plan->workspace, 1, plan->figures.seconds};
  WG_TRY(wg_run_end(&run, run_method(plan, &call, direction, image_name, input, result)));
  plan->figures.total_seconds = wg_seconds() - run.started;
  wg_report_call(plan, names[direction]);
  return WGRID_OK;
}

wgrid_status wgrid_forward(wgrid_plan *plan, const wgrid_array *image, const wgrid_array *vis) {
  return apply(plan, FORWARD, "image", image, vis);
}

wgrid_status wgrid_adjoint(wgrid_plan *plan, const wgrid_array *vis, const wgrid_array *image) {
  return apply(plan, ADJOINT, "image", vis, image);
}

wgrid_status wgrid_normal(wgrid_plan *plan, const wgrid_array *image, const wgrid_array *result) {
  return apply(plan, NORMAL, "image", image, result);
}

static wgrid_status apply_once(const wgrid_array *uvw, const wgrid_array *freq,
                               const wgrid_field *field, const wgrid_options *options,
                               operation direction, const wgrid_array *input,
                               const wgrid_array *result) {
  wgrid_plan *plan;
  WG_TRY(wgrid_plan_create(&plan, uvw, freq, field, options));
  const wgrid_status status = apply(plan, direction, "dirty", input, result);
  wgrid_plan_destroy(plan);
  return status;
}

wgrid_status wgrid_dirty2vis(const wgrid_array *uvw, const wgrid_array *freq,
                             const wgrid_array *dirty, const wgrid_field *field,
                             const wgrid_options *options, const wgrid_array *vis) {
  return apply_once(uvw, freq, field, options, FORWARD, dirty, vis);
}

wgrid_status wgrid_vis2dirty(const wgrid_array *uvw, const wgrid_array *freq,
                             const wgrid_array *vis, const wgrid_field *field,
                             const wgrid_options *options, const wgrid_array *dirty) {
  return apply_once(uvw, freq, field, options, ADJOINT, vis, dirty);
}
