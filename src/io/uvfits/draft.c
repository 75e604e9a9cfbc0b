#include "io/uvfits/draft.h"

#ifdef WGRID_HAVE_CFITSIO

#include <fitsio.h>
#include <math.h>
#include <stdio.h>

#include "io/calendar.h"
#include "support/array.h"
#include "support/numeric.h"

enum { ALL_DIGITS = -17, MOST_COLUMNS = 12, FORM_SIZE = 24 };

/* The sidereal time at the start of 2000, and its rate. Degrees, and degrees a day. */
static const double start_of_2000 = 51544, angle_in_2000 = 99.967794687, rotation = 360.98564736629;

static void put_number(wg_uvfits_draft *draft, const char *key, int n, double value) {
  char name[FLEN_KEYWORD];
  (void)snprintf(name, sizeof name, "%s%.0d", key, n);
  fits_write_key_dbl(draft->file, name, value, ALL_DIGITS, NULL, &draft->code);
}

static void put_integer(wg_uvfits_draft *draft, const char *key, int64_t value) {
  fits_write_key_lng(draft->file, key, value, NULL, &draft->code);
}

/* An empty text is left out. */
static void put_text(wg_uvfits_draft *draft, const char *key, int n, const char *text) {
  char name[FLEN_KEYWORD], plain[WGRID_NAME_SIZE];
  (void)snprintf(name, sizeof name, "%s%.0d", key, n);
  wg_plain_name(plain, text, WGRID_NAME_SIZE);
  if (plain[0])
    fits_write_key_str(draft->file, name, plain, NULL, &draft->code);
}

static void put_date(wg_uvfits_draft *draft, const char *key) {
  int date[3];
  char text[WGRID_NAME_SIZE];
  wg_calendar_date((int64_t)draft->first_day, date);
  (void)snprintf(text, sizeof text, "%04d-%02d-%02d", date[0], date[1], date[2]);
  put_text(draft, key, 0, text);
}

static void put_axis(wg_uvfits_draft *draft, int n, const char *type, double value,
                     double increment) {
  put_text(draft, "CTYPE", n, type);
  put_number(draft, "CRVAL", n, value);
  put_number(draft, "CDELT", n, increment);
  put_number(draft, "CRPIX", n, 1);
}

static double freq_at(const wg_uvfits_draft *draft, int64_t band, int64_t pixel) {
  return wg_get(&draft->writing->obs.freq, band * draft->band_length + pixel, 0);
}

static double band_step(const wg_uvfits_draft *draft, int64_t band) {
  const int64_t last = draft->band_length - 1;
  return last ? (freq_at(draft, band, last) - freq_at(draft, band, 0)) / (double)last
              : wg_width_of(draft->writing, band);
}

static void put_description(wg_uvfits_draft *draft) {
  const wgrid_observation *obs = &draft->writing->obs;
  put_text(draft, "OBJECT", 0, obs->object);
  put_text(draft, "TELESCOP", 0, obs->telescope);
  put_text(draft, "INSTRUME", 0, obs->telescope);
  put_date(draft, "DATE-OBS");
  if (obs->equinox > 0 && isfinite(obs->equinox)) {
    put_number(draft, "EQUINOX", 0, obs->equinox);
    put_number(draft, "EPOCH", 0, obs->equinox);
  }
  put_text(draft, "RADESYS", 0, obs->radesys);
  put_text(draft, "SPECSYS", 0, obs->specsys);
  put_text(draft, "BUNIT", 0, "JY");
  put_text(draft, "ORIGIN", 0, "wgrid");
}

void wg_put_uvfits_header(wg_uvfits_draft *draft) {
  static const char *const types[WG_DRAFT_PARAMETERS] = {
      "UU", "VV", "WW", "DATE", "DATE", "BASELINE", "ANTENNA1", "ANTENNA2", "SUBARRAY", "INTTIM"};
  enum { FIRST_DATE = 4 };
  const wgrid_observation *obs = &draft->writing->obs;
  LONGLONG lengths[] = {0, 3, draft->products, draft->band_length, draft->bands, 1, 1};
  fits_write_grphdrll(draft->file, TRUE, FLOAT_IMG, WG_COUNT(lengths), lengths, WG_DRAFT_PARAMETERS,
                      draft->writing->rows, TRUE, &draft->code);
  put_axis(draft, 2, "COMPLEX", 1, 1);
  put_axis(draft, 3, "STOKES", draft->first_product, draft->product_step);
  put_axis(draft, 4, "FREQ", freq_at(draft, 0, 0), band_step(draft, 0));
  put_axis(draft, 5, "IF", 1, 1);
  put_axis(draft, 6, "RA", obs->ra * (180 / WG_PI), 1);
  put_axis(draft, 7, "DEC", obs->dec * (180 / WG_PI), 1);
  for (int n = 1; n <= WG_DRAFT_PARAMETERS; n++) {
    put_text(draft, "PTYPE", n, types[n - 1]);
    put_number(draft, "PSCAL", n, 1);
    put_number(draft, "PZERO", n, n == FIRST_DATE ? draft->first_day + WG_JULIAN_DAY_ZERO : 0);
  }
  put_description(draft);
}

typedef struct column {
  const char *name;
  int64_t repeat;
  char form;
  const char *unit;
} column;

static void begin_table(wg_uvfits_draft *draft, const char *name, const column *columns,
                        int count) {
  char forms[MOST_COLUMNS][FORM_SIZE], *texts[3][MOST_COLUMNS];
  for (int k = 0; k < count; k++) {
    (void)snprintf(forms[k], FORM_SIZE, "%lld%c", (long long)columns[k].repeat, columns[k].form);
    texts[0][k] = (char *)columns[k].name;
    texts[1][k] = forms[k];
    texts[2][k] = (char *)columns[k].unit;
  }
  fits_create_tbl(draft->file, BINARY_TBL, 0, count, texts[0], texts[1], texts[2], name,
                  &draft->code);
  put_integer(draft, "EXTVER", 1);
  put_integer(draft, "NO_IF", draft->bands);
}

/* All three count from 1. */
static void put_entry(wg_uvfits_draft *draft, int number, int64_t row, int64_t element,
                      double value) {
  fits_write_col(draft->file, TDOUBLE, number, row, element, 1, &value, &draft->code);
}

static void put_frequencies(wg_uvfits_draft *draft) {
  const int64_t bands = draft->bands;
  const column columns[] = {{"FRQSEL", 1, 'J', ""},
                            {"IF FREQ", bands, 'D', "HZ"},
                            {"CH WIDTH", bands, 'E', "HZ"},
                            {"TOTAL BANDWIDTH", bands, 'E', "HZ"},
                            {"SIDEBAND", bands, 'J', ""}};
  begin_table(draft, "AIPS FQ", columns, WG_COUNT(columns));
  put_entry(draft, 1, 1, 1, 1);
  for (int64_t band = 0; band < bands; band++) {
    const double step = band_step(draft, band);
    const double entries[] = {freq_at(draft, band, 0) - freq_at(draft, 0, 0), step,
                              fabs(step) * (double)draft->band_length, step < 0 ? -1 : 1};
    for (int k = 0; k < (int)WG_COUNT(entries); k++)
      put_entry(draft, k + 2, 1, band + 1, entries[k]);
  }
}

/* With the array's centre at 0, positions are geocentric. */
static void put_array_keywords(wg_uvfits_draft *draft) {
  static const char *const zeros[] = {"ARRAYX", "ARRAYY", "ARRAYZ", "POLARX",
                                      "POLARY", "UT1UTC", "DATUTC"};
  const char *telescope = draft->writing->obs.telescope;
  const double angle = angle_in_2000 + rotation * (draft->first_day - start_of_2000);
  for (size_t k = 0; k < WG_COUNT(zeros); k++)
    put_number(draft, zeros[k], 0, 0);
  put_number(draft, "GSTIA0", 0, angle - 360 * floor(angle / 360));
  put_number(draft, "DEGPDY", 0, rotation);
  put_number(draft, "FREQ", 0, freq_at(draft, 0, 0));
  put_date(draft, "RDATE");
  put_text(draft, "TIMSYS", 0, "UTC");
  put_text(draft, "ARRNAM", 0, telescope[0] ? telescope : "UNKNOWN");
  put_text(draft, "XYZHAND", 0, "RIGHT");
  put_text(draft, "FRAME", 0, "ITRF");
  put_integer(draft, "NUMORB", 0);
  put_integer(draft, "NOPCAL", 0);
  put_integer(draft, "FREQID", 1);
}

static void put_antennas(wg_uvfits_draft *draft) {
  enum { NAME = 1, POSITION = 2, NUMBER = 4, FIRST_FEED = 7, SECOND_FEED = 10 };
  static const column columns[MOST_COLUMNS] = {
      {"ANNAME", 8, 'A', ""}, {"STABXYZ", 3, 'D', "METERS"}, {"ORBPARM", 0, 'D', ""},
      {"NOSTA", 1, 'J', ""},  {"MNTSTA", 1, 'J', ""},        {"STAXOF", 1, 'E', "METERS"},
      {"POLTYA", 1, 'A', ""}, {"POLAA", 1, 'E', "DEGREES"},  {"POLCALA", 0, 'E', ""},
      {"POLTYB", 1, 'A', ""}, {"POLAB", 1, 'E', "DEGREES"},  {"POLCALB", 0, 'E', ""}};
  const int is_circular = draft->first_product < 0 && draft->first_product > WGRID_XX;
  begin_table(draft, "AIPS AN", columns, MOST_COLUMNS);
  put_array_keywords(draft);
  for (int32_t number = 0, row = 1; number < draft->station_count; number++) {
    if (!draft->stations[number].is_present)
      continue;
    char name[16];
    (void)snprintf(name, sizeof name, "A%d", number);
    fits_write_col_str(draft->file, NAME, row, 1, 1, (char *[]){name}, &draft->code);
    for (int axis = 0; axis < 3; axis++)
      put_entry(draft, POSITION, row, axis + 1, draft->stations[number].position[axis]);
    put_entry(draft, NUMBER, row, 1, number);
    fits_write_col_str(draft->file, FIRST_FEED, row, 1, 1, (char *[]){is_circular ? "R" : "X"},
                       &draft->code);
    fits_write_col_str(draft->file, SECOND_FEED, row++, 1, 1, (char *[]){is_circular ? "L" : "Y"},
                       &draft->code);
  }
}

void wg_put_uvfits_tables(wg_uvfits_draft *draft) {
  put_frequencies(draft);
  put_antennas(draft);
}

#endif
