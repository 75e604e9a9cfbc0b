#include "imaging/samples.h"

#include <inttypes.h>
#include <math.h>

#include "support/array.h"
#include "support/numeric.h"

enum { TILE_CHANNELS = 256 };

wgrid_status wg_check_frequencies(const char *name, const wgrid_array *freq) {
  for (int64_t channel = 0; channel < freq->shape[0]; channel++) {
    const double value = wg_get(freq, channel, 0);
    if (!(value > 0 && isfinite(value)))
      return wg_fail(WGRID_ERROR_VALUE,
                     "%s is %g at channel %" PRId64 "; it must be positive and finite, in Hz", name,
                     value, channel + 1);
  }
  return WGRID_OK;
}

static wgrid_status select_mask(wg_selection *selection, const char *name,
                                const wgrid_array *mask) {
  if (!wg_is_present(mask))
    return WGRID_OK;
  const int slot = selection->mask_count++;
  selection->mask_names[slot] = name;
  return wg_view_matrix(name, mask, WG_REAL_INPUT, selection->rows, selection->channels,
                        "rows x channels", &selection->masks[slot]);
}

static wgrid_status select_wgt(wg_selection *selection, const char *name, const wgrid_array *wgt) {
  if (!wg_is_present(wgt))
    return WGRID_OK;
  selection->replaced_wgt = selection->wgt;
  selection->wgt_name = name;
  return wg_view_weights(name, wgt, selection->rows, selection->channels, &selection->wgt);
}

wgrid_status wg_select(const wgrid_observation *obs, const wgrid_options *options,
                       wg_selection *selection) {
  *selection = (wg_selection){
      .signs = {options->flip_u ? -1 : 1, options->flip_v ? -1 : 1, options->flip_w ? -1 : 1},
      .w_range = {options->w_range[0], options->w_range[1]},
      .has_w = options->do_wgridding};
  WG_TRY(wg_view_triples("obs.uvw", &obs->uvw, &selection->uvw));
  WG_TRY(wg_view_vector("obs.freq", &obs->freq, WG_REAL_INPUT, &selection->freq));
  WG_TRY(wg_check_frequencies("obs.freq", &selection->freq));
  selection->rows = selection->uvw.shape[0];
  selection->channels = selection->freq.shape[0];
  WG_TRY(select_mask(selection, "obs.mask", &obs->mask));
  WG_TRY(select_mask(selection, "mask", &options->mask));
  WG_TRY(select_wgt(selection, "obs.wgt", &obs->wgt));
  return select_wgt(selection, "wgt", &options->wgt);
}

int wg_selects_by_w(const wg_selection *selection) {
  return selection->w_range[0] > 0 || isfinite(selection->w_range[1]);
}

/* Gives whether any value is NaN. */
static int flag_zeros(const wgrid_array *array, wg_strip *strip) {
  double values[WG_STRIP];
  int has_nan = 0;
  wg_get_line(array, strip->row, strip->channel, 0, strip->count, values);
  for (int64_t k = 0; k < strip->count; k++) {
    strip->wgt[k] = values[k] == 0 ? 0 : strip->wgt[k];
    has_nan |= isnan(values[k]);
  }
  return has_nan;
}

static void apply_masks(const wg_selection *selection, wg_strip *strip) {
  int has_nan = 0;
  for (int which = 0; which < selection->mask_count; which++)
    has_nan |= flag_zeros(&selection->masks[which], strip);
  for (int which = 0; has_nan && which < selection->mask_count; which++)
    for (int64_t k = 0; k < strip->count; k++)
      if (isnan(wg_get(&selection->masks[which], strip->row + k, strip->channel)))
        strip->wgt[k] = NAN;
}

/* Rounds as the operator does. A w that is not finite stays, to be refused. */
static void apply_w_range(const wg_selection *selection, double freq, wg_strip *strip) {
  for (int64_t k = 0; k < strip->count; k++) {
    const double w = selection->has_w ? fabs(strip->uvw[2][k]) * freq / WG_LIGHT_SPEED : 0;
    if (isfinite(w) && (w < selection->w_range[0] || w >= selection->w_range[1]))
      strip->wgt[k] = 0;
  }
}

static void read_channel(const wg_selection *selection, wg_strip *strip) {
  const double freq = wg_get(&selection->freq, strip->channel, 0);
  strip->per_metre = freq / WG_LIGHT_SPEED;
  if (wg_is_present(&selection->wgt))
    wg_get_line(&selection->wgt, strip->row, strip->channel, 0, strip->count, strip->wgt);
  else
    for (int64_t k = 0; k < strip->count; k++)
      strip->wgt[k] = 1;
  if (wg_is_present(&selection->replaced_wgt))
    (void)flag_zeros(&selection->replaced_wgt, strip);
  if (wg_selects_by_w(selection))
    apply_w_range(selection, freq, strip);
  apply_masks(selection, strip);
}

int64_t wg_tile_count(const wg_selection *selection) {
  return wg_ceil_div(selection->rows, WG_STRIP) * wg_ceil_div(selection->channels, TILE_CHANNELS);
}

void wg_visit_tile(const wg_selection *selection, int64_t tile, wg_strip_task *task, void *context,
                   int thread) {
  const int64_t across = wg_ceil_div(selection->channels, TILE_CHANNELS);
  const int64_t first = tile % across * TILE_CHANNELS;
  const int64_t end = wg_min(first + TILE_CHANNELS, selection->channels);
  wg_strip strip;
  strip.tile = tile;
  strip.row = tile / across * WG_STRIP;
  strip.count = wg_min(WG_STRIP, selection->rows - strip.row);
  wg_get_triples(&selection->uvw, strip.row, strip.count,
                 (double *[]){strip.uvw[0], strip.uvw[1], strip.uvw[2]});
  for (int axis = 0; axis < 3; axis++)
    for (int64_t k = 0; k < strip.count; k++)
      strip.uvw[axis][k] *= selection->signs[axis];
  for (strip.channel = first; strip.channel < end; strip.channel++) {
    read_channel(selection, &strip);
    task(context, &strip, thread);
  }
}

typedef struct strip_loop {
  const wg_selection *selection;
  wg_strip_task *task;
  void *context;
} strip_loop;

static void visit_tile(void *context, int64_t tile, int thread) {
  const strip_loop *loop = context;
  wg_visit_tile(loop->selection, tile, loop->task, loop->context, thread);
}

wgrid_status wg_visit_strips(const wg_selection *selection, wg_run *run, double fraction,
                             wg_strip_task *task, void *context) {
  wg_run_expect(run, fraction);
  return wg_parallel(run, wg_tile_count(selection), visit_tile,
                     &(strip_loop){selection, task, context});
}
