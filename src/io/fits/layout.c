#include "io/fits/layout.h"

#include <math.h>
#include <stdlib.h>

#include "io/text.h"
#include "support/array.h"
#include "support/numeric.h"

enum { LONGEST_SIDE = 1 << 21 }; /* of a padded image */

typedef struct bounded {
  const char *name;
  double value, least, most;
  const char *needed;
} bounded;

static const double tiny = 1e-100, huge = 1e100;

static wgrid_status check_bounds(const bounded *numbers, size_t count) {
  for (const bounded *each = numbers; each < numbers + count; each++)
    if (!(each->value >= each->least && each->value <= each->most))
      return wg_fail(WGRID_ERROR_VALUE, "the image's %s is %g; it must be %s", each->name,
                     each->value, each->needed);
  return WGRID_OK;
}

static wgrid_status check_place(const wgrid_sky_image *image, const wg_cube *cube) {
  const double pole = WG_PI / 2 * (1 + 1e-7);
  const bounded numbers[] = {
      {"pixsize", cube->pixsize[0], tiny, huge, "above zero, in radians"},
      {"pixsize", cube->pixsize[1], tiny, huge, "above zero, in radians"},
      {"center", cube->center[0], -huge, huge, "a direction cosine"},
      {"center", cube->center[1], -huge, huge, "a direction cosine"},
      {"ra", image->ra, -huge, huge, "in radians"},
      {"dec", image->dec, -pole, pole, "from -pi/2 to pi/2, in radians"},
      {"equinox", image->equinox, 0, 1e4, "a year, or 0 if unknown"},
      {"time", image->time, -huge, huge, "a Modified Julian Date, or 0 if unknown"}};
  return check_bounds(numbers, WG_COUNT(numbers));
}

static wgrid_status check_band(const wg_image_band *band, int is_alone) {
  const bounded numbers[] = {
      {"freq", band->freq, is_alone ? 0 : tiny, huge,
       is_alone ? "in Hz, or 0 if unknown" : "above zero in each band, in Hz"},
      {"bandwidth", band->bandwidth, 0, huge, "in Hz, or 0 if unknown"},
      {"beam major", band->beam.major, 0, huge, "in radians, or 0 if unknown"},
      {"beam minor", band->beam.minor, 0, huge, "in radians, or 0 if unknown"},
      {"beam angle", band->beam.angle, -huge, huge, "in radians"}};
  return check_bounds(numbers, WG_COUNT(numbers));
}

/* ---- The sky's axes ---- */

/* The SIN projection's plane coordinates are l and m themselves, so a facet only moves the
 * reference pixel. Index i is the file's pixel nx - i, which puts east to the left. */
static void place_pixels(wg_fits_layout *layout) {
  const wg_cube *cube = &layout->cube;
  const int64_t lengths[] = {cube->nx, cube->ny};
  for (int axis = 0; axis < 2; axis++) {
    const int64_t middle = lengths[axis] / 2;
    const double zero = (double)middle - cube->center[axis] / cube->pixsize[axis];
    layout->lengths[axis] = lengths[axis];
    layout->reference[axis] = axis == 0 ? (double)cube->nx - zero : zero + 1;
  }
}

/* WSClean takes the phase centre to be pixel N / 2 + 1, whatever CRPIX says. */
static wgrid_status pad_for_wsclean(wg_fits_layout *layout) {
  double half[2];
  for (int axis = 0; axis < 2; axis++) {
    const double pixel = rint(layout->reference[axis]);
    if (fabs(layout->reference[axis] - pixel) > 1e-6)
      return wg_fail(WGRID_ERROR_VALUE,
                     "for_wsclean needs the phase centre on a pixel, but the image's center is "
                     "%.9g pixels from it; make center a multiple of pixsize",
                     layout->cube.center[axis] / layout->cube.pixsize[axis]);
    half[axis] = fmax(pixel - 1, (double)layout->lengths[axis] - pixel + 1);
  }
  if (2 * fmax(half[0], half[1]) > LONGEST_SIDE)
    return wg_fail(WGRID_ERROR_LIMIT,
                   "for_wsclean would pad the image to %.0f x %.0f pixels; a side may have %d",
                   2 * half[0], 2 * half[1], LONGEST_SIDE);
  if (layout->lengths[0] == layout->lengths[1])
    half[0] = half[1] = fmax(half[0], half[1]);
  for (int axis = 0; axis < 2; axis++) {
    layout->margin[axis] = (int64_t)(half[axis] + 1 - rint(layout->reference[axis]));
    layout->lengths[axis] = 2 * (int64_t)half[axis];
    layout->reference[axis] = half[axis] + 1;
  }
  return WGRID_OK;
}

/* ---- Frequency ---- */

static int is_same_beam(const wgrid_beam *a, const wgrid_beam *b) {
  return a->major == b->major && a->minor == b->minor && a->angle == b->angle;
}

static wgrid_status place_bands(wg_fits_layout *layout) {
  const int64_t count = layout->cube.bands;
  const wg_image_band first = wg_get_band(&layout->image, 0);
  const double extent = wg_get_band(&layout->image, count - 1).freq - first.freq;
  layout->freq_step = count > 1 ? extent / (double)(count - 1) : first.bandwidth;
  if (count == 1 && first.bandwidth == 0)
    layout->freq_step = 1;
  for (int64_t k = 0; k < count; k++) {
    const wg_image_band band = wg_get_band(&layout->image, k);
    WG_TRY(check_band(&band, count == 1));
    const double error = fabs(first.freq + (double)k * layout->freq_step - band.freq);
    layout->has_beam_table |= !is_same_beam(&band.beam, &first.beam);
    layout->looks_up_freq |=
        layout->freq_step == 0 || error > band.bandwidth / 2 + 1e-12 * band.freq;
  }
  layout->has_freq = first.freq > 0;
  return WGRID_OK;
}

/* ---- Stokes parameters ---- */

static int common_divisor(int a, int b) {
  while (b != 0) {
    const int rest = a % b;
    a = b;
    b = rest;
  }
  return a;
}

static int is_evenly_spaced(const wgrid_stokes_list *list) {
  for (int k = 2; k < list->count; k++)
    if (list->codes[k] - list->codes[k - 1] != list->codes[1] - list->codes[0])
      return 0;
  return 1;
}

/* A FITS axis has equal steps, so an uneven list is sorted, and the gaps get blank planes. */
static wgrid_status place_stokes(wg_fits_layout *layout) {
  const wgrid_stokes_list *list = &layout->image.stokes;
  layout->first_stokes = wg_stokes_at(list, 0);
  layout->stokes_step = list->count > 1 ? list->codes[1] - list->codes[0] : 1;
  layout->stokes_planes = wg_stokes_slices(list);
  layout->has_stokes = list->count > 1 || layout->first_stokes != WGRID_I;
  if (is_evenly_spaced(list))
    return WGRID_OK;
  const int sign = list->codes[0] > 0 ? 1 : -1;
  int least = abs(list->codes[0]), most = least, step = 0;
  for (int k = 1; k < list->count; k++) {
    if (sign * list->codes[k] < 0)
      return wg_fail(WGRID_ERROR_VALUE,
                     "the image has %s, which no one STOKES axis can hold; write its Stokes "
                     "parameters and its correlations to two files",
                     wg_format_stokes(list).text);
    least = (int)wg_min(least, abs(list->codes[k]));
    most = (int)wg_max(most, abs(list->codes[k]));
    step = common_divisor(abs(list->codes[k] - list->codes[0]), step);
  }
  layout->first_stokes = sign * least;
  layout->stokes_step = sign * step;
  layout->stokes_planes = (most - least) / (int)wg_max(step, 1) + 1;
  layout->lists_stokes = 1;
  return WGRID_OK;
}

static wgrid_status check_presence(const wgrid_sky_image *image, wgrid_pixels what) {
  wg_list others = {0};
  if ((unsigned)what > WGRID_RESTORED || wg_is_present(wg_pixels_of(image, what)))
    return WGRID_OK;
  for (int other = 0; wg_pixel_names[other]; other++)
    if (wg_is_present(wg_pixels_of(image, (wgrid_pixels)other)))
      wg_list_add(&others, "\"%s\"", wg_pixel_names[other]);
  if (!*others.text)
    return WGRID_OK;
  return wg_fail(WGRID_ERROR_TYPE, "%s is missing from the image; what may be %s",
                 wg_pixel_names[what], others.text);
}

wgrid_status wg_lay_out_fits(const wgrid_sky_image *image, const wgrid_write_options *options,
                             wg_fits_layout *layout) {
  *layout = (wg_fits_layout){.what = options->what};
  WG_TRY(wg_sky_image_adopt(image, &layout->image));
  WG_TRY(check_presence(&layout->image, layout->what));
  WG_TRY(wg_view_cube(&layout->image, layout->what, &layout->cube));
  WG_TRY(check_place(&layout->image, &layout->cube));
  WG_TRY(place_bands(layout));
  WG_TRY(place_stokes(layout));
  place_pixels(layout);
  layout->bits = layout->cube.pixels.type == WGRID_FLOAT32 ? 32 : 64;
  return options->for_wsclean ? pad_for_wsclean(layout) : WGRID_OK;
}
