/* The minor cycle's inner loop: subtracts components' responses from combs, and finds the peak. */
#ifndef WG_CLEAN_SUBTRACT_H
#define WG_CLEAN_SUBTRACT_H

#include "clean/active.h"

typedef struct wg_clean_component {
  int scale;
  int64_t pixel[2];
  float *fluxes; /* in each slice */
} wg_clean_component;

/* Some combs of one scale, laid out as in wg_active_combs. */
typedef struct wg_comb_group {
  int scale;
  int64_t count;
  int32_t (*pixels)[2];
  float *values;
  float power; /* the greatest among them */
} wg_comb_group;

/* Subtracts f P_st(. - x) for each component, of flux f and scale t at x. Updates `power`. */
void wg_subtract_components(const wg_scales *scales, const wg_clean_component *components,
                            int64_t count, wg_comb_group *group);

/* The place in `values` of the first of its strongest nodes, in the first slice. */
int64_t wg_strongest_node(const wg_scales *scales, const wg_comb_group *group);

#endif
