/* Stokes parameters, weights and flags. */
#include "reading.h"

static const char *const stokes_names[] = {"I", "Q", "U", "V"};
static const char *const correlation_names[] = {"RR", "LL", "RL", "LR", "XX", "YY", "XY", "YX"};

/* Each Stokes visibility is complex, so a conjugate or a missing i shows. */
static double complex sky(int stokes, int row) {
  return (row + 1) * (stokes + 2) + (7 - 3 * stokes) * (double complex)I;
}

static double complex response(int product, int row) {
  const double complex i = sky(1, row), q = sky(2, row), u = sky(3, row), v = sky(4, row);
  const double complex j = (double complex)I;
  const double complex correlations[] = {i + v, i - v, q + j * u, q - j * u,
                                         i + q, i - q, u + j * v, u - j * v};
  return product > 0 ? sky(product, row) : correlations[-product - 1];
}

static void polarised(int row, int channel, int product, double value[3]) {
  (void)channel;
  value[0] = creal(response(product, row));
  value[1] = cimag(response(product, row));
  value[2] = product > 0 ? 5 : product % 2 ? 1 : 3;
}

static variant with_products(int first, int step, int count) {
  variant kind = usual_variant();
  kind.first_product = first;
  kind.product_step = step;
  kind.products = count;
  kind.sample = polarised;
  return kind;
}

static void check_product(const char *name, int code, double weight) {
  if (CHECK_OK(read_path(FORGED, for_stokes(name))))
    for (int row = 0; row < 7; row++)
      CHECK(check_sample(row, 2, response(code, row), weight), "of %s", name);
}

static void stokes_from_any_feeds(void) {
  static const int axes[][2] = {{RR, -1}, {XX, -1}, {LR, 1}, {YX, 1}, {1, 1}};
  for (int k = 0; k < COUNT(axes); k++) {
    const variant kind = with_products(axes[k][0], axes[k][1], 4);
    install(forge(&kind));
    for (int stokes = 1; stokes <= 4; stokes++)
      check_product(stokes_names[stokes - 1], stokes, axes[k][0] > 0 ? 5 : 4 / (1 + 1 / 3.0));
  }
}

static void several_at_once(void) {
  static const int wanted[] = {4, 1, YX, 3, 2};
  const variant kind = with_products(XX, -1, 4);
  if (!CHECK_OK(read_forged(forge(&kind), for_stokes("V,I,YX,U,Q"))) ||
      !CHECK(obs.stokes.count == 5 && obs.vis.shape[1] == 15, "%d slices", obs.stokes.count))
    return;
  for (int column_index = 0; column_index < 15; column_index++) {
    const int code = wanted[column_index / 3];
    CHECK((int)obs.stokes.codes[column_index / 3] == code, "slice %d", column_index / 3);
    for (int row = 0; row < 7; row++)
      check_sample(row, column_index, response(code, row), 3);
  }
}

/* Each correlation is then half as large, so that I = XX + YY. */
static void the_sum_convention(void) {
  for (int products = 4; products > 0; products -= 3) {
    const variant kind = with_products(XX, -1, products);
    bytes file = forge(&kind);
    set_card(&file, 0, "POLCONV", "'sum'");
    install(file);
    for (int stokes = 1; stokes <= products; stokes++)
      if (CHECK_OK(read_path(FORGED, for_stokes(stokes_names[stokes - 1]))))
        check_sample(3, 1, 2 * response(products == 4 ? stokes : XX, 3),
                     products == 4 ? 0.75 : 0.25);
    check_product("XX", XX, 1);
  }
}

static void any_correlation_by_name(void) {
  const variant kind = with_products(RR, -1, 8);
  bytes file = forge(&kind);
  set_card(&file, 0, "CRPIX3", "3");
  set_card(&file, 0, "CRVAL3", "-3");
  install(file);
  for (int k = 0; k < 8; k++)
    check_product(correlation_names[k], -1 - k, k % 2 ? 3 : 1);
  check_product("yx", YX, 3);
}

static void one_parallel_hand_is_intensity(void) {
  static const int hands[] = {RR, LL, XX, YY};
  for (int k = 0; k < COUNT(hands); k++) {
    const variant kind = with_products(hands[k], -1, 1);
    install(forge(&kind));
    check_product(NULL, hands[k], k % 2 ? 3 : 1);
  }
  variant kind = with_products(1, 1, 1);
  kind.axes = "CFRD";
  install(forge(&kind));
  check_product(NULL, 1, 5);
}

static void absent_products_are_named(void) {
  variant kind = with_products(RR, -1, 2);
  CHECK_STATUS(read_forged(forge(&kind), for_stokes("Q")), WGRID_ERROR_FILE);
  CHECK_SAYS(wgrid_message(), "holds only RR, LL, so it cannot give Stokes Q; set stokes to one of "
                              "\"I\", \"V\", \"RR\", \"LL\"");
  CHECK_STATUS(read_path(FORGED, for_stokes("XX")), WGRID_ERROR_FILE);
  CHECK_STATUS(read_path(FORGED, for_stokes("IQ")), WGRID_ERROR_FILE);
  CHECK_STATUS(read_path(FORGED, for_stokes("IX")), WGRID_ERROR_VALUE);
  CHECK_SAYS(wgrid_message(), "stokes is \"IX\"");
  bytes file = forge(&kind);
  set_card(&file, 0, "CRVAL3", "40");
  CHECK_STATUS(read_forged(file, usual_options()), WGRID_ERROR_FILE);
  CHECK_SAYS(wgrid_message(), "no known product");
}

/* A row for each case: RR's real part and the two weights; then the weight of I, without and with
 * ignore_flags. */
static const struct {
  double real, weights[2], wanted[2];
} cases[] = {{2, {1, 3}, {3, 3}},
             {2, {-1, 3}, {0, 3}},
             {2, {1, -3}, {0, 3}},
             {2, {-1, -3}, {0, 3}},
             {2, {0, 3}, {0, 0}},
             {2, {0, 0}, {0, 0}},
             {2, {INFINITY, 3}, {0, 0}},
             {2, {1, -INFINITY}, {0, 0}},
             {2, {NAN, 3}, {0, 0}},
             {NAN, {1, 3}, {0, 0}},
             {NAN, {-1, -3}, {0, 0}},
             {INFINITY, {1, 3}, {0, 0}},
             {2, {1e-30, 1e-30}, {2e-30, 2e-30}},
             {2, {3e38, 3e38}, {6e38, 6e38}}};

static void flagged(int row, int channel, int product, double value[3]) {
  (void)channel;
  value[0] = product == RR ? cases[row].real : product == LL ? 4 : (double)NAN;
  value[1] = 0;
  value[2] = product >= LL ? cases[row].weights[product == LL] : (double)INFINITY;
}

static void weights_and_flags(void) {
  variant kind = usual_variant();
  kind.rows = COUNT(cases);
  kind.sample = flagged;
  install(forge(&kind));
  wgrid_read_options options = usual_options();
  for (; options.ignore_flags < 2; options.ignore_flags++)
    if (CHECK_OK(read_path(FORGED, options)))
      for (int row = 0; row < kind.rows; row++)
        check_sample(row, 1, isfinite(cases[row].real) ? 3 : 0,
                     cases[row].wanted[options.ignore_flags]);
}

static double one_bad_baseline(quantity what, int row) {
  return row == 2 && what == V_SECONDS ? (double)NAN : usual_row_value(what, row);
}

static void a_row_without_a_baseline_is_flagged(void) {
  variant kind = usual_variant();
  kind.row_value = one_bad_baseline;
  if (CHECK_OK(read_forged(forge(&kind), usual_options())))
    for (int row = 0; row < kind.rows; row++)
      CHECK(real_at(&obs.mask, row, 1) == (row != 2) &&
                (real_at(&obs.wgt, row, 1) > 0) == (row != 2),
            "row %d", row);
}

static void groups_without_weights(void) {
  variant kind = usual_variant();
  kind.parts = 2;
  check_whole(&kind, forge(&kind));
  kind.sample = polarised;
  kind.parameters[6] = (parameter){"WEIGHT", OTHER, 0, 0};
  kind.parameters[7] = (parameter){"SCALE", SECOND_ANTENNA, 0, 0};
  if (CHECK_OK(read_forged(forge(&kind), for_stokes("LL"))))
    check_sample(3, 0, usual_row_value(SECOND_ANTENNA, 3) * response(LL, 3), 8);
}

static void blanks_and_the_weight_scale(void) {
  variant kind = with_products(RR, -1, 1);
  kind.bitpix = 32;
  bytes file = forge(&kind);
  set_card(&file, 0, "BLANK", "18"); /* the real part of RR in the second row */
  set_card(&file, 0, "HISTORY", "AIPS WTSCAL =  2.50000000000E-01 / CMPLX WTS");
  if (CHECK_OK(read_forged(file, usual_options()))) {
    check_sample(0, 0, response(RR, 0), 0.25);
    check_sample(1, 0, 0, 0);
  }
}

static double hand_weights[2];

static void weighted_by_hand(int row, int channel, int product, double value[3]) {
  usual_sample(row, channel, product, value);
  value[2] = hand_weights[product == LL];
}

static void a_fully_flagged_file_warns(void) {
  static const struct {
    double weights[2];
    const char *advice;
  } kinds[] = {{{-1, -1}, "set ignore_flags"},
               {{0, 0}, "nothing is usable"},
               {{-1, 1}, "set stokes to \"LL\""},
               {{0, 1}, "set stokes to \"LL\""},
               {{1, NAN}, "set stokes to \"RR\""}};
  variant kind = usual_variant();
  kind.sample = weighted_by_hand;
  for (int k = 0; k < COUNT(kinds); k++) {
    memcpy(hand_weights, kinds[k].weights, sizeof hand_weights);
    CHECK_OK(read_forged(forge(&kind), usual_options()));
    CHECK_SAYS(warnings, "file \"" FORGED "\" has every sample flagged");
    CHECK_SAYS(warnings, kinds[k].advice);
    CHECK(k == 0 || !strstr(warnings, "ignore_flags"), "ignore_flags would not help");
  }
  wgrid_read_options options = usual_options();
  options.warnings = 0;
  CHECK_OK(read_path(FORGED, options));
  CHECK(!warnings[0], "warned: %s", warnings);
}

int main(void) {
  enter_scratch();
  RUN(stokes_from_any_feeds);
  RUN(several_at_once);
  RUN(the_sum_convention);
  RUN(any_correlation_by_name);
  RUN(one_parallel_hand_is_intensity);
  RUN(absent_products_are_named);
  RUN(weights_and_flags);
  RUN(a_row_without_a_baseline_is_flagged);
  RUN(groups_without_weights);
  RUN(blanks_and_the_weight_scale);
  RUN(a_fully_flagged_file_warns);
  return leave_scratch();
}
