#include "pictures/polyline.h"

#include <math.h>
#include <string.h>

wgrid_status wg_add_point(wg_polyline *line, double x, double y) {
  if (line->count == line->room) {
    double(*larger)[2];
    WG_NEW(line->arena, larger, 2 * line->room + 256);
    if (line->count > 0)
      memcpy(larger, line->points, (size_t)line->count * sizeof *larger);
    wg_release(line->arena, line->points);
    line->points = larger;
    line->room = 2 * line->room + 256;
  }
  line->points[line->count][0] = x;
  line->points[line->count++][1] = y;
  return WGRID_OK;
}

wgrid_status wg_lift_pen(wg_polyline *line) {
  const int is_down = line->count > 0 && !isnan(line->points[line->count - 1][0]);
  return is_down ? wg_add_point(line, NAN, NAN) : WGRID_OK;
}

wgrid_array wg_points_of(const wg_polyline *line) {
  return line->count ? wgrid_row_major(line->points, WGRID_FLOAT64, line->count, 2)
                     : (wgrid_array){0};
}
