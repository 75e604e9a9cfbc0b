/* Where wcslib finds the pixels of a written image on the sky. */
#include "images.h"

#ifdef HAVE_WCSLIB

#include <wcs.h>
#include <wcshdr.h>

/* The right ascension and declination, in radians, and the frequency of the file's pixel. */
static int locate(const bytes *file, int index, double world[3]) {
  const int nx = (int)card_number(file, "NAXIS1"), y = index / nx;
  const double pixel[3] = {index % nx + 1, y + 1, 1};
  struct wcsprm *system = NULL;
  int rejected = 0, systems = 0, invalid = 0;
  double plane[3], phi, theta;
  const int is_found =
      !wcspih((char *)file->data, card_count(file), WCSHDR_none, 0, &rejected, &systems, &system) &&
      systems == 1 && !rejected &&
      !wcsp2s(system, 1, 3, pixel, plane, &phi, &theta, world, &invalid);
  wcsvfree(&systems, &system);
  world[0] *= DEGREE;
  world[1] *= DEGREE;
  return CHECK(is_found, "wcslib cannot place pixel %d", index);
}

/* Each pixel's value tells its indices; its place on the sky must give their l and m. */
static void check_every_pixel(const wgrid_sky_image *image) {
  const int nx = (int)image->dirty.shape[0], ny = (int)image->dirty.shape[1];
  int holds = CHECK_OK(overwrite(WRITTEN, image));
  bytes file = load(WRITTEN);
  for (int p = 0; holds && p < nx * ny; p++) {
    double sky[3] = {0};
    holds = locate(&file, p, sky);
    const int index = (int)file_pixel(&file, p), i = index % nx - nx / 2, j = index / nx - ny / 2;
    const double l = cos(sky[1]) * sin(sky[0] - image->ra);
    const double m =
        sin(sky[1]) * cos(image->dec) - cos(sky[1]) * sin(image->dec) * cos(sky[0] - image->ra);
    holds &= CHECK(
        fabs(l - (image->center[0] + i * image->pixsize[0])) < 1e-11 &&
            fabs(m - (image->center[1] + j * image->pixsize[1])) < 1e-11 && sky[2] == image->freq,
        "pixel %d of %d x %d at declination %g has l, m = %g, %g", p, nx, ny, image->dec, l, m);
  }
  free(file.data);
}

static void any_size_facet_and_phase_centre(void) {
  static const int sides[][2] = {{1, 1}, {4, 4}, {5, 6}, {6, 3}};
  static const double centres[][2] = {{150, -30}, {0, 0}, {-20, 89.5}, {359.9, 90}, {400, -90}};
  for (int k = 0; k < 2 * COUNT(sides) * COUNT(centres); k++) {
    wgrid_sky_image image = usual_image(sides[k / 2 % 4][0], sides[k / 2 % 4][1]);
    image.ra = centres[k / 8][0] * DEGREE;
    image.dec = centres[k / 8][1] * DEGREE;
    image.center[0] = k % 2 * 0.3123;
    image.center[1] = k % 2 * -0.4567;
    check_every_pixel(&image);
  }
}

static int brightest_pixel(const bytes *file, int count) {
  int brightest = 0;
  for (int p = 1; p < count; p++)
    if (file_pixel(file, p) > file_pixel(file, brightest))
      brightest = p;
  return brightest;
}

/* Images a facet about (l, m), which holds the source well off its centre. */
static void check_source(const char *name, double l, double m) {
  const double pixel = 1.5 / 60 * DEGREE;
  const char *data = getenv("WGRID_DATA");
  char path[4096];
  snprintf(path, sizeof path, "%s/uvfits/%s.uvfits", data ? data : "../../shared/data", name);
  if (access(path, R_OK) != 0) {
    check_skip("the real data are absent; set WGRID_DATA");
    return;
  }
  wgrid_read_options reading;
  wgrid_read_options_init(&reading, sizeof reading);
  reading.ignore_flags = 1;
  wgrid_options options;
  wgrid_options_init(&options, sizeof options);
  options.center[0] = l;
  options.center[1] = m;
  wgrid_observation obs = {.size = sizeof obs};
  wgrid_sky_image image = {.size = sizeof image};
  if (CHECK_OK(wgrid_read_uvfits(path, &reading, &obs)) &&
      CHECK_OK(
          wgrid_image(&obs, &(wgrid_field){{41, 36}, {pixel, pixel}}, NULL, &options, &image)) &&
      CHECK_OK(overwrite(WRITTEN, &image))) {
    bytes file = load(WRITTEN);
    double sky[3] = {0};
    locate(&file, brightest_pixel(&file, 41 * 36), sky);
    CHECK(hypot((sky[0] - 20.106 * DEGREE) * cos(sky[1]), sky[1] + 15.344 * DEGREE) < pixel,
          "the source is at %.4f, %.4f degrees", sky[0] / DEGREE, sky[1] / DEGREE);
    free(file.data);
  }
  wgrid_sky_image_free(&image);
  wgrid_observation_free(&obs);
}

static void one_sky_at_two_phase_centres(void) {
  check_source("mwa_uvceti", -0.073, 0.04);
  check_source("mwa_uvceti_rephased", 0.327, 0.033);
}

int main(void) {
  enter_scratch();
  RUN(any_size_facet_and_phase_centre);
  RUN(one_sky_at_two_phase_centres);
  return leave_scratch();
}

#else

int main(void) {
  printf("1..0 # SKIP wcslib is not installed\n");
  return 0;
}

#endif
