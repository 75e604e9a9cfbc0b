#include "records/sky_image.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

#include "support/array.h"
#include "support/numeric.h"

const char *const wg_pixel_names[] = {"dirty", "psf", "model", "residual", "restored", NULL};

wgrid_array *wg_pixels_of(const wgrid_sky_image *image, wgrid_pixels what) {
  const wgrid_array *const arrays[] = {&image->dirty, &image->psf, &image->model, &image->residual,
                                       &image->restored};
  return (wgrid_array *)arrays[what];
}

const char *wg_pixel_unit(wgrid_pixels what) {
  return what == WGRID_MODEL ? "Jy/pixel" : "Jy/beam";
}

/* ---- Bands ---- */

#define BAND_FIELD(name, array, value)                                                             \
  { name, #array, offsetof(wgrid_sky_image, array), offsetof(wg_image_band, value) }
static const struct {
  const char *name, *array_name;
  size_t array, value; /* offsets */
} band_fields[] = {BAND_FIELD("img.freq", band_freq, freq),
                   BAND_FIELD("img.bandwidth", band_width, bandwidth),
                   BAND_FIELD("img.beam.major", band_major, beam.major),
                   BAND_FIELD("img.beam.minor", band_minor, beam.minor),
                   BAND_FIELD("img.beam.angle", band_angle, beam.angle)};

static wgrid_array *band_array(const wgrid_sky_image *image, size_t field) {
  return (wgrid_array *)((char *)image + band_fields[field].array);
}

static double *band_value(const wg_image_band *values, size_t field) {
  return (double *)((char *)values + band_fields[field].value);
}

static int64_t bands_of(const wgrid_sky_image *image) {
  return wg_is_present(&image->band_freq) ? wg_length(&image->band_freq) : 1;
}

wgrid_status wg_count_bands(const wgrid_sky_image *image, int64_t *count) {
  for (size_t k = 0; k < WG_COUNT(band_fields); k++) {
    wgrid_array column;
    if (!wg_is_present(band_array(image, k)))
      continue;
    WG_TRY(wg_view_vector(band_fields[k].name, band_array(image, k), WG_REAL_INPUT, &column));
    if (column.shape[0] == 0 || column.shape[0] != bands_of(image))
      return wg_fail(WGRID_ERROR_SHAPE,
                     "%s has %" PRId64 " values; it must have one, or one for each band in "
                     "img.freq",
                     band_fields[k].name, column.shape[0]);
  }
  *count = bands_of(image);
  return WGRID_OK;
}

wg_image_band wg_get_band(const wgrid_sky_image *image, int64_t band) {
  wg_image_band values = {image->freq, image->bandwidth, image->beam};
  for (size_t k = 0; k < WG_COUNT(band_fields); k++) {
    const wgrid_array *array = band_array(image, k);
    if (wg_is_present(array))
      *band_value(&values, k) =
          array->shape[1] == 1 ? wg_get(array, band, 0) : wg_get(array, 0, band);
  }
  return values;
}

wgrid_status wg_bands_allocate(const wgrid_callbacks *callbacks, int64_t count,
                               wgrid_sky_image *image) {
  for (size_t k = 0; count > 1 && k < WG_COUNT(band_fields); k++)
    WG_TRY(wg_result_array(callbacks, &image->storage, band_fields[k].array_name, WGRID_FLOAT64,
                           count, 1, band_array(image, k)));
  return WGRID_OK;
}

void wg_set_band(wgrid_sky_image *image, int64_t band, const wg_image_band *values) {
  if (band == 0) {
    image->freq = values->freq;
    image->bandwidth = values->bandwidth;
    image->beam = values->beam;
  }
  for (size_t k = 0; k < WG_COUNT(band_fields); k++)
    if (wg_is_present(band_array(image, k)))
      wg_set(band_array(image, k), band, 0, *band_value(values, k), 0);
}

/* ---- Pixels ---- */

static const char *const axis_names[] = {"img.l", "img.m"};

/* Takes the step and the middle of one axis from its coordinates. Those that agree with the
 * image's own pixsize and center leave them their bits. */
static wgrid_status follow_axis(const wgrid_array *values, int axis, wg_cube *cube) {
  const int64_t count = values->shape[0], middle = count / 2;
  const double first = wg_get(values, 0, 0), last = wg_get(values, count - 1, 0);
  const double step = count > 1 ? (last - first) / (double)(count - 1) : cube->pixsize[axis];
  const double rounding = values->type == WGRID_FLOAT32 ? 0x1p-22 : 0x1p-50;
  const double slack = 1e-6 * fabs(step) + rounding * wg_fmax(fabs(first), fabs(last));
  for (int64_t k = 0; k < count; k++)
    if (!(fabs(wg_get(values, k, 0) - first - (double)k * step) <= slack &&
          (step > 0 || count == 1)))
      return wg_fail(WGRID_ERROR_VALUE,
                     "%s is %g at pixel %" PRId64 "; it must rise in equal steps", axis_names[axis],
                     wg_get(values, k, 0), k + 1);
  if (!(fabs(step - cube->pixsize[axis]) * (double)count <= 2 * slack))
    cube->pixsize[axis] = step;
  if (!(fabs(wg_get(values, middle, 0) - cube->center[axis]) <= slack))
    cube->center[axis] = wg_get(values, middle, 0);
  return WGRID_OK;
}

/* Where the image has coordinates along `axis`, they give its length. */
static wgrid_status view_axis(const wgrid_array *given, int axis, wg_cube *cube, int64_t *length) {
  wgrid_array values;
  if (!wg_is_present(given))
    return WGRID_OK;
  WG_TRY(wg_view_vector(axis_names[axis], given, WG_REAL_INPUT, &values));
  *length = values.shape[0];
  return *length > 0 ? follow_axis(&values, axis, cube) : WGRID_OK;
}

wgrid_status wg_view_cube(const wgrid_sky_image *image, wgrid_pixels what, wg_cube *cube) {
  if ((unsigned)what > WGRID_RESTORED)
    return wg_fail(WGRID_ERROR_VALUE, "what is %d; it must be a wgrid_pixels", (int)what);
  const char *name = wg_pixel_names[what];
  const wgrid_array *pixels = wg_pixels_of(image, what);
  WG_TRY(wg_check_kind(name, pixels, WG_REAL_INPUT));
  if (wg_length(pixels) == 0)
    return wg_fail(WGRID_ERROR_SHAPE, "%s is %" PRId64 " x %" PRId64 "; it must have pixels", name,
                   pixels->shape[0], pixels->shape[1]);
  *cube = (wg_cube){.stokes = wg_stokes_slices(&image->stokes),
                    .pixsize = {image->pixsize[0], image->pixsize[1]},
                    .center = {image->center[0], image->center[1]}};
  WG_TRY(wg_count_bands(image, &cube->bands));
  const int64_t slices = cube->stokes * cube->bands;
  cube->nx = pixels->shape[0];
  cube->ny = wg_ceil_div(pixels->shape[1], slices);
  WG_TRY(view_axis(&image->l, 0, cube, &cube->nx));
  WG_TRY(view_axis(&image->m, 1, cube, &cube->ny));
  return wg_view_matrix(name, pixels, WG_REAL_INPUT, cube->nx, cube->ny * slices,
                        slices > 1 ? "the lengths of l and m, for each of img.stokes and img.freq"
                                   : "the lengths of l and m",
                        &cube->pixels);
}

static wgrid_status make_axis(const wgrid_callbacks *callbacks, int axis, int64_t length,
                              wgrid_sky_image *image) {
  wgrid_array *values = axis == 0 ? &image->l : &image->m;
  WG_TRY(wg_result_array(callbacks, &image->storage, axis == 0 ? "l" : "m", WGRID_FLOAT64, length,
                         1, values));
  const int64_t middle = length / 2;
  for (int64_t k = 0; k < length; k++)
    wg_set(values, k, 0, image->center[axis] + (double)(k - middle) * image->pixsize[axis], 0);
  return WGRID_OK;
}

wgrid_status wg_axes_allocate(const wgrid_callbacks *callbacks, int64_t nx, int64_t ny,
                              wgrid_sky_image *image) {
  WG_TRY(make_axis(callbacks, 0, nx, image));
  return make_axis(callbacks, 1, ny, image);
}

wgrid_status wg_pixels_allocate(const wgrid_callbacks *callbacks, wgrid_pixels what,
                                wgrid_type type, wgrid_sky_image *image) {
  const int64_t slices = wg_stokes_slices(&image->stokes) * bands_of(image);
  return wg_result_array(callbacks, &image->storage, wg_pixel_names[what], type,
                         wg_length(&image->l), wg_length(&image->m) * slices,
                         wg_pixels_of(image, what));
}

void wg_image_inherit(const wgrid_observation *obs, wgrid_sky_image *image) {
  image->ra = obs->ra;
  image->dec = obs->dec;
  image->equinox = obs->equinox;
  image->stokes = obs->stokes;
  memcpy(image->telescope, obs->telescope, WGRID_NAME_SIZE);
  memcpy(image->object, obs->object, WGRID_NAME_SIZE);
  memcpy(image->radesys, obs->radesys, WGRID_NAME_SIZE);
  memcpy(image->specsys, obs->specsys, WGRID_NAME_SIZE);
}
