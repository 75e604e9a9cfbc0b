/* Jobs that cannot be done, and those that were probably not meant. */
#include <inttypes.h>
#include <math.h>

#include "plan/state.h"
#include "support/numeric.h"

static const double most_turns = 1e9;  /* of phase; its rounding is then 1e-6 radians */
static const double most_planes = 5e4; /* without oversampling */

/* Of the highest live channel. */
static double wavelengths_per_metre(const wg_samples *samples) {
  int64_t c = samples->channels - 1;
  while (!wg_is_live(samples, c))
    c--;
  return samples->freq[c] / WG_LIGHT_SPEED;
}

static wgrid_status refuse_row(const wg_samples *samples, int axis, double amount, const char *unit,
                               double limit) {
  return wg_fail(
      WGRID_ERROR_LIMIT,
      "uvw has |%c| = %g m at row %" PRId64 ", which means %.3g %s for this field; the "
      "limit is %g. Flag that row with mask, or check the units of uvw, freq and pixsize",
      "uvw"[axis], samples -> longest[axis], samples -> longest_row[axis] + 1, amount, unit, limit);
}

wgrid_status wg_check_limits(const wgrid_plan *plan) {
  const wg_samples *samples = &plan->samples;
  const wg_sky *sky = &plan->sky;
  if (!samples->active || !sky->visible)
    return WGRID_OK;
  const double scale = wavelengths_per_metre(samples);
  double extents[3] = {0, 0, fabs(sky->height + sky->middle) + sky->half_depth};
  for (int axis = 0; axis < 2; axis++) {
    const double reach = wg_sky_reach(sky, axis) + sky->pixsize[axis];
    extents[axis] = fabs(sky->center[axis]) + reach;
    extents[2] += fabs(sky->slope[axis]) * reach;
  }
  const double planes = 2 * samples->longest[2] * scale * sky->half_depth;
  if (plan->options.method == WGRID_GRIDDING && planes > most_planes)
    return refuse_row(samples, 2, planes, "w planes", most_planes);
  for (int axis = 0; axis < (sky->is_curved ? 3 : 2); axis++) {
    const double turns = samples->longest[axis] * scale * extents[axis];
    if (!(turns <= most_turns))
      return refuse_row(samples, axis, turns, "turns of phase", most_turns);
  }
  return WGRID_OK;
}

void wg_warn_of_slips(const wgrid_plan *plan) {
  const wg_samples *samples = &plan->samples;
  const wg_sky *sky = &plan->sky;
  const wgrid_callbacks *callbacks = &plan->options.callbacks;
  if (!plan->options.warnings || !samples->active)
    return;
  const double width = 2 * fmax(wg_sky_reach(sky, 0), wg_sky_reach(sky, 1));
  const double baseline = fmax(samples->longest[0], samples->longest[1]);
  const double wavelengths = baseline * wavelengths_per_metre(samples);
  const double highest = samples->freq[samples->channels - 1];
  const double pixsize = fmax(sky->pixsize[0], sky->pixsize[1]);
  /* The whole sky is 2 wide. A pixel in degrees also undersamples the fringes some 20 times. */
  const int is_far_past_nyquist = 2 * wavelengths * pixsize > 8;
  if (!sky->visible)
    wg_log(callbacks, WGRID_WARNING,
           "center is %g, %g, so every pixel is past the horizon and the result is 0; it must be "
           "in direction cosines",
           sky->center[0], sky->center[1]);
  else if (width > (is_far_past_nyquist ? 2.5 : 8) && sky->is_curved)
    wg_log(callbacks, WGRID_WARNING,
           "pixsize is %g, so the image is %.3g times as wide as the whole sky; is it in degrees? "
           "It must be in radians",
           pixsize, width / 2);
  else if (is_far_past_nyquist && width > 0.1 && pixsize < 0.02 && 2 * wavelengths * pixsize < 120)
    wg_log(callbacks, WGRID_WARNING,
           "pixsize is %g, so the longest baseline is %.3g times past the image's Nyquist limit; "
           "is it in degrees? It must be in radians",
           pixsize, 2 * wavelengths * pixsize);
  /* No telescope sees below 1 MHz, but uvw in other units with a matching freq is honest. */
  if (highest < 1e6 && baseline > 0 && wavelengths * width < 0.1)
    wg_log(callbacks, WGRID_WARNING,
           "freq is at most %g, so no baseline resolves the image; is it in MHz or GHz? It must "
           "be in Hz",
           highest);
}
