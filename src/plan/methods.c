/* The table of methods. */
#include "plan/state.h"

static wgrid_status grid_forward(const wg_suboperator *sub, const wg_call *call,
                                 const wg_pixels *image, const wg_vis *vis) {
  return wg_gridder_forward(sub->gridder, call, image, vis);
}

static wgrid_status grid_adjoint(const wg_suboperator *sub, const wg_call *call, const wg_vis *vis,
                                 const wg_pixels *image) {
  return wg_gridder_adjoint(sub->gridder, call, vis, image);
}

static wgrid_status grid_normal(const wg_suboperator *sub, const wg_call *call,
                                const wg_pixels *image, const wg_vis *vis,
                                const wg_pixels *result) {
  return wg_gridder_normal(sub->gridder, call, image, vis, result);
}

const wg_method wg_gridding = {grid_forward, grid_adjoint, grid_normal};

static wgrid_status sum_forward(const wg_suboperator *sub, const wg_call *call,
                                const wg_pixels *image, const wg_vis *vis) {
  double peak;
  WG_TRY(wg_pixels_peak(image, &sub->sky, call->run, &peak));
  return wg_direct_forward(&sub->direct, call->run, call->fraction, image, vis);
}

static wgrid_status sum_adjoint(const wg_suboperator *sub, const wg_call *call, const wg_vis *vis,
                                const wg_pixels *image) {
  double peak;
  if (wg_samples_of(&sub->samples, vis)->active)
    WG_TRY(wg_vis_peak(&sub->samples, call->run, vis, &peak));
  return wg_direct_adjoint(&sub->direct, call->run, call->fraction, vis, image);
}

const wg_method wg_direct_sum = {sum_forward, sum_adjoint, NULL};

static wgrid_status empty_normal(const wg_suboperator *sub, const wg_call *call,
                                 const wg_pixels *image, const wg_vis *vis,
                                 const wg_pixels *result) {
  (void)vis;
  double peak;
  WG_TRY(wg_pixels_peak(image, &sub->sky, call->run, &peak));
  return result->adds ? WGRID_OK : wg_clear_array(call->run, &result->array);
}

const wg_method wg_empty_sum = {sum_forward, sum_adjoint, empty_normal};
