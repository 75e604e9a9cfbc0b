/* One observation of the rows of several. */
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "observations/antennas.h"
#include "observations/directions.h"
#include "support/array.h"
#include "support/numeric.h"

static const double same_centre = 1e-12; /* radians: what a file's digits may lose */

typedef struct joiner {
  wg_maker *maker;
  wg_original *parts;
  int64_t count;
  wg_outline outline;
  int64_t *columns; /* in the result, of each part's channels in turn */
} joiner;

/* ---- What must agree ---- */

static wgrid_status check_centre(const wgrid_observation *first, const wgrid_observation *obs) {
  const double centre[] = {obs->ra, obs->dec};
  WG_TRY(wg_check_direction("obs.", centre));
  const double apart = wg_separation((double[]){first->ra, first->dec}, centre);
  if (apart > same_centre)
    return wg_fail(WGRID_ERROR_VALUE,
                   "the phase centre is %.3g degrees from the first observation's; move it there "
                   "with wgrid_rephase",
                   apart * 180 / WG_PI);
  if (first->equinox != 0 && obs->equinox != 0 && first->equinox != obs->equinox)
    return wg_fail(WGRID_ERROR_VALUE, "obs.equinox is %g; it must be the first observation's, %g",
                   obs->equinox, first->equinox);
  return WGRID_OK;
}

/* A slice without a name goes with any single one. */
static wgrid_status match_slices(const wgrid_stokes_list *wanted, const wgrid_stokes_list *held,
                                 int *from_slices) {
  int fits = wg_stokes_slices(wanted) == wg_stokes_slices(held);
  from_slices[0] = 0;
  for (int k = 0; fits && held->count > 0 && k < wanted->count; k++) {
    from_slices[k] = wg_find_stokes(held, wanted->codes[k]);
    fits = from_slices[k] >= 0;
  }
  if (fits)
    return WGRID_OK;
  return wg_fail(WGRID_ERROR_VALUE,
                 "obs.stokes is %s, but the others have %s; make them the same with wgrid_select",
                 wg_format_stokes(held).text, wg_format_stokes(wanted).text);
}

/* A name is kept from the first part that has one. A frame that the parts differ in is unknown. */
static void merge_labels(const wgrid_observation *obs, wgrid_observation *made) {
  if (!*made->telescope)
    memcpy(made->telescope, obs->telescope, WGRID_NAME_SIZE);
  if (!*made->object)
    memcpy(made->object, obs->object, WGRID_NAME_SIZE);
  if (strcmp(made->radesys, obs->radesys) != 0)
    *made->radesys = '\0';
  if (strcmp(made->specsys, obs->specsys) != 0)
    *made->specsys = '\0';
  if (made->equinox == 0)
    made->equinox = obs->equinox;
}

static void merge_outline(const wg_original *part, wg_outline *whole) {
  const wg_outline own = wg_outline_of(part);
  whole->rows += own.rows;
  whole->channels += own.channels;
  whole->is_single &= own.is_single;
  whole->has_time &= own.has_time;
  whole->has_antennas &= own.has_antennas;
  whole->has_widths &= own.has_widths;
}

static wgrid_status open_part(joiner *work, const wgrid_observation *given, wg_original *part) {
  wgrid_observation *made = &work->maker->made;
  int from_slices[WGRID_MOST_STOKES];
  WG_TRY(wg_open_original(given, part));
  if (part == work->parts)
    wg_copy_labels(&part->slices[0], made);
  if (made->stokes.count == 0 && (part == work->parts || part->stokes.count == 1))
    made->stokes = part->stokes;
  WG_TRY(check_centre(made, &part->slices[0]));
  WG_TRY(match_slices(&made->stokes, &part->stokes, from_slices));
  merge_labels(&part->slices[0], made);
  merge_outline(part, &work->outline);
  return WGRID_OK;
}

static wgrid_status name_part(int64_t index, wgrid_status status) {
  if (status == WGRID_OK || status == WGRID_ERROR_CANCELLED)
    return status;
  return wg_fail(status, "in observation %" PRId64 ", %s", index + 1, wgrid_message());
}

/* ---- Channels ---- */

typedef struct channel {
  double freq;
  int64_t part, order; /* `order` counts through all the parts' channels */
} channel;

static int compare_channels(const void *a, const void *b) {
  const channel *x = a, *y = b;
  if (x->freq != y->freq)
    return x->freq < y->freq ? -1 : 1;
  return (x->order > y->order) - (x->order < y->order);
}

/* Gives each channel, in `leaders`, the order of the first that it can share a column with. Where
 * a part has one frequency twice, its second goes with the other parts' second. */
static void find_leaders(const channel *sorted, int64_t count, int64_t *known, int64_t *leaders) {
  int64_t known_count = 0, repeat = 0;
  for (int64_t k = 0; k < count; k++) {
    const int is_new = k == 0 || sorted[k].freq != sorted[k - 1].freq;
    known_count = is_new ? 0 : known_count;
    repeat = is_new || sorted[k].part != sorted[k - 1].part ? 0 : repeat + 1;
    if (repeat == known_count)
      known[known_count++] = sorted[k].order;
    leaders[sorted[k].order] = known[repeat];
  }
}

/* Equal frequencies share a column, and the columns come in order of first appearance. */
static wgrid_status assign_columns(joiner *work) {
  const int64_t total = work->outline.channels;
  channel *all;
  int64_t *known, order = 0;
  WG_NEW(&work->maker->arena, all, total);
  WG_NEW(&work->maker->arena, known, total);
  WG_NEW(&work->maker->arena, work->columns, total);
  for (int64_t part = 0; part < work->count; part++)
    for (int64_t k = 0; k < work->parts[part].channels; k++, order++)
      all[order] = (channel){wg_get(&work->parts[part].slices[0].freq, k, 0), part, order};
  qsort(all, (size_t)total, sizeof *all, compare_channels);
  int64_t *columns = work->columns;
  find_leaders(all, total, known, columns);
  work->outline.channels = 0;
  for (int64_t k = 0; k < total; k++)
    columns[k] = columns[k] == k ? work->outline.channels++ : columns[columns[k]];
  return WGRID_OK;
}

static void place_channels(const wgrid_observation *obs, const int64_t *columns,
                           const wgrid_observation *made, int64_t *from_channels) {
  for (int64_t column = 0; column < made->freq.shape[0]; column++)
    from_channels[column] = -1;
  for (int64_t k = 0; k < obs->freq.shape[0]; k++) {
    from_channels[columns[k]] = k;
    wg_set(&made->freq, columns[k], 0, wg_get(&obs->freq, k, 0), 0);
    if (wg_is_present(&made->channel_width))
      wg_set(&made->channel_width, columns[k], 0, wg_get(&obs->channel_width, k, 0), 0);
  }
}

/* ---- Rows ---- */

static wgrid_status place_parts(const joiner *work) {
  wg_maker *maker = work->maker;
  int64_t *from_channels;
  WG_NEW(&maker->arena, from_channels, work->outline.channels);
  wg_placement placement = {.from_channels = from_channels};
  const int64_t *columns = work->columns;
  for (int64_t k = 0; k < work->count; k++) {
    const wg_original *part = &work->parts[k];
    WG_TRY(match_slices(&maker->made.stokes, &part->stokes, placement.from_slices));
    place_channels(&part->slices[0], columns, &maker->made, from_channels);
    placement.rows = part->rows;
    const double fraction = (double)part->rows / (double)wg_max(work->outline.rows, 1);
    WG_TRY(name_part(k, wg_place_rows(maker, part, &placement, fraction)));
    placement.first_row += part->rows;
    columns += part->channels;
  }
  return WGRID_OK;
}

static wgrid_status join(wg_maker *maker, const wgrid_observation *const *given, int64_t count) {
  joiner work = {maker, .count = count, .outline = {0, 0, 1, 1, 1, 1}};
  if (!given || count < 1)
    return wg_fail(WGRID_ERROR_TYPE, "the observations are missing; give one or more");
  WG_NEW(&maker->arena, work.parts, count);
  for (int64_t k = 0; k < count; k++)
    WG_TRY(name_part(k, open_part(&work, given[k], &work.parts[k])));
  WG_TRY(assign_columns(&work));
  WG_TRY(wg_make_arrays(maker, &work.outline));
  WG_TRY(wg_merge_antennas(maker, work.parts, count));
  return place_parts(&work);
}

wgrid_status wgrid_join(const wgrid_observation *const *parts, int64_t count,
                        const wgrid_controls *controls, wgrid_observation *result) {
  wg_maker maker;
  WG_TRY(wg_maker_begin(&maker, parts, parts ? count : 0, controls, result));
  return wg_maker_end(&maker, join(&maker, parts, count), result);
}
