/* CLEAN on skies whose fluxes, positions and noise are known. */
#include "scene.h"

static scene s;
static const blob points[] = {
    {20, 60, 1, 0, 0}, {71, 15, 0.3, 0, 0}, {45.4, 37.7, 0.1, 0, 0}, {8, 9, -0.05, 0, 0}};
static const double noise = 1e-3;

static void expect_fluxes(const blob *sky, size_t count, double radius, double tolerance) {
  for (size_t k = 0; k < count; k++) {
    const double flux = flux_near(&s.image.model, 0, sky[k], radius + 1.5 * sky[k].width);
    CHECK(fabs(flux - sky[k].flux) < tolerance, "source %d has %g Jy, not %g", (int)k, flux,
          sky[k].flux);
  }
}

static void expect_noise(double wanted) {
  const double rms = rms_of(&s.image.residual), found = wg_get(&s.image.noise, 0, 0);
  CHECK(fabs(rms / wanted - 1) < 0.15 && fabs(found / wanted - 1) < 0.15,
        "the residual has an rms of %g and a noise of %g, not %g", rms, found, wanted);
}

static void points_are_found_and_noise_is_left(void) {
  for (int k = 0; k < 4; k++) {
    set_scene(&s);
    observe(&s, points, WG_COUNT(points), noise);
    s.options.precision = k & 1 ? WGRID_SINGLE : WGRID_DOUBLE;
    s.weighting = weighting_of(k & 2 ? WGRID_BRIGGS : WGRID_NATURAL, 1);
    if (!CHECK_OK(clean_scene(&s)))
      return;
    expect_stop(&s, "auto_threshold");
    expect_fluxes(points, WG_COUNT(points), 3, 6 * noise);
    expect_noise(noise);
    expect_true_residual(&s);
    CHECK(wg_get(&s.image.model, 20, 60) > 0.98, "the brightest source is not in its pixel");
    CHECK(fabs(wg_get(&s.image.restored, 71, 15) - 0.3) < 4 * noise, "the restored peak is off");
    CHECK(peak_of(&s.image.residual) < 3 * wg_get(&s.image.noise, 0, 0), "a peak is left");
    CHECK(s.image.major_cycles >= 4 && s.image.major_cycles <= 9 && s.heard.count == 0,
          "%d major cycles, %d warnings", (int)s.image.major_cycles, s.heard.count);
  }
}

/* After n iterations, 0.9^n of a lone source is left. */
static void each_iteration_takes_its_gain(void) {
  set_scene(&s);
  observe(&s, &(blob){45, 38, 2, 0, 0}, 1, 0);
  s.cleaning.auto_threshold = 0;
  s.cleaning.niter = 40;
  if (!CHECK_OK(clean_scene(&s)))
    return;
  expect_stop(&s, "niter");
  CHECK(s.image.iterations == 40 && s.image.major_cycles == 3, "%d iterations in %d major cycles",
        (int)s.image.iterations, (int)s.image.major_cycles);
  CHECK(fabs(wg_get(&s.image.model, 45, 38) - 2 * (1 - pow(0.9, 40))) < 1e-5, "wrong flux");
  s.cleaning.niter = 100000;
  s.cleaning.threshold = 0.01;
  CHECK_OK(clean_scene(&s));
  expect_stop(&s, "threshold");
  CHECK(s.image.iterations == 51, "%d iterations", (int)s.image.iterations);
  s.cleaning.threshold = 0;
  CHECK_OK(clean_scene(&s));
  expect_stop(&s, "epsilon");
  CHECK(peak_of(&s.image.residual) < 1e-6, "%g is left", peak_of(&s.image.residual));
}

static void scales_take_extended_sources_in_few_iterations(void) {
  static const blob sky[] = {{30, 40, 3, 12, 0}, {70, 20, 0.2, 0, 0}};
  static const float widths[] = {12, 0, 1, 6, 6};
  int64_t iterations[3];
  for (int k = 0; k < 3; k++) {
    set_scene(&s);
    observe(&s, sky, WG_COUNT(sky), noise);
    if (k > 0)
      s.cleaning.scales =
          k == 1 ? wgrid_string("auto") : wgrid_row_major(widths, WGRID_FLOAT32, 1, 5);
    if (!CHECK_OK(clean_scene(&s)))
      return;
    iterations[k] = s.image.iterations;
    expect_stop(&s, "auto_threshold");
    expect_fluxes(sky, WG_COUNT(sky), 3, k ? 0.03 : 0.15);
    expect_true_residual(&s);
    if (k > 0)
      expect_noise(noise);
  }
  CHECK(2 * iterations[1] < iterations[0] && 5 * iterations[2] < iterations[0],
        "%d iterations with one scale, %d and %d with several", (int)iterations[0],
        (int)iterations[1], (int)iterations[2]);
}

/* The second source is under the threshold in Q alone. */
static void slices_share_their_components_places(void) {
  static const blob sky[] = {{20, 60, 1, 0, -2}, {60, 25, 0.025, 0, 0}};
  set_scene(&s);
  use_two_stokes(&s);
  observe(&s, sky, WG_COUNT(sky), noise / 10);
  s.weighting.channels_out = SCENE_CHANNELS;
  s.cleaning.threshold = 0.01;
  if (!CHECK_OK(clean_scene(&s)))
    return;
  expect_stop(&s, "threshold");
  for (int slice = 0; slice < 2 * SCENE_CHANNELS; slice++) {
    const double part = slice % 2 ? -0.3 : 1;
    const double bright = flux_near(&s.image.model, slice, sky[0], 2) / part;
    const double faint = flux_near(&s.image.model, slice, sky[1], 2) / part;
    CHECK(fabs(bright - pow(s.freq[slice / 2] / s.freq[0], -2)) < 0.01 &&
              fabs(faint - 0.021) < 0.003,
          "slice %d has %g and %g Jy", slice, bright, faint);
  }
  CHECK(s.image.noise.shape[0] == 2 && s.image.noise.shape[1] == SCENE_CHANNELS, "wrong noise");
}

/* The dish passes a quarter of the outer source, and less at the top of the band. */
static void with_a_dish_the_model_is_the_sky(void) {
  for (int bands = 1; bands <= 2; bands++) {
    set_scene(&s);
    s.options.dish = 13;
    s.weighting.channels_out = bands;
    observe(&s, points, 3, noise / 10);
    if (!CHECK_OK(clean_scene(&s)))
      return;
    CHECK(wg_get(&s.image.dirty, 20, 60) < 0.4, "the dish dims nothing");
    expect_stop(&s, "auto_threshold");
    expect_fluxes(points, 3, 3, 5e-3);
    if (bands == 1)
      expect_true_residual(&s);
  }
}

static void components_stay_in_the_region(void) {
  static uint8_t region[NX][NY];
  static const blob sky[] = {{25, 40, 1, 8, 0}, {70, 20, 0.01, 0, 0}};
  for (int i = 0; i < NX; i++)
    for (int j = 0; j < NY; j++)
      region[i][j] = hypot(i - 25, j - 40) <= 16;
  for (int has_scales = 0; has_scales < 2; has_scales++) {
    set_scene(&s);
    observe(&s, sky, WG_COUNT(sky), noise);
    s.cleaning.region = wgrid_row_major(region, WGRID_BOOL, NX, NY);
    s.cleaning.scales = wgrid_string(has_scales ? "auto" : NULL);
    if (!CHECK_OK(clean_scene(&s)))
      return;
    int outside = 0;
    for (int k = 0; k < NX * NY; k++)
      outside += !region[k / NY][k % NY] && wg_get(&s.image.model, k / NY, k % NY) != 0;
    CHECK(outside == 0, "%d components are outside", outside);
    CHECK(wg_get(&s.image.residual, 70, 20) > 0.006, "the source outside is gone");
    expect_fluxes(sky, 1, 4, 0.06);
  }
}

static void a_starting_model_is_continued(void) {
  static float start[NX][NY];
  set_scene(&s);
  observe(&s, points, 2, noise);
  start[20][60] = 1;
  start[71][15] = 0.5F;
  s.cleaning.model = wgrid_row_major(start, WGRID_FLOAT32, NX, NY);
  s.cleaning.niter = 0;
  if (!CHECK_OK(clean_scene(&s)))
    return;
  CHECK(same_values(&s.image.model, &s.cleaning.model), "the model changed");
  CHECK(fabs(wg_get(&s.image.residual, 71, 15) + 0.2) < 4 * noise, "the model was not subtracted");
  s.cleaning.niter = 1000;
  CHECK_OK(clean_scene(&s));
  expect_fluxes(points, 2, 3, 6 * noise);
  CHECK(wg_get(&s.image.model, 20, 60) == 1, "a source that was right was changed");
}

static void a_facet_is_cleaned_in_its_place(void) {
  set_scene(&s);
  observe(&s, &(blob){48 + 200, 33 - 100, 1, 0, 0}, 1, noise);
  s.options.center[0] = 200 * scene_pixel;
  s.options.center[1] = -100 * scene_pixel;
  s.weighting.taper = 2 * scene_pixel;
  s.weighting.uv_range[0] = 20;
  s.weighting.uv_range[1] = 150;
  if (!CHECK_OK(clean_scene(&s)))
    return;
  expect_fluxes(&(blob){48, 33, 1, 0, 0}, 1, 1.5, 6 * noise);
  expect_true_residual(&s);
}

/* The residual smoothed by a Gaussian at a pixel. */
static double smoothed_residual(blob at) {
  const double fall = log(16) / (at.width * at.width);
  double sum = 0;
  for (int j = 0; j < NY; j++)
    for (int i = 0; i < NX; i++)
      sum += wg_get(&s.image.residual, i, j) * exp(-fall * (pow(i - at.i, 2) + pow(j - at.j, 2)));
  return sum * fall / WG_PI;
}

/* The greatest strength of a scale around the source, at every fourth pixel from the
 * centre. A component's response to itself is the mean square of its visibilities. */
static double greatest_strength(double width) {
  double response = 0, peak = 0;
  for (int k = 0; k < SCENE_ROWS * SCENE_CHANNELS; k++)
    response += pow(
        cabs(blob_visibility(&s, (blob){0, 0, 1, width, 0}, k % SCENE_ROWS, k / SCENE_ROWS)), 2);
  for (int j = NY / 2 - 20; j <= NY / 2 + 20; j += 4)
    for (int i = NX / 2 - 28; i <= NX / 2 + 8; i += 4)
      peak = fmax(peak, fabs(smoothed_residual((blob){i, j, 1, width, 0})));
  return peak / sqrt(response / (SCENE_ROWS * SCENE_CHANNELS));
}

/* A scale wider than the source takes too much, and leaves rings. Whatever the noise, they must end
 * under the threshold at every scale, and the flux must come right as the threshold falls. */
static void what_is_left_of_a_source_is_under_the_threshold(void) {
  static const blob source = {30, 40, 3, 12, 0};
  static const double widths[] = {0, 7, 14};
  for (int k = 0; k < 12; k++) {
    const double level = k % 2 ? noise / 10 : noise;
    set_scene(&s);
    observe(&s, &source, 1, level);
    s.cleaning.scales = doubles(widths, 1, 3);
    s.cleaning.auto_threshold = 0;
    s.cleaning.threshold = 3 * level;
    if (!CHECK_OK(clean_scene(&s)))
      return;
    expect_stop(&s, "threshold");
    for (int n = 0; n < 3; n++) {
      const double strength = n ? greatest_strength(widths[n]) : peak_of(&s.image.residual);
      CHECK(strength < 3 * level, "%g is left at a width of %g", strength, widths[n]);
    }
    const double flux = flux_near(&s.image.model, 0, source, 30);
    CHECK(fabs(flux - source.flux) < 20 * s.cleaning.threshold, "the source has %g Jy", flux);
  }
}

int main(void) {
  RUN(points_are_found_and_noise_is_left);
  RUN(each_iteration_takes_its_gain);
  RUN(scales_take_extended_sources_in_few_iterations);
  RUN(slices_share_their_components_places);
  RUN(with_a_dish_the_model_is_the_sky);
  RUN(components_stay_in_the_region);
  RUN(a_starting_model_is_continued);
  RUN(a_facet_is_cleaned_in_its_place);
  RUN(what_is_left_of_a_source_is_under_the_threshold);
  wgrid_sky_image_free(&s.image);
  return check_finish();
}
