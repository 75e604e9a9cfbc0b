/* Making a plan that the planner would not choose. Not exported. */
#ifndef WG_PLAN_TUNING_H
#define WG_PLAN_TUNING_H

#include "planner/tuning.h"
#include "wgrid.h"

/* wgrid_plan_create, tuned. `tuning` may be NULL. */
wgrid_status wg_plan_create_tuned(wgrid_plan **plan, const wgrid_array *uvw,
                                  const wgrid_array *freq, const wgrid_field *field,
                                  const wgrid_options *options, const wg_tuning *tuning);

#endif
