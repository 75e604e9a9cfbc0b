/* The channels' frequencies, from the FREQ axis and the FQ table, and the ones to read. */
#include "io/reader.h"

#ifdef WGRID_HAVE_CFITSIO

#include <float.h>
#include <inttypes.h>
#include <math.h>

#include "io/cfitsio.h"
#include "support/array.h"
#include "support/numeric.h"

/* The FQ table: a row for each setup, and in it a value for each IF. Any column may be NULL. */
typedef struct frequency_table {
  int64_t rows, bands;
  double *number, *offset, *width, *sideband;
} frequency_table;

/* One IF of one setup. Frequencies in Hz. */
typedef struct band {
  int32_t setup;
  double offset, increment; /* a NaN offset is unknown */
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

/* Writers mark a falling IF by a negative width, by a lower sideband, or by both. */
static int is_marked_falling(const frequency_table *table, int64_t at) {
  return (table->width && table->width[at] < 0) || (table->sideband && table->sideband[at] < 0);
}

/* The table's width is in single precision: where it agrees with the axis, the axis is finer. */
static double channel_width(const frequency_table *table, int64_t at, const wg_axis *axis) {
  const double fine = fabs(axis->increment), width = table->width ? fabs(table->width[at]) : 0;
  return width > 0 && fabs(width - fine) > (double)FLT_EPSILON * fine ? width : fine;
}

static void tabulated_bands(const wg_reader *reader, const frequency_table *table, int64_t row,
                            band *bands) {
  const wg_axis *axis = &reader->layout.freq;
  const int64_t first = row * table->bands;
  int are_all_falling = axis->increment < 0; /* unless the table marks some IFs itself */
  for (int64_t k = 0; k < table->bands; k++)
    are_all_falling &= !is_marked_falling(table, first + k);
  for (int64_t k = 0; k < table->bands; k++) {
    const int is_falling = are_all_falling || is_marked_falling(table, first + k);
    bands[k].offset = table->offset[first + k];
    bands[k].increment = (is_falling ? -1 : 1) * channel_width(table, first + k, axis);
  }
  if (row == 0 && axis->length > 1 && axis->increment > 0 && bands[0].increment < 0 &&
      !(table->width && table->width[first] < 0))
    wg_reader_warn(reader, "has a rising FREQ axis, but its FQ table makes IF 1 a lower sideband; "
                           "its frequencies are taken to fall: check freq");
}

static wgrid_status describe_setup(const wg_reader *reader, const frequency_table *table,
                                   int32_t setup, int is_only_setup, band *bands) {
  const int64_t row = row_of(table, setup, is_only_setup);
  if (row < 0 && (!is_only_setup || (table->offset && table->rows > 0)))
    return wg_fail(WGRID_ERROR_FILE,
                   "has rows of frequency setup %d, which no FQ table describes; export it again",
                   setup);
  for (int64_t k = 0; k < table->bands; k++)
    bands[k] = (band){setup, k == 0 ? 0 : (double)NAN, reader->layout.freq.increment};
  if (row >= 0)
    tabulated_bands(reader, table, row, bands);
  for (int64_t k = 0; reader->source.offsets && k < table->bands; k++)
    bands[k].offset += isfinite(reader->source.offsets[k]) ? reader->source.offsets[k] : 0;
  return WGRID_OK;
}

/* The IFs of each setup in which the source was observed, one setup after another. */
static wgrid_status list_bands(wg_reader *reader, band **bands, int64_t *count) {
  const wg_unit *unit = &reader->units.frequencies;
  frequency_table table = {.rows = unit->length[2], .bands = reader->layout.band.length};
  if (unit->cards)
    WG_TRY(wg_with_unit(&reader->input, unit, read_table, &table));
  if (reader->layout.has_nominal_sidebands)
    table.sideband = NULL;
  const wg_pairing *first = reader->pairings;
  int64_t setups = 0;
  for (int64_t k = 0; k < reader->pairing_count; k++) {
    first += reader->pairings[k].source < reader->source.number;
    setups += reader->pairings[k].source == reader->source.number;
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
static wgrid_status describe_channel(const wg_layout *layout, const band *bands, int64_t index,
                                     wg_channel *channel) {
  const wg_axis *axis = &layout->freq;
  const int64_t pixel = index % axis->length, number = index / axis->length;
  const band *in = &bands[number];
  *channel = (wg_channel){
      .freq = axis->value + in->offset + ((double)pixel + 1 - axis->pixel) * in->increment,
      .offset = pixel * axis->stride + number % layout->band.length * layout->band.stride,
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

static wgrid_status view_choice(const wgrid_array *given, wgrid_array *chosen) {
  WG_TRY(wg_view_vector("channels", given, WG_REAL_INPUT, chosen));
  if (chosen->type == WGRID_BOOL)
    return wg_fail(WGRID_ERROR_TYPE, "channels is logical; it must list indices, from 1");
  if (chosen->shape[0] == 0)
    return wg_fail(WGRID_ERROR_SHAPE, "channels is empty; list some, or leave it out to read all");
  return WGRID_OK;
}

static wgrid_status chosen_index(const wgrid_array *chosen, int64_t k, int64_t available,
                                 int64_t *index) {
  const double value = wg_get(chosen, k, 0);
  if (!(value >= 1 && value <= (double)available && value == floor(value)))
    return wg_fail(WGRID_ERROR_VALUE,
                   "channels has %.15g at position %" PRId64 "; in this file they must be whole "
                   "numbers from 1 to %" PRId64,
                   value, k + 1, available);
  *index = (int64_t)value - 1;
  return WGRID_OK;
}

wgrid_status wg_choose_channels(wg_reader *reader) {
  band *bands;
  int64_t band_count;
  WG_TRY(list_bands(reader, &bands, &band_count));
  const int64_t available = band_count * reader->layout.freq.length;
  wgrid_array chosen = {.shape = {available}};
  if (wg_is_present(&reader->options.channels))
    WG_TRY(view_choice(&reader->options.channels, &chosen));
  reader->channel_count = chosen.shape[0];
  WG_TRY(wg_require_memory((double)chosen.shape[0] * sizeof(wg_channel), "the list of channels"));
  WG_NEW(reader->input.arena, reader->channels, reader->channel_count);
  for (int64_t k = 0; k < reader->channel_count; k++) {
    int64_t index = k;
    if (k % 65536 == 0)
      WG_TRY(wg_input_poll(&reader->input));
    if (wg_is_present(&chosen))
      WG_TRY(chosen_index(&chosen, k, available, &index));
    WG_TRY(describe_channel(&reader->layout, bands, index, &reader->channels[k]));
  }
  return WGRID_OK;
}

#endif
