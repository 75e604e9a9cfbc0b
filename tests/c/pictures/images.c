/* The cells, frame, colours and words of an image's picture. */
#include <float.h>

#include "showing.h"

/* The shade at a place on the axes, give or take `reach` cells, that is farthest from 0. */
static double shade_near(double x, double y, int64_t reach) {
  const int64_t *count = picture.shades.shape;
  const double *across = picture.x.range, *up = picture.y.range;
  const int64_t i = (int64_t)((x - across[1]) / (across[0] - across[1]) * (double)count[0]);
  const int64_t j = (int64_t)((y - up[0]) / (up[1] - up[0]) * (double)count[1]);
  double found = 0;
  for (int64_t a = wg_max(i - reach, 0); a <= wg_min(i + reach, count[0] - 1); a++)
    for (int64_t b = wg_max(j - reach, 0); b <= wg_min(j + reach, count[1] - 1); b++)
      found =
          fabs(wg_get(&picture.shades, a, b)) > fabs(found) ? wg_get(&picture.shades, a, b) : found;
  return found;
}

static void a_peak_of_either_sign_keeps_its_value_and_place(void) {
  for (int trial = 0; trial < 30; trial++) {
    const int64_t nx = 40 + (int64_t)(600 * chance()), ny = 40 + (int64_t)(200 * chance());
    const wgrid_array pixels = blank_image(nx, ny, 1, 1).dirty;
    const int64_t i = trial < 2 ? (nx - 1) * trial : (int64_t)((double)nx * chance());
    const int64_t j = trial < 2 ? (ny - 1) * trial : (int64_t)((double)ny * chance());
    const double peak = trial % 3 ? 9 : -9;
    add_noise(&pixels, trial % 2);
    wg_set(&pixels, i, j, peak, 0);
    options.dots = 20 + (int64_t)(200 * chance());
    wg_arena_free(&picture.arena);
    if (CHECK_OK(wg_show_matrix(&pixels, 1, &options, &picture)))
      CHECK(shade_near((double)i + 1, (double)j + 1, 1) == peak &&
                wg_max(picture.shades.shape[0], picture.shades.shape[1]) <= options.dots,
            "trial %d", trial);
  }
}

static void blank_pixels_hide_no_neighbour(void) {
  const wgrid_sky_image image = blank_image(4, 4, 1, DEGREE);
  for (int k = 0; k < 16; k++)
    wg_set(&image.dirty, k % 4, k / 4, k == 5 ? -2 : k == 15 ? 3 : k == 3 ? INFINITY : NAN, 0);
  options.dots = 2;
  if (CHECK_OK(show(&image)))
    CHECK(wg_get(&picture.shades, 0, 0) == -2 && wg_get(&picture.shades, 1, 0) == 3 &&
              isnan(wg_get(&picture.shades, 0, 1)) && picture.bar.range[1] == 3,
          "the shades differ");
}

static void offsets_have_a_fitting_unit(void) {
  const char *const labels[] = {"l, to the east (\302\265as)", "l, to the east (mas)",
                                "l, to the east (arcsec)", "l, to the east (arcmin)",
                                "l, to the east (deg)"};
  const double per_degree[] = {3.6e9, 3.6e6, 3600, 60, 1};
  for (int k = 0; k < 5; k++) {
    const wgrid_sky_image image = blank_image(20, 10, 1, DEGREE / per_degree[k]);
    CHECK_OK(show(&image));
    CHECK_TEXT(picture.x.label, labels[k]);
    CHECK_TEXT(picture.x.marks, "-10\n-5\n0\n5");
    CHECK(fabs(picture.x.range[0] - 9.5) + fabs(picture.y.range[0] + 5.5) < 1e-9 &&
              picture.aspect == 0.5,
          "the frame starts at %g, %g", picture.x.range[0], picture.y.range[0]);
  }
}

static double by_formula(wg_colour_stretch stretch, double value, const double limits[2],
                         double knee) {
  if (stretch == WG_LOG)
    return log(value / limits[0]) / log(limits[1] / limits[0]);
  if (stretch == WG_ASINH)
    return (asinh(value / knee) - asinh(limits[0] / knee)) /
           (asinh(limits[1] / knee) - asinh(limits[0] / knee));
  return (value - limits[0]) / (limits[1] - limits[0]);
}

static double along_bar(double place) {
  return (place - picture.bar.range[0]) / (picture.bar.range[1] - picture.bar.range[0]);
}

static void shades_and_ticks_follow_the_stretch(void) {
  for (wg_colour_stretch stretch = WG_LINEAR; stretch <= WG_LOG; stretch++) {
    const wgrid_sky_image image = blank_image(8, 8, 1, DEGREE);
    wg_set(&image.dirty, 2, 3, 0.004, 0);
    options.stretch = (int)stretch;
    options.limits[0] = 1e-5;
    options.limits[1] = 0.05;
    if (!CHECK_OK(show(&image)))
      continue;
    CHECK_TEXT(picture.bar.label, "mJy/beam");
    CHECK(fabs(along_bar(wg_get(&picture.shades, 2, 3)) -
               by_formula(stretch, 0.004, options.limits, 5e-5)) < 1e-12 &&
              along_bar(wg_get(&picture.shades, 0, 0)) <= 0 && picture.bar.ticks.shape[0] >= 4,
          "stretch %d", stretch);
    for (int64_t k = 0; k < picture.bar.ticks.shape[0]; k++) {
      const double value = strtod(mark_of(&picture.bar, k), NULL) / 1000;
      CHECK(fabs(along_bar(wg_get(&picture.bar.ticks, k, 0)) -
                 by_formula(stretch, value, options.limits, 5e-5)) < 1e-12,
            "the tick of %g", value);
    }
  }
}

static void any_values_give_a_finite_bar(void) {
  const double values[] = {0,    1,       1 + 1e-15, -3,  1e-320,  1e-30,
                           1e30, DBL_MAX, -DBL_MAX,  NAN, INFINITY};
  for (int k = 0; k < 3 * LENGTH(values) * LENGTH(values); k++) {
    const double a = values[k / 3 % LENGTH(values)], b = values[k / 3 / LENGTH(values)];
    const wgrid_sky_image image = blank_image(2, 1, 1, DEGREE);
    wg_set(&image.dirty, 0, 0, a, 0);
    wg_set(&image.dirty, 1, 0, b, 0);
    options.stretch = k % 3;
    options.contours = wgrid_string("auto");
    if (show(&image) != WGRID_OK) {
      CHECK(options.stretch == WG_LOG && !(a > 0 && isfinite(a)), "%s", wgrid_message());
      continue;
    }
    CHECK(picture.bar.range[0] < picture.bar.range[1] && isfinite(along_bar(0)) &&
              isnan(wg_get(&picture.shades, 0, 0)) == isnan(a),
          "%g and %g, stretch %d", a, b, options.stretch);
    for (int64_t tick = 0; tick < picture.bar.ticks.shape[0]; tick++)
      CHECK(fabs(along_bar(wg_get(&picture.bar.ticks, tick, 0)) - 0.5) <= 0.5 + 1e-9,
            "a tick of %g and %g, stretch %d", a, b, options.stretch);
  }
}

static void a_zoom_keeps_the_pixels_in_place(void) {
  wgrid_sky_image image = blank_image(100, 80, 1, DEGREE / 10);
  image.center[0] = 3 * DEGREE;
  wg_set(&image.dirty, 70, 10, 1, 0); /* at 5 and -3 degrees */
  wg_set(&image.dirty, 0, 0, 100, 0);
  options.zoom = numbers((double[]){5.55 * DEGREE, 4.05 * DEGREE, -9 * DEGREE, -1.95 * DEGREE}, 4);
  if (CHECK_OK(show(&image)))
    CHECK(shade_near(5, -3, 0) == 1 && picture.bar.range[1] == 1 && picture.shades.shape[0] == 15 &&
              picture.shades.shape[1] == 21,
          "the zoom differs");
  options.zoom = numbers((double[]){0.5, 0.6, 0, 1}, 4);
  CHECK_REFUSAL(show(&image), WGRID_ERROR_VALUE, "zoom", "axis 1", "no pixel");
}

static int is_whole(void) {
  return fabs(picture.x.range[0] - picture.x.range[1] - 25.6) < 1e-9;
}

static void the_frame_holds_all_the_emission(void) {
  wgrid_sky_image image = blank_image(256, 256, 1, DEGREE / 10);
  image.beam = (wgrid_beam){0.4 * DEGREE, 0.4 * DEGREE, 0};
  add_noise(&image.dirty, 0.01);
  CHECK(show(&image) == WGRID_OK && is_whole(), "noise alone is cut");
  add_blob(&image.dirty, 148, 128, 4, 1);
  add_blob(&image.dirty, 188, 158, 4, 0.1);
  CHECK_OK(show(&image));
  CHECK(picture.x.range[0] - picture.x.range[1] < 8 && picture.x.range[0] > 6.2 &&
            picture.x.range[1] < 1.8 && picture.y.range[0] < -0.2 && picture.y.range[1] > 3.2,
        "l goes from %g to %g", picture.x.range[1], picture.x.range[0]);
  CHECK(picture.shades.shape[0] > 150 && shade_near(2, 0, 0) == wg_get(&image.dirty, 148, 128),
        "interpolation has changed the peak");
  options.zoom = wgrid_string("all");
  CHECK(show(&image) == WGRID_OK && is_whole(), "\"all\" is cut");
  reset_options();
  add_blob(&image.dirty, 5, 250, 4, -0.1);
  CHECK(show(&image) == WGRID_OK && is_whole(), "a far source is cut off");
}

static void slices_are_found_and_named(void) {
  wgrid_sky_image image = blank_image(3, 3, 6, DEGREE);
  image.stokes = (wgrid_stokes_list){2, {WGRID_I, WGRID_V}};
  image.band_freq = numbers((double[]){1e9, 1.25e9, 1.5e9}, 3);
  strcpy(image.object, "3C 286");
  for (int k = 0; k < 6; k++)
    wg_set(&image.dirty, 1, 3 * k + 1, k + 1, 0);
  const wgrid_array four[] = {numbers((double[]){4}, 1), numbers((double[]){2, 2}, 2)};
  for (int k = 0; k < 2; k++) {
    options.slice = four[k];
    CHECK(show(&image) == WGRID_OK && shade_near(0, 0, 0) == 4, "form %d", k);
    CHECK_TEXT(picture.title, "3C 286: dirty image, Stokes V, 1.25 GHz");
  }
  options.slice = wgrid_string("v");
  CHECK(show(&image) == WGRID_OK && shade_near(0, 0, 0) == 2, "by name");
  options.slice = wgrid_string("Q");
  CHECK_REFUSAL(show(&image), WGRID_ERROR_VALUE, "slice", "I, V");
  options.slice = numbers((double[]){7}, 1);
  CHECK_REFUSAL(show(&image), WGRID_ERROR_VALUE, "slice", "1 to 6");
  options.slice = numbers((double[]){3, 1}, 2);
  CHECK_REFUSAL(show(&image), WGRID_ERROR_VALUE, "slice", "1 to 2", "1 to 3");
}

static void restored_comes_first(void) {
  wgrid_sky_image image = blank_image(3, 3, 1, DEGREE);
  wg_set(&image.dirty, 0, 0, 1, 0);
  image.restored = image.model = image.dirty;
  CHECK_OK(show(&image));
  CHECK_TEXT(picture.title, "restored image");
  options.what = WGRID_MODEL;
  CHECK_OK(show(&image));
  CHECK_TEXT(picture.bar.label, "Jy/pixel");
  options.what = WGRID_PSF;
  CHECK_REFUSAL(show(&image), WGRID_ERROR_VALUE, "psf", "restored", "dirty", "model");
}

static void titles_become_valid_text(void) {
  static const char *const cases[][2] = {
      {"\xe5\xa4\xa9 \xf0\x9f\x93\xa1", "\xe5\xa4\xa9 \xf0\x9f\x93\xa1"},
      {"Andr\xe9", "Andr\xc3\xa9"},
      {"\xe5\xa4", "\xc3\xa5\xc2\xa4"},
      {"\xc0\xaf", "\xc3\x80\xc2\xaf"},
      {"\xed\xa0\x80", "\xc3\xad\xc2\xa0 "},
      {"\xf8\x90\x80\x80", "\xc3\xb8   "},
      {"\xef\xbf\xbf\t\n%s_^\\", "  \n%s_^\\"},
      {"", ""}};
  const wgrid_sky_image image = blank_image(1, 1, 1, DEGREE);
  for (int k = 0; k < LENGTH(cases); k++) {
    options.title = wgrid_string(cases[k][0]);
    CHECK_OK(show(&image));
    CHECK_TEXT(picture.title, cases[k][1]);
  }
  char endless[3001] = "";
  for (int k = 0; k < 3000; k++)
    endless[k] = "\xc3\xa9"[k % 2];
  options.title = wgrid_string(endless);
  CHECK(show(&image) == WGRID_OK && strlen(picture.title.text) == WG_TEXT_SIZE - 2, "cut badly");
}

static void wrong_limits_are_refused(void) {
  const wgrid_sky_image image = blank_image(3, 3, 1, DEGREE);
  options.stretch = WG_LOG;
  CHECK_REFUSAL(show(&image), WGRID_ERROR_VALUE, "log", "asinh");
  options.limits[0] = 0;
  CHECK_REFUSAL(show(&image), WGRID_ERROR_VALUE, "limits", "above 0");
  options.limits[1] = -1;
  CHECK_REFUSAL(show(&image), WGRID_ERROR_VALUE, "limits", "below");
}

static void a_failed_allocation_leaks_nothing(void) {
  wgrid_sky_image image = blank_image(200, 200, 1, DEGREE / 10);
  image.beam = (wgrid_beam){DEGREE, DEGREE, 0};
  add_noise(&image.dirty, 0.01);
  add_blob(&image.dirty, 100, 100, 10, 1);
  options.contours = wgrid_string("auto");
  options.axes = WG_RADEC_AXES;
  for (int64_t n = 1, is_done = 0; !is_done; n++) {
    wg_fail_allocation(n);
    const wgrid_status status = show(&image);
    is_done = wg_fail_allocation(0) > 0;
    CHECK_STATUS(status, is_done ? WGRID_OK : WGRID_ERROR_MEMORY);
  }
  wg_arena_free(&picture.arena);
  CHECK(wg_live_blocks() == 0, "blocks are left");
}

int main(void) {
  RUN(a_peak_of_either_sign_keeps_its_value_and_place);
  RUN(blank_pixels_hide_no_neighbour);
  RUN(offsets_have_a_fitting_unit);
  RUN(shades_and_ticks_follow_the_stretch);
  RUN(any_values_give_a_finite_bar);
  RUN(a_zoom_keeps_the_pixels_in_place);
  RUN(the_frame_holds_all_the_emission);
  RUN(slices_are_found_and_named);
  RUN(restored_comes_first);
  RUN(titles_become_valid_text);
  RUN(wrong_limits_are_refused);
  RUN(a_failed_allocation_leaks_nothing);
  return check_finish();
}
