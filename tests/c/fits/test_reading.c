/* wgrid_read_fits on files that are put together here, byte by byte. */
#include "fits/images.h"
#include "support/array.h"
#include "support/memory.h"

enum { RA, DEC, FREQ, STOKES };

static const char *const types[] = {"'RA---SIN'", "'DEC--SIN'", "'FREQ'", "'STOKES'"};
static const int lengths[] = {5, 4, 3, 2}, usual_order[] = {RA, DEC, FREQ, STOKES};
static const double values[] = {-20, 40, 1e9, 1}, references[] = {-1.5, 3, 2, 1};

static bytes file;
static wgrid_sky_image image = {.size = sizeof image};

static void put_card(const char *key, int n, const char *value) {
  char name[16], card[128];
  snprintf(name, sizeof name, "%s%.0d", key, n);
  snprintf(card, sizeof card, "%-8s%s %-70s", name, *value ? "=" : " ", value);
  put_bytes(&file, card, 80);
}

static void put_number(const char *key, int n, double value) {
  char text[32];
  snprintf(text, sizeof text, "%20.15G", value);
  put_card(key, n, text);
}

/* With blank cards for set_card to fill. */
static void end_header(void) {
  for (int k = 0; k < 12; k++)
    put_card("", 0, "");
  put_card("END", 0, "");
  while (file.size % 2880)
    put_bytes(&file, " ", 1);
}

/* 16-bit pixels whose digits are their places, from 0, along RA, Dec, FREQ and STOKES. */
static void forge_image(const int order[4], const double steps[4], int is_extension) {
  file.size = 0;
  put_card("SIMPLE", 0, "                   T");
  if (is_extension) {
    put_number("BITPIX", 0, 8);
    put_number("NAXIS", 0, 0);
    end_header();
    put_card("XTENSION", 0, "'IMAGE   '");
  }
  put_number("BITPIX", 0, 16);
  put_number("NAXIS", 0, 4);
  for (int n = 1; n <= 4; n++)
    put_number("NAXIS", n, lengths[order[n - 1]]);
  for (int n = 1; n <= 4; n++) {
    put_card("CTYPE", n, types[order[n - 1]]);
    put_number("CRVAL", n, values[order[n - 1]]);
    put_number("CRPIX", n, references[order[n - 1]]);
    put_number("CDELT", n, steps[order[n - 1]]);
  }
  end_header();
  for (int k = 0; k < 120; k++) {
    int value = 0;
    for (int n = 0, rest = k; n < 4; rest /= lengths[order[n++]])
      value += rest % lengths[order[n]] * (int)pow(10, order[n]);
    put_bytes(&file, (unsigned char[]){(unsigned char)(value >> 8), (unsigned char)value}, 2);
  }
  while (file.size % 2880)
    put_bytes(&file, "", 1);
}

static void forge_usual(void) {
  forge_image(usual_order, (double[]){-0.1, 0.2, 1e6, 3}, 0);
}

static wgrid_status read_back(void) {
  save(WRITTEN, file.data, file.size);
  wgrid_sky_image_free(&image);
  return wgrid_read_fits(WRITTEN, NULL, &image);
}

static void expect_pixels(const double steps[4]) {
  for (int k = 0; k < 120; k++) {
    const int i = k % 5, j = k / 5 % 4, slice = k / 20 % 2, band = k / 40;
    const double found[] = {wg_get(&image.l, i, 0) / DEGREE, wg_get(&image.m, j, 0) / DEGREE,
                            wg_get(&image.band_freq, band, 0) - 1e9, image.stokes.codes[slice] - 1};
    for (int axis = 0, digits = (int)wg_get(&image.dirty, i, k / 5); axis < 4; axis++, digits /= 10)
      CHECK(fabs(found[axis] - (digits % 10 + 1 - references[axis]) * steps[axis]) < 1e-12,
            "pixel %d along axis %d", k, axis);
  }
}

static void axes_come_in_any_order_and_direction(void) {
  for (int k = 0; k < 256; k++) {
    const int order[] = {k % 4, k / 4 % 4, k / 16 % 4, k / 64};
    const double steps[] = {k % 3 ? -0.1 : 0.1, k % 5 < 2 ? -0.2 : 0.2, k % 7 < 3 ? -1e6 : 1e6, 3};
    if ((1 << order[0] | 1 << order[1] | 1 << order[2] | 1 << order[3]) != 15)
      continue;
    forge_image(order, steps, k % 2);
    if (!CHECK_OK(read_back()) || !CHECK(image.dirty.shape[1] == 24, "shape"))
      continue;
    expect_pixels(steps);
    CHECK(fabs(image.ra / DEGREE - 340) + fabs(image.dec / DEGREE - 40) < 1e-12, "the centre");
    CHECK(wg_get(&image.l, 2, 0) == image.center[0] && wg_get(&image.l, 3, 0) > image.center[0],
          "l");
  }
}

static void matrices_scale_the_axes(void) {
  static const char *const cards[][2] = {
      {"PC1_1", "-2.0"}, {"PC01_01", "-2.0"}, {"PC001001", "-2.0"}, {"CD1_1", "0.2"}};
  for (int k = 0; k < COUNT(cards); k++) {
    forge_usual();
    set_card(&file, 0, cards[k][0], cards[k][1]);
    set_card(&file, 0, "PV2_1", "0.0");
    if (CHECK_OK(read_back()))
      expect_pixels((double[]){0.2, 0.2, 1e6, 3});
  }
}

static void values_and_labels_are_converted(void) {
  static const char *const cards[][2] = {{"BUNIT", "'mJy/PIXEL'"},
                                         {"BSCALE", "2.0"},
                                         {"BZERO", "5.0"},
                                         {"BLANK", "1"},
                                         {"BMAJ", "0.5"},
                                         {"EPOCH", "1950."},
                                         {"SPECSYS", "'lsrk'"},
                                         {"CTYPE3", "'VRAD'"},
                                         {"CUNIT3", "'km/s'"},
                                         {"CRVAL3", "2997.92458"},
                                         {"CDELT3", "29.9792458"},
                                         {"RESTFRQ", "1.0E9"},
                                         {"DATE-OBS", "'2000-02-29T18:00:43.2'"}};
  forge_usual();
  for (int k = 0; k < COUNT(cards); k++)
    set_card(&file, 0, cards[k][0], cards[k][1]);
  if (!CHECK_OK(read_back()) || !CHECK(image.model.data && !image.dirty.data, "no model"))
    return;
  CHECK(isnan(wg_get(&image.model, 3, 0)) && fabs(wg_get(&image.model, 0, 0) - 0.013) < 1e-15,
        "pixels");
  CHECK(fabs(image.freq - 0.9901e9) + fabs(image.bandwidth - 1e5) < 1e-3, "%.12g Hz", image.freq);
  CHECK(fabs(image.time - 51603.7505) < 1e-9 && image.equinox == 1950, "MJD %.9f", image.time);
  CHECK(fabs(image.beam.major / DEGREE - 0.5) < 1e-15 && !strcmp(image.specsys, "LSRK"), "labels");
}

static void other_coordinates_are_refused_by_name(void) {
  static const char *const cards[][3] = {{"CTYPE1", "'RA---TAN'", "projection TAN"},
                                         {"CTYPE2", "'DEC--NCP'", "projection NCP"},
                                         {"CTYPE1", "'GLON-SIN'", "GLON-SIN"},
                                         {"CROTA2", "12.0", "rotated: CROTA2"},
                                         {"PC1_2", "0.01", "PC1_2"},
                                         {"CD2_1", "0.01", "CD2_1"},
                                         {"PC02_01", "0.01", "rotated"},
                                         {"LONPOLE", "170.0", "LONPOLE"},
                                         {"PV2_2", "1.2", "PV2_2"},
                                         {"CDELT1", "0.0", "CDELT1"},
                                         {"CRVAL2", "91.0", "declination"},
                                         {"CRPIX2", "'x'", "CRPIX2"},
                                         {"CUNIT1", "'m'", "CUNIT1"},
                                         {"CTYPE3", "'VRAD'", "VRAD"},
                                         {"CTYPE3", "'TIME'", "TIME"},
                                         {"CDELT4", "0.0", "STOKES"},
                                         {"CRVAL4", "4.0", "STOKES"},
                                         {"NAXIS1", "5000", "truncated"},
                                         {"NAXIS2", "0", "no image"},
                                         {"GCOUNT", "0", "no image"}};
  for (int k = 0; k < COUNT(cards); k++) {
    forge_usual();
    set_card(&file, 0, cards[k][0], cards[k][1]);
    CHECK_STATUS(read_back(), WGRID_ERROR_FILE);
    CHECK_SAYS(wgrid_message(), cards[k][2]);
  }
}

static void damage_neither_crashes_nor_leaks(void) {
  static const char symbols[] = "0123456789-E. '=T";
  for (unsigned k = 0, state = 1; k < 1500; k++) {
    forge_usual();
    for (int change = 0; change < 3; change++) {
      state = state * 1664525 + 1013904223;
      file.data[(state >> 8) % 23 * 80 + 8 + (state >> 16) % 23] =
          (unsigned char)symbols[(state >> 24) % (sizeof symbols - 1)];
    }
    wg_fail_allocation(k % 2 ? k / 2 % 16 : 0);
    const wgrid_status status = read_back();
    wg_fail_allocation(0);
    wgrid_sky_image_free(&image);
    CHECK(status == WGRID_OK || status == WGRID_ERROR_FILE || status == WGRID_ERROR_MEMORY, "%s",
          wgrid_message());
    CHECK(wg_live_blocks() == 0, "case %u leaks", k);
  }
}

int main(void) {
  enter_scratch();
  RUN(axes_come_in_any_order_and_direction);
  RUN(matrices_scale_the_axes);
  RUN(values_and_labels_are_converted);
  RUN(other_coordinates_are_refused_by_name);
  RUN(damage_neither_crashes_nor_leaks);
  free(file.data);
  return leave_scratch();
}
