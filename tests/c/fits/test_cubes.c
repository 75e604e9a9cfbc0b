/* What is written for cubes, crops and WSClean, read back without CFITSIO. */
#include "fits/images.h"

static bytes file;

static int write_with(const wgrid_sky_image *image, wgrid_pixels what, int for_wsclean) {
  const wgrid_write_options options = {sizeof options, .overwrite = 1, .what = what,
                                       .for_wsclean = for_wsclean};
  const int is_written = CHECK_OK(wgrid_write_fits(WRITTEN, image, &options));
  free(file.data);
  file = load(WRITTEN);
  return is_written;
}

static wgrid_array list_of(const double *values, int count) {
  return wgrid_column_major(values, WGRID_FLOAT64, count, 1);
}

static double coordinate(int axis, double pixel) {
  char keys[3][16];
  snprintf(keys[0], sizeof keys[0], "CRPIX%d", axis);
  snprintf(keys[1], sizeof keys[1], "CDELT%d", axis);
  snprintf(keys[2], sizeof keys[2], "CRVAL%d", axis);
  const double offset = (pixel - card_number(&file, keys[0])) * card_number(&file, keys[1]);
  return axis <= 2 ? offset * DEGREE : card_number(&file, keys[2]) + offset;
}

/* Each of the usual image's pixels is once in the file, at l and m from these; the rest are 0. */
static void expect_places(int nx, int ny, double first_l, double first_m) {
  const int width = (int)card_number(&file, "NAXIS1"), height = (int)card_number(&file, "NAXIS2");
  int found = 0;
  for (int k = 0; k < width * height; k++) {
    const int index = (int)file_pixel(&file, k), i = index % nx, j = index / nx, y = k / width;
    if (file_pixel(&file, k) == 0)
      continue;
    found++;
    CHECK(fabs(coordinate(1, k % width + 1) - first_l - 0.01 * i) < 1e-12 &&
              fabs(coordinate(2, y + 1) - first_m - 0.02 * j) < 1e-12,
          "pixel %d, %d of %d x %d", i, j, nx, ny);
  }
  CHECK(found == nx * ny, "%d pixels of %d x %d", found, nx, ny);
}

static void pixels_lie_where_l_and_m_say(void) {
  double l[7], m[4];
  for (int k = 0; k < 7; k++) {
    l[k] = 0.13 + 0.01 * k;
    m[k % 4] = -0.3 + 0.02 * (k % 4);
  }
  wgrid_sky_image image = usual_image(7, 4);
  image.pixsize[0] = 0.005; /* as after taking every other pixel */
  image.l = list_of(l, 7);
  image.m = wgrid_row_major(m, WGRID_FLOAT64, 1, 4);
  for (int is_column = 0; is_column < 2; is_column++) {
    image.dirty = usual_image(is_column ? 28 : 7, is_column ? 1 : 4).dirty;
    if (write_with(&image, WGRID_DIRTY, 0))
      expect_places(7, 4, 0.13, -0.3);
  }
  image.dirty = usual_image(6, 4).dirty;
  CHECK_STATUS(overwrite(WRITTEN, &image), WGRID_ERROR_SHAPE);
  CHECK_SAYS(wgrid_message(), "l and m");
  image.dirty = usual_image(7, 4).dirty;
  l[3] += 0.002;
  CHECK_STATUS(overwrite(WRITTEN, &image), WGRID_ERROR_VALUE);
  CHECK_SAYS(wgrid_message(), "pixel 4");
}

static void wsclean_gets_the_phase_centre_in_the_middle(void) {
  for (int k = 0; k < 48; k++) {
    const int nx = 1 + k % 4, ny = 1 + k / 4 % 4, shift = (k / 16 - 1) * 5;
    const int left = nx / 2 - shift, below = ny / 2 + shift;
    wgrid_sky_image image = usual_image(nx, ny);
    image.center[0] = shift * 0.01;
    image.center[1] = -shift * 0.02;
    if (!write_with(&image, WGRID_DIRTY, 1))
      continue;
    expect_places(nx, ny, -left * 0.01, -below * 0.02);
    CHECK(card_number(&file, "CRPIX1") == card_number(&file, "NAXIS1") / 2 + 1 &&
              card_number(&file, "CRPIX2") == card_number(&file, "NAXIS2") / 2 + 1 &&
              fmod(card_number(&file, "NAXIS1"), 2) + fmod(card_number(&file, "NAXIS2"), 2) == 0,
          "case %d", k);
  }
  wgrid_sky_image image = usual_image(4, 4);
  image.center[1] = 0.03;
  const wgrid_write_options options = {sizeof options, .overwrite = 1, .for_wsclean = 1};
  CHECK_STATUS(wgrid_write_fits(WRITTEN, &image, &options), WGRID_ERROR_VALUE);
}

static void each_array_has_its_unit_and_frames(void) {
  wgrid_sky_image image = usual_image(2, 2);
  image.model = image.restored = image.dirty;
  image.dirty = (wgrid_array){0};
  strcpy(image.radesys, "icrs");
  strcpy(image.specsys, "LSRK");
  CHECK_STATUS(overwrite(WRITTEN, &image), WGRID_ERROR_TYPE);
  CHECK_SAYS(wgrid_message(), "\"model\", \"restored\"");
  write_with(&image, WGRID_MODEL, 0);
  CHECK_SAYS(card_value(&file, "BUNIT"), "Jy/pixel");
  write_with(&image, WGRID_RESTORED, 0);
  CHECK_SAYS(card_value(&file, "BUNIT"), "Jy/beam");
  CHECK_SAYS(card_value(&file, "RADESYS"), "ICRS");
  CHECK_SAYS(card_value(&file, "SPECSYS"), "LSRK");
}

static void expect_same_cube(const wgrid_sky_image *image, int bands) {
  wgrid_sky_image back = {.size = sizeof back};
  if (!CHECK_OK(wgrid_read_fits(WRITTEN, NULL, &back)))
    return;
  const size_t size = sizeof(double) * (size_t)(6 * bands * image->stokes.count);
  CHECK(back.dirty.shape[1] == image->dirty.shape[1] &&
            !memcmp(back.dirty.data, image->dirty.data, size),
        "pixels");
  CHECK(!memcmp(&back.stokes, &image->stokes, sizeof back.stokes), "stokes");
  CHECK(!memcmp(back.band_freq.data, image->band_freq.data, sizeof(double) * (size_t)bands),
        "freq");
  for (int k = 0; k < bands; k++)
    CHECK(fabs(((double *)back.band_major.data)[k] * (k + 1) / 0.1 - 1) < 1e-7 &&
              ((double *)back.band_width.data)[k] == 2e7,
          "band %d", k);
  wgrid_sky_image_free(&back);
}

static void planes_are_at_their_frequencies_and_stokes_parameters(void) {
  static const wgrid_stokes_list lists[] = {{4, {WGRID_I, WGRID_Q, WGRID_U, WGRID_V}},
                                            {2, {WGRID_I, WGRID_V}},
                                            {2, {WGRID_YY, WGRID_XX}},
                                            {3, {WGRID_V, WGRID_I, WGRID_Q}},
                                            {4, {WGRID_XX, WGRID_XY, WGRID_YX, WGRID_YY}},
                                            {1, {WGRID_LL}}};
  static const double freq[][3] = {{1e9, 1.1e9, 1.2e9}, {1e9, 1.105e9, 1.2e9}, {1e9, 1.1e9, 5e9}};
  for (int k = 0; k < 3 * COUNT(lists); k++) {
    const wgrid_stokes_list *list = &lists[k / 3];
    wgrid_sky_image image = usual_image(3, 2 * list->count * 3);
    image.stokes = *list;
    image.band_freq = list_of(freq[k % 3], 3);
    image.band_major = list_of((double[]){0.1, 0.1 / 2, 0.1 / 3}, 3);
    if (!write_with(&image, WGRID_DIRTY, 0))
      continue;
    CHECK_SAYS(card_value(&file, "CTYPE3"), k % 3 == 2 ? "FREQ-TAB" : "FREQ ");
    CHECK(k % 3 == 2 || coordinate(3, 3) == 1.2e9, "the last band");
    int found = 0;
    for (int plane = 0; plane < 3 * card_number(&file, "NAXIS4"); plane++) {
      const double first = file_pixel(&file, 6 * plane + 2);
      const int slice = isnan(first) ? -1 : (int)(first / 6), along = plane / 3;
      found += slice >= 0;
      CHECK(slice < 0 || (slice / list->count == plane % 3 &&
                          list->codes[slice % list->count] == coordinate(4, along + 1)),
            "case %d, plane %d", k, plane);
    }
    CHECK(found == 3 * list->count, "case %d has %d planes", k, found);
    expect_same_cube(&image, 3);
  }
}

static int cancel_at_once(void *unused) {
  (void)unused;
  return 1;
}

static void an_interrupted_write_keeps_the_old_file(void) {
  wgrid_sky_image image = usual_image(2, 2);
  write_with(&image, WGRID_DIRTY, 0);
  image.dirty = (wgrid_array){image.dirty.data, WGRID_FLOAT32, {16384, 16384}, {0, 0}};
  const wgrid_write_options options = {sizeof options, .overwrite = 1,
                                       .callbacks.cancel = cancel_at_once};
  CHECK_STATUS(wgrid_write_fits(WRITTEN, &image, &options), WGRID_ERROR_CANCELLED);
  bytes now = load(WRITTEN);
  CHECK(now.size == file.size && !memcmp(now.data, file.data, now.size), "the file changed");
  free(now.data);
}

int main(void) {
  enter_scratch();
  RUN(pixels_lie_where_l_and_m_say);
  RUN(wsclean_gets_the_phase_centre_in_the_middle);
  RUN(each_array_has_its_unit_and_frames);
  RUN(planes_are_at_their_frequencies_and_stokes_parameters);
  RUN(an_interrupted_write_keeps_the_old_file);
  free(file.data);
  return leave_scratch();
}
