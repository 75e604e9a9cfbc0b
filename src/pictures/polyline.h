/* A growing list of points. */
#ifndef WG_POLYLINE_H
#define WG_POLYLINE_H

#include "support/memory.h"

/* Starts zeroed, but for its arena. */
typedef struct wg_polyline {
  wg_arena *arena;
  double (*points)[2];
  int64_t count, room;
} wg_polyline;

wgrid_status wg_add_point(wg_polyline *line, double x, double y);

/* Ends the stroke under way, if any, with a point of NaN. */
wgrid_status wg_lift_pen(wg_polyline *line);

/* n x 2; absent without a point. */
wgrid_array wg_points_of(const wg_polyline *line);

#endif
