#include "imaging/field.h"

#include <math.h>

#include "plan/options.h"
#include "support/numeric.h"

enum { LEAST_SIDE = 256, MOST_SIDE = 2048 };

static const double pixels_per_fringe = 4; /* of the longest baseline */
static const double shortest_fringes = 2;  /* across the field, of the shortest baseline */
static const double quartile_fringes = 20; /* and of the first quartile */
static const double widest_field = 1;      /* in direction cosines: 60 degrees */
static const double most_work = 0x1p27;    /* pixels times turns of the w term */

wgrid_status wg_check_partial_field(const wgrid_field *field) {
  wgrid_field filled = *field;
  for (int axis = 0; axis < 2; axis++) {
    filled.npix[axis] += filled.npix[axis] == 0;
    filled.pixsize[axis] += filled.pixsize[axis] == 0;
  }
  return wg_check_field(&filled);
}

static double n_at(double radius) {
  return sqrt(fmax(1 - radius * radius, 0));
}

/* The number of w planes, and so the time, follows the turns of the w term across the field. */
static double work_of(const wg_coverage *coverage, const double center[2], double side,
                      double pixsize) {
  const double offset = hypot(center[0], center[1]), reach = side * pixsize / sqrt(2);
  return side * side * coverage->largest_w * (n_at(fmax(offset - reach, 0)) - n_at(offset + reach));
}

/* Antennas stand at least a dish apart, so the shortest baseline hints at the primary beam. The
 * quartile overrules it in VLBI, where two stations may share a site. */
static int is_wide_enough(const wg_coverage *coverage, double width) {
  return coverage->shortest == 0 || width * coverage->shortest >= shortest_fringes ||
         width * coverage->quartile >= quartile_fringes;
}

static int64_t choose_side(const wg_coverage *coverage, const double center[2], double pixsize) {
  int64_t side = LEAST_SIDE;
  while (side < MOST_SIDE && !is_wide_enough(coverage, (double)side * pixsize))
    side *= 2;
  while (side > LEAST_SIDE && work_of(coverage, center, (double)side, pixsize) > most_work)
    side /= 2;
  while (side > 1 && (double)side * pixsize > widest_field)
    side /= 2;
  return side;
}

/* With unequal sides given, the longer one bounds the pixel, which stays square. */
static double choose_pixel(const wg_coverage *coverage, const int64_t npix[2]) {
  const int64_t side = wg_max(npix[0] ? npix[0] : LEAST_SIDE, npix[1] ? npix[1] : LEAST_SIDE);
  return 1 / fmax(pixels_per_fringe * coverage->longest, (double)side / widest_field);
}

void wg_complete_field(const wg_coverage *coverage, const double center[2], wgrid_field *field) {
  const double pixel = choose_pixel(coverage, field->npix);
  for (int axis = 0; axis < 2; axis++) {
    if (field->pixsize[axis] == 0)
      field->pixsize[axis] = pixel;
    if (field->npix[axis] == 0)
      field->npix[axis] = choose_side(coverage, center, field->pixsize[axis]);
  }
}
