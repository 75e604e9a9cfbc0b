#include "imaging/strips.h"

#include <math.h>
#include <string.h>

#include "support/array.h"
#include "support/numeric.h"

enum { TILE_CHANNELS = 256, ROW_MAJOR_STRIP = 64 };

void wg_select_band(const wg_samples *samples, int64_t first, int64_t end, const double uv_range[2],
                    wg_selection *selection) {
  *selection = (wg_selection){
      samples, first, end, first < end ? INT64_MAX : 0, 0, {uv_range[0], uv_range[1]}, {0}};
  for (int64_t channel = first; channel < end; channel++) {
    selection->first_column = wg_min(selection->first_column, samples->column[channel]);
    selection->end_column = wg_max(selection->end_column, samples->column[channel] + 1);
  }
}

int wg_selects_by_distance(const wg_selection *selection) {
  return selection->uv_range[0] > 0 || selection->uv_range[1] < HUGE_VAL;
}

wgrid_array wg_selected_columns(const wg_selection *selection, const wgrid_array *array) {
  if (!wg_is_present(array))
    return *array;
  return wg_submatrix(array, 0, selection->first_column, array->shape[0],
                      selection->end_column - selection->first_column);
}

/* Where the channels of a row are adjacent, each row of a strip takes a cache line of its own. */
static int64_t strip_rows(const wg_selection *selection) {
  const wgrid_array *wgt = &selection->samples->wgt;
  const int is_row_major = wg_is_present(wgt) && wgt->stride[0] >= 64 && wg_fast_axis(wgt) == 1;
  return is_row_major ? ROW_MAJOR_STRIP : WG_STRIP;
}

static int64_t tiles_across(const wg_selection *selection) {
  return wg_ceil_div(selection->end - selection->first, TILE_CHANNELS);
}

int64_t wg_count_tiles(const wg_selection *selection) {
  return wg_ceil_div(selection->samples->rows, strip_rows(selection)) * tiles_across(selection);
}

static void fold_baselines(int64_t count, wg_baselines *baselines) {
  double *u = baselines->along[0], *v = baselines->along[1], *w = baselines->along[2];
#pragma omp simd
  for (int64_t k = 0; k < count; k++) {
    const double sign = copysign(1, v[k] != 0 ? v[k] : u[k]);
    u[k] *= sign;
    v[k] *= sign;
    w[k] *= sign;
  }
}

static void apply_uv_range(const double range[2], wg_strip *strip) {
  for (int64_t k = 0; k < strip->count; k++) {
    const double distance =
        sqrt(strip->u[k] * strip->u[k] + strip->v[k] * strip->v[k]) * strip->per_metre;
    strip->wgt[k] = distance >= range[0] && distance < range[1] ? strip->wgt[k] : 0;
  }
}

static void read_channel(const wg_selection *selection, wg_strip *strip) {
  const wg_samples *samples = selection->samples;
  strip->per_metre = samples->freq[strip->channel] / WG_LIGHT_SPEED;
  strip->is_live = wg_is_live(samples, strip->channel);
  if (!strip->is_live) {
    memset(strip->wgt, 0, (size_t)strip->count * sizeof *strip->wgt);
  } else if (wg_is_present(&selection->weights)) {
    wg_get_line(&selection->weights, strip->row,
                samples->column[strip->channel] - selection->first_column, 0, strip->count,
                strip->wgt);
  } else {
    wg_read_weights(samples, strip->row, strip->count, strip->channel, strip->wgt);
    if (wg_selects_by_distance(selection))
      apply_uv_range(selection->uv_range, strip);
  }
}

void wg_read_tile(const wg_selection *selection, int64_t tile, wg_strip_task *task, void *context,
                  int thread) {
  const int64_t across = tiles_across(selection), rows = strip_rows(selection);
  const int64_t first = selection->first + tile % across * TILE_CHANNELS;
  const int64_t end = wg_min(first + TILE_CHANNELS, selection->end);
  wg_baselines baselines;
  wg_strip strip;
  strip.tile = tile;
  strip.row = tile / across * rows;
  strip.count = wg_min(rows, selection->samples->rows - strip.row);
  strip.u = baselines.along[0];
  strip.v = baselines.along[1];
  strip.w = baselines.along[2];
  wg_read_baselines(selection->samples, NULL, strip.row, strip.count, &baselines);
  fold_baselines(strip.count, &baselines);
  for (strip.channel = first; strip.channel < end; strip.channel++) {
    read_channel(selection, &strip);
    task(context, &strip, thread);
  }
}

void wg_write_strip(const wg_selection *selection, const wg_strip *strip, const double *values,
                    const wgrid_array *array) {
  const int64_t column = selection->samples->column[strip->channel] - selection->first_column;
  wg_set_line(array, strip->row, column, 0, strip->count, values);
}

typedef struct strip_loop {
  const wg_selection *selection;
  wg_strip_task *task;
  void *context;
} strip_loop;

static void read_tile(void *context, int64_t tile, int thread) {
  const strip_loop *loop = context;
  wg_read_tile(loop->selection, tile, loop->task, loop->context, thread);
}

wgrid_status wg_read_strips(const wg_selection *selection, wg_run *run, double fraction,
                            wg_strip_task *task, void *context) {
  wg_run_expect(run, fraction);
  return wg_parallel_apart(run, wg_count_tiles(selection), read_tile,
                           &(strip_loop){selection, task, context});
}
