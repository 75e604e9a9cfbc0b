#include "pictures/framing.h"

#include <math.h>

#include "support/array.h"
#include "support/numeric.h"

enum { LEAST_SIDE = 200, SEARCH_CELLS = 256 };

static const double emission_in_noise = 7; /* which noise alone does not reach */
static const double high_sidelobes = 0.04; /* their rms, over the peak */
static const double margin = 1.4;          /* the frame over the emission */
static const double least_beams = 8;       /* across the frame */
static const double least_gain = 1.5, most_gain = 8;

wgrid_status wg_crop_patch(const wg_zoom *zoom, wg_patch *patch) {
  const double slack = 1e-6; /* pixels: an edge that is given takes no more */
  wgrid_array *pixels = &patch->pixels;
  for (int axis = 0; axis < 2; axis++) {
    const double *box = zoom->box[axis], start = patch->start[axis], step = patch->step[axis];
    const double first = fmax(floor((box[0] - start) / step + slack), 0);
    const double end = fmin(ceil((box[1] - start) / step - slack), (double)pixels->shape[axis]);
    if (!(first < end))
      return wg_fail(WGRID_ERROR_VALUE,
                     "zoom goes from %g to %g on axis %d, and holds no pixel; the image goes from "
                     "%g to %g",
                     box[0], box[1], axis + 1, start, start + wg_patch_width(patch, axis));
    const int64_t skipped = (int64_t)first * pixels->stride[axis];
    pixels->data = (char *)pixels->data + skipped * (int64_t)wg_type_size(pixels->type);
    pixels->shape[axis] = (int64_t)(end - first);
    patch->start[axis] += first * step;
  }
  return WGRID_OK;
}

/* Bounds the cells that differ from `level` by at least `least`, in fractions of the image. Gives
 * whether there is any. */
static int bound_cells(const wg_picture_cells *cells, double level, double least,
                       double bounds[2][2]) {
  bounds[0][0] = bounds[1][0] = 1;
  bounds[0][1] = bounds[1][1] = 0;
  for (int64_t k = 0; k < cells->count[0] * cells->count[1]; k++) {
    if (!(fabs(cells->values[k] - level) >= least))
      continue;
    const int64_t index[2] = {k % cells->count[0], k / cells->count[0]};
    for (int axis = 0; axis < 2; axis++) {
      const double count = (double)cells->count[axis];
      bounds[axis][0] = fmin(bounds[axis][0], (double)index[axis] / count);
      bounds[axis][1] = fmax(bounds[axis][1], (double)(index[axis] + 1) / count);
    }
  }
  return bounds[0][0] < bounds[0][1];
}

/* A square about the bounds, inside the image, if it is worth the enlargement. */
static void frame_bounds(const wg_patch *patch, double bounds[2][2], double beam, wg_zoom *zoom) {
  const double widths[2] = {wg_patch_width(patch, 0), wg_patch_width(patch, 1)};
  double side = fmax(least_beams * beam, fmax(widths[0], widths[1]) / most_gain);
  for (int axis = 0; axis < 2; axis++)
    side = fmax(side, margin * (bounds[axis][1] - bounds[axis][0]) * widths[axis]);
  if (least_gain * side > fmin(widths[0], widths[1]))
    return;
  zoom->kind = WG_ZOOM_BOX;
  for (int axis = 0; axis < 2; axis++) {
    const double middle = (bounds[axis][0] + bounds[axis][1]) / 2 * widths[axis];
    const double offset = fmin(fmax(middle - side / 2, 0), widths[axis] - side);
    zoom->box[axis][0] = patch->start[axis] + offset;
    zoom->box[axis][1] = zoom->box[axis][0] + side;
  }
}

wgrid_status wg_has_high_sidelobes(wg_arena *arena, const wgrid_array *psf, int *are_high) {
  wg_background sidelobes;
  WG_TRY(wg_measure_background(arena, psf, &sidelobes));
  *are_high = sidelobes.noise > high_sidelobes;
  return WGRID_OK;
}

wgrid_status wg_frame_emission(wg_run *run, wg_arena *arena, const wg_patch *patch,
                               int has_high_sidelobes, double beam, wg_zoom *zoom) {
  if (wg_min(patch->pixels.shape[0], patch->pixels.shape[1]) < LEAST_SIDE || !(beam > 0))
    return WGRID_OK;
  wg_background sky;
  WG_TRY(wg_measure_background(arena, &patch->pixels, &sky));
  if (sky.noise == 0)
    return WGRID_OK;

  wg_picture_cells cells;
  WG_TRY(wg_reduce_to_cells(run, arena, &patch->pixels, &sky,
                            (int64_t[]){SEARCH_CELLS, SEARCH_CELLS}, &cells));
  double least = emission_in_noise * sky.noise, bounds[2][2];
  if (has_high_sidelobes)
    least = fmin(least, cells.range.greatest - sky.level);
  if (bound_cells(&cells, sky.level, least, bounds))
    frame_bounds(patch, bounds, beam, zoom);
  return WGRID_OK;
}
