/* What one batch is likely to hold, from the survey. */
#ifndef WG_LOAD_H
#define WG_LOAD_H

#include "planner/problem.h"

/* Of planes, or of slabs. */
typedef struct wg_pile {
  double count;
  double tiles, ribbons;           /* in all */
  double most_tiles, most_ribbons; /* in one */
} wg_pile;

typedef struct wg_load {
  double points, stretches, buckets;
  wg_pile planes, slabs; /* the same, without subgrids */
  double columns, column_planes;
  double box, subgrid, largest_subgrid; /* cells along a side; the first two are typical */
  double filters;
} wg_load;

wg_load wg_load_of(const wg_problem *problem, const wg_choice *choice);

/* The planes at w >= 0 that the points reach. */
double wg_top_plane(const wg_problem *problem, const wg_choice *choice);

/* How far the farthest plane is from its slab, in steps. */
double wg_largest_rise(const wg_problem *problem, const wg_choice *choice);

#endif
