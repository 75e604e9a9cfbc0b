/* The colours of an image. */
#ifndef WG_PALETTE_H
#define WG_PALETTE_H

#include "pictures/picture.h"

/* WG_COLOURS x 3, from violet through green to yellow. Lightness rises steadily, so they read in
 * grey and to the colour-blind. */
wgrid_status wg_make_palette(wg_arena *arena, wgrid_array *colours);

#endif
