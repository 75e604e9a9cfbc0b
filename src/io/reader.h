/* One call of wgrid_read_uvfits, and its steps in order. */
#ifndef WG_READER_H
#define WG_READER_H

#include "io/groups.h"
#include "io/stokes.h"

/* A source and a frequency setup that some row has. */
typedef struct wg_pairing {
  int32_t source, setup;
} wg_pairing;

/* A column of the result. */
typedef struct wg_channel {
  double freq;    /* Hz */
  int64_t offset; /* bytes along the FREQ and IF axes */
  int32_t setup;  /* rows of other setups are flagged here */
} wg_channel;

/* Of the samples read, how many are unflagged, or would be under another option. */
typedef struct wg_tally {
  int64_t usable, usable_ignoring_flags;
  int64_t usable_term[2]; /* of each of two products alone; counted only while none is usable */
} wg_tally;

typedef struct wg_reader {
  const char *file;
  wgrid_read_options options;
  wg_input input;
  wg_units units;
  wg_layout layout;
  wg_product product;
  wg_filter filter;
  wg_pairing *pairings; /* in rising order */
  int64_t pairing_count;
  wg_source source;
  wg_channel *channels;
  int64_t channel_count;
  wg_tally tally;
} wg_reader;

/* Sets pairings, source and filter, from the whole file, so that every share agrees. */
wgrid_status wg_choose_source(wg_reader *reader);

/* Sets channels. */
wgrid_status wg_choose_channels(wg_reader *reader);

/* Allocates and fills the observation's arrays, and sets tally. */
wgrid_status wg_read_rows(wg_reader *reader, wgrid_observation *obs);

/* Logs a predicate of the file, unless warnings are off. */
void wg_reader_warn(const wg_reader *reader, const char *format, ...) WG_PRINTF(2);

#endif
