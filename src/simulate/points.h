/* The exact visibilities of a model's point sources. */
#ifndef WG_SIMULATE_POINTS_H
#define WG_SIMULATE_POINTS_H

#include "simulate/model.h"
#include "support/run.h"

/* Stores them in one slice, `vis`, or adds them to it, as `fraction` of the call. */
wgrid_status wg_observe_sources(const wg_model *model, const wg_observer *observer, int adds,
                                wg_run *run, double fraction, const wgrid_array *vis);

#endif
