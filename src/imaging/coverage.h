/* A first look at the active samples: whether they can be weighted, and how far they reach. */
#ifndef WG_IMAGING_COVERAGE_H
#define WG_IMAGING_COVERAGE_H

#include "imaging/slivers.h"

typedef struct wg_slice_contents {
  int64_t count;
  int64_t lowest, highest; /* channels, if there is any sample */
  double largest_wgt;
} wg_slice_contents;

/* Refuses a negative weight, and a weight or a baseline whose square may not be finite. */
wgrid_status wg_tally_slice(const wg_selection *selection, wg_run *run, double fraction,
                            wg_slice_contents *contents);

/* No active sample is further along `axis`, in wavelengths. */
double wg_selection_reach(const wg_selection *selection, int axis);

/* In wavelengths. */
typedef struct wg_coverage {
  double largest_w;
  double longest;            /* uv distance */
  double shortest, quartile; /* of the uv distances above 0; each is low by up to 12% */
} wg_coverage;

/* Of `count` selections together. */
wgrid_status wg_find_coverage(const wg_selection *selections, int64_t count, wg_run *run,
                              double fraction, wg_coverage *coverage);

#endif
