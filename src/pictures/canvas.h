/* What every picture starts from. */
#ifndef WG_CANVAS_H
#define WG_CANVAS_H

#include "pictures/options.h"
#include "pictures/picture.h"
#include "support/run.h"

/* A picture in the making. */
typedef struct wg_canvas {
  wg_run run;
  const wg_show_options *options;
  wg_picture *picture;
  int64_t dots;  /* along the frame's longer side */
  int has_title; /* of the user's */
} wg_canvas;

/* Clears the picture, and takes its format and any title from the options. */
wgrid_status wg_begin_canvas(const wg_show_options *options, wg_picture *picture,
                             wg_canvas *canvas);

#endif
