/* How much of an observation is not flagged. */
#ifndef WG_OBSERVATIONS_ACTIVE_H
#define WG_OBSERVATIONS_ACTIVE_H

#include "support/status.h"

/* The active samples of all slices. `obs` has been adopted. */
wgrid_status wg_count_active(const wgrid_observation *obs, const wgrid_callbacks *callbacks,
                             double *count);

#endif
