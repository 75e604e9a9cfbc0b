/* The fitted beam, for samples whose point spread function is known. */
#include "fixture.h"

enum { REACH = 12, SIDE = 2 * REACH + 1, COUNT = SIDE * SIDE };

static double uvw[COUNT][3], wgt[COUNT];
static const double one = 1, metre_wave = 299792458;

static wgrid_beam beam_for(int rows, wgrid_field field, wgrid_options options) {
  const wgrid_observation obs = {.size = sizeof obs,
                                 .uvw = doubles(uvw, rows, 3),
                                 .freq = doubles(&metre_wave, 1, 1),
                                 .vis = {(void *)&one, WGRID_FLOAT64, {rows, 1}, {0, 0}},
                                 .wgt = doubles(wgt, rows, 1)};
  wgrid_sky_image image = {.size = sizeof image};
  CHECK_OK(wgrid_image(&obs, &field, NULL, &options, &image));
  const wgrid_beam beam = image.beam;
  wgrid_sky_image_free(&image);
  return beam;
}

/* Gaussian weights on a lattice, whose transform is the Gaussian `beam`. */
static void lay_out_gaussian(wgrid_beam beam) {
  const double deviation = sqrt(2 * log(2)) / WG_PI; /* in wavelengths, for a width of 1 */
  for (int k = 0; k < COUNT; k++) {
    const int i = k % SIDE - REACH, j = k / SIDE - REACH;
    const double along = i / 2. * deviation / beam.major, across = j / 2. * deviation / beam.minor;
    uvw[k][0] = along * sin(beam.angle) + across * cos(beam.angle);
    uvw[k][1] = along * cos(beam.angle) - across * sin(beam.angle);
    uvw[k][2] = 0;
    wgt[k] = exp(-(i * i + j * j) / 8.);
  }
}

static void expect_beam(wgrid_beam got, wgrid_beam wanted, double tolerance) {
  const int is_round = wanted.major == wanted.minor;
  CHECK(fabs(got.major / wanted.major - 1) <= tolerance &&
            fabs(got.minor / wanted.minor - 1) <= tolerance && fabs(got.angle) <= WG_PI / 2 &&
            (is_round || fabs(sin(got.angle - wanted.angle)) <= tolerance),
        "the beam is %g x %g at %g, not %g x %g at %g", got.major, got.minor, got.angle,
        wanted.major, wanted.minor, wanted.angle);
}

static void gaussians_are_recovered_on_any_pixels(void) {
  const wgrid_beam beams[] = {{1, 1, 0},         {1.5, 1, 0.5}, {2, 1, -1.2},
                              {2, 1, WG_PI / 2}, {30, 1, 0.8},  {3000, 1, -0.3}};
  const wgrid_field fields[] = {{{40, 41}, {0.2, 0.2}},   {{41, 30}, {0.12, 0.25}}, /* good ones */
                                {{8, 8}, {3, 3}},                                   /* too coarse */
                                {{16, 16}, {1e-3, 1e-3}}, {{1, 1}, {0.2, 0.2}},     /* too small */
                                {{1, 30}, {0.2, 0.2}}};
  for (size_t b = 0; b < WG_COUNT(beams); b++)
    for (size_t f = 0; f < WG_COUNT(fields); f++) {
      const double unit = f % 2 ? 1e-4 : 1e-10;
      const wgrid_beam beam = {unit * beams[b].major, unit * beams[b].minor, beams[b].angle};
      wgrid_field field = fields[f];
      field.pixsize[0] *= unit;
      field.pixsize[1] *= unit;
      lay_out_gaussian(beam);
      expect_beam(beam_for(COUNT, field, default_options()), beam, 1e-4);
    }
}

/* At l = 0.6, n is 0.8, and w acts as 0.75 times as much u. */
static void a_facets_beam_feels_w(void) {
  const wgrid_beam beam = {2e-5, 1e-5, 0.4};
  lay_out_gaussian(beam);
  for (int k = 0; k < COUNT; k++) {
    uvw[k][2] = 1e5 * draw();
    uvw[k][0] = -(uvw[k][0] - 0.75 * uvw[k][2]);
  }
  wgrid_options options = default_options();
  options.center[0] = 0.6;
  options.flip_u = 1;
  expect_beam(beam_for(COUNT, (wgrid_field){{32, 32}, {2e-6, 2e-6}}, options), beam, 1e-3);
  expect_beam(beam_for(COUNT, (wgrid_field){{2, 2}, {2e-5, 2e-5}}, options), beam, 1e-3);
}

/* The point spread function is J0(2 pi 1000 r), which is 1/2 at an argument of 1.5211. */
static void a_ring_has_its_half_power_width(void) {
  for (int k = 0; k < COUNT; k++) {
    uvw[k][0] = 1000 * cos(k * WG_PI / COUNT);
    uvw[k][1] = 1000 * sin(k * WG_PI / COUNT);
    uvw[k][2] = 0;
    wgt[k] = 1;
  }
  const double width = 1.5211 / (1000 * WG_PI);
  for (int pixels = 1; pixels <= 16; pixels++) {
    const wgrid_field field = {{32, 32}, {width / pixels, width / pixels}};
    expect_beam(beam_for(COUNT, field, default_options()), (wgrid_beam){width, width, 0}, 0.04);
  }
}

/* They add a spike of 2% to the peak, which makes its curvature 70 times too sharp. */
static void a_few_long_baselines_do_not_hide_a_wide_lobe(void) {
  const wgrid_beam beam = {0.02, 0.01, 1};
  lay_out_gaussian(beam);
  for (int k = 0; k < 2 * SIDE; k++) {
    uvw[k][0] = 3e4 * draw();
    uvw[k][1] = 3e4 * draw();
    wgt[k] = 0.01;
  }
  expect_beam(beam_for(COUNT, (wgrid_field){{8, 8}, {1e-5, 1e-5}}, default_options()), beam, 0.05);
}

/* Three tenths of the peak are five times as wide as the rest. */
static void broad_wings_do_not_widen_the_beam(void) {
  static double both_uvw[2 * COUNT][3], both_wgt[2 * COUNT];
  for (int part = 0; part < 2; part++) {
    lay_out_gaussian((wgrid_beam){part ? 1e-3 : 2e-4, part ? 5e-4 : 1e-4, 0.6});
    memcpy(both_uvw[part * COUNT], uvw, sizeof uvw);
    for (int k = 0; k < COUNT; k++)
      both_wgt[part * COUNT + k] = wgt[k] * (part ? 0.3 : 0.7);
  }
  const wgrid_observation obs = {.size = sizeof obs,
                                 .uvw = doubles(both_uvw, 2 * COUNT, 3),
                                 .freq = doubles(&metre_wave, 1, 1),
                                 .wgt = doubles(both_wgt, 2 * COUNT, 1)};
  double width = 1;
  while (0.7 * exp2(-width * width) + 0.3 * exp2(-width * width / 25) > 0.5)
    width += 1e-4;
  for (int pixels = 1; pixels <= 16; pixels *= 2) {
    const wgrid_field field = {{64, 64}, {1e-4 / pixels, 1e-4 / pixels}};
    wgrid_sky_image image = {.size = sizeof image};
    CHECK_OK(wgrid_psf(&obs, &field, NULL, NULL, &image));
    expect_beam(image.beam, (wgrid_beam){2e-4 * width, 1e-4 * width, 0.6}, 0.02);
    CHECK(!image.dirty.data && image.psf.data, "the psf is not alone");
    wgrid_sky_image_free(&image);
  }
}

/* cos(2 pi 500 x) is 1/2 at x = 1/3000. */
static void directions_without_resolution_span_the_sky(void) {
  const wgrid_field field = {{32, 32}, {1e-4, 1e-4}};
  memcpy(uvw, (double[2][3]){{300, 400, 0}, {0, 0, 0}}, 2 * sizeof *uvw);
  wgt[0] = 1;
  wgt[1] = 100;
  expect_beam(beam_for(1, field, default_options()), (wgrid_beam){2, 1. / 1500, -atan2(4, 3)},
              0.05);
  CHECK(beam_for(2, field, default_options()).major == 2, "a flat psf has a narrow beam");
  uvw[0][0] = uvw[0][1] = 0;
  expect_beam(beam_for(2, field, default_options()), (wgrid_beam){2, 2, 0}, 0);
}

int main(void) {
  RUN(gaussians_are_recovered_on_any_pixels);
  RUN(a_facets_beam_feels_w);
  RUN(a_ring_has_its_half_power_width);
  RUN(a_few_long_baselines_do_not_hide_a_wide_lobe);
  RUN(broad_wings_do_not_widen_the_beam);
  RUN(directions_without_resolution_span_the_sky);
  return check_finish();
}
