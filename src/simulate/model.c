#include "simulate/model.h"

#include <inttypes.h>
#include <math.h>

#include "layout/airy.h"
#include "plan/options.h"
#include "support/array.h"

static const double most_summands = 1e13; /* sources times samples: days on one core */
static const double steepest_index = 100;

wgrid_status wg_check_table(const char *name, const wgrid_array *table) {
  for (int64_t row = 0; row < table->shape[0]; row++)
    for (int64_t column = 0; column < table->shape[1]; column++)
      if (!(fabs(wg_get(table, row, column)) < 1e100))
        return wg_fail(WGRID_ERROR_VALUE,
                       "%s is %g at row %" PRId64 ", column %" PRId64
                       "; it must be finite and below 1e100",
                       name, wg_get(table, row, column), row + 1, column + 1);
  return WGRID_OK;
}

/* A vector is one source. */
static wgrid_status view_sources(const wgrid_array *given, wgrid_array *sources) {
  WG_TRY(wg_check_kind("sources", given, WG_REAL_INPUT));
  if (given->shape[1] == 4 || (given->shape[1] == 1 && given->shape[0] == 4))
    return wg_view_matrix("sources", given, WG_REAL_INPUT, wg_length(given) / 4, 4, "", sources);
  if (wg_view_triples("sources", given, sources) != WGRID_OK)
    return wg_fail(WGRID_ERROR_SHAPE, "%s (l, m and Jy; a fourth is a spectral index)",
                   wgrid_message());
  return WGRID_OK;
}

static wgrid_status check_source(const wgrid_array *sources, int64_t row) {
  const double l = wg_get(sources, row, 0), m = wg_get(sources, row, 1);
  if (l * l + m * m >= 1)
    return wg_fail(WGRID_ERROR_VALUE,
                   "sources has l = %g, m = %g at row %" PRId64
                   ", beyond the horizon; they must be direction cosines with l^2 + m^2 below 1",
                   l, m, row + 1);
  if (sources->shape[1] == 4 && fabs(wg_get(sources, row, 3)) > steepest_index)
    return wg_fail(WGRID_ERROR_VALUE,
                   "sources has the spectral index %g at row %" PRId64
                   "; it must be from -%g to %g",
                   wg_get(sources, row, 3), row + 1, steepest_index, steepest_index);
  return WGRID_OK;
}

static wgrid_status resolve_sources(double samples, wg_model *model) {
  wgrid_array *sources = &model->sources;
  if (!wg_is_present(&model->options.sources))
    return WGRID_OK;
  WG_TRY(view_sources(&model->options.sources, sources));
  if (samples * (double)sources->shape[0] > most_summands)
    return wg_fail(WGRID_ERROR_LIMIT,
                   "sources has %" PRId64 " rows, for %.3g samples; their product may be 1e13: "
                   "give the sky as an image",
                   sources->shape[0], samples);
  WG_TRY(wg_check_table("sources", sources));
  for (int64_t row = 0; row < sources->shape[0]; row++)
    WG_TRY(check_source(sources, row));
  return WGRID_OK;
}

static wgrid_status resolve_spectrum(int64_t channels, wg_model *model) {
  const wgrid_array *given = &model->options.spectrum;
  model->layers = 1;
  if (!wg_is_present(given))
    return WGRID_OK;
  if (!wg_is_present(&model->options.image) && !model->options.sky)
    return wg_fail(WGRID_ERROR_VALUE, "spectrum is for the layers of an image, and there is none; "
                                      "sources take a spectral index as their fourth column");
  WG_TRY(wg_check_kind("spectrum", given, WG_REAL_INPUT));
  model->layers = wg_length(given) == channels ? 1 : wg_max(given->shape[1], 1);
  return wg_view_matrix("spectrum", given, WG_REAL_INPUT, channels, model->layers,
                        "channels x layers", &model->spectrum);
}

static wgrid_status resolve_image(wg_model *model) {
  const wgrid_prediction *options = &model->options;
  const wgrid_array *image = &options->image;
  WG_TRY(wg_check_kind("image", image, WG_REAL_INPUT));
  if (options->pixsize[0] == 0 && options->pixsize[1] == 0)
    return wg_fail(WGRID_ERROR_VALUE, "pixsize is missing; an image needs it, in radians");
  model->slices = options->image_slices;
  if (model->slices < 1 || model->slices > WGRID_MOST_STOKES ||
      image->shape[1] % (model->slices * model->layers) != 0)
    return wg_fail(WGRID_ERROR_SHAPE,
                   "image has %" PRId64 " columns in all, for %" PRId64 " slices of %" PRId64
                   " layers; it must have a slice for each Stokes parameter, or one, and a layer "
                   "for each column of spectrum",
                   image->shape[1], model->slices, model->layers);
  model->pixels = *image;
  model->slice_step = model->layers;
  model->layer_step = 1;
  model->field = (wgrid_field){{image->shape[0], image->shape[1] / (model->slices * model->layers)},
                               {options->pixsize[0], options->pixsize[1]}};
  model->center[0] = options->center[0];
  model->center[1] = options->center[1];
  return wg_check_field(&model->field);
}

static wgrid_status resolve_sky(wg_model *model) {
  const wgrid_prediction *options = &model->options;
  if (wg_is_present(&options->image) || options->pixsize[0] != 0 || options->center[0] != 0 ||
      options->center[1] != 0)
    return wg_fail(WGRID_ERROR_VALUE,
                   "a sky image has its own pixels, pixsize and center; leave those options out");
  WG_TRY(wg_sky_image_adopt(options->sky, &model->sky));
  if (!wg_is_present(&model->sky.model))
    return wg_fail(WGRID_ERROR_TYPE, "image has no model; it needs one in Jy per pixel, as from "
                                     "wgrid_clean or wgrid_restore");
  wg_cube cube;
  WG_TRY(wg_view_cube(&model->sky, WGRID_MODEL, &cube));
  if (wg_is_present(&model->spectrum) && model->layers != cube.bands)
    return wg_fail(WGRID_ERROR_SHAPE,
                   "spectrum has %" PRId64 " columns; it must have one for each of the image's "
                   "%" PRId64 " bands",
                   model->layers, cube.bands);
  model->pixels = cube.pixels;
  model->slices = model->layer_step = cube.stokes;
  model->layers = cube.bands;
  model->slice_step = 1;
  model->field = (wgrid_field){{cube.nx, cube.ny}, {cube.pixsize[0], cube.pixsize[1]}};
  model->center[0] = cube.center[0];
  model->center[1] = cube.center[1];
  return wg_check_field(&model->field);
}

wgrid_status wg_model_resolve(const wgrid_prediction *given, int64_t rows, int64_t channels,
                              wg_model *model) {
  *model = (wg_model){.options = *given};
  if (!(given->reference >= 0 && given->reference < 1e100))
    return wg_fail(WGRID_ERROR_VALUE, "reference is %g; it must be positive and under 1e100, in Hz",
                   given->reference);
  WG_TRY(wg_check_dish(given->dish, given->pointing));
  WG_TRY(resolve_sources((double)rows * (double)channels, model));
  WG_TRY(resolve_spectrum(channels, model));
  if (given->sky)
    return resolve_sky(model);
  return wg_is_present(&given->image) ? resolve_image(model) : WGRID_OK;
}
