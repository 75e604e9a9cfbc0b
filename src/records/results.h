/* The arrays of observations and images that the library hands out. */
#ifndef WG_RESULTS_H
#define WG_RESULTS_H

#include "support/settings.h"

/* The structs' sizes in the first release. */
#define WG_LEAST_OBSERVATION WG_SIZE_THROUGH(wgrid_observation, object)
#define WG_LEAST_SKY_IMAGE WG_SIZE_THROUGH(wgrid_sky_image, object)

/* An uninitialised result, `name`d as its struct field: from the host's `allocate` callback, which
 * may choose the strides and another type of the same kind, or else column-major and owned by
 * `*storage`. After an error, call the struct's _free function. */
wgrid_status wg_result_array(const wgrid_callbacks *callbacks, void **storage, const char *name,
                             wgrid_type type, int64_t rows, int64_t columns, wgrid_array *array);

/* The same for several, after one check that there is memory for them all, which `what` names. */
typedef struct wg_result {
  const char *name;
  wgrid_type type;
  int64_t rows, columns;
  wgrid_array *array;
} wg_result;
wgrid_status wg_result_arrays(const wgrid_callbacks *callbacks, void **storage, const char *what,
                              const wg_result *results, size_t count);

/* Each checks `size` and clears the rest. */
wgrid_status wg_observation_begin(wgrid_observation *obs);
wgrid_status wg_sky_image_begin(wgrid_sky_image *image);

/* A full copy of an input, whose `size` and `stokes` are checked. Its names end with a NUL. */
wgrid_status wg_observation_adopt(const wgrid_observation *given, wgrid_observation *obs);
wgrid_status wg_sky_image_adopt(const wgrid_sky_image *given, wgrid_sky_image *image);

/* A caller's struct may be of an older release, and so shorter. A call therefore builds its result
 * in a full one, and ends with one of these. They free `made` unless `status` is WGRID_OK, copy as
 * much as `result` has room for, and pass `status` on. `result` has been through _begin. */
wgrid_status wg_observation_deliver(wgrid_status status, wgrid_observation *made,
                                    wgrid_observation *result);
wgrid_status wg_sky_image_deliver(wgrid_status status, wgrid_sky_image *made,
                                  wgrid_sky_image *result);

#endif
