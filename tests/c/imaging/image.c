/* wgrid_image against plain sums. */
#include "fixture.h"

static dataset data;
static const wgrid_field usual = {{5, 4}, {0.03, 0.04}};

/* The dirty image at l, m; or that of 1 Jy at `source`. */
static double summed(const wgrid_observation *obs, const double weights[SAMPLES], double l,
                     double m, const double *source, int has_w) {
  double sum = 0, total = 0;
  for (int k = 0; k < SAMPLES && (!has_w || l * l + m * m < 1); k++) {
    const int row = k / CHANNELS, channel = k % CHANNELS;
    if (weights[k] == 0)
      continue;
    const double complex vis = source ? fringe(obs, row, channel, source[0], source[1], has_w)
                                      : visibility(obs, row, channel);
    sum += weights[k] * creal(vis * conj(fringe(obs, row, channel, l, m, has_w)));
    total += weights[k];
  }
  return total > 0 ? sum / total : 0;
}

static void expect_sums(const wgrid_sky_image *image, const wgrid_field *field,
                        const wgrid_options *options, const double weights[SAMPLES],
                        double tolerance) {
  const int64_t nx = field->npix[0], ny = field->npix[1], middle[2] = {nx / 2, ny / 2};
  for (int64_t k = 0; k < nx * ny; k++) {
    const int64_t i = k % nx, j = k / nx;
    const double l = options->center[0] + (double)(i - middle[0]) * field->pixsize[0];
    const double m = options->center[1] + (double)(j - middle[1]) * field->pixsize[1];
    const double dirty = summed(&data.obs, weights, l, m, NULL, options->do_wgridding);
    const double psf = summed(&data.obs, weights, l, m, options->center, options->do_wgridding);
    if (!CHECK(fabs(wg_get(&image->dirty, i, j) - dirty) < tolerance &&
                   fabs(wg_get(&image->psf, i, j) - psf) < tolerance &&
                   fabs(wg_get(&image->l, i, 0) - l) + fabs(wg_get(&image->m, j, 0) - m) < 1e-15,
               "at %g, %g: dirty %g for %g, psf %g for %g", l, m, wg_get(&image->dirty, i, j),
               dirty, wg_get(&image->psf, i, j), psf))
      return;
  }
  CHECK(wg_get(&image->psf, middle[0], middle[1]) == 1, "the psf's centre is not exactly 1");
}

/* `obs` must hold the same samples as `data`. */
static void expect_image_of(const wgrid_observation *obs, const wgrid_field *field, int scheme,
                            wgrid_options options) {
  const int is_single = options.precision == WGRID_SINGLE;
  const wgrid_weighting weighting = weighting_of(scheme, -0.3);
  wgrid_sky_image image = {.size = sizeof image};
  double weights[SAMPLES];
  options.epsilon = is_single ? 1e-5 : 1e-10;
  expected_weights(&data, field, weighting, weights);
  if (!CHECK_OK(wgrid_image(obs, field, &weighting, &options, &image)))
    return;
  expect_sums(&image, field, &options, weights, 2 * options.epsilon);
  CHECK(image.dirty.type == (is_single ? WGRID_FLOAT32 : WGRID_FLOAT64), "wrong precision");
  wgrid_sky_image_free(&image);
}

static void images_match_the_sums(void) {
  fill_dataset(&data);
  for (int k = 0; k < 24; k++) {
    wgrid_options options = default_options();
    options.do_wgridding = k & 1;
    options.center[0] = k & 2 ? 0.31 : 0;
    options.center[1] = k & 2 ? -0.44 : 0;
    options.precision = k & 4 ? WGRID_SINGLE : WGRID_DOUBLE;
    expect_image_of(&data.obs, &usual, k / 8, options);
  }
}

static void odd_fields_match_the_sums(void) {
  const wgrid_field fields[] = {
      {{1, 1}, {0.01, 0.01}}, {{1, 260}, {0.01, 0.002}}, {{5, 5}, {0.47, 0.4}}};
  fill_dataset(&data);
  for (int k = 0; k < 9; k++)
    expect_image_of(&data.obs, &fields[k / 3], k % 3, default_options());
}

static void flips_negate_the_observations_columns(void) {
  static double flipped[ROWS][3];
  fill_dataset(&data);
  for (int axis = 0; axis < 3; axis++) {
    memcpy(flipped, data.uvw, sizeof flipped);
    for (int row = 0; row < ROWS; row++)
      flipped[row][axis] *= -1;
    wgrid_observation obs = data.obs;
    obs.uvw = doubles(flipped, ROWS, 3);
    wgrid_options options = default_options();
    options.flip_u = axis == 0;
    options.flip_v = axis == 1;
    options.flip_w = axis == 2;
    options.center[0] = options.center[1] = 0.2;
    expect_image_of(&obs, &usual, WGRID_UNIFORM, options);
  }
}

/* Single-precision columns, real visibilities, and an integer weight per row or none. */
static void observations_may_be_bare_and_of_any_type(void) {
  static float uvw[3][ROWS], vis[CHANNELS][ROWS];
  static int16_t wgt[ROWS];
  for (int has_wgt = 0; has_wgt < 2; has_wgt++) {
    fill_dataset(&data);
    for (int row = 0; row < ROWS; row++) {
      wgt[row] = (int16_t)(has_wgt ? row % 4 : 1);
      for (int k = 0; k < 3; k++) {
        data.uvw[row][k] = uvw[k][row] = wgt[row] ? (float)(30 * draw()) : NAN;
        data.vis[row][k] = vis[k][row] = (float)draw();
        data.wgt[row][k] = wgt[row];
        data.mask[row][k] = 1;
      }
    }
    const wgrid_observation obs = {
        .size = sizeof obs,
        .uvw = wgrid_column_major(uvw, WGRID_FLOAT32, ROWS, 3),
        .freq = doubles(data.freq, 1, CHANNELS),
        .vis = wgrid_column_major(vis, WGRID_FLOAT32, SAMPLES, 1),
        .wgt = wgrid_row_major(wgt, has_wgt ? WGRID_INT16 : WGRID_NONE, 1, ROWS)};
    for (int scheme = 0; scheme < 3; scheme++)
      expect_image_of(&obs, &usual, scheme, default_options());
  }
}

static void extreme_weights_fit_single_precision(void) {
  wgrid_options options = default_options();
  options.precision = WGRID_SINGLE;
  for (int k = 0; k < 6; k++) {
    fill_dataset(&data);
    for (int sample = 0; sample < SAMPLES; sample++)
      data.wgt[sample / CHANNELS][sample % CHANNELS] *= k % 2 ? 1e-60 : 1e37;
    expect_image_of(&data.obs, &usual, k / 2, options);
  }
}

/* With no obs.mask, the zeros of obs.wgt are all that hides the NaN visibilities. */
static void the_wgt_option_replaces_weights_but_keeps_flags(void) {
  static double given[ROWS][CHANNELS], ones[ROWS][CHANNELS];
  fill_dataset(&data);
  for (int k = 0; k < SAMPLES; k++) {
    const int row = k / CHANNELS, channel = k % CHANNELS;
    ones[row][channel] = natural_weight(&data, k) > 0;
    given[row][channel] = 1 + k % 7;
    data.wgt[row][channel] = ones[row][channel] * given[row][channel];
  }
  wgrid_options options = default_options();
  options.wgt = doubles(given, ROWS, CHANNELS);
  wgrid_observation obs = data.obs;
  obs.wgt = doubles(ones, ROWS, CHANNELS);
  expect_image_of(&obs, &usual, WGRID_NATURAL, options);
  obs.mask.type = WGRID_NONE;
  expect_image_of(&obs, &usual, WGRID_NATURAL, options);
}

static void a_range_of_w_is_normalised_by_its_own_weights(void) {
  static uint8_t mask[ROWS][CHANNELS];
  fill_dataset(&data);
  memcpy(mask, data.mask, sizeof mask);
  wgrid_observation obs = data.obs;
  obs.mask.data = mask;
  for (int k = 0; k < SAMPLES; k++)
    if (fabs(wavelengths(&obs, k / CHANNELS, k % CHANNELS, 2)) < 5)
      data.mask[k / CHANNELS][k % CHANNELS] = 0;
  wgrid_options options = default_options();
  options.w_range[0] = 5;
  expect_image_of(&obs, &usual, WGRID_NATURAL, options);
}

/* The field is 57 degrees wide; n is 0.74 at the outer source. */
static void one_jansky_reads_one_anywhere_under_each_weighting(void) {
  const wgrid_field field = {{64, 64}, {1. / 64, 1. / 64}};
  const int pixels[2][2] = {{32, 32}, {1, 62}};
  for (int k = 0; k < 6; k++) {
    const int *at = pixels[k % 2];
    const double source[3] = {(at[0] - 32) / 64., (at[1] - 32) / 64., 1};
    wgrid_simulation simulation = default_simulation();
    simulation.diameter = 50;
    simulation.times = 3;
    simulation.sources = doubles(source, 1, 3);
    wgrid_observation obs = {.size = sizeof obs};
    wgrid_sky_image image = {.size = sizeof image};
    const wgrid_weighting weighting = weighting_of(k / 2, 0);
    if (CHECK_OK(wgrid_simulate(&simulation, &obs)) &&
        CHECK_OK(wgrid_image(&obs, &field, &weighting, NULL, &image)))
      CHECK(fabs(wg_get(&image.dirty, at[0], at[1]) - 1) < 2e-6, "case %d reads %.9f", k,
            wg_get(&image.dirty, at[0], at[1]));
    wgrid_sky_image_free(&image);
    wgrid_observation_free(&obs);
  }
}

static void the_image_carries_the_observations_labels(void) {
  const double time[3] = {60001.5, NAN, 60000.25};
  fill_dataset(&data);
  wgrid_observation obs = data.obs;
  obs.time = doubles(time, 3, 1);
  obs.ra = 1;
  obs.dec = -0.5;
  obs.equinox = 1950;
  memset(obs.telescope, 'x', sizeof obs.telescope);
  memcpy(obs.object, "M87", 4);
  wgrid_sky_image image = {.size = sizeof image};
  CHECK_OK(wgrid_image(&obs, &usual, NULL, NULL, &image));
  CHECK(image.ra == 1 && image.dec == -0.5 && image.equinox == 1950 && image.time == 60000.25,
        "wrong centre or time");
  CHECK(image.freq == 2.8e8 && image.bandwidth == 6e7, "%g, %g Hz", image.freq, image.bandwidth);
  CHECK(image.pixsize[0] == 0.03 && image.pixsize[1] == 0.04, "wrong pixel");
  CHECK(strlen(image.telescope) == WGRID_NAME_SIZE - 1 && !strcmp(image.object, "M87"), "names");
  wgrid_sky_image_free(&image);
}

int main(void) {
  RUN(images_match_the_sums);
  RUN(odd_fields_match_the_sums);
  RUN(flips_negate_the_observations_columns);
  RUN(observations_may_be_bare_and_of_any_type);
  RUN(extreme_weights_fit_single_precision);
  RUN(the_wgt_option_replaces_weights_but_keeps_flags);
  RUN(a_range_of_w_is_normalised_by_its_own_weights);
  RUN(one_jansky_reads_one_anywhere_under_each_weighting);
  RUN(the_image_carries_the_observations_labels);
  return check_finish();
}
