/* The arrays of observations and images that the library hands out. */
#ifndef WG_RESULTS_H
#define WG_RESULTS_H

#include "support/status.h"

/* An uninitialised result, `name`d as its struct field: from the host's `allocate` callback, which
 * may choose the strides and another type of the same kind, or else column-major and owned by
 * `*storage`. After an error, call the struct's _free function. */
wgrid_status wg_result_array(const wgrid_callbacks *callbacks, void **storage, const char *name,
                             wgrid_type type, int64_t rows, int64_t columns, wgrid_array *array);

/* Each checks `size` and clears the rest. */
wgrid_status wg_observation_begin(wgrid_observation *obs);
wgrid_status wg_sky_image_begin(wgrid_sky_image *image);

/* A full copy of an input observation, whose `size` is checked. */
wgrid_status wg_observation_adopt(const wgrid_observation *given, wgrid_observation *obs);

#endif
