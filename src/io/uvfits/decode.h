/* From a sheaf of groups to rows of the observation. */
#ifndef WG_UVFITS_DECODE_H
#define WG_UVFITS_DECODE_H

#include "io/uvfits/reader.h"

/* Writes every element of the sheaf's rows, from `row` on, and adds to the tally. It returns early
 * if the call is cancelled. */
void wg_decode_sheaf(const wg_uvfits *reader, const wg_sheaf *sheaf, int64_t row, int thread,
                     wg_tally *tally);

#endif
