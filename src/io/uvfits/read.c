/* The steps of wgrid_read_uvfits. */
#include "io/options.h"
#include "records/results.h"

#ifdef WGRID_HAVE_CFITSIO

#include <math.h>
#include <string.h>

#include "io/uvfits/inspect.h"
#include "io/uvfits/rows.h"
#include "io/uvfits/sources.h"
#include "io/uvfits/spectrum.h"
#include "io/uvfits/stations.h"

static wgrid_status choose_formulas(wg_uvfits *reader) {
  const wgrid_stokes_list *stokes = &reader->reading->obs.stokes;
  for (int slice = 0; slice < stokes->count; slice++)
    reader->formulas[slice] = wg_find_formula(&reader->layout.products, stokes->codes[slice]);
  return wg_require_formulas(&reader->layout.products, 1, stokes);
}

static void describe(const wg_group_layout *layout, wgrid_observation *obs) {
  memcpy(obs->telescope, layout->telescope, WGRID_NAME_SIZE);
  memcpy(obs->radesys, layout->radesys, WGRID_NAME_SIZE);
  memcpy(obs->specsys, layout->specsys, WGRID_NAME_SIZE);
}

static void warn_of_what_is_not_applied(const wg_uvfits *reader) {
  const wg_reading *reading = reader->reading;
  if (reader->layout.is_ncp)
    wg_warn(&reading->voice, "has its baselines in the NCP projection, and they are read as SIN; "
                             "positions away from the phase centre may be wrong");
  if (fabs(reader->layout.rotation) > 0)
    wg_warn(&reading->voice,
            "has its u and v rotated by %g degrees (CROTA), and they are read as they are; north "
            "will not be up",
            reader->layout.rotation);
  if (reader->contents.has_flag_table && !reading->options.ignore_flags)
    wg_warn(&reading->voice, "has a table of flags (AIPS FG), which is not applied; if they are "
                             "meant, apply them with AIPS's SPLIT and export it again");
  if (reading->obs.uvw.shape[0] == 0 && reading->options.share[1] == 1)
    wg_warn(&reading->voice, "holds only autocorrelations; set autocorrelations to read them");
}

static wgrid_status read_input(wg_uvfits *reader) {
  WG_TRY(wg_find_uvfits_contents(&reader->input, &reader->contents));
  WG_TRY(wg_read_layout(&reader->input, &reader->contents.groups, &reader->layout));
  WG_TRY(choose_formulas(reader));
  WG_TRY(wg_inspect_groups(reader));
  WG_TRY(wg_choose_source(reader));
  WG_TRY(wg_choose_channels(reader));
  WG_TRY(wg_read_rows(reader));
  WG_TRY(wg_read_stations(reader));
  describe(&reader->layout, &reader->reading->obs);
  warn_of_what_is_not_applied(reader);
  return WGRID_OK;
}

static wgrid_status read_file(wg_reading *reading) {
  WG_TRY(wg_refuse_for_uvfits("column", &reading->options.column));
  WG_TRY(wg_refuse_for_uvfits("windows", &reading->options.windows));
  wg_uvfits reader = {.reading = reading};
  wgrid_status status = wg_input_open(&reader.input, reading->file, &reading->arena, &reading->run);
  if (status == WGRID_OK)
    status = read_input(&reader);
  wg_input_close(&reader.input);
  return status;
}

#endif

wgrid_status wgrid_read_uvfits(const char *file, const wgrid_read_options *options,
                               wgrid_observation *obs) {
  WG_TRY(wg_observation_begin(obs));
#ifdef WGRID_HAVE_CFITSIO
  WG_TRY(wg_check_file_call(file));
  return wg_read_with(read_file, file, options, obs);
#else
  (void)options;
  return wg_check_file_call(file);
#endif
}
