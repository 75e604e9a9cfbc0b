/* From a scanned job to the start of the first major cycle. */
#ifndef WG_CLEAN_SETUP_H
#define WG_CLEAN_SETUP_H

#include "clean/state.h"

/* Makes the dirty images, the starting model and all that the cycles need, as `fraction` of the
 * call. `*has_room` says whether a component may go anywhere. */
wgrid_status wg_set_up_clean(wg_cleaner *cleaner, double fraction, wgrid_sky_image *image,
                             int *has_room);

#endif
