#include "layout/vis.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>

#include "support/array.h"
#include "support/numeric.h"

void wg_rows_held(const wg_samples *samples, const wg_vis *vis, int64_t range[2]) {
  const int is_given = wg_is_present(&vis->array);
  range[0] = is_given ? wg_members_below(&samples->origin, vis->corner[0]) : 0;
  range[1] = is_given ? wg_members_below(&samples->origin, vis->corner[0] + vis->array.shape[0])
                      : samples->rows;
}

void wg_channel_factor(const wg_vis *vis, int64_t channel, double factor[2]) {
  const double *given =
      vis->channel_factors ? vis->channel_factors + 2 * channel : (double[]){1, 0};
  factor[0] = vis->part ? -given[1] : given[0];
  factor[1] = vis->part ? given[0] : given[1];
}

void wg_row_factor(const wg_samples *samples, const wg_vis *vis, int64_t row, double factor[2]) {
  factor[0] = 1;
  factor[1] = 0;
  if (!wg_is_present(&vis->row_factors))
    return;
  wg_get_complex(&vis->row_factors, wg_subset_at(&samples->origin, row), 0, factor);
  for (int part = 0; vis->row_exponent && part < 2; part++)
    factor[part] = ldexp(factor[part], vis->row_exponent);
}

static double weight_of(const wg_samples *samples, int64_t row, int64_t channel) {
  if (!wg_is_present(&samples->wgt))
    return 1;
  return wg_get(&samples->wgt, wg_subset_at(&samples->origin, row), samples->column[channel]);
}

void wg_sample_factor(const wg_samples *samples, const wg_vis *vis, int64_t row, int64_t channel,
                      double factor[2]) {
  const double once = weight_of(samples, row, channel);
  const double weight = vis->squares_weights ? once * once : once;
  double a[2], b[2];
  wg_channel_factor(vis, channel, a);
  wg_row_factor(samples, vis, row, b);
  factor[0] = weight * (a[0] * b[0] - a[1] * b[1]);
  factor[1] = weight * (a[0] * b[1] + a[1] * b[0]);
}

void wg_read_sample(const wg_samples *samples, const wg_vis *vis, int64_t row, int64_t channel,
                    double value[2]) {
  wg_get_complex(&vis->array, wg_subset_at(&samples->origin, row) - vis->corner[0],
                 samples->column[channel] - vis->corner[1], value);
}

void wg_write_sample(const wg_samples *samples, const wg_vis *vis, int64_t row, int64_t channel,
                     const double value[2]) {
  double old[2] = {0, 0};
  if (vis->adds)
    wg_read_sample(samples, vis, row, channel, old);
  wg_set(&vis->array, wg_subset_at(&samples->origin, row) - vis->corner[0],
         samples->column[channel] - vis->corner[1], old[0] + value[0], old[1] + value[1]);
}

/* A pass over the rows held, some at a time. */
typedef struct sample_pass {
  const wg_samples *samples;
  const wg_vis *vis;
  int64_t rows[2], rows_per_task;
  struct finding {
    double peak;
    int is_bad;
    int64_t row, channel; /* of the first that is */
  } * found;              /* by each thread */
} sample_pass;

static wgrid_status pass_rows(sample_pass *pass, wg_run *run, wg_task *task) {
  wg_rows_held(pass->samples, pass->vis, pass->rows);
  pass->rows_per_task = wg_clamp((1 << 20) / (pass->samples->channels + 1), 1, 1024);
  const int64_t rows = pass->rows[1] - pass->rows[0];
  const int busy_threads = run->busy_threads;
  wg_run_allot(run, 5e-9 * (double)(rows * pass->samples->channels));
  const wgrid_status status = wg_parallel(run, wg_ceil_div(rows, pass->rows_per_task), task, pass);
  run->busy_threads = busy_threads;
  return status;
}

static void merge_finding(const wg_samples *samples, struct finding *kept, struct finding seen) {
  const double peak = wg_fmax(seen.peak, kept->peak);
  if (seen.is_bad &&
      (!kept->is_bad || seen.row < kept->row ||
       (seen.row == kept->row && samples->column[seen.channel] < samples->column[kept->channel])))
    *kept = seen;
  kept->peak = peak;
}

static void value_of(const sample_pass *pass, int64_t row, int64_t channel, double value[2]) {
  value[0] = 1;
  value[1] = 0;
  if (wg_is_present(&pass->vis->array))
    wg_read_sample(pass->samples, pass->vis, row, channel, value);
}

static struct finding look_at(const sample_pass *pass, int64_t row, int64_t channel) {
  const double weight = weight_of(pass->samples, row, channel);
  const double again = pass->vis->squares_weights ? weight : 1;
  double value[2];
  value_of(pass, row, channel, value);
  const double re = fabs(value[0] * weight * again), im = fabs(value[1] * weight * again);
  const int is_bad = !(isfinite(re) && isfinite(im));
  return (struct finding){is_bad ? 0 : wg_fmax(re, im), is_bad, row, channel};
}

static void search_rows(void *context, int64_t task, int thread) {
  const sample_pass *pass = context;
  const wg_samples *samples = pass->samples;
  struct finding found = pass->found[thread];
  if (found.is_bad) /* from an earlier task, so nothing here comes before it */
    return;
  const int64_t first = pass->rows[0] + task * pass->rows_per_task;
  const int64_t end = wg_min(first + pass->rows_per_task, pass->rows[1]);
  for (int64_t c = 0; c < samples->channels; c++)
    for (int64_t row = first; row < end; row++)
      if (wg_is_active(samples, row, c))
        merge_finding(samples, &found, look_at(pass, row, c));
  pass->found[thread] = found;
}

static wgrid_status refuse_sample(const sample_pass *pass, struct finding bad) {
  char slice[40] = "";
  double value[2];
  value_of(pass, bad.row, bad.channel, value);
  if (pass->vis->slice)
    (void)snprintf(slice, sizeof slice, " of slice %" PRId64, pass->vis->slice);
  return wg_fail(WGRID_ERROR_VALUE,
                 "vis is %g%+gi at row %" PRId64 ", channel %" PRId64
                 "%s; an active sample%s must be finite: flag it with mask, or give it zero weight",
                 value[0], value[1], wg_subset_at(&pass->samples->origin, bad.row) + 1,
                 pass->samples->column[bad.channel] + 1, slice,
                 isfinite(value[0]) && isfinite(value[1]) ? " times its wgt" : "");
}

wgrid_status wg_vis_peak(const wg_samples *own, wg_run *run, const wg_vis *vis, double *peak) {
  wg_arena arena = {0};
  sample_pass pass = {.samples = wg_samples_of(own, vis), .vis = vis};
  WG_NEW(&arena, pass.found, run->nthreads);
  const wgrid_status status = pass_rows(&pass, run, search_rows);
  struct finding all = {0};
  for (int thread = 0; thread < run->nthreads; thread++)
    merge_finding(pass.samples, &all, pass.found[thread]);
  wg_arena_free(&arena);
  *peak = all.peak;
  return status == WGRID_OK && all.is_bad ? refuse_sample(&pass, all) : status;
}

static void clear_rows(void *context, int64_t task, int thread) {
  (void)thread;
  const sample_pass *pass = context;
  const wg_subset *origin = &pass->samples->origin;
  const int64_t *column = pass->samples->column, channels = pass->samples->channels;
  const wgrid_array array = pass->vis->array;
  const int64_t first = pass->rows[0] + task * pass->rows_per_task;
  const int64_t end = wg_min(first + pass->rows_per_task, pass->rows[1]);
  const int64_t start = -wg_offset(&array, pass->vis->corner[0], pass->vis->corner[1]);
  const int is_by_rows = wg_fast_axis(&array);
  for (int64_t c = 0; !is_by_rows && c < channels; c++)
    for (int64_t row = first; row < end; row++)
      wg_clear_element(&array, start + wg_offset(&array, wg_subset_at(origin, row), column[c]));
  for (int64_t row = first; is_by_rows && row < end; row++)
    for (int64_t c = 0; c < channels; c++)
      wg_clear_element(&array, start + wg_offset(&array, wg_subset_at(origin, row), column[c]));
}

wgrid_status wg_clear_vis(const wg_samples *samples, wg_run *run, const wg_vis *vis) {
  return pass_rows(&(sample_pass){.samples = samples, .vis = vis}, run, clear_rows);
}
