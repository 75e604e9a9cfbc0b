/* A dish's profile along a line of pixels, for double precision. */
#include "layout/airy.h"
#include "support/vector.h"

/* wg_sine_from */
INLINE wide sines_from(const double axis[3], wide l, double m) {
  if (axis[0] == 0 && axis[1] == 0)
    return w_sqrt(l * l + m * m);
  const wide n = w_sqrt(w_max((1 - m * m) - l * l, w_all(0)));
  const wide x = m * axis[2] - n * axis[1], y = n * axis[0] - l * axis[2];
  const wide z = l * axis[1] - m * axis[0];
  return w_sqrt(x * x + y * y + z * z);
}

/* Neighbouring pixels are nearly always in one piece; each further piece takes another turn. */
INLINE wide profile_at(const wg_dish_profile *profile, wide sines) {
  const double last = (double)profile->pieces - 1;
  const wide place =
      w_min(w_max((sines - profile->start) * profile->scale, w_all(0)), w_all(last + 1)) - 0.5;
  const wide pieces = w_min(w_round(place), w_all(last)), x = place - pieces;
  wide values = w_all(0);
  for (int lane = 0; lane < WIDE_LANES; lane++) {
    if (lane > 0 && pieces[lane] == pieces[lane - 1])
      continue;
    const double *coefficients = profile->coefficients + (int64_t)pieces[lane] * WG_PROFILE_ORDER;
    wide sum = w_all(coefficients[WG_PROFILE_ORDER - 1]);
    UNROLLED for (int k = WG_PROFILE_ORDER - 2; k >= 0; k--) sum =
        w_fma(sum, x, w_all(coefficients[k]));
    values = w_select((wide_bits)(pieces == pieces[lane]), sum, values);
  }
  return values;
}

static void trace_profile(const wg_dish_profile *profile, const wg_pixel_line *line,
                          double *gains) {
  const wg_dish_profile own = *profile;
  const wg_pixel_line at = *line;
  wide offsets = w_all((double)at.first);
  for (int lane = 0; lane < WIDE_LANES; lane++)
    offsets[lane] += lane;
  for (int64_t k = 0; k < at.count; k += WIDE_LANES, offsets += VECTOR_BYTES / 8.0)
    w_store(gains + k, profile_at(&own, sines_from(at.axis, at.center + offsets * at.step, at.m)));
}
