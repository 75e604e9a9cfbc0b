/* What a picture shows: all that a host needs to draw it, with nothing left to decide. */
#ifndef WG_PICTURE_H
#define WG_PICTURE_H

#include "support/memory.h"

enum { WG_MOST_TICKS = 16, WG_TEXT_SIZE = 1024, WG_COLOURS = 256 };

/* Valid UTF-8, with no control character but the newline. */
typedef struct wg_text {
  char text[WG_TEXT_SIZE];
} wg_text;

/* An axis, or the colour bar. */
typedef struct wg_ruler {
  double range[2];   /* from left to right, or from bottom to top */
  wgrid_array ticks; /* n x 1, rising */
  wg_text marks;     /* a line for each tick */
  wg_text label;
} wg_ruler;

/* Lines are n x 2, in the units of the axes. A row of NaN lifts the pen. */
typedef struct wg_picture {
  wg_arena arena;
  wg_text title;
  wg_text format; /* of the option `file`: "png", "jpg", "pdf" or "svg"; or empty */
  wg_ruler x, y;
  double aspect; /* the frame's height over its width */

  /* Of an image. Cells of equal size fill the frame, and x and y rise with their indices. The
   * colours divide bar.range equally, and go on beyond it. NaN is blank. */
  wgrid_array shades;
  wgrid_array colours; /* WG_COLOURS x 3: red, green and blue, from 0 to 1 */
  wg_ruler bar;
  wgrid_array contours, negative_contours, graticule, beam;

  /* Of an observation. */
  wgrid_array points;
} wg_picture;

#endif
