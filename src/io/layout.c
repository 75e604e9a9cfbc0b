#include "io/layout.h"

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

static const double julian_date_of_day_zero = 2400000.5;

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

static wgrid_status add_part(wg_header *header, int n, wg_role role, wg_layout *layout) {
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

static wgrid_status read_parameters(wg_header *header, int64_t count, wg_layout *layout) {
  wg_parameter *date = &layout->parameters[WG_DATE];
  date->zero = -julian_date_of_day_zero;
  for (int n = 1; n <= wg_min(count, WG_MOST_FIELDS); n++) {
    char type[WGRID_NAME_SIZE];
    wg_key_text(header, "PTYPE", n, type);
    layout->is_ncp |= wg_same_name(type, "UU---NCP");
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

static wg_axis *axis_called(const char *name, wg_layout *layout) {
  if (wg_same_name(name, "COMPLEX"))
    return &layout->complex;
  if (wg_same_name(name, "STOKES"))
    return &layout->stokes;
  if (wg_same_name(name, "FREQ") || wg_same_name(name, "FREQUENCY"))
    return &layout->freq;
  return wg_same_name(name, "IF") || wg_same_name(name, "BAND") ? &layout->band : NULL;
}

/* Some writers leave out the CTYPE of the first axis, or of the IF axis. */
static wgrid_status place_axis(const char *name, wg_axis found, wg_layout *layout) {
  wg_axis *axis = axis_called(name, layout);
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

static wgrid_status read_axes(wg_header *header, const wg_unit *unit, wg_layout *layout) {
  int64_t stride = abs(layout->bitpix) / 8;
  layout->stokes = layout->band = (wg_axis){.length = 1, .value = 1, .pixel = 1, .increment = 1};
  for (int n = 2; n <= unit->naxis; stride *= unit->length[n++]) {
    char type[WGRID_NAME_SIZE];
    wg_key_text(header, "CTYPE", n, type);
    const char *name = stem(type);
    WG_TRY(place_axis(name, (wg_axis){n, unit->length[n], stride, 1, 1, 1}, layout));
    if (wg_same_name(name, "RA"))
      layout->source.ra = wg_key_number(header, "CRVAL", n, layout->source.ra);
    if (wg_same_name(name, "DEC"))
      layout->source.dec = wg_key_number(header, "CRVAL", n, layout->source.dec);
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

static wgrid_status read_coordinates(wg_header *header, wg_layout *layout) {
  wg_axis *freq = &layout->freq, *stokes = &layout->stokes;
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

static void read_description(wg_header *header, wg_layout *layout) {
  wg_source *source = &layout->source;
  source->number = 1;
  wg_key_text(header, "OBJECT", 0, source->name);
  source->ra = wg_key_number(header, "OBSRA", 0, NAN); /* the RA and DEC axes replace these */
  source->dec = wg_key_number(header, "OBSDEC", 0, NAN);
  source->equinox = read_equinox(header, "EQUINOX");
  if (source->equinox == 0)
    source->equinox = read_equinox(header, "EPOCH");
  wg_key_text(header, "TELESCOP", 0, layout->telescope);
  if (!layout->telescope[0])
    wg_key_text(header, "INSTRUME", 0, layout->telescope);
}

/* CASA gives CH WIDTH its sign, and copies the receiver's sideband even if the channels have been
 * put in another order since. Only for the WSRT does it write widths without a sign. */
static int has_nominal_sidebands(wg_header *header, const wg_layout *layout) {
  char origin[WGRID_NAME_SIZE];
  wg_key_text(header, "ORIGIN", 0, origin);
  origin[strlen("CASA")] = '\0';
  return wg_same_name(origin, "CASA") && !wg_same_name(layout->telescope, "WSRT");
}

typedef struct reading {
  const wg_unit *unit;
  wg_layout *layout;
} reading;

static wgrid_status read_keys(wg_header *header, void *context) {
  const wg_unit *unit = ((reading *)context)->unit;
  wg_layout *layout = ((reading *)context)->layout;
  read_description(header, layout);
  layout->has_nominal_sidebands = has_nominal_sidebands(header, layout);
  WG_TRY(read_parameters(header, unit->pcount, layout));
  WG_TRY(read_axes(header, unit, layout));
  WG_TRY(read_coordinates(header, layout));
  layout->blank = wg_key_number(header, "BLANK", 0, NAN);
  WG_TRY(read_finite(header, "BSCALE", 0, 1, &layout->scale));
  return read_finite(header, "BZERO", 0, 0, &layout->zero);
}

wgrid_status wg_read_layout(const wg_input *input, const wg_unit *unit, wg_layout *layout) {
  for (int n = 2; n <= unit->naxis; n++)
    if (unit->length[n] == 0)
      return wg_fail(WGRID_ERROR_FILE, "holds no visibilities: NAXIS%d is 0; export it again", n);
  *layout = (wg_layout){.bitpix = (int)unit->bitpix,
                        .start = unit->data,
                        .groups = unit->gcount,
                        .parameter_bytes = unit->pcount * llabs(unit->bitpix) / 8,
                        .group_bytes = (int64_t)unit->bytes / unit->gcount,
                        .weight_scale = unit->weight_scale};
  return wg_with_unit(input, unit, read_keys, &(reading){unit, layout});
}

#endif
