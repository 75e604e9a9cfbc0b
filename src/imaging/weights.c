#include "imaging/weights.h"

#include <float.h>
#include <math.h>

#include "imaging/density.h"
#include "records/observation.h"
#include "support/array.h"
#include "support/numeric.h"

/* Every scheme gives wgt / (offset + slope W / unit), where W is the density. The taper then
 * multiplies by exp(-fall (u^2 + v^2)). */
typedef struct weigher {
  wg_density density;
  double offset, slope, unit, fall;
  const wgrid_array *weights;
} weigher;

WG_LOOP void divide_by_density(const weigher *rule, const wg_sliver *sliver,
                               double values[WG_SLIVER]) {
  const double offset = rule->offset, slope = rule->slope, per_unit = 1 / rule->unit;
  wg_density_of(&rule->density, sliver, values);
  /* The cell of an inactive sample may be empty. */
#pragma omp simd
  for (int64_t k = 0; k < sliver->count; k++)
    values[k] = sliver->wgt[k] / wg_fmax(offset + slope * (values[k] * per_unit), DBL_MIN);
}

static void apply_taper(double fall, const wg_sliver *sliver, double values[WG_SLIVER]) {
  for (int64_t k = 0; k < sliver->count; k++) {
    const double u = wg_wavelengths(sliver, 0, k), v = wg_wavelengths(sliver, 1, k);
    values[k] *= exp(-fall * (u * u + v * v));
  }
}

WG_LOOP void weigh(const weigher *rule, const wg_sliver *sliver, int thread) {
  (void)thread;
  if (!sliver->is_live) {
    wg_write_sliver(sliver, sliver->wgt, rule->weights);
    return;
  }
  _Alignas(64) double values[WG_SLIVER];
  if (rule->slope != 0)
    divide_by_density(rule, sliver, values);
  else
    for (int64_t k = 0; k < sliver->count; k++)
      values[k] = sliver->wgt[k] / rule->offset;
  if (rule->fall > 0)
    apply_taper(rule->fall, sliver, values);
  wg_write_sliver(sliver, values, rule->weights);
}

WG_SLIVER_TASK(weigh_sliver, weigh)

static void choose_scheme(const wgrid_weighting *weighting, weigher *rule) {
  rule->offset = weighting->weighting != WGRID_UNIFORM;
  rule->slope = weighting->weighting == WGRID_UNIFORM;
  if (weighting->weighting == WGRID_BRIGGS) {
    rule->slope = 25 * pow(10, -2 * weighting->robust);
    rule->unit = rule->density.mean;
  }
}

static wgrid_status fill(wg_imaging_job *job, int64_t slice, int is_relative, double fraction,
                         weigher *rule) {
  const wg_slice_contents *contents = &job->contents[slice];
  wg_selection selection = job->selections[slice];
  if (job->weighting.weighting != WGRID_NATURAL && contents->count > 0) {
    fraction /= 2;
    WG_TRY(
        wg_density_build(&rule->density, &selection, contents, &job->field, &job->run, fraction));
    choose_scheme(&job->weighting, rule);
  }
  if (is_relative && rule->offset > 0) {
    const double factor = contents->largest_wgt / (rule->offset + rule->slope);
    rule->offset *= factor;
    rule->slope *= factor;
  }
  wg_follow_layout(&selection, rule->weights);
  return wg_read_slivers(&selection, &job->run, fraction, weigh_sliver, rule);
}

wgrid_status wg_fill_weights(wg_imaging_job *job, int64_t slice, int is_relative, double fraction,
                             const wgrid_array *weights) {
  weigher rule = {.offset = 1,
                  .unit = 1,
                  .fall = pow(WG_PI * job->weighting.taper, 2) / log(16),
                  .weights = weights};
  const wgrid_status status = fill(job, slice, is_relative, fraction, &rule);
  wg_arena_free(&rule.density.arena);
  return status;
}

/* The operator warns of these too, but is not called here. */
static void warn_of_slips(const wg_imaging_job *job) {
  const wgrid_field *field = &job->field;
  const wg_selection *top = &job->selections[job->slices - job->stokes];
  const double longest = fmax(wg_selection_reach(top, 0), wg_selection_reach(top, 1));
  const double pixsize = fmax(field->pixsize[0], field->pixsize[1]);
  const double width =
      fmax((double)field->npix[0] * field->pixsize[0], (double)field->npix[1] * field->pixsize[1]);
  if (width > 2.5 && longest * pixsize > 4)
    wg_job_warn(job,
                "pixsize is %g, so the image is wider than the whole sky and far too coarse for "
                "the baselines; is it in degrees? It must be in radians",
                pixsize);
  if (longest > 0 && longest < 1 && top->samples->freq[top->end - 1] < 1e6)
    wg_job_warn(job,
                "obs.freq is at most %g, so every baseline is shorter than a wavelength; is it in "
                "MHz or GHz? It must be in Hz",
                top->samples->freq[top->end - 1]);
}

static wgrid_status compute_weights(wg_imaging_job *job, const wgrid_array *weights) {
  WG_TRY(wg_job_scan(job, 0, 0.2));
  const int64_t channels = job->samples->channels;
  wgrid_array all;
  WG_TRY(wg_view_matrix(
      "weights", weights, WG_REAL_RESULT, job->samples->rows, channels * job->stokes,
      job->stokes > 1 ? "rows x channels, for each of obs.stokes" : "rows x channels", &all));
  if (job->weighting.weighting != WGRID_NATURAL)
    warn_of_slips(job);
  for (int64_t slice = 0; slice < job->slices && wg_length(&all) > 0; slice++) {
    const wgrid_array of_stokes = wg_slice_of(&all, channels, slice % job->stokes);
    const wgrid_array of_band = wg_selected_columns(&job->selections[slice], &of_stokes);
    WG_TRY(wg_fill_weights(job, slice, 0, 0.8 / (double)job->slices, &of_band));
  }
  return WGRID_OK;
}

wgrid_status wgrid_weights(const wgrid_observation *obs, const wgrid_field *field,
                           const wgrid_weighting *weighting, const wgrid_options *options,
                           const wgrid_array *weights) {
  wg_imaging_job job;
  WG_TRY(wg_job_begin(&job, obs, field, weighting, options));
  return wg_job_end(&job, compute_weights(&job, weights));
}
