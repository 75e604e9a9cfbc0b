/* The visibilities of a model. */
#ifndef WG_OBSERVE_H
#define WG_OBSERVE_H

#include "simulate/model.h"
#include "support/run.h"

/* As `fraction` of the call. */
wgrid_status wg_observe_model(const wg_model *model, const wg_observer *observer, wg_run *run,
                              double fraction);

#endif
