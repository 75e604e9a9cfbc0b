/* Observations, images and partitions: the core's structs to and from Octave's. */
#ifndef WGRID_MEX_RECORDS_H
#define WGRID_MEX_RECORDS_H

#include "call.h"

typedef struct record_layout record_layout;

extern const record_layout observation_layout; /* of wgrid_observation */
extern const record_layout sky_image_layout;   /* of wgrid_sky_image */
extern const record_layout parts_layout;       /* of wgrid_parts */

/* Sets up `record` from the next argument. Arrays are borrowed; missing fields are absent or 0. */
void next_record(mex_call *call, const record_layout *layout, void *record);

/* Clears `record`, and returns the struct in which `callbacks` will allocate its arrays. */
mxArray *begin_record(const record_layout *layout, void *record, wgrid_callbacks *callbacks);

/* Copies the fields that are not arrays, and returns `structure`. */
mxArray *finish_record(const record_layout *layout, const void *record, mxArray *structure);

#endif
