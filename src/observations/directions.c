#include "observations/directions.h"

#include <inttypes.h>
#include <math.h>

#include "support/array.h"
#include "support/numeric.h"

static const double pole = WG_PI / 2 + 1e-6; /* with room for single precision */

wgrid_status wg_check_direction(const char *owner, const double direction[2]) {
  if (!(fabs(direction[0]) <= 4 * WG_PI))
    return wg_fail(WGRID_ERROR_VALUE, "%sra is %.15g; it must be in radians, from -4 pi to 4 pi",
                   owner, direction[0]);
  if (!(fabs(direction[1]) <= pole))
    return wg_fail(WGRID_ERROR_VALUE, "%sdec is %.15g; it must be in radians, from -pi/2 to pi/2",
                   owner, direction[1]);
  return WGRID_OK;
}

/* 1 - cos(angle) */
static double versine(double angle) {
  const double half = sin(angle / 2);
  return 2 * half * half;
}

void wg_offset_from(const double centre[2], const double direction[2], double offset[3]) {
  const double east = direction[0] - centre[0], north = direction[1] - centre[1];
  const double cos_dec = cos(direction[1]);
  offset[0] = cos_dec * sin(east);
  offset[1] = sin(north) + cos_dec * sin(centre[1]) * versine(east);
  offset[2] = versine(north) + cos_dec * cos(centre[1]) * versine(east);
}

double wg_separation(const double a[2], const double b[2]) {
  double offset[3];
  wg_offset_from(a, b, offset);
  return atan2(hypot(offset[0], offset[1]), 1 - offset[2]);
}

double wg_wrap_ra(double ra) {
  const double wrapped = ra - 2 * WG_PI * floor(ra / (2 * WG_PI));
  return wrapped >= 2 * WG_PI || wrapped < 0 ? 0 : wrapped;
}

/* NaN passes through. */
static wgrid_status to_lm(const double centre[2], const double direction[2], double lm[2]) {
  double offset[3];
  if (!isnan(direction[0] + direction[1]))
    WG_TRY(wg_check_direction("", direction));
  wg_offset_from(centre, direction, offset);
  for (int axis = 0; axis < 2; axis++)
    lm[axis] = offset[2] <= 1 + 1e-15 ? offset[axis] : (double)NAN;
  return WGRID_OK;
}

static wgrid_status to_radec(const double centre[2], const double lm[2], double direction[2]) {
  const double squared = lm[0] * lm[0] + lm[1] * lm[1];
  const double n = squared <= 1 + 1e-15 ? sqrt(wg_fmax(1 - squared, 0)) : (double)NAN;
  const double outward = n * cos(centre[1]) - lm[1] * sin(centre[1]); /* in the centre's meridian */
  const double polar = n * sin(centre[1]) + lm[1] * cos(centre[1]);
  direction[0] = wg_wrap_ra(centre[0] + atan2(lm[0], outward));
  direction[1] = atan2(polar, hypot(lm[0], outward));
  return WGRID_OK;
}

/* Element `index` in column-major order. A single one serves for all. */
static double element(const wgrid_array *array, int64_t index) {
  return wg_length(array) == 1 ? wg_get(array, 0, 0)
                               : wg_get(array, index % array->shape[0], index / array->shape[0]);
}

typedef wgrid_status conversion(const double centre[2], const double from[2], double to[2]);

static wgrid_status convert(const double centre[2], const char *const names[2],
                            const wgrid_array *const given[2], conversion *function,
                            const wgrid_array *result) {
  if (!centre)
    return wg_fail(WGRID_ERROR_VALUE, "centre is NULL; it must give ra and dec");
  WG_TRY(wg_check_direction("the phase centre's ", centre));
  WG_TRY(wg_check_kind(names[0], given[0], WG_REAL_INPUT));
  WG_TRY(wg_check_kind(names[1], given[1], WG_REAL_INPUT));
  const int64_t count = wg_length(given[wg_length(given[0]) == 1]);
  if (wg_length(given[1]) != count && wg_length(given[1]) != 1)
    return wg_fail(WGRID_ERROR_SHAPE,
                   "%s has %" PRId64 " values; it must have one, or the %" PRId64 " of %s",
                   names[1], wg_length(given[1]), count, names[0]);
  wgrid_array pairs;
  WG_TRY(wg_view_matrix("the result", result, WG_REAL_RESULT, count, 2, "n x 2", &pairs));
  for (int64_t k = 0; k < count; k++) {
    double converted[2];
    if (function(centre, (double[]){element(given[0], k), element(given[1], k)}, converted))
      return wg_fail(WGRID_ERROR_VALUE, "%s (position %" PRId64 ")", wgrid_message(), k + 1);
    wg_set_line(&pairs, k, 0, 1, 2, converted);
  }
  return WGRID_OK;
}

wgrid_status wgrid_lm(const double centre[2], const wgrid_array *ra, const wgrid_array *dec,
                      const wgrid_array *lm) {
  return convert(centre, (const char *[]){"ra", "dec"}, (const wgrid_array *[]){ra, dec}, to_lm,
                 lm);
}

wgrid_status wgrid_radec(const double centre[2], const wgrid_array *l, const wgrid_array *m,
                         const wgrid_array *radec) {
  return convert(centre, (const char *[]){"l", "m"}, (const wgrid_array *[]){l, m}, to_radec,
                 radec);
}
