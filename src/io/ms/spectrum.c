#include "io/ms/spectrum.h"

#include <inttypes.h>
#include <math.h>

#include "io/ms/codes.h"
#include "support/numeric.h"

/* `index` counts from 0 across the windows, each of which begins at its entry of `starts`. */
static wgrid_status describe_channel(const wg_scope *scope, const int64_t *starts, int64_t index,
                                     wg_channel *channel) {
  int32_t place = 0;
  for (int32_t last = scope->window_count - 1; place < last;) {
    const int32_t middle = (place + last + 1) / 2;
    if (starts[middle] <= index)
      place = middle;
    else
      last = middle - 1;
  }
  const wg_spectral_window *window = wg_window_at(scope, place);
  const int64_t at = index - starts[place];
  *channel = (wg_channel){window->freq[at], window->width ? window->width[at] : 0, place, at};
  if (!(channel->freq > 0 && isfinite(channel->freq)))
    return wg_fail(WGRID_ERROR_FILE,
                   "puts channel %" PRId64
                   " at %g Hz; mend CHAN_FREQ of window %d, or leave that out of channels",
                   index + 1, channel->freq, scope->windows[place]);
  return WGRID_OK;
}

static wgrid_status find_parts(wg_ms_reader *reader) {
  WG_NEW(reader->ms.arena, reader->parts, reader->scope.window_count);
  WG_NEW(reader->ms.arena, reader->next_channel, reader->channel_count);
  for (int32_t place = 0; place < reader->scope.window_count; place++)
    reader->parts[place].head = -1;
  for (int64_t c = reader->channel_count - 1; c >= 0; c--) {
    wg_window_part *part = &reader->parts[reader->channels[c].setup];
    const int64_t at = reader->channels[c].place;
    const int64_t first = part->count ? wg_min(part->first, at) : at;
    const int64_t end = wg_max(part->first + part->count, at + 1);
    reader->next_channel[c] = part->head;
    *part = (wg_window_part){(int32_t)first, (int32_t)(end - first), c};
  }
  return WGRID_OK;
}

static void name_frame(const wg_ms_reader *reader) {
  const int32_t frame = wg_window_at(&reader->scope, reader->channels[0].setup)->frame;
  for (int32_t place = 0; place < reader->scope.window_count; place++)
    if (reader->parts[place].count > 0 && wg_window_at(&reader->scope, place)->frame != frame) {
      wg_warn(&reader->reading->voice, "has windows whose frequencies are in different frames, and "
                                       "they are read as they are; set windows to read one kind");
      return;
    }
  wg_plain_name(reader->reading->obs.specsys, wg_specsys_of(frame), SIZE_MAX);
}

wgrid_status wg_choose_ms_channels(wg_ms_reader *reader) {
  const wg_scope *scope = &reader->scope;
  int64_t *starts;
  wg_picks picks;
  WG_NEW(reader->ms.arena, starts, scope->window_count + 1);
  for (int32_t place = 0; place < scope->window_count; place++)
    starts[place + 1] = starts[place] + wg_window_at(scope, place)->channels;
  WG_TRY(wg_list_channels(reader->reading, starts[scope->window_count], &picks, &reader->channels));
  reader->channel_count = picks.count;
  for (int64_t k = 0, index; k < picks.count; k++) {
    WG_TRY(wg_picked(&picks, k, &index));
    WG_TRY(describe_channel(scope, starts, index, &reader->channels[k]));
  }
  WG_TRY(find_parts(reader));
  name_frame(reader);
  return WGRID_OK;
}

static int is_read(const wg_ms_reader *reader, int32_t description) {
  const int32_t place = reader->scope.places[description];
  return place >= 0 && reader->parts[place].count > 0;
}

static void warn_of_lacking_windows(const wg_ms_reader *reader, int code) {
  wg_list lacking = {0};
  for (int32_t k = 0; k < reader->ms.description_count; k++) {
    const wg_description *description = &reader->ms.descriptions[k];
    if (is_read(reader, k) && !wg_find_formula(&description->products, code).operands)
      wg_list_add(&lacking, "%d", description->window);
  }
  if (lacking.text[0])
    wg_warn(&reader->reading->voice,
            "lacks the products for %s in window %.200s, so that is flagged there; set windows to "
            "leave it out",
            wg_stokes_name(code), lacking.text);
}

wgrid_status wg_check_ms_products(const wg_ms_reader *reader) {
  const wgrid_stokes_list *stokes = &reader->reading->obs.stokes;
  wg_products *held;
  int64_t count = 0;
  WG_NEW(reader->ms.arena, held, reader->ms.description_count);
  for (int32_t k = 0; k < reader->ms.description_count; k++)
    if (is_read(reader, k))
      held[count++] = reader->ms.descriptions[k].products;
  WG_TRY(wg_require_formulas(held, count, stokes));
  for (int slice = 0; slice < stokes->count; slice++)
    warn_of_lacking_windows(reader, stokes->codes[slice]);
  return WGRID_OK;
}
