#include "mpi/consistency.h"

#include <inttypes.h>
#include <string.h>

#include "support/numeric.h"

static wgrid_status compare_settings(const wg_team *team, const wgrid_plan *plan,
                                     wgrid_split split) {
  const wgrid_options *options = &plan->options;
  const wg_sky *sky = &plan->sky;
  const struct {
    const char *name;
    double value[2];
  } settings[] = {{"the length of freq", {(double)plan->samples.channels}},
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

static wgrid_status compare_channels(const wg_team *team, const wg_samples *samples) {
  enum { PIECE = 512 };
  wgrid_status status = WGRID_OK;
  for (int64_t start = 0; start < samples->channels; start += PIECE) {
    const int64_t count = wg_min(PIECE, samples->channels - start);
    double first[PIECE];
    memcpy(first, samples->freq + start, (size_t)count * sizeof *first);
    wg_team_broadcast(team, first, count * (int64_t)sizeof *first);
    for (int64_t k = 0; k < count && status == WGRID_OK; k++)
      if (samples->freq[start + k] != first[k])
        status = wg_fail(WGRID_ERROR_VALUE,
                         "freq is %.17g at channel %" PRId64
                         " where rank 0 has %.17g; every rank must have the same frequencies",
                         samples->freq[start + k], samples->column[start + k] + 1, first[k]);
  }
  return status;
}

wgrid_status wg_check_consistency(wg_team *team, const wg_census *census, wgrid_split split) {
  WG_TRY(wg_agree(team, compare_settings(team, &census->plan, split)));
  return wg_agree(team, compare_channels(team, &census->plan.samples));
}
