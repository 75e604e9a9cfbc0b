#include "imaging/slivers.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "layout/bytes.h"
#include "support/array.h"
#include "support/numeric.h"

enum {
  TILE_SLIVERS = 64,
  LEAST_RUN = 16, /* channels, on average, to repay the start of a sliver */
  CACHE_LINE = 64 /* bytes */
};

void wg_select_band(const wg_samples *samples, int64_t first, int64_t end, const double uv_range[2],
                    wg_isa isa, wg_selection *selection) {
  *selection = (wg_selection){
      samples, first, end, first < end ? INT64_MAX : 0, 0, {uv_range[0], uv_range[1]}, .isa = isa};
  int64_t runs = 1;
  for (int64_t channel = first; channel < end; channel++) {
    selection->first_column = wg_min(selection->first_column, samples->column[channel]);
    selection->end_column = wg_max(selection->end_column, samples->column[channel] + 1);
    runs += channel > first && llabs(samples->column[channel] - samples->column[channel - 1]) != 1;
  }
  selection->is_in_runs = end - first >= LEAST_RUN * runs;
  wg_follow_layout(selection, &samples->wgt);
}

void wg_follow_layout(wg_selection *selection, const wgrid_array *array) {
  selection->axis = selection->is_in_runs && wg_is_present(array) && wg_fast_axis(array);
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

/* ---- A sliver's place in an array of the selection's columns ---- */

static int64_t column_of(const wg_sliver *sliver) {
  return sliver->selection->samples->column[sliver->channel] - sliver->selection->first_column;
}

/* The sliver's elements, as a column. Slivers are too short for the processor to see them coming,
 * so this also asks for the memory of the next one. */
static wgrid_array line_of(const wg_sliver *sliver, const wgrid_array *array) {
  const int axis = sliver->selection->axis;
  const int64_t size = (int64_t)wg_type_size(array->type), column = column_of(sliver);
  const int64_t step = array->stride[axis] * (axis ? sliver->column_step : 1);
  const int64_t ahead = axis ? 1 : sliver->column_step;
  const int64_t next = (axis ? sliver->row : column) + ahead;
  char *data = (char *)array->data + wg_offset(array, sliver->row, column) * size;
  if (llabs(step) == 1 && next >= 0 && next < array->shape[!axis])
    for (int64_t byte = 0; byte < sliver->count * size; byte += CACHE_LINE)
      __builtin_prefetch(data + ahead * array->stride[!axis] * size + step * byte);
  return (wgrid_array){data, array->type, {sliver->count, 1}, {step, 0}};
}

/* Single precision, the usual type, is widened with the caller's vectors. */
WG_LOOP void read_line(wg_sliver *sliver, const wgrid_array *array) {
  const wgrid_array line = line_of(sliver, array);
  const float *floats = line.data;
  if (line.type == WGRID_FLOAT32 && line.stride[0] == 1)
#pragma omp simd
    for (int64_t k = 0; k < line.shape[0]; k++)
      sliver->wgt[k] = floats[k];
  else
    wg_get_line(&line, 0, 0, 0, sliver->count, sliver->wgt);
}

void wg_write_sliver(const wg_sliver *sliver, const double *values, const wgrid_array *array) {
  const wgrid_array line = line_of(sliver, array);
  wg_set_line(&line, 0, 0, 0, sliver->count, values);
}

/* ---- Its weights ---- */

WG_LOOP void set_ones(wg_sliver *sliver) {
  const int64_t count = sliver->count;
#pragma omp simd
  for (int64_t k = 0; k < count; k++)
    sliver->wgt[k] = 1;
}

WG_LOOP void keep_marked(const uint8_t *marks, uint8_t bits, wg_sliver *sliver) {
  const int64_t count = sliver->count;
#pragma omp simd
  for (int64_t k = 0; k < count; k++)
    sliver->wgt[k] = marks[k] & bits ? sliver->wgt[k] : 0;
}

WG_LOOP void apply_flags(const wg_samples *samples, wg_sliver *sliver) {
  static const uint8_t bits[WG_OCTET] = {1, 2, 4, 8, 16, 32, 64, 128};
  const uint8_t *flags = samples->flags + sliver->channel / WG_OCTET * samples->pitch + sliver->row;
  const int64_t skipped = sliver->channel % WG_OCTET;
  if (sliver->selection->axis == 0) {
    keep_marked(flags, bits[skipped], sliver);
    return;
  }
  uint8_t marks[WG_SLIVER + WG_OCTET];
  for (int64_t octet = 0; octet * WG_OCTET < skipped + sliver->count; octet++)
    wg_store_bytes(marks + octet * WG_OCTET,
                   flags[octet * samples->pitch] * WG_LOW_BITS & wg_load_bytes(bits));
  keep_marked(marks + skipped, UINT8_MAX, sliver);
}

static void apply_uv_range(const double range[2], wg_sliver *sliver) {
  for (int64_t k = 0; k < sliver->count; k++) {
    const double u = wg_wavelengths(sliver, 0, k), v = wg_wavelengths(sliver, 1, k);
    const double distance = sqrt(u * u + v * v);
    sliver->wgt[k] = distance >= range[0] && distance < range[1] ? sliver->wgt[k] : 0;
  }
}

/* `wgt` has the selection's columns. */
WG_LOOP void read_weights(const wgrid_array *wgt, wg_sliver *sliver) {
  const wg_selection *selection = sliver->selection;
  if (!sliver->is_live) {
    memset(sliver->wgt, 0, (size_t)sliver->count * sizeof *sliver->wgt);
    return;
  }
  if (wg_is_present(&selection->weights)) {
    read_line(sliver, &selection->weights);
    return;
  }
  if (wg_is_present(wgt))
    read_line(sliver, wgt);
  else
    set_ones(sliver);
  if (selection->samples->flags)
    apply_flags(selection->samples, sliver);
  if (wg_selects_by_distance(selection))
    apply_uv_range(selection->uv_range, sliver);
}

WG_VARIANTS(fill_sliver, sliver->selection->isa, read_weights, (wgt, sliver),
            const wgrid_array *wgt, wg_sliver *sliver)

/* ---- Tiles ---- */

typedef struct tile_reader {
  wg_sliver sliver;
  wg_sliver_task *task;
  void *context;
  int thread;
  int64_t row, rows, first, end; /* the tile's rows and channels */
  wgrid_array wgt;               /* the selection's columns of the samples' own */
  wg_baselines baselines;        /* metres */
  double per_metre[WG_SLIVER];   /* wavelengths, for slivers along the channels */
} tile_reader;

static int64_t tile_size(const wg_selection *selection, int axis) {
  return axis == selection->axis ? WG_SLIVER : TILE_SLIVERS;
}

static int64_t tiles_along(const wg_selection *selection, int axis) {
  return wg_ceil_div(axis ? selection->end - selection->first : selection->samples->rows,
                     tile_size(selection, axis));
}

int64_t wg_count_tiles(const wg_selection *selection) {
  return tiles_along(selection, 0) * tiles_along(selection, 1);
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

static void hand_over(tile_reader *tile) {
  fill_sliver(&tile->wgt, &tile->sliver);
  tile->task(tile->context, &tile->sliver, tile->thread);
}

/* Of the columns from `channel` on. */
static int64_t column_step(const wg_samples *samples, int64_t channel, int64_t end) {
  return channel + 1 < end && samples->column[channel + 1] < samples->column[channel] ? -1 : 1;
}

static void read_along_rows(const wg_samples *samples, tile_reader *tile) {
  wg_sliver *sliver = &tile->sliver;
  sliver->row = tile->row;
  sliver->count = tile->rows;
  for (sliver->channel = tile->first; sliver->channel < tile->end; sliver->channel++) {
    sliver->column_step = column_step(samples, sliver->channel, tile->end);
    sliver->is_live = wg_is_live(samples, sliver->channel);
    for (int axis = 0; axis < 3; axis++) {
      sliver->varying[axis] = tile->baselines.along[axis];
      sliver->fixed[axis] = samples->freq[sliver->channel] / WG_LIGHT_SPEED;
    }
    hand_over(tile);
  }
}

/* Makes the sliver the longest run from its channel on, of neighbouring columns in octets that are
 * all live or all not. */
static void find_run(const wg_samples *samples, int64_t end, wg_sliver *sliver) {
  int64_t next = sliver->channel + 1;
  sliver->column_step = column_step(samples, sliver->channel, end);
  sliver->is_live = samples->live[sliver->channel / WG_OCTET] != 0;
  while (next < end && samples->column[next] == samples->column[next - 1] + sliver->column_step &&
         (samples->live[next / WG_OCTET] != 0) == sliver->is_live)
    next++;
  sliver->count = next - sliver->channel;
}

static void read_along_channels(const wg_samples *samples, tile_reader *tile) {
  wg_sliver *sliver = &tile->sliver;
  double *per_metre = tile->per_metre;
  sliver->varying[0] = sliver->varying[1] = sliver->varying[2] = per_metre;
  for (sliver->channel = tile->first; sliver->channel < tile->end;
       sliver->channel += sliver->count) {
    find_run(samples, tile->end, sliver);
    for (int64_t k = 0; k < sliver->count; k++)
      per_metre[k] = samples->freq[sliver->channel + k] / WG_LIGHT_SPEED;
    for (int64_t k = 0; k < tile->rows; k++) {
      sliver->row = tile->row + k;
      for (int axis = 0; axis < 3; axis++)
        sliver->fixed[axis] = tile->baselines.along[axis][k];
      hand_over(tile);
    }
  }
}

/* Tiles follow each other along the slivers, as the memory does. */
void wg_read_tile(const wg_selection *selection, int64_t index, wg_sliver_task *task, void *context,
                  int thread) {
  const wg_samples *samples = selection->samples;
  tile_reader tile; /* too large to clear */
  tile.sliver.selection = selection;
  tile.sliver.tile = index;
  tile.task = task;
  tile.context = context;
  tile.thread = thread;
  const int axis = selection->axis;
  int64_t place[2];
  place[axis] = index % tiles_along(selection, axis);
  place[!axis] = index / tiles_along(selection, axis);
  tile.row = place[0] * tile_size(selection, 0);
  tile.rows = wg_min(tile_size(selection, 0), samples->rows - tile.row);
  tile.first = selection->first + place[1] * tile_size(selection, 1);
  tile.end = wg_min(tile.first + tile_size(selection, 1), selection->end);
  tile.wgt = wg_selected_columns(selection, &samples->wgt);
  wg_read_baselines(samples, NULL, tile.row, tile.rows, &tile.baselines);
  fold_baselines(tile.rows, &tile.baselines);
  (axis ? read_along_channels : read_along_rows)(samples, &tile);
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
