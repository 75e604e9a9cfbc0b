/* wgrid_simulate against geometry in the horizon's frame, plain sums and statistics. */
#include "imaging/fixture.h"

static const double enu[3][3] = {{5, -20, 1}, {105, 10, -2}, {-40, 70, 4}};
static wgrid_observation obs = {.size = sizeof obs}, other = {.size = sizeof other};

static int simulate(const wgrid_simulation *simulation, wgrid_observation *result) {
  wgrid_observation_free(result);
  return CHECK_OK(wgrid_simulate(simulation, result));
}

static wgrid_simulation three_antennas(void) {
  wgrid_simulation simulation = default_simulation();
  simulation.antennas = doubles(enu, 3, 3);
  simulation.latitude = 0.6;
  simulation.dec = 0.3;
  simulation.ra = 2;
  simulation.hour_angles[0] = -1;
  simulation.hour_angles[1] = 3;
  simulation.times = 5;
  return simulation;
}

/* How much nearer a star is to the second antenna than to the first, in metres. */
static double lead_of(int64_t row, double latitude, double hour_angle, double dec) {
  const double star[3] = {-cos(dec) * sin(hour_angle),
                          sin(dec) * cos(latitude) - cos(dec) * cos(hour_angle) * sin(latitude),
                          sin(dec) * sin(latitude) + cos(dec) * cos(hour_angle) * cos(latitude)};
  const double *first = enu[(int)wg_get(&obs.antenna1, row, 0) - 1];
  const double *second = enu[(int)wg_get(&obs.antenna2, row, 0) - 1];
  double lead = 0;
  for (int axis = 0; axis < 3; axis++)
    lead += (second[axis] - first[axis]) * star[axis];
  return lead;
}

/* A star to the north-east of the phase centre, with no use of u, v and w. */
static void phases_are_those_of_the_path_lengths(void) {
  const double east = 0.25, dec = 0.5;
  const double source[3] = {cos(dec) * sin(east),
                            sin(dec) * cos(0.3) - cos(dec) * sin(0.3) * cos(east), 2};
  wgrid_simulation simulation = three_antennas();
  simulation.sources = doubles(source, 1, 3);
  if (!simulate(&simulation, &obs) || !CHECK(obs.uvw.shape[0] == 15, "wrong number of rows"))
    return;
  for (int64_t row = 0; row < 15; row++)
    for (int channel = 0; channel < 4; channel++) {
      const int64_t hours = row / 3 - 1;
      const double angle = (double)hours * WG_PI / 12, freq = 142.5e6 + 5e6 * channel;
      const double path = lead_of(row, 0.6, angle - east, dec) - lead_of(row, 0.6, angle, 0.3);
      const double complex wanted = 2 * cexp(-2 * WG_PI * I * path * freq / 299792458);
      CHECK(cabs(visibility(&obs, row, channel) - wanted) < 1e-11, "row %d", (int)row);
      CHECK(wg_get(&obs.wgt, row, channel) == 1 && wg_get(&obs.mask, row, channel) == 1, "flags");
    }
}

/* Greenwich sidereal time is 18.697375 + 24.0657098 hours a day since J2000. */
static void expect_hour_angles(double longitude) {
  for (int64_t step = 0; step < 5; step++) {
    const double days = wg_get(&obs.time, 3 * step, 0) - 51544.5;
    const double hours = 18.697375 + 24.0657098 * days + (longitude - obs.ra) * 12 / WG_PI;
    CHECK(fabs(remainder(hours - (double)(step - 1), 24)) < 1e-5, "hour angle %g", hours);
  }
}

static void geocentric_positions_give_the_same_track(void) {
  const double latitude = 0.6, longitude = -1.9;
  double itrf[3][3];
  for (int k = 0; k < 3; k++) {
    const double east = enu[k][0] - 70. / 3, north = enu[k][1] - 20, up = enu[k][2] + 6.37e6;
    const double from_axis = up * cos(latitude) - north * sin(latitude);
    itrf[k][0] = from_axis * cos(longitude) - east * sin(longitude);
    itrf[k][1] = from_axis * sin(longitude) + east * cos(longitude);
    itrf[k][2] = up * sin(latitude) + north * cos(latitude);
  }
  wgrid_simulation simulation = three_antennas();
  if (!simulate(&simulation, &other))
    return;
  simulation.antennas = doubles(itrf, 3, 3);
  simulation.frame = WGRID_ITRF;
  simulation.latitude = 0;
  if (!simulate(&simulation, &obs))
    return;
  expect_hour_angles(longitude);
  for (int k = 0; k < 45; k++)
    CHECK(fabs(wg_get(&obs.uvw, k / 3, k % 3) - wg_get(&other.uvw, k / 3, k % 3)) < 1e-7, "uvw");
}

static void an_image_adds_its_pixels_in_janskys(void) {
  const float image[3][4] = {{2, 0, 0, 0}, {0, 0, 0, 0}, {0, 0, 0, -1}};
  const double source[3] = {0.1, 0.2, 0.5}, freq[2] = {9e7, 5e7};
  wgrid_simulation simulation = three_antennas();
  simulation.image = wgrid_row_major(image, WGRID_FLOAT32, 3, 4);
  simulation.pixsize[0] = 0.3;
  simulation.pixsize[1] = 0.2;
  simulation.freq = doubles(freq, 1, 2);
  for (int has_source = 0; has_source < 2; has_source++) {
    simulation.sources = has_source ? doubles(source, 3, 1) : (wgrid_array){0};
    if (!simulate(&simulation, &obs))
      return;
    CHECK(obs.freq.shape[0] == 2 && wg_get(&obs.freq, 1, 0) == 5e7, "freq was not taken");
    for (int k = 0; k < 30; k++) {
      const double complex wanted = 2 * fringe(&obs, k / 2, k % 2, -0.3, -0.4, 1) -
                                    fringe(&obs, k / 2, k % 2, 0.3, 0.2, 1) +
                                    0.5 * has_source * fringe(&obs, k / 2, k % 2, 0.1, 0.2, 1);
      CHECK(cabs(visibility(&obs, k / 2, k % 2) - wanted) < 2e-9, "sample %d", k);
    }
  }
}

static wgrid_simulation only_noise(int64_t seed) {
  wgrid_simulation simulation = default_simulation();
  simulation.sources = doubles(NULL, 0, 3);
  simulation.noise = 0.5;
  simulation.seed = seed;
  return simulation;
}

/* Each mean must lie within five of its standard errors. */
static void noise_is_gaussian_and_independent(void) {
  const wgrid_simulation first = only_noise(0), second = only_noise(1);
  if (!simulate(&first, &obs) || !simulate(&second, &other))
    return;
  const int64_t rows = obs.vis.shape[0], count = wg_length(&obs.vis);
  const double variances[] = {1, 1, 2, 2, 96, 1, 1, 1, 1};
  double sums[WG_COUNT(variances)] = {0};
  for (int64_t k = 0; k < count; k++) {
    const int64_t row = k % rows, channel = k / rows;
    const double x = 2 * creal(visibility(&obs, row, channel));
    const double y = 2 * cimag(visibility(&obs, row, channel));
    const double terms[] = {x,
                            y,
                            x * x - 1,
                            y * y - 1,
                            pow(x, 4) - 3,
                            x * y,
                            x * 2 * creal(visibility(&obs, (row + 1) % rows, channel)),
                            x * 2 * creal(visibility(&obs, row, (channel + 1) % 4)),
                            x * 2 * creal(visibility(&other, row, channel))};
    for (size_t t = 0; t < WG_COUNT(terms); t++)
      sums[t] += terms[t];
  }
  for (size_t t = 0; t < WG_COUNT(sums); t++)
    CHECK(fabs(sums[t]) < 5 * sqrt(variances[t] * (double)count), "sum %zu is %g", t, sums[t]);
  CHECK(wg_get(&obs.wgt, rows - 1, 3) == 4, "wgt is not 1 / noise^2");
  CHECK(same_values(&obs.uvw, &other.uvw), "the seed moved the antennas");
}

/* SplitMix64's first two numbers from state 0, so that a seed keeps its meaning. */
static void seed_zero_draws_the_published_sequence(void) {
  const double first = 0xe220a8397b1dcdafp-64, second = 0x6e789e6aa1b965f4p-64;
  const double complex wanted = 0.5 * sqrt(-2 * log(first)) * cexp(2 * WG_PI * I * second);
  const wgrid_simulation simulation = only_noise(0);
  if (simulate(&simulation, &obs))
    CHECK(cabs(visibility(&obs, 0, 0) - wanted) < 1e-14, "the noise has changed");
}

static void a_generated_array_fills_its_diameter(void) {
  const double count = 50;
  wgrid_simulation simulation = default_simulation();
  simulation.antennas = doubles(&count, 1, 1);
  simulation.diameter = 1000;
  simulation.times = 1;
  if (!simulate(&simulation, &obs) || !CHECK(obs.uvw.shape[0] == 1225, "wrong number of rows"))
    return;
  double shortest = HUGE_VAL, longest = 0, highest = 0;
  for (int row = 0; row < 1225; row++) {
    const double length = hypot(wg_get(&obs.uvw, row, 0), wg_get(&obs.uvw, row, 1));
    shortest = fmin(shortest, length);
    longest = fmax(longest, length);
    highest = fmax(highest, fabs(wg_get(&obs.uvw, row, 2)));
  }
  CHECK(shortest > 10 && longest > 900 && longest <= 1000, "%g to %g m", shortest, longest);
  CHECK(highest < 1e-12, "w is %g at the zenith", highest);
}

static double dirty_at(double l, double m, int has_w) {
  const int64_t rows = obs.vis.shape[0], count = wg_length(&obs.vis);
  double sum = 0;
  for (int64_t k = 0; k < count; k++)
    sum += creal(visibility(&obs, k % rows, k / rows) *
                 conj(fringe(&obs, k % rows, k / rows, l, m, has_w)));
  return sum / (double)count;
}

static void the_default_sky_needs_the_w_term(void) {
  if (!simulate(NULL, &obs))
    return;
  const double center = dirty_at(0, 0, 1), corner = dirty_at(-0.14, -0.11, 1);
  const double smeared = dirty_at(-0.14, -0.11, 0);
  CHECK(fabs(center - 1) < 0.03 && fabs(corner - 0.9) < 0.03 && smeared < 0.4,
        "the centre reads %g, and a corner %g, or %g without w", center, corner, smeared);
}

int main(void) {
  RUN(phases_are_those_of_the_path_lengths);
  RUN(geocentric_positions_give_the_same_track);
  RUN(an_image_adds_its_pixels_in_janskys);
  RUN(noise_is_gaussian_and_independent);
  RUN(seed_zero_draws_the_published_sequence);
  RUN(a_generated_array_fills_its_diameter);
  RUN(the_default_sky_needs_the_w_term);
  wgrid_observation_free(&obs);
  wgrid_observation_free(&other);
  return check_finish();
}
