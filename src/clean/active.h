/* Clark's active set: the combs of each scale that are strong enough to get a component in this
 * major cycle. A node's power is the square of its strength, summed over the slices. */
#ifndef WG_CLEAN_ACTIVE_H
#define WG_CLEAN_ACTIVE_H

#include "clean/scales.h"

/* Of one scale, row after row. */
typedef struct wg_active_combs {
  int64_t count;
  int64_t *row_starts;  /* and the end of the last row */
  int32_t (*pixels)[2]; /* of each comb's first node */
  float *values;        /* [comb][slice][node]: R_s, or NaN where there is no room */
  float *fluxes;        /* likewise: of the components so far */
  float *row_powers;    /* the greatest in each row of the lattice */
} wg_active_combs;

/* Starts zeroed but for `scales`. Free its arena after each major cycle. */
typedef struct wg_active_set {
  const wg_scales *scales;
  wg_arena arena;
  wg_active_combs of_scale[WG_MOST_SCALES];
} wg_active_set;

static inline float wg_greatest_of_comb(const float values[WG_COMB_NODES]) {
  float greatest = 0;
  for (int k = 0; k < WG_COMB_NODES; k++)
    greatest = values[k] > greatest ? values[k] : greatest;
  return greatest;
}

/* The greatest strength at which there is room. */
wgrid_status wg_find_strongest(wg_active_set *set, wg_run *run, double *strength);

/* After that, gathers the combs for a minor cycle that goes down to `strength`. */
wgrid_status wg_gather_combs(wg_active_set *set, wg_run *run, double strength);

/* The first and the end of a scale's combs within `reach` pixels of the image's row j. */
void wg_combs_near_row(const wg_active_set *set, int scale, int64_t j, int64_t reach,
                       int64_t range[2]);

/* Adds a flux in each slice to the component at an active node. */
void wg_add_fluxes(wg_active_set *set, int scale, const int64_t pixel[2], const float *fluxes);

/* Adds the components of one slice to `pixels`, which are row j of an image. Gives whether any
 * reaches that row. */
int wg_draw_components(const wg_active_set *set, int64_t slice, int64_t j, double *pixels);

#endif
