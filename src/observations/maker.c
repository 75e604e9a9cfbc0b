#include "observations/maker.h"

#include <math.h>
#include <string.h>

#include "layout/samples.h"
#include "support/array.h"
#include "support/numeric.h"

enum { ROWS_PER_TASK = 2048, CHANNELS_PER_TASK = 16 };

wgrid_status wg_maker_begin(wg_maker *maker, const wgrid_observation *const *inputs, int64_t count,
                            const wgrid_controls *controls, wgrid_observation *result) {
  *maker = (wg_maker){.made = {.size = sizeof maker->made}};
  for (int64_t k = 0; result && k < count; k++)
    if (inputs[k] == result)
      return wg_fail(WGRID_ERROR_VALUE, "result is also an input; it must be another struct");
  WG_TRY(wg_observation_begin(result));
  return wg_controls_begin(controls, &maker->controls, &maker->run);
}

wgrid_status wg_maker_end(wg_maker *maker, wgrid_status status, wgrid_observation *result) {
  wg_arena_free(&maker->arena);
  return wg_observation_deliver(wg_run_end(&maker->run, status), &maker->made, result);
}

wgrid_status wg_open_original(const wgrid_observation *given, wg_original *original) {
  wgrid_observation obs;
  WG_TRY(wg_observation_adopt(given, &obs));
  original->rows = wg_length(&obs.uvw) / 3;
  original->channels = wg_length(&obs.freq);
  original->stokes = obs.stokes;
  obs.time = wg_optional_column(&obs.time, original->rows);
  obs.antenna1 = wg_optional_column(&obs.antenna1, original->rows);
  obs.antenna2 = wg_optional_column(&obs.antenna2, original->rows);
  obs.channel_width = wg_optional_column(&obs.channel_width, original->channels);
  obs.antennas = wg_antenna_positions(&obs);
  WG_TRY(wg_observation_slices(&obs, original->slices));
  return wg_check_freq("obs.freq", &original->slices[0].freq);
}

wg_outline wg_outline_of(const wg_original *original) {
  const wgrid_observation *obs = &original->slices[0];
  return (wg_outline){
      .rows = original->rows,
      .channels = original->channels,
      .is_single = obs->vis.type == WGRID_COMPLEX64 && obs->wgt.type != WGRID_FLOAT64,
      .has_time = wg_is_present(&obs->time),
      .has_antennas = wg_is_present(&obs->antenna1) && wg_is_present(&obs->antenna2),
      .has_widths = wg_is_present(&obs->channel_width)};
}

void wg_copy_labels(const wgrid_observation *like, wgrid_observation *obs) {
  obs->ra = like->ra;
  obs->dec = like->dec;
  obs->equinox = like->equinox;
  memcpy(obs->telescope, like->telescope, WGRID_NAME_SIZE);
  memcpy(obs->object, like->object, WGRID_NAME_SIZE);
  memcpy(obs->radesys, like->radesys, WGRID_NAME_SIZE);
  memcpy(obs->specsys, like->specsys, WGRID_NAME_SIZE);
}

wgrid_status wg_make_arrays(wg_maker *maker, const wg_outline *outline) {
  wgrid_observation *obs = &maker->made;
  const wgrid_callbacks *callbacks = &maker->controls.callbacks;
  WG_TRY(wg_observation_allocate(callbacks, outline->rows, outline->channels,
                                 outline->is_single ? WGRID_COMPLEX64 : WGRID_COMPLEX128, obs));
  if (!outline->has_time)
    obs->time = (wgrid_array){0};
  if (!outline->has_antennas)
    obs->antenna1 = obs->antenna2 = (wgrid_array){0};
  if (!outline->has_widths)
    return WGRID_OK;
  return wg_result_array(callbacks, &obs->storage, "channel_width", WGRID_FLOAT64,
                         outline->channels, 1, &obs->channel_width);
}

/* ---- Copying rows ---- */

typedef struct copier {
  const wg_original *original;
  const wg_placement *placement;
  const wgrid_observation *made;
  int64_t across; /* tasks that share some rows */
  atomic_int has_unknown_flag;
} copier;

/* Some of a placement's rows. */
typedef struct row_range {
  const wg_placement *placement;
  int64_t first, count;
} row_range;

static void gather(const row_range *range, const wgrid_array *from, int64_t column,
                   double *values) {
  const int64_t *rows = range->placement->from_rows;
  if (!rows) {
    wg_get_line(from, range->first, column, 0, range->count, values);
    return;
  }
  for (int64_t k = 0, run; k < range->count; k += run) {
    const int64_t *start = rows + range->first + k;
    for (run = 1; k + run < range->count && start[run] == *start + run;)
      run++;
    wg_get_line(from, *start, column, 0, run, values + k);
  }
}

static void store(const row_range *range, const wgrid_array *to, int64_t column,
                  const double *values) {
  const int64_t first = range->placement->first_row + range->first;
  if (to->type == WGRID_FLOAT32 || to->type == WGRID_FLOAT64)
    wg_set_line(to, first, column, 0, range->count, values);
  else
    for (int64_t k = 0; k < range->count; k++)
      wg_set(to, first + k, column, fabs(values[k]) < 0x1p31 ? values[k] : 0, 0);
}

/* A column of `from`; `otherwise` if that is absent, and 0 for the column -1. */
static void fetch(const row_range *range, const wgrid_array *from, int64_t column, double otherwise,
                  double *values) {
  if (column >= 0 && wg_is_present(from))
    gather(range, from, column, values);
  else
    for (int64_t k = 0; k < range->count; k++)
      values[k] = column >= 0 ? otherwise : 0;
}

static void copy_column(const row_range *range, wgrid_array from, int64_t from_column,
                        double otherwise, wgrid_array to, int64_t column) {
  double values[ROWS_PER_TASK];
  if (!wg_is_present(&to))
    return;
  fetch(range, &from, from_column, otherwise, values);
  store(range, &to, column, values);
}

static void copy_samples(copier *work, const row_range *range, int slice, int64_t channel) {
  const wgrid_observation *from = &work->original->slices[work->placement->from_slices[slice]];
  const wgrid_observation *to = work->made;
  const int64_t source = work->placement->from_channels[channel];
  const int64_t column = slice * to->freq.shape[0] + channel;
  const int is_complex = wg_is_complex(from->vis.type);
  copy_column(range, from->vis, source, 0, wg_real_part(&to->vis), column);
  copy_column(range, is_complex ? wg_imaginary_part(&from->vis) : (wgrid_array){0}, source, 0,
              wg_imaginary_part(&to->vis), column);
  copy_column(range, from->wgt, source, 1, to->wgt, column);
  double flags[ROWS_PER_TASK];
  fetch(range, &from->mask, source, 1, flags);
  for (int64_t k = 0; k < range->count; k++) {
    if (isnan(flags[k]))
      work->has_unknown_flag = 1;
    flags[k] = flags[k] != 0;
  }
  store(range, &to->mask, column, flags);
}

static void copy_block(void *context, int64_t task, int thread) {
  (void)thread;
  copier *work = context;
  const wgrid_observation *from = &work->original->slices[0], *to = work->made;
  const int64_t first = task / work->across * ROWS_PER_TASK;
  const row_range range = {work->placement, first,
                           wg_min(ROWS_PER_TASK, work->placement->rows - first)};
  const int64_t first_channel = task % work->across * CHANNELS_PER_TASK;
  const int64_t end = wg_min(first_channel + CHANNELS_PER_TASK, to->freq.shape[0]);
  for (int slice = 0; slice < wg_stokes_slices(&to->stokes); slice++)
    for (int64_t channel = first_channel; channel < end; channel++)
      copy_samples(work, &range, slice, channel);
  if (first_channel > 0)
    return;
  for (int axis = 0; axis < 3; axis++)
    copy_column(&range, from->uvw, axis, 0, to->uvw, axis);
  copy_column(&range, from->time, 0, 0, to->time, 0);
  copy_column(&range, from->antenna1, 0, 0, to->antenna1, 0);
  copy_column(&range, from->antenna2, 0, 0, to->antenna2, 0);
}

wgrid_status wg_place_rows(wg_maker *maker, const wg_original *original,
                           const wg_placement *placement, double fraction) {
  const int64_t across = wg_max(1, wg_ceil_div(maker->made.freq.shape[0], CHANNELS_PER_TASK));
  copier work = {original, placement, &maker->made, across, 0};
  wg_run_expect(&maker->run, fraction);
  WG_TRY(wg_parallel(&maker->run, across * wg_ceil_div(placement->rows, ROWS_PER_TASK), copy_block,
                     &work));
  if (work.has_unknown_flag)
    return wg_fail(WGRID_ERROR_VALUE, "obs.mask has a NaN or NA; it must be true or false");
  return WGRID_OK;
}
