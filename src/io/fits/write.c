#include "io/fits/options.h"
#include "io/options.h"

#ifdef WGRID_HAVE_CFITSIO

#include <errno.h>
#include <fitsio.h>
#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

#include "io/calendar.h"
#include "io/cfitsio.h"
#include "io/replace.h"
#include "io/text.h"
#include "support/array.h"
#include "support/numeric.h"
#include "support/settings.h"

static const double degrees = 180 / WG_PI;
static const double last_day = 2973483; /* 31 December 9999, as a Modified Julian Date */

static wgrid_status check_numbers(const wgrid_sky_image *image) {
  const double tiny = 1e-100, huge = 1e100, pole = WG_PI / 2 * (1 + 1e-7);
  const struct {
    const char *name;
    double value, least, most;
    const char *needed;
  } numbers[] = {{"pixsize", image->pixsize[0], tiny, huge, "above zero, in radians"},
                 {"pixsize", image->pixsize[1], tiny, huge, "above zero, in radians"},
                 {"center", image->center[0], -huge, huge, "a direction cosine"},
                 {"center", image->center[1], -huge, huge, "a direction cosine"},
                 {"ra", image->ra, -huge, huge, "in radians"},
                 {"dec", image->dec, -pole, pole, "from -pi/2 to pi/2, in radians"},
                 {"equinox", image->equinox, 0, 1e4, "a year, or 0 if unknown"},
                 {"freq", image->freq, 0, huge, "in Hz, or 0 if unknown"},
                 {"bandwidth", image->bandwidth, 0, huge, "in Hz, or 0 if unknown"},
                 {"time", image->time, -huge, huge, "a Modified Julian Date, or 0 if unknown"},
                 {"beam major", image->beam.major, 0, huge, "in radians, or 0 if unknown"},
                 {"beam minor", image->beam.minor, 0, huge, "in radians, or 0 if unknown"},
                 {"beam angle", image->beam.angle, -huge, huge, "in radians"}};
  for (size_t k = 0; k < WG_COUNT(numbers); k++)
    if (!(numbers[k].value >= numbers[k].least && numbers[k].value <= numbers[k].most))
      return wg_fail(WGRID_ERROR_VALUE, "the image's %s is %g; it must be %s", numbers[k].name,
                     numbers[k].value, numbers[k].needed);
  return WGRID_OK;
}

static wgrid_status adopt_image(const wgrid_sky_image *given, wgrid_sky_image *image) {
  if (!given)
    return wg_fail(WGRID_ERROR_VALUE, "image is NULL");
  *image = (wgrid_sky_image){.size = sizeof *image};
  WG_TRY(wg_settings_adopt("image", image, WG_SIZE_THROUGH(wgrid_sky_image, object), given));
  WG_TRY(wg_check_kind("dirty", &image->dirty, WG_REAL_INPUT));
  if (wg_length(&image->dirty) == 0)
    return wg_fail(WGRID_ERROR_SHAPE, "dirty is %" PRId64 " x %" PRId64 "; it must have pixels",
                   image->dirty.shape[0], image->dirty.shape[1]);
  return check_numbers(image);
}

/* Once `code` is set, each CFITSIO call but closing does nothing. */
typedef struct output {
  fitsfile *file;
  int code;
} output;

static void put_number(output *to, const char *key, double value, const char *comment) {
  fits_write_key_dbl(to->file, key, value, -16, comment, &to->code); /* 16 significant digits */
}

static void put_text(output *to, const char *key, const char *text, const char *comment) {
  fits_write_key_str(to->file, key, text, comment, &to->code);
}

/* A card has room for 68 characters, and a quote takes two. */
static void put_name(output *to, const char *key, const char given[WGRID_NAME_SIZE]) {
  char name[WGRID_NAME_SIZE];
  wg_plain_name(name, given, WGRID_NAME_SIZE);
  int length = 0;
  for (int room = 68; name[length] && (room -= 1 + (name[length] == '\'')) >= 0;)
    length++;
  name[length] = '\0';
  if (length > 0)
    put_text(to, key, name, NULL);
}

static void put_axis(output *to, int n, const char *type, const char *unit, double pixel,
                     double value, double increment) {
  char key[FLEN_KEYWORD];
  fits_make_keyn("CTYPE", n, key, &to->code);
  put_text(to, key, type, NULL);
  fits_make_keyn("CUNIT", n, key, &to->code);
  put_text(to, key, unit, NULL);
  fits_make_keyn("CRPIX", n, key, &to->code);
  put_number(to, key, pixel, NULL);
  fits_make_keyn("CRVAL", n, key, &to->code);
  put_number(to, key, value, NULL);
  fits_make_keyn("CDELT", n, key, &to->code);
  put_number(to, key, increment, NULL);
}

/* The index, from 0, at which the direction cosine along an axis is zero. */
static double phase_centre(const wgrid_sky_image *image, int axis) {
  const int64_t middle = image->dirty.shape[axis] / 2;
  return (double)middle - image->center[axis] / image->pixsize[axis];
}

/* The SIN projection's plane coordinates are l and m themselves, so a facet only moves the
 * reference pixel. Index i is the file's pixel nx - i, which puts east to the left. */
static void put_coordinates(output *to, const wgrid_sky_image *image) {
  const double ra = fmod(image->ra * degrees, 360);
  put_axis(to, 1, "RA---SIN", "deg", (double)image->dirty.shape[0] - phase_centre(image, 0),
           ra < 0 ? ra + 360 : ra, -image->pixsize[0] * degrees);
  put_axis(to, 2, "DEC--SIN", "deg", phase_centre(image, 1) + 1,
           wg_fmin(wg_fmax(image->dec * degrees, -90), 90), image->pixsize[1] * degrees);
  if (image->freq > 0)
    put_axis(to, 3, "FREQ", "Hz", 1, image->freq, image->bandwidth > 0 ? image->bandwidth : 1);
  put_number(to, "LONPOLE", 180, NULL); /* the default would turn an image of the north pole */
  put_text(to, "RADESYS",
           image->equinox == 0     ? "ICRS"
           : image->equinox < 1984 ? "FK4"
                                   : "FK5",
           NULL);
  if (image->equinox != 0)
    put_number(to, "EQUINOX", image->equinox, NULL);
}

static void put_time(output *to, double time) {
  if (!(time > 0 && time < last_day))
    return;
  const int64_t per_day = 86400000, milliseconds = llround(time * (double)per_day);
  const int clock = (int)(milliseconds % per_day);
  int date[3];
  wg_calendar_date(milliseconds / per_day, date);
  char text[FLEN_VALUE];
  (void)snprintf(text, sizeof text, "%04d-%02d-%02dT%02d:%02d:%02d.%03d", date[0], date[1], date[2],
                 clock / 3600000, clock / 60000 % 60, clock / 1000 % 60, clock % 1000);
  put_text(to, "DATE-OBS", text, "start of the observation");
  put_number(to, "MJD-OBS", time, "[d] start of the observation");
}

static int bits_per_pixel(const wgrid_sky_image *image) {
  return image->dirty.type == WGRID_FLOAT32 ? 32 : 64;
}

static void put_header(output *to, const wgrid_sky_image *image) {
  LONGLONG lengths[3] = {image->dirty.shape[0], image->dirty.shape[1], 1};
  fits_create_imgll(to->file, -bits_per_pixel(image), image->freq > 0 ? 3 : 2, lengths, &to->code);
  put_text(to, "BUNIT", "Jy/beam", NULL);
  if (image->beam.major > 0 && image->beam.minor > 0) {
    put_number(to, "BMAJ", image->beam.major * degrees, "[deg] full width at half maximum");
    put_number(to, "BMIN", image->beam.minor * degrees, "[deg] full width at half maximum");
    put_number(to, "BPA", image->beam.angle * degrees, "[deg] from north through east");
  }
  put_coordinates(to, image);
  put_time(to, image->time);
  put_name(to, "TELESCOP", image->telescope);
  put_name(to, "OBJECT", image->object);
  put_text(to, "ORIGIN", "wgrid " WGRID_VERSION, NULL);
}

/* Through a buffer, also because CFITSIO swaps the bytes of what it is given in place. */
static void put_pixels(output *to, const wgrid_array *dirty) {
  enum { PIECE = 2048 };
  const int64_t nx = dirty->shape[0];
  double line[PIECE], reversed[PIECE];
  for (int64_t j = 0; j < dirty->shape[1] && !to->code; j++)
    for (int64_t x = 0; x < nx; x += PIECE) {
      const int64_t count = wg_min(PIECE, nx - x);
      wg_get_line(dirty, nx - x - count, j, 0, count, line);
      for (int64_t k = 0; k < count; k++)
        reversed[k] = line[count - 1 - k];
      fits_write_img(to->file, TDOUBLE, j * nx + x + 1, count, reversed, &to->code);
    }
}

static wgrid_status write_draft(const char *draft, const void *context) {
  const wgrid_sky_image *image = context;
  if (strlen(draft) >= FLEN_FILENAME)
    return wg_fail(WGRID_ERROR_FILE,
                   "cannot be written: its folder's name is too long for CFITSIO");
  output to = {0};
  wg_cfitsio_enter();
  errno = 0;
  if (fits_create_diskfile(&to.file, draft, &to.code) == 0) {
    put_header(&to, image);
    put_pixels(&to, &image->dirty);
    fits_close_file(to.file, &to.code);
  }
  const int error = errno;
  wg_cfitsio_leave();
  if (to.code == MEMORY_ALLOCATION)
    return wg_fail(WGRID_ERROR_MEMORY, "out of memory: CFITSIO could not allocate its buffers");
  char reason[FLEN_STATUS];
  fits_get_errstatus(to.code, reason);
  if (to.code)
    return wg_fail(WGRID_ERROR_FILE, "cannot be written: %s",
                   error && error != ENOENT ? strerror(error) : reason);
  return WGRID_OK;
}

/* Two records hold any header that we write. */
static double file_bytes(const wgrid_sky_image *image) {
  const double data = (double)wg_length(&image->dirty) * bits_per_pixel(image) / 8;
  return (2 + ceil(data / WG_RECORD)) * WG_RECORD;
}

wgrid_status wgrid_write_fits(const char *file, const wgrid_sky_image *image,
                              const wgrid_write_options *options) {
  wgrid_write_options chosen;
  wgrid_sky_image checked;
  WG_TRY(wg_check_file_call(file));
  WG_TRY(wg_adopt_write_options(options, &chosen));
  WG_TRY(adopt_image(image, &checked));
  return wg_name_file(
      file, wg_write_whole(file, chosen.overwrite, file_bytes(&checked), write_draft, &checked));
}

#else

wgrid_status wgrid_write_fits(const char *file, const wgrid_sky_image *image,
                              const wgrid_write_options *options) {
  (void)image;
  (void)options;
  return wg_check_file_call(file);
}

#endif
