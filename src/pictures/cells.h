/* Reducing an image to the cells that a device can show, so that no peak is lost. */
#ifndef WG_PICTURES_CELLS_H
#define WG_PICTURES_CELLS_H

#include "pictures/scale.h"
#include "support/run.h"

/* What the empty sky of an image reads. */
typedef struct wg_background {
  double level; /* the median */
  double noise; /* 1.4826 times the median absolute deviation */
} wg_background;

/* From the finite ones among at most 16384 evenly spread pixels. */
wgrid_status wg_measure_background(wg_arena *arena, const wgrid_array *pixels,
                                   wg_background *background);

typedef struct wg_picture_cells {
  int64_t count[2];
  double *values;       /* the first index runs fastest; NaN where all its pixels are */
  wg_value_range range; /* of the pixels */
} wg_picture_cells;

/* Makes at most most[0] x most[1] cells. Each takes the greatest of its pixels; or the least, if
 * that stands out from the noise and lies farther from the background. */
wgrid_status wg_reduce_to_cells(wg_run *run, wg_arena *arena, const wgrid_array *pixels,
                                const wg_background *background, const int64_t most[2],
                                wg_picture_cells *cells);

/* Divides each cell into factor x factor by cubic interpolation. With an odd factor, the middle one
 * keeps the value. Cells beside one that is not finite stay flat. */
wgrid_status wg_refine_cells(wg_arena *arena, int64_t factor, wg_picture_cells *cells);

#endif
