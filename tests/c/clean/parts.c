/* The noise and the restored image, against a sorted list and a plain sum. */
#include "scene.h"

enum { WIDE = 700, HIGH = 420, PIXELS = WIDE * HIGH };

static double pixels[PIXELS], sorted[PIXELS], model[PIXELS];

static int ascending(const void *a, const void *b) {
  return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

static double median_of_sorted(int count) {
  qsort(sorted, (size_t)count, sizeof *sorted, ascending);
  return sorted[(count - 1) / 2] / 2 + sorted[count / 2] / 2;
}

static wgrid_status restore(wgrid_beam beam, int nx, int ny, wgrid_sky_image *result) {
  const wgrid_sky_image image = {.size = sizeof image, .beam = beam, .pixsize = {1e-6, 2e-6}};
  const wgrid_array given = doubles(model, nx, ny), residual = doubles(pixels, nx, ny);
  *result = (wgrid_sky_image){.size = sizeof *result};
  return wgrid_restore(&image, &given, &residual, NULL, result);
}

/* Noise about 0, noise on a pedestal that leaves it few bits, and two values in equal numbers. */
static void the_noise_is_the_median_absolute_deviation(void) {
  for (int k = 0; k < 6; k++) {
    const int nx = k < 3 ? WIDE : 5, ny = k < 3 ? HIGH : k, count = nx * ny;
    for (int n = 0; n < count; n++)
      sorted[n] = pixels[n] = k % 3 == 2 ? n % 2 : draw() - (k % 3) * 1e9;
    const double middle = median_of_sorted(count);
    for (int n = 0; n < count; n++)
      sorted[n] = fabs(pixels[n] - middle);
    wgrid_sky_image result;
    if (CHECK_OK(restore((wgrid_beam){1e-6, 1e-6, 0}, nx, ny, &result)))
      CHECK(wg_get(&result.noise, 0, 0) == 1.4826 * median_of_sorted(count), "case %d gives %g", k,
            wg_get(&result.noise, 0, 0));
    wgrid_sky_image_free(&result);
  }
}

static double restored_by_sum(wgrid_beam beam, int nx, int ny, int at) {
  double sum = pixels[at];
  for (int n = 0; n < nx * ny; n++) {
    const int i = at / ny - n / ny, j = at % ny - n % ny;
    if (model[n] == 0)
      continue;
    const double angle = atan2(i * 1e-6, j * 2e-6) - beam.angle, radius = hypot(i * 1e-6, j * 2e-6);
    sum += model[n] * pow(0.5, pow(2 * radius * cos(angle) / beam.major, 2) +
                                   pow(2 * radius * sin(angle) / beam.minor, 2));
  }
  return sum;
}

/* Sparse and dense models, on several tiles, with beams from under a pixel to over the image. */
static void the_restored_image_is_the_smoothed_model_plus_the_residual(void) {
  const wgrid_beam beams[] = {{9e-6, 4e-6, 0.7}, {4e-5, 5e-6, -1.3}, {1e-7, 1e-7, 0}, {2, 1e-5, 1}};
  const int nx = 170, ny = 141;
  for (size_t k = 0; k < 2 * WG_COUNT(beams); k++) {
    for (int n = 0; n < nx * ny; n++) {
      model[n] = k % 2 || n % 997 == 0 ? draw() : 0;
      pixels[n] = draw();
    }
    wgrid_sky_image result;
    if (!CHECK_OK(restore(beams[k / 2], nx, ny, &result)))
      return;
    double error = 0;
    for (int at = 0; at < nx * ny; at += k % 2 ? 2179 : 13)
      error = fmax(error, fabs(wg_get(&result.restored, at / ny, at % ny) -
                               restored_by_sum(beams[k / 2], nx, ny, at)));
    CHECK(error < 1e-10, "case %d is off by %g", (int)k, error);
    wgrid_sky_image_free(&result);
  }
}

static void a_bad_beam_or_model_is_refused(void) {
  wgrid_sky_image result;
  CHECK_REFUSED(restore((wgrid_beam){0, 0, 0}, 4, 4, &result), WGRID_ERROR_VALUE, "img.beam");
  model[6] = INFINITY;
  CHECK_REFUSED(restore((wgrid_beam){1, 1, 0}, 4, 4, &result), WGRID_ERROR_VALUE, "model is inf");
}

int main(void) {
  RUN(the_noise_is_the_median_absolute_deviation);
  RUN(the_restored_image_is_the_smoothed_model_plus_the_residual);
  RUN(a_bad_beam_or_model_is_refused);
  return check_finish();
}
