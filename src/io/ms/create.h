/* Making a new Measurement Set from an observation. */
#ifndef WG_MS_CREATE_H
#define WG_MS_CREATE_H

#include "io/writing.h"

/* It appears at `path` whole or not at all. `second` is a column to fill besides DATA, or NULL. */
wgrid_status wg_create_ms(wg_writing *writing, const char *path, const char *second);

#endif
