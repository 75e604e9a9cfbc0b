#include "records/observation.h"

#include <inttypes.h>
#include <stdio.h>

#include "support/array.h"
#include "support/memory.h"
#include "support/numeric.h"

wgrid_array wg_slice_of(const wgrid_array *array, int64_t columns, int64_t slice) {
  return wg_submatrix(array, 0, slice * columns, array->shape[0], columns);
}

typedef enum sample_field { VIS, WGT, MASK } sample_field;

/* Replaces `array` with its view for one slice. */
static wgrid_status take_slice(const wgrid_observation *obs, sample_field field, int slice,
                               wgrid_array *array) {
  static const char *const names[] = {"obs.vis", "obs.wgt", "obs.mask"};
  if (!wg_is_present(array))
    return WGRID_OK;
  const char *name = names[field];
  const wg_kind kind = field == VIS ? WG_COMPLEX_INPUT : WG_REAL_INPUT;
  const wgrid_array whole = *array;
  const int64_t rows = obs->uvw.shape[0], channels = obs->freq.shape[0];
  const int slices = wg_stokes_slices(&obs->stokes);
  WG_TRY(wg_check_kind(name, &whole, kind));
  if (slices > 1 && (field == VIS || wg_length(&whole) > rows * channels)) {
    char axes[64];
    (void)snprintf(axes, sizeof axes, "rows x channels, for each of the %d in obs.stokes", slices);
    WG_TRY(wg_view_matrix(name, &whole, kind, rows, channels * slices, axes, array));
    *array = wg_slice_of(array, channels, slice);
    return WGRID_OK;
  }
  if (field != VIS)
    return wg_view_weights(name, &whole, rows, channels, array);
  return wg_view_matrix(name, &whole, kind, rows, channels, "rows x channels", array);
}

wgrid_status wg_observation_slice(const wgrid_observation *obs, int slice, wgrid_observation *one) {
  wgrid_observation view = *obs;
  WG_TRY(wg_view_triples("obs.uvw", &obs->uvw, &view.uvw));
  WG_TRY(wg_view_vector("obs.freq", &obs->freq, WG_REAL_INPUT, &view.freq));
  WG_TRY(take_slice(&view, MASK, slice, &view.mask));
  WG_TRY(take_slice(&view, WGT, slice, &view.wgt));
  WG_TRY(take_slice(&view, VIS, slice, &view.vis));
  if (obs->stokes.count > 1)
    view.stokes = (wgrid_stokes_list){1, {obs->stokes.codes[slice]}};
  view.storage = NULL;
  *one = view;
  return WGRID_OK;
}

wgrid_status wg_observation_slices(const wgrid_observation *obs, wgrid_observation *slices) {
  for (int slice = 0; slice < wg_stokes_slices(&obs->stokes); slice++)
    WG_TRY(wg_observation_slice(obs, slice, &slices[slice]));
  return wg_check_kind("obs.vis", &obs->vis, WG_COMPLEX_INPUT);
}

wgrid_array wg_optional_column(const wgrid_array *array, int64_t length) {
  wgrid_array column;
  const int fits = wg_is_present(array) && wg_length(array) == length &&
                   wg_view_vector("", array, WG_REAL_INPUT, &column) == WGRID_OK;
  return fits ? column : (wgrid_array){0};
}

wgrid_array wg_antenna_positions(const wgrid_observation *obs) {
  wgrid_array positions;
  const int fits = wg_is_present(&obs->antennas) &&
                   wg_view_triples("", &obs->antennas, &positions) == WGRID_OK &&
                   (!wg_is_present(&obs->antenna_numbers) ||
                    wg_optional_column(&obs->antenna_numbers, positions.shape[0]).type);
  return fits ? positions : (wgrid_array){0};
}

double wg_antenna_number(const wgrid_observation *obs, int64_t row) {
  const wgrid_array numbers =
      wg_optional_column(&obs->antenna_numbers, wg_length(&obs->antennas) / 3);
  return wg_is_present(&numbers) ? wg_get(&numbers, row, 0) : (double)(row + 1);
}

wgrid_status wg_observation_allocate(const wgrid_callbacks *callbacks, int64_t rows,
                                     int64_t channels, wgrid_type vis_type,
                                     wgrid_observation *obs) {
  const int64_t columns = channels * wg_stokes_slices(&obs->stokes);
  const wgrid_type wgt_type = vis_type == WGRID_COMPLEX64 ? WGRID_FLOAT32 : WGRID_FLOAT64;
  const wg_result results[] = {{"uvw", WGRID_FLOAT64, rows, 3, &obs->uvw},
                               {"freq", WGRID_FLOAT64, channels, 1, &obs->freq},
                               {"vis", vis_type, rows, columns, &obs->vis},
                               {"wgt", wgt_type, rows, columns, &obs->wgt},
                               {"mask", WGRID_BOOL, rows, columns, &obs->mask},
                               {"time", WGRID_FLOAT64, rows, 1, &obs->time},
                               {"antenna1", WGRID_INT32, rows, 1, &obs->antenna1},
                               {"antenna2", WGRID_INT32, rows, 1, &obs->antenna2}};
  char what[96];
  (void)snprintf(what, sizeof what, "an observation of %" PRId64 " rows and %" PRId64 " channels",
                 rows, channels);
  return wg_result_arrays(callbacks, &obs->storage, what, results, WG_COUNT(results));
}

wgrid_status wg_antennas_allocate(const wgrid_callbacks *callbacks, int64_t count,
                                  wgrid_observation *obs) {
  const wg_result results[] = {{"antennas", WGRID_FLOAT64, count, 3, &obs->antennas},
                               {"antenna_numbers", WGRID_INT32, count, 1, &obs->antenna_numbers}};
  return wg_result_arrays(callbacks, &obs->storage, "the antennas", results, WG_COUNT(results));
}
