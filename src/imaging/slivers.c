#include "imaging/slivers.h"

#include <math.h>
#include <string.h>

#include "support/array.h"
#include "support/numeric.h"

enum { TILE_CHANNELS = 256, ROW_MAJOR_SLIVER = 64 };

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

/* Where the channels of a row are adjacent, each row of a sliver takes a cache line of its own. */
static int64_t sliver_rows(const wg_selection *selection) {
  const wgrid_array *wgt = &selection->samples->wgt;
  const int is_row_major = wg_is_present(wgt) && wgt->stride[0] >= 64 && wg_fast_axis(wgt) == 1;
  return is_row_major ? ROW_MAJOR_SLIVER : WG_SLIVER;
}

static int64_t tiles_across(const wg_selection *selection) {
  return wg_ceil_div(selection->end - selection->first, TILE_CHANNELS);
}

int64_t wg_count_tiles(const wg_selection *selection) {
  return wg_ceil_div(selection->samples->rows, sliver_rows(selection)) * tiles_across(selection);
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

static void apply_uv_range(const double range[2], wg_sliver *sliver) {
  for (int64_t k = 0; k < sliver->count; k++) {
    const double distance =
        sqrt(sliver->u[k] * sliver->u[k] + sliver->v[k] * sliver->v[k]) * sliver->per_metre;
    sliver->wgt[k] = distance >= range[0] && distance < range[1] ? sliver->wgt[k] : 0;
  }
}

static void read_channel(const wg_selection *selection, wg_sliver *sliver) {
  const wg_samples *samples = selection->samples;
  sliver->per_metre = samples->freq[sliver->channel] / WG_LIGHT_SPEED;
  sliver->is_live = wg_is_live(samples, sliver->channel);
  if (!sliver->is_live) {
    memset(sliver->wgt, 0, (size_t)sliver->count * sizeof *sliver->wgt);
  } else if (wg_is_present(&selection->weights)) {
    wg_get_line(&selection->weights, sliver->row,
                samples->column[sliver->channel] - selection->first_column, 0, sliver->count,
                sliver->wgt);
  } else {
    wg_read_weights(samples, sliver->row, sliver->count, sliver->channel, sliver->wgt);
    if (wg_selects_by_distance(selection))
      apply_uv_range(selection->uv_range, sliver);
  }
}

void wg_read_tile(const wg_selection *selection, int64_t tile, wg_sliver_task *task, void *context,
                  int thread) {
  const int64_t across = tiles_across(selection), rows = sliver_rows(selection);
  const int64_t first = selection->first + tile % across * TILE_CHANNELS;
  const int64_t end = wg_min(first + TILE_CHANNELS, selection->end);
  wg_baselines baselines;
  wg_sliver sliver;
  sliver.tile = tile;
  sliver.row = tile / across * rows;
  sliver.count = wg_min(rows, selection->samples->rows - sliver.row);
  sliver.u = baselines.along[0];
  sliver.v = baselines.along[1];
  sliver.w = baselines.along[2];
  wg_read_baselines(selection->samples, NULL, sliver.row, sliver.count, &baselines);
  fold_baselines(sliver.count, &baselines);
  for (sliver.channel = first; sliver.channel < end; sliver.channel++) {
    read_channel(selection, &sliver);
    task(context, &sliver, thread);
  }
}

void wg_write_sliver(const wg_selection *selection, const wg_sliver *sliver, const double *values,
                     const wgrid_array *array) {
  const int64_t column = selection->samples->column[sliver->channel] - selection->first_column;
  wg_set_line(array, sliver->row, column, 0, sliver->count, values);
}

typedef struct sliver_loop {
  const wg_selection *selection;
  wg_sliver_task *task;
  void *context;
} sliver_loop;

static void read_tile(void *context, int64_t tile, int thread) {
  const sliver_loop *loop = context;
  wg_read_tile(loop->selection, tile, loop->task, loop->context, thread);
}

wgrid_status wg_read_slivers(const wg_selection *selection, wg_run *run, double fraction,
                             wg_sliver_task *task, void *context) {
  wg_run_expect(run, fraction);
  return wg_parallel_apart(run, wg_count_tiles(selection), read_tile,
                           &(sliver_loop){selection, task, context});
}
