/* A dish's beam as a short sum of products:
 *
 *   airy(pi diameter sin(t) freq / c) = sum over d of profiles[d](sin t) factors[d][freq]
 *
 * No sum of so few terms is closer than that of the matrix's leading singular vectors. */
#ifndef WG_DISH_H
#define WG_DISH_H

#include "layout/airy.h"
#include "terms/domain.h"

typedef struct wg_dish {
  wg_subset channels; /* for which it holds, in the box */
  wg_box box;
  int64_t count;
  wg_dish_profile *profiles;
  /* [d][channel of the subset], and 0 in dead channels. NULL if no sum is shorter than a term for
   * each live channel: then profile d is the whole beam in channel only_channel[d]. */
  double *factors;
  int64_t *only_channel;
  double *amplitudes; /* of each term, relative to the beam */
} wg_dish;

/* `dish` has its channels and box. The direct method gets the exact beam, channel by channel. */
wgrid_status wg_expand_dish(wg_dish *dish, wg_arena *arena, wg_run *run,
                            const wgrid_options *options, const wg_samples *samples,
                            const wg_sky *sky);

#endif
