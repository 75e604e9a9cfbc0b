/* Writing an image's pixels, whole or not at all. */
#include "io/fits/cards.h"
#include "io/fits/options.h"
#include "io/options.h"

#ifdef WGRID_HAVE_CFITSIO

#include <errno.h>
#include <math.h>
#include <string.h>

#include "io/cfitsio.h"
#include "io/replace.h"
#include "io/text.h"
#include "support/array.h"
#include "support/numeric.h"

enum { PIECE = 2048, PIXELS_PER_POLL = 1 << 20 };

typedef struct writer {
  wg_fits_layout layout;
  wg_run *run;
} writer;

static int64_t count_lines(const wg_fits_layout *layout) {
  return layout->lengths[1] * layout->cube.bands * layout->stokes_planes;
}

/* `count` pixels of the file's line number `line`, from its pixel `x`; all from 0. */
static void fill_piece(const wg_fits_layout *layout, int64_t line, int64_t x, int64_t count,
                       double *values) {
  const wg_cube *cube = &layout->cube;
  const int64_t plane = line / layout->lengths[1],
                j = line % layout->lengths[1] - layout->margin[1];
  const int code = layout->first_stokes + (int)(plane / cube->bands) * layout->stokes_step;
  const int slice = wg_find_stokes(&layout->image.stokes, (wgrid_stokes)code);
  for (int64_t k = 0; k < count; k++)
    values[k] = slice < 0 ? (double)NAN : 0;
  const int64_t first = wg_max(x, layout->margin[0]);
  const int64_t end = wg_min(x + count, layout->margin[0] + cube->nx);
  if (slice < 0 || j < 0 || j >= cube->ny || first >= end)
    return;
  double rising[PIECE];
  const int64_t column = (slice + cube->stokes * (plane % cube->bands)) * cube->ny + j;
  wg_get_line(&cube->pixels, layout->margin[0] + cube->nx - end, column, 0, end - first, rising);
  for (int64_t k = first; k < end; k++)
    values[k - x] = rising[end - 1 - k];
}

/* Through a buffer, also because CFITSIO swaps the bytes of what it is given in place. */
static void put_line(wg_output *to, const wg_fits_layout *layout, int64_t line) {
  const int64_t width = layout->lengths[0];
  double values[PIECE];
  for (int64_t x = 0; x < width; x += PIECE) {
    const int64_t count = wg_min(PIECE, width - x);
    fill_piece(layout, line, x, count, values);
    fits_write_img(to->file, TDOUBLE, line * width + x + 1, count, values, &to->code);
  }
}

/* Leaves CFITSIO for each poll, since that runs the caller's code. */
static wgrid_status put_pixels(wg_output *to, const writer *work) {
  const int64_t lines = count_lines(&work->layout);
  const int64_t lines_per_poll = wg_ceil_div(PIXELS_PER_POLL, work->layout.lengths[0]);
  wgrid_status status = WGRID_OK;
  for (int64_t line = 0; line < lines && !to->code && status == WGRID_OK; line++) {
    put_line(to, &work->layout, line);
    if (!to->code && (line + 1) % lines_per_poll == 0) {
      wg_cfitsio_leave();
      status = wg_run_poll(work->run, (double)line / (double)lines);
      wg_cfitsio_enter();
      errno = 0;
    }
  }
  return status;
}

/* Closing a file would first fill what is left of its image with zeros. */
static void abandon(wg_output *to) {
  fits_modify_key_lng(to->file, "NAXIS1", 0, NULL, &to->code);
  fits_set_hdustruc(to->file, &to->code);
}

static wgrid_status write_draft(const char *draft, const void *context) {
  const writer *work = context;
  if (strlen(draft) >= FLEN_FILENAME)
    return wg_fail(WGRID_ERROR_FILE,
                   "cannot be written: its folder's name is too long for CFITSIO");
  wg_output to = {0};
  wgrid_status status = WGRID_OK;
  wg_cfitsio_enter();
  errno = 0;
  if (fits_create_diskfile(&to.file, draft, &to.code) == 0) {
    wg_put_header(&to, &work->layout);
    status = put_pixels(&to, work);
    if (status == WGRID_OK)
      wg_put_tables(&to, &work->layout);
    else
      abandon(&to);
    fits_close_file(to.file, &to.code);
  }
  const int error = errno;
  wg_cfitsio_leave();
  WG_TRY(status);
  if (to.code == MEMORY_ALLOCATION)
    return wg_fail(WGRID_ERROR_MEMORY, "out of memory: CFITSIO could not allocate its buffers");
  char reason[FLEN_STATUS];
  fits_get_errstatus(to.code, reason);
  if (to.code)
    return wg_fail(WGRID_ERROR_FILE, "cannot be written: %s",
                   error && error != ENOENT ? strerror(error) : reason);
  return WGRID_OK;
}

/* Two records hold the header, and as many each table with its own. */
static double file_bytes(const wg_fits_layout *layout) {
  const double data = (double)layout->lengths[0] * (double)count_lines(layout) * layout->bits / 8;
  const int tables = layout->has_beam_table + (layout->cube.bands > 1);
  return (2 + ceil(data / WG_RECORD) + 2 * tables) * WG_RECORD;
}

wgrid_status wgrid_write_fits(const char *file, const wgrid_sky_image *image,
                              const wgrid_write_options *options) {
  wgrid_write_options chosen;
  wg_run run;
  writer work = {.run = &run};
  WG_TRY(wg_check_file_call(file));
  WG_TRY(wg_adopt_write_options(options, &chosen));
  WG_TRY(wg_lay_out_fits(image, &chosen, &work.layout));
  wg_run_begin(&run, &chosen.callbacks, chosen.progress, 1);
  const wgrid_status status =
      wg_write_whole(file, chosen.overwrite, file_bytes(&work.layout), write_draft, &work);
  return wg_run_end(&run, wg_name_file(file, status));
}

#else

wgrid_status wgrid_write_fits(const char *file, const wgrid_sky_image *image,
                              const wgrid_write_options *options) {
  (void)image;
  (void)options;
  return wg_check_file_call(file);
}

#endif
