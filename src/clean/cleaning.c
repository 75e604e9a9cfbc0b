#include "clean/cleaning.h"

#include <inttypes.h>
#include <math.h>

#include "clean/scales.h"
#include "support/array.h"

#define OPTION(field, kind) WG_SETTING(wgrid_cleaning, field, kind, NULL)
static const wg_setting cleaning_settings[] = {
    OPTION(niter, WG_INT64),      OPTION(gain, WG_NUMBER),           OPTION(major_gain, WG_NUMBER),
    OPTION(threshold, WG_NUMBER), OPTION(auto_threshold, WG_NUMBER), OPTION(region, WG_ARRAY),
    OPTION(scales, WG_ARRAY),     OPTION(model, WG_ARRAY),           {0}};

void wgrid_cleaning_init(wgrid_cleaning *cleaning, size_t size) {
  static const wgrid_cleaning defaults = {
      .niter = 100000, .gain = 0.1, .major_gain = 0.8, .auto_threshold = 3};
  wg_settings_init(cleaning, size, &defaults, sizeof defaults);
}

wgrid_status wgrid_cleaning_set(wgrid_cleaning *cleaning, wgrid_weighting *weighting,
                                wgrid_options *options, const char *name,
                                const wgrid_array *value) {
  return wg_imaging_set((wg_settings){cleaning, cleaning_settings}, weighting, options, name,
                        value);
}

static wgrid_status check_gain(const char *name, double gain) {
  if (gain > 0 && gain <= 1)
    return WGRID_OK;
  return wg_fail(WGRID_ERROR_VALUE, "%s is %g; it must be a fraction, above 0 and at most 1", name,
                 gain);
}

static wgrid_status check_limit(const char *name, double limit) {
  if (limit >= 0 && isfinite(limit))
    return WGRID_OK;
  return wg_fail(WGRID_ERROR_VALUE, "%s is %g; it must be finite, and 0 or more", name, limit);
}

static wgrid_status view_scales(wgrid_array *scales) {
  static const char *const words[] = {"auto", NULL};
  static const wg_setting word = {"scales", 0, WG_CHOICE, words};
  const wgrid_array given = *scales;
  if (!wg_is_present(&given))
    return WGRID_OK;
  if (given.type == WGRID_STRING) {
    if (wg_setting_convert(&word, &given, &(int){0}) == WGRID_OK)
      return WGRID_OK;
    return wg_fail(WGRID_ERROR_VALUE, "%s, or widths in pixels", wgrid_message());
  }
  WG_TRY(wg_view_vector("scales", &given, WG_REAL_INPUT, scales));
  if (scales->shape[0] == 0 || scales->shape[0] >= WG_MOST_SCALES)
    return wg_fail(WGRID_ERROR_SHAPE, "scales has %" PRId64 " values; it must have 1 to %d",
                   scales->shape[0], WG_MOST_SCALES - 1);
  for (int64_t k = 0; k < scales->shape[0]; k++)
    if (!(wg_get(scales, k, 0) >= 0 && wg_get(scales, k, 0) <= 1e6))
      return wg_fail(WGRID_ERROR_VALUE,
                     "scales is %g at element %" PRId64
                     "; it must be a width in pixels, from 0 to 1e6",
                     wg_get(scales, k, 0), k + 1);
  return WGRID_OK;
}

wgrid_status wg_cleaning_resolve(const wgrid_cleaning *given, wgrid_cleaning *cleaning) {
  wgrid_cleaning_init(cleaning, sizeof *cleaning);
  WG_TRY(wg_settings_adopt("cleaning", cleaning, WG_SIZE_THROUGH(wgrid_cleaning, model), given));
  WG_TRY(check_limit("niter", (double)cleaning->niter));
  WG_TRY(check_gain("gain", cleaning->gain));
  WG_TRY(check_gain("major_gain", cleaning->major_gain));
  WG_TRY(check_limit("threshold", cleaning->threshold));
  WG_TRY(check_limit("auto_threshold", cleaning->auto_threshold));
  return view_scales(&cleaning->scales);
}

wgrid_status wg_cleaning_view(const wg_imaging_job *job, wgrid_cleaning *cleaning) {
  const int64_t nx = job->field.npix[0], ny = job->field.npix[1];
  const wgrid_array region = cleaning->region, model = cleaning->model;
  if (wg_is_present(&region))
    WG_TRY(wg_view_matrix("region", &region, WG_REAL_INPUT, nx, ny, "npix", &cleaning->region));
  if (!wg_is_present(&model))
    return WGRID_OK;
  WG_TRY(wg_check_kind("model", &model, WG_REAL_INPUT));
  if (job->slices == 1 || wg_length(&model) <= nx * ny)
    return wg_view_matrix("model", &model, WG_REAL_INPUT, nx, ny, "npix", &cleaning->model);
  return wg_view_matrix("model", &model, WG_REAL_INPUT, nx, ny * job->slices,
                        "npix, for each Stokes parameter and band", &cleaning->model);
}
