#include "mpi/consistency.h"

#include <inttypes.h>
#include <math.h>
#include <string.h>

#include "support/numeric.h"

enum { PIECE = 1024 };

/* Of its columns; 0 if it is absent. */
static double width_of(const wgrid_array *array) {
  return wg_is_present(array) ? (double)array->shape[1] : 0;
}

static wgrid_status compare_settings(const wg_team *team, const wg_census *census,
                                     wgrid_split split) {
  const wgrid_options *options = census->options;
  const wg_sky *sky = census->sky;
  const wg_factors *factors = census->factors;
  const struct {
    const char *name;
    double value[2];
  } settings[] = {{"the length of freq", {(double)census->samples->channels}},
                  {"npix", {(double)sky->npix[0], (double)sky->npix[1]}},
                  {"pixsize", {sky->pixsize[0], sky->pixsize[1]}},
                  {"center", {options->center[0], options->center[1]}},
                  {"sigma", {options->sigma[0], options->sigma[1]}},
                  {"w_range", {options->w_range[0], options->w_range[1]}},
                  {"precision", {options->precision}},
                  {"epsilon", {options->epsilon}},
                  {"method", {options->method}},
                  {"kernel", {options->kernel}},
                  {"do_wgridding", {!!options->do_wgridding}},
                  {"divide_by_n", {!!options->divide_by_n}},
                  {"flip_u", {!!options->flip_u}},
                  {"flip_v", {!!options->flip_v}},
                  {"flip_w", {!!options->flip_w}},
                  {"the count of spectrum's columns", {width_of(&factors->spectrum)}},
                  {"the count of beams", {(double)factors->beam_count}},
                  {"the count of beam_channels' columns", {width_of(&factors->beam_channels)}},
                  {"dish", {options->dish}},
                  {"pointing", {options->pointing[0], options->pointing[1]}},
                  {"complex_image", {!!options->complex_image}},
                  {"normal", {options->normal}},
                  {"fft", {options->fft}},
                  {"split", {split}}};
  double first[WG_COUNT(settings)][2];
  for (size_t k = 0; k < WG_COUNT(settings); k++)
    memcpy(first[k], settings[k].value, sizeof first[k]);
  wg_team_broadcast(team, first, sizeof first);
  for (size_t k = 0; k < WG_COUNT(settings); k++)
    for (int end = 0; end < 2; end++)
      if (settings[k].value[end] != first[k][end])
        return wg_fail(WGRID_ERROR_VALUE,
                       "%s has %.17g where rank 0 has %.17g; it must be the same on every rank",
                       settings[k].name, settings[k].value[end], first[k][end]);
  return WGRID_OK;
}

typedef struct comparison {
  wg_team *team;
  const char *name;
  wgrid_array array;
  const int64_t *column; /* if its rows are channels: their order by frequency */
  int64_t beam;          /* else, from 1 */
  double tolerance;      /* against the largest of the neighbouring values */
} comparison;

static void place_of(const comparison *work, int64_t k, int64_t place[2]) {
  const int64_t row = k % work->array.shape[0];
  place[0] = work->column ? work->column[row] : row;
  place[1] = k / work->array.shape[0];
}

static wgrid_status refuse_value(const comparison *work, int64_t k, double own, double first) {
  int64_t place[2];
  place_of(work, k, place);
  if (work->beam)
    return wg_fail(WGRID_ERROR_VALUE,
                   "beams has %.17g at pixel %" PRId64 ", %" PRId64 " of beam %" PRId64
                   " where rank 0 has %.17g; every rank must have the same beams",
                   own, place[0] + 1, place[1] + 1, work->beam, first);
  return wg_fail(WGRID_ERROR_VALUE,
                 "%s has %.17g at channel %" PRId64 ", column %" PRId64
                 " where rank 0 has %.17g; it must be the same on every rank",
                 work->name, own, place[0] + 1, place[1] + 1, first);
}

/* Collective, even after a failure. What is not finite here is not used, and counts as 0. */
static wgrid_status compare_piece(const comparison *work, int64_t start, wgrid_status status) {
  const int64_t count = 2 * wg_min(PIECE, wg_length(&work->array) - start);
  double own[2 * PIECE], first[2 * PIECE], peak = 0;
  for (int64_t k = 0; k < count; k += 2) {
    int64_t place[2];
    place_of(work, start + k / 2, place);
    wg_get_complex(&work->array, place[0], place[1], own + k);
  }
  for (int64_t k = 0; k < count; k++) {
    first[k] = own[k] = isfinite(own[k]) ? own[k] : 0;
    peak = wg_fmax(fabs(own[k]), peak);
  }
  wg_team_broadcast(work->team, first, count * (int64_t)sizeof *first);
  for (int64_t k = 0; k < count && status == WGRID_OK; k++)
    if (fabs(own[k] - first[k]) > work->tolerance * peak)
      status = refuse_value(work, start + k / 2, own[k], first[k]);
  return status;
}

static wgrid_status compare_array(comparison work) {
  wgrid_status status = WGRID_OK;
  for (int64_t start = 0; wg_is_present(&work.array) && start < wg_length(&work.array);
       start += PIECE)
    status = compare_piece(&work, start, status);
  return wg_agree(work.team, status == WGRID_OK ? wg_team_poll(work.team) : status);
}

wgrid_status wg_check_consistency(wg_team *team, const wg_census *census, wgrid_split split) {
  if (team->size == 1)
    return WGRID_OK;
  const wg_factors *factors = census->factors;
  const int64_t *column = census->samples->column;
  /* Unlike processors may round a beam or a spectrum differently. */
  const double tolerance = census->options->epsilon / 10;
  WG_TRY(wg_agree(team, compare_settings(team, census, split)));
  WG_TRY(compare_array((comparison){team, "freq", census->samples->given_freq, column, 0, 0}));
  WG_TRY(compare_array((comparison){team, "spectrum", factors->spectrum, column, 0, tolerance}));
  WG_TRY(compare_array(
      (comparison){team, "beam_channels", factors->beam_channels, column, 0, tolerance}));
  for (int64_t beam = 0; beam < factors->beam_count; beam++)
    WG_TRY(compare_array((comparison){team, "beams", wg_layer_of(&factors->beams, beam, 0), NULL,
                                      beam + 1, tolerance}));
  return WGRID_OK;
}
