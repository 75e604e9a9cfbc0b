/* The antennas' positions, from one observation or several. */
#ifndef WG_ANTENNAS_H
#define WG_ANTENNAS_H

#include "observations/maker.h"

/* Gives the result every antenna of the originals, by rising number. It gets none if an original
 * has none, or if they put one number in two places, as different arrays would. */
wgrid_status wg_merge_antennas(wg_maker *maker, const wg_original *originals, int64_t count);

#endif
