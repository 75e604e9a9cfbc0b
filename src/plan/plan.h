/* Making plans, beyond the public calls. */
#ifndef WG_PLAN_H
#define WG_PLAN_H

#include "plan/state.h"

/* The first half of planning: every check but of memory, the samples' scan and the list of terms.
 * Such a plan warns of nothing and cannot be applied. Free it with wgrid_plan_destroy. */
wgrid_status wg_plan_outline(wgrid_plan **plan, const wgrid_array *uvw, const wgrid_array *freq,
                             const wgrid_field *field, const wgrid_options *options);

/* A plan for the forward and adjoint operators only, so with no convolution. */
wgrid_status wg_plan_for_one_call(wgrid_plan **plan, const wgrid_array *uvw,
                                  const wgrid_array *freq, const wgrid_field *field,
                                  const wgrid_options *options);

#endif
