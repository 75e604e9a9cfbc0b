#include "clean/lattice.h"

#include <math.h>
#include <string.h>

#include "support/numeric.h"

wgrid_status wg_lattice_init(wg_lattice *lattice, wg_arena *arena, const int64_t npix[2],
                             int shift) {
  *lattice = (wg_lattice){.shift = shift, .npix = {npix[0], npix[1]}};
  for (int axis = 0; axis < 2; axis++) {
    lattice->origin[axis] = npix[axis] / 2 % ((int64_t)1 << shift);
    lattice->size[axis] = ((npix[axis] - 1 - lattice->origin[axis]) >> shift) + 1;
  }
  lattice->pitch = wg_round_up(lattice->size[0], WG_COMB_NODES) + WG_COMB_NODES;
  float *block;
  WG_NEW(arena, block, lattice->pitch * lattice->size[1] + WG_COMB_NODES);
  lattice->values = block + WG_COMB_NODES;
  return WGRID_OK;
}

void wg_lattice_release(wg_lattice *lattice, wg_arena *arena) {
  if (lattice->values)
    wg_release(arena, lattice->values - WG_COMB_NODES);
  lattice->values = NULL;
}

wgrid_status wg_lattice_of_ones(wg_lattice *lattice, wg_arena *arena, const int64_t npix[2]) {
  WG_TRY(wg_lattice_init(lattice, arena, (const int64_t[]){npix[0], 1}, 0));
  for (int64_t i = 0; i < npix[0]; i++)
    lattice->values[i] = 1;
  lattice->npix[1] = lattice->size[1] = npix[1];
  lattice->pitch = 0;
  return WGRID_OK;
}

float wg_lattice_center(const wg_lattice *lattice) {
  const int64_t i = lattice->npix[0] / 2, j = lattice->npix[1] / 2;
  return wg_lattice_row(lattice, j >> lattice->shift)[i >> lattice->shift];
}

int64_t wg_gaussian_reach(double sigma) {
  return (int64_t)ceil(4 * sigma);
}

static double gaussian(double sigma, int64_t offset) {
  if (offset == 0 || offset > wg_gaussian_reach(sigma) || -offset > wg_gaussian_reach(sigma))
    return offset == 0;
  const double x = (double)offset / sigma;
  return exp(-x * x / 2);
}

void wg_sample_gaussian(double sigma, int64_t first, int64_t step, int64_t count, float *values) {
  double sum = 0;
  for (int64_t k = 0; k < count; k++)
    sum += gaussian(sigma, first + k * step);
  for (int64_t k = 0; k < count; k++)
    values[k] = (float)(gaussian(sigma, first + k * step) / sum);
}

/* The Gaussian is separable: a row of the result is a sum of the source's rows, filtered along
 * itself. A pixel lies `phase` pixels past a node of the source, and its taps start `before` nodes
 * ahead of that one. */
typedef struct smoothing {
  const wg_lattice *from, *to;
  int64_t before, taps; /* `taps` is a whole number of combs */
  float *weights;       /* [phase][tap] */
  float *sums;          /* a row for each thread, with `taps` zeros at either end */
  int64_t sums_pitch;
} smoothing;

/* The weights for a node of the result, and the source's node that the first applies to. */
WG_LOOP const float *taps_of(const smoothing *work, int axis, int64_t node, int64_t *first) {
  const int64_t step = (int64_t)1 << work->from->shift;
  const int64_t past = wg_node_pixel(work->to, axis, node) - work->from->origin[axis] + step;
  *first = (past >> work->from->shift) - 1 - work->before;
  return work->weights + (past & (step - 1)) * work->taps;
}

WG_LOOP void add_rows(const smoothing *work, int64_t j, float *restrict sums) {
  const wg_lattice *from = work->from;
  const int64_t length = wg_round_up(from->size[0], WG_COMB_NODES);
  int64_t first;
  const float *weights = taps_of(work, 1, j, &first);
  memset(sums, 0, (size_t)length * sizeof *sums);
  for (int64_t row = wg_max(first, 0); row < wg_min(first + work->taps, from->size[1]); row++) {
    const float *restrict values = wg_lattice_row(from, row), weight = weights[row - first];
    for (int64_t i = 0; weight != 0 && i < length; i += WG_COMB_NODES)
#pragma omp simd
      for (int k = 0; k < WG_COMB_NODES; k++)
        sums[i + k] += weight * values[i + k];
  }
}

WG_LOOP float dot(const float *a, const float *b, int64_t count) {
  float sums[WG_COMB_NODES] = {0};
  for (int64_t i = 0; i < count; i += WG_COMB_NODES)
    for (int k = 0; k < WG_COMB_NODES; k++)
      sums[k] += a[i + k] * b[i + k];
  return ((sums[0] + sums[4]) + (sums[2] + sums[6])) + ((sums[1] + sums[5]) + (sums[3] + sums[7]));
}

WG_LOOP void smooth_row(const smoothing *work, int64_t j, int thread) {
  float *sums = work->sums + thread * work->sums_pitch + work->taps;
  float *result = wg_lattice_row(work->to, j);
  add_rows(work, j, sums);
  for (int64_t i = 0; i < work->to->size[0]; i++) {
    int64_t first;
    const float *weights = taps_of(work, 0, i, &first);
    result[i] = dot(weights, sums + first, work->taps);
  }
}

static void smooth_portably(void *work, int64_t j, int thread) {
  smooth_row(work, j, thread);
}

WG_FOR_AVX2 static void smooth_with_avx2(void *work, int64_t j, int thread) {
  smooth_row(work, j, thread);
}

static wgrid_status smooth(wg_run *run, wg_isa isa, double sigma, wg_arena *arena,
                           smoothing *work) {
  const int64_t step = (int64_t)1 << work->from->shift;
  work->before = wg_gaussian_reach(sigma) / step;
  work->taps = wg_round_up(2 * work->before + 2, WG_COMB_NODES);
  work->sums_pitch =
      wg_round_up(work->from->size[0], WG_COMB_NODES) + 2 * work->taps + WG_COMB_NODES;
  WG_NEW(arena, work->weights, step * work->taps);
  WG_NEW(arena, work->sums, run->nthreads * work->sums_pitch);
  for (int64_t phase = 0; phase < step; phase++)
    wg_sample_gaussian(sigma, -phase - work->before * step, step, work->taps,
                       work->weights + phase * work->taps);
  return wg_parallel(run, work->to->size[1],
                     isa == WG_PORTABLE ? smooth_portably : smooth_with_avx2, work);
}

wgrid_status wg_smooth_lattice(wg_run *run, wg_isa isa, const wg_lattice *from, double sigma,
                               const wg_lattice *to) {
  wg_arena arena = {0};
  const wgrid_status status = smooth(run, isa, sigma, &arena, &(smoothing){.from = from, .to = to});
  wg_arena_free(&arena);
  return status;
}
