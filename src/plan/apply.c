/* Applying a plan: checks the arrays, and takes their slices in turn. */
#include <string.h>

#include "plan/convolving.h"
#include "plan/plan.h"

static wgrid_status apply_to_slices(wg_slice_call work, wg_operation operation) {
  const int convolves = work.plan->options.normal == WGRID_NORMAL_CONVOLUTION;
  work.call.fraction = 1 / (double)wg_max(work.input->slices, 1);
  for (work.slice = 0; work.slice < work.input->slices; work.slice++) {
    WG_TRY(operation == WG_FORWARD   ? wg_sum_forward(&work)
           : operation == WG_ADJOINT ? wg_sum_adjoint(&work)
           : convolves               ? wg_convolve_slice(&work)
                                     : wg_sum_normal(&work));
    WG_TRY(wg_run_poll(work.call.run, work.call.run->done));
  }
  return WGRID_OK;
}

/* Plans that share a workspace may be in use at once; the later then has one for the call. */
static wgrid_status apply_in_workspace(wg_slice_call work, wg_operation operation) {
  wg_skeleton *skeleton = work.plan->skeleton;
  wg_workspace own = {0};
  const int is_taken = atomic_exchange(&skeleton->is_workspace_taken, 1);
  work.call.work = is_taken ? &own : &skeleton->workspace;
  wgrid_status status =
      is_taken ? wg_workspace_init(&own, work.call.run, skeleton->needs) : WGRID_OK;
  if (status == WGRID_OK)
    status = apply_to_slices(work, operation);
  if (!is_taken)
    atomic_store(&skeleton->is_workspace_taken, 0);
  wg_workspace_free(&own);
  return status;
}

static wgrid_status apply(wgrid_plan *plan, wg_arguments arguments) {
  static const char *const names[] = {"forward", "adjoint", "normal"};
  if (!plan)
    return wg_fail(WGRID_ERROR_VALUE, "plan is NULL; it must come from wgrid_plan_create");
  const wg_sizes sizes = {plan->samples.rows,
                          plan->samples.channels,
                          {plan->sky.npix[0], plan->sky.npix[1]},
                          plan->skeleton->terms.factors.layers,
                          plan->options.complex_image};
  wg_operand input, result;
  WG_TRY(wg_take_operands(&sizes, &arguments, &input, &result));
  wg_run run;
  wg_run_begin(&run, &plan->options.callbacks, plan->options.progress, plan->options.nthreads);
  memset(plan->figures.seconds, 0, sizeof plan->figures.seconds);
  const wg_slice_call work = {
      plan, {.run = &run, .seconds = plan->figures.seconds}, &input, &result, 0};
  WG_TRY(wg_run_end(&run, apply_in_workspace(work, arguments.operation)));
  plan->figures.total_seconds = wg_seconds() - run.started;
  wg_report_call(plan, names[arguments.operation]);
  return WGRID_OK;
}

wgrid_status wgrid_forward(wgrid_plan *plan, const wgrid_array *image, const wgrid_array *vis) {
  return apply(plan, (wg_arguments){WG_FORWARD, "image", image, vis, 0, 0});
}

wgrid_status wgrid_adjoint(wgrid_plan *plan, const wgrid_array *vis, const wgrid_array *image) {
  return apply(plan, (wg_arguments){WG_ADJOINT, "image", vis, image, 0, 0});
}

wgrid_status wgrid_normal(wgrid_plan *plan, const wgrid_array *image, const wgrid_array *result) {
  return apply(plan, (wg_arguments){WG_NORMAL, "image", image, result, 0, 0});
}

wgrid_status wgrid_forward_stack(wgrid_plan *plan, int64_t slices, const wgrid_array *images,
                                 const wgrid_array *vis) {
  return apply(plan, (wg_arguments){WG_FORWARD, "image", images, vis, 1, slices});
}

wgrid_status wgrid_adjoint_stack(wgrid_plan *plan, int64_t slices, const wgrid_array *vis,
                                 const wgrid_array *images) {
  return apply(plan, (wg_arguments){WG_ADJOINT, "image", vis, images, 1, slices});
}

wgrid_status wgrid_normal_stack(wgrid_plan *plan, int64_t slices, const wgrid_array *images,
                                const wgrid_array *results) {
  return apply(plan, (wg_arguments){WG_NORMAL, "image", images, results, 1, slices});
}

static wgrid_status apply_once(const wgrid_array *uvw, const wgrid_array *freq,
                               const wgrid_field *field, const wgrid_options *options,
                               wg_arguments arguments) {
  wgrid_plan *plan;
  WG_TRY(wg_plan_for_one_call(&plan, uvw, freq, field, options));
  const wgrid_status status = apply(plan, arguments);
  wgrid_plan_destroy(plan);
  return status;
}

wgrid_status wgrid_dirty2vis(const wgrid_array *uvw, const wgrid_array *freq,
                             const wgrid_array *dirty, const wgrid_field *field,
                             const wgrid_options *options, const wgrid_array *vis) {
  return apply_once(uvw, freq, field, options,
                    (wg_arguments){WG_FORWARD, "dirty", dirty, vis, 0, 0});
}

wgrid_status wgrid_vis2dirty(const wgrid_array *uvw, const wgrid_array *freq,
                             const wgrid_array *vis, const wgrid_field *field,
                             const wgrid_options *options, const wgrid_array *dirty) {
  return apply_once(uvw, freq, field, options,
                    (wg_arguments){WG_ADJOINT, "dirty", vis, dirty, 0, 0});
}
