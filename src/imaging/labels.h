/* What a sky image says about itself, besides its pixels and beams. */
#ifndef WG_LABELS_H
#define WG_LABELS_H

#include "imaging/job.h"

/* Fills in the axes l and m, the field, the bands and the time, and what the observation names. */
wgrid_status wg_label_image(const wg_imaging_job *job, wgrid_sky_image *image);

#endif
