#include "io/uvfits/layout.h"

#ifdef WGRID_HAVE_CFITSIO

#include <fitsio.h>
#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "io/calendar.h"
#include "io/cfitsio.h"
#include "io/text.h"
#include "support/numeric.h"

static const char *const keys[] = {
    "CTYPE#",  "CRVAL#",  "CRPIX#",   "CDELT#",   "CUNIT#",   "CROTA#",   "PTYPE#",
    "PSCAL#",  "PZERO#",  "BSCALE",   "BZERO",    "BLANK",    "OBJECT",   "OBSRA",
    "OBSDEC",  "EPOCH",   "EQUINOX",  "TELESCOP", "INSTRUME", "DATE-OBS", "ORIGIN",
    "POLCONV", "SPECSYS", "PHSFRAME", "RADESYS",  "RADESYSA", "RADECSYS", NULL};

static const char *const role_names[WG_ROLES] = {"UU",       "VV",       "WW",       "DATE",
                                                 "BASELINE", "ANTENNA1", "ANTENNA2", "SOURCE",
                                                 "FREQSEL",  "WEIGHT",   "SCALE"};

/* A type without its qualifier: UU of UU---SIN, FREQ of FREQ-LSR, DATE of _DATE. */
static const char *stem(char *type) {
  type[strcspn(type, "-")] = '\0';
  return type + (type[0] == '_');
}

static wgrid_status read_finite(wg_header *header, const char *key, int n, double otherwise,
                                double *value) {
  *value = wg_key_number(header, key, n, otherwise);
  if (!isfinite(*value))
    return wg_fail(WGRID_ERROR_FILE, "has no number in its %s%.0d card; mend it or export it again",
                   key, n);
  return WGRID_OK;
}

static wgrid_status add_part(wg_header *header, int n, wg_role role, wg_group_layout *layout) {
  wg_parameter *parameter = &layout->parameters[role];
  if (parameter->parts == WG_MOST_PARTS)
    return wg_fail(WGRID_ERROR_FILE, "has more than %d parameters called %s; export it again",
                   WG_MOST_PARTS, role_names[role]);
  double zero;
  WG_TRY(read_finite(header, "PSCAL", n, 1, &parameter->scale[parameter->parts]));
  WG_TRY(read_finite(header, "PZERO", n, 0, &zero));
  parameter->zero += zero;
  parameter->offset[parameter->parts++] = (int64_t)(n - 1) * abs(layout->bitpix) / 8;
  return WGRID_OK;
}

/* DATE-OBS as a Modified Julian Date, or 0. */
static double observation_date(wg_header *header) {
  char text[WGRID_NAME_SIZE];
  int year = 0, month = 0, day = 0, hour = 0, minute = 0, code = 0;
  double second = 0;
  wg_key_text(header, "DATE-OBS", 0, text);
  if (fits_str2time(text, &year, &month, &day, &hour, &minute, &second, &code) || year < 1)
    return 0;
  return (double)wg_day_number(year, month, day) + (hour + (minute + second / 60) / 60) / 24;
}

static wgrid_status read_parameters(wg_header *header, int64_t count, wg_group_layout *layout) {
  wg_parameter *date = &layout->parameters[WG_DATE];
  date->zero = -WG_JULIAN_DAY_ZERO;
  for (int n = 1; n <= wg_min(count, WG_MOST_FIELDS); n++) {
    char type[WGRID_NAME_SIZE];
    wg_key_text(header, "PTYPE", n, type);
    layout->is_ncp |= wg_same_name(type, "UU---NCP");
    layout->claims_wavelengths |= strncmp(type, "UU-L", strlen("UU-L")) == 0;
    const char *name = stem(type);
    for (wg_role role = WG_UU; role < WG_ROLES; role++)
      if (wg_same_name(name, role_names[role]))
        WG_TRY(add_part(header, n, role, layout));
  }
  if (!wg_has(layout, WG_UU) || !wg_has(layout, WG_VV))
    return wg_fail(WGRID_ERROR_FILE, "has random groups without the parameters UU and VV, so it is "
                                     "not UVFITS; export the observation as UVFITS");
  if (!date->parts)
    date->zero = observation_date(header);
  return WGRID_OK;
}

static wg_group_axis *axis_called(const char *name, wg_group_layout *layout) {
  if (wg_same_name(name, "COMPLEX"))
    return &layout->complex;
  if (wg_same_name(name, "STOKES"))
    return &layout->stokes;
  if (wg_same_name(name, "FREQ") || wg_same_name(name, "FREQUENCY"))
    return &layout->freq;
  return wg_same_name(name, "IF") || wg_same_name(name, "BAND") ? &layout->band : NULL;
}

/* Some writers leave out the CTYPE of the first axis, or of the IF axis. */
static wgrid_status place_axis(const char *name, wg_group_axis found, wg_group_layout *layout) {
  wg_group_axis *axis = axis_called(name, layout);
  if (!*name && found.length > 1)
    axis = found.number == 2 ? &layout->complex : &layout->band;
  if (axis && !axis->number)
    *axis = found;
  else if (found.length > 1)
    return wg_fail(WGRID_ERROR_FILE,
                   "has %" PRId64 " pixels on axis %d (\"%s\"); only one each of COMPLEX, STOKES, "
                   "FREQ and IF may have more than one",
                   found.length, found.number, name);
  return WGRID_OK;
}

void wg_place_target(wg_target *target, double ra, double dec) {
  const int is_position = isfinite(ra) && fabs(dec) <= 90.001;
  const double turned = fmod(ra, 360);
  target->ra = is_position ? (turned < 0 ? turned + 360 : turned) * (WG_PI / 180) : (double)NAN;
  target->dec = is_position ? wg_fmin(wg_fmax(dec, -90), 90) * (WG_PI / 180) : (double)NAN;
}

/* OBSRA and OBSDEC are where the antennas pointed, so the axes outrank them. */
static void read_position(wg_header *header, const wg_unit *unit, wg_group_layout *layout) {
  double ra = wg_key_number(header, "OBSRA", 0, NAN), dec = wg_key_number(header, "OBSDEC", 0, NAN);
  for (int n = 2; n <= unit->naxis; n++) {
    char type[WGRID_NAME_SIZE];
    wg_key_text(header, "CTYPE", n, type);
    if (wg_same_name(stem(type), "RA"))
      ra = wg_key_number(header, "CRVAL", n, ra);
    if (wg_same_name(stem(type), "DEC")) {
      dec = wg_key_number(header, "CRVAL", n, dec);
      layout->rotation = wg_key_number(header, "CROTA", n, 0);
    }
  }
  wg_place_target(&layout->target, ra, dec);
}

static wgrid_status read_axes(wg_header *header, const wg_unit *unit, wg_group_layout *layout) {
  int64_t stride = abs(layout->bitpix) / 8;
  layout->stokes = layout->band =
      (wg_group_axis){.length = 1, .value = 1, .pixel = 1, .increment = 1};
  for (int n = 2; n <= unit->naxis; stride *= unit->length[n++]) {
    char type[WGRID_NAME_SIZE];
    wg_key_text(header, "CTYPE", n, type);
    const char *name = stem(type);
    WG_TRY(place_axis(name, (wg_group_axis){n, unit->length[n], stride, 1, 1, 1}, layout));
  }
  if (layout->complex.length != 2 && layout->complex.length != 3)
    return wg_fail(WGRID_ERROR_FILE, "has no COMPLEX axis of 2 or 3 pixels (real, imaginary and "
                                     "weight); export the observation as UVFITS");
  if (!layout->freq.number)
    return wg_fail(WGRID_ERROR_FILE, "has no FREQ axis; export the observation as UVFITS");
  return WGRID_OK;
}

static double hertz_per_unit(wg_header *header, int n) {
  char unit[WGRID_NAME_SIZE];
  wg_key_text(header, "CUNIT", n, unit);
  return wg_same_name(unit, "GHz")   ? 1e9
         : wg_same_name(unit, "MHz") ? 1e6
         : wg_same_name(unit, "kHz") ? 1e3
                                     : 1;
}

static wgrid_status read_coordinates(wg_header *header, wg_group_layout *layout) {
  wg_group_axis *freq = &layout->freq, *stokes = &layout->stokes;
  WG_TRY(read_finite(header, "CRVAL", freq->number, NAN, &freq->value));
  WG_TRY(read_finite(header, "CRPIX", freq->number, 1, &freq->pixel));
  WG_TRY(read_finite(header, "CDELT", freq->number, 0, &freq->increment));
  const double hertz = hertz_per_unit(header, freq->number);
  freq->value *= hertz;
  freq->increment *= hertz;
  if (!stokes->number)
    return WGRID_OK;
  WG_TRY(read_finite(header, "CRVAL", stokes->number, NAN, &stokes->value));
  WG_TRY(read_finite(header, "CRPIX", stokes->number, 1, &stokes->pixel));
  return read_finite(header, "CDELT", stokes->number, stokes->value < 0 ? -1 : 1,
                     &stokes->increment);
}

/* A number, or a text such as 'J2000'. */
static double read_equinox(wg_header *header, const char *key) {
  char text[WGRID_NAME_SIZE];
  wg_key_text(header, key, 0, text);
  if (text[0] == 'J' || text[0] == 'B')
    return wg_equinox((double)strtol(text + 1, NULL, 10));
  return wg_equinox(wg_key_number(header, key, 0, 0));
}

/* The first of `names` that the header has, in capitals. */
static void read_word(wg_header *header, const char *const *names, char word[WGRID_NAME_SIZE]) {
  for (word[0] = '\0'; *names && !word[0]; names++)
    wg_key_text(header, *names, 0, word);
  wg_capitalise(word);
}

/* Before there was SPECSYS, AIPS put the frame in the axis's type. */
static void read_frames(wg_header *header, wg_group_layout *layout) {
  static const char *const frames[][2] = {
      {"FREQ-LSR", "LSRK"}, {"FREQ-HEL", "BARYCENT"}, {"FREQ-OBS", "TOPOCENT"}};
  read_word(header, (const char *[]){"PHSFRAME", "RADESYS", "RADESYSA", "RADECSYS", NULL},
            layout->radesys);
  read_word(header, (const char *[]){"SPECSYS", NULL}, layout->specsys);
  char type[WGRID_NAME_SIZE];
  wg_key_text(header, "CTYPE", layout->freq.number, type);
  for (size_t k = 0; !layout->specsys[0] && k < WG_COUNT(frames); k++)
    if (wg_same_name(type, frames[k][0]))
      wg_plain_name(layout->specsys, frames[k][1], SIZE_MAX);
}

static void read_products(wg_header *header, wg_group_layout *layout) {
  const wg_group_axis *axis = &layout->stokes;
  wg_products *products = &layout->products;
  char convention[WGRID_NAME_SIZE];
  wg_key_text(header, "POLCONV", 0, convention);
  products->is_summed = wg_same_name(convention, "sum");
  products->count = (int)wg_min(axis->length, WG_MOST_PRODUCTS);
  for (int k = 0; k < products->count; k++) {
    const double value = axis->value + (k + 1 - axis->pixel) * axis->increment;
    if (fabs(value) <= WGRID_MOST_STOKES && fabs(value - round(value)) < 0.01)
      products->codes[k] = (int)round(value);
  }
}

static void read_description(wg_header *header, wg_group_layout *layout) {
  wg_target *target = &layout->target;
  target->number = 1;
  wg_key_text(header, "OBJECT", 0, target->name);
  target->equinox = read_equinox(header, "EQUINOX");
  if (target->equinox == 0)
    target->equinox = read_equinox(header, "EPOCH");
  wg_key_text(header, "TELESCOP", 0, layout->telescope);
  if (!layout->telescope[0])
    wg_key_text(header, "INSTRUME", 0, layout->telescope);
  read_word(header, (const char *[]){"ORIGIN", NULL}, layout->origin);
}

int wg_is_written_by(const wg_group_layout *layout, const char *program) {
  return strncmp(layout->origin, program, strlen(program)) == 0;
}

typedef struct reading {
  const wg_unit *unit;
  wg_group_layout *layout;
} reading;

static wgrid_status read_keys(wg_header *header, void *context) {
  const wg_unit *unit = ((reading *)context)->unit;
  wg_group_layout *layout = ((reading *)context)->layout;
  read_description(header, layout);
  read_position(header, unit, layout);
  WG_TRY(read_parameters(header, unit->pcount, layout));
  WG_TRY(read_axes(header, unit, layout));
  WG_TRY(read_coordinates(header, layout));
  read_frames(header, layout);
  read_products(header, layout);
  layout->blank = wg_key_number(header, "BLANK", 0, NAN);
  WG_TRY(read_finite(header, "BSCALE", 0, 1, &layout->scale));
  return read_finite(header, "BZERO", 0, 0, &layout->zero);
}

wgrid_status wg_read_layout(const wg_input *input, const wg_unit *unit, wg_group_layout *layout) {
  for (int n = 2; n <= unit->naxis; n++)
    if (unit->length[n] == 0)
      return wg_fail(WGRID_ERROR_FILE, "holds no visibilities: NAXIS%d is 0; export it again", n);
  *layout = (wg_group_layout){.bitpix = (int)unit->bitpix,
                              .start = unit->data,
                              .groups = unit->gcount,
                              .parameter_bytes = unit->pcount * llabs(unit->bitpix) / 8,
                              .group_bytes = (int64_t)unit->bytes / unit->gcount,
                              .weight_scale = unit->weight_scale};
  return wg_with_keys(input, unit, keys, read_keys, &(reading){unit, layout});
}

#endif
