/* What a sky image says about itself, besides its pixels and beam. */
#ifndef WG_LABELS_H
#define WG_LABELS_H

#include "imaging/job.h"
#include "support/memory.h"

/* Fills in the axes l and m, which exist, the field, band and time, and the observation's names
 * and phase centre. */
wgrid_status wg_label_image(const wg_imaging_job *job, wg_arena *arena, wgrid_sky_image *image);

#endif
