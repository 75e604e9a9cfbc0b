/* Which sources a file holds, and the one to read. */
#include "io/reader.h"

#ifdef WGRID_HAVE_CFITSIO

#include <math.h>
#include <string.h>

#include "io/cfitsio.h"
#include "io/text.h"
#include "support/array.h"
#include "support/numeric.h"
#include "support/settings.h"

enum { MOST_PAIRINGS = 1 << 16 };

static int64_t rank(wg_pairing pairing) {
  return (int64_t)pairing.source << 32 | pairing.setup;
}

static wgrid_status note_pairing(wg_reader *reader, wg_pairing pairing) {
  wg_pairing *known = reader->pairings;
  int64_t low = 0;
  for (int64_t high = reader->pairing_count; low < high;) {
    const int64_t middle = (low + high) / 2;
    if (rank(known[middle]) == rank(pairing))
      return WGRID_OK;
    if (rank(known[middle]) < rank(pairing))
      low = middle + 1;
    else
      high = middle;
  }
  if (reader->pairing_count == MOST_PAIRINGS)
    return wg_fail(WGRID_ERROR_FILE, "has more than %d sources and frequency setups; split it",
                   MOST_PAIRINGS);
  memmove(known + low + 1, known + low, (size_t)(reader->pairing_count++ - low) * sizeof *known);
  known[low] = pairing;
  return WGRID_OK;
}

static wgrid_status note_pairings(wg_reader *reader, wg_groups *groups) {
  for (wg_batch batch; wg_next_batch(&reader->layout, &reader->filter, groups, &batch);)
    for (int k = 0; k < batch.count; k++)
      WG_TRY(note_pairing(reader, (wg_pairing){batch.source[k], batch.setup[k]}));
  return WGRID_OK;
}

static wgrid_status survey(wg_reader *reader) {
  const wg_layout *layout = &reader->layout;
  wg_input *input = &reader->input;
  WG_NEW(input->arena, reader->pairings, wg_min(layout->groups, MOST_PAIRINGS));
  if (!wg_has(layout, WG_SOURCE) && !wg_has(layout, WG_FREQSEL))
    return note_pairing(reader, (wg_pairing){1, 1});
  const int64_t length = wg_block_length(layout);
  const double done = input->run->done, span = 0.1 * (1 - done);
  wg_groups groups;
  WG_NEW(input->arena, groups.bytes, length * layout->group_bytes);
  for (int64_t first = 0; first < layout->groups; first += length) {
    WG_TRY(wg_run_poll(input->run, done + span * (double)first / (double)layout->groups));
    if (!wg_load_groups(input, layout, first, wg_min(length, layout->groups - first), 1, &groups))
      return wg_input_failed();
    WG_TRY(note_pairings(reader, &groups));
  }
  wg_release(input->arena, groups.bytes);
  return WGRID_OK;
}

/* The sources that have rows, in rising order of number. */
typedef struct catalogue {
  const wg_reader *reader;
  wg_source *sources;
  int64_t count;
} catalogue;

static wg_source *numbered(const catalogue *held, double number) {
  int64_t low = 0;
  for (int64_t high = held->count - 1; low < high;) {
    const int64_t middle = (low + high) / 2;
    if (held->sources[middle].number < number)
      low = middle + 1;
    else
      high = middle;
  }
  return held->sources[low].number == number ? &held->sources[low] : NULL;
}

static int has_position(const wg_source *source) {
  return isfinite(source->ra) && fabs(source->dec) <= 90.001;
}

/* The source that a row of the SU table describes, if it has rows. The header describes a file
 * without the SOURCE parameter, unless it has no position and the table has just one. */
static wg_source *described(const catalogue *held, double number) {
  const wg_reader *reader = held->reader;
  wg_source *first = held->sources;
  if (wg_has(&reader->layout, WG_SOURCE) && numbered(held, number))
    return numbered(held, number);
  const int is_placed = has_position(first) && (first->ra != 0 || first->dec != 0);
  return held->count == 1 && reader->units.sources.length[2] == 1 && !is_placed ? first : NULL;
}

static wgrid_status read_table(wg_header *table, void *context) {
  const catalogue *held = context;
  const int64_t bands = held->reader->layout.band.length;
  double *number, *ra, *dec, *equinox, *offsets;
  WG_TRY(wg_column_numbers(table, "ID. NO.", 1, &number));
  WG_TRY(wg_column_numbers(table, "RAEPO", 1, &ra));
  WG_TRY(wg_column_numbers(table, "DECEPO", 1, &dec));
  WG_TRY(wg_column_numbers(table, "EPOCH", 1, &equinox));
  WG_TRY(wg_column_numbers(table, "FREQOFF", bands, &offsets));
  for (int64_t row = 0; row < held->reader->units.sources.length[2]; row++) {
    wg_source *source = described(held, number ? number[row] : (double)(row + 1));
    if (!source)
      continue;
    wg_column_text(table, "SOURCE", row, source->name);
    if (ra && dec)
      source->ra = ra[row], source->dec = dec[row];
    if (equinox && wg_equinox(equinox[row]) != 0)
      source->equinox = equinox[row];
    source->offsets = offsets ? offsets + row * bands : NULL;
  }
  return WGRID_OK;
}

static wgrid_status list_sources(wg_reader *reader, catalogue *held) {
  *held = (catalogue){.reader = reader};
  WG_NEW(reader->input.arena, held->sources, wg_max(reader->pairing_count, 1));
  held->sources[0] = reader->layout.source;
  for (int64_t k = 0; k < reader->pairing_count; k++)
    if (k == 0 || reader->pairings[k].source != reader->pairings[k - 1].source)
      held->sources[held->count++].number = reader->pairings[k].source;
  held->count = wg_max(held->count, 1);
  for (int64_t k = 0; held->count > 1 && k < held->count; k++) /* the header cannot describe all */
    held->sources[k] =
        (wg_source){held->sources[k].number, "", NAN, NAN, reader->layout.source.equinox, NULL};
  if (!reader->units.sources.cards)
    return WGRID_OK;
  return wg_with_unit(&reader->input, &reader->units.sources, read_table, held);
}

/* All of them, or those called `name`. */
static wg_list describe(const catalogue *held, const char *name) {
  wg_list list = {0};
  for (int64_t k = 0; k < held->count; k++) {
    const wg_source *source = &held->sources[k];
    if (!name || wg_same_name(name, source->name))
      wg_list_add(&list, source->name[0] ? "%d \"%s\"" : "%d%s", source->number, source->name);
  }
  return list;
}

/* A name's letter case counts only where it tells sources apart. */
static wgrid_status choose_by_name(const catalogue *held, const char *given, wg_source *chosen) {
  char name[WGRID_NAME_SIZE];
  wg_plain_name(name, given, SIZE_MAX);
  int64_t matches = 0;
  for (int is_exact = 1; is_exact >= 0 && matches == 0; is_exact--)
    for (const wg_source *source = held->sources; source < held->sources + held->count; source++)
      if (is_exact ? strcmp(name, source->name) == 0 : wg_same_name(name, source->name))
        *chosen = *source, matches++;
  if (matches > 1)
    return wg_fail(WGRID_ERROR_FILE,
                   "holds several sources of one name (%s); set source to a number",
                   describe(held, name).text);
  if (matches == 0)
    return wg_fail(WGRID_ERROR_FILE, "has no rows of source \"%s\"; set source to one of %s", name,
                   describe(held, NULL).text);
  return WGRID_OK;
}

static wgrid_status choose_by_number(const catalogue *held, const wgrid_array *given,
                                     wg_source *chosen) {
  int64_t number;
  WG_TRY(wg_setting_convert(&(wg_setting){"source", 0, WG_INT64, NULL}, given, &number));
  const wg_source *source = numbered(held, (double)number);
  if (!source)
    return wg_fail(WGRID_ERROR_FILE, "has no rows of source %.0f; set source to one of %s",
                   (double)number, describe(held, NULL).text);
  *chosen = *source;
  return WGRID_OK;
}

static wgrid_status choose(const catalogue *held, const wgrid_array *given, wg_source *chosen) {
  if (given->type == WGRID_STRING && given->data)
    return choose_by_name(held, given->data, chosen);
  if (wg_is_present(given))
    return choose_by_number(held, given, chosen);
  if (held->count > 1)
    return wg_fail(WGRID_ERROR_FILE, "holds %d sources (%s); set source to a name or a number",
                   (int)held->count, describe(held, NULL).text);
  *chosen = held->sources[0];
  return WGRID_OK;
}

wgrid_status wg_choose_source(wg_reader *reader) {
  wg_source *source = &reader->source;
  catalogue held;
  reader->filter = (wg_filter){reader->options.autocorrelations, .is_any_source = 1};
  WG_TRY(survey(reader));
  WG_TRY(list_sources(reader, &held));
  WG_TRY(choose(&held, &reader->options.source, source));
  reader->filter = (wg_filter){reader->options.autocorrelations, .source = source->number};
  if (!has_position(source)) {
    wg_reader_warn(reader, "gives no position for source %d; ra and dec are set to 0",
                   source->number);
    source->ra = source->dec = 0;
  }
  return WGRID_OK;
}

#endif
