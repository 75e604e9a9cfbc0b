#include "io/uvfits/spectrum.h"

#ifdef WGRID_HAVE_CFITSIO

#include <float.h>
#include <inttypes.h>
#include <math.h>

#include "io/cfitsio.h"
#include "support/numeric.h"

/* The FQ table: a row for each setup, and in it a value for each IF. Any column may be NULL. */
typedef struct frequency_table {
  int64_t rows, bands;
  double *number, *offset, *width, *sideband;
  int has_nominal_sidebands; /* SIDEBAND need not be the order of the channels */
  int marks_falling;         /* some IF of some setup */
} frequency_table;

/* One IF of one setup. Frequencies in Hz. */
typedef struct band {
  int32_t setup;
  double offset, increment; /* a NaN offset is unknown */
  const char *doubt;        /* how the file contradicts itself about the direction, or NULL */
} band;

static wgrid_status read_table(wg_header *header, void *context) {
  frequency_table *table = context;
  WG_TRY(wg_column_numbers(header, "FRQSEL", 1, &table->number));
  WG_TRY(wg_column_numbers(header, "IF FREQ", table->bands, &table->offset));
  WG_TRY(wg_column_numbers(header, "CH WIDTH", table->bands, &table->width));
  return wg_column_numbers(header, "SIDEBAND", table->bands, &table->sideband);
}

/* The row of a setup, or -1. A file's only setup is the table's only row, whatever its number. */
static int64_t row_of(const frequency_table *table, int32_t setup, int is_only_setup) {
  for (int64_t row = 0; table->offset && row < table->rows; row++)
    if ((table->number ? table->number[row] : (double)(row + 1)) == setup)
      return row;
  return table->offset && table->rows == 1 && is_only_setup ? 0 : -1;
}

/* CASA gives CH WIDTH its sign, and copies the receiver's sideband even if the channels have been
 * put in another order since. Only for the WSRT does it write widths without a sign. */
static int has_nominal_sidebands(const wg_group_layout *layout) {
  return wg_is_written_by(layout, "CASA") && !wg_same_name(layout->telescope, "WSRT");
}

static double entry(const double *column, int64_t at) {
  return column ? column[at] : 0;
}

/* Writers mark a falling IF by a negative width, by a lower sideband, or by both. */
static int is_marked_falling(const frequency_table *table, int64_t at) {
  return entry(table->width, at) < 0 ||
         (!table->has_nominal_sidebands && entry(table->sideband, at) < 0);
}

/* The FREQ axis describes the first IF of the first setup. */
static const char *doubt_of(const frequency_table *table, int64_t at, const wg_group_axis *axis) {
  const double width = entry(table->width, at), sideband = entry(table->sideband, at);
  if (width < 0 && sideband > 0)
    return "a negative CH WIDTH in an upper sideband";
  if (table->has_nominal_sidebands && width > 0 && sideband < 0)
    return "a positive CH WIDTH in a lower sideband";
  if (at == 0 && axis->increment > 0 && is_marked_falling(table, at))
    return sideband < 0 ? "a rising FREQ axis in a lower sideband"
                        : "a rising FREQ axis and a negative CH WIDTH";
  if (axis->increment < 0 && sideband > 0 && (at == 0 || !table->marks_falling))
    return "a falling FREQ axis in an upper sideband";
  return NULL;
}

/* The table's width is in single precision: where it agrees with the axis, the axis is finer. */
static double channel_width(const frequency_table *table, int64_t at, const wg_group_axis *axis) {
  const double fine = fabs(axis->increment), width = fabs(entry(table->width, at));
  return width > 0 && fabs(width - fine) > (double)FLT_EPSILON * fine ? width : fine;
}

/* A table that marks no IF as falling leaves the direction to the axis. */
static void tabulated_bands(const wg_group_axis *axis, const frequency_table *table, int64_t row,
                            band *bands) {
  for (int64_t k = 0, at = row * table->bands; k < table->bands; k++, at++) {
    const int is_falling =
        table->marks_falling ? is_marked_falling(table, at) : axis->increment < 0;
    bands[k].offset = table->offset[at];
    bands[k].increment = (is_falling ? -1 : 1) * channel_width(table, at, axis);
    bands[k].doubt = axis->length > 1 ? doubt_of(table, at, axis) : NULL;
  }
}

static wgrid_status describe_setup(const wg_uvfits *reader, const frequency_table *table,
                                   int32_t setup, int is_only_setup, band *bands) {
  const int64_t row = row_of(table, setup, is_only_setup);
  if (row < 0 && (!is_only_setup || (table->offset && table->rows > 0)))
    return wg_fail(WGRID_ERROR_FILE,
                   "has rows of frequency setup %d, which no FQ table describes; export it again",
                   setup);
  for (int64_t k = 0; k < table->bands; k++)
    bands[k] = (band){setup, k == 0 ? 0 : (double)NAN, reader->layout.freq.increment, NULL};
  if (row >= 0)
    tabulated_bands(&reader->layout.freq, table, row, bands);
  for (int64_t k = 0; reader->offsets && k < table->bands; k++)
    bands[k].offset += isfinite(reader->offsets[k]) ? reader->offsets[k] : 0;
  return WGRID_OK;
}

/* The IFs of each setup in which the source was observed, one setup after another. */
static wgrid_status list_bands(wg_uvfits *reader, band **bands, int64_t *count) {
  const wg_unit *unit = &reader->contents.frequencies;
  frequency_table table = {.rows = unit->length[2], .bands = reader->layout.band.length};
  if (unit->cards)
    WG_TRY(wg_with_keys(&reader->input, unit, NULL, read_table, &table));
  table.has_nominal_sidebands = has_nominal_sidebands(&reader->layout);
  for (int64_t at = 0; table.offset && at < table.rows * table.bands; at++)
    table.marks_falling |= is_marked_falling(&table, at);
  const wg_pairing *first = reader->pairings;
  int64_t setups = 0;
  for (int64_t k = 0; k < reader->pairing_count; k++) {
    first += reader->pairings[k].source < reader->filter.source;
    setups += reader->pairings[k].source == reader->filter.source;
  }
  *count = wg_max(setups, 1) * table.bands;
  WG_NEW(reader->input.arena, *bands, *count);
  for (int64_t k = 0; k < wg_max(setups, 1); k++) {
    WG_TRY(wg_input_poll(&reader->input));
    WG_TRY(describe_setup(reader, &table, setups ? first[k].setup : 1, setups <= 1,
                          *bands + k * table.bands));
  }
  return WGRID_OK;
}

/* `index` counts from 0 across all the bands. */
static wgrid_status describe_channel(const wg_group_layout *layout, const band *bands,
                                     int64_t index, wg_channel *channel) {
  const wg_group_axis *axis = &layout->freq;
  const int64_t pixel = index % axis->length, number = index / axis->length;
  const band *in = &bands[number];
  *channel = (wg_channel){
      .freq = axis->value + in->offset + ((double)pixel + 1 - axis->pixel) * in->increment,
      .width = in->increment,
      .place = pixel * axis->stride + number % layout->band.length * layout->band.stride,
      .setup = in->setup};
  if (isnan(in->offset) && number > 0)
    return wg_fail(WGRID_ERROR_FILE,
                   "has %" PRId64 " IFs, but no FQ table that gives their frequencies; export it "
                   "again with its tables, or set channels within the first IF, 1 to %" PRId64,
                   layout->band.length, axis->length);
  if (in->increment == 0 && axis->length > 1)
    return wg_fail(WGRID_ERROR_FILE, "gives no channel width in CDELT%d or an FQ table; mend it",
                   axis->number);
  if (!(channel->freq > 0 && isfinite(channel->freq)))
    return wg_fail(WGRID_ERROR_FILE,
                   "puts channel %" PRId64 " at %g Hz; mend its FREQ axis, or leave that out of "
                   "channels",
                   index + 1, channel->freq);
  return WGRID_OK;
}

static void warn_of_doubt(const wg_uvfits *reader, const band *bands, int64_t number) {
  const band *in = &bands[number];
  wg_warn(&reader->reading->voice,
          "contradicts itself about IF %" PRId64
          " of setup %d, with %s; its frequencies are taken to %s: check freq",
          number % reader->layout.band.length + 1, in->setup, in->doubt,
          in->increment < 0 ? "fall" : "rise");
}

wgrid_status wg_choose_channels(wg_uvfits *reader) {
  const int64_t length = reader->layout.freq.length;
  band *bands;
  int64_t band_count, doubted = -1;
  wg_picks picks;
  WG_TRY(list_bands(reader, &bands, &band_count));
  WG_TRY(wg_list_channels(reader->reading, band_count * length, &picks, &reader->channels));
  reader->channel_count = picks.count;
  for (int64_t k = 0, index; k < picks.count; k++) {
    if (k % 65536 == 0)
      WG_TRY(wg_input_poll(&reader->input));
    WG_TRY(wg_picked(&picks, k, &index));
    WG_TRY(describe_channel(&reader->layout, bands, index, &reader->channels[k]));
    if (doubted < 0 && bands[index / length].doubt)
      doubted = index / length;
  }
  if (doubted >= 0)
    warn_of_doubt(reader, bands, doubted);
  return WGRID_OK;
}

#endif
