/* The commands of wgrid_mex, with their arguments. Each returns its result, or NULL.
 * To add one that works on a kept plan, declare it here and list it in gateway.c. */
#ifndef WGRID_MEX_COMMANDS_H
#define WGRID_MEX_COMMANDS_H

#include "call.h"

/* operator.c. A plan is known by a number, which is drawn first so that its owner can arrange
 * for `destroy` before there is anything to leak. */
mxArray *command_new_id(mex_call *call);
mxArray *command_plan(mex_call *call);     /* id, uvw, freq, npix, pixsize, options... */
mxArray *command_reweight(mex_call *call); /* id, the parent's id, wgt */
mxArray *command_has_plan(mex_call *call); /* id */
mxArray *command_destroy(mex_call *call);  /* id */
mxArray *command_count_plans(mex_call *call);
mxArray *command_info(mex_call *call);    /* id */
mxArray *command_forward(mex_call *call); /* id, image, the result's size, slices */
mxArray *command_adjoint(mex_call *call); /* id, vis, the result's size, slices */
mxArray *command_normal(mex_call *call);  /* id, image, the result's size, slices */

/* run.c: any command of src/commands, with its arguments and then its options. */
mxArray *run_command(mex_call *call, const char *name);

#endif
