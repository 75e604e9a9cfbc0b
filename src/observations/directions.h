/* Directions on the sphere, as {ra, dec} in radians. */
#ifndef WG_DIRECTIONS_H
#define WG_DIRECTIONS_H

#include "support/status.h"

/* Refuses what is not finite, or seems to be in degrees. `owner` goes before "ra" and "dec". */
wgrid_status wg_check_direction(const char *owner, const double direction[2]);

/* l, m and 1 - n of `direction` about `centre`, without cancellation however close they are. */
void wg_offset_from(const double centre[2], const double direction[2], double offset[3]);

/* The angle between two directions. */
double wg_separation(const double a[2], const double b[2]);

/* In [0, 2 pi). */
double wg_wrap_ra(double ra);

#endif
