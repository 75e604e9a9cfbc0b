#include "io/uvfits/sources.h"

#ifdef WGRID_HAVE_CFITSIO

#include <math.h>
#include <string.h>

#include "io/cfitsio.h"
#include "support/numeric.h"

enum { MOST_PAIRINGS = 1 << 16 };

static int64_t rank(wg_pairing pairing) {
  return (int64_t)pairing.source << 32 | pairing.setup;
}

static wgrid_status note_pairing(wg_uvfits *reader, wg_pairing pairing) {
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

static wgrid_status note_pairings(wg_uvfits *reader, wg_groups *groups) {
  for (wg_sheaf sheaf; wg_next_sheaf(&reader->layout, &reader->filter, groups, &sheaf);)
    for (int k = 0; k < sheaf.count; k++)
      WG_TRY(note_pairing(reader, (wg_pairing){sheaf.source[k], sheaf.setup[k]}));
  return WGRID_OK;
}

static wgrid_status survey(wg_uvfits *reader) {
  const wg_group_layout *layout = &reader->layout;
  wg_input *input = &reader->input;
  WG_NEW(input->arena, reader->pairings, wg_min(layout->groups, MOST_PAIRINGS));
  if (!wg_has(layout, WG_SOURCE) && !wg_has(layout, WG_FREQSEL))
    return note_pairing(reader, (wg_pairing){1, 1});
  const int64_t length = wg_block_length(layout);
  const double done = input->run->done, fraction = 0.1 * (1 - done);
  wg_groups groups;
  WG_NEW(input->arena, groups.bytes, length * layout->group_bytes);
  for (int64_t first = 0; first < layout->groups; first += length) {
    WG_TRY(wg_run_poll(input->run, done + fraction * (double)first / (double)layout->groups));
    if (!wg_load_groups(input, layout, first, wg_min(length, layout->groups - first), 1, &groups))
      return wg_input_failed();
    WG_TRY(note_pairings(reader, &groups));
  }
  wg_release(input->arena, groups.bytes);
  return WGRID_OK;
}

typedef struct catalogue {
  const wg_uvfits *reader;
  wg_targets targets;
  const double **offsets; /* of each target */
} catalogue;

/* The target that a row of the SU table describes, if it has rows. The header describes a file
 * without the SOURCE parameter, unless it has no position and the table has just one. */
static wg_target *described(const catalogue *held, double number) {
  const wg_uvfits *reader = held->reader;
  wg_target *first = held->targets.items, *numbered = wg_target_numbered(&held->targets, number);
  if (wg_has(&reader->layout, WG_SOURCE) && numbered)
    return numbered;
  const int is_placed = !isnan(first->ra) && (first->ra != 0 || first->dec != 0);
  const int is_alone = held->targets.count == 1 && reader->contents.sources.length[2] == 1;
  return is_alone && !is_placed ? first : NULL;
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
  for (int64_t row = 0; row < held->reader->contents.sources.length[2]; row++) {
    wg_target *target = described(held, number ? number[row] : (double)(row + 1));
    if (!target)
      continue;
    wg_column_text(table, "SOURCE", row, target->name);
    if (ra && dec)
      wg_place_target(target, ra[row], dec[row]);
    if (equinox && wg_equinox(equinox[row]) != 0)
      target->equinox = equinox[row];
    held->offsets[target - held->targets.items] = offsets ? offsets + row * bands : NULL;
  }
  return WGRID_OK;
}

static wgrid_status list_targets(wg_uvfits *reader, catalogue *held) {
  *held = (catalogue){.reader = reader};
  wg_targets *targets = &held->targets;
  WG_NEW(reader->input.arena, targets->items, wg_max(reader->pairing_count, 1));
  WG_NEW(reader->input.arena, held->offsets, wg_max(reader->pairing_count, 1));
  targets->items[0] = reader->layout.target;
  for (int64_t k = 0; k < reader->pairing_count; k++)
    if (k == 0 || reader->pairings[k].source != reader->pairings[k - 1].source)
      targets->items[targets->count++].number = reader->pairings[k].source;
  targets->count = wg_max(targets->count, 1);
  for (int64_t k = 0; targets->count > 1 && k < targets->count; k++) /* no header describes all */
    targets->items[k] =
        (wg_target){targets->items[k].number, "", NAN, NAN, reader->layout.target.equinox};
  if (!reader->contents.sources.cards)
    return WGRID_OK;
  return wg_with_keys(&reader->input, &reader->contents.sources, NULL, read_table, held);
}

wgrid_status wg_choose_source(wg_uvfits *reader) {
  const wgrid_read_options *options = &reader->reading->options;
  catalogue held;
  const wg_target *chosen;
  reader->filter = (wg_group_filter){options->autocorrelations, .is_any_source = 1};
  WG_TRY(survey(reader));
  WG_TRY(list_targets(reader, &held));
  WG_TRY(wg_choose_target(&held.targets, &options->source, &chosen));
  reader->filter = (wg_group_filter){options->autocorrelations, .source = chosen->number};
  reader->offsets = held.offsets[chosen - held.targets.items];
  wg_adopt_target(reader->reading, chosen);
  return WGRID_OK;
}

#endif
