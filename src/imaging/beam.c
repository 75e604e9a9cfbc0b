#include "imaging/beam.h"

#include <math.h>

#include "support/array.h"
#include "support/memory.h"
#include "support/numeric.h"

enum { PATCH_SIDE = 64, MOST_PATCHES = 6 };

static const double least_pixels = 3;     /* across a beam that is fitted on the image itself */
static const double most_elongation = 4;  /* of that beam, in pixels */
static const double patch_pixels = 10;    /* across the beam on a patch */
static const double zoom = 4;             /* from a patch that was too small to the next */
static const double endless_ratio = 1e6;  /* rounding hides the length of a longer ellipse */
static const double width_of_the_sky = 2; /* in direction cosines */

static double width_of(double eigenvalue) {
  return eigenvalue > 0 ? 2 * sqrt(log(2) / eigenvalue) : HUGE_VAL;
}

/* With x to the east and y to the north. A width may be infinite. */
static wgrid_beam beam_of(wg_quadratic shape) {
  const double mean = (shape.xx + shape.yy) / 2,
               spread = hypot((shape.xx - shape.yy) / 2, shape.xy);
  wgrid_beam beam = {width_of(mean - spread), width_of(mean + spread),
                     atan2(0 - 2 * shape.xy, shape.xx - shape.yy) / 2};
  if (beam.major > endless_ratio * beam.minor)
    beam.major = HUGE_VAL;
  return beam;
}

static double product(wg_quadratic shape, const double a[2], const double b[2]) {
  return shape.xx * a[0] * b[0] + shape.xy * (a[0] * b[1] + a[1] * b[0]) + shape.yy * a[1] * b[1];
}

static wg_quadratic in_pixels(wg_quadratic shape, wg_pixel_steps steps) {
  return (wg_quadratic){product(shape, steps.x, steps.x), product(shape, steps.x, steps.y),
                        product(shape, steps.y, steps.y)};
}

static wg_quadratic on_the_sky(wg_quadratic shape, wg_pixel_steps steps) {
  const double area = steps.x[0] * steps.y[1] - steps.x[1] * steps.y[0];
  return in_pixels(shape, (wg_pixel_steps){{steps.y[1] / area, -steps.x[1] / area},
                                           {-steps.y[0] / area, steps.x[0] / area}});
}

/* Pixels in which `beam` is round. Along an endless axis nothing changes, so any step does. */
static wg_pixel_steps steps_for(wgrid_beam beam) {
  const double along = (isinf(beam.major) ? beam.minor : beam.major) / patch_pixels;
  const double across = beam.minor / patch_pixels, sine = sin(beam.angle), cosine = cos(beam.angle);
  return (wg_pixel_steps){{across * cosine, -across * sine}, {along * sine, along * cosine}};
}

/* Fits a small image of the main lobe, whose pixels are turned and stretched to suit it. Short
 * baselines with much of the weight make the lobe wider than its curvature suggests. */
static wgrid_status fit_patches(const wg_imager *imager, double fraction, wg_arena *arena,
                                wgrid_beam *beam) {
  double *pixels;
  WG_NEW(arena, pixels, (int64_t)PATCH_SIDE * PATCH_SIDE);
  const wgrid_array patch = wgrid_column_major(pixels, WGRID_FLOAT64, PATCH_SIDE, PATCH_SIDE);
  const int is_endless = isinf(beam->major);
  wgrid_beam guess = *beam;
  for (int k = 0; k < MOST_PATCHES; k++) {
    wg_lobe lobe;
    const wg_pixel_steps steps = steps_for(guess);
    WG_TRY(wg_make_flat_psf(imager, steps, fraction / (2 << k), &patch));
    WG_TRY(wg_fit_lobe(&patch, &lobe));
    if (!lobe.is_fitted)
      break;
    *beam = beam_of(on_the_sky(lobe.shape, steps));
    if (is_endless)
      *beam = (wgrid_beam){HUGE_VAL, beam->minor, guess.angle};
    if (lobe.is_whole || (is_endless && beam->minor < zoom * guess.minor))
      break;
    guess.major *= zoom;
    guess.minor *= zoom;
  }
  return WGRID_OK;
}

/* Leaves `*is_done` off if the image does not show the lobe well. */
static wgrid_status fit_image(const wgrid_field *field, const wg_psf_peak *peak,
                              const wgrid_array *psf, wgrid_beam *beam, int *is_done) {
  const wg_pixel_steps steps = {{field->pixsize[0], 0}, {0, field->pixsize[1]}};
  const wgrid_beam expected = beam_of(in_pixels(peak->curvature, steps));
  if (expected.minor < least_pixels || expected.major > most_elongation * expected.minor)
    return WGRID_OK;
  wg_lobe lobe;
  WG_TRY(wg_fit_lobe(psf, &lobe));
  *is_done = lobe.is_fitted && lobe.is_whole;
  if (*is_done)
    *beam = beam_of(on_the_sky(lobe.shape, steps));
  return WGRID_OK;
}

wgrid_status wg_fit_beam(const wg_imager *imager, const wgrid_array *psf, double fraction,
                         wgrid_beam *beam) {
  *beam = beam_of(imager->peak.curvature);
  int is_done = beam->minor >= width_of_the_sky;
  if (!is_done)
    WG_TRY(fit_image(&imager->job->field, &imager->peak, psf, beam, &is_done));
  wg_arena arena = {0};
  const wgrid_status status = is_done ? WGRID_OK : fit_patches(imager, fraction, &arena, beam);
  wg_arena_free(&arena);
  beam->major = fmin(beam->major, width_of_the_sky);
  beam->minor = fmin(beam->minor, width_of_the_sky);
  return status;
}
