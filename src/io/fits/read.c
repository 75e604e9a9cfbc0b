/* Reading a FITS image: its unit, its slices and its pixels. */
#include "io/fits/bands.h"
#include "io/options.h"

#ifdef WGRID_HAVE_CFITSIO

#include <math.h>
#include <string.h>

#include "io/fits/conventions.h"
#include "io/numbers.h"
#include "io/text.h"
#include "records/controls.h"
#include "records/sky_image.h"
#include "support/array.h"

enum { PIECE = 4096 }; /* pixels */

typedef struct reader {
  wgrid_controls controls;
  wg_input input;
  wg_unit unit;
  wg_fits_header header;
  wgrid_sky_image made;
  const wgrid_array *pixels;
  double jansky;                         /* of the file's unit */
  int slice_of_plane[WGRID_MOST_STOKES]; /* -1 for a plane to leave out */
} reader;

/* The primary unit, or if that is empty the first image after it. */
static wgrid_status find_image(const wg_input *input, wg_unit *unit) {
  WG_TRY(wg_check_signature(input));
  WG_TRY(wg_read_unit(input, 0, unit));
  if (unit->has_groups)
    return wg_fail(WGRID_ERROR_FILE, "holds visibilities, not an image; read it with wgrid_read");
  while (unit->bytes == 0 || (unit->start > 0 && strcmp(unit->kind, "IMAGE") != 0)) {
    if (wg_same_name(unit->name, "COMPRESSED_IMAGE"))
      return wg_fail(WGRID_ERROR_FILE, "is compressed in tiles; unpack it with funpack");
    WG_TRY(wg_next_unit(input, unit));
    if (unit->cards == 0)
      return wg_fail(WGRID_ERROR_FILE, "holds no image");
  }
  return WGRID_OK;
}

static wgrid_status list_planes(const wg_fits_axis *axis, wgrid_stokes_list *planes) {
  *planes = (wgrid_stokes_list){1, {WGRID_I}};
  for (int k = 0; axis->number && k < axis->length; k++) {
    const double code = axis->value + (k + 1 - axis->pixel) * axis->step;
    if (k == WGRID_MOST_STOKES || !(fabs(code) < 99) || fabs(code - rint(code)) > 1e-6 ||
        !wg_stokes_name((int)rint(code)) || (k > 0 && (int)rint(code) == planes->codes[k - 1]))
      return wg_fail(WGRID_ERROR_FILE,
                     "has %g at pixel %d of its STOKES axis; each must be another of 1 to 4 and "
                     "-1 to -8",
                     code, k + 1);
    planes->codes[k] = (wgrid_stokes)(int)rint(code);
    planes->count = k + 1;
  }
  return WGRID_OK;
}

/* Our own files may name the planes that are slices. */
static wgrid_status choose_slices(reader *work) {
  wgrid_stokes_list planes, named;
  WG_TRY(list_planes(&work->header.axes[WG_AXIS_STOKES], &planes));
  const wgrid_array text = wgrid_string(work->header.slices);
  int is_named = wg_parse_stokes(WG_SLICES_KEY, &text, &named) == WGRID_OK;
  for (int k = 0; is_named && k < named.count; k++)
    is_named = wg_find_stokes(&planes, named.codes[k]) >= 0;
  work->made.stokes = is_named ? named : planes;
  for (int k = 0; k < planes.count; k++)
    work->slice_of_plane[k] = wg_find_stokes(&work->made.stokes, planes.codes[k]);
  return WGRID_OK;
}

static wgrid_pixels read_brightness_unit(reader *work) {
  static const char *const per_pixel[] = {"Jy/pixel", "Jy/pix",     "Jy pixel-1", "Jy pix-1",
                                          "Jy / pix", "Jy / pixel", "Jy/px",      NULL};
  static const char *const per_beam[] = {"Jy/beam",   "Jy beam-1", "Jy / beam",
                                         "beam-1 Jy", "",          NULL};
  const char *unit = work->header.unit;
  const double prefix = *unit == 'm' ? 1e-3 : *unit == 'u' ? 1e-6 : 1;
  const char *rest = prefix == 1 ? unit : unit + 1;
  const int is_model = wg_known_name(rest, per_pixel) != NULL;
  const int is_known = is_model || (wg_known_name(rest, per_beam) && (*rest || !*unit));
  work->jansky = is_known ? prefix : 1;
  if (!is_known && work->controls.warnings)
    wg_log(&work->controls.callbacks, WGRID_WARNING,
           "BUNIT is \"%s\"; the pixels are in dirty as they stand, not in Jy per beam", unit);
  return is_model ? WGRID_MODEL : WGRID_DIRTY;
}

/* ---- Pixels ---- */

/* The place along l or m, which rise, of a file's pixel from 0; and the reverse. */
static int64_t along(const wg_fits_axis *axis, int64_t index) {
  return axis->step > 0 ? index : axis->length - 1 - index;
}

static wgrid_status place_pixels(reader *work) {
  const wg_fits_axis *axes = work->header.axes;
  for (int k = WG_AXIS_RA; k <= WG_AXIS_DEC; k++) {
    const int64_t middle = along(&axes[k], axes[k].length / 2);
    work->made.pixsize[k] = fabs(axes[k].step);
    work->made.center[k] = ((double)middle + 1 - axes[k].pixel) * axes[k].step + 0.0; /* not -0 */
  }
  return wg_axes_allocate(&work->controls.callbacks, axes[WG_AXIS_RA].length,
                          axes[WG_AXIS_DEC].length, &work->made);
}

/* `at` counts from 0 along the file's axes, by role. Gives whether that pixel is wanted. */
static int locate(const reader *work, const int64_t at[WG_AXIS_ROLES], int64_t *i, int64_t *j) {
  const wg_fits_axis *axes = work->header.axes;
  const int slice = work->slice_of_plane[at[WG_AXIS_STOKES]];
  const int64_t layer = slice + work->made.stokes.count * at[WG_AXIS_SPECTRAL];
  *i = along(&axes[WG_AXIS_RA], at[WG_AXIS_RA]);
  *j = along(&axes[WG_AXIS_DEC], at[WG_AXIS_DEC]) + layer * axes[WG_AXIS_DEC].length;
  return slice >= 0;
}

/* The roles in the order of the file's axes. Those that it lacks have one pixel. */
static void order_roles(const wg_fits_header *header, int order[WG_AXIS_ROLES]) {
  int count = 0;
  for (int n = 0; n <= WG_MOST_AXES; n++)
    for (int role = 0; role < WG_AXIS_ROLES; role++)
      if (header->axes[role].number == n)
        order[count++] = role;
}

static void store_piece(const reader *work, const unsigned char *bytes, int64_t count,
                        const int order[WG_AXIS_ROLES], int64_t at[WG_AXIS_ROLES]) {
  const wg_fits_header *header = &work->header;
  const int bitpix = (int)work->unit.bitpix;
  const int64_t size = (bitpix < 0 ? -bitpix : bitpix) / 8;
  for (int64_t k = 0, i, j; k < count; k++) {
    const double stored = wg_stored_number(bitpix, bytes + k * size);
    const double value = (header->zero + header->scale * stored) * work->jansky;
    if (locate(work, at, &i, &j))
      wg_set(work->pixels, i, j, bitpix > 0 && stored == header->blank ? (double)NAN : value, 0);
    for (int n = 0; n < WG_AXIS_ROLES && ++at[order[n]] == header->axes[order[n]].length; n++)
      at[order[n]] = 0;
  }
}

static wgrid_status read_pixels(const reader *work) {
  const int64_t size = (work->unit.bitpix < 0 ? -work->unit.bitpix : work->unit.bitpix) / 8;
  int64_t total = 1, at[WG_AXIS_ROLES] = {0};
  int order[WG_AXIS_ROLES] = {0};
  order_roles(&work->header, order);
  for (int role = 0; role < WG_AXIS_ROLES; role++)
    total *= work->header.axes[role].length;
  unsigned char bytes[PIECE * sizeof(double)];
  for (int64_t done = 0; done < total; done += PIECE) {
    const int64_t count = wg_min(PIECE, total - done);
    if (!wg_input_read(&work->input, work->unit.data + done * size, count * size, bytes))
      return wg_input_failed();
    store_piece(work, bytes, count, order, at);
    WG_TRY(wg_run_poll(work->input.run, (double)done / (double)total));
  }
  return WGRID_OK;
}

static wgrid_status read_image(reader *work) {
  const wgrid_callbacks *callbacks = &work->controls.callbacks;
  WG_TRY(find_image(&work->input, &work->unit));
  WG_TRY(wg_read_image_header(&work->input, &work->unit, &work->header, &work->made));
  WG_TRY(choose_slices(work));
  WG_TRY(wg_read_bands(&work->input, &work->unit, &work->header, callbacks, &work->made));
  WG_TRY(place_pixels(work));
  const wgrid_pixels what = read_brightness_unit(work);
  const wgrid_type type = work->unit.bitpix == -32 ? WGRID_FLOAT32 : WGRID_FLOAT64;
  WG_TRY(wg_pixels_allocate(callbacks, what, type, &work->made));
  work->pixels = wg_pixels_of(&work->made, what);
  return read_pixels(work);
}

wgrid_status wgrid_read_fits(const char *file, const wgrid_controls *controls,
                             wgrid_sky_image *image) {
  reader work = {.made = {.size = sizeof work.made}};
  wg_arena arena = {0};
  wg_run run;
  WG_TRY(wg_sky_image_begin(image));
  WG_TRY(wg_check_file_call(file));
  WG_TRY(wg_controls_begin(controls, &work.controls, &run));
  wgrid_status status = wg_input_open(&work.input, file, &arena, &run);
  if (status == WGRID_OK)
    status = read_image(&work);
  wg_input_close(&work.input);
  wg_arena_free(&arena);
  return wg_sky_image_deliver(wg_run_end(&run, wg_name_file(file, status)), &work.made, image);
}

#else

wgrid_status wgrid_read_fits(const char *file, const wgrid_controls *controls,
                             wgrid_sky_image *image) {
  (void)controls;
  (void)image;
  return wg_check_file_call(file);
}

#endif
