/* Round numbers along an axis, in a unit that suits them. */
#ifndef WG_RULER_H
#define WG_RULER_H

#include "pictures/text.h"

enum { WG_TICKS_ACROSS = 8 }; /* the most steps along a frame's longer side */

typedef struct wg_display_unit {
  const char *name;
  double size; /* in radians, wavelengths, Hz or Jy */
} wg_display_unit;

/* Each gives the largest unit in which `largest` is not a small number. */
wg_display_unit wg_angle_unit(double largest);
wg_display_unit wg_baseline_unit(double largest);
wg_display_unit wg_frequency_unit(double largest);
wg_display_unit wg_flux_prefix(double largest); /* of "Jy" */

/* Ticks on their way to a ruler, in any order. */
typedef struct wg_ticks {
  int count;
  struct wg_tick {
    double place;
    char mark[32];
  } each[WG_MOST_TICKS];
} wg_ticks;

/* Does nothing if the list is full, or has a tick within `gap` of the place. */
void wg_add_tick(wg_ticks *ticks, double place, double gap, const char *mark);

/* The least of 1, 2 and 5 times a power of ten that is at least `least`. */
double wg_round_step(double least);

/* Multiples of a round step, from `low` to `high`: some five, or fewer on an axis whose `length` is
 * less than 1, the frame's longer side. */
wg_ticks wg_round_ticks(double low, double high, double length);

wgrid_status wg_set_ticks(wg_arena *arena, wg_ticks *ticks, wg_ruler *ruler);

/* Sets the range and round ticks. */
wgrid_status wg_rule(wg_arena *arena, double from, double to, double length, wg_ruler *ruler);

/* A height over a width, within what leaves both sides to be seen. */
double wg_frame_aspect(double aspect);

#endif
