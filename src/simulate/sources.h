/* The exact visibilities of point sources, in Jy: the operator's sum without its 1 / n. */
#ifndef WG_SOURCES_H
#define WG_SOURCES_H

#include "imaging/samples.h"

typedef struct wg_source {
  double direction[3]; /* l, m and 1 - n: the phase is minus 2 pi times its product with u, v, w */
  double flux;
} wg_source;

/* l^2 + m^2 must be below 1. */
wg_source wg_source_at(double l, double m, double flux);

/* Stores the sum of `count` sources in `vis`, or adds it if `adds`, as `fraction` of the call.
 * Only the selection's coordinates are used. */
wgrid_status wg_sum_sources(const wg_selection *selection, const wg_source *sources, int64_t count,
                            int adds, wg_run *run, double fraction, const wgrid_array *vis);

#endif
