/* Moving samples between the caller's arrays and a bundle: some channels by some slots. */
#include "channels/channels.h"
#include "support/array.h"
#include "support/vector.h"

/* What happens to a cell and its sample, with its weight w. */
typedef enum sample_move {
  MOVE_STORE,        /* sample = w cell */
  MOVE_ADD,          /* sample += w cell */
  MOVE_LOAD,         /* cell = w sample */
  MOVE_LOAD_SQUARED, /* cell = w^2 sample */
  MOVE_WEIGH         /* cell *= w^2 */
} sample_move;

/* Native arrays have the working precision, and need no scaling. */
typedef enum sample_route { NATIVE, NATIVE_WEIGHTED, CONVERTED } sample_route;

typedef struct sample_arrays {
  wgrid_array vis, wgt;
  int64_t corner[2]; /* of vis */
  double scale;
} sample_arrays;

typedef struct sample_bundle {
  pair *cells; /* [channel - first_channel][slot - first_slot] */
  int64_t pitch, first_slot, end_slot, first_channel, end_channel;
  int by_columns; /* it spans the block, and the arrays are read down their columns */
  int fetches_ahead;
  sample_route route;
  sample_arrays arrays;
  const wg_samples *samples;
  int64_t first_row, rows;
  int64_t held[2]; /* the range of those rows that vis holds */
  const uint16_t *slot_of;
  uint16_t row_of[WG_MOST_ROWS];
} sample_bundle;

INLINE int is_outward(sample_move move) {
  return move == MOVE_STORE || move == MOVE_ADD;
}

/* A weight that is not finite belongs to an inactive sample. */
INLINE double weight_at(const wgrid_array *wgt, int64_t row, int64_t column) {
  const int64_t at = wg_offset(wgt, row, column);
  const double weight = wgt->type == WGRID_NONE      ? 1
                        : wgt->type == WGRID_FLOAT64 ? ((const double *)wgt->data)[at]
                        : wgt->type == WGRID_FLOAT32 ? ((const float *)wgt->data)[at]
                                                     : wg_get(wgt, row, column);
  return fabs(weight) < HUGE_VAL ? weight : 0;
}

INLINE void convert_sample(sample_move move, const sample_arrays *arrays, double weight, int64_t i,
                           int64_t j, pair *cell) {
  const wgrid_array *vis = &arrays->vis;
  const int64_t at = 2 * wg_offset(vis, i, j);
  double *doubles = vis->data, sample[2] = {0, 0}, scale = arrays->scale;
  float *floats = vis->data;
  if (move == MOVE_WEIGH) {
    weight = weight * scale * (weight * scale);
    *cell = (pair){(real)((double)cell->re * weight), (real)((double)cell->im * weight)};
    return;
  }
  if (move != MOVE_STORE && vis->type == WGRID_COMPLEX128)
    sample[0] = doubles[at], sample[1] = doubles[at + 1];
  else if (move != MOVE_STORE && vis->type == WGRID_COMPLEX64)
    sample[0] = floats[at], sample[1] = floats[at + 1];
  else if (!is_outward(move))
    sample[0] = wg_get(vis, i, j);
  if (!is_outward(move)) {
    scale *= move == MOVE_LOAD_SQUARED ? weight : 1;
    *cell = (pair){(real)(sample[0] * weight * scale), (real)(sample[1] * weight * scale)};
    return;
  }
  double re = (double)cell->re * weight * scale, im = (double)cell->im * weight * scale;
  if (move == MOVE_ADD)
    re += sample[0], im += sample[1];
  if (vis->type == WGRID_COMPLEX128)
    doubles[at] = re, doubles[at + 1] = im;
  else
    floats[at] = (float)re, floats[at + 1] = (float)im;
}

/* `row` and `column` are the caller's. */
INLINE void move_sample(sample_move move, sample_route route, const sample_arrays *arrays,
                        int64_t row, int64_t column, pair *cell) {
  const int64_t i = row - arrays->corner[0], j = column - arrays->corner[1];
  if (route == CONVERTED) {
    convert_sample(move, arrays, weight_at(&arrays->wgt, row, column), i, j, cell);
    return;
  }
  pair *sample =
      move == MOVE_WEIGH ? cell : (pair *)arrays->vis.data + wg_offset(&arrays->vis, i, j);
  both_parts value, old; /* the caller's array is aligned only to its parts */
  memcpy(&value, is_outward(move) ? cell : sample, sizeof value);
  if (route == NATIVE_WEIGHTED) {
    const real weight = ((const real *)arrays->wgt.data)[wg_offset(&arrays->wgt, row, column)];
    const real usable = !is_outward(move) || weight - weight == 0 ? weight : 0;
    value *= move == MOVE_WEIGH ? usable * usable : usable;
    if (move == MOVE_LOAD_SQUARED)
      value *= usable;
  }
  if (move == MOVE_ADD) {
    memcpy(&old, sample, sizeof old);
    value += old;
  }
  memcpy(is_outward(move) ? sample : cell, &value, sizeof value);
}

INLINE void move_columns(sample_move move, sample_route route, const sample_bundle *bundle) {
  const sample_arrays arrays = bundle->arrays;
  const wg_subset origin = bundle->samples->origin;
  const int64_t first_row = bundle->first_row, first = bundle->held[0], end = bundle->held[1];
  const uint16_t *slot_of = bundle->slot_of;
  for (int64_t c = bundle->first_channel; c < bundle->end_channel; c++) {
    pair *cells = bundle->cells + (c - bundle->first_channel) * bundle->pitch;
    const int64_t column = bundle->samples->column[c];
    if (move != MOVE_STORE && !wg_is_live(bundle->samples, c))
      continue;
    if (origin.list)
      for (int64_t k = first; k < end; k++)
        move_sample(move, route, &arrays, origin.list[first_row + k], column, cells + slot_of[k]);
    else
      _Pragma("GCC unroll 4") for (int64_t k = first; k < end; k++) move_sample(
          move, route, &arrays, origin.first + first_row + k, column, cells + slot_of[k]);
  }
}

INLINE void move_rows(sample_move move, sample_route route, const sample_bundle *bundle) {
  const sample_arrays arrays = bundle->arrays;
  const int64_t *columns = bundle->samples->column + bundle->first_channel;
  const int64_t channels = bundle->end_channel - bundle->first_channel, pitch = bundle->pitch;
  for (int64_t slot = bundle->first_slot; slot < bundle->end_slot; slot++) {
    pair *cells = bundle->cells + slot - bundle->first_slot;
    const int64_t k = bundle->row_of[slot];
    if (k < bundle->held[0] || k >= bundle->held[1])
      continue;
    const int64_t row = wg_subset_at(&bundle->samples->origin, bundle->first_row + k);
    _Pragma("GCC unroll 4") for (int64_t c = 0; c < channels; c++)
        move_sample(move, route, &arrays, row, columns[c], cells + c * pitch);
  }
}

#define WEIGHT_OF_LANE(k, weights) ((weights)[(k) / 2])

/* Whether a whole group's samples lie side by side along its rows, and its weights too. */
INLINE int has_squares(const sample_bundle *bundle) {
  const int64_t *columns = bundle->samples->column;
  return bundle->samples->is_sorted && bundle->arrays.vis.stride[1] == 1 &&
         (bundle->route == NATIVE || bundle->arrays.wgt.stride[1] == 1) &&
         bundle->end_slot - bundle->first_slot == WG_GROUP &&
         bundle->held[1] - bundle->held[0] == bundle->rows &&
         bundle->end_channel - bundle->first_channel == WG_BUNDLE_CHANNELS &&
         columns[bundle->end_channel - 1] - columns[bundle->first_channel] ==
             WG_BUNDLE_CHANNELS - 1;
}

/* move_rows for such a group, a square at a time. It only loads or stores. */
INLINE void move_squares(sample_move move, sample_route route, const sample_bundle *bundle) {
  const sample_arrays arrays = bundle->arrays;
  const int64_t column = bundle->samples->column[bundle->first_channel];
  for (int64_t first = 0; first < WG_GROUP; first += PAIRS) {
    pair *samples[PAIRS];
    const real *weights[PAIRS];
    UNROLLED for (int k = 0; k < PAIRS; k++) {
      const int64_t row =
          wg_subset_at(&bundle->samples->origin,
                       bundle->first_row + bundle->row_of[bundle->first_slot + first + k]);
      samples[k] = (pair *)arrays.vis.data +
                   wg_offset(&arrays.vis, row - arrays.corner[0], column - arrays.corner[1]);
      weights[k] = route == NATIVE
                       ? NULL
                       : (const real *)arrays.wgt.data + wg_offset(&arrays.wgt, row, column);
    }
    pair *cells = bundle->cells + first;
    _Pragma("GCC unroll 1") for (int64_t c = 0; c < WG_BUNDLE_CHANNELS; c += PAIRS) {
      vec square[PAIRS];
      UNROLLED for (int64_t k = 0; k < PAIRS; k++) square[k] =
          v_load(move == MOVE_STORE ? cells + (c + k) * WG_GROUP : samples[k] + c);
      if (move == MOVE_STORE)
        v_transpose(square);
      if (route == NATIVE_WEIGHTED)
        UNROLLED for (int k = 0; k < PAIRS; k++) {
          const vec weight = {EACH_LANE(WEIGHT_OF_LANE, weights[k] + c)};
          square[k] *= move == MOVE_STORE ? (vec)((vec_bits)weight & (weight * 0 == 0)) : weight;
        }
      if (move == MOVE_LOAD)
        v_transpose(square);
      UNROLLED for (int64_t k = 0; k < PAIRS; k++)
          v_store(move == MOVE_STORE ? samples[k] + c : cells + (c + k) * WG_GROUP, square[k]);
    }
  }
}

/* Fetches a group's part of a later bundle, so that the wait hides behind the arithmetic. */
INLINE void fetch_samples(const sample_bundle *bundle, int64_t slot, int64_t channel) {
  const wg_samples *samples = bundle->samples;
  const wgrid_array *vis = &bundle->arrays.vis;
  channel += (int64_t)(bundle->by_columns ? 1 : 2) * WG_BUNDLE_CHANNELS;
  if (!bundle->fetches_ahead || channel + WG_OCTET > samples->channels ||
      slot + WG_GROUP > bundle->rows || !samples->live[channel / WG_OCTET])
    return;
  const int64_t first_row = samples->origin.first + bundle->first_row - bundle->arrays.corner[0];
  UNROLLED for (int k = 0; k < WG_GROUP; k++) {
    const int64_t row = first_row + (bundle->by_columns ? slot : bundle->row_of[slot + k]);
    const int64_t column =
        samples->column[channel + (bundle->by_columns ? k : 0)] - bundle->arrays.corner[1];
    const char *first = (const char *)((const pair *)vis->data + wg_offset(vis, row, column));
    UNROLLED for (int64_t line = 0; line < REAL_BYTES / 4; line++)
        __builtin_prefetch(first + 64 * line, 0, 2);
  }
}

INLINE void move_bundle_by(sample_move move, sample_route route, const sample_bundle *bundle) {
  if (bundle->by_columns)
    move_columns(move, route, bundle);
  else if ((move == MOVE_LOAD || move == MOVE_STORE) && route != CONVERTED && has_squares(bundle))
    move_squares(move, route, bundle);
  else
    move_rows(move, route, bundle);
}

INLINE void move_bundle(sample_move move, const sample_bundle *bundle) {
  if (!is_outward(move) && bundle->held[1] - bundle->held[0] < bundle->rows)
    memset(bundle->cells, 0, (size_t)(WG_BUNDLE_CHANNELS * bundle->pitch) * sizeof(pair));
  if (bundle->route == CONVERTED)
    move_bundle_by(move, CONVERTED, bundle);
  else if (bundle->route == NATIVE_WEIGHTED)
    move_bundle_by(move, NATIVE_WEIGHTED, bundle);
  else if (move != MOVE_WEIGH)
    move_bundle_by(move, NATIVE, bundle);
}

static void begin_bundles(sample_bundle *bundle, const wg_channel_job *job, int64_t block,
                          pair *cells) {
  const wg_points *points = job->points;
  const wg_vis *vis = job->vis;
  const int has_array = wg_is_present(&vis->array);
  const sample_arrays *arrays = &bundle->arrays;
  bundle->cells = cells;
  bundle->samples = wg_samples_of(points->samples, vis);
  bundle->arrays = (sample_arrays){has_array ? vis->array : (wgrid_array){.type = COMPLEX_TYPE},
                                   bundle->samples->wgt,
                                   {vis->corner[0], vis->corner[1]},
                                   job->scale};
  bundle->first_row = block * points->block_rows;
  bundle->rows = wg_rows_in(points, block);
  wg_rows_held(bundle->samples, vis, bundle->held);
  for (int end = 0; end < 2; end++)
    bundle->held[end] = wg_clamp(bundle->held[end] - bundle->first_row, 0, bundle->rows);
  bundle->slot_of = points->slot + bundle->first_row;
  for (int64_t k = 0; k < bundle->rows; k++)
    bundle->row_of[bundle->slot_of[k]] = (uint16_t)k;
  const int is_weighted = wg_is_present(&arrays->wgt);
  const int is_native = job->scale == 1 && arrays->vis.type == COMPLEX_TYPE &&
                        (!is_weighted || arrays->wgt.type == REAL_TYPE);
  bundle->route = !is_native ? CONVERTED : is_weighted ? NATIVE_WEIGHTED : NATIVE;
  const wgrid_array *leading = has_array ? &arrays->vis : &arrays->wgt;
  bundle->by_columns = points->samples->channels <= WG_OCTET ||
                       (leading->stride[1] != 0 && wg_fast_axis(leading) == 0);
  bundle->fetches_ahead = has_array && arrays->vis.type == COMPLEX_TYPE &&
                          !bundle->samples->origin.list &&
                          bundle->held[1] - bundle->held[0] == bundle->rows;
  bundle->pitch = bundle->by_columns ? wg_bundle_pitch(points) : WG_GROUP;
}
