/* A first look at the samples: whether they are valid, and how far they reach. */
#ifndef WG_COVERAGE_H
#define WG_COVERAGE_H

#include "imaging/samples.h"

/* What the unflagged samples cover. Lengths are in wavelengths. */
typedef struct wg_coverage {
  int64_t count;
  double largest[3];         /* of |u|, |v| and |w| */
  double longest;            /* uv distance */
  double shortest, quartile; /* of the uv distances above 0; each is low by up to 12% */
  double largest_wgt;
} wg_coverage;

/* Refuses a bad weight, mask or coordinate among the unflagged samples. */
wgrid_status wg_measure_coverage(const wg_selection *selection, wg_run *run, double fraction,
                                 wg_coverage *coverage);

/* Warns, naming `name`, if the frequencies are below any telescope's and resolve nothing. */
void wg_warn_of_low_frequencies(const char *name, const wg_selection *selection,
                                const wg_coverage *coverage, const wgrid_callbacks *callbacks);

#endif
