/* The operator as the sum that defines it, in double precision. */
#ifndef WG_DIRECT_H
#define WG_DIRECT_H

#include "layout/samples.h"

enum { WG_TERMS = 256 };

/* Pixels at (l, m, 1 - n), or samples at (u, v, w), with a complex value each. */
typedef struct wg_terms {
  _Alignas(64) double place[3][WG_TERMS];
  double value[2][WG_TERMS];
  int64_t count;
} wg_terms;

/* sums[k] = the sum over sources of value exp(2 pi i sign place . targets->place[k]) */
typedef void wg_term_summer(const wg_terms *sources, const wg_terms *targets, double sign,
                            double sums[2][WG_TERMS]);

typedef struct wg_direct {
  const wg_samples *samples;
  const wg_sky *sky;
  wg_term_summer *sum_terms;
} wg_direct;

/* The arrays have been checked. */
wgrid_status wg_direct_forward(const wg_direct *direct, wg_run *run, const wgrid_array *image,
                               const wgrid_array *vis);
wgrid_status wg_direct_adjoint(const wg_direct *direct, wg_run *run, const wgrid_array *vis,
                               const wgrid_array *image);
wgrid_status wg_direct_normal(const wg_direct *direct, wg_run *run, const wgrid_array *image,
                              const wgrid_array *result);

/* Bytes that wg_direct_normal allocates. */
double wg_direct_memory(const wg_direct *direct);

#endif
