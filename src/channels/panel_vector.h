/* Moving samples between the caller's arrays and a panel: some channels by some slots. */
#include "channels/channels.h"
#include "support/array.h"
#include "support/vector.h"

typedef enum channel_pass { TO_SAMPLES, FROM_SAMPLES, THROUGH_SAMPLES } channel_pass;

/* Native arrays have the working precision, and need no scaling. */
typedef enum sample_route { NATIVE, NATIVE_WEIGHTED, CONVERTED } sample_route;

typedef struct sample_panel {
  pair *cells; /* [channel - first_channel][slot - first_slot] */
  int64_t pitch, first_slot, end_slot, first_channel, end_channel;
  int by_columns; /* it spans the block, and the arrays are read down their columns */
  sample_route route;
  wgrid_array vis, wgt;
  double scale;
  const wg_samples *samples;
  int64_t first_row, rows;
  const uint16_t *slot_of;
  uint16_t row_of[WG_MOST_ROWS];
} sample_panel;

/* A weight that is not finite belongs to an inactive sample. */
INLINE double weight_at(const wgrid_array *wgt, int64_t row, int64_t column) {
  const int64_t at = wg_offset(wgt, row, column);
  const double weight = wgt->type == WGRID_NONE      ? 1
                        : wgt->type == WGRID_FLOAT64 ? ((const double *)wgt->data)[at]
                        : wgt->type == WGRID_FLOAT32 ? ((const float *)wgt->data)[at]
                                                     : wg_get(wgt, row, column);
  return fabs(weight) < HUGE_VAL ? weight : 0;
}

INLINE void convert_sample(channel_pass pass, const wgrid_array *vis, double weight, double scale,
                           int64_t row, int64_t column, pair *cell) {
  const int64_t at = 2 * wg_offset(vis, row, column);
  double *doubles = vis->data, value[2] = {cell->re, cell->im};
  float *floats = vis->data;
  if (pass == THROUGH_SAMPLES) {
    weight = weight * scale * (weight * scale);
    scale = 1;
  } else if (pass == FROM_SAMPLES && vis->type == WGRID_COMPLEX128) {
    value[0] = doubles[at], value[1] = doubles[at + 1];
  } else if (pass == FROM_SAMPLES && vis->type == WGRID_COMPLEX64) {
    value[0] = floats[at], value[1] = floats[at + 1];
  } else if (pass == FROM_SAMPLES) {
    value[0] = wg_get(vis, row, column), value[1] = 0;
  }
  const double re = value[0] * weight * scale, im = value[1] * weight * scale;
  if (pass != TO_SAMPLES)
    *cell = (pair){(real)re, (real)im};
  else if (vis->type == WGRID_COMPLEX128)
    doubles[at] = re, doubles[at + 1] = im;
  else
    floats[at] = (float)re, floats[at + 1] = (float)im;
}

INLINE void move_sample(channel_pass pass, sample_route route, const wgrid_array *vis,
                        const wgrid_array *wgt, double scale, int64_t row, int64_t column,
                        pair *cell) {

  if (route == CONVERTED) {
    convert_sample(pass, vis, weight_at(wgt, row, column), scale, row, column, cell);
    return;
  }
  pair *sample = pass == THROUGH_SAMPLES ? cell : (pair *)vis->data + wg_offset(vis, row, column);
  both_parts value; /* the caller's array is aligned only to its parts */
  memcpy(&value, pass == TO_SAMPLES ? cell : sample, sizeof value);
  if (route == NATIVE_WEIGHTED) {
    const real weight = ((const real *)wgt->data)[wg_offset(wgt, row, column)];
    const real usable = pass != TO_SAMPLES || weight - weight == 0 ? weight : 0;
    value *= pass == THROUGH_SAMPLES ? usable * usable : usable;
  }
  memcpy(pass == TO_SAMPLES ? sample : cell, &value, sizeof value);
}

INLINE void move_panel_by(channel_pass pass, sample_route route, const sample_panel *panel) {
  const wgrid_array vis = panel->vis, wgt = panel->wgt;
  const int64_t *columns = panel->samples->column + panel->first_channel;
  const int64_t channels = panel->end_channel - panel->first_channel, pitch = panel->pitch;
  const int64_t first_row = panel->first_row, rows = panel->rows;
  const double scale = panel->scale;
  const uint16_t *slot_of = panel->slot_of;
  for (int64_t c = 0; panel->by_columns && c < channels; c++) {
    pair *cells = panel->cells + c * pitch;
    const int64_t column = columns[c];
    if (pass != TO_SAMPLES && !wg_is_live(panel->samples, panel->first_channel + c))
      continue;
    _Pragma("GCC unroll 4") for (int64_t k = 0; k < rows; k++)
        move_sample(pass, route, &vis, &wgt, scale, first_row + k, column, cells + slot_of[k]);
  }
  for (int64_t slot = panel->first_slot; !panel->by_columns && slot < panel->end_slot; slot++) {
    pair *cells = panel->cells + slot - panel->first_slot;
    const int64_t row = first_row + panel->row_of[slot];
    _Pragma("GCC unroll 4") for (int64_t c = 0; c < channels; c++)
        move_sample(pass, route, &vis, &wgt, scale, row, columns[c], cells + c * pitch);
  }
}

INLINE void move_panel(channel_pass pass, const sample_panel *panel) {
  if (panel->route == CONVERTED)
    move_panel_by(pass, CONVERTED, panel);
  else if (panel->route == NATIVE_WEIGHTED)
    move_panel_by(pass, NATIVE_WEIGHTED, panel);
  else if (pass != THROUGH_SAMPLES)
    move_panel_by(pass, NATIVE, panel);
}

static void begin_panels(sample_panel *panel, const wg_channel_job *job, int64_t block,
                         pair *cells) {
  const wg_points *points = job->points;
  panel->cells = cells;
  panel->samples = points->samples;
  panel->vis = job->vis->array.type ? job->vis->array : (wgrid_array){.type = COMPLEX_TYPE};
  panel->wgt = points->samples->wgt;
  panel->scale = job->scale;
  panel->first_row = block * points->block_rows;
  panel->rows = wg_rows_in(points, block);
  panel->slot_of = points->slot + panel->first_row;
  for (int64_t k = 0; k < panel->rows; k++)
    panel->row_of[panel->slot_of[k]] = (uint16_t)k;
  const int is_weighted = wg_is_present(&panel->wgt);
  const int is_native = job->scale == 1 && panel->vis.type == COMPLEX_TYPE &&
                        (!is_weighted || panel->wgt.type == REAL_TYPE);
  panel->route = !is_native ? CONVERTED : is_weighted ? NATIVE_WEIGHTED : NATIVE;
  const wgrid_array *leading = job->vis->array.type ? &job->vis->array : &panel->wgt;
  panel->by_columns = points->samples->channels <= WG_OCTET ||
                      (leading->stride[1] != 0 && wg_fast_axis(leading) == 0);
  panel->pitch = panel->by_columns ? wg_panel_pitch(points) : WG_GROUP;
}
