/* Axes of right ascension and declination. */
#ifndef WG_PICTURES_CELESTIAL_H
#define WG_PICTURES_CELESTIAL_H

#include "pictures/picture.h"

/* Ticks and labels for a picture whose x and y are l and m, in `unit` radians. A tick marks where
 * its line meets the bottom or the left edge. Where the lines bend, they are drawn too. */
wgrid_status wg_rule_celestial(const wgrid_sky_image *image, double unit, wg_picture *picture);

#endif
