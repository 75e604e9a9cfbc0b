#include "clean/restore.h"

#include <math.h>

#include "clean/convolve.h"
#include "clean/noise.h"
#include "layout/pixels.h"
#include "plan/options.h"
#include "support/array.h"
#include "support/threads.h"

/* The residual of a slice, which is absent if the image's is. */
static wgrid_status view_residual(const wgrid_sky_image *image, int64_t slice, wgrid_array *view) {
  wg_cube cube;
  *view = (wgrid_array){0};
  if (!wg_is_present(&image->residual))
    return WGRID_OK;
  WG_TRY(wg_view_cube(image, WGRID_RESIDUAL, &cube));
  *view = wg_slice_of(&cube.pixels, cube.ny, slice);
  return WGRID_OK;
}

wgrid_status wg_restore_image(const wgrid_sky_image *image, wg_run *run) {
  wg_cube cube;
  WG_TRY(wg_view_cube(image, WGRID_MODEL, &cube));
  const int64_t slices = cube.stokes * cube.bands;
  const double fraction = (1 - run->done) / (double)slices;
  for (int64_t slice = 0; slice < slices; slice++) {
    wg_beam_convolution sum = {.model = wg_slice_of(&cube.pixels, cube.ny, slice),
                               .result = wg_slice_of(&image->restored, cube.ny, slice),
                               .beam = wg_get_band(image, slice / cube.stokes).beam,
                               .pixsize = {cube.pixsize[0], cube.pixsize[1]}};
    WG_TRY(view_residual(image, slice, &sum.residual));
    WG_TRY(wg_convolve_with_beam(&sum, run, fraction));
  }
  return WGRID_OK;
}

/* ---- For a solver's own model ---- */

/* Replaces the array by its view. An image without l or m has its size from its other pixels. */
static wgrid_status view_like(const wg_cube *like, wgrid_pixels what, wgrid_sky_image *image) {
  wgrid_array *pixels = wg_pixels_of(image, what);
  const wgrid_array given = *pixels;
  const int is_cube = like->stokes * like->bands > 1;
  return wg_view_matrix(
      wg_pixel_names[what], &given, WG_REAL_INPUT, like->nx, like->pixels.shape[1],
      is_cube ? "the size of img, for each of its Stokes parameters and bands" : "the size of img",
      pixels);
}

static wgrid_status view_geometry(const wgrid_sky_image *image, wg_cube *cube) {
  const int has_axes = wg_is_present(&image->l) && wg_is_present(&image->m);
  wgrid_pixels what = has_axes ? WGRID_MODEL : WGRID_DIRTY;
  while (what < WGRID_MODEL && !wg_is_present(wg_pixels_of(image, what)))
    what++;
  WG_TRY(wg_view_cube(image, what, cube));
  for (int axis = 0; axis < 2; axis++)
    if (!(cube->pixsize[axis] > 0 && isfinite(cube->pixsize[axis])))
      return wg_fail(WGRID_ERROR_VALUE, "img.pixsize is %g; it must be positive and finite",
                     cube->pixsize[axis]);
  return WGRID_OK;
}

static wgrid_status check_beam(wgrid_beam beam) {
  if (beam.major > 0 && beam.minor > 0 && isfinite(beam.major + beam.minor + beam.angle))
    return WGRID_OK;
  return wg_fail(WGRID_ERROR_VALUE,
                 "img.beam is %g x %g at an angle of %g; it must have two positive widths, in "
                 "radians, such as wgrid_image and wgrid_psf give",
                 beam.major, beam.minor, beam.angle);
}

/* Every pixel must be finite. The noise is of those above the horizon, if some are. */
static wgrid_status check_slice(wgrid_sky_image *image, const wg_cube *cube, int64_t slice,
                                wg_run *run) {
  const wgrid_field field = {{cube->nx, cube->ny}, {cube->pixsize[0], cube->pixsize[1]}};
  const wgrid_array model = wg_slice_of(&image->model, cube->ny, slice);
  wgrid_options options = {.center = {cube->center[0], cube->center[1]}};
  wg_sky sky;
  wgrid_array residual;
  double peak, noise;
  wg_sky_init(&sky, &field, &options);
  WG_TRY(wg_pixels_peak(&(wg_pixels){model, .name = "model"}, &sky, run, &peak));
  if (peak > 0 || cube->bands == 1)
    WG_TRY(check_beam(wg_get_band(image, slice / cube->stokes).beam));
  WG_TRY(view_residual(image, slice, &residual));
  if (!wg_is_present(&residual))
    return WGRID_OK;
  WG_TRY(wg_pixels_peak(&(wg_pixels){residual, .name = "residual"}, &sky, run, &peak));
  options.do_wgridding = hypot(cube->center[0], cube->center[1]) < 1;
  wg_sky_init(&sky, &field, &options);
  WG_TRY(wg_measure_noise(&residual, &sky, 1, run, &noise));
  wg_set(&image->noise, slice % cube->stokes, slice / cube->stokes, noise, 0);
  return WGRID_OK;
}

static wgrid_status restore(const wgrid_callbacks *host, wg_run *run, wgrid_sky_image *image) {
  wg_cube cube;
  WG_TRY(view_geometry(image, &cube));
  WG_TRY(view_like(&cube, WGRID_MODEL, image));
  wg_run_allot(run, 2e-8 * (double)wg_length(&cube.pixels));
  if (wg_is_present(&image->residual)) {
    WG_TRY(view_like(&cube, WGRID_RESIDUAL, image));
    WG_TRY(wg_result_array(host, &image->storage, "noise", WGRID_FLOAT64, cube.stokes, cube.bands,
                           &image->noise));
  }
  for (int64_t slice = 0; slice < cube.stokes * cube.bands; slice++)
    WG_TRY(check_slice(image, &cube, slice, run));
  const int is_single = image->model.type == WGRID_FLOAT32 || image->residual.type == WGRID_FLOAT32;
  WG_TRY(wg_result_array(host, &image->storage, "restored",
                         is_single ? WGRID_FLOAT32 : WGRID_FLOAT64, cube.nx, cube.pixels.shape[1],
                         &image->restored));
  return wg_restore_image(image, run);
}

wgrid_status wgrid_restore(const wgrid_sky_image *image, const wgrid_array *model,
                           const wgrid_array *residual, const wgrid_options *options,
                           wgrid_sky_image *result) {
  wgrid_sky_image made;
  wgrid_options resolved;
  if (result && result == image)
    return wg_fail(WGRID_ERROR_VALUE, "result is image; it must be a struct of its own");
  WG_TRY(wg_sky_image_begin(result));
  WG_TRY(wg_sky_image_adopt(image, &made));
  WG_TRY(wg_options_resolve(options, &resolved));
  WG_TRY(wg_check_kind("model", model, WG_REAL_INPUT));
  made.model = *model;
  made.restored = made.noise = (wgrid_array){0};
  made.residual = wg_is_present(residual) ? *residual : made.noise;
  made.storage = NULL;
  made.iterations = made.major_cycles = 0;
  made.stopped[0] = '\0';
  wg_run run;
  wg_run_begin(&run, &resolved.callbacks, resolved.progress, wg_thread_count(resolved.nthreads));
  return wg_sky_image_deliver(wg_run_end(&run, restore(&resolved.callbacks, &run, &made)), &made,
                              result);
}
