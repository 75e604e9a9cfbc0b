/* working[i, j] = Re sum_k exp(-2 pi i w_k depth) sum_uv slab[k][u, v] exp(2 pi i (u x + v y))  (4)
 * image[i, j] = working[i, j] correction(x) correction(y) correction(w_step depth) / n          (5)
 *
 * with x and y the pixel's offsets from the centre, over the grid's size. */
#include "planes/plain.h"

#include "support/numeric.h"

static double complex turned(double turns) {
  return cexp(2 * WG_PI * turns * (double complex)I);
}

static double depth_of(const wg_sky *sky, int64_t i, int64_t j) {
  double n_minus_1, factor;
  wg_sky_pixel(sky, i, j, &n_minus_1, &factor);
  return n_minus_1 - sky->height - sky->middle - sky->slope[0] * wg_sky_offset(sky, 0, i) -
         sky->slope[1] * wg_sky_offset(sky, 1, j);
}

void wg_transform_plainly(int to_image, const wg_grid *grid, const wg_sky *sky,
                          const wg_tiles *tiles, double complex *cells, int64_t i, int64_t j,
                          double *pixel, double complex *const waves[2]) {
  for (int axis = 0; axis < 2; axis++) {
    const int64_t size = grid->size[axis], offset = (axis ? j : i) - sky->npix[axis] / 2;
    for (int64_t cell = 0; cell < wg_slab_cells(grid, axis); cell++)
      waves[axis][cell] =
          turned((double)((cell - wg_slab_origin(grid, axis)) * offset % size) / (double)size);
  }
  const double spacing =
      wg_has_one_slab(grid) ? 0 : grid->w_step * (double)wg_max(grid->slab_planes, 1);
  for (int64_t half = -tiles->end_plane; half < tiles->end_plane; half++) {
    const double complex screen = turned(-((double)half + 0.5) * spacing * depth_of(sky, i, j));
    long double sum = 0;
    for (wg_cell cell = {0}; wg_next_cell(tiles, half, &cell);) {
      const double complex wave = screen * waves[0][cell.u] * waves[1][cell.v];
      if (to_image)
        sum += (long double)creal(cells[cell.index] * wave);
      else
        cells[cell.index] += *pixel * conj(wave);
    }
    *pixel += (double)sum;
  }
}

double wg_correct_plainly(const wg_grid *grid, const wg_sky *sky, int64_t i, int64_t j) {
  double n_minus_1, factor;
  if (!wg_sky_pixel(sky, i, j, &n_minus_1, &factor))
    return 0;
  for (int axis = 0; axis < 2; axis++) {
    const int64_t offset = (axis ? j : i) - sky->npix[axis] / 2;
    factor *= wg_kernel_correction(&grid->kernel, (double)offset / (double)grid->size[axis]);
  }
  return wg_is_flat(grid)
             ? factor
             : factor * wg_kernel_correction(&grid->w_kernel, grid->w_step * depth_of(sky, i, j));
}
