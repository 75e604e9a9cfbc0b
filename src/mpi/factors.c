#include "mpi/factors.h"

#include <math.h>

#include "support/array.h"

wgrid_array wg_settle_vector(const wg_team *team, const wgrid_array *given, int64_t rows,
                             int64_t channels) {
  wgrid_array vector = {0};
  const int is_vector = wg_view_vector("", given, WG_REAL_INPUT, &vector) == WGRID_OK;
  const int fits_rows = is_vector && vector.shape[0] == rows;
  const int fits_channels = is_vector && vector.shape[0] == channels;
  const int is_for_rows = wg_team_any(team, fits_rows && !fits_channels && rows > 0);
  const int is_for_channels = wg_team_any(team, fits_channels && !fits_rows);
  if (fits_rows && fits_channels && is_for_channels && !is_for_rows)
    return (wgrid_array){vector.data, vector.type, {rows, channels}, {0, vector.stride[0]}};
  return given ? *given : (wgrid_array){0};
}

static wgrid_array or_ones(const wgrid_array *own, int64_t rows, int64_t columns) {
  static const float one = 1;
  return wg_is_present(own) ? *own
                            : (wgrid_array){(void *)&one, WGRID_FLOAT32, {rows, columns}, {0, 0}};
}

static int varies_along(const wgrid_array *array, int axis) {
  return array->shape[axis] > 1 && array->stride[axis] != 0;
}

/* Sets `part` only if every rank that has rows has the same value in each channel. */
static wgrid_status agree_on_channels(const wg_routes *routes, wg_team *team, wg_arena *arena,
                                      const wgrid_array *home, wgrid_array *part) {
  const int64_t channels = routes->channels;
  double *values = wg_allocate(arena, 3 * channels, sizeof *values);
  WG_TRY(wg_agree(team, values ? WGRID_OK : WGRID_ERROR_MEMORY));
  if (!values)
    return WGRID_ERROR_MEMORY;
  double *greatest = values + channels, *minus_least = greatest + channels;
  for (int64_t c = 0; c < channels; c++) {
    const double value = routes->rows > 0 ? wg_get(home, 0, routes->column[c]) : 0;
    greatest[c] = routes->rows == 0 ? -HUGE_VAL : isnan(value) ? HUGE_VAL : value;
    minus_least[c] = routes->rows == 0 ? -HUGE_VAL : isnan(value) ? HUGE_VAL : -value;
  }
  wg_team_reduce(team, greatest, 2 * channels, WGRID_FLOAT64, MPI_MAX);
  for (int64_t c = 0; c < channels; c++) {
    if (greatest[c] != -minus_least[c])
      return WGRID_OK;
    values[routes->column[c]] = greatest[c];
  }
  *part = (wgrid_array){values, WGRID_FLOAT64, {routes->uvw.shape[0], channels}, {0, 1}};
  return WGRID_OK;
}

static wgrid_status send(const wg_routes *routes, wg_team *team, wg_arena *arena, wg_trip trip,
                         const wgrid_array *home, wgrid_type type, wgrid_array *part) {
  WG_TRY(wg_agree(team, wg_part_array(routes, team, arena, type, home->shape[1], part)));
  return wg_transfer(routes, team, trip, home, part);
}

wgrid_status wg_send_weights(const wg_routes *routes, wg_team *team, wg_arena *arena,
                             const wgrid_array *own, int is_mask, wgrid_array *part) {
  const int has_own = routes->rows > 0 && wg_is_present(own);
  wgrid_array home = or_ones(own, routes->rows, routes->channels);
  *part = (wgrid_array){0};
  if (!wg_team_any(team, has_own) || routes->channels == 0)
    return WGRID_OK;
  const int is_wide = wg_team_any(team, has_own && home.type != WGRID_FLOAT32);
  const wgrid_type type = is_mask ? WGRID_BOOL : is_wide ? WGRID_FLOAT64 : WGRID_FLOAT32;
  if (!wg_team_any(team, has_own && varies_along(&home, 1))) {
    home.shape[1] = 1;
    return send(routes, team, arena, WG_ROWS_OUT, &home, type, part);
  }
  if (!wg_team_any(team, has_own && varies_along(&home, 0)))
    WG_TRY(agree_on_channels(routes, team, arena, &home, part));
  return wg_is_present(part) ? WGRID_OK
                             : send(routes, team, arena, WG_SAMPLES_OUT, &home, type, part);
}

wgrid_status wg_send_beam_rows(const wg_routes *routes, wg_team *team, wg_arena *arena,
                               const wgrid_array *own, int64_t beams, wgrid_array *part) {
  const wgrid_array home = or_ones(own, routes->rows, beams);
  *part = (wgrid_array){0};
  if (!wg_team_any(team, routes->rows > 0 && wg_is_present(own)))
    return WGRID_OK;
  const int is_complex = wg_team_any(team, routes->rows > 0 && wg_is_complex(home.type));
  return send(routes, team, arena, WG_ROWS_OUT, &home,
              is_complex ? WGRID_COMPLEX128 : WGRID_FLOAT64, part);
}
