/* How much of a model's slice each slice of an observation sees. */
#ifndef WG_MIXING_H
#define WG_MIXING_H

#include "records/stokes.h"

/* A complex factor for each slice of the observation. */
typedef struct wg_mixing {
  double factors[WGRID_MOST_STOKES][2];
} wg_mixing;

/* For slice number `slice` of a model that holds `held`. What the model cannot tell is 0. */
wg_mixing wg_mix_stokes(const wgrid_stokes_list *held, int slice,
                        const wgrid_stokes_list *observed);

#endif
