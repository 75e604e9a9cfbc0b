/* The method. Its steps are numbered as the equations in doc/algorithm.md:
 *
 *   visibilities <-1-> points <-2-> w planes <-3-> slabs <-4-> working image <-5-> image
 *
 * Without subgrids, each plane is a slab of its own. The rows come in batches, and a batch's sweep
 * goes through the slabs some at a time, so that not all of either are in memory. */
#include "gridder/drivers.h"

static wgrid_status sweep_to_image(wg_passage *passage, const wg_sweep *sweep) {
  for (int64_t k = 0; k < sweep->step_count; k++) {
    const wg_step *step = &sweep->steps[k];
    if (passage->gridder->subgrids)
      WG_TRY(wg_points_to_slabs(passage, sweep, step)); /* 2 and 3 */
    else
      WG_TRY(wg_points_to_planes(passage, sweep, step)); /* 2 */
    WG_TRY(wg_planes_to_image(passage, sweep, step));    /* 4 */
  }
  return WGRID_OK;
}

static wgrid_status sweep_to_points(wg_passage *passage, const wg_sweep *sweep) {
  for (int64_t k = sweep->step_count - 1; k >= 0; k--) {
    const wg_step *step = &sweep->steps[k];
    WG_TRY(wg_image_to_planes(passage, sweep, step)); /* 4 */
    if (passage->gridder->subgrids)
      WG_TRY(wg_slabs_to_points(passage, sweep, step)); /* 3 and 2 */
    else
      WG_TRY(wg_planes_to_points(passage, sweep, step)); /* 2 */
  }
  return WGRID_OK;
}

wgrid_status wg_gridder_forward(const wg_gridder *gridder, const wg_call *call,
                                const wg_pixels *image, const wg_vis *vis) {
  wg_passage passage;
  WG_TRY(wg_begin_passage(&passage, gridder, call, 1, &vis->array));
  WG_TRY(wg_read_and_correct(&passage, image)); /* 5 */
  for (const wg_sweep *sweep; (sweep = wg_next_sweep(&passage));) {
    WG_TRY(sweep_to_points(&passage, sweep));
    WG_TRY(wg_points_to_channels(&passage, sweep, vis)); /* 1 */
  }
  return WGRID_OK;
}

wgrid_status wg_gridder_adjoint(const wg_gridder *gridder, const wg_call *call, const wg_vis *vis,
                                const wg_pixels *image) {
  wg_passage passage;
  WG_TRY(wg_begin_passage(&passage, gridder, call, 1, &image->array));
  for (const wg_sweep *sweep; (sweep = wg_next_sweep(&passage));) {
    WG_TRY(wg_channels_to_points(&passage, sweep, vis)); /* 1 */
    if (!passage.must_restart)
      WG_TRY(sweep_to_image(&passage, sweep));
  }
  return wg_correct_and_write(&passage, image); /* 5 */
}

wgrid_status wg_gridder_normal(const wg_gridder *gridder, const wg_call *call,
                               const wg_pixels *image, const wg_vis *vis, const wg_pixels *result) {
  wg_passage passage;
  WG_TRY(wg_begin_passage(&passage, gridder, call, 2, &result->array));
  for (const wg_sweep *sweep; (sweep = wg_next_sweep(&passage));) {
    if (sweep == gridder->sweeps)
      WG_TRY(wg_read_and_correct(&passage, image)); /* 5 */
    WG_TRY(sweep_to_points(&passage, sweep));
    WG_TRY(wg_points_through_channels(&passage, sweep, vis)); /* 1, there and back */
    if (!passage.must_restart)
      WG_TRY(sweep_to_image(&passage, sweep));
  }
  return wg_correct_and_write(&passage, result); /* 5 */
}
