#include "io/fits/cards.h"

#ifdef WGRID_HAVE_CFITSIO

#include <math.h>
#include <stdio.h>

#include "io/calendar.h"
#include "io/fits/conventions.h"
#include "io/text.h"

static const double last_day = 2973483; /* 31 December 9999, as a Modified Julian Date */

static void put_number(wg_output *to, const char *key, double value, const char *comment) {
  fits_write_key_dbl(to->file, key, value, -16, comment, &to->code); /* 16 significant digits */
}

static void put_text(wg_output *to, const char *key, const char *text, const char *comment) {
  fits_write_key_str(to->file, key, text, comment, &to->code);
}

/* A card has room for 68 characters, and a quote takes two. */
static void put_name(wg_output *to, const char *key, const char given[WGRID_NAME_SIZE]) {
  char name[WGRID_NAME_SIZE];
  wg_plain_name(name, given, WGRID_NAME_SIZE);
  int length = 0;
  for (int room = 68; name[length] && (room -= 1 + (name[length] == '\'')) >= 0;)
    length++;
  name[length] = '\0';
  if (length > 0)
    put_text(to, key, name, NULL);
}

static void put_axis(wg_output *to, int n, const char *type, const char *unit, double pixel,
                     double value, double increment) {
  char key[FLEN_KEYWORD];
  fits_make_keyn("CTYPE", n, key, &to->code);
  put_text(to, key, type, NULL);
  fits_make_keyn("CUNIT", n, key, &to->code);
  if (*unit)
    put_text(to, key, unit, NULL);
  fits_make_keyn("CRPIX", n, key, &to->code);
  put_number(to, key, pixel, NULL);
  fits_make_keyn("CRVAL", n, key, &to->code);
  put_number(to, key, value, NULL);
  fits_make_keyn("CDELT", n, key, &to->code);
  put_number(to, key, increment, NULL);
}

static void put_sky_axes(wg_output *to, const wg_fits_layout *layout) {
  const double ra = fmod(layout->image.ra / WG_DEGREE, 360);
  put_axis(to, 1, "RA---SIN", "deg", layout->reference[0], ra < 0 ? ra + 360 : ra,
           -layout->cube.pixsize[0] / WG_DEGREE);
  put_axis(to, 2, "DEC--SIN", "deg", layout->reference[1],
           wg_fmin(wg_fmax(layout->image.dec / WG_DEGREE, -90), 90),
           layout->cube.pixsize[1] / WG_DEGREE);
}

static void put_freq_axis(wg_output *to, const wg_fits_layout *layout) {
  if (layout->looks_up_freq) {
    put_axis(to, 3, "FREQ-TAB", "Hz", 1, 1, 1);
    put_text(to, "PS3_0", WG_BAND_TABLE, "the table that holds the frequencies");
    put_text(to, "PS3_1", "FREQ", "its column");
    return;
  }
  put_axis(to, 3, "FREQ", "Hz", 1, wg_get_band(&layout->image, 0).freq, layout->freq_step);
  if (layout->cube.bands > 1)
    fits_write_comment(
        to->file, "The table " WG_BAND_TABLE " has each band's exact centre and width.", &to->code);
}

static void put_stokes_axis(wg_output *to, const wg_fits_layout *layout) {
  put_axis(to, 3 + layout->has_freq, "STOKES", "", 1, layout->first_stokes, layout->stokes_step);
  if (layout->lists_stokes)
    put_text(to, WG_SLICES_KEY, wg_format_stokes(&layout->image.stokes).text,
             "other planes are blank");
}

static void put_frames(wg_output *to, const wgrid_sky_image *image) {
  const char *frame = wg_known_name(image->radesys, wg_sky_frames);
  const char *rest = wg_known_name(image->specsys, wg_spectral_frames);
  if (!frame)
    frame = image->equinox == 0 ? "ICRS" : image->equinox < 1984 ? "FK4" : "FK5";
  put_number(to, "LONPOLE", 180, NULL); /* the default would turn an image of the north pole */
  put_text(to, "RADESYS", frame, NULL);
  if (image->equinox != 0 && frame[0] == 'F') /* the other frames have none */
    put_number(to, "EQUINOX", image->equinox, NULL);
  if (rest)
    put_text(to, "SPECSYS", rest, NULL);
}

static void put_beam(wg_output *to, const wg_fits_layout *layout) {
  const wgrid_beam beam = wg_get_band(&layout->image, 0).beam;
  if (layout->has_beam_table) {
    fits_write_key_log(to->file, "CASAMBM", 1, "the table BEAMS has a beam for each plane",
                       &to->code);
  } else if (beam.major > 0 && beam.minor > 0) {
    put_number(to, "BMAJ", beam.major / WG_DEGREE, "[deg] full width at half maximum");
    put_number(to, "BMIN", beam.minor / WG_DEGREE, "[deg] full width at half maximum");
    put_number(to, "BPA", beam.angle / WG_DEGREE, "[deg] from north through east");
  }
}

static void put_time(wg_output *to, double time) {
  if (!(time > 0 && time < last_day))
    return;
  const int64_t per_day = 86400000, milliseconds = llround(time * (double)per_day);
  const int clock = (int)(milliseconds % per_day);
  int date[3];
  wg_calendar_date(milliseconds / per_day, date);
  char text[FLEN_VALUE];
  (void)snprintf(text, sizeof text, "%04d-%02d-%02dT%02d:%02d:%02d.%03d", date[0], date[1], date[2],
                 clock / 3600000, clock / 60000 % 60, clock / 1000 % 60, clock % 1000);
  put_text(to, "DATE-OBS", text, "start of the observation");
  put_number(to, "MJD-OBS", time, "[d] start of the observation");
}

void wg_put_header(wg_output *to, const wg_fits_layout *layout) {
  LONGLONG lengths[4] = {layout->lengths[0], layout->lengths[1], layout->cube.bands};
  lengths[2 + layout->has_freq] = layout->stokes_planes;
  fits_create_imgll(to->file, -layout->bits, 2 + layout->has_freq + layout->has_stokes, lengths,
                    &to->code);
  put_text(to, "BUNIT", wg_pixel_unit(layout->what), NULL);
  put_beam(to, layout);
  put_sky_axes(to, layout);
  if (layout->has_freq)
    put_freq_axis(to, layout);
  if (layout->has_stokes)
    put_stokes_axis(to, layout);
  put_frames(to, &layout->image);
  put_time(to, layout->image.time);
  put_name(to, "TELESCOP", layout->image.telescope);
  put_name(to, "OBJECT", layout->image.object);
  put_text(to, "ORIGIN", "wgrid " WGRID_VERSION, NULL);
}

/* One row, as a FREQ-TAB axis needs. */
static void put_band_table(wg_output *to, const wg_fits_layout *layout) {
  char form[FLEN_VALUE];
  (void)snprintf(form, sizeof form, "%lldD", (long long)layout->cube.bands);
  fits_create_tbl(to->file, BINARY_TBL, 1, 2, (char *[]){"FREQ", "BANDWIDTH"},
                  (char *[]){form, form}, (char *[]){"Hz", "Hz"}, WG_BAND_TABLE, &to->code);
  fits_write_tdimll(to->file, 1, 2, (LONGLONG[]){1, layout->cube.bands}, &to->code);
  for (int64_t k = 0; k < layout->cube.bands; k++) {
    wg_image_band band = wg_get_band(&layout->image, k);
    fits_write_col(to->file, TDOUBLE, 1, 1, k + 1, 1, &band.freq, &to->code);
    fits_write_col(to->file, TDOUBLE, 2, 1, k + 1, 1, &band.bandwidth, &to->code);
  }
}

/* As CASA has it: a row for each plane, with CHAN and POL from 0. */
static void put_beam_table(wg_output *to, const wg_fits_layout *layout) {
  enum { COLUMNS = 5 };
  const int64_t bands = layout->cube.bands, rows = bands * layout->stokes_planes;
  fits_create_tbl(to->file, BINARY_TBL, rows, COLUMNS,
                  (char *[]){"BMAJ", "BMIN", "BPA", "CHAN", "POL"},
                  (char *[]){"1E", "1E", "1E", "1J", "1J"},
                  (char *[]){"arcsec", "arcsec", "deg", "", ""}, "BEAMS", &to->code);
  fits_write_key_lng(to->file, "NCHAN", bands, NULL, &to->code);
  fits_write_key_lng(to->file, "NPOL", layout->stokes_planes, NULL, &to->code);
  for (int64_t row = 0; row < rows; row++) {
    const int64_t band = row % bands, plane = row / bands;
    const wgrid_beam beam = wg_get_band(&layout->image, band).beam;
    double values[COLUMNS] = {beam.major / WG_DEGREE * 3600, beam.minor / WG_DEGREE * 3600,
                              beam.angle / WG_DEGREE, (double)band, (double)plane};
    for (int column = 0; column < COLUMNS; column++)
      fits_write_col(to->file, TDOUBLE, column + 1, row + 1, 1, 1, &values[column], &to->code);
  }
}

void wg_put_tables(wg_output *to, const wg_fits_layout *layout) {
  if (layout->has_beam_table)
    put_beam_table(to, layout);
  if (layout->cube.bands > 1)
    put_band_table(to, layout);
}

#endif
