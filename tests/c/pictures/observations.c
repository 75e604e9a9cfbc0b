/* The uv coverage, and amplitude against uv distance. */
#include "showing.h"

static wgrid_status show_observation(const wgrid_observation *obs) {
  wg_arena_free(&picture.arena);
  return wg_show_observation(obs, &options, &picture);
}

static int has_point(double x, double y, double slack) {
  for (int64_t k = 0; k < picture.points.shape[0]; k++)
    if (hypot(wg_get(&picture.points, k, 0) - x, wg_get(&picture.points, k, 1) - y) <= slack)
      return 1;
  return 0;
}

/* Wavelengths of 1 m and 0.5 m. Of I, two samples are active and finite; of Q, one. */
static wgrid_observation small_observation(void) {
  static const double uvw[] = {30, 40, 7, NAN, NAN, NAN, 900, 0, 0};
  static const double freq[] = {WG_LIGHT_SPEED, 2 * WG_LIGHT_SPEED}, wgt[] = {1, 1, 0};
  static const double vis[24] = {3, 4, 0, -2, 0.06, 0.08, 9, 9};
  static const unsigned char mask[] = {1, 1, 1, 0, 0, 1, 0, 0, 1, 1, 1, 1};
  reset_options();
  return (wgrid_observation){.size = sizeof(wgrid_observation),
                             .uvw = wgrid_row_major(uvw, WGRID_FLOAT64, 3, 3),
                             .freq = numbers(freq, 2),
                             .vis = wgrid_row_major(vis, WGRID_COMPLEX128, 3, 4),
                             .wgt = numbers(wgt, 3),
                             .mask = wgrid_row_major(mask, WGRID_BOOL, 3, 4),
                             .stokes = {2, {WGRID_I, WGRID_Q}}};
}

static void the_coverage_has_active_samples_and_their_mirror_images(void) {
  const wgrid_observation obs = small_observation();
  CHECK_OK(show_observation(&obs));
  CHECK(picture.points.shape[0] == 4 && has_point(30, 40, 1e-9) && has_point(-30, -40, 1e-9) &&
            has_point(60, 80, 1e-9) && has_point(-60, -80, 1e-9),
        "the points differ");
  CHECK(picture.x.range[0] > 80 && picture.x.range[1] < -80 && picture.aspect == 1, "the frame");
  options.zoom = numbers((double[]){0, 50, 0, 50}, 4);
  CHECK(show_observation(&obs) == WGRID_OK && picture.points.shape[0] == 1, "the zoom");
  options.contours = wgrid_string("auto");
  CHECK_REFUSAL(show_observation(&obs), WGRID_ERROR_VALUE, "contours");
}

static void amplitudes_follow_the_slice(void) {
  wgrid_observation obs = small_observation();
  options.what = WG_SHOW_AMPLITUDE;
  CHECK_OK(show_observation(&obs));
  CHECK(picture.points.shape[0] == 2 && has_point(50, 5, 1e-9) && has_point(100, 2, 1e-9), "of I");
  CHECK_TEXT(picture.y.label, "amplitude (Jy)");
  options.zoom = numbers((double[]){70}, 1);
  CHECK(show_observation(&obs) == WGRID_OK && picture.points.shape[0] == 1, "the zoom");
  options.slice = wgrid_string("Q");
  CHECK(show_observation(&obs) == WGRID_OK && has_point(50, 0.1, 1e-9), "of Q");
  CHECK_TEXT(picture.title, "amplitude, Stokes Q");
  obs.vis = (wgrid_array){0};
  CHECK_REFUSAL(show_observation(&obs), WGRID_ERROR_TYPE, "obs.vis");
}

static void thinning_loses_no_stray_sample(void) {
  enum { ROWS = 3000, CHANNELS = 100 };
  static double uvw[ROWS][3], freq[CHANNELS];
  static unsigned char mask[ROWS][CHANNELS];
  for (int k = 0; k < ROWS * CHANNELS; k++) {
    uvw[k / CHANNELS][k % 3] = 100 * chance();
    freq[k % CHANNELS] = WG_LIGHT_SPEED * (1 + 0.001 * (k % CHANNELS));
    mask[k / CHANNELS][k % CHANNELS] = k / CHANNELS != 1234 || k % CHANNELS == 50;
  }
  uvw[1234][0] = uvw[1234][1] = 1000;
  const wgrid_observation obs = {.size = sizeof obs,
                                 .uvw = wgrid_row_major(uvw, WGRID_FLOAT64, ROWS, 3),
                                 .freq = numbers(freq, CHANNELS),
                                 .mask = wgrid_row_major(mask, WGRID_BOOL, ROWS, CHANNELS)};
  reset_options();
  CHECK_OK(show_observation(&obs));
  CHECK(picture.points.shape[0] < 2000 && has_point(1050, 1050, 1e-9), "the stray one is lost");
  for (int row = 0; row < ROWS; row += 100)
    CHECK(has_point(-uvw[row][0], -uvw[row][1], 7), "row %d is lost", row);
}

int main(void) {
  RUN(the_coverage_has_active_samples_and_their_mirror_images);
  RUN(amplitudes_follow_the_slice);
  RUN(thinning_loses_no_stray_sample);
  return check_finish();
}
