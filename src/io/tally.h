/* Counting the samples of a read, to warn where flags have taken more than the user may think. */
#ifndef WG_IO_TALLY_H
#define WG_IO_TALLY_H

#include "io/text.h"

/* Antennas with higher numbers are not followed one by one. */
enum { WG_TALLIED_ANTENNAS = 4096 };

/* What the samples of Stokes I have had: both hands, or one alone. */
enum { WG_BOTH_HANDS = 1, WG_FIRST_HAND = 2, WG_SECOND_HAND = 4 };

typedef struct wg_counts {
  int64_t usable, usable_ignoring_flags;
  int64_t lone[2]; /* flagged, although that one of two products is usable */
  int codes[2];    /* those products, if there are such samples */
} wg_counts;

/* Starts zeroed. */
typedef struct wg_tally {
  wg_counts slices[WGRID_MOST_STOKES];
  uint8_t hands[WG_TALLIED_ANTENNAS];
} wg_tally;

void wg_add_counts(wg_counts *sum, const wg_counts *part);
void wg_add_tally(wg_tally *sum, const wg_tally *part);

void wg_warn_of_flags(const wg_voice *voice, const wg_tally *tally, const wgrid_stokes_list *stokes,
                      int is_share);

#endif
