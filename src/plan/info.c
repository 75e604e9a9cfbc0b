/* Describing a plan. */
#include <string.h>

#include "plan/options.h"
#include "plan/state.h"
#include "support/numeric.h"

typedef struct entry {
  const char *name;
  const double *numbers;
  int count;
  const char *text;
} entry;

const char *wgrid_info_entry(const wgrid_plan *plan, int index, wgrid_array *value) {
  if (!plan || !value)
    return NULL;
  const wg_figures *figures = &plan->figures;
  const entry entries[] = {{"rows", &figures->rows, 1, NULL},
                           {"channels", &figures->channels, 1, NULL},
                           {"npix", figures->npix, 2, NULL},
                           {"pixsize", figures->pixsize, 2, NULL},
                           {"epsilon", &figures->epsilon, 1, NULL},
                           {"precision", NULL, 0, wg_precision_names[plan->options.precision]},
                           {"method", NULL, 0, wg_method_names[plan->options.method]},
                           {"kernel", NULL, 0, wg_kernel_names[plan->options.kernel]},
                           {"isa", NULL, 0, wg_isa_name(plan->isa)},
                           {"nthreads", &figures->nthreads, 1, NULL},
                           {"grid", figures->gridder.grid, 2, NULL},
                           {"support", &figures->gridder.support, 1, NULL},
                           {"sigma", &figures->gridder.sigma, 1, NULL},
                           {"w_support", &figures->gridder.w_support, 1, NULL},
                           {"w_sigma", &figures->gridder.w_sigma, 1, NULL},
                           {"planes", &figures->gridder.planes, 1, NULL},
                           {"samples", &figures->samples, 1, NULL},
                           {"points", &figures->gridder.points, 1, NULL},
                           {"memory", &figures->memory, 1, NULL},
                           {"time.plan", &figures->plan_seconds, 1, NULL},
                           {"time.channels", &figures->seconds[WG_CHANNELS], 1, NULL},
                           {"time.spread", &figures->seconds[WG_SPREAD], 1, NULL},
                           {"time.planes", &figures->seconds[WG_PLANES], 1, NULL},
                           {"time.image", &figures->seconds[WG_IMAGE], 1, NULL},
                           {"time.total", &figures->total_seconds, 1, NULL},
                           {"slabs", &figures->gridder.slabs, 1, NULL},
                           {"spectra", &figures->spectra, 1, NULL},
                           {"beams", &figures->beams, 1, NULL},
                           {"terms", &figures->terms, 1, NULL},
                           {"complex_image", &figures->complex_image, 1, NULL},
                           {"normal", NULL, 0, wg_normal_names[plan->options.normal]},
                           {"fft", NULL, 0, wg_fft_names[plan->options.fft]},
                           {"time.convolution", &figures->convolution.seconds, 1, NULL},
                           {"convolution.memory", &figures->convolution.bytes, 1, NULL},
                           {"convolution.psfs", &figures->convolution.psfs, 1, NULL}};
  if ((size_t)index >= WG_COUNT(entries))
    return NULL;
  const entry *found = &entries[index];
  *value = found->text ? wgrid_string(found->text)
                       : wgrid_row_major(found->numbers, WGRID_FLOAT64, 1, found->count);
  return found->name;
}

wgrid_status wgrid_info(const wgrid_plan *plan, const char *name, wgrid_array *value) {
  if (!plan || !name || !value)
    return wg_fail(WGRID_ERROR_VALUE, "plan, name and value must not be NULL");
  const char *known;
  for (int index = 0; (known = wgrid_info_entry(plan, index, value)); index++)
    if (strcmp(name, known) == 0)
      return WGRID_OK;
  *value = wgrid_string(NULL);
  return wg_fail(WGRID_ERROR_OPTION, "name is \"%.64s\"; a plan has no such entry", name);
}

void wg_report_plan(const wgrid_plan *plan) {
  const wg_figures *figures = &plan->figures;
  const wgrid_options *options = &plan->options;
  if (options->verbosity < 1)
    return;
  wg_log(&options->callbacks, WGRID_REPORT,
         "plan: %.0f active samples, %.0f x %.0f pixels, %s precision, %s, %.0f threads, %s, "
         "%.3g s",
         figures->samples, figures->npix[0], figures->npix[1],
         wg_precision_names[options->precision], wg_isa_name(plan->isa), figures->nthreads,
         wg_format_bytes(figures->memory).text, figures->plan_seconds);
  const wg_skeleton *skeleton = plan->skeleton;
  if (skeleton->terms.count > 1)
    wg_log(&options->callbacks, WGRID_REPORT,
           "plan: %.0f terms in %.0f domains of rows, channels and pixels", figures->terms,
           (double)skeleton->terms.domain_count);
  if (plan->convolution)
    wg_log(&options->callbacks, WGRID_REPORT,
           "plan: the convolution took %.3g s, and has %.0f point spread functions in %s",
           figures->convolution.seconds, figures->convolution.psfs,
           wg_format_bytes(figures->convolution.bytes).text);
  if (wg_plan_gridder(plan))
    wg_log(&options->callbacks, WGRID_REPORT,
           "plan: %.0f points on %.0f planes of %.0f x %.0f; support %.0f and sigma %.3g, along w "
           "%.0f and %.3g",
           figures->gridder.points, figures->gridder.planes, figures->gridder.grid[0],
           figures->gridder.grid[1], figures->gridder.support, figures->gridder.sigma,
           figures->gridder.w_support, figures->gridder.w_sigma);
  for (int64_t k = 0; options->verbosity >= 2 && k < skeleton->terms.domain_count; k++)
    if (skeleton->subs[k].gridder)
      wg_gridder_report(&options->callbacks, skeleton->subs[k].gridder);
}

void wg_report_call(const wgrid_plan *plan, const char *call) {
  const double *seconds = plan->figures.seconds;
  if (plan->options.verbosity >= 1)
    wg_log(&plan->options.callbacks, WGRID_REPORT,
           "%s: %.3g s (channels %.3g, spread %.3g, planes %.3g, image %.3g)", call,
           plan->figures.total_seconds, seconds[WG_CHANNELS], seconds[WG_SPREAD],
           seconds[WG_PLANES], seconds[WG_IMAGE]);
}
