/* Finding the channels of an observation among the windows of a set. */
#ifndef WG_MS_CHANNELS_H
#define WG_MS_CHANNELS_H

#include "io/ms/scope.h"
#include "io/writing.h"

/* Sets `channels` as in wg_match. */
wgrid_status wg_match_channels(wg_writing *writing, const wg_scope *scope, int64_t **channels);

#endif
