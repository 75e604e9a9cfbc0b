/* The nodes against their equations, and the tuned passes against the plain sum. */
#include "cases.h"
#include "convolution/strips.h"
#include "generator.h"
#include "support/array.h"
#include "support/numeric.h"
#include "tuned/tuned.h"

/* The larger error of the two equations of nodes.h. */
static double error_at(const wg_nodes *nodes, double w, double depth) {
  double cosine = -cos(2 * WG_PI * w * depth), sine = -sin(2 * WG_PI * w * depth);
  for (int k = 0; k < nodes->count; k++) {
    double even, odd;
    wg_node_polynomials(nodes, k, 1, &w, &even, &odd);
    cosine += even * cos(2 * WG_PI * nodes->w[k] * depth);
    sine += odd * sin(2 * WG_PI * nodes->w[k] * depth);
  }
  return fmax(fabs(cosine), fabs(sine));
}

static void the_nodes_meet_their_tolerance(uint64_t seed) {
  generator g = {seed};
  const double turns = draw_logarithmic(&g, seed % 2 ? 1e-9 : 0.1, 70);
  const double largest_w = draw_logarithmic(&g, 1e-3, 1e12), range = turns / largest_w;
  const double tolerance = draw_logarithmic(&g, 1e-11, 0.05);
  wg_nodes nodes;
  if (!CHECK(wg_choose_nodes(&nodes, largest_w, range, tolerance), "%g turns are refused", turns))
    return;
  double error = error_at(&nodes, largest_w, range);
  for (int k = 0; k < 20; k++)
    error = fmax(error, error_at(&nodes, draw_uniform(&g, -largest_w, largest_w), range));
  CHECK(error <= tolerance, "%d nodes for %g turns err by %g, over %g", nodes.count, turns, error,
        tolerance);
  CHECK(nodes.count <= WG_PI * turns + 12 + 8 * cbrt(turns), "%d nodes for %g turns", nodes.count,
        turns);
}

enum { COMPONENTS = 2, COUPLINGS = 4, NODES = 2 };
static const wg_coupling couplings[COUPLINGS] = {{0, 0, 0}, {1, 1, 0}, {0, 1, 0}, {0, 1, 1}};

typedef struct rig {
  generator random;
  wg_arena arena;
  wg_run run;
  wg_sky sky;
  wg_convolution convolution;
  wg_convolution_work work;
  wg_strips strips;
  wgrid_array depths, psfs[COUPLINGS][NODES], images[COMPONENTS];
} rig;

static wgrid_array zeros(const int64_t shape[2], int is_row_major) {
  const double *data = scratch(shape[0] * shape[1], sizeof *data);
  return (is_row_major ? wgrid_row_major : wgrid_column_major)(data, WGRID_FLOAT64, shape[0],
                                                               shape[1]);
}

static wgrid_array noise(rig *r, const int64_t shape[2]) {
  const wgrid_array array = zeros(shape, draw_chance(&r->random, 0.5));
  for (int64_t k = 0; k < wg_length(&array); k++)
    ((double *)array.data)[k] = draw_uniform(&r->random, -1, 1);
  return array;
}

/* The sky is left flat, so that no factor 1 / n enters. The depths are the test's own. */
static wgrid_status set_up(rig *r, const wg_tuned *tuned, uint64_t seed) {
  wg_convolution *convolution = &r->convolution;
  r->sky.npix[0] = 1 + draw_index(&r->random, 20);
  r->sky.npix[1] = 1 + draw_index(&r->random, 12);
  const int64_t components = 1 + draw_index(&r->random, COMPONENTS);
  *convolution = (wg_convolution){.loops = &tuned->convolution,
                                  .machine = tuned->machine,
                                  .uses_fftw = draw_chance(&r->random, 0.3),
                                  .components = components,
                                  .coupling_count = components == 1 ? 1 : COUPLINGS,
                                  .couplings = couplings};
  convolution->nodes = seed / 2 % 2 ? (wg_nodes){NODES, {0.4, 2.3}} : (wg_nodes){1, {0}};
  wg_run_begin(&r->run, &(wgrid_callbacks){0}, 0, 1);
  wg_convolution_measure(convolution, r->sky.npix);
  WG_TRY(wg_convolution_init(convolution, &r->arena));
  WG_NEW(&r->arena, r->work.scratch.memory, wg_convolution_scratch(convolution));
  WG_NEW(&r->arena, r->work.halfway, components * wg_halfway_size(convolution, convolution->psf));
  WG_NEW(&r->arena, r->work.images, components * wg_strips_bytes(convolution));
  WG_NEW(&r->arena, r->work.results, components * wg_strips_bytes(convolution));
  return wg_strips_init(&r->strips, &r->arena, &r->run, convolution, &r->sky);
}

static wgrid_status draw_inputs(rig *r) {
  const wg_convolution *convolution = &r->convolution;
  for (int64_t c = 0; c < convolution->coupling_count; c++)
    for (int k = 0; k < convolution->nodes.count; k++) {
      r->psfs[c][k] = noise(r, convolution->size);
      WG_TRY(wg_add_psf(convolution, &r->work, &r->run, k, c, &r->psfs[c][k]));
    }
  r->depths = noise(r, r->sky.npix);
  for (int64_t k = 0; k < convolution->components; k++) {
    double size;
    r->images[k] = noise(r, r->sky.npix);
    WG_TRY(wg_load_strips(&r->strips, &r->run, &(wg_pixels){.array = r->images[k]}, 0,
                          r->work.images + k * wg_strips_bytes(convolution), &size));
  }
  return WGRID_OK;
}

static const double *depths_in_strips(const rig *r) {
  const int64_t width = wg_strip_width(&r->convolution), *npix = r->sky.npix;
  double *depths = scratch(wg_round_up(npix[0], width) * npix[1], sizeof *depths);
  for (int64_t i = 0; i < npix[0]; i++)
    for (int64_t j = 0; j < npix[1]; j++)
      depths[(i / width * npix[1] + j) * width + i % width] = wg_get(&r->depths, i, j);
  return depths;
}

/* The transpose of an imaginary coupling has the opposite sign. */
static wgrid_array plain_result(rig *r, int64_t to) {
  const wgrid_array sums[2] = {zeros(r->sky.npix, 1), zeros(r->sky.npix, 1)};
  for (int64_t c = 0; c < r->convolution.coupling_count; c++) {
    const wg_coupling link = couplings[c];
    const int is_transposed = link.to != to;
    if (link.to == to || link.from == to)
      wg_convolve_plainly(&r->convolution.nodes, r->psfs[c], link.is_imaginary, &r->depths,
                          &r->images[is_transposed ? link.to : link.from],
                          &sums[is_transposed && link.is_imaginary]);
  }
  for (int64_t k = 0; k < wg_length(&sums[0]); k++)
    ((double *)sums[0].data)[k] -= ((const double *)sums[1].data)[k];
  return sums[0];
}

static void expect_the_plain_result(rig *r, int64_t to) {
  const wgrid_array plain = plain_result(r, to);
  const wg_pixels tuned = {.array = zeros(r->sky.npix, draw_chance(&r->random, 0.5))};
  CHECK_OK(wg_store_strips(&r->strips, &r->run,
                           r->work.results + to * wg_strips_bytes(&r->convolution), 0, &tuned));
  double worst = 0;
  for (int64_t i = 0; i < r->sky.npix[0]; i++)
    for (int64_t j = 0; j < r->sky.npix[1]; j++) {
      const double error = fabs(wg_get(&tuned.array, i, j) - wg_get(&plain, i, j));
      worst = error <= worst ? worst : isnan(error) ? HUGE_VAL : error;
    }
  const double bound =
      50 * wg_unit_roundoff(r->convolution.machine) * sqrt((double)wg_length(&plain));
  CHECK(worst <= bound, "component %d of %d x %d pixels errs by %g, over %g", (int)to,
        (int)r->sky.npix[0], (int)r->sky.npix[1], worst, bound);
}

static void compare(wg_isa isa, uint64_t seed) {
  if (isa > wg_best_isa()) {
    check_skip("this processor lacks the instruction set");
    return;
  }
  rig r = {.random = {seed}};
  if (CHECK_OK(set_up(&r, wg_tuned_for(isa, seed % 2 ? WGRID_SINGLE : WGRID_DOUBLE), seed)) &&
      CHECK_OK(draw_inputs(&r)) &&
      CHECK_OK(wg_convolve(&r.convolution, &r.work, &r.run, 1, depths_in_strips(&r))))
    for (int64_t to = 0; to < r.convolution.components; to++)
      expect_the_plain_result(&r, to);
  wg_convolution_free(&r.convolution);
  wg_arena_free(&r.arena);
}

static void portable_passes_match_the_plain_sum(uint64_t seed) {
  compare(WG_PORTABLE, seed);
}

static void avx2_passes_match_the_plain_sum(uint64_t seed) {
  compare(WG_AVX2, seed);
}

static void avx512_passes_match_the_plain_sum(uint64_t seed) {
  compare(WG_AVX512, seed);
}

int main(void) {
  RUN_CASES(the_nodes_meet_their_tolerance, 400);
  RUN_CASES(portable_passes_match_the_plain_sum, 40);
  RUN_CASES(avx2_passes_match_the_plain_sum, 40);
  RUN_CASES(avx512_passes_match_the_plain_sum, 40);
  return check_finish();
}
