/* The ways in which writers lay out random groups. */
#include "reading.h"

static const double usual_offsets[] = {0, 5e7};

static void use_parameters(variant *kind, const parameter *list) {
  memset(kind->parameters, 0, sizeof kind->parameters);
  for (int k = 0; list[k].type; k++)
    kind->parameters[k] = list[k];
}

static void describes_the_observation(void) {
  const variant kind = usual_variant();
  if (!check_whole(&kind, forge(&kind)))
    return;
  check_freq((double[]){1.4e9, 1.401e9, 1.402e9}, 3);
  CHECK(is_near(obs.ra, RA_DEGREES * DEGREE, 1e-15) &&
            is_near(obs.dec, DEC_DEGREES * DEGREE, 1e-15),
        "centre %g, %g", obs.ra, obs.dec);
  CHECK(obs.equinox == 2000 && !strcmp(obs.object, "3C 0.5") && !strcmp(obs.telescope, "FORGE"),
        "%g, \"%s\", \"%s\"", obs.equinox, obs.object, obs.telescope);
  CHECK(obs.vis.type == WGRID_COMPLEX128 && obs.wgt.type == WGRID_FLOAT64 &&
            obs.mask.type == WGRID_BOOL && obs.antenna1.type == WGRID_INT32 &&
            obs.vis.stride[0] == 1 && obs.vis.stride[1] == kind.rows,
        "not the default types and order");
}

static void axes_in_any_order(void) {
  for (int order = 0; order < 24; order++) {
    char axes[] = "RCSFID";
    for (int k = 0, rest = order; k < 4; rest /= 4 - k, k++) {
      const char swapped = axes[1 + k];
      axes[1 + k] = axes[1 + k + rest % (4 - k)];
      axes[1 + k + rest % (4 - k)] = swapped;
    }
    variant kind = usual_variant();
    kind.axes = axes;
    kind.bands = 2;
    bytes file = forge(&kind);
    put_bands(&file, 2, usual_offsets, NULL, NULL);
    CHECK(check_whole(&kind, file), "with axes %s", axes);
  }
}

static void axes_left_out_or_unnamed(void) {
  variant kind = usual_variant();
  kind.axes = "CSFRD";
  check_whole(&kind, forge(&kind));
  kind.axes = "CSF";
  bytes file = forge(&kind);
  set_card(&file, 0, "OBSRA", "-10.0");
  set_card(&file, 0, "OBSDEC", "2.5D1");
  check_whole(&kind, file);
  CHECK(is_near(obs.ra, 350 * DEGREE, 1e-15) && is_near(obs.dec, 25 * DEGREE, 1e-15), "%g", obs.ra);
  CHECK_OK(read_forged(forge(&kind), usual_options()));
  CHECK_SAYS(warnings, "no position");
  kind.axes = "CSFIRD";
  kind.bands = 2;
  file = forge(&kind);
  put_bands(&file, 2, usual_offsets, NULL, NULL);
  set_card(&file, 0, "CTYPE2", NULL);
  set_card(&file, 0, "CTYPE5", NULL);
  set_card(&file, 0, "CTYPE4", "'FREQ-LSR'");
  check_whole(&kind, file);
}

static void names_of_the_baseline_coordinates(void) {
  static const char *const names[][3] = {
      {"UU", "VV", "WW"}, {"UU--", "VV--", "WW--"}, {"UU-L", "VV-L", "WW-L"}, {"uu", "vv", "ww"}};
  for (int k = 0; k < COUNT(names); k++) {
    variant kind = usual_variant();
    for (int axis = 0; axis < 3; axis++)
      kind.parameters[axis] = (parameter){names[k][axis], (quantity)axis, 0, 0};
    CHECK(check_whole(&kind, forge(&kind)), "with %s", names[k][0]);
  }
  variant kind = usual_variant();
  kind.parameters[0].type = "UU---NCP";
  CHECK_OK(read_forged(forge(&kind), usual_options()));
  CHECK_SAYS(warnings, "NCP");
}

static void parameters_split_scaled_and_shuffled(void) {
  variant kind = usual_variant();
  use_parameters(&kind, (parameter[]){{"DATE", JULIAN_DATE, 1, 0},
                                      {"WW", W_SECONDS, 1e-9, -3e-7},
                                      {"INTTIM", OTHER, 0, 0},
                                      {"UU", U_SECONDS, 1, 1e-3},
                                      {"BASELINE", SMALL_BASELINE, 2, 100},
                                      {"VV", V_SECONDS, -1e-9, 0},
                                      {"UU", U_SECONDS, 1, 0},
                                      {"_DATE", JULIAN_DATE, 1.0 / 86400, 0.25},
                                      {0}});
  check_whole(&kind, forge(&kind));
}

static void every_bitpix(void) {
  static const int sizes[] = {8, 16, 32, 64, -32, -64};
  for (int k = 0; k < COUNT(sizes); k++) {
    variant kind = usual_variant();
    const int is_unsigned = sizes[k] == 8;
    kind.bitpix = sizes[k];
    kind.bscale = 0.25;
    kind.bzero = is_unsigned ? -20 : 3;
    use_parameters(&kind, (parameter[]){{"UU", U_SECONDS, 1e-7, 0},
                                        {"VV", V_SECONDS, 1e-7, -1e-6 * is_unsigned},
                                        {"WW", W_SECONDS, 1e-7, -1e-6 * is_unsigned},
                                        {"DATE", JULIAN_DATE, 1.0 / 64, FIRST_DAY},
                                        {"ANTENNA1", FIRST_ANTENNA, 0, 0},
                                        {"ANTENNA2", SECOND_ANTENNA, 0, 0},
                                        {0}});
    CHECK(check_whole(&kind, forge(&kind)), "with BITPIX %d", sizes[k]);
  }
}

static double in_subarrays(quantity what, int row) {
  return what == SUBARRAY         ? 1 + 16 * row
         : what == SECOND_ANTENNA ? 255 - row
                                  : usual_row_value(what, row);
}

static double in_a_large_array(quantity what, int row) {
  return what == FIRST_ANTENNA    ? 1 + 339 * row
         : what == SECOND_ANTENNA ? 2047 - row
         : what == SUBARRAY       ? 1 + row
                                  : usual_row_value(what, row);
}

static void antenna_encodings(void) {
  variant kind = usual_variant();
  kind.row_value = in_subarrays;
  check_whole(&kind, forge(&kind));
  kind.row_value = in_a_large_array;
  kind.parameters[3].holds = LARGE_BASELINE;
  check_whole(&kind, forge(&kind));
  kind.parameters[3].holds = OTHER; /* the antennas' own parameters outrank BASELINE */
  kind.parameters[6] = (parameter){"ANTENNA2", SECOND_ANTENNA, 0, 0};
  kind.parameters[7] = (parameter){"SUBARRAY", SUBARRAY, 0, 0};
  kind.parameters[8] = (parameter){"ANTENNA1", FIRST_ANTENNA, 0, 0};
  check_whole(&kind, forge(&kind));
}

static double bare(quantity what, int row) {
  return what == JULIAN_DATE                      ? 2451604.25 /* 29 February 2000, 18:00 */
         : what == U_SECONDS || what == V_SECONDS ? (row > 0) * usual_row_value(what, row)
                                                  : 0;
}

static void only_u_and_v(void) {
  variant kind = usual_variant();
  kind.row_value = bare;
  kind.parameters[2].type = NULL;
  bytes file = forge(&kind);
  set_card(&file, 0, "DATE-OBS", "'2000-02-29T18:00:00'");
  if (CHECK_OK(read_forged(file, usual_options())))
    check_rows(&kind, 1, 1, kind.rows - 1); /* a baseline of zero is an autocorrelation */
}

static void careless_headers(void) {
  const variant kind = usual_variant();
  bytes file = forge(&kind);
  set_card(&file, 0, "RA", "04:14:37.7");
  set_card(&file, 0, "bad key", "'\xe9\t");
  set_card(&file, 0, "EPOCH", NULL);
  set_card(&file, 0, "EQUINOX", "'B1950'");
  set_card(&file, 0, "TELESCOP", NULL);
  set_card(&file, 0, "INSTRUME", "'O''Hare \xff%s");
  set_card(&file, 0, "CRPIX3", NULL);
  set_card(&file, 0, "CDELT3", NULL);
  set_card(&file, 0, "NAXIS4", "3.0");
  put_bytes(&file, "trailing text", 13);
  check_whole(&kind, file);
  CHECK(obs.equinox == 1950 && !strcmp(obs.telescope, "O'Hare ?%s"), "%g, \"%s\"", obs.equinox,
        obs.telescope);
}

static void without_its_last_padding(void) {
  const variant kind = usual_variant();
  bytes file = {0};
  put_header(&file, &kind);
  for (int row = 0; row < kind.rows; row++)
    put_group(&file, &kind, row);
  check_whole(&kind, file);
}

static double every_third_is_an_autocorrelation(quantity what, int row) {
  return usual_row_value(what == SECOND_ANTENNA && row % 3 == 0 ? FIRST_ANTENNA : what, row);
}

/* Sizes at which the reader works in several blocks, threads, and calls for each group. */
static void many_rows_or_many_channels(void) {
  variant kind = usual_variant();
  kind.products = 2;
  kind.rows = 3;
  kind.channels = 100000;
  check_whole(&kind, forge(&kind));
  kind.rows = 1200;
  kind.channels = 350;
  check_whole(&kind, forge(&kind));
  kind.rows = 30000;
  kind.channels = 1;
  kind.row_value = every_third_is_an_autocorrelation;
  int holds = CHECK_OK(read_forged(forge(&kind), usual_options())) && check_shape(20000, 1);
  for (int row = 0; holds && row < 20000; row++)
    holds = check_row(&kind, row + row / 2 + 1, row) &&
            check_intensity(&kind, row + row / 2 + 1, 0, row, 0);
}

static void gzip_in_one_member_or_several(void) {
  static const int rows[] = {7, 3000};
  for (int k = 0; k < COUNT(rows); k++) {
    variant kind = usual_variant();
    kind.rows = rows[k];
    bytes plain = forge(&kind), whole = {0}, parts = {0};
    put_gzip(&whole, plain.data, plain.size);
    put_gzip(&parts, plain.data, 1000);
    put_gzip(&parts, plain.data + 1000, plain.size - 1000);
    put_bytes(&parts, "\0\0\0", 3);
    check_whole(&kind, whole);
    check_whole(&kind, parts);
    free(plain.data);
  }
}

int main(void) {
  enter_scratch();
  RUN(describes_the_observation);
  RUN(axes_in_any_order);
  RUN(axes_left_out_or_unnamed);
  RUN(names_of_the_baseline_coordinates);
  RUN(parameters_split_scaled_and_shuffled);
  RUN(every_bitpix);
  RUN(antenna_encodings);
  RUN(only_u_and_v);
  RUN(careless_headers);
  RUN(without_its_last_padding);
  RUN(many_rows_or_many_channels);
  RUN(gzip_in_one_member_or_several);
  return leave_scratch();
}
