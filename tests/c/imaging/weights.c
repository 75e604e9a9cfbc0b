/* wgrid_weights against densities found by comparing every pair of samples. */
#include "fixture.h"

static dataset data;
static double got[SAMPLES], wanted[SAMPLES];
static const wgrid_field usual = {{48, 37}, {0.004, 0.003}};

static wgrid_status weigh(const wgrid_field *field, wgrid_weighting weighting,
                          const wgrid_options *options) {
  const wgrid_array weights = doubles(got, ROWS, CHANNELS);
  memset(got, 0xff, sizeof got);
  return wgrid_weights(&data.obs, field, &weighting, options, &weights);
}

static void expect_wanted(void) {
  for (int k = 0; k < SAMPLES; k++)
    if (!CHECK(fabs(got[k] - wanted[k]) <= 1e-13 * wanted[k], "weight %d is %g, not %g", k, got[k],
               wanted[k]))
      return;
}

static void every_scheme_follows_its_definition(void) {
  const wgrid_field fields[] = {
      usual,
      {{1, 1}, {0.1, 0.1}},               /* nearly all samples are beyond the Nyquist limit */
      {{9, 20}, {0.03, 0.02}},            /* some are */
      {{1 << 20, 1 << 20}, {1e-3, 1e-3}}, /* a cell each, too many for a grid */
      {{64, 64}, {1e-9, 1e-9}},           /* two cells in all */
      {{64, 64}, {1e30, 1e30}}};
  fill_dataset(&data);
  for (size_t k = 0; k < WG_COUNT(fields); k++)
    for (int step = 0; step < 5; step++) {
      const wgrid_weighting weighting =
          weighting_of(step < 2 ? step : WGRID_BRIGGS, 1.5 * step - 4.5);
      expected_weights(&data, &fields[k], weighting, wanted);
      if (CHECK_OK(weigh(&fields[k], weighting, NULL)))
        expect_wanted();
    }
}

/* Cells are 10 wavelengths wide. The first three samples share one, the third as its conjugate. */
static void a_case_worked_by_hand(void) {
  const double uvw[4][3] = {{11, 21, 0}, {19, 29, 5}, {-15, -25, 0}, {-15, 25, 0}};
  const double freq = 299792458, wgt[4] = {1, 2, 3, 4};
  const wgrid_observation obs = {.size = sizeof obs,
                                 .uvw = doubles(uvw, 4, 3),
                                 .freq = doubles(&freq, 1, 1),
                                 .wgt = doubles(wgt, 1, 4)};
  const double f2 = 25 / ((6.0 * 6 + 4 * 4) / 10);
  const double answers[3][4] = {
      {1, 2, 3, 4},
      {1. / 6, 2. / 6, 3. / 6, 1},
      {1 / (1 + 6 * f2), 2 / (1 + 6 * f2), 3 / (1 + 6 * f2), 4 / (1 + 4 * f2)}};
  for (int scheme = 0; scheme < 3; scheme++) {
    float found[4] = {0};
    const wgrid_array weights = wgrid_row_major(found, WGRID_FLOAT32, 4, 1);
    const wgrid_weighting weighting = weighting_of(scheme, 0);
    CHECK_OK(
        wgrid_weights(&obs, &(wgrid_field){{10, 10}, {0.01, 0.01}}, &weighting, NULL, &weights));
    for (int k = 0; k < 4; k++)
      CHECK(fabs(found[k] / answers[scheme][k] - 1) < 1e-7, "scheme %d gives %g", scheme, found[k]);
  }
}

/* A cell holds its lower edge, on either side of 0. */
static void samples_on_an_edge_go_to_the_cell_above(void) {
  const double uvw[6][3] = {{-3, 1, 0}, {-2.5, 1, 0}, {-1e-30, 1, 0},
                            {-1, 1, 0}, {0, -1, 0},   {0.5, 1, 0}};
  const double freq = 299792458;
  const wgrid_observation obs = {
      .size = sizeof obs, .uvw = doubles(uvw, 6, 3), .freq = doubles(&freq, 1, 1)};
  const wgrid_weighting uniform = weighting_of(WGRID_UNIFORM, 0);
  const wgrid_array weights = doubles(got, 6, 1);
  CHECK_OK(
      wgrid_weights(&obs, &(wgrid_field){{16, 16}, {1. / 16, 1. / 16}}, &uniform, NULL, &weights));
  for (int k = 0; k < 6; k++)
    CHECK(got[k] == 0.5, "weight %d is %g", k, got[k]);
}

/* Also on the axes, where a cell's edge runs. */
static void swapping_a_baselines_antennas_changes_nothing(void) {
  fill_dataset(&data);
  for (int row = 10; row < 110; row++)
    data.uvw[row][row % 2] = 0;
  CHECK_OK(weigh(&usual, weighting_of(WGRID_UNIFORM, 0), NULL));
  memcpy(wanted, got, sizeof got);
  for (int row = 0; row < ROWS; row += 3)
    for (int axis = 0; axis < 3; axis++)
      data.uvw[row][axis] *= -1;
  CHECK_OK(weigh(&usual, weighting_of(WGRID_UNIFORM, 0), NULL));
  expect_wanted();
}

static void briggs_weights_scale_with_extreme_input(void) {
  for (int power = -90; power <= 90; power += 180) {
    fill_dataset(&data);
    expected_weights(&data, &usual, weighting_of(WGRID_BRIGGS, -1), wanted);
    for (int k = 0; k < SAMPLES; k++) {
      data.wgt[k / CHANNELS][k % CHANNELS] *= pow(10, power);
      wanted[k] *= pow(10, power);
    }
    CHECK_OK(weigh(&usual, weighting_of(WGRID_BRIGGS, -1), NULL));
    expect_wanted();
  }
}

static void options_replace_the_weights_and_add_flags(void) {
  static dataset merged;
  static int32_t mask[ROWS][CHANNELS];
  static float per_row[ROWS];
  fill_dataset(&data);
  wgrid_options options = default_options();
  options.mask = wgrid_row_major(mask, WGRID_INT32_NA, ROWS, CHANNELS);
  options.wgt = wgrid_row_major(per_row, WGRID_FLOAT32, ROWS, 1);
  options.w_range[0] = 1;
  options.w_range[1] = 30;
  merged = data;
  for (int k = 0; k < SAMPLES; k++) {
    const int row = k / CHANNELS, channel = k % CHANNELS;
    const double w = fabs(wavelengths(&data.obs, row, channel, 2));
    per_row[row] = (float)(row % 9);
    mask[row][channel] = k % 5;
    merged.mask[row][channel] = natural_weight(&data, k) > 0 && k % 5 && w >= 1 && w < 30;
    merged.wgt[row][channel] = per_row[row];
  }
  expected_weights(&merged, &usual, weighting_of(WGRID_BRIGGS, 0.5), wanted);
  CHECK_OK(weigh(&usual, weighting_of(WGRID_BRIGGS, 0.5), &options));
  expect_wanted();
}

static void nothing_unflagged_gives_zeros(void) {
  fill_dataset(&data);
  memset(data.mask, 0, sizeof data.mask);
  memset(wanted, 0, sizeof wanted);
  for (int scheme = 0; scheme < 3; scheme++) {
    CHECK_OK(weigh(NULL, weighting_of(scheme, 0), NULL));
    expect_wanted();
  }
  const wgrid_observation empty = {
      .size = sizeof empty, .uvw = doubles(NULL, 0, 3), .freq = data.obs.freq};
  const wgrid_array none = doubles(NULL, 0, CHANNELS);
  const wgrid_weighting briggs = weighting_of(WGRID_BRIGGS, 0);
  CHECK_OK(wgrid_weights(&empty, NULL, &briggs, NULL, &none));
}

/* More channels than one tile holds, all in one cell. */
static void uniform_weights_of_a_cell_add_up_to_one(void) {
  enum { MANY = 1000 };
  static double freq[MANY], found[2][MANY];
  const double uvw[2][3] = {{1, 1, 0}, {-2, -2, 0}};
  for (int k = 0; k < MANY; k++)
    freq[k] = 1e8 + k;
  const wgrid_observation obs = {
      .size = sizeof obs, .uvw = doubles(uvw, 2, 3), .freq = doubles(freq, 1, MANY)};
  const wgrid_weighting uniform = weighting_of(WGRID_UNIFORM, 0);
  const wgrid_array weights = doubles(found, 2, MANY);
  CHECK_OK(wgrid_weights(&obs, &usual, &uniform, NULL, &weights));
  int wrong = 0;
  for (int k = 0; k < 2 * MANY; k++)
    wrong += found[k / MANY][k % MANY] != 0.5 / MANY;
  CHECK(wrong == 0, "%d weights are wrong", wrong);
}

static void options_are_set_by_name(void) {
  wgrid_weighting weighting;
  wgrid_weighting_init(&weighting, sizeof weighting);
  wgrid_options options = default_options();
  CHECK(weighting.weighting == WGRID_NATURAL && weighting.robust == 0, "wrong defaults");
  const wgrid_array word = wgrid_string("Briggs"), other = wgrid_string("robust");
  const wgrid_array number = doubles(&(double){0.01}, 1, 1);
  CHECK_OK(wgrid_weighting_set(&weighting, &options, "weighting", &word));
  CHECK_OK(wgrid_weighting_set(&weighting, &options, "robust", &number));
  CHECK_OK(wgrid_weighting_set(&weighting, &options, "epsilon", &number));
  CHECK(weighting.weighting == WGRID_BRIGGS && weighting.robust == 0.01 && options.epsilon == 0.01,
        "an option was not set");
  CHECK_REFUSED(wgrid_weighting_set(&weighting, &options, "robst", &number), WGRID_ERROR_OPTION,
                "\"robust\"");
  CHECK_REFUSED(wgrid_weighting_set(&weighting, &options, "weighting", &other), WGRID_ERROR_VALUE,
                "\"briggs\"");
}

int main(void) {
  RUN(every_scheme_follows_its_definition);
  RUN(a_case_worked_by_hand);
  RUN(samples_on_an_edge_go_to_the_cell_above);
  RUN(swapping_a_baselines_antennas_changes_nothing);
  RUN(briggs_weights_scale_with_extreme_input);
  RUN(options_replace_the_weights_and_add_flags);
  RUN(nothing_unflagged_gives_zeros);
  RUN(uniform_weights_of_a_cell_add_up_to_one);
  RUN(options_are_set_by_name);
  return check_finish();
}
