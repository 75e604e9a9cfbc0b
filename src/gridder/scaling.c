#include "gridder/scaling.h"

#include <math.h>

#include "support/array.h"
#include "support/numeric.h"

/* `bits` is the range of the exponent in single precision. */
static int is_moderate(const wg_scaling *scaling, double peak, int bits) {
  const double largest = ldexp(1, scaling->machine.real_bytes == 4 ? bits : 8 * bits);
  return peak <= largest && peak >= 1 / largest;
}

static int exponent_to_unity(double peak) {
  return peak > 0 ? (int)wg_clamp(-(int64_t)ilogb(peak), -1020, 1020) : 0;
}

wgrid_status wg_scale_image(wg_scaling *scaling, wg_run *run, const wg_sky *sky,
                            const wg_pixels *image, double peak, int *must_repeat) {
  *must_repeat = 0;
  if (is_moderate(scaling, peak, 40))
    return WGRID_OK;
  WG_TRY(wg_pixels_peak(image, sky, run, &peak));
  scaling->is_checked |= peak == 0; /* every value will be 0, whatever the weights */
  scaling->image_exponent = exponent_to_unity(peak);
  *must_repeat = peak > 0;
  return WGRID_OK;
}

wgrid_status wg_scale_samples(wg_scaling *scaling, wg_run *run, const wg_samples *samples,
                              const wg_vis *vis, double peak, int *must_repeat) {
  const int has_array = wg_is_present(&vis->array);
  *must_repeat = 0;
  if (scaling->is_checked || !(has_array || wg_has_factors(samples, vis)) ||
      is_moderate(scaling, peak, 60))
    return WGRID_OK;
  WG_TRY(wg_vis_peak(samples, run, vis, &peak));
  scaling->is_checked = 1;
  *must_repeat = peak > 0 && !is_moderate(scaling, peak, has_array ? 40 : 5);
  scaling->sample_exponent = *must_repeat ? exponent_to_unity(peak) : 0;
  return WGRID_OK;
}
