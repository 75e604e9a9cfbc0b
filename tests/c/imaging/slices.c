/* Stokes parameters, bands, the taper and the range of uv distances. */
#include "fixture.h"
#include "records/sky_image.h"
#include "support/run.h"

static dataset data, other;
static const wgrid_field usual = {{7, 6}, {0.01, 0.012}};

static double distance_of(const wgrid_observation *obs, int sample) {
  return hypot(wavelengths(obs, sample / CHANNELS, sample % CHANNELS, 0),
               wavelengths(obs, sample / CHANNELS, sample % CHANNELS, 1));
}

/* The range flags before the density is found, and the taper comes after. */
static void the_taper_and_the_range_follow_their_definitions(void) {
  static double got[SAMPLES], wanted[SAMPLES];
  const wgrid_array weights = doubles(got, ROWS, CHANNELS);
  fill_dataset(&data);
  other = data;
  for (int k = 0; k < SAMPLES; k++)
    other.mask[k / CHANNELS][k % CHANNELS] &=
        distance_of(&data.obs, k) >= 4 && distance_of(&data.obs, k) < 40;
  for (int scheme = 0; scheme < 3; scheme++) {
    wgrid_weighting weighting = weighting_of(scheme, 0);
    weighting.taper = 0.02;
    weighting.uv_range[0] = 4;
    weighting.uv_range[1] = 40;
    expected_weights(&other, &usual, weighting, wanted);
    CHECK_OK(wgrid_weights(&data.obs, &usual, &weighting, NULL, &weights));
    const double sigma = 0.02 / sqrt(8 * log(2));
    int wrong = 0;
    for (int k = 0; k < SAMPLES; k++) {
      wanted[k] *= wanted[k] > 0 ? exp(-2 * pow(WG_PI * sigma * distance_of(&data.obs, k), 2)) : 0;
      wrong += !(fabs(got[k] - wanted[k]) <= 1e-12 * wanted[k]);
    }
    CHECK(wrong == 0, "%d weights of scheme %d are wrong", wrong, scheme);
  }
}

static void expect_slice(const wgrid_array *cube, int slice, const wgrid_array *alone) {
  double error = 0;
  for (int k = 0; k < 7 * 6; k++)
    error += fabs(wg_get(cube, k % 7, k / 7 + 6 * slice) - wg_get(alone, k % 7, k / 7));
  CHECK(error < 1e-8, "slice %d differs by %g", slice, error);
}

/* The first band is the outer two channels, with the second between them. */
static void each_slice_is_the_call_on_it_alone(void) {
  static double complex vis[ROWS][2][CHANNELS];
  static double wgt[ROWS][2][CHANNELS];
  const double freq[CHANNELS] = {2.8e8, 3e8, 2.6e8}, of_band[2][CHANNELS] = {{1, 0, 1}, {0, 1, 0}};
  fill_dataset(&data);
  fill_dataset(&other);
  for (int k = 0; k < 2 * SAMPLES; k++) {
    const dataset *from = k < SAMPLES ? &data : &other;
    const int row = k % SAMPLES / CHANNELS, channel = k % CHANNELS;
    vis[row][k / SAMPLES][channel] = from->vis[row][channel];
    wgt[row][k / SAMPLES][channel] = natural_weight(from, k % SAMPLES);
  }
  const wgrid_observation obs = {.size = sizeof obs,
                                 .uvw = data.obs.uvw,
                                 .freq = doubles(freq, CHANNELS, 1),
                                 .vis = wgrid_row_major(vis, WGRID_COMPLEX128, ROWS, 2 * CHANNELS),
                                 .wgt = doubles(wgt, ROWS, 2 * CHANNELS),
                                 .stokes = {2, {WGRID_I, WGRID_V}},
                                 .radesys = "ICRS",
                                 .specsys = "LSRK"};
  for (int scheme = 0; scheme < 3; scheme++) {
    wgrid_options options = default_options();
    wgrid_weighting weighting = weighting_of(scheme, 0);
    wgrid_sky_image cube = {.size = sizeof cube}, one = {.size = sizeof one};
    options.epsilon = 1e-11;
    weighting.channels_out = 2;
    if (!CHECK_OK(wgrid_image(&obs, &usual, &weighting, &options, &cube)))
      return;
    CHECK(!strcmp(cube.radesys, "ICRS") && !strcmp(cube.specsys, "LSRK"), "the frames are lost");
    weighting.channels_out = 1;
    for (int slice = 0; slice < 4; slice++) {
      wgrid_observation alone = obs;
      alone.stokes.count = 0;
      alone.vis = wg_slice_of(&obs.vis, CHANNELS, slice % 2);
      alone.wgt = wg_slice_of(&obs.wgt, CHANNELS, slice % 2);
      options.mask = doubles(of_band[slice / 2], 1, CHANNELS);
      if (!CHECK_OK(wgrid_image(&alone, &usual, &weighting, &options, &one)))
        return;
      expect_slice(&cube.dirty, slice, &one.dirty);
      expect_slice(&cube.psf, slice, &one.psf);
      const wg_image_band band = wg_get_band(&cube, slice / 2);
      CHECK(band.freq == one.freq && band.freq == (slice < 2 ? 2.7e8 : 3e8) &&
                one.bandwidth == (slice < 2 ? 4e7 : 2e7),
            "slice %d is at %g Hz, and %g wide", slice, band.freq, one.bandwidth);
      CHECK(slice % 2 || fabs(band.beam.major / one.beam.major - 1) < 1e-4, "wrong beam");
      wgrid_sky_image_free(&one);
    }
    wgrid_sky_image_free(&cube);
  }
}

static void a_flagged_band_is_zero_with_a_warning(void) {
  listener heard = {0};
  fill_dataset(&data);
  for (int row = 0; row < ROWS; row++)
    data.mask[row][2] = 0;
  wgrid_options options = default_options();
  wgrid_weighting weighting = weighting_of(WGRID_BRIGGS, 0);
  wgrid_sky_image cube = {.size = sizeof cube};
  options.callbacks = (wgrid_callbacks){.context = &heard, .log = listen};
  weighting.channels_out = 3;
  if (!CHECK_OK(wgrid_clean(&data.obs, &usual, &weighting, NULL, &options, &cube)))
    return;
  CHECK(heard.count == 1 && strstr(heard.last, "band 1"), "%d warnings: %s", heard.count,
        heard.last);
  CHECK(wg_get(&cube.psf, 3, 3) == 0 && wg_get(&cube.restored, 3, 3) == 0 &&
            wg_get(&cube.psf, 3, 9) == 1 && cube.freq == 2.6e8,
        "wrong pixels or frequency");
  wgrid_sky_image_free(&cube);
  weighting.channels_out = 4;
  CHECK_REFUSED(wgrid_image(&data.obs, &usual, &weighting, NULL, &cube), WGRID_ERROR_VALUE,
                "at most the 3 channels");
  weighting.channels_out = 1;
  weighting.taper = 3000;
  CHECK_REFUSED(wgrid_image(&data.obs, &usual, &weighting, NULL, &cube), WGRID_ERROR_VALUE,
                "radians");
}

/* Enough samples for several grids of density. The sums of whole weights are exact. */
static void many_samples_are_weighted_alike_on_any_threads(void) {
  enum { MANY = 4000, WIDE = 70, SIDE = 64 };
  static double uvw[MANY][3], freq[WIDE], wgt[MANY][WIDE], got[MANY][WIDE], cells[SIDE][SIDE];
  static double *cell_of[MANY][WIDE];
  const wgrid_observation obs = {.size = sizeof obs,
                                 .uvw = doubles(uvw, MANY, 3),
                                 .freq = doubles(freq, WIDE, 1),
                                 .wgt = doubles(wgt, MANY, WIDE)};
  for (int k = 0; k < MANY * WIDE; k++) {
    const int row = k / WIDE, channel = k % WIDE;
    for (int axis = 0; channel == 0 && axis < 2; axis++)
      uvw[row][axis] = 20 * (axis ? fabs(draw()) : draw());
    freq[channel] = 3e8 + 1e6 * channel;
    wgt[row][channel] = 1 + k % 3;
    cell_of[row][channel] = &cells[SIDE / 2 + (int)floor(wavelengths(&obs, row, channel, 0))]
                                  [(int)wavelengths(&obs, row, channel, 1)];
    *cell_of[row][channel] += wgt[row][channel];
  }
  wgrid_options options = default_options();
  const wgrid_weighting uniform = weighting_of(WGRID_UNIFORM, 0);
  const wgrid_array weights = doubles(got, MANY, WIDE);
  for (options.nthreads = 1; options.nthreads <= 3; options.nthreads++) {
    CHECK_OK(wgrid_weights(&obs, &(wgrid_field){{16, 16}, {1. / 16, 1. / 16}}, &uniform, &options,
                           &weights));
    int wrong = 0;
    for (int k = 0; k < MANY * WIDE; k++)
      wrong += got[k / WIDE][k % WIDE] != wgt[k / WIDE][k % WIDE] / *cell_of[k / WIDE][k % WIDE];
    CHECK(wrong == 0, "%d weights are wrong", wrong);
  }
}

int main(void) {
  wg_keep_all_threads(1);
  RUN(the_taper_and_the_range_follow_their_definitions);
  RUN(each_slice_is_the_call_on_it_alone);
  RUN(a_flagged_band_is_zero_with_a_warning);
  RUN(many_samples_are_weighted_alike_on_any_threads);
  return check_finish();
}
