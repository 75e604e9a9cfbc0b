/* The options of a call that has no others. */
#ifndef WG_RECORDS_CONTROLS_H
#define WG_RECORDS_CONTROLS_H

#include "support/run.h"
#include "support/settings.h"

extern const wg_setting wg_control_settings[];

/* Takes the caller's controls, which may be NULL, over the defaults, and begins a run with them. */
wgrid_status wg_controls_begin(const wgrid_controls *given, wgrid_controls *controls, wg_run *run);

#endif
