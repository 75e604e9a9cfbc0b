/* The image's size and pixel when the caller gives none. */
#ifndef WG_IMAGING_FIELD_H
#define WG_IMAGING_FIELD_H

#include "imaging/coverage.h"

/* Refuses what wg_check_field does, but for zeros. */
wgrid_status wg_check_partial_field(const wgrid_field *field);

/* Replaces the zeros in `field`. */
void wg_complete_field(const wg_coverage *coverage, const double center[2], wgrid_field *field);

#endif
