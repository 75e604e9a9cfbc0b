/* Frequencies and sources from the tables, and reading part of a file. */
#include "reading.h"

static const double offsets[] = {0, 5e7};

static variant two_bands(void) {
  variant kind = usual_variant();
  kind.bands = kind.channels = 2;
  return kind;
}

static wgrid_read_options for_channels(const double *channels, int count) {
  wgrid_read_options options = usual_options();
  options.channels = wgrid_row_major(channels, WGRID_FLOAT64, 1, count);
  return options;
}

static void the_frequency_axis(void) {
  const variant kind = usual_variant();
  bytes file = forge(&kind);
  set_card(&file, 0, "CUNIT4", "'MHz'");
  set_card(&file, 0, "CRVAL4", "150");
  set_card(&file, 0, "CDELT4", "-0.5D0");
  set_card(&file, 0, "CRPIX4", "2.5");
  check_whole(&kind, file);
  check_freq((double[]){150.75e6, 150.25e6, 149.75e6}, 3);
}

static void widths_and_sidebands(void) {
  static const struct {
    const char *increment, *origin;
    double widths[2], sidebands[2], wanted[2];
    int doubted_band;
  } cases[] = {{"1E6", NULL, {1e6, 2e6}, {1, 1}, {1e6, 2e6}, 0},
               {"1E6", NULL, {1e6, 1e6}, {1, -1}, {1e6, -1e6}, 0},
               {"1E6", NULL, {1e6, -1e6}, {1, -1}, {1e6, -1e6}, 0},
               {"1E6", NULL, {1e6, -1e6}, {1, 1}, {1e6, -1e6}, 2},
               {"-1E6", NULL, {1e6, 1e6}, {-1, 1}, {-1e6, 1e6}, 0},
               {"-1E6", NULL, {1e6, 1e6}, {1, 1}, {-1e6, -1e6}, 1},
               {"-1E6", NULL, {1e6, 1e6}, {0, 0}, {-1e6, -1e6}, 0},
               {"1E6", NULL, {-1e6, -1e6}, {-1, -1}, {-1e6, -1e6}, 1},
               {"1E6", NULL, {0, 0}, {0, 0}, {1e6, 1e6}, 0},
               {"1000000.01", NULL, {1e6, 1e6}, {1, 1}, {1000000.01, 1000000.01}, 0},
               {"1E6", "'casacore'", {1e6, -1e6}, {-1, -1}, {1e6, -1e6}, 1},
               {"1E6", "'casacore'", {1e6, 1e6}, {1, -1}, {1e6, 1e6}, 2},
               {"-1E6", "'casacore'", {-1e6, -1e6}, {-1, 1}, {-1e6, -1e6}, 2},
               {"-1E6", "'casacore'", {-1e6, 1e6}, {-1, 1}, {-1e6, 1e6}, 0}};
  const variant kind = two_bands();
  for (int k = 0; k < COUNT(cases); k++) {
    bytes file = forge(&kind);
    set_card(&file, 0, "CRPIX4", "2");
    set_card(&file, 0, "CDELT4", cases[k].increment);
    set_card(&file, 0, "ORIGIN", cases[k].origin);
    const size_t table = put_bands(&file, 2, offsets, cases[k].widths, cases[k].sidebands);
    set_card(&file, table, "XTENSION", k % 2 ? "'A3DTABLE'" : "'BINTABLE'");
    if (CHECK_OK(read_forged(file, usual_options())))
      check_rows(&kind, 0, 1, kind.rows);
    const char *doubt = strstr(warnings, "contradicts itself about IF ");
    CHECK((doubt ? doubt[strlen("contradicts itself about IF ")] - '0' : 0) ==
              cases[k].doubted_band,
          "case %d: %s", k, warnings);
    check_freq((double[]){1.4e9 - cases[k].wanted[0], 1.4e9, 1.45e9 - cases[k].wanted[1], 1.45e9},
               4);
  }
  bytes file = forge(&kind);
  put_bands(&file, 2, offsets, NULL, (double[]){-1, -1});
  CHECK_OK(read_forged(file, usual_options()));
  check_freq((double[]){1.4e9, 1.399e9, 1.45e9, 1.449e9}, 4);
  CHECK_SAYS(warnings, "lower sideband");
}

static void several_bands_need_their_table(void) {
  const variant kind = two_bands();
  CHECK_STATUS(read_forged(forge(&kind), usual_options()), WGRID_ERROR_FILE);
  CHECK_SAYS(wgrid_message(), "2 IFs, but no FQ table");
  CHECK_OK(read_path(FORGED, for_channels((double[]){1, 2}, 2)));
  check_freq((double[]){1.4e9, 1.401e9}, 2);
}

static void channels_count_across_bands(void) {
  static const double channels[] = {4, 1, 3, 4};
  const variant kind = two_bands();
  bytes file = forge(&kind);
  put_bands(&file, 2, offsets, NULL, NULL);
  if (!CHECK_OK(read_forged(file, for_channels(channels, 4))))
    return;
  check_freq((double[]){1.451e9, 1.4e9, 1.45e9, 1.451e9}, 4);
  for (int k = 0; k < 4; k++)
    check_intensity(&kind, 5, (int)channels[k] - 1, 5, k);
  static const double wrong[] = {0, 5, 1.5, -1, NAN, 1e300};
  for (int k = 0; k < COUNT(wrong); k++) {
    CHECK_STATUS(read_path(FORGED, for_channels((double[]){1, wrong[k]}, 2)), WGRID_ERROR_VALUE);
    CHECK_SAYS(wgrid_message(),
               "at position 2; in this file they must be whole numbers from 1 to 4");
  }
  CHECK_STATUS(read_path(FORGED, for_channels(channels, 0)), WGRID_ERROR_SHAPE);
}

/* Rows take sources 7, 2 and 9 in turn. */
static double three_sources(quantity what, int row) {
  return what == SOURCE ? (double[]){7, 2, 9}[row % 3] : usual_row_value(what, row);
}

static variant with_sources(double (*row_value)(quantity, int)) {
  variant kind = usual_variant();
  kind.rows = 9;
  kind.row_value = row_value;
  kind.parameters[6] = (parameter){"SOURCE", SOURCE, 0, 0};
  return kind;
}

static bytes with_source_table(const variant *kind, const char *last_name) {
  bytes file = forge(kind);
  put_table(&file, "AIPS AN", 1, (column[]){{"NOSTA", 1, 'J', (double[]){1}, NULL}, {0}});
  put_table(
      &file, "AIPS SU", 4,
      (column[]){{"ID. NO.", 1, 'J', (double[]){2, 1, 7, 9}, NULL},
                 {"SOURCE", 16, 'A', NULL, (const char *[]){"Vela X", "idle", "M87", last_name}},
                 {"FREQOFF", 1, 'D', (double[]){250, 0, 0, 0}, NULL},
                 {"RAEPO", 1, 'D', (double[]){128, 5, 187, 10}, NULL},
                 {"DECEPO", 1, 'D', (double[]){-45, 6, 12, 41}, NULL},
                 {"EPOCH", 1, 'D', (double[]){1950, 2000, 2000, -1}, NULL},
                 {0}});
  return file;
}

static wgrid_read_options for_source(const char *name, const double *number) {
  wgrid_read_options options = usual_options();
  options.source = name ? wgrid_string(name) : wgrid_row_major(number, WGRID_FLOAT64, 1, 1);
  return options;
}

static void check_source(const char *name, double ra, double dec, double equinox) {
  CHECK(!strcmp(obs.object, name) && is_near(obs.ra, ra * DEGREE, 1e-15) &&
            is_near(obs.dec, dec * DEGREE, 1e-15) && obs.equinox == equinox,
        "\"%s\" at %g, %g (%g)", obs.object, obs.ra / DEGREE, obs.dec / DEGREE, obs.equinox);
}

static void a_source_by_name_or_number(void) {
  const variant kind = with_sources(three_sources);
  CHECK_OK(read_forged(with_source_table(&kind, "M31"), for_source("vela x ", NULL)));
  check_rows(&kind, 1, 3, 3);
  check_source("Vela X", 128, -45, 1950);
  check_freq((double[]){1400000250, 1401000250, 1402000250}, 3);
  CHECK_OK(read_path(FORGED, for_source(NULL, &(double){9})));
  check_rows(&kind, 2, 3, 3);
  check_source("M31", 10, 41, 2000);
}

static void a_source_must_be_chosen_and_present(void) {
  const variant kind = with_sources(three_sources);
  CHECK_STATUS(read_forged(with_source_table(&kind, "M87"), usual_options()), WGRID_ERROR_FILE);
  CHECK_SAYS(wgrid_message(), "holds 3 sources (2 \"Vela X\", 7 \"M87\", 9 \"M87\"); set source");
  CHECK_STATUS(read_path(FORGED, for_source("M87", NULL)), WGRID_ERROR_FILE);
  CHECK_SAYS(wgrid_message(), "(7 \"M87\", 9 \"M87\"); set source to a number");
  CHECK_STATUS(read_path(FORGED, for_source("idle", NULL)), WGRID_ERROR_FILE);
  CHECK_SAYS(wgrid_message(), "no rows of source \"idle\"; set source to one of 2 \"Vela X\"");
  CHECK_STATUS(read_path(FORGED, for_source(NULL, &(double){3})), WGRID_ERROR_FILE);
  CHECK_STATUS(read_path(FORGED, for_source(NULL, &(double){2.5})), WGRID_ERROR_VALUE);
}

static void one_source_needs_no_choice(void) {
  variant kind = with_sources(usual_row_value);
  check_whole(&kind, with_source_table(&kind, "M31"));
  check_source("idle", 5, 6, 2000);
  kind = usual_variant(); /* a table left over from before the file was split */
  check_whole(&kind, with_source_table(&kind, "M31"));
  check_source("3C 0.5", RA_DEGREES, DEC_DEGREES, 2000);
  CHECK_OK(read_path(FORGED, for_source("3C 0.5", NULL)));
  CHECK_STATUS(read_path(FORGED, for_source("M87", NULL)), WGRID_ERROR_FILE);
}

static double a_mosaic(quantity what, int row) {
  return what == SOURCE ? 500 - row : usual_row_value(what, row);
}

static void sources_without_a_table(void) {
  variant kind = with_sources(a_mosaic);
  kind.rows = 400;
  CHECK_STATUS(read_forged(forge(&kind), usual_options()), WGRID_ERROR_FILE);
  CHECK_SAYS(wgrid_message(), "holds 400 sources (101, 102, ");
  CHECK_SAYS(wgrid_message(), ", ...); set source");
  CHECK_OK(read_path(FORGED, for_source(NULL, &(double){300})));
  check_rows(&kind, 200, 1, 1);
  CHECK_SAYS(warnings, "no position for source 300");
}

/* Source 7 has setups 3 and 1 in turn; the others have setup 3. */
static double two_setups(quantity what, int row) {
  return what == SETUP ? (row == 3 ? 1 : 3) : three_sources(what, row);
}

static void frequency_setups_lie_side_by_side(void) {
  variant kind = with_sources(two_setups);
  kind.channels = 1;
  kind.parameters[7] = (parameter){"FREQSEL", SETUP, 0, 0};
  CHECK_STATUS(read_forged(forge(&kind), for_source(NULL, &(double){7})), WGRID_ERROR_FILE);
  CHECK_SAYS(wgrid_message(), "frequency setup 1, which no FQ table describes");
  bytes file = with_source_table(&kind, "M31");
  put_table(&file, "AIPS FQ", 3,
            (column[]){{"FRQSEL", 1, 'J', (double[]){3, 2, 1}, NULL},
                       {"IF FREQ", 1, 'D', (double[]){3e8, 2e8, 1e8}, NULL},
                       {0}});
  CHECK_OK(read_forged(file, for_source("M31", NULL)));
  check_freq((double[]){1.7e9}, 1);
  if (!CHECK_OK(read_path(FORGED, for_source("M87", NULL))) || !check_shape(3, 2))
    return;
  check_freq((double[]){1.5e9, 1.7e9}, 2);
  for (int row = 0; row < 3; row++) {
    check_intensity(&kind, 3 * row, 0, row, row != 1);
    check_sample(row, row == 1, 0, 0);
  }
}

static double odd_rows_are_autocorrelations(quantity what, int row) {
  return usual_row_value(what == SECOND_ANTENNA && row % 2 ? FIRST_ANTENNA : what, row);
}

static double only_autocorrelations(quantity what, int row) {
  return usual_row_value(what == SECOND_ANTENNA ? FIRST_ANTENNA : what, row);
}

static void autocorrelations_only_when_asked(void) {
  variant kind = with_sources(odd_rows_are_autocorrelations);
  CHECK_OK(read_forged(forge(&kind), usual_options()));
  check_rows(&kind, 0, 2, 5);
  wgrid_read_options options = usual_options();
  options.autocorrelations = 1;
  CHECK_OK(read_path(FORGED, options));
  check_rows(&kind, 0, 1, 9);
  kind.row_value = only_autocorrelations;
  CHECK_OK(read_forged(forge(&kind), usual_options()));
  check_shape(0, 3);
  CHECK_SAYS(warnings, "set autocorrelations");
}

static void shares_make_up_the_whole(void) {
  static const int counts[] = {1, 2, 7, 40};
  variant kind = with_sources(three_sources);
  kind.rows = 30;
  install(with_source_table(&kind, "M31"));
  for (int k = 0; k < COUNT(counts); k++) {
    wgrid_read_options options = for_source("M87", NULL);
    int rows = 0;
    options.share[1] = counts[k];
    for (; options.share[0] <= counts[k] && CHECK_OK(read_path(FORGED, options));
         options.share[0]++) {
      const int count = (int)obs.uvw.shape[0];
      CHECK(fabs(count - 10.0 / counts[k]) <= 1 && !warnings[0], "%d rows; %s", count, warnings);
      check_rows(&kind, 3 * rows, 3, count);
      check_source("M87", 187, 12, 2000);
      rows += count;
    }
    CHECK(rows == 10, "%d shares hold %d rows", counts[k], rows);
    CHECK_STATUS(read_path(FORGED, options), WGRID_ERROR_VALUE);
  }
  wgrid_read_options options = usual_options();
  options.share[1] = 30; /* a share of one row still sees that the file has several sources */
  CHECK_STATUS(read_path(FORGED, options), WGRID_ERROR_FILE);
}

static void options_by_name(void) {
  wgrid_read_options options = usual_options();
  const wgrid_array one = wgrid_row_major(&(double){1}, WGRID_FLOAT64, 1, 1);
  const wgrid_array pair = wgrid_row_major((int32_t[]){2, 4}, WGRID_INT32, 1, 2);
  const wgrid_array text = wgrid_string("V");
  CHECK_OK(wgrid_read_options_set(&options, "ignore_flags", &one));
  CHECK_OK(wgrid_read_options_set(&options, "share", &pair));
  CHECK_OK(wgrid_read_options_set(&options, "stokes", &text));
  CHECK(options.ignore_flags == 1 && options.share[0] == 2 && options.share[1] == 4 &&
            options.stokes.data == text.data,
        "an option was not set");
  CHECK_STATUS(wgrid_read_options_set(&options, "share", &one), WGRID_ERROR_SHAPE);
  CHECK_STATUS(wgrid_read_options_set(&options, "chanels", &one), WGRID_ERROR_OPTION);
  CHECK_SAYS(wgrid_message(), "\"channels\"");
  options.stokes = one;
  CHECK_STATUS(read_path(FORGED, options), WGRID_ERROR_TYPE);
  options.size = 0;
  CHECK_STATUS(read_path(FORGED, options), WGRID_ERROR_VALUE);
}

int main(void) {
  enter_scratch();
  RUN(the_frequency_axis);
  RUN(widths_and_sidebands);
  RUN(several_bands_need_their_table);
  RUN(channels_count_across_bands);
  RUN(a_source_by_name_or_number);
  RUN(a_source_must_be_chosen_and_present);
  RUN(one_source_needs_no_choice);
  RUN(sources_without_a_table);
  RUN(frequency_setups_lie_side_by_side);
  RUN(autocorrelations_only_when_asked);
  RUN(shares_make_up_the_whole);
  RUN(options_by_name);
  return leave_scratch();
}
