/* From a batch of groups to rows of the observation. */
#ifndef WG_SAMPLES_H
#define WG_SAMPLES_H

#include "io/reader.h"

/* Writes every element of the batch's rows, from `row` on, and adds to the tally. It returns early
 * if the call is cancelled. */
void wg_store_batch(const wg_reader *reader, const wg_batch *batch, const wgrid_observation *obs,
                    int64_t row, int thread, wg_tally *tally);

#endif
