/* The habits of the programs that write UVFITS. */
#include "reading.h"

static bytes usual_file_with(const char *key, const char *value) {
  const variant kind = usual_variant();
  bytes file = forge(&kind);
  set_card(&file, 0, key, value);
  return file;
}

static double two_setups(quantity what, int row) {
  return what == SETUP ? 1 + row % 2 : usual_row_value(what, row);
}

static void each_setup_has_its_own_direction(void) {
  variant kind = usual_variant();
  kind.parameters[6] = (parameter){"FREQSEL", SETUP, 0, 0};
  kind.row_value = two_setups;
  for (int first = -1; first <= 1; first += 2) {
    bytes file = forge(&kind);
    set_card(&file, 0, "CDELT4", first < 0 ? "-1E6" : "1E6");
    put_table(&file, "AIPS FQ", 2,
              (column[]){{"FRQSEL", 1, 'J', (double[]){1, 2}, NULL},
                         {"IF FREQ", 1, 'D', (double[]){0, 1e8}, NULL},
                         {"CH WIDTH", 1, 'E', (double[]){first * 1e6, -first * 1e6}, NULL},
                         {"SIDEBAND", 1, 'J', (double[]){first, -first}, NULL},
                         {0}});
    CHECK_OK(read_forged(file, usual_options()));
    const double step = first * 1e6;
    check_freq(
        (double[]){1.4e9, 1.4e9 + step, 1.4e9 + 2 * step, 1.5e9, 1.5e9 - step, 1.5e9 - 2 * step},
        6);
    CHECK(!warnings[0] && real_at(&obs.channel_width, 4, 0) == 1e6, "%s", warnings);
  }
}

static void the_scale_of_the_weights(void) {
  static const struct {
    const char *text;
    double scale;
  } cases[] = {{"AIPS WTSCAL = 4.0", 4},
               {"  WTSCAL    0.1000000000000E+03         /", 100},
               {"WTSCAL = 0.5D0", 0.5},
               {"IMAGR WTSCAL = 3", 1},
               {"WTSCALE 3", 1}};
  double value[3];
  usual_sample(2, 1, RR, value);
  for (int k = 0; k < COUNT(cases); k++)
    if (CHECK_OK(read_forged(usual_file_with("HISTORY", cases[k].text), for_stokes("RR"))))
      CHECK(real_at(&obs.wgt, 2, 1) == cases[k].scale * value[2], "%s", cases[k].text);
}

static void frames_are_kept(void) {
  static const char *const cases[][4] = {{"RADESYS", "'icrs'", "ICRS", ""},
                                         {"PHSFRAME", "'fk4'", "FK4", ""},
                                         {"RADECSYS", "'FK5'", "FK5", ""},
                                         {"SPECSYS", "'LSRK'", "", "LSRK"},
                                         {"CTYPE4", "'FREQ-HEL'", "", "BARYCENT"}};
  for (int k = 0; k < COUNT(cases); k++)
    if (CHECK_OK(read_forged(usual_file_with(cases[k][0], cases[k][1]), usual_options())))
      CHECK(!strcmp(obs.radesys, cases[k][2]) && !strcmp(obs.specsys, cases[k][3]), "%s: %s, %s",
            cases[k][0], obs.radesys, obs.specsys);
}

/* The first three rows are (0, 0), with a baseline that is not zero. */
static double from_zero(quantity what, int row) {
  const int second = row < 3 ? 0 : row;
  return what == FIRST_ANTENNA                     ? 0
         : what == SECOND_ANTENNA || what == OTHER ? second
                                                   : usual_row_value(what, row);
}

static double all_zero(quantity what, int row) {
  return what == OTHER ? 0 : usual_row_value(what, row);
}

static void antennas_from_zero(void) {
  variant kind = usual_variant();
  kind.row_value = from_zero;
  kind.parameters[3].holds = OTHER;
  if (CHECK_OK(read_forged(forge(&kind), usual_options())))
    check_rows(&kind, 3, 1, 4);
  wgrid_read_options options = usual_options();
  options.share[1] = 3; /* a share that has only (0, 0) knows it too */
  if (CHECK_OK(read_path(FORGED, options)))
    check_shape(0, 3);
  kind.row_value = all_zero; /* no antenna is named, so these are no autocorrelations */
  if (CHECK_OK(read_forged(forge(&kind), usual_options())))
    check_shape(7, 3);
}

static double many_antennas(quantity what, int row) {
  const double first = row * 2500, second = 2048 + 1000 * row;
  return what == FIRST_ANTENNA    ? first
         : what == SECOND_ANTENNA ? second
         : what == OTHER          ? 0x1p31 * first + second + 0x1p16 + 0x1p22
                                  : usual_row_value(what, row);
}

static void antennas_past_2047(void) {
  variant kind = usual_variant();
  kind.row_value = many_antennas;
  kind.parameters[3].holds = OTHER;
  CHECK_OK(read_forged(forge(&kind), usual_options()));
  CHECK_SAYS(warnings, "BASELINE too large for its single precision");
  kind.bitpix = -64;
  check_whole(&kind, forge(&kind));
}

static void no_left_hand_in_row_4(int row, int channel, int product, double value[3]) {
  usual_sample(row, channel, product, value);
  value[2] *= product != LL || row != 4;
}

static void one_left_hand_flagged(int row, int channel, int product, double value[3]) {
  usual_sample(row, channel, product, value);
  value[2] *= product == LL && row == 4 && channel == 1 ? -1 : 1;
}

static void a_hand_in_each_band(int row, int channel, int product, double value[3]) {
  usual_sample(row, channel, product, value);
  value[2] *= product == (channel < 3 ? LL : RR) ? -1 : 1;
}

static double a_station_a_row(quantity what, int row) {
  return what == FIRST_ANTENNA ? 1 : what == SECOND_ANTENNA ? 2 + row : usual_row_value(what, row);
}

static void a_missing_hand_is_told(void) {
  variant kind = usual_variant();
  kind.rows = 20;
  kind.row_value = a_station_a_row;
  kind.sample = no_left_hand_in_row_4;
  CHECK_OK(read_forged(forge(&kind), usual_options()));
  CHECK_SAYS(warnings, "only one of RR and LL in 5% of its samples, so Stokes I lacks them and all "
                       "of antenna 6; set stokes to \"RR\"");
  CHECK(read_path(FORGED, for_stokes("RR")) == WGRID_OK && !warnings[0], "%s", warnings);
  kind.sample = one_left_hand_flagged;
  CHECK(read_forged(forge(&kind), usual_options()) == WGRID_OK && !warnings[0], "%s", warnings);
  kind.sample = a_hand_in_each_band;
  kind.bands = 2;
  bytes file = forge(&kind);
  put_bands(&file, 2, (double[]){0, 5e7}, NULL, NULL);
  CHECK_OK(read_forged(file, usual_options()));
  CHECK_SAYS(warnings, "never usable together; set stokes to \"RR\", \"LL\" or \"RR,LL\"");
  CHECK(!strstr(warnings, "ignore_flags"), "%s", warnings);
}

static void baselines_in_wavelengths(void) {
  static const char *const types[] = {"UU-L", "VV-L", "WW-L"}, *const scales[] = {
                                                                   "PSCAL1", "PSCAL2", "PSCAL3"};
  variant kind = usual_variant();
  for (int k = 0; k < 3; k++)
    kind.parameters[k] = (parameter){types[k], (quantity)k, 1 / FIRST_FREQ, 0};
  check_whole(&kind, forge(&kind)); /* seconds, in spite of the name */
  bytes file = forge(&kind);
  for (int k = 0; k < 3; k++)
    set_card(&file, 0, scales[k], NULL);
  check_whole(&kind, file);
}

static void what_is_not_applied_is_told(void) {
  CHECK_OK(read_forged(usual_file_with("CROTA7", "30"), usual_options()));
  CHECK_SAYS(warnings, "rotated by 30 degrees");
  bytes file = usual_file_with("CROTA7", "0");
  put_table(&file, "AIPS FG", 1, (column[]){{"SOURCE", 1, 'J', (double[]){0}, NULL}, {0}});
  CHECK_OK(read_forged(file, usual_options()));
  CHECK(strstr(warnings, "(AIPS FG), which is not applied") && !strstr(warnings, "rotated"), "%s",
        warnings);
}

/* The array's centre, where there is one, is on the y axis: its meridian is a quarter turn on. */
static void the_frames_of_antenna_positions(void) {
  static const struct {
    const char *origin, *centre, *hand;
    double stored[3], wanted[3];
  } cases[] = {{NULL, "6.37E6", NULL, {10, 20, 30}, {-20, 6370010, 30}},
               {"'casacore'", "6.37E6", NULL, {10, 20, 30}, {10, 6370020, 30}},
               {NULL, "6.37E6", NULL, {10, 6370020, 30}, {10, 6370020, 30}},
               {"'AIPS'", "0", "'RIGHT'", {10, 6370020, 30}, {10, 6370020, 30}},
               {"'AIPS'", "0", NULL, {10, 6370020, 30}, {10, -6370020, 30}},
               {NULL, "0", "'LEFT'", {10, 6370020, 30}, {10, -6370020, 30}},
               {NULL, "0", NULL, {10, 20, 30}, {0}}};
  for (int k = 0; k < COUNT(cases); k++) {
    bytes file = usual_file_with("ORIGIN", cases[k].origin);
    const size_t table = put_table(&file, "AIPS AN", 1,
                                   (column[]){{"STABXYZ", 3, 'D', cases[k].stored, NULL},
                                              {"NOSTA", 1, 'J', (double[]){7}, NULL},
                                              {0}});
    set_card(&file, table, "ARRAYY", cases[k].centre);
    set_card(&file, table, "XYZHAND", cases[k].hand);
    if (!CHECK_OK(read_forged(file, usual_options())) ||
        !CHECK(obs.antennas.shape[0] == (cases[k].wanted[0] != 0), "case %d", k))
      continue;
    for (int axis = 0; axis < 3 * obs.antennas.shape[0]; axis++)
      CHECK(fabs(real_at(&obs.antennas, 0, axis) - cases[k].wanted[axis]) < 1e-6 &&
                real_at(&obs.antenna_numbers, 0, 0) == 7,
            "case %d, axis %d", k, axis);
  }
}

int main(void) {
  enter_scratch();
  RUN(each_setup_has_its_own_direction);
  RUN(the_scale_of_the_weights);
  RUN(frames_are_kept);
  RUN(antennas_from_zero);
  RUN(antennas_past_2047);
  RUN(a_missing_hand_is_told);
  RUN(baselines_in_wavelengths);
  RUN(what_is_not_applied_is_told);
  RUN(the_frames_of_antenna_positions);
  wgrid_observation_free(&obs);
  return leave_scratch();
}
