#include "io/ms/channels.h"

#include <inttypes.h>
#include <math.h>
#include <string.h>

#include "support/array.h"
#include "support/sort.h"

/* In proportion. Frequencies that have been through a UVFITS file are about this good. */
static const double tolerance = 1e-8;

/* The set's channels by rising frequency, and those of one frequency in the order of the windows.
 */
typedef struct lookup {
  const wg_scope *scope;
  wg_keyed *sorted; /* a value is a window's place times 2^32, plus a channel there */
  int64_t count;
  int64_t *demand; /* at the first of each frequency, how many of the observation's have it */
  double *cover;   /* by a window's place, the fraction of it whose frequencies are among those */
  int64_t **channels;
} lookup;

/* The bits of positive doubles rise with them. */
static uint64_t key_of(double freq) {
  uint64_t bits;
  memcpy(&bits, &freq, sizeof bits);
  return bits;
}

static int32_t place_at(const lookup *table, int64_t k) {
  return (int32_t)(table->sorted[k].value >> 32);
}

static int64_t *entry_at(const lookup *table, int64_t k) {
  return &table->channels[table->scope->windows[place_at(table, k)]]
                         [table->sorted[k].value & UINT32_MAX];
}

static double freq_at(const lookup *table, int64_t k) {
  return wg_window_at(table->scope, place_at(table, k))->freq[table->sorted[k].value & UINT32_MAX];
}

static wgrid_status sort_channels(wg_writing *writing, lookup *table) {
  const wg_scope *scope = table->scope;
  for (int32_t place = 0; place < scope->window_count; place++)
    table->count += wg_window_at(scope, place)->channels;
  WG_NEW(&writing->arena, table->sorted, table->count);
  WG_NEW(&writing->arena, table->demand, table->count);
  WG_NEW(&writing->arena, table->cover, scope->window_count);
  for (int64_t place = 0, k = 0; place < scope->window_count; place++) {
    const wg_spectral_window *window = wg_window_at(scope, (int32_t)place);
    WG_NEW(&writing->arena, table->channels[scope->windows[place]], window->channels);
    for (int32_t c = 0; c < window->channels; c++, k++) {
      table->sorted[k] = (wg_keyed){key_of(window->freq[c]), place << 32 | c};
      *entry_at(table, k) = -1;
    }
  }
  wg_run_expect(&writing->run, 0);
  return wg_sort_keyed(&writing->run, &writing->arena, &table->sorted, table->count);
}

/* The set's channels at the nearest frequency are those from `*first` up to `*last`. */
static wgrid_status find(const wg_writing *writing, const lookup *table, int64_t channel,
                         int64_t *first, int64_t *last) {
  const double freq = wg_get(&writing->obs.freq, channel, 0);
  int64_t k = wg_keys_below(table->sorted, table->count, key_of(freq));
  if (k == table->count || (k > 0 && !(freq_at(table, k) - freq < freq - freq_at(table, k - 1))))
    k--;
  if (!(fabs(freq_at(table, k) - freq) <= tolerance * freq))
    return wg_fail(WGRID_ERROR_FILE,
                   "has no channel at %.12g Hz, as channel %" PRId64
                   " of obs is; the nearest is at %.12g Hz. Write to the set that obs came from, "
                   "or to a new one",
                   freq, channel + 1, freq_at(table, k));
  *first = wg_keys_below(table->sorted, table->count, table->sorted[k].key);
  *last = wg_keys_below(table->sorted, table->count, table->sorted[k].key + 1);
  return WGRID_OK;
}

/* Where windows overlap and the observation has them all, they come in order. If it has only some,
 * they are those that it covers best. A channel that it repeats is written once. */
static wgrid_status assign(const lookup *table, int64_t channel, int64_t first, int64_t last) {
  const int has_all = table->demand[first] >= last - first;
  int64_t best = -1, rival = -1, left = table->demand[first], tied = 0;
  for (int64_t k = first; k < last; k++) {
    const double lead =
        best < 0 ? 1 : table->cover[place_at(table, k)] - table->cover[place_at(table, best)];
    if (*entry_at(table, k) >= 0)
      left--;
    else if (best < 0 || (!has_all && lead > 0))
      best = k, tied = 1;
    else if (!has_all && lead == 0)
      rival = k, tied++;
  }
  if (tied > left && rival >= 0)
    return wg_fail(WGRID_ERROR_FILE,
                   "has %.12g Hz, channel %" PRId64
                   " of obs, in both windows %d and %d; set windows to those that obs came from",
                   freq_at(table, first), channel + 1, table->scope->windows[place_at(table, best)],
                   table->scope->windows[place_at(table, rival)]);
  if (best >= 0)
    *entry_at(table, best) = channel;
  return WGRID_OK;
}

static void drop_unmatched_windows(const wg_scope *scope, int64_t **channels) {
  for (int32_t place = 0; place < scope->window_count; place++) {
    int64_t **own = &channels[scope->windows[place]];
    int is_matched = 0;
    for (int32_t c = 0; c < wg_window_at(scope, place)->channels; c++)
      is_matched |= (*own)[c] >= 0;
    if (!is_matched)
      *own = NULL;
  }
}

wgrid_status wg_match_channels(wg_writing *writing, const wg_scope *scope, int64_t **channels) {
  lookup table = {.scope = scope, .channels = channels};
  int64_t first, last;
  WG_TRY(sort_channels(writing, &table));
  for (int64_t channel = 0; channel < writing->channels; channel++) {
    WG_TRY(find(writing, &table, channel, &first, &last));
    const int is_new = table.demand[first]++ == 0;
    for (int64_t k = first; is_new && k < last; k++)
      table.cover[place_at(&table, k)]++;
  }
  for (int32_t place = 0; place < scope->window_count; place++)
    table.cover[place] /= wg_window_at(scope, place)->channels;
  for (int64_t channel = 0; channel < writing->channels; channel++) {
    WG_TRY(find(writing, &table, channel, &first, &last));
    WG_TRY(assign(&table, channel, first, last));
  }
  drop_unmatched_windows(scope, channels);
  return WGRID_OK;
}
