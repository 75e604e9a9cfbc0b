#include "layout/sky.h"

#include <math.h>

#include "support/numeric.h"

double wg_sky_square(const wg_sky *sky, int axis, int64_t index) {
  /* Volatile: a fused multiply-add would move pixels across the horizon. */
  const volatile double offset = wg_sky_offset(sky, axis, index);
  const double cosine = sky->center[axis] + offset;
  const volatile double square = cosine * cosine;
  return square;
}

static double radius_squared(const wg_sky *sky, int64_t i, int64_t j) {
  return sky->is_curved ? wg_sky_square(sky, 0, i) + wg_sky_square(sky, 1, j) : 0;
}

int wg_sky_pixel(const wg_sky *sky, int64_t i, int64_t j, double *n_minus_1, double *factor) {
  const double r2 = radius_squared(sky, i, j), n = sqrt(wg_fmax(1 - r2, 0));
  *n_minus_1 = -r2 / (1 + n);
  *factor = sky->divide_by_n && r2 < WG_HORIZON ? 1 / n : 1;
  return r2 < WG_HORIZON;
}

static int64_t nearest_column(const wg_sky *sky, double l) {
  const double index = (l + wg_sky_reach(sky, 0) - sky->center[0]) / sky->pixsize[0];
  return (int64_t)wg_fmin(wg_fmax(index + 0.5, 0), (double)(sky->npix[0] - 1));
}

/* The last visible pixel of line j on the way from `inside`, which is visible, to `end`. */
static int64_t last_visible(const wg_sky *sky, int64_t j, int64_t inside, int64_t end) {
  if (radius_squared(sky, end, j) < WG_HORIZON)
    return end;
  while (end - inside > 1 || inside - end > 1) {
    const int64_t halfway = inside + (end - inside) / 2;
    *(radius_squared(sky, halfway, j) < WG_HORIZON ? &inside : &end) = halfway;
  }
  return inside;
}

typedef struct interval {
  double low, high;
  int64_t pixels;
} interval;

/* Of n - 1 less the slopes, over the visible pixels. It is concave along a line, so it is least
 * at an end and greatest beside the point where its derivative is zero. */
static interval sloped_range(const wg_sky *sky, const double slope[2]) {
  interval range = {HUGE_VAL, -HUGE_VAL, 0};
  const int64_t innermost = nearest_column(sky, 0);
  for (int64_t j = 0; j < sky->npix[1]; j++) {
    if (!(radius_squared(sky, innermost, j) < WG_HORIZON))
      continue;
    const int64_t first = last_visible(sky, j, innermost, 0);
    const int64_t last = last_visible(sky, j, innermost, sky->npix[0] - 1);
    const double top = -slope[0] * sqrt((1 - wg_sky_square(sky, 1, j)) / (1 + slope[0] * slope[0]));
    const int64_t near = nearest_column(sky, top);
    const int64_t columns[] = {first, last, near - 1, near, near + 1};
    for (size_t k = 0; k < WG_COUNT(columns); k++) {
      const int64_t i = wg_clamp(columns[k], first, last);
      double value, factor;
      wg_sky_pixel(sky, i, j, &value, &factor);
      value -= slope[0] * wg_sky_offset(sky, 0, i) + slope[1] * wg_sky_offset(sky, 1, j);
      range.low = wg_fmin(value, range.low);
      range.high = wg_fmax(value, range.high);
    }
    range.pixels += last - first + 1;
  }
  return range;
}

/* Takes the tangent plane at the centre, if that leaves clearly less depth. */
static void try_tangent(wg_sky *sky, interval *range) {
  const double r2 = radius_squared(sky, sky->npix[0] / 2, sky->npix[1] / 2);
  if (!(r2 < 0.99))
    return;
  const double slope[2] = {-sky->center[0] / sqrt(1 - r2), -sky->center[1] / sqrt(1 - r2)};
  const interval sloped = sloped_range(sky, slope);
  if (sloped.high - sloped.low < 0.9 * (range->high - range->low)) {
    *range = sloped;
    sky->slope[0] = slope[0];
    sky->slope[1] = slope[1];
  }
}

void wg_sky_init(wg_sky *sky, const wgrid_field *field, const wgrid_options *options) {
  *sky = (wg_sky){.npix = {field->npix[0], field->npix[1]},
                  .pixsize = {field->pixsize[0], field->pixsize[1]},
                  .center = {options->center[0], options->center[1]},
                  .is_curved = options->do_wgridding != 0,
                  .divide_by_n = options->divide_by_n != 0,
                  .visible = field->npix[0] * field->npix[1],
                  .is_facet = options->center[0] != 0 || options->center[1] != 0};
  if (!sky->is_curved)
    return;
  interval range = sloped_range(sky, sky->slope);
  sky->visible = range.pixels;
  if (!sky->visible)
    return;
  if (sky->is_facet)
    try_tangent(sky, &range);
  /* The margin is for rounding, which is all the depth that a tiny facet has. */
  sky->half_depth = (range.high - range.low) / 2 + 0x1p-50 * fabs(range.low);
  /* A facet's samples are turned anyway; other images leave that to the fewer points. */
  *(sky->is_facet ? &sky->height : &sky->middle) = (range.high + range.low) / 2;
}
