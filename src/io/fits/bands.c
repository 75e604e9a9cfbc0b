#include "io/fits/bands.h"

#ifdef WGRID_HAVE_CFITSIO

#include <math.h>
#include <string.h>

#include "io/cfitsio.h"
#include "io/fits/conventions.h"
#include "io/text.h"
#include "records/sky_image.h"

typedef struct band_reader {
  const wg_fits_header *header;
  const wg_fits_axis *axis;
  wg_image_band *bands;
  wg_unit unit; /* the one being read */
  int has_freq;
} band_reader;

/* ---- Frequencies from the axis ---- */

/* In Hz or m/s; 0 if unknown. */
static double size_of_unit(const char *unit) {
  static const char *const names[] = {"",    "Hz",   "kHz",   "MHz",   "GHz",
                                      "m/s", "km/s", "m s-1", "km s-1"};
  static const double sizes[] = {1, 1, 1e3, 1e6, 1e9, 1, 1e3, 1, 1e3};
  for (size_t k = 0; k < WG_COUNT(names); k++)
    if (wg_same_name(unit, names[k]))
      return sizes[k];
  return 0;
}

/* AIPS puts the frame after FREQ, as in FREQ-LSR; the standard puts an algorithm there. */
static int is_linear_in_freq(const char *type) {
  static const char *const types[] = {"FREQ",     "FREQUENCY", "FREQ-LSR", "FREQ-OBS",
                                      "FREQ-HEL", "FREQ-GEO",  NULL};
  return wg_known_name(type, types) != NULL;
}

/* At a pixel from 1; NaN for an axis that we cannot follow. */
static double freq_at(const wg_fits_header *header, double pixel) {
  const wg_fits_axis *axis = &header->axes[WG_AXIS_SPECTRAL];
  const double unit = size_of_unit(axis->unit), offset = (pixel - axis->pixel) * axis->step * unit;
  const double value = axis->value * unit + offset;
  if (is_linear_in_freq(axis->type))
    return value;
  if (unit > 0 && strcmp(axis->type, "VRAD") == 0)
    return header->rest_freq * (1 - value / WG_LIGHT_SPEED);
  if (unit > 0 && strcmp(axis->type, "VOPT") == 0)
    return header->rest_freq / (1 + value / WG_LIGHT_SPEED);
  const double stretch = 1 + axis->value * unit / WG_LIGHT_SPEED;
  if (unit > 0 && strcmp(axis->type, "VOPT-F2W") == 0) /* equal steps in frequency */
    return header->rest_freq / stretch * (1 - offset / WG_LIGHT_SPEED / stretch);
  return NAN;
}

static void follow_axis(band_reader *work) {
  work->has_freq = 1;
  for (int64_t k = 0; k < work->axis->length; k++) {
    const double pixel = (double)k + 1, freq = freq_at(work->header, pixel);
    if (!(freq > 0 && isfinite(freq))) {
      work->has_freq = 0;
      continue;
    }
    work->bands[k].freq = freq;
    work->bands[k].bandwidth =
        is_linear_in_freq(work->axis->type)
            ? fabs(work->axis->step) * size_of_unit(work->axis->unit)
            : fabs(freq_at(work->header, pixel + 0.5) - freq_at(work->header, pixel - 0.5));
  }
}

/* ---- Tables ---- */

/* A table counts only while it agrees with the axis, which a later program may have changed. */
static int agrees_with_axis(const band_reader *work, const double *freq) {
  const wg_fits_axis *axis = work->axis;
  const int64_t last = axis->length - 1;
  if (strcmp(axis->type, "FREQ-TAB") == 0)
    return axis->step == 1 && axis->value == axis->pixel && size_of_unit(axis->unit) == 1;
  return fabs(freq[0] - work->bands[0].freq) <= 1e-12 * freq[0] &&
         fabs(freq[last] - work->bands[last].freq) <= 1e-12 * freq[last];
}

static wgrid_status read_band_table(wg_header *table, void *context) {
  band_reader *work = context;
  const int64_t count = work->axis->length;
  const char *column = *work->header->freq_column ? work->header->freq_column : "FREQ";
  double *freq, *widths;
  WG_TRY(wg_column_numbers(table, column, count, &freq));
  WG_TRY(wg_column_numbers(table, "BANDWIDTH", count, &widths));
  if (!freq || !agrees_with_axis(work, freq))
    return WGRID_OK;
  work->has_freq = 1;
  for (int64_t k = 0; k < count; k++) {
    work->bands[k].freq = freq[k];
    work->bands[k].bandwidth = widths ? widths[k] : 0;
    work->has_freq &= freq[k] > 0 && isfinite(freq[k]);
  }
  return WGRID_OK;
}

/* CASA's, in arcseconds and degrees. A band gets the beam of its first Stokes plane. */
static wgrid_status read_beam_table(wg_header *table, void *context) {
  static const char *const names[] = {"BMAJ", "BMIN", "BPA", "CHAN", "POL"};
  const band_reader *work = context;
  double *columns[WG_COUNT(names)];
  for (size_t k = 0; k < WG_COUNT(names); k++)
    WG_TRY(wg_column_numbers(table, names[k], 1, &columns[k]));
  for (int64_t row = 0; columns[0] && columns[1] && columns[2] && row < work->unit.length[2];
       row++) {
    const double band = columns[3] ? columns[3][row] : (double)row;
    if (band >= 0 && band < (double)work->axis->length && (!columns[4] || columns[4][row] == 0))
      work->bands[(int64_t)band].beam =
          (wgrid_beam){columns[0][row] * WG_DEGREE / 3600, columns[1][row] * WG_DEGREE / 3600,
                       columns[2][row] * WG_DEGREE};
  }
  return WGRID_OK;
}

static wgrid_status read_tables(const wg_input *input, band_reader *work) {
  const char *band_table = *work->header->freq_table ? work->header->freq_table : WG_BAND_TABLE;
  wg_unit *unit = &work->unit;
  for (;;) {
    WG_TRY(wg_next_unit(input, unit));
    if (unit->cards == 0)
      return WGRID_OK;
    if (strcmp(unit->kind, "BINTABLE") != 0)
      continue;
    if (wg_same_name(unit->name, "BEAMS"))
      WG_TRY(wg_with_keys(input, unit, NULL, read_beam_table, work));
    else if (wg_same_name(unit->name, band_table) && unit->length[2] == 1)
      WG_TRY(wg_with_keys(input, unit, NULL, read_band_table, work));
  }
}

wgrid_status wg_read_bands(const wg_input *input, const wg_unit *unit, const wg_fits_header *header,
                           const wgrid_callbacks *callbacks, wgrid_sky_image *image) {
  band_reader work = {header, .axis = &header->axes[WG_AXIS_SPECTRAL], .unit = *unit};
  const int64_t count = work.axis->length;
  WG_NEW(input->arena, work.bands, count);
  for (int64_t k = 0; k < count; k++)
    work.bands[k].beam = image->beam;
  follow_axis(&work);
  WG_TRY(read_tables(input, &work));
  if (count > 1 && !work.has_freq)
    return wg_fail(WGRID_ERROR_FILE,
                   "has a spectral axis \"%s\" in \"%s\" that gives no frequencies above zero; "
                   "export it with a FREQ axis",
                   work.axis->type, work.axis->unit);
  WG_TRY(wg_bands_allocate(callbacks, count, image));
  for (int64_t k = 0; k < count; k++)
    wg_set_band(image, k, &work.bands[k]);
  return WGRID_OK;
}

#endif
