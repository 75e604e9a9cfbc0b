/* From values to places along the colour bar, or up an axis of amplitudes. */
#ifndef WG_PICTURES_SCALE_H
#define WG_PICTURES_SCALE_H

#include "pictures/options.h"
#include "pictures/picture.h"

/* The finite values of a picture. Without any, least is above greatest. */
typedef struct wg_value_range {
  double least, greatest;
  double noise; /* may be 0 */
} wg_value_range;

typedef struct wg_colour_scale {
  wg_colour_stretch stretch;
  double limits[2];
  double knee;      /* asinh is linear below this, and logarithmic above */
  int keeps_values; /* each value is its own place; else the places go from 0 to 1 */
} wg_colour_scale;

/* Infinite `limits` follow the values. */
wgrid_status wg_choose_scale(wg_colour_stretch stretch, const double limits[2],
                             const wg_value_range *values, wg_colour_scale *scale);

/* NaN stays. */
double wg_place_on(const wg_colour_scale *scale, double value);

/* Sets the range and the ticks, which count in `unit`. `length` is as for wg_round_ticks. */
wgrid_status wg_rule_scale(wg_arena *arena, const wg_colour_scale *scale, double unit,
                           double length, wg_ruler *ruler);

#endif
