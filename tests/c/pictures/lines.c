/* Contours, the beam's outline, and the ticks and lines of RA and Dec. */
#include "showing.h"

static double x_of(const wgrid_array *line, int64_t k) {
  return wg_get(line, k, 0);
}

static double y_of(const wgrid_array *line, int64_t k) {
  return wg_get(line, k, 1);
}

static void check_circle(const wgrid_array *line, double x, double y, double radius) {
  const int64_t last = line->shape[0] - 2; /* before the pen is lifted */
  if (!CHECK(last > 20, "too few points"))
    return;
  CHECK(x_of(line, 0) == x_of(line, last) && y_of(line, 0) == y_of(line, last), "not closed");
  for (int64_t k = 0; k <= last; k++)
    CHECK(fabs(hypot(x_of(line, k) - x, y_of(line, k) - y) - radius) < 0.01, "point %d", (int)k);
}

static void a_gaussian_has_a_circle_at_half_maximum(void) {
  const wgrid_sky_image image = blank_image(120, 90, 1, DEGREE / 10);
  add_blob(&image.dirty, 90, 55, 16, 2);
  add_blob(&image.dirty, 30, 25, 12, -1);
  options.contours = numbers((double[]){1, -0.5, 7}, 3);
  CHECK_OK(show(&image));
  check_circle(&picture.contours, 3, 1, 0.8);
  check_circle(&picture.negative_contours, -3, -2, 0.6);
}

/* Noise has saddles and open ends. Each crossing of the level is on one stroke, once. */
static void contours_pass_every_crossing(void) {
  const wgrid_sky_image image = blank_image(31, 23, 1, DEGREE);
  const wgrid_array *line = &picture.contours;
  add_noise(&image.dirty, 1);
  options.contours = numbers((double[]){0.2}, 1);
  CHECK_OK(show(&image));
  int64_t crossings = 0;
  for (int64_t j = 0; j < 23; j++)
    for (int64_t i = 0; i < 31; i++) {
      const int is_high = wg_get(&image.dirty, i, j) > 0.2;
      crossings += i > 0 && is_high != (wg_get(&image.dirty, i - 1, j) > 0.2);
      crossings += j > 0 && is_high != (wg_get(&image.dirty, i, j - 1) > 0.2);
    }
  for (int64_t k = 0, start = 0; k < line->shape[0]; k++) {
    if (isnan(x_of(line, k)))
      start = k + 1;
    else
      crossings -=
          k == start || x_of(line, k) != x_of(line, start) || y_of(line, k) != y_of(line, start);
    if (k > start)
      CHECK(hypot(x_of(line, k) - x_of(line, k - 1), y_of(line, k) - y_of(line, k - 1)) < 1.42,
            "a jump at point %d", (int)k);
  }
  CHECK(crossings == 0, "%d crossings are left", (int)crossings);
  options.contours = numbers((double[]){1, NAN}, 2);
  CHECK_REFUSAL(show(&image), WGRID_ERROR_VALUE, "contours", "level 2");
}

static void the_beam_leans_from_north_through_east(void) {
  wgrid_sky_image image = blank_image(100, 100, 1, DEGREE / 10);
  image.beam = (wgrid_beam){2 * DEGREE, DEGREE, 30 * DEGREE};
  CHECK_OK(show(&image));
  const int64_t count = picture.beam.shape[0];
  double middle[2] = {0, 0};
  for (int64_t k = 0; k < 2 * count; k++)
    middle[k % 2] += wg_get(&picture.beam, k / 2, k % 2) / (double)count;
  CHECK(count > 20 && middle[0] > 3 && middle[1] < -3, "it is at %g, %g", middle[0], middle[1]);
  for (int64_t k = 0; k < count; k++) {
    const double l = x_of(&picture.beam, k) - middle[0], m = y_of(&picture.beam, k) - middle[1];
    const double turn = atan2(l, m) - 30 * DEGREE;
    CHECK(fabs(hypot(l, m) * hypot(cos(turn), 2 * sin(turn)) - 1) < 1e-9, "point %d", (int)k);
  }
}

static double degrees_in(const char *mark) {
  char *at;
  const double whole = fabs(strtod(mark, &at)), minutes = strtod(at + 1, &at);
  const double seconds = strtod(at + 1, &at);
  CHECK(minutes < 60 && seconds < 60, "%s", mark);
  return (*mark == '-' ? -1 : 1) * (whole + minutes / 60 + seconds / 3600);
}

/* A tick at right ascension a, at (l, m, n): the plane of its meridian holds the point. A tick at
 * declination d: the point's height above the equator is sin d. Both are distances in radians. */
static void check_ticks(const wgrid_sky_image *image, double unit) {
  for (int is_dec = 0; is_dec < 2; is_dec++) {
    const wg_ruler *ruler = is_dec ? &picture.y : &picture.x;
    CHECK(ruler->ticks.shape[0] >= 2, "too few ticks at Dec %g: %s", image->dec, ruler->marks.text);
    for (int64_t k = 0; k < ruler->ticks.shape[0]; k++) {
      const double l = unit * (is_dec ? picture.x.range[0] : wg_get(&ruler->ticks, k, 0));
      const double m = unit * (is_dec ? wg_get(&ruler->ticks, k, 0) : picture.y.range[0]);
      const double n = sqrt(1 - l * l - m * m), c = cos(image->dec), s = sin(image->dec);
      const double angle = degrees_in(mark_of(ruler, k)) * DEGREE, turn = 15 * angle - image->ra;
      const double miss =
          is_dec ? m * c + n * s - sin(angle) : l * cos(turn) - (n * c - m * s) * sin(turn);
      CHECK(fabs(miss) < 0.01 * image->pixsize[0], "%s misses by %g", ruler->marks.text, miss);
    }
  }
}

static void ticks_lie_at_their_coordinates(void) {
  const double places[][2] = {{187.7, 12.4}, {0, 0}, {359.99, -0.001}, {-20, -75}, {100, 90}};
  const double units[] = {DEGREE / 3.6e9, DEGREE / 3600, DEGREE / 60, DEGREE};
  for (int k = 0; k < LENGTH(places) * LENGTH(units); k++) {
    const double unit = units[k % LENGTH(units)];
    wgrid_sky_image image = blank_image(40, 40, 1, unit);
    image.ra = places[k / LENGTH(units)][0] * DEGREE;
    image.dec = places[k / LENGTH(units)][1] * DEGREE;
    image.equinox = 2000;
    options.axes = WG_RADEC_AXES;
    if (CHECK_OK(show(&image)))
      check_ticks(&image, unit);
  }
  CHECK_TEXT(picture.x.label, "Right ascension (J2000)");
}

static void about_a_pole_the_graticule_is_rings_and_spokes(void) {
  wgrid_sky_image image = blank_image(40, 40, 1, DEGREE);
  image.dec = -90 * DEGREE;
  options.axes = WG_RADEC_AXES;
  CHECK_OK(show(&image));
  CHECK(picture.graticule.shape[0] > 1000, "no graticule");
  for (int64_t k = 0; k < picture.graticule.shape[0]; k++) {
    const double l = x_of(&picture.graticule, k) * DEGREE, m = y_of(&picture.graticule, k) * DEGREE;
    const double ring = remainder(asin(hypot(l, m)), 5 * DEGREE);
    CHECK(isnan(l) || fabs(ring * remainder(atan2(l, m), 15 * DEGREE)) < 1e-12, "%g, %g", l, m);
  }
  image.center[0] = 3;
  CHECK_REFUSAL(show(&image), WGRID_ERROR_VALUE, "horizon");
}

int main(void) {
  RUN(a_gaussian_has_a_circle_at_half_maximum);
  RUN(contours_pass_every_crossing);
  RUN(the_beam_leans_from_north_through_east);
  RUN(ticks_lie_at_their_coordinates);
  RUN(about_a_pole_the_graticule_is_rings_and_spokes);
  return check_finish();
}
