/* The rules of wgrid_spectrum, for calls that follow them. */
#ifndef WG_BASIS_H
#define WG_BASIS_H

#include "support/settings.h"

extern const wg_setting wg_basis_settings[];

/* Halfway between the least and greatest of a column of frequencies: the default reference. */
double wg_middle_frequency(const wgrid_array *freq);

/* The band of a channel, which is counted by rising frequency. */
static inline int64_t wg_band_of(int64_t channel, int64_t channels, int64_t bands) {
  return channel * bands / channels;
}

#endif
