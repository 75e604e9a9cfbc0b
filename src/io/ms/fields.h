/* The fields of a set, and their phase centres. */
#ifndef WG_MS_FIELDS_H
#define WG_MS_FIELDS_H

#include "io/ms/set.h"
#include "io/selection.h"
#include "io/text.h"

/* The numbers and names of the fields whose count of `rows` is not 0. There must be one. */
wgrid_status wg_list_fields(wg_ms *ms, const int64_t *rows, wg_targets *fields);

/* Sets a field's position and equinox, and gives their frame as in FITS. Warns where these do not
 * say all: the centre moves, or is not equatorial. */
wgrid_status wg_locate_field(wg_ms *ms, const wg_voice *voice, wg_target *field,
                             const char **radesys);

#endif
