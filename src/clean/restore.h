/* The restored image: the model smoothed by the beam, plus the residual. */
#ifndef WG_CLEAN_RESTORE_H
#define WG_CLEAN_RESTORE_H

#include "records/sky_image.h"
#include "support/run.h"

/* Fills image->restored from the image's finite model and residual. The residual may be absent. */
wgrid_status wg_restore_image(const wgrid_sky_image *image, wg_run *run);

#endif
