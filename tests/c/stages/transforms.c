/* The radix passes and FFTW against a plain Fourier sum. Without w, the plane stage is
 *
 *   image[i, j] = correction(x) correction(y) Re sum cell[u, v] exp(2 pi i (u x + v y)),
 *
 * with x and y a pixel's offset from the centre over the grid's size. */
#include <complex.h>

#include "expect.h"
#include "rig.h"
#include "support/numeric.h"

enum { FFT_ROUNDING = 16 }; /* unit roundoffs, rms */

typedef struct fourier_axis {
  int64_t size, npix, origin;
  double complex *roots;
  double *correction;
} fourier_axis;

static fourier_axis axis_of(const wg_gridder *gridder, int index) {
  const int64_t size = gridder->grid.size[index], npix = gridder->points.sky->npix[index];
  const fourier_axis axis = {size, npix, wg_origin(&gridder->grid, index),
                             scratch(size, sizeof *axis.roots), scratch(npix, sizeof(double))};
  for (int64_t k = 0; k < size; k++) {
    const int64_t nearest = 2 * k < size ? k : k - size;
    axis.roots[k] = cexp(2 * PI * (double)nearest / (double)size * (double complex)I);
  }
  for (int64_t k = 0, offset = -(npix / 2); k < npix; k++, offset++)
    axis.correction[k] = wg_kernel_correction(&gridder->grid.kernel, (double)offset / (double)size);
  return axis;
}

static double complex term_of(const fourier_axis *axis, int64_t cell, int64_t pixel) {
  const int64_t turns = (cell - axis->origin) * (pixel - axis->npix / 2);
  return axis->correction[pixel] * axis->roots[wg_modulo(turns, axis->size)];
}

/* Adds a tile's part of the image, and sets the tile's part of the transposed sum. */
static void sum_tile(const fourier_axis axes[2], const int64_t corner[2], matrix image_in,
                     const double complex *cells_in, matrix image_out, double complex *cells_out) {
  const int64_t nx = axes[0].npix, ny = axes[1].npix;
  for (int64_t i = 0; i < nx; i++) {
    double complex along_u[WG_TILE], to_image[WG_TILE] = {0}, to_grid[WG_TILE] = {0};
    for (int u = 0; u < WG_TILE; u++)
      along_u[u] = term_of(&axes[0], corner[0] + u, i);
    for (int k = 0; k < WG_TILE_CELLS; k++)
      to_image[k / WG_TILE] += cells_in[k] * along_u[k % WG_TILE];
    for (int64_t j = 0; j < ny; j++)
      for (int v = 0; v < WG_TILE; v++) {
        const double complex along_v = term_of(&axes[1], corner[1] + v, j);
        image_out.at[i * ny + j] += creal(to_image[v] * along_v);
        to_grid[v] += image_in.at[i * ny + j] * along_v;
      }
    for (int k = 0; k < WG_TILE_CELLS; k++)
      cells_out[k] += conj(to_grid[k / WG_TILE] * along_u[k % WG_TILE]);
  }
}

static void sum_plainly(const wg_gridder *gridder, const matrix inputs[2], matrix results[2]) {
  const fourier_axis axes[2] = {axis_of(gridder, 0), axis_of(gridder, 1)};
  const wg_tiles *tiles = &gridder->sweeps[0].tiles;
  const wg_half *half = wg_plane(tiles, 0);
  results[FORWARD] = matrix_new(inputs[ADJOINT].rows, 1, 2);
  results[ADJOINT] = matrix_new(axes[0].npix, axes[1].npix, 1);
  for (int64_t bit = 0, first = 0; bit < 64 * tiles->extent_u * tiles->words; bit++) {
    if (!(half->occupied[bit / 64] >> bit % 64 & 1))
      continue;
    const int64_t corner[2] = {bit / (64 * tiles->words) * WG_TILE,
                               bit % (64 * tiles->words) * WG_TILE};
    sum_tile(axes, corner, inputs[FORWARD], (double complex *)inputs[ADJOINT].at + first,
             results[ADJOINT], (double complex *)results[FORWARD].at + first);
    first += WG_TILE_CELLS;
  }
}

/* A bit for each radix that has been tried along each axis. */
static uint64_t radices_tried[2];

static void expect_sums(const rig *r, const matrix inputs[2], const matrix exact[2]) {
  for (direction way = FORWARD; way <= ADJOINT; way++) {
    const matrix result = rig_apply(r, PLANES, way, inputs[way]);
    /* The plain sum has as much rounding of its own as a transform in double precision. */
    const double error = distance_between(result, exact[way]) / norm_of(exact[way]) /
                         (wg_unit_roundoff(r->loops->machine) + 0x1p-53);
    CHECK(error <= FFT_ROUNDING, "%s on %" PRId64 " x %" PRId64 " cells is off by %.3g roundoffs",
          direction_names[way], r->gridder->grid.size[0], r->gridder->grid.size[1], error);
  }
  for (int axis = 0; axis < 2; axis++)
    for (int pass = 0; pass < r->planes.axes[axis].fft.passes; pass++)
      radices_tried[axis] |= (uint64_t)1 << r->planes.axes[axis].fft.radix[pass];
}

static void expect_every_transform(problem *p, const subject *s) {
  matrix inputs[2], exact[2] = {0};
  for (int variant = 0; variant < 2 * ((int)wg_best_isa() + 1); variant++) {
    const int failed_before = check_state.failed_checks;
    const wg_isa isa = (wg_isa)(variant / 2);
    rig r;
    if (CHECK_OK(rig_open(&r, s, isa, variant % 2))) {
      if (!exact[FORWARD].at) {
        for (direction way = FORWARD; way <= ADJOINT; way++)
          inputs[way] = rig_draw_input(&r, PLANES, way, &p->random);
        sum_plainly(r.gridder, inputs, exact);
      }
      expect_sums(&r, inputs, exact);
    }
    rig_close(&r);
    if (check_state.failed_checks > failed_before)
      printf("#   loops: %s, FFTW %d\n", wg_isa_name(isa), variant % 2);
    explain_failures(s, failed_before);
  }
}

/* The image is half as long as the grid along one axis, and a few pixels wide. */
static void expect_size(uint64_t seed, int64_t size, int axis, int mode) {
  const size_t mark = scratch_mark();
  const int64_t length = size / 2;
  problem p = problem_new(seed, mode, (dimensions){2, 1, axis ? 8 : length, axis ? length : 3});
  p.options.epsilon = 1e-3;
  p.tuning.grid = axis ? 16 : size;
  subject s = subject_of(&p);
  if (CHECK_OK(subject_plan(&s)) && CHECK(wg_plan_gridder(s.plan)->grid.size[axis] == size,
                                          "the grid is not %" PRId64 " long", size))
    expect_every_transform(&p, &s);
  subject_destroy(&s);
  scratch_release(mark);
}

/* The last sizes are too long for the first cache at any vector width. */
static void every_radix_matches_a_plain_sum(uint64_t seed) {
  static const int64_t sizes[] = {32,  48,  64,  80,  112, 144,  160, 1680,
                                  128, 256, 432, 400, 784, 2048, 5040};
  enum { QUICK_SIZES = 8 };
  const uint64_t wanted = 1 << 3 | 1 << 4 | 1 << 5 | 1 << 7 | 1 << 8 |
                          (wg_best_isa() == WG_AVX512 ? 1 << 10 | 1 << 12 | 1 << 16 : 0);
  for (int axis = 0; axis < 2; axis++) {
    for (int k = 0; k < full_or_quick(LENGTH(sizes), QUICK_SIZES); k++)
      for (int mode = 1; mode < MODES; mode += 2)
        expect_size(seed, sizes[k], axis, mode);
    CHECK((radices_tried[axis] & wanted) == wanted, "some radix was not tried");
  }
}

static int is_allowed_size(int64_t size) {
  int64_t rest = size;
  for (int64_t factor = 2; factor <= 7; factor++)
    while (rest % factor == 0)
      rest /= factor;
  return size % 16 == 0 && rest == 1;
}

static void sizes_are_the_least_allowed(uint64_t seed) {
  generator random = {seed};
  const int64_t least = (int64_t)draw_logarithmic(&random, 1, WG_LARGEST_GRID);
  int64_t wanted = least;
  while (!is_allowed_size(wanted))
    wanted++;
  CHECK(wg_fft_size(least) == wanted, "%" PRId64 " gives %" PRId64 ", not %" PRId64, least,
        wg_fft_size(least), wanted);
}

int main(void) {
  RUN_CASES(every_radix_matches_a_plain_sum, 1);
  RUN_CASES(sizes_are_the_least_allowed, 200);
  return check_finish();
}
