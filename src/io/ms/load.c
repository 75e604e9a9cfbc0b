#include "io/ms/load.h"

#include <math.h>

#include "io/samples.h"
#include "support/array.h"
#include "support/numeric.h"

static wgrid_status post(wg_ms_reader *reader, const char *name, wg_value_type type,
                         wg_table_cell *cells, int64_t count, void *data, int allows_gaps) {
  const wg_order order = {.errand = WG_GET_CELLS,
                          .type = type,
                          .count = count,
                          .allows_gaps = allows_gaps,
                          .data = data,
                          .cells = cells};
  return wg_helper_post(&reader->ms.helper, name, order);
}

/* WEIGHT_SPECTRUM comes last, so that the cells tell where it is defined. */
wgrid_status wg_order_load(wg_ms_reader *reader, wg_row_load *load) {
  for (int32_t k = 0; k < load->count; k++)
    load->vectors[k] = (wg_table_cell){load->cells[k].row, {3}, .count = 1};
  WG_TRY(post(reader, "UVW", WG_DOUBLES, load->vectors, load->count, load->uvw, 0));
  WG_TRY(post(reader, reader->column, WG_COMPLEXES, load->cells, load->count, load->vis, 0));
  WG_TRY(post(reader, "FLAG", WG_BOOLS, load->cells, load->count, load->flags, 0));
  if (reader->has_weight_spectrum)
    WG_TRY(post(reader, "WEIGHT_SPECTRUM", WG_FLOATS, load->cells, load->count, load->weights, 1));
  return WGRID_OK;
}

wgrid_status wg_receive_load(wg_ms_reader *reader, wg_row_load *load) {
  WG_TRY(wg_helper_wait(&reader->ms.helper, NULL));
  int32_t lacking = 0;
  for (int32_t k = 0, start = 0; k < load->count; k++) {
    const wg_table_cell *cell = &load->cells[k];
    const int lacks = cell->count > 0 && !(reader->has_weight_spectrum && cell->is_defined);
    load->rows[k].weights = lacks ? start : -1;
    if (lacks) {
      load->vectors[lacking++] = (wg_table_cell){cell->row, {cell->shape[0]}, .count = 1};
      start += cell->shape[0];
    }
  }
  if (lacking > 0)
    WG_TRY(post(reader, "WEIGHT", WG_FLOATS, load->vectors, lacking, load->row_weights, 0));
  return wg_helper_wait(&reader->ms.helper, NULL);
}

static int has_baseline(const double uvw[3]) {
  return isfinite(uvw[0]) && isfinite(uvw[1]) && isfinite(uvw[2]);
}

/* Of rows that become one, the first sound one gives the baseline: a flagged row's is often 0. */
static void store_labels(const wg_ms_reader *reader, const wg_loaded_row *row,
                         const double uvw[3]) {
  const wgrid_observation *obs = &reader->reading->obs;
  const int64_t at = row->merged - reader->share.first, sound = reader->scope.window_count;
  if (wg_merges_rows(reader) && wg_has_mark(&reader->index, row->merged, sound))
    return;
  if (wg_merges_rows(reader) && !row->labels.is_flagged && has_baseline(uvw))
    wg_set_mark(&reader->index, row->merged, sound);
  for (int axis = 0; axis < 3; axis++)
    wg_set(&obs->uvw, at, axis, wg_uvw_sign(axis) * uvw[axis], 0);
  wg_set(&obs->time, at, 0, row->labels.time, 0);
  wg_set(&obs->antenna1, at, 0, row->labels.antenna[0], 0);
  wg_set(&obs->antenna2, at, 0, row->labels.antenna[1], 0);
}

/* Rows of one description. */
typedef struct sheaf {
  wg_destination to;
  const float *vis[WG_SHEAF], *weights[WG_SHEAF];
  const uint8_t *flags[WG_SHEAF];
  int64_t weight_step[WG_SHEAF]; /* from channel to channel */
  uint8_t is_flagged[WG_SHEAF];
  int32_t antenna[2][WG_SHEAF];
} sheaf;

static void add_row(const wg_ms_reader *reader, wg_row_load *load, int32_t at, sheaf *rows) {
  const wg_loaded_row *row = &load->rows[at];
  const wg_table_cell *cell = &load->cells[at];
  const int k = rows->to.count++;
  for (int32_t value = 0; !has_baseline(load->uvw[at]) && value < cell->shape[0] * cell->count;
       value++)
    load->vis[row->start + value][0] = NAN;
  rows->to.row[k] = row->merged - reader->share.first;
  rows->to.hands[k] = 0;
  rows->vis[k] = (const float *)load->vis + 2 * row->start;
  rows->flags[k] = load->flags + row->start;
  rows->weights[k] =
      row->weights < 0 ? load->weights + row->start : load->row_weights + row->weights;
  rows->weight_step[k] = row->weights < 0 ? cell->shape[0] : 0;
  rows->is_flagged[k] = (uint8_t)row->labels.is_flagged;
  for (int end = 0; end < 2; end++)
    rows->antenna[end][k] = row->labels.antenna[end];
}

static void load_product(const sheaf *rows, int64_t channel, int products, int product,
                         wg_stored *restrict stored) {
  static const double signs[] = {1, -1}; /* without a branch, as flags come at random */
  const int64_t at = channel * products + product;
  for (int k = 0; k < rows->to.count; k++) {
    const double weight = rows->weights[k][channel * rows->weight_step[k] + product];
    const int is_flagged = (rows->flags[k][at] | rows->is_flagged[k]) != 0;
    stored->real[k] = rows->vis[k][2 * at];
    stored->imaginary[k] = rows->vis[k][2 * at + 1];
    stored->weight[k] = wg_fmin(weight, weight * signs[is_flagged]);
  }
}

static void store_sheaf(const wg_ms_reader *reader, int32_t description, sheaf *rows) {
  wg_reading *reading = reader->reading;
  const wg_products *products = &reader->ms.descriptions[description].products;
  const wg_window_part *part = &reader->parts[reader->scope.places[description]];
  for (int slice = 0; slice < reading->obs.stokes.count; slice++) {
    const wg_formula formula = wg_find_formula(products, reading->obs.stokes.codes[slice]);
    for (int64_t c = part->head; c >= 0; c = reader->next_channel[c]) {
      wg_stored operands[2];
      for (int k = 0; k < formula.operands; k++)
        load_product(rows, reader->channels[c].place - part->first, products->count, formula.at[k],
                     &operands[k]);
      wg_store_samples(reading, &formula, operands, slice, c, &rows->to, &reading->tally);
    }
  }
  for (int end = 0; end < 2; end++)
    wg_tally_hands(&rows->to, rows->antenna[end], &reading->tally);
}

void wg_store_load(wg_ms_reader *reader, wg_row_load *load, int32_t *heads) {
  for (int32_t k = load->count - 1; k >= 0; k--) {
    load->rows[k].next = heads[load->rows[k].labels.description];
    heads[load->rows[k].labels.description] = k;
  }
  for (int32_t k = 0; k < load->count; k++) {
    const int32_t description = load->rows[k].labels.description;
    store_labels(reader, &load->rows[k], load->uvw[k]);
    for (int32_t *at = &heads[description]; *at >= 0;) {
      sheaf rows;
      for (rows.to.count = 0; *at >= 0 && rows.to.count < WG_SHEAF; *at = load->rows[*at].next)
        add_row(reader, load, *at, &rows);
      store_sheaf(reader, description, &rows);
    }
  }
}

void wg_store_gaps(wg_ms_reader *reader, int32_t place) {
  wg_reading *reading = reader->reading;
  const wg_share share = reader->share;
  for (int64_t row = share.first; row < share.last;) {
    wg_destination to = {0};
    for (; row < share.last && to.count < WG_SHEAF; row++)
      if (!wg_has_mark(&reader->index, row, place))
        to.row[to.count++] = row - share.first;
    for (int slice = 0; to.count > 0 && slice < reading->obs.stokes.count; slice++)
      for (int64_t c = reader->parts[place].head; c >= 0; c = reader->next_channel[c])
        wg_store_samples(reading, &(wg_formula){0}, NULL, slice, c, &to, &reading->tally);
  }
}
