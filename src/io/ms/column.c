#include "io/ms/column.h"

#include <string.h>

#include "io/ms/schema.h"

enum { MOST_ROWS = 1 << 13, USUAL_VALUES = 1 << 18 };

/* Rows that are read, changed and written back together. It lies in the helper's room. */
typedef struct patch {
  int32_t count, value_count;
  wg_table_cell cells[MOST_ROWS];
  int32_t descriptions[MOST_ROWS];
  float values[WG_MOST_ROW_VALUES][2];
} patch;

/* Those of the products of one description. */
typedef struct mixtures {
  wg_mixture *each;
} mixtures;

typedef struct filling {
  wg_writing *writing;
  wg_ms *ms;
  const wg_match *match;
  const char *name;
  int is_new;
  int32_t shape[2];                 /* of all the rows so far; zeros once two differ */
  mixtures *mixtures;               /* for each description that is written to */
  int is_stored[WGRID_MOST_STOKES]; /* whether any of them takes each slice */
} filling;

size_t wg_column_room(void) {
  return sizeof(patch);
}

static wgrid_status find_mixtures(filling *job, int32_t description) {
  const wg_products *products = &job->ms->descriptions[description].products;
  WG_NEW(job->ms->arena, job->mixtures[description].each, products->count);
  for (int k = 0; k < products->count; k++) {
    wg_mixture *mixture = &job->mixtures[description].each[k];
    if (products->codes[k])
      *mixture =
          wg_find_mixture(&job->writing->obs.stokes, products->codes[k], products->is_summed);
    for (int operand = 0; operand < mixture->operands; operand++)
      job->is_stored[mixture->slices[operand]] = 1;
  }
  return WGRID_OK;
}

static int is_written(const filling *job, const wg_ms_row *row) {
  return job->is_new || job->match->rows[row->number] >= 0;
}

static wgrid_status survey_row(void *context, const wg_ms_row *row) {
  filling *job = context;
  if (!is_written(job, row))
    return WGRID_OK;
  WG_TRY(wg_load_description(job->ms, row->description));
  const wg_table_cell cell = wg_whole_cell(job->ms, row->description, row->number);
  const int is_alike = row->number == 0 || memcmp(job->shape, cell.shape, sizeof job->shape) == 0;
  for (int axis = 0; axis < 2; axis++)
    job->shape[axis] = is_alike ? cell.shape[axis] : 0;
  if (job->match->rows[row->number] >= 0 && !job->mixtures[row->description].each)
    return find_mixtures(job, row->description);
  return WGRID_OK;
}

static wgrid_status check_slices(const filling *job) {
  const wg_writing *writing = job->writing;
  wg_list lost = {0};
  int stored = 0;
  for (int slice = 0; slice < writing->slice_count; slice++) {
    stored += job->is_stored[slice];
    if (!job->is_stored[slice])
      wg_list_add(&lost, "%s", wg_stokes_name(wg_stokes_at(&writing->obs.stokes, slice)));
  }
  if (stored == 0)
    return wg_fail(WGRID_ERROR_FILE, "has no product that could hold %s; write to a new set",
                   lost.text);
  if (lost.text[0])
    wg_warn(&writing->voice, "has no product that could hold %.100s, so that is not written",
            lost.text);
  return WGRID_OK;
}

static void change_row(const filling *job, const wg_table_cell *cell, int32_t description,
                       float (*values)[2]) {
  const int64_t row = job->match->rows[cell->row];
  const int64_t *channels = job->match->channels[job->ms->descriptions[description].window];
  const wg_mixture *each = job->mixtures[description].each;
  for (int32_t c = 0; c < cell->count; c++)
    for (int32_t k = 0; channels[c] >= 0 && k < cell->shape[0]; k++)
      if (each[k].is_known)
        wg_mix(job->writing, &each[k], row, channels[c], values[c * cell->shape[0] + k]);
}

static wgrid_status apply_patch(const filling *job, patch *rows) {
  wg_order order = {.errand = WG_GET_CELLS,
                    .type = WG_COMPLEXES,
                    .count = rows->count,
                    .allows_gaps = 1,
                    .data = rows->values,
                    .cells = rows->cells};
  if (job->is_new)
    memset(rows->values, 0, (size_t)rows->value_count * sizeof *rows->values);
  else
    WG_TRY(wg_helper_ask(&job->ms->helper, job->name, order, NULL));
  for (int32_t k = 0, start = 0; k < rows->count; k++) {
    if (job->match->rows[rows->cells[k].row] >= 0)
      change_row(job, &rows->cells[k], rows->descriptions[k], rows->values + start);
    start += rows->cells[k].shape[0] * rows->cells[k].count;
  }
  order.errand = WG_PUT_CELLS;
  rows->count = rows->value_count = 0;
  return wg_helper_ask(&job->ms->helper, job->name, order, NULL);
}

static wgrid_status add_row(void *context, const wg_ms_row *row) {
  const filling *job = context;
  patch *rows = job->ms->helper.room;
  if (!is_written(job, row))
    return WGRID_OK;
  const wg_table_cell cell = wg_whole_cell(job->ms, row->description, row->number);
  const int32_t values = cell.shape[0] * cell.count;
  if (rows->count == MOST_ROWS || rows->value_count + values > USUAL_VALUES)
    WG_TRY(apply_patch(job, rows));
  rows->cells[rows->count] = cell;
  rows->descriptions[rows->count++] = row->description;
  rows->value_count += values;
  return WGRID_OK;
}

wgrid_status wg_write_column(wg_writing *writing, wg_ms *ms, const wg_match *match,
                             const char *name, int is_new) {
  filling job = {.writing = writing, .ms = ms, .match = match, .name = name, .is_new = is_new};
  WG_NEW(ms->arena, job.mixtures, ms->description_count);
  WG_TRY(wg_walk_rows(ms, 0.03, survey_row, &job));
  WG_TRY(check_slices(&job));
  const wg_column_plan plan = wg_visibility_plan(name, job.shape);
  if (is_new)
    WG_TRY(wg_add_column(&ms->helper, &plan));
  WG_TRY(wg_walk_rows(ms, 0.95, add_row, &job));
  return apply_patch(&job, ms->helper.room);
}
