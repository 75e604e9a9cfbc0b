/* The size and pixel that are chosen when none is given. */
#include "imaging/field.h"
#include "fixture.h"
#include "imaging/job.h"

static const double on_axis[2] = {0, 0};

static wgrid_field completed(double longest, double quartile, double shortest, double w,
                             wgrid_field field) {
  const wg_coverage coverage = {w, longest, shortest, quartile};
  wg_complete_field(&coverage, on_axis, &field);
  return field;
}

static void expect_field(wgrid_field got, int64_t nx, int64_t ny, double px, double py) {
  CHECK(got.npix[0] == nx && got.npix[1] == ny && got.pixsize[0] == px && got.pixsize[1] == py,
        "%d x %d pixels of %g x %g", (int)got.npix[0], (int)got.npix[1], got.pixsize[0],
        got.pixsize[1]);
}

static void the_documented_rules_hold(void) {
  const wgrid_field none = {{0}, {0}};
  expect_field(completed(1e9, 5e8, 1, 1e9, none), 256, 256, 2.5e-10, 2.5e-10);
  expect_field(completed(1e4, 1000, 1, 0, none), 1024, 1024, 2.5e-5, 2.5e-5);
  expect_field(completed(1e4, 1000, 200, 0, none), 512, 512, 2.5e-5, 2.5e-5);
  expect_field(completed(1e4, 1, 1, 0, none), 2048, 2048, 2.5e-5, 2.5e-5);
  expect_field(completed(3, 1, 1, 3, none), 256, 256, 1. / 256, 1. / 256);
  expect_field(completed(0, 0, 0, 0, none), 256, 256, 1. / 256, 1. / 256);
  expect_field(completed(1e3, 1, 1, 1e3, none), 1024, 1024, 2.5e-4, 2.5e-4);
  expect_field(completed(1e3, 1, 1, 1e12, none), 256, 256, 2.5e-4, 2.5e-4);
}

static void what_is_given_stays(void) {
  expect_field(completed(1e3, 50, 1, 0, (wgrid_field){{7, 90}, {0}}), 7, 90, 2.5e-4, 2.5e-4);
  expect_field(completed(1e3, 50, 1, 0, (wgrid_field){{7, 8192}, {0}}), 7, 8192, 0x1p-13, 0x1p-13);
  expect_field(completed(1e3, 50, 1, 0, (wgrid_field){{0}, {1e-12, 5e-4}}), 2048, 1024, 1e-12,
               5e-4);
  expect_field(completed(1e3, 50, 1, 0, (wgrid_field){{0}, {0.01, 5}}), 64, 1, 0.01, 5);
}

static int ascending(const void *a, const void *b) {
  return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

/* Flagged samples and autocorrelations have no say. */
static void the_coverage_matches_a_sorted_list(void) {
  static dataset data;
  double lengths[SAMPLES];
  size_t count = 0, zeros = 0;
  fill_dataset(&data);
  memset(data.uvw[100], 0, 100 * sizeof *data.uvw);
  data.uvw[7][0] = data.uvw[7][1] = data.uvw[7][2] = 1e9;
  for (int k = 0; k < SAMPLES; k++) {
    lengths[count] = hypot(wavelengths(&data.obs, k / CHANNELS, k % CHANNELS, 0),
                           wavelengths(&data.obs, k / CHANNELS, k % CHANNELS, 1));
    if (natural_weight(&data, k) > 0)
      ++*(lengths[count] > 0 ? &count : &zeros);
  }
  qsort(lengths, count, sizeof *lengths, ascending);
  const wgrid_options options = default_options();
  static wg_imaging_job job;
  wg_coverage coverage;
  if (!CHECK_OK(wg_job_begin(&job, &data.obs, NULL, NULL, &options)) ||
      !CHECK_OK(wg_job_scan(&job, 0, 0.5)) ||
      !CHECK_OK(wg_find_coverage(job.selections, 1, &job.run, 0.5, &coverage)))
    return;
  const double ratios[2] = {lengths[0] / coverage.shortest, lengths[count / 4] / coverage.quartile};
  CHECK(job.contents->count == (int64_t)(count + zeros), "wrong count");
  CHECK_OK(wg_job_end(&job, WGRID_OK));
  CHECK(fabs(coverage.longest / lengths[count - 1] - 1) < 1e-14, "longest %g", coverage.longest);
  for (int k = 0; k < 2; k++)
    CHECK(ratios[k] >= 1 && ratios[k] <= 1.12, "distance %d is off by a factor %g", k, ratios[k]);
}

/* The built-in sky's outermost source is at l = -0.14, for 200 wavelengths or fewer. */
static void the_default_image_shows_the_built_in_sky(void) {
  for (int k = 0; k < 2; k++) {
    const double antennas = 16;
    wgrid_simulation simulation = default_simulation();
    simulation.antennas = doubles(&antennas, 1, 1);
    simulation.diameter *= k ? 1e5 : 1;
    simulation.times = 4;
    simulation.channels = 1;
    wgrid_observation obs = {.size = sizeof obs};
    wgrid_sky_image image = {.size = sizeof image};
    if (CHECK_OK(wgrid_simulate(&simulation, &obs)) &&
        CHECK_OK(wgrid_image(&obs, NULL, NULL, NULL, &image))) {
      const double pixel = image.pixsize[0], scale = fmin(1, 800 * pixel);
      const int64_t i = 128 + lround(-0.14 * scale / pixel),
                    j = 128 + lround(-0.11 * scale / pixel);
      CHECK(image.dirty.shape[0] == 256 && image.dirty.shape[1] == 256, "wrong size");
      CHECK(i > 0 && wg_get(&image.dirty, i, j) > 0.7, "the source is not in the image");
      CHECK(image.beam.minor > 3 * pixel && image.beam.major < 8 * pixel, "a beam of %g pixels",
            image.beam.minor / pixel);
    }
    wgrid_sky_image_free(&image);
    wgrid_observation_free(&obs);
  }
}

static void weights_use_the_images_field(void) {
  static dataset data;
  static double got[SAMPLES], wanted[SAMPLES];
  fill_dataset(&data);
  const wgrid_weighting uniform = weighting_of(WGRID_UNIFORM, 0);
  const wgrid_array weights = doubles(got, ROWS, CHANNELS),
                    reference = doubles(wanted, ROWS, CHANNELS);
  wgrid_field field = {{20, 24}, {0}};
  wgrid_sky_image image = {.size = sizeof image};
  CHECK_OK(wgrid_weights(&data.obs, &field, &uniform, NULL, &weights));
  CHECK_OK(wgrid_image(&data.obs, &field, &uniform, NULL, &image));
  memcpy(field.pixsize, image.pixsize, sizeof field.pixsize);
  CHECK_OK(wgrid_weights(&data.obs, &field, &uniform, NULL, &reference));
  CHECK(same_values(&weights, &reference), "the two calls chose different pixels");
  wgrid_sky_image_free(&image);
}

int main(void) {
  RUN(the_documented_rules_hold);
  RUN(what_is_given_stays);
  RUN(the_coverage_matches_a_sorted_list);
  RUN(the_default_image_shows_the_built_in_sky);
  RUN(weights_use_the_images_field);
  return check_finish();
}
