/* The steps of wgrid_write_uvfits. */
#include "io/options.h"

#ifdef WGRID_HAVE_CFITSIO

#include <errno.h>
#include <fitsio.h>
#include <math.h>
#include <stdlib.h>

#include "io/cfitsio.h"
#include "io/replace.h"
#include "io/samples.h"
#include "io/uvfits/draft.h"
#include "support/array.h"
#include "support/numeric.h"

/* An axis is evenly spaced, so it may need products that are all flagged: U among I, Q and V. */
static void plan_products(wg_uvfits_draft *draft) {
  const wgrid_stokes_list *stokes = &draft->writing->obs.stokes;
  int low = WGRID_V, high = WGRID_YX, step = 0;
  for (int slice = 0; slice < draft->writing->slice_count; slice++) {
    const int code = wg_stokes_at(stokes, slice);
    low = (int)wg_min(low, code);
    high = (int)wg_max(high, code);
    for (int gap = abs(code - wg_stokes_at(stokes, 0)), rest; gap > 0; step = gap, gap = rest)
      rest = step % gap; /* the greatest common divisor */
  }
  step = step ? step : 1;
  draft->products = (high - low) / step + 1;
  draft->first_product = high < 0 ? high : low;
  draft->product_step = high < 0 ? -step : step;
}

static int64_t group_length(const wg_uvfits_draft *draft) {
  return 3 * draft->writing->channels * draft->products;
}

/* ANTENNA1 and ANTENNA2 hold any number, and BASELINE those that it can. */
static float baseline_code(const wg_uvfits_draft *draft, const int32_t antenna[2]) {
  if (draft->station_count <= 256)
    return (float)(256 * antenna[0] + antenna[1]);
  return draft->station_count <= 2048 ? (float)(2048 * antenna[0] + antenna[1] + 65536) : 0;
}

/* The second DATE holds what the first cannot. */
static void fill_parameters(const wg_uvfits_draft *draft, int64_t row, float interval,
                            float *values) {
  const wg_row_labels labels = wg_labels_of(draft->writing, row);
  const double days = labels.time - draft->first_day;
  for (int axis = 0; axis < 3; axis++)
    *values++ =
        (float)(wg_uvw_sign(axis) * wg_get(&draft->writing->obs.uvw, row, axis) / WG_LIGHT_SPEED);
  *values++ = (float)days;
  *values++ = (float)(days - (double)(float)days);
  *values++ = baseline_code(draft, labels.antenna);
  *values++ = (float)labels.antenna[0];
  *values++ = (float)labels.antenna[1];
  *values++ = 1;
  *values = interval;
}

static void fill_samples(const wg_uvfits_draft *draft, int64_t row, float *values) {
  const wg_writing *writing = draft->writing;
  for (int slice = 0; slice < writing->slice_count; slice++) {
    const int product =
        (wg_stokes_at(&writing->obs.stokes, slice) - draft->first_product) / draft->product_step;
    for (int64_t channel = 0; channel < writing->channels; channel++) {
      float *sample = values + 3 * (channel * draft->products + product);
      double value[2];
      wg_get_complex(&writing->slices[slice].vis, row, channel, value);
      sample[0] = (float)value[0];
      sample[1] = (float)value[1];
      sample[2] = (float)wg_signed_weight(writing, slice, row, channel);
    }
  }
}

static wgrid_status put_groups(wg_uvfits_draft *draft) {
  wg_writing *writing = draft->writing;
  const float interval = (float)wg_time_step(writing);
  float parameters[WG_DRAFT_PARAMETERS], *samples;
  WG_NEW(&writing->arena, samples, group_length(draft));
  for (int64_t row = 0; row < writing->rows && !draft->code; row++) {
    WG_TRY(wg_run_poll(&writing->run, (double)row / (double)writing->rows));
    fill_parameters(draft, row, interval, parameters);
    fill_samples(draft, row, samples);
    wg_cfitsio_enter();
    fits_write_grppar_flt(draft->file, row + 1, 1, WG_DRAFT_PARAMETERS, parameters, &draft->code);
    fits_write_img_flt(draft->file, row + 1, 1, group_length(draft), samples, &draft->code);
    wg_cfitsio_leave();
  }
  return WGRID_OK;
}

static wgrid_status write_draft(const char *path, const void *context) {
  wg_uvfits_draft draft = *(const wg_uvfits_draft *)context;
  fitsfile *file = NULL;
  errno = 0;
  wg_cfitsio_enter();
  draft.file = fits_create_diskfile(&file, path, &draft.code) ? NULL : file;
  if (draft.file)
    wg_put_uvfits_header(&draft);
  wg_cfitsio_leave();
  const wgrid_status status = put_groups(&draft);
  wg_cfitsio_enter();
  if (status == WGRID_OK && !draft.code)
    wg_put_uvfits_tables(&draft);
  if (draft.file && status == WGRID_OK && !draft.code)
    fits_close_file(file, &draft.code);
  else if (draft.file)
    fits_delete_file(file, &(int){0});
  const int error = errno;
  wg_cfitsio_leave();
  return status == WGRID_OK && draft.code ? wg_cannot_write(error ? error : EIO) : status;
}

static double file_bytes(const wg_uvfits_draft *draft) {
  enum { HEADER_RECORDS = 9, BAND_BYTES = 20, STATION_BYTES = 54 };
  const double group = sizeof(float) * (double)(WG_DRAFT_PARAMETERS + group_length(draft));
  return group * (double)draft->writing->rows +
         (double)(HEADER_RECORDS * WG_RECORD + BAND_BYTES * draft->bands +
                  STATION_BYTES * draft->station_count);
}

static wgrid_status write_file(wg_writing *writing) {
  const wgrid_export_options *options = &writing->options;
  WG_TRY(wg_refuse_for_uvfits("column", &options->column));
  WG_TRY(wg_refuse_for_uvfits("source", &options->source));
  WG_TRY(wg_refuse_for_uvfits("windows", &options->windows));
  WG_TRY(wg_refuse_for_uvfits("feeds",
                              &(wgrid_array){.type = options->feeds ? WGRID_INT32 : WGRID_NONE}));
  if (writing->rows > INT32_MAX)
    return wg_fail(
        WGRID_ERROR_LIMIT,
        "obs has more than the 2^31 rows that CFITSIO can write; write a Measurement Set");
  WG_TRY(wg_check_samples(writing));
  wg_uvfits_draft draft = {.writing = writing,
                           .band_length = wg_even_band_length(writing),
                           .first_day = floor(wg_labels_of(writing, 0).time)};
  draft.bands = writing->channels / draft.band_length;
  plan_products(&draft);
  WG_TRY(wg_list_stations(writing, &draft.stations, &draft.station_count));
  return wg_write_whole(writing->file, options->overwrite, file_bytes(&draft), write_draft, &draft);
}

#endif

wgrid_status wgrid_write_uvfits(const char *file, const wgrid_observation *obs,
                                const wgrid_export_options *options) {
#ifdef WGRID_HAVE_CFITSIO
  WG_TRY(wg_check_file_call(file));
  return wg_write_with(write_file, file, obs, options);
#else
  (void)obs, (void)options;
  return wg_check_file_call(file);
#endif
}
