/* The picture of an image, or of a plain matrix. East is to the left. */
#include <float.h>
#include <inttypes.h>
#include <math.h>

#include "pictures/canvas.h"
#include "pictures/celestial.h"
#include "pictures/contours.h"
#include "pictures/framing.h"
#include "pictures/palette.h"
#include "pictures/polyline.h"
#include "pictures/ruler.h"
#include "pictures/show.h"
#include "records/sky_image.h"
#include "support/array.h"
#include "support/numeric.h"

enum { BEAM_CORNERS = 48 };

static const double deep_in_noise = 50; /* a restored image with such a peak is stretched */
static const double smooth_beam = 2.5;  /* pixels across it, for a zoom to interpolate */

/* One slice of an image or a matrix. */
typedef struct subject {
  wg_patch patch;
  int what;      /* a wgrid_pixels; of a matrix, WG_UNCHOSEN */
  double unit;   /* of the axes, in that of the patch */
  int is_smooth; /* so that it is better interpolated than shown as squares */
} subject;

static wgrid_status read_zoom(const wg_canvas *canvas, const wg_patch *patch, wg_zoom *zoom) {
  double middle[2];
  for (int axis = 0; axis < 2; axis++) {
    const int64_t pixel = patch->pixels.shape[axis] / 2;
    middle[axis] = patch->start[axis] + ((double)pixel + 0.5) * patch->step[axis];
  }
  return wg_read_zoom(&canvas->options->zoom, middle, zoom);
}

static wg_colour_stretch stretch_for(const wg_canvas *canvas, int what,
                                     const wg_value_range *range) {
  if (canvas->options->stretch != WG_UNCHOSEN)
    return (wg_colour_stretch)canvas->options->stretch;
  const int is_deep = fmax(-range->least, range->greatest) > deep_in_noise * range->noise;
  return (what == WGRID_RESTORED || what == WGRID_MODEL) && is_deep ? WG_ASINH : WG_LINEAR;
}

/* Turns the cells into the picture's shades, and explains them in its bar. */
static wgrid_status shade(const wg_canvas *canvas, int what, const wg_picture_cells *cells) {
  wg_picture *picture = canvas->picture;
  wg_colour_scale scale;
  WG_TRY(wg_choose_scale(stretch_for(canvas, what, &cells->range), canvas->options->limits,
                         &cells->range, &scale));
  for (int64_t k = 0; k < cells->count[0] * cells->count[1]; k++)
    cells->values[k] = wg_place_on(&scale, cells->values[k]);
  picture->shades =
      wgrid_column_major(cells->values, WGRID_FLOAT64, cells->count[0], cells->count[1]);
  wg_display_unit prefix = {"", 1};
  if (what == WGRID_PSF) {
    wg_append(&picture->bar.label, "response");
  } else if (what != WG_UNCHOSEN) {
    prefix = wg_flux_prefix(fmax(-scale.limits[0], scale.limits[1]));
    wg_append(&picture->bar.label, "%s%s", prefix.name, wg_pixel_unit((wgrid_pixels)what));
  }
  WG_TRY(wg_rule_scale(&picture->arena, &scale, prefix.size, fmax(1.5 * picture->aspect, 0.3),
                       &picture->bar));
  return wg_make_palette(&picture->arena, &picture->colours);
}

/* Sets the frame and fills it. The noise is that of the whole, which a zoom would overrate. */
static wgrid_status paint(wg_canvas *canvas, const subject *shown, const wgrid_array *whole) {
  wg_picture *picture = canvas->picture;
  const wg_patch *patch = &shown->patch;
  picture->x.range[1] = patch->start[0] / shown->unit;
  picture->x.range[0] = (patch->start[0] + wg_patch_width(patch, 0)) / shown->unit;
  picture->y.range[0] = patch->start[1] / shown->unit;
  picture->y.range[1] = (patch->start[1] + wg_patch_width(patch, 1)) / shown->unit;
  picture->aspect = wg_frame_aspect(wg_patch_width(patch, 1) / wg_patch_width(patch, 0));
  const int64_t most[2] = {(int64_t)((double)canvas->dots / fmax(picture->aspect, 1)),
                           (int64_t)((double)canvas->dots * fmin(picture->aspect, 1))};
  wg_background background;
  wg_picture_cells cells;
  WG_TRY(wg_measure_background(&picture->arena, whole, &background));
  WG_TRY(
      wg_reduce_to_cells(&canvas->run, &picture->arena, &patch->pixels, &background, most, &cells));
  const int64_t factor = wg_min(most[0] / cells.count[0], most[1] / cells.count[1]);
  if (shown->is_smooth && factor >= 3)
    WG_TRY(wg_refine_cells(&picture->arena, (factor - 1) | 1, &cells));
  WG_TRY(wg_trace_contours(&canvas->run, &canvas->options->contours, &cells, picture));
  return shade(canvas, shown->what, &cells);
}

/* The ticks are at least `finest` apart. */
static wgrid_status rule_axes(wg_picture *picture, const char *x, const char *y, const char *unit,
                              double finest) {
  wg_append(&picture->x.label, "%s, to the east (%s)", x, unit);
  wg_append(&picture->y.label, "%s, to the north (%s)", y, unit);
  for (int axis = 0; axis < 2; axis++) {
    wg_ruler *ruler = axis ? &picture->y : &picture->x;
    const double length = axis ? picture->aspect : 1 / picture->aspect;
    const double most = fabs(ruler->range[1] - ruler->range[0]) / finest / WG_TICKS_ACROSS;
    WG_TRY(wg_rule(&picture->arena, ruler->range[0], ruler->range[1], fmin(length, most), ruler));
  }
  return WGRID_OK;
}

/* The outline at half maximum, in the lower left corner, unless it would hide too much. */
static wgrid_status outline_beam(const wgrid_beam *beam, double unit, wg_picture *picture) {
  const double *x = picture->x.range, *y = picture->y.range;
  const double side = fmin(x[0] - x[1], y[1] - y[0]);
  const double major = beam->major / unit / 2, minor = beam->minor / unit / 2;
  if (!(major > 0 && minor > 0 && fmax(major, minor) < side / 4 && isfinite(beam->angle)))
    return WGRID_OK;
  const double east = sin(beam->angle), north = cos(beam->angle), gap = side / 30;
  const double middle[2] = {x[0] - gap - hypot(major * east, minor * north),
                            y[0] + gap + hypot(major * north, minor * east)};
  wg_polyline outline = {.arena = &picture->arena};
  for (int k = 0; k < BEAM_CORNERS; k++) {
    const double turn = 2 * WG_PI * k / BEAM_CORNERS;
    const double along = major * cos(turn), across = minor * sin(turn);
    WG_TRY(wg_add_point(&outline, middle[0] + along * east + across * north,
                        middle[1] + along * north - across * east));
  }
  picture->beam = wg_points_of(&outline);
  return WGRID_OK;
}

/* ---- Images ---- */

static wgrid_status choose_pixels(const wgrid_sky_image *image, int asked, wgrid_pixels *what) {
  static const wgrid_pixels preferred[] = {WGRID_RESTORED, WGRID_DIRTY, WGRID_MODEL, WGRID_RESIDUAL,
                                           WGRID_PSF};
  wg_text present = {""};
  for (size_t k = 0; k < WG_COUNT(preferred); k++) {
    *what = preferred[k];
    if (!wg_is_present(wg_pixels_of(image, *what)))
      continue;
    if (asked == WG_UNCHOSEN || asked == (int)*what)
      return WGRID_OK;
    wg_append(&present, "%s\"%s\"", *present.text ? ", " : "", wg_pixel_names[*what]);
  }
  if (!*present.text)
    return wg_fail(WGRID_ERROR_TYPE, "img has no pixels; it must have dirty, restored or the like");
  return wg_fail(WGRID_ERROR_VALUE, "what is \"%s\", which this image lacks; it has %s",
                 wg_show_subjects[asked], present.text);
}

static wgrid_status view_patch(const wg_cube *cube, int64_t slice, wg_patch *patch) {
  patch->pixels = wg_slice_of(&cube->pixels, cube->ny, slice);
  for (int axis = 0; axis < 2; axis++) {
    const int64_t middle = patch->pixels.shape[axis] / 2;
    const double step = patch->step[axis] = cube->pixsize[axis];
    patch->start[axis] = cube->center[axis] - ((double)middle + 0.5) * step;
    if (!(step > 1e-30 && step < 1e30 && fabs(patch->start[axis]) < 1e14 * step))
      return wg_fail(WGRID_ERROR_VALUE,
                     "img has pixels of %g about %g on axis %d; it must have l and m, or pixsize, "
                     "in radians. Show a plain matrix for pixels alone",
                     step, cube->center[axis], axis + 1);
  }
  return WGRID_OK;
}

static wg_display_unit unit_of(const wg_patch *patch) {
  double largest = 0;
  for (int axis = 0; axis < 2; axis++)
    largest =
        fmax(largest, fmax(-patch->start[axis], patch->start[axis] + wg_patch_width(patch, axis)));
  return wg_angle_unit(largest);
}

/* A model has no noise, so it takes the frame of its restored image. With high sidelobes CLEAN
 * scatters components over the field, and both take the frame of the dirty image. */
static wgrid_status frame_source(wg_canvas *canvas, const wgrid_sky_image *image, wgrid_pixels what,
                                 int64_t slice, double beam, wg_zoom *zoom) {
  const wgrid_pixels guide = what == WGRID_MODEL ? WGRID_RESTORED : what;
  if (what == WGRID_PSF || what == WGRID_RESIDUAL || !wg_is_present(wg_pixels_of(image, guide)))
    return WGRID_OK;
  wg_cube cube;
  int is_sparse = 0;
  if (wg_is_present(&image->psf) && wg_view_cube(image, WGRID_PSF, &cube) == WGRID_OK) {
    const wgrid_array psf = wg_slice_of(&cube.pixels, cube.ny, slice);
    WG_TRY(wg_has_high_sidelobes(&canvas->picture->arena, &psf, &is_sparse));
  }
  wg_patch patch;
  WG_TRY(
      wg_view_cube(image, is_sparse && wg_is_present(&image->dirty) ? WGRID_DIRTY : guide, &cube));
  WG_TRY(view_patch(&cube, slice, &patch));
  return wg_frame_emission(&canvas->run, &canvas->picture->arena, &patch, is_sparse, beam, zoom);
}

static void entitle(const wgrid_sky_image *image, wgrid_pixels what, const wg_cube *cube,
                    int64_t slice, wg_text *title) {
  static const char *const contents[] = {"dirty image", "point spread function", "model",
                                         "residual", "restored image"};
  wg_compose_title(title, image->object, image->telescope, contents[what]);
  wg_append_stokes(title, &image->stokes, slice % cube->stokes);
  if (cube->bands > 1) {
    const double freq = wg_get_band(image, slice / cube->stokes).freq;
    const wg_display_unit unit = wg_frequency_unit(freq);
    wg_append(title, ", %.7g %s", freq / unit.size, unit.name);
  }
}

wgrid_status wg_show_image(const wgrid_sky_image *image, const wg_show_options *options,
                           wg_picture *picture) {
  wg_canvas canvas;
  wgrid_pixels what;
  wg_cube cube;
  int64_t slice;
  WG_TRY(wg_begin_canvas(options, picture, &canvas));
  WG_TRY(wg_check_stokes("img.stokes", &image->stokes));
  WG_TRY(choose_pixels(image, options->what, &what));
  WG_TRY(wg_view_cube(image, what, &cube));
  WG_TRY(wg_read_slice(&options->slice, &image->stokes, cube.bands, &slice));
  const wgrid_beam beam = wg_get_band(image, slice / cube.stokes).beam;
  if (!canvas.has_title)
    entitle(image, what, &cube, slice, &picture->title);

  wg_patch whole;
  wg_zoom zoom;
  WG_TRY(view_patch(&cube, slice, &whole));
  WG_TRY(read_zoom(&canvas, &whole, &zoom));
  const int is_users_box = zoom.kind == WG_ZOOM_BOX;
  if (zoom.kind == WG_ZOOM_AUTO)
    WG_TRY(frame_source(&canvas, image, what, slice, beam.major, &zoom));
  subject shown = {.patch = whole, .what = (int)what};
  if (zoom.kind == WG_ZOOM_BOX)
    WG_TRY(wg_crop_patch(&zoom, &shown.patch));
  /* The user draws over the picture in this unit, so it does not depend on the pixels' values. */
  const wg_display_unit unit = unit_of(is_users_box ? &shown.patch : &whole);
  shown.unit = unit.size;
  shown.is_smooth = zoom.kind == WG_ZOOM_BOX && what != WGRID_MODEL &&
                    beam.minor >= smooth_beam * fmax(whole.step[0], whole.step[1]);

  WG_TRY(paint(&canvas, &shown, &whole.pixels));
  if (what != WGRID_MODEL)
    WG_TRY(outline_beam(&beam, unit.size, picture));
  return options->axes == WG_RADEC_AXES ? wg_rule_celestial(image, unit.size, picture)
                                        : rule_axes(picture, "l", "m", unit.name, DBL_MIN);
}

/* ---- Matrices ---- */

static wgrid_status check_matrix(const wgrid_array *matrix, int64_t slices,
                                 const wg_show_options *options) {
  if (wg_check_kind("x", matrix, WG_REAL_INPUT) != WGRID_OK)
    return wg_fail(WGRID_ERROR_TYPE, "%s. Show a real matrix, an image or an observation",
                   wgrid_message());
  if (wg_length(matrix) == 0 || slices < 1 || matrix->shape[1] % slices != 0)
    return wg_fail(WGRID_ERROR_SHAPE, "x is %" PRId64 " x %" PRId64 "; it must have pixels",
                   matrix->shape[0], matrix->shape[1]);
  if (options->what >= WG_SHOW_COVERAGE)
    return wg_fail(WGRID_ERROR_VALUE, "what is \"%s\", which needs an observation, not a matrix",
                   wg_show_subjects[options->what]);
  if (options->axes == WG_RADEC_AXES)
    return wg_fail(WGRID_ERROR_VALUE,
                   "axes is \"radec\", but a matrix has no place on the sky; show an image");
  return WGRID_OK;
}

wgrid_status wg_show_matrix(const wgrid_array *matrix, int64_t slices,
                            const wg_show_options *options, wg_picture *picture) {
  wg_canvas canvas;
  int64_t slice;
  WG_TRY(wg_begin_canvas(options, picture, &canvas));
  WG_TRY(check_matrix(matrix, slices, options));
  WG_TRY(wg_read_slice(&options->slice, &(wgrid_stokes_list){0}, slices, &slice));
  if (!canvas.has_title && slices > 1)
    wg_append(&picture->title, "slice %" PRId64 " of %" PRId64, slice + 1, slices);
  const wg_patch whole = {
      wg_slice_of(matrix, matrix->shape[1] / slices, slice), {0.5, 0.5}, {1, 1}};
  subject shown = {.patch = whole, .what = WG_UNCHOSEN, .unit = 1};
  wg_zoom zoom;
  WG_TRY(read_zoom(&canvas, &whole, &zoom));
  if (zoom.kind == WG_ZOOM_BOX)
    WG_TRY(wg_crop_patch(&zoom, &shown.patch));
  WG_TRY(paint(&canvas, &shown, &whole.pixels));
  return rule_axes(picture, "first index", "second index", "pixels", 1);
}
