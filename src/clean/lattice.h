/* An image at every step-th pixel, in single precision, and its smoothing by a Gaussian. */
#ifndef WG_CLEAN_LATTICE_H
#define WG_CLEAN_LATTICE_H

#include "imaging/variants.h"
#include "support/memory.h"
#include "support/run.h"

/* The nodes of a comb, which the inner loops take as one vector. Those loops are compiled for
 * AVX2 too. Without fused multiplications that gives the same bits. */
enum { WG_COMB_NODES = 8 };

/* Node [i, j] is pixel origin + [i, j] 2^shift. The central pixel, npix / 2, is always a node. */
typedef struct wg_lattice {
  int shift;
  int64_t npix[2], origin[2], size[2], pitch;
  float *values; /* a comb of zeros lies before and after each row */
} wg_lattice;

/* Of zeros. */
wgrid_status wg_lattice_init(wg_lattice *lattice, wg_arena *arena, const int64_t npix[2],
                             int shift);
void wg_lattice_release(wg_lattice *lattice, wg_arena *arena);

/* With a step of 1, in the memory of one row. */
wgrid_status wg_lattice_of_ones(wg_lattice *lattice, wg_arena *arena, const int64_t npix[2]);

static inline float *wg_lattice_row(const wg_lattice *lattice, int64_t j) {
  return lattice->values + j * lattice->pitch;
}

static inline int64_t wg_node_pixel(const wg_lattice *lattice, int axis, int64_t node) {
  return lattice->origin[axis] + (node << lattice->shift);
}

/* The value at the central pixel. */
float wg_lattice_center(const wg_lattice *lattice);

/* The pixels on either side of its middle at which a Gaussian is cut off. */
int64_t wg_gaussian_reach(double sigma);

/* Sets `count` values of a Gaussian, `step` apart from `first` on, that add up to 1. */
void wg_sample_gaussian(double sigma, int64_t first, int64_t step, int64_t count, float *values);

/* Sets `to` to `from` convolved with a Gaussian of `sigma` pixels and unit sum. Their steps may
 * differ; that of `from` is 1, or at most sigma. */
wgrid_status wg_smooth_lattice(wg_run *run, wg_isa isa, const wg_lattice *from, double sigma,
                               const wg_lattice *to);

#endif
