/* Finding the samples of an observation in a set, by time, antennas and frequency. */
#ifndef WG_MS_MATCH_H
#define WG_MS_MATCH_H

#include "io/ms/set.h"
#include "io/writing.h"

/* Entries are -1 where the observation has nothing. */
typedef struct wg_match {
  int64_t *rows;      /* for each row of the set, the observation's */
  int64_t **channels; /* for each window, NULL or the observation's channel for each of its own */
} wg_match;

/* Fails unless every row and every channel of the observation is in the set. */
wgrid_status wg_match_samples(wg_writing *writing, wg_ms *ms, wg_match *match);

#endif
