/* The operator by w-gridding. The arrays have been checked for their shapes and types. */
#ifndef WG_DRIVERS_H
#define WG_DRIVERS_H

#include "gridder/passage.h"

wgrid_status wg_gridder_forward(const wg_gridder *gridder, const wg_call *call,
                                const wg_pixels *image, const wg_vis *vis);
wgrid_status wg_gridder_adjoint(const wg_gridder *gridder, const wg_call *call, const wg_vis *vis,
                                const wg_pixels *image);

/* `vis` has no array. `result` may be `image`. */
wgrid_status wg_gridder_normal(const wg_gridder *gridder, const wg_call *call,
                               const wg_pixels *image, const wg_vis *vis, const wg_pixels *result);

#endif
