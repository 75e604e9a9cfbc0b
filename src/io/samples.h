/* From a file's products and weights to the samples of an observation, some rows at a time. */
#ifndef WG_IO_SAMPLES_H
#define WG_IO_SAMPLES_H

#include "io/products.h"
#include "io/reading.h"

/* A sheaf is up to this many rows, which are converted together, one channel after another. */
enum { WG_SHEAF = 128 };

/* One product of one channel, for each row of a sheaf. A flag is a negative weight, and a sample
 * that a row lacks is NaN. */
typedef struct wg_stored {
  double real[WG_SHEAF], imaginary[WG_SHEAF], weight[WG_SHEAF];
} wg_stored;

/* Where a sheaf goes. */
typedef struct wg_destination {
  int count;
  int64_t row[WG_SHEAF];
  uint8_t hands[WG_SHEAF]; /* what Stokes I has met so far; starts zeroed */
} wg_destination;

/* Forms one channel of one slice from the formula's operands. Without any, it is flagged. */
void wg_store_samples(const wg_reading *reading, const wg_formula *formula,
                      const wg_stored operands[2], int slice, int64_t channel, wg_destination *to,
                      wg_tally *tally);

/* Stores a value for each row in a column of any real type. */
void wg_store_column(const wgrid_array *array, int64_t column, const wg_destination *to,
                     const double *values);

/* Once a sheaf's channels are done. */
void wg_tally_hands(const wg_destination *to, const int32_t *antennas, wg_tally *tally);

/* Files have the opposite u and v to the operator. */
static inline double wg_uvw_sign(int axis) {
  return axis < 2 ? -1 : 1;
}

#endif
