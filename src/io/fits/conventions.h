/* The names that reading and writing a FITS image agree on. */
#ifndef WG_FITS_CONVENTIONS_H
#define WG_FITS_CONVENTIONS_H

#include "support/numeric.h"

#define WG_DEGREE (WG_PI / 180)

/* Our own: a table of one row with FREQ and BANDWIDTH, and the Stokes planes that hold slices. */
#define WG_BAND_TABLE "BANDS"
#define WG_SLICES_KEY "SLICES"

/* The standard's values of RADESYS and SPECSYS. Each list ends with NULL. */
extern const char *const wg_sky_frames[], *const wg_spectral_frames[];

/* The entry of such a list that `name` is, in any letter case, or NULL. */
const char *wg_known_name(const char *name, const char *const *list);

#endif
