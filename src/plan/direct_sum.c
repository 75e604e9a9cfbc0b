/* The method of the direct sum. */
#include "plan/plan.h"

static wgrid_status prepare(wgrid_plan *plan, wg_run *run, const wg_tuning *tuning) {
  (void)run;
  (void)tuning;
  plan->direct =
      (wg_direct){&plan->samples, &plan->sky, wg_tuned_for(plan->isa, WGRID_DOUBLE)->sum_terms};
  plan->figures.memory = (double)plan->arena.bytes + wg_direct_memory(&plan->direct);
  return WGRID_OK;
}

static wgrid_status check_image(const wgrid_plan *plan, wg_run *run, const wg_image *image) {
  double peak;
  return wg_sky_peak(&plan->sky, run, image->name, &image->array, &peak);
}

static wgrid_status forward(const wgrid_plan *plan, const wg_call *call, const wg_image *image,
                            const wg_vis *vis) {
  WG_TRY(check_image(plan, call->run, image));
  return wg_direct_forward(&plan->direct, call->run, &image->array, &vis->array);
}

static wgrid_status adjoint(const wgrid_plan *plan, const wg_call *call, const wg_vis *vis,
                            const wg_image *image) {
  double peak;
  WG_TRY(wg_vis_peak(&plan->samples, call->run, vis, &peak));
  return wg_direct_adjoint(&plan->direct, call->run, &vis->array, &image->array);
}

static wgrid_status normal(const wgrid_plan *plan, const wg_call *call, const wg_image *image,
                           const wg_image *result) {
  WG_TRY(check_image(plan, call->run, image));
  return wg_direct_normal(&plan->direct, call->run, &image->array, &result->array);
}

const wg_method wg_direct_sum = {prepare, forward, adjoint, normal};
