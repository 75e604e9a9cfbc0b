#include "support/posix.h"

#include "layout/airy.h"

wgrid_status wg_check_dish(double diameter, const double pointing[2]) {
  if (!(diameter >= 0 && diameter < 1e100))
    return wg_fail(WGRID_ERROR_VALUE,
                   "dish is %g; it must be a diameter in metres, above 0 and under 1e100",
                   diameter);
  if (!(pointing[0] * pointing[0] + pointing[1] * pointing[1] < 1))
    return wg_fail(WGRID_ERROR_VALUE,
                   "pointing is %g, %g; it must be direction cosines l, m with l^2 + m^2 under 1",
                   pointing[0], pointing[1]);
  if (diameter == 0 && (pointing[0] != 0 || pointing[1] != 0))
    return wg_fail(WGRID_ERROR_VALUE,
                   "pointing is %g, %g, but there is no dish; give its diameter as dish, or use "
                   "center to move the image",
                   pointing[0], pointing[1]);
  return WGRID_OK;
}

double wg_airy(double x) {
  const double amplitude = fabs(x) < 1e-8 ? 1 : 2 * j1(x) / x;
  return amplitude * amplitude;
}

double wg_dish_gain(double diameter, const double pointing[2], double l, double m, double freq) {
  const double axis[3] = {pointing[0], pointing[1], wg_third_cosine(pointing[0], pointing[1])};
  return wg_airy(wg_airy_scale(diameter, freq) * wg_sine_from(axis, l, m));
}
