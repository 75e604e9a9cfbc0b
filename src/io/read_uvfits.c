#include "io/options.h"
#include "records/results.h"

#ifdef WGRID_HAVE_CFITSIO

#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "io/reader.h"
#include "io/text.h"
#include "support/numeric.h"

void wg_reader_warn(const wg_reader *reader, const char *format, ...) {
  if (!reader->options.warnings)
    return;
  char predicate[WG_MESSAGE_SIZE / 2];
  va_list arguments;
  va_start(arguments, format);
  (void)vsnprintf(predicate, sizeof predicate, format, arguments);
  va_end(arguments);
  wg_log(&reader->options.callbacks, WGRID_WARNING, "%s %s", wg_file_subject(reader->file).text,
         predicate);
}

static void warn_if_unusable(const wg_reader *reader, int64_t rows) {
  const wg_tally *tally = &reader->tally;
  const int is_share = reader->options.share[1] > 1;
  const char *where = is_share ? " in this share" : "";
  if (tally->usable > 0 || (rows == 0 && is_share))
    return;
  if (rows == 0)
    wg_reader_warn(reader, "holds only autocorrelations; set autocorrelations to read them");
  else if (tally->usable_ignoring_flags > 0)
    wg_reader_warn(reader,
                   "has every sample flagged%s; if its negative weights are not meant as flags, "
                   "set ignore_flags",
                   where);
  else if (tally->usable_term[0] > 0 || tally->usable_term[1] > 0)
    wg_reader_warn(reader,
                   "has every sample flagged%s, as %s and %s are never usable together; set stokes "
                   "to \"%s\" to read that alone",
                   where, reader->product.name[0], reader->product.name[1],
                   reader->product.name[tally->usable_term[1] > tally->usable_term[0]]);
  else
    wg_reader_warn(
        reader,
        "has every sample flagged%s: the weights are zero or the data are not finite, so "
        "nothing is usable",
        where);
}

static void describe(const wg_reader *reader, wgrid_observation *obs) {
  const wg_source *source = &reader->source;
  const double ra = fmod(source->ra, 360);
  obs->ra = (ra < 0 ? ra + 360 : ra) * (WG_PI / 180);
  obs->dec = wg_fmin(wg_fmax(source->dec, -90), 90) * (WG_PI / 180);
  obs->equinox = source->equinox;
  memcpy(obs->object, source->name, WGRID_NAME_SIZE);
  memcpy(obs->telescope, reader->layout.telescope, WGRID_NAME_SIZE);
}

static wgrid_status read_input(wg_reader *reader, int stokes, wgrid_observation *obs) {
  WG_TRY(wg_find_units(&reader->input, &reader->units));
  WG_TRY(wg_read_layout(&reader->input, &reader->units.groups, &reader->layout));
  WG_TRY(wg_choose_product(&reader->layout.stokes, stokes, &reader->product));
  WG_TRY(wg_choose_source(reader));
  WG_TRY(wg_choose_channels(reader));
  WG_TRY(wg_read_rows(reader, obs));
  describe(reader, obs);
  if (reader->layout.is_ncp)
    wg_reader_warn(reader, "has its baselines in the NCP projection, and they are read as SIN; "
                           "positions away from the phase centre may be wrong");
  warn_if_unusable(reader, obs->uvw.shape[0]);
  return WGRID_OK;
}

wgrid_status wgrid_read_uvfits(const char *file, const wgrid_read_options *options,
                               wgrid_observation *obs) {
  wg_reader reader = {.file = file};
  int stokes;
  WG_TRY(wg_observation_begin(obs));
  WG_TRY(wg_check_file_call(file));
  WG_TRY(wg_adopt_read_options(options, &reader.options));
  WG_TRY(wg_stokes_code(&reader.options.stokes, &stokes));
  wg_arena arena = {0};
  wg_run run;
  wg_run_begin(&run, &reader.options.callbacks, reader.options.progress, 1);
  wgrid_status status = wg_input_open(&reader.input, file, &arena, &run);
  if (status == WGRID_OK)
    status = read_input(&reader, stokes, obs);
  wg_input_close(&reader.input);
  wg_arena_free(&arena);
  if (status != WGRID_OK)
    wgrid_observation_free(obs);
  return wg_run_end(&run, wg_name_file(file, status));
}

#else

wgrid_status wgrid_read_uvfits(const char *file, const wgrid_read_options *options,
                               wgrid_observation *obs) {
  (void)options;
  WG_TRY(wg_observation_begin(obs));
  return wg_check_file_call(file);
}

#endif
