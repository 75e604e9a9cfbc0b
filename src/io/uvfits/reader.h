/* The state of one read of a UVFITS file. read.c has the steps. */
#ifndef WG_UVFITS_READER_H
#define WG_UVFITS_READER_H

#include "io/reading.h"
#include "io/uvfits/contents.h"
#include "io/uvfits/groups.h"

/* A source and a frequency setup that some row has. */
typedef struct wg_pairing {
  int32_t source, setup;
} wg_pairing;

typedef struct wg_uvfits {
  wg_reading *reading;
  wg_input input;
  wg_uvfits_contents contents;
  wg_group_layout layout;
  wg_formula formulas[WGRID_MOST_STOKES]; /* of each slice */
  wg_group_filter filter;
  wg_pairing *pairings; /* in rising order */
  int64_t pairing_count;
  const double *offsets; /* the source's own, in Hz, to add to each IF; may be NULL */
  wg_channel *channels;  /* a place is in bytes along the FREQ and IF axes */
  int64_t channel_count;
} wg_uvfits;

#endif
