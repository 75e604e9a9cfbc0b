#include "pictures/scale.h"

#include <float.h>
#include <math.h>
#include <stdio.h>

#include "pictures/ruler.h"

static const double widest_ratio = 1e5;    /* that a stretch chooses to show */
static const double noiseless_ratio = 1e3; /* and that it shows where there is no noise */
static const double knee_in_noise = 3;
static const double tick_gap = 0.07; /* of the bar */

/* The least value that is worth telling from 0, beside `largest`. */
static double faintest(double noise, double largest) {
  const double wanted = noise > 0 ? noise : largest / noiseless_ratio;
  return fmax(fmin(fmax(wanted, largest / widest_ratio), largest / 10), DBL_MIN);
}

/* A stretch would give half its colours to a few slightly negative pixels. */
static double least_shown(wg_colour_stretch stretch, const wg_value_range *values, double top) {
  if (stretch == WG_LOG && !(values->least > 0))
    return faintest(values->noise, top);
  if (stretch == WG_ASINH && values->noise > 0 && -values->least < values->greatest / 10)
    return fmax(values->least, -knee_in_noise * values->noise);
  return values->least;
}

/* Moves the limits that were not given, so that the upper is above the lower. */
static void part_limits(const double given[2], wg_colour_scale *scale) {
  double *limits = scale->limits;
  const double middle = isfinite(given[0]) ? given[0] : limits[1];
  const double half = (scale->stretch == WG_LOG || middle != 0 ? fabs(middle) : 1) / 2;
  limits[0] = isfinite(given[0]) ? middle : fmax(middle - half, -DBL_MAX);
  limits[1] = isfinite(given[1]) ? middle : fmin(middle + half, DBL_MAX);
}

static wgrid_status check_limits(wg_colour_stretch stretch, const double limits[2]) {
  if (!(limits[0] < limits[1]))
    return wg_fail(WGRID_ERROR_VALUE, "limits are %g and %g; the first must be below the second",
                   limits[0], limits[1]);
  if (stretch == WG_LOG && !(limits[isfinite(limits[0]) ? 0 : 1] > 0))
    return wg_fail(WGRID_ERROR_VALUE,
                   "limits are %g and %g; with stretch \"log\" they must be above 0, or use "
                   "\"asinh\"",
                   limits[0], limits[1]);
  return WGRID_OK;
}

wgrid_status wg_choose_scale(wg_colour_stretch stretch, const double limits[2],
                             const wg_value_range *values, wg_colour_scale *scale) {
  WG_TRY(check_limits(stretch, limits));
  const wg_value_range known =
      values->least <= values->greatest ? *values : (wg_value_range){0, 1, 0};
  const double top = isfinite(limits[1]) ? limits[1] : known.greatest;
  if (stretch == WG_LOG && !(top > 0) && !isfinite(limits[0]))
    return wg_fail(WGRID_ERROR_VALUE,
                   "stretch is \"log\", but no value is above 0; use \"linear\" or \"asinh\"");
  const double bottom = isfinite(limits[0]) ? limits[0] : least_shown(stretch, &known, top);
  *scale = (wg_colour_scale){.stretch = stretch, .limits = {bottom, top}};
  if (!(bottom < top))
    part_limits(limits, scale);
  const double largest = fmax(-scale->limits[0], scale->limits[1]);
  const double width = scale->limits[1] - scale->limits[0];
  scale->knee = faintest(knee_in_noise * known.noise, largest);
  /* Graphics libraries work in single precision, or with a fixed number of decimals. */
  scale->keeps_values = stretch == WG_LINEAR && width > 1e-4 * fmax(largest, 1e-5) && width < 1e15;
  return WGRID_OK;
}

/* Halving keeps a difference finite. */
static double stretched(const wg_colour_scale *scale, double value) {
  return scale->stretch == WG_LOG     ? log(value)
         : scale->stretch == WG_ASINH ? asinh(value / scale->knee)
                                      : value / 2;
}

double wg_place_on(const wg_colour_scale *scale, double value) {
  if (isnan(value) || (scale->keeps_values && isfinite(value)))
    return value;
  const double inside = fmin(fmax(value, scale->limits[0]), scale->limits[1]);
  if (scale->keeps_values)
    return inside;
  const double bottom = stretched(scale, scale->limits[0]);
  const double height = stretched(scale, scale->limits[1]) - bottom;
  return height > 0 ? (stretched(scale, inside) - bottom) / height : 0.5;
}

static void try_tick(const wg_colour_scale *scale, double value, double unit, wg_ticks *ticks) {
  const double slack = 1e-9 * fabs(value * unit);
  char mark[32];
  (void)snprintf(mark, sizeof mark, "%g", value);
  if (value * unit >= scale->limits[0] - slack && value * unit <= scale->limits[1] + slack)
    wg_add_tick(ticks, wg_place_on(scale, value * unit), tick_gap, mark);
}

/* 0, the powers of ten, and then three times those, as room allows. */
static wg_ticks decade_ticks(const wg_colour_scale *scale, double unit) {
  const double largest = fmin(fmax(-scale->limits[0], scale->limits[1]) / unit, DBL_MAX);
  const double least = scale->stretch == WG_LOG ? scale->limits[0] : scale->knee / 10;
  const int top = (int)floor(log10(largest) + 1e-9);
  const int bottom = (int)floor(log10(fmin(least / unit, largest)));
  wg_ticks ticks = {0};
  try_tick(scale, 0, unit, &ticks);
  for (int digit = 1; digit <= (top - bottom > 6 ? 1 : 3); digit += 2)
    for (int power = top; power >= bottom; power--)
      for (int sign = 1; sign >= -1; sign -= 2)
        try_tick(scale, sign * digit * pow(10, power), unit, &ticks);
  return ticks;
}

wgrid_status wg_rule_scale(wg_arena *arena, const wg_colour_scale *scale, double unit,
                           double length, wg_ruler *ruler) {
  for (int end = 0; end < 2; end++)
    ruler->range[end] = scale->keeps_values ? scale->limits[end] : end;
  wg_ticks ticks = {0};
  if (scale->stretch != WG_LINEAR && length > 0.4)
    ticks = decade_ticks(scale, unit);
  if (ticks.count < 3) {
    ticks = wg_round_ticks(scale->limits[0] / unit, scale->limits[1] / unit, length);
    for (int k = 0; k < ticks.count; k++)
      ticks.each[k].place = wg_place_on(scale, ticks.each[k].place * unit);
  }
  return wg_set_ticks(arena, &ticks, ruler);
}
