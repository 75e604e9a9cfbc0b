/* The method of w-gridding. */
#include "plan/plan.h"

static wgrid_status prepare(wgrid_plan *plan, wg_run *run, const wg_tuning *tuning) {
  wg_problem problem = {
      .options = &plan->options, .tuning = tuning, .samples = &plan->samples, .sky = &plan->sky};
  WG_NEW(&plan->arena, plan->gridder, 1);
  problem.bytes_held = (double)plan->arena.bytes;
  WG_TRY(wg_gridder_init(plan->gridder, run, plan->isa, &problem));
  WG_TRY(wg_workspace_init(&plan->workspace, run, plan->gridder->needs));
  plan->figures.gridder = wg_gridder_describe(plan->gridder);
  plan->figures.memory =
      (double)(plan->arena.bytes + wg_gridder_bytes(plan->gridder) + plan->workspace.arena.bytes);
  plan->figures.nthreads = plan->options.nthreads = plan->workspace.nthreads;
  return WGRID_OK;
}

static wgrid_status forward(const wgrid_plan *plan, const wg_call *call, const wg_image *image,
                            const wg_vis *vis) {
  return wg_gridder_forward(plan->gridder, call, image, vis);
}

static wgrid_status adjoint(const wgrid_plan *plan, const wg_call *call, const wg_vis *vis,
                            const wg_image *image) {
  return wg_gridder_adjoint(plan->gridder, call, vis, image);
}

static wgrid_status normal(const wgrid_plan *plan, const wg_call *call, const wg_image *image,
                           const wg_image *result) {
  return wg_gridder_normal(plan->gridder, call, image, &(wg_vis){{0}}, result);
}

const wg_method wg_gridding = {prepare, forward, adjoint, normal};
