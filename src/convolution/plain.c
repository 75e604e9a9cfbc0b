/* The sum of convolutions as its equation reads. The tests compare the tuned passes with it. */
#include <complex.h>

#include "convolution/convolution.h"
#include "support/array.h"
#include "support/numeric.h"

static double complex turned_by(double turns) {
  return cexp(2 * WG_PI * turns * (double complex)I);
}

/* T at a lag of (di, dj) pixels: the PSF's even part, plus i times its odd part. */
static double complex spread_at(const wgrid_array *psf, int64_t di, int64_t dj) {
  const int64_t i = psf->shape[0] / 2, j = psf->shape[1] / 2;
  const double here = wg_get(psf, i + di, j + dj), opposite = wg_get(psf, i - di, j - dj);
  return (here + opposite) / 2 + (here - opposite) / 2 * (double complex)I;
}

/* Pixel [i, j] of T * (S x). */
static double complex convolved_at(const wgrid_array *psf, double w, const wgrid_array *depths,
                                   const wgrid_array *image, int64_t i, int64_t j) {
  double complex sum = 0;
  for (int64_t p = 0; p < image->shape[0]; p++)
    for (int64_t q = 0; q < image->shape[1]; q++)
      sum +=
          spread_at(psf, i - p, j - q) * turned_by(w * wg_get(depths, p, q)) * wg_get(image, p, q);
  return sum;
}

void wg_convolve_plainly(const wg_nodes *nodes, const wgrid_array *psfs, int is_imaginary,
                         const wgrid_array *depths, const wgrid_array *image,
                         const wgrid_array *result) {
  const double complex unit = is_imaginary ? (double complex)I : 1;
  for (int k = 0; k < nodes->count; k++)
    for (int64_t i = 0; i < image->shape[0]; i++)
      for (int64_t j = 0; j < image->shape[1]; j++) {
        const double complex screen = turned_by(nodes->w[k] * wg_get(depths, i, j));
        const double complex value = convolved_at(&psfs[k], nodes->w[k], depths, image, i, j);
        wg_set(result, i, j, wg_get(result, i, j) + creal(conj(screen) * unit * value), 0);
      }
}
