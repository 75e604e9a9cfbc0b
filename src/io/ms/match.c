#include "io/ms/match.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>

#include "io/calendar.h"
#include "io/ms/channels.h"
#include "io/ms/fields.h"
#include "io/ms/index.h"
#include "support/array.h"
#include "support/numeric.h"

static const double same_centre = 1e-9; /* radians */

/* Days. A time that has been through the single precision of UVFITS is this good. */
static const double same_time = 0.01 / WG_DAY;

enum { POLL_ROWS = 1 << 12 };

typedef struct matching {
  wg_writing *writing;
  wg_scope scope;
  wg_match *match;
  wg_row_index times; /* the set's, without antennas */
  wg_row_index index; /* the observation's rows, with a mark for each window that has taken one */
} matching;

static int is_at_centre(const wgrid_observation *obs, const wg_target *field) {
  if (isnan(field->ra))
    return obs->ra == 0 && obs->dec == 0;
  const double east = remainder(obs->ra - field->ra, 2 * WG_PI) * cos(field->dec);
  return hypot(east, obs->dec - field->dec) <= same_centre;
}

/* Those at the observation's phase centre; if some of them have its name too, only those. */
static wgrid_status keep_fitting_fields(matching *job, const wg_targets *fields) {
  enum { ELSEWHERE, PLACED, NAMED };
  const wgrid_observation *obs = &job->writing->obs;
  int *fit, best = ELSEWHERE;
  WG_NEW(&job->writing->arena, fit, fields->count);
  for (int64_t k = 0; k < fields->count; k++) {
    wg_target *field = &fields->items[k];
    WG_TRY(wg_locate_field(job->scope.ms, &(wg_voice){0}, field, &(const char *){NULL}));
    fit[k] = !is_at_centre(obs, field)                ? ELSEWHERE
             : wg_same_name(field->name, obs->object) ? NAMED
                                                      : PLACED;
    best = (int)wg_max(best, fit[k]);
  }
  if (best == ELSEWHERE)
    return wg_fail(WGRID_ERROR_FILE,
                   "has no field at the phase centre of obs, %.12g, %.12g; field %d is at %.12g, "
                   "%.12g. Use wgrid_rephase, or set source to write regardless",
                   obs->ra, obs->dec, fields->items[0].number, fields->items[0].ra,
                   fields->items[0].dec);
  for (int64_t k = 0; k < fields->count; k++)
    job->scope.field_rows[fields->items[k].number] *= fit[k] == best;
  return WGRID_OK;
}

static wgrid_status choose_fields(matching *job, wg_ms *ms) {
  const wgrid_array *source = &job->writing->options.source;
  wg_targets fields;
  const wg_target *chosen;
  if (ms->rows == 0)
    return wg_fail(WGRID_ERROR_FILE, "has no rows to write to; name a new set");
  WG_TRY(wg_survey_fields(&job->scope, ms, 1));
  WG_TRY(wg_list_fields(ms, job->scope.field_rows, &fields));
  if (!wg_is_present(source))
    return keep_fitting_fields(job, &fields);
  WG_TRY(wg_choose_target(&fields, source, &chosen));
  wg_keep_field(&job->scope, chosen->number);
  return WGRID_OK;
}

static const int64_t *channels_of(const matching *job, const wg_ms_row *row) {
  const int32_t place = wg_place_of_row(&job->scope, row);
  return place < 0 ? NULL : job->match->channels[job->scope.windows[place]];
}

static wgrid_status note_time(void *context, const wg_ms_row *row) {
  matching *job = context;
  const wg_row_key key = {.time = row->time};
  if (!channels_of(job, row) || !isfinite(row->time) || wg_find_row(&job->times, &key) >= 0)
    return WGRID_OK;
  return wg_claim_row(&job->times, key, 0, &(int64_t){0});
}

static int compare_times(const void *a, const void *b) {
  const double first = ((const wg_row_key *)a)->time, second = ((const wg_row_key *)b)->time;
  return (first > second) - (first < second);
}

/* The set's own time, if it has one near enough. */
static double snap(const wg_row_key *sorted, int64_t count, double time) {
  int64_t low = 0;
  for (int64_t high = count - 1; low < high;) {
    const int64_t middle = (low + high) / 2;
    if (time - sorted[middle].time > sorted[middle + 1].time - time)
      low = middle + 1;
    else
      high = middle;
  }
  return count > 0 && fabs(sorted[low].time - time) <= same_time ? sorted[low].time : time;
}

/* Each row keeps its number, as it claims a new one under a mark that no window has. */
static wgrid_status index_observation(matching *job) {
  wg_writing *writing = job->writing;
  const int32_t windows = job->scope.window_count;
  WG_TRY(wg_index_init(&job->times, &writing->arena, 0, 1));
  WG_TRY(wg_walk_rows(job->scope.ms, 0.03, note_time, job));
  qsort(job->times.keys, (size_t)job->times.count, sizeof *job->times.keys, compare_times);
  WG_TRY(wg_index_init(&job->index, &writing->arena, writing->rows, windows + 1));
  for (int64_t row = 0; row < writing->rows; row++) {
    if (row % POLL_ROWS == 0)
      WG_TRY(wg_run_poll(&writing->run, writing->run.done));
    const wg_row_labels labels = wg_labels_of(writing, row);
    const wg_row_key key = {snap(job->times.keys, job->times.count, labels.time),
                            {labels.antenna[0], labels.antenna[1]},
                            0};
    WG_TRY(wg_claim_row(&job->index, key, windows, &(int64_t){0}));
  }
  return WGRID_OK;
}

static wgrid_status take_row(void *context, const wg_ms_row *row) {
  const matching *job = context;
  const int32_t place = wg_place_of_row(&job->scope, row);
  wg_row_key key = wg_key_of(row);
  const int64_t taken = channels_of(job, row) ? wg_first_unmarked(&job->index, &key, place) : -1;
  job->match->rows[row->number] = taken;
  if (taken >= 0)
    wg_set_mark(&job->index, taken, place);
  return WGRID_OK;
}

static int is_usable(const matching *job, int64_t row, const int64_t *channels, int32_t count) {
  for (int slice = 0; slice < job->writing->slice_count; slice++)
    for (int32_t c = 0; c < count; c++)
      if (channels[c] >= 0 && wg_signed_weight(job->writing, slice, row, channels[c]) > 0)
        return 1;
  return 0;
}

/* Bands that were joined repeat a time and a baseline, each flagged outside its own. So a repeat
 * that a window has left over takes the place of one that is all flagged there. */
static wgrid_status prefer_usable(void *context, const wg_ms_row *row) {
  const matching *job = context;
  int64_t *taken = &job->match->rows[row->number];
  if (*taken < 0)
    return WGRID_OK;
  const int32_t place = wg_place_of_row(&job->scope, row),
                count = wg_window_at(&job->scope, place)->channels;
  wg_row_key key = wg_key_of(row);
  int64_t spare = wg_first_unmarked(&job->index, &key, place);
  if (spare < 0 || is_usable(job, *taken, channels_of(job, row), count))
    return WGRID_OK;
  for (; spare >= 0; key.repeat++, spare = wg_find_row(&job->index, &key)) {
    wg_set_mark(&job->index, spare, place);
    if (is_usable(job, spare, channels_of(job, row), count)) {
      *taken = spare;
      break;
    }
  }
  return WGRID_OK;
}

/* A repeat needs no row of its own. */
static wgrid_status require_all_rows(const matching *job, int *has_repeats) {
  for (int64_t row = 0; row < job->writing->rows; row++) {
    const wg_row_key *key = &job->index.keys[row];
    int is_found = key->repeat > 0;
    *has_repeats |= is_found;
    for (int32_t place = 0; !is_found && place < job->scope.window_count; place++)
      is_found = wg_has_mark(&job->index, row, place);
    if (!is_found)
      return wg_fail(WGRID_ERROR_FILE,
                     "has no row of antennas %d and %d at the time %.8f, as row %" PRId64
                     " of obs is. Write to the set that obs came from, or to a new one",
                     key->antenna[0], key->antenna[1], key->time, row + 1);
  }
  return WGRID_OK;
}

wgrid_status wg_match_samples(wg_writing *writing, wg_ms *ms, wg_match *match) {
  matching job = {.writing = writing, .match = match};
  int has_repeats = 0;
  if (!wg_is_present(&writing->obs.time) || !wg_is_present(&writing->obs.antenna1))
    return wg_fail(
        WGRID_ERROR_VALUE,
        "obs lacks time, antenna1 or antenna2, by which its rows are found in a set that exists");
  WG_TRY(choose_fields(&job, ms));
  WG_TRY(wg_choose_windows(&job.scope, &writing->options.windows));
  WG_NEW(&writing->arena, match->channels, ms->window_count);
  WG_TRY(wg_match_channels(writing, &job.scope, match->channels));
  WG_TRY(index_observation(&job));
  WG_NEW(&writing->arena, match->rows, ms->rows);
  WG_TRY(wg_walk_rows(ms, 0.03, take_row, &job));
  WG_TRY(require_all_rows(&job, &has_repeats));
  return has_repeats ? wg_walk_rows(ms, 0.03, prefer_usable, &job) : WGRID_OK;
}
