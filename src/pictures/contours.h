/* Contour lines, by marching squares. */
#ifndef WG_CONTOURS_H
#define WG_CONTOURS_H

#include "pictures/cells.h"

/* Sets the picture's contours, for cells that fill its frame. `levels` is the option `contours`:
 * numbers, or true or "auto" for levels that double from three times the noise. */
wgrid_status wg_trace_contours(wg_run *run, const wgrid_array *levels,
                               const wg_picture_cells *cells, wg_picture *picture);

#endif
