/* The fine buffer: a detour for the points of the most crowded buckets.
 *
 * They are spread with a narrow kernel on cells four times as fine, and those are filtered down to
 * the bucket's buffer once. Along u, and likewise along v, a point's taps are then
 *
 *   tap[j] = sum_i fine_tap[i] filter[i][j],                                                  (2a)
 *   C(x) sum_j filter[i][j] exp(2 pi i (j - p_i) x) ~ C_fine(x / 4)   on the field,
 *
 * where p_i is the position of fine cell i, and C and C_fine are the two kernels' corrections. So
 * these points share the planes and the correction with all others.
 *
 * Fine cells go in groups of four. A group's filter covers a window of cells, which is moved inward
 * at the edge of those that the bucket's footprints would reach anyway. */
#ifndef WG_REFINEMENT_H
#define WG_REFINEMENT_H

#include "spread/index.h"
#include "support/numeric.h"

enum {
  WG_FINENESS = 4,
  WG_NARROWEST_FINE_KERNEL = 4,
  WG_WIDEST_FINE_KERNEL = 8,
  WG_FINE_SIDE = WG_FINENESS * WG_TILE + WG_WIDEST_FINE_KERNEL,
  WG_EXTRA_TAPS = 2, /* of a window, beyond the kernel's support */
  WG_WIDEST_WINDOW = WG_MAX_SUPPORT + WG_EXTRA_TAPS,
  WG_WINDOW_LAGS = WG_EXTRA_TAPS + 3
};

typedef struct wg_refinement {
  wg_grid fine; /* the planes' grid, with the narrow kernel */
  int support;  /* of the wide kernel */
  int usual_lag;
  /* By how many cells the window starts before its group, and by fine cell in the group. */
  double filter[WG_WINDOW_LAGS][WG_FINENESS][WG_WIDEST_WINDOW];
  double error;  /* of the taps (2a), as a kernel's */
  int is_forced; /* on every bucket that can take it */
} wg_refinement;

/* The best kernel of that support on the fine cells; NULL if the table has none. */
const wg_kernel_spec *wg_fine_kernel(const wg_kernel_spec *wide, int support);

/* Sets what wg_refining_gain needs. */
void wg_begin_refinement(wg_refinement *refinement, const wg_grid *grid, const wg_kernel_spec *fine,
                         int is_forced);

/* Sets the rest. The error is infinite if the filter would magnify rounding. */
void wg_fit_refinement(wg_refinement *refinement, const wg_kernel *wide, const wg_kernel_spec *fine,
                       const wg_sky *sky);

/* A bucket's footprints start in the cells from box[0] to box[1] along an axis. */
static inline int64_t wg_end_group(const wg_refinement *refinement, const int64_t box[2]) {
  return box[1] + 1 + wg_ceil_div(refinement->fine.kernel.support - 1, WG_FINENESS);
}

/* The first cell of a group's window. */
static inline int64_t wg_window_of(const wg_refinement *refinement, const int64_t box[2],
                                   int64_t group) {
  return wg_clamp(group - refinement->usual_lag, box[0], box[1] - WG_EXTRA_TAPS);
}

/* Sets the taps (2a) of a point with that first cell and t, for the cells from box[0] on. */
enum { WG_MOST_REFINED_TAPS = WG_TILE + WG_MAX_SUPPORT };
void wg_refined_taps(const wg_refinement *refinement, const int64_t box[2], int64_t first, double t,
                     double taps[WG_MOST_REFINED_TAPS]);

/* The multiplications that a bucket gains by the detour in each layer; 0 if it does not take it. */
double wg_refining_gain(const wg_refinement *refinement, const wg_bucket *bucket);

#endif
