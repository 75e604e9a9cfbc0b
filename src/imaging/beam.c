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

/* The offset on the sky of one pixel along x and along y. */
typedef struct pixel_steps {
  double x[2], y[2];
} pixel_steps;

typedef struct moment_sums {
  const double *tilt;
  double (*of_tile)[4];
} moment_sums;

static void add_moments(void *context, const wg_strip *strip, int thread) {
  (void)thread;
  const moment_sums *sums = context;
  double total = 0, uu = 0, uv = 0, vv = 0;
  for (int64_t k = 0; k < strip->count; k++) {
    const double wgt = strip->wgt[k], w = strip->uvw[2][k];
    if (wgt == 0)
      continue;
    const double u = (strip->uvw[0][k] + sums->tilt[0] * w) * strip->per_metre;
    const double v = (strip->uvw[1][k] + sums->tilt[1] * w) * strip->per_metre;
    total += wgt;
    uu += wgt * u * u;
    uv += wgt * u * v;
    vv += wgt * v * v;
  }
  const double found[4] = {total, uu, uv, vv};
  for (int k = 0; k < 4; k++)
    sums->of_tile[strip->tile][k] += found[k];
}

/* Near the peak, the mean of cos(2 pi (u l + v m)) is 1 - 2 pi^2 mean((u l + v m)^2). */
wgrid_status wg_measure_peak(wg_imaging_job *job, double fraction, wg_peak *peak) {
  const double *center = job->options.center;
  const double n = sqrt(1 - center[0] * center[0] - center[1] * center[1]);
  for (int axis = 0; axis < 2; axis++)
    peak->tilt[axis] = job->options.do_wgridding ? center[axis] / n : 0;
  const int64_t tiles = wg_tile_count(&job->selection);
  wg_arena arena = {0};
  moment_sums sums = {.tilt = peak->tilt};
  WG_NEW(&arena, sums.of_tile, tiles);
  const wgrid_status status =
      wg_visit_strips(&job->selection, &job->run, fraction, add_moments, &sums);
  double all[4] = {0};
  for (int64_t tile = 0; tile < tiles; tile++)
    for (int k = 0; k < 4; k++)
      all[k] += sums.of_tile[tile][k];
  wg_arena_free(&arena);
  const double factor = 2 * WG_PI * WG_PI / all[0];
  peak->total = all[0];
  peak->curvature = (wg_quadratic){factor * all[1], factor * all[2], factor * all[3]};
  return status;
}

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

static wg_quadratic in_pixels(wg_quadratic shape, pixel_steps steps) {
  return (wg_quadratic){product(shape, steps.x, steps.x), product(shape, steps.x, steps.y),
                        product(shape, steps.y, steps.y)};
}

static wg_quadratic on_the_sky(wg_quadratic shape, pixel_steps steps) {
  const double area = steps.x[0] * steps.y[1] - steps.x[1] * steps.y[0];
  return in_pixels(shape, (pixel_steps){{steps.y[1] / area, -steps.x[1] / area},
                                        {-steps.y[0] / area, steps.x[0] / area}});
}

/* Pixels in which `beam` is round. Along an endless axis nothing changes, so any step does. */
static pixel_steps steps_for(wgrid_beam beam) {
  const double along = (isinf(beam.major) ? beam.minor : beam.major) / patch_pixels;
  const double across = beam.minor / patch_pixels, sine = sin(beam.angle), cosine = cos(beam.angle);
  return (pixel_steps){{across * cosine, -across * sine}, {along * sine, along * cosine}};
}

wgrid_array wg_unit_visibilities(const wg_selection *selection) {
  static const float one[2] = {1, 0};
  return (wgrid_array){
      (void *)one, WGRID_COMPLEX64, {selection->rows, selection->channels}, {0, 0}};
}

/* A small image of the main lobe, whose pixels may be turned and stretched. */
typedef struct patch {
  wg_imaging_job *job;
  const double *tilt;
  pixel_steps steps;
  double (*uvw)[3]; /* such that a pixel has size 1 */
  double *pixels;
} patch;

static void project_rows(void *context, int64_t block, int thread) {
  (void)thread;
  const patch *view = context;
  const wg_selection *selection = &view->job->selection;
  for (int64_t row = block * WG_STRIP; row < wg_min((block + 1) * WG_STRIP, selection->rows);
       row++) {
    double uvw[3];
    wg_get_line(&selection->uvw, row, 0, 1, 3, uvw);
    const double w = selection->signs[2] * uvw[2];
    const double u = selection->signs[0] * uvw[0] + view->tilt[0] * w;
    const double v = selection->signs[1] * uvw[1] + view->tilt[1] * w;
    view->uvw[row][0] = u * view->steps.x[0] + v * view->steps.x[1];
    view->uvw[row][1] = u * view->steps.y[0] + v * view->steps.y[1];
  }
}

static wgrid_status fit_patch(patch *view, wg_relay *relay, double fraction, wg_lobe *lobe) {
  wg_imaging_job *job = view->job;
  const int64_t rows = job->selection.rows;
  WG_TRY(wg_parallel(&job->run, wg_ceil_div(rows, WG_STRIP), project_rows, view));
  wgrid_options options;
  wgrid_options_init(&options, sizeof options);
  options.callbacks = job->options.callbacks;
  options.wgt = job->options.wgt;
  options.mask = job->options.mask;
  options.nthreads = job->options.nthreads;
  options.do_wgridding = options.warnings = 0;
  const wgrid_field field = {{PATCH_SIDE, PATCH_SIDE}, {1, 1}};
  const wgrid_array uvw = wgrid_row_major(view->uvw, WGRID_FLOAT64, rows, 3);
  const wgrid_array vis = wg_unit_visibilities(&job->selection);
  const wgrid_array psf = wgrid_row_major(view->pixels, WGRID_FLOAT64, PATCH_SIDE, PATCH_SIDE);
  wg_relay_expect(relay, fraction);
  WG_TRY(wgrid_vis2dirty(&uvw, &job->selection.freq, &vis, &field, &options, &psf));
  return wg_fit_lobe(&psf, lobe);
}

/* Short baselines with much of the weight make the lobe wider than its curvature suggests. */
static wgrid_status fit_patches(patch *view, wg_relay *relay, double fraction, wg_arena *arena,
                                wgrid_beam *beam) {
  WG_NEW(arena, view->uvw, view->job->selection.rows);
  WG_NEW(arena, view->pixels, (int64_t)PATCH_SIDE * PATCH_SIDE);
  const int is_endless = isinf(beam->major);
  wgrid_beam guess = *beam;
  for (int k = 0; k < MOST_PATCHES; k++) {
    wg_lobe lobe;
    view->steps = steps_for(guess);
    WG_TRY(fit_patch(view, relay, fraction / (2 << k), &lobe));
    if (!lobe.is_fitted)
      break;
    *beam = beam_of(on_the_sky(lobe.shape, view->steps));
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
static wgrid_status fit_image(const wgrid_field *field, const wg_peak *peak, const wgrid_array *psf,
                              wgrid_beam *beam, int *is_done) {
  const pixel_steps steps = {{field->pixsize[0], 0}, {0, field->pixsize[1]}};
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

wgrid_status wg_fit_beam(wg_imaging_job *job, const wg_peak *peak, const wgrid_array *psf,
                         wg_relay *relay, double fraction, wgrid_beam *beam) {
  *beam = beam_of(peak->curvature);
  int is_done = beam->minor >= width_of_the_sky;
  if (!is_done)
    WG_TRY(fit_image(&job->field, peak, psf, beam, &is_done));
  wgrid_status status = WGRID_OK;
  if (!is_done) {
    wg_arena arena = {0};
    status = fit_patches(&(patch){.job = job, .tilt = peak->tilt}, relay, fraction, &arena, beam);
    wg_arena_free(&arena);
  }
  beam->major = fmin(beam->major, width_of_the_sky);
  beam->minor = fmin(beam->minor, width_of_the_sky);
  return status;
}
