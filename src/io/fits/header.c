#include "io/fits/header.h"

#ifdef WGRID_HAVE_CFITSIO

#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "io/calendar.h"
#include "io/cfitsio.h"
#include "io/fits/conventions.h"
#include "io/text.h"
#include "observations/directions.h"

enum { KEY_SIZE = 32 };

static const double negligible = 1e-12; /* of a matrix's off-diagonal, or of degrees */

typedef struct parser {
  const wg_unit *unit;
  wg_fits_header *found;
  wgrid_sky_image *image;
  wg_header *header;
} parser;

static int starts_with(const char *text, const char *start) {
  return strncmp(text, start, strlen(start)) == 0;
}

/* ---- Axes ---- */

/* Such as PV2_1. */
static double pair_number(wg_header *header, const char *key, int i, int j, double otherwise) {
  char name[KEY_SIZE];
  (void)snprintf(name, sizeof name, "%s%d_%d", key, i, j);
  return wg_key_number(header, name, 0, otherwise);
}

/* PCi_j, which older writers spell PC01_02 or PC001002. */
static double pc_element(wg_header *header, int i, int j) {
  char name[KEY_SIZE];
  (void)snprintf(name, sizeof name, "PC%03d%03d", i, j);
  const double oldest = wg_key_number(header, name, 0, i == j);
  (void)snprintf(name, sizeof name, "PC%02d_%02d", i, j);
  return pair_number(header, "PC", i, j, wg_key_number(header, name, 0, oldest));
}

/* How the coordinate of axis i changes along axis j. */
static double slope(wg_header *header, int i, int j) {
  return pair_number(header, "CD", i, j,
                     wg_key_number(header, "CDELT", i, 1) * pc_element(header, i, j));
}

static wg_fits_axis read_axis(const parser *work, int n) {
  wg_fits_axis axis = {n, n <= work->unit->naxis ? work->unit->length[n] : 1,
                       .pixel = wg_key_number(work->header, "CRPIX", n, 0),
                       .value = wg_key_number(work->header, "CRVAL", n, 0),
                       .step = slope(work->header, n, n)};
  wg_key_text(work->header, "CTYPE", n, axis.type);
  wg_key_text(work->header, "CUNIT", n, axis.unit);
  return axis;
}

/* WG_AXIS_ROLES for one that we do not know. */
static wg_axis_role role_of(const char *type) {
  static const struct {
    const char *start;
    wg_axis_role role;
  } kinds[] = {{"RA--", WG_AXIS_RA},       {"DEC-", WG_AXIS_DEC},      {"STOKES", WG_AXIS_STOKES},
               {"FREQ", WG_AXIS_SPECTRAL}, {"VRAD", WG_AXIS_SPECTRAL}, {"VOPT", WG_AXIS_SPECTRAL}};
  for (size_t k = 0; k < WG_COUNT(kinds); k++)
    if (starts_with(type, kinds[k].start))
      return kinds[k].role;
  return WG_AXIS_ROLES;
}

static wgrid_status place_axis(const wg_fits_axis *axis, wg_fits_header *found) {
  const wg_axis_role role = role_of(axis->type);
  if (role == WG_AXIS_ROLES || found->axes[role].number) {
    if (axis->length == 1)
      return WGRID_OK;
    return wg_fail(WGRID_ERROR_FILE,
                   "has %" PRId64 " pixels along axis %d, whose CTYPE is \"%s\"; the axes must be "
                   "RA---SIN and DEC--SIN, and perhaps FREQ and STOKES",
                   axis->length, axis->number, axis->type);
  }
  if (!isfinite(axis->pixel) || !isfinite(axis->value) || !isfinite(axis->step))
    return wg_fail(WGRID_ERROR_FILE, "has a CRPIX%d, CRVAL%d or CDELT%d that is not a number",
                   axis->number, axis->number, axis->number);
  found->axes[role] = *axis;
  return WGRID_OK;
}

/* ---- The projection ---- */

static wgrid_status check_alignment(wg_header *header, const wg_fits_axis *axis) {
  const int n = axis->number;
  const double turn = wg_key_number(header, "CROTA", n, 0);
  if (!(fabs(remainder(turn, 360)) <= negligible))
    return wg_fail(WGRID_ERROR_FILE, "is rotated: CROTA%d is %g; regrid it with north up", n, turn);
  for (int other = 1; other <= WG_MOST_AXES; other++)
    if (other != n && !(fabs(slope(header, n, other)) <= negligible * fabs(axis->step)))
      return wg_fail(WGRID_ERROR_FILE,
                     "is rotated or skewed: PC%d_%d or CD%d_%d is not 0; regrid it with north up",
                     n, other, n, other);
  return WGRID_OK;
}

static wgrid_status to_radians(wg_fits_axis *axis) {
  static const char *const names[] = {"",       "deg",    "degree", "degrees", "rad",
                                      "arcmin", "arcsec", "mas",    NULL};
  static const double degrees[] = {1, 1, 1, 1, 1 / WG_DEGREE, 1 / 60.0, 1 / 3600.0, 1 / 3.6e6};
  for (int k = 0; names[k]; k++)
    if (wg_same_name(axis->unit, names[k])) {
      axis->value *= degrees[k] * WG_DEGREE;
      axis->step *= degrees[k] * WG_DEGREE;
      return WGRID_OK;
    }
  return wg_fail(WGRID_ERROR_FILE, "has CUNIT%d \"%s\"; it must be an angle, such as \"deg\"",
                 axis->number, axis->unit);
}

static wgrid_status check_sky_axis(wg_header *header, wg_fits_axis *axis, const char *type) {
  if (!axis->number)
    return wg_fail(WGRID_ERROR_FILE, "has no axis %s, so it is not an image of the sky", type);
  if (strcmp(axis->type, type) != 0)
    return wg_fail(WGRID_ERROR_FILE, "has the projection %s (CTYPE%d is \"%s\"); regrid it to SIN",
                   axis->type + strspn(axis->type + 3, "-") + 3, axis->number, axis->type);
  WG_TRY(check_alignment(header, axis));
  if (!(fabs(axis->step) > 1e-90 && fabs(axis->step) < 1e90 && fabs(axis->pixel) < 1e15))
    return wg_fail(WGRID_ERROR_FILE, "has CDELT%d = %g and CRPIX%d = %g, which place no pixels",
                   axis->number, axis->step, axis->number, axis->pixel);
  return to_radians(axis);
}

/* At the north pole LONPOLE only says from which meridian RA counts, and its default is 0. */
static wgrid_status read_centre(const parser *work) {
  const wg_fits_axis *ra = &work->found->axes[WG_AXIS_RA], *dec = &work->found->axes[WG_AXIS_DEC];
  const int is_at_pole = fabs(dec->value / WG_DEGREE - 90) <= negligible;
  const double pole = wg_key_number(work->header, "LONPOLE", 0, is_at_pole ? 0 : 180);
  if (!(fabs(dec->value) <= WG_PI / 2 * (1 + 1e-12)))
    return wg_fail(WGRID_ERROR_FILE, "has a declination of %g degrees", dec->value / WG_DEGREE);
  if (!isfinite(pole) || (!is_at_pole && fabs(remainder(pole - 180, 360)) > negligible))
    return wg_fail(WGRID_ERROR_FILE, "is rotated: LONPOLE is %g, not 180; regrid it with north up",
                   pole);
  for (int k = 1; k <= 2; k++)
    if (!(fabs(pair_number(work->header, "PV", dec->number, k, 0)) <= negligible))
      return wg_fail(WGRID_ERROR_FILE,
                     "has a slanted SIN projection, such as NCP: PV%d_%d is not 0; regrid it to "
                     "plain SIN",
                     dec->number, k);
  work->image->ra = wg_wrap_ra(ra->value + (180 - pole) * WG_DEGREE);
  work->image->dec = dec->value;
  return WGRID_OK;
}

/* ---- Labels: what cannot be read is unknown ---- */

static double finite_number(wg_header *header, const char *key, double otherwise) {
  const double value = wg_key_number(header, key, 0, otherwise);
  return isfinite(value) ? value : otherwise;
}

/* From "2000-02-29T18:00:00.5", or the date alone. */
static double date_of(const char *text) {
  double parts[6] = {0};
  for (int k = 0; k < 6 && *text >= '0' && *text <= '9'; k++) {
    char *end;
    parts[k] = (double)strtol(text, &end, 10);
    for (double digit = 0.1; k == 5 && *end && end[1] >= '0' && end[1] <= '9'; end++) {
      parts[k] += digit * (end[1] - '0');
      digit /= 10;
    }
    text = *end ? end + 1 : end;
  }
  if (!(parts[0] >= 1859 && parts[0] <= 9999 && parts[1] >= 1 && parts[1] <= 12 && parts[2] <= 31))
    return 0;
  return (double)wg_day_number((int64_t)parts[0], (int64_t)parts[1], (int64_t)parts[2]) +
         (parts[3] * 3600 + parts[4] * 60 + parts[5]) / 86400;
}

static void read_frame(wg_header *header, const char *key, const char *const *frames, char *name) {
  char text[WGRID_NAME_SIZE];
  wg_key_text(header, key, 0, text);
  if (wg_known_name(text, frames))
    (void)snprintf(name, WGRID_NAME_SIZE, "%s", wg_known_name(text, frames));
}

static void read_labels(wg_header *header, wgrid_sky_image *image) {
  char date[WGRID_NAME_SIZE];
  wg_key_text(header, "DATE-OBS", 0, date);
  image->time = finite_number(header, "MJD-OBS", date_of(date));
  wg_key_text(header, "TELESCOP", 0, image->telescope);
  wg_key_text(header, "OBJECT", 0, image->object);
  read_frame(header, "RADECSYS", wg_sky_frames, image->radesys);
  read_frame(header, "RADESYS", wg_sky_frames, image->radesys);
  read_frame(header, "SPECSYS", wg_spectral_frames, image->specsys);
  const double usual = starts_with(image->radesys, "FK4")   ? 1950
                       : starts_with(image->radesys, "FK5") ? 2000
                                                            : 0;
  image->equinox = finite_number(header, "EQUINOX", finite_number(header, "EPOCH", usual));
  image->beam = (wgrid_beam){finite_number(header, "BMAJ", 0) * WG_DEGREE,
                             finite_number(header, "BMIN", 0) * WG_DEGREE,
                             finite_number(header, "BPA", 0) * WG_DEGREE};
}

static wgrid_status read_values(wg_header *header, wg_fits_header *found) {
  char key[KEY_SIZE];
  (void)snprintf(key, sizeof key, "PS%d_0", found->axes[WG_AXIS_SPECTRAL].number);
  wg_key_text(header, key, 0, found->freq_table);
  key[strlen(key) - 1] = '1';
  wg_key_text(header, key, 0, found->freq_column);
  wg_key_text(header, "BUNIT", 0, found->unit);
  wg_key_text(header, WG_SLICES_KEY, 0, found->slices);
  found->rest_freq = finite_number(header, "RESTFRQ", finite_number(header, "RESTFREQ", 0));
  found->blank = wg_key_number(header, "BLANK", 0, NAN);
  found->scale = wg_key_number(header, "BSCALE", 0, 1);
  found->zero = wg_key_number(header, "BZERO", 0, 0);
  if (!isfinite(found->scale) || !isfinite(found->zero))
    return wg_fail(WGRID_ERROR_FILE, "has a BSCALE or BZERO that is not a number");
  return WGRID_OK;
}

static wgrid_status parse(wg_header *header, void *context) {
  parser *work = context;
  wg_fits_header *found = work->found;
  work->header = header;
  for (int n = 1; n <= WG_MOST_AXES; n++) {
    const wg_fits_axis axis = read_axis(work, n);
    WG_TRY(place_axis(&axis, found));
  }
  WG_TRY(check_sky_axis(header, &found->axes[WG_AXIS_RA], "RA---SIN"));
  WG_TRY(check_sky_axis(header, &found->axes[WG_AXIS_DEC], "DEC--SIN"));
  WG_TRY(read_centre(work));
  read_labels(header, work->image);
  return read_values(header, found);
}

wgrid_status wg_read_image_header(const wg_input *input, const wg_unit *unit,
                                  wg_fits_header *header, wgrid_sky_image *image) {
  static const char *const plain_keys[] = {
      "CTYPE#",  "CUNIT#",   "CRPIX#",   "CRVAL#",  "CDELT#",   "CROTA#",     "PC#",
      "LONPOLE", "RADESYS",  "RADECSYS", "SPECSYS", "EQUINOX",  "EPOCH",      "DATE-OBS",
      "MJD-OBS", "TELESCOP", "OBJECT",   "BMAJ",    "BMIN",     "BPA",        "BUNIT",
      "BSCALE",  "BZERO",    "BLANK",    "RESTFRQ", "RESTFREQ", WG_SLICES_KEY};
  static const char *const pair_keys[] = {"PC", "PC0", "CD", "PV", "PS"};
  enum { PLAIN = WG_COUNT(plain_keys), PAIRS = WG_COUNT(pair_keys) * WG_MOST_AXES };
  char spelled[PAIRS][KEY_SIZE];
  const char *keys[PLAIN + PAIRS + 1] = {0};
  memcpy((void *)keys, (const void *)plain_keys, sizeof plain_keys);
  for (int k = 0; k < PAIRS; k++) {
    (void)snprintf(spelled[k], KEY_SIZE, "%s%d_#", pair_keys[k / WG_MOST_AXES],
                   k % WG_MOST_AXES + 1);
    keys[PLAIN + k] = spelled[k];
  }
  *header = (wg_fits_header){0};
  for (int role = 0; role < WG_AXIS_ROLES; role++)
    header->axes[role].length = 1;
  return wg_with_keys(input, unit, keys, parse, &(parser){unit, header, image, NULL});
}

#endif
