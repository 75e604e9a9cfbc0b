#include "imaging/weights.h"

#include <math.h>

#include "imaging/density.h"
#include "support/array.h"

/* Every scheme gives wgt / (offset + slope W / unit), where W is the density. */
typedef struct weigher {
  wg_density density;
  double offset, slope, unit;
  const wgrid_array *weights;
} weigher;

static void weigh_strip(void *context, const wg_strip *strip, int thread) {
  (void)thread;
  const weigher *rule = context;
  double values[WG_STRIP] = {0};
  if (rule->slope != 0)
    wg_density_of(&rule->density, strip, values);
  for (int64_t k = 0; k < strip->count; k++)
    if (strip->wgt[k] != 0)
      values[k] = strip->wgt[k] / (rule->offset + rule->slope * (values[k] / rule->unit));
  wg_set_line(rule->weights, strip->row, strip->channel, 0, strip->count, values);
}

static void choose_rule(const wg_imaging_job *job, int is_relative, weigher *rule) {
  const wgrid_scheme scheme = job->weighting.weighting;
  rule->offset = scheme != WGRID_UNIFORM;
  rule->slope = scheme == WGRID_UNIFORM;
  rule->unit = 1;
  if (scheme == WGRID_BRIGGS) {
    rule->slope = 25 * pow(10, -2 * job->weighting.robust);
    rule->unit = rule->density.mean;
  }
  if (is_relative && scheme != WGRID_UNIFORM) {
    const double factor = job->coverage.largest_wgt / (rule->offset + rule->slope);
    rule->offset *= factor;
    rule->slope *= factor;
  }
}

static wgrid_status fill(wg_imaging_job *job, int is_relative, double fraction, weigher *rule) {
  if (job->weighting.weighting != WGRID_NATURAL && job->coverage.count > 0) {
    fraction /= 2;
    WG_TRY(wg_density_build(&rule->density, &job->selection, &job->coverage, &job->field, &job->run,
                            fraction));
  }
  choose_rule(job, is_relative, rule);
  return wg_visit_strips(&job->selection, &job->run, fraction, weigh_strip, rule);
}

wgrid_status wg_fill_weights(wg_imaging_job *job, int is_relative, double fraction,
                             const wgrid_array *weights) {
  weigher rule = {.weights = weights};
  const wgrid_status status = fill(job, is_relative, fraction, &rule);
  wg_arena_free(&rule.density.arena);
  return status;
}

/* The operator warns of these too, but is not called here. */
static void warn_of_slips(const wg_imaging_job *job) {
  const wgrid_field *field = &job->field;
  const double pixsize = fmax(field->pixsize[0], field->pixsize[1]);
  const double width =
      fmax((double)field->npix[0] * field->pixsize[0], (double)field->npix[1] * field->pixsize[1]);
  if (width > 2.5 && job->coverage.longest * pixsize > 4)
    wg_log(&job->options.callbacks, WGRID_WARNING,
           "pixsize is %g, so the image is wider than the whole sky and far too coarse for the "
           "baselines; is it in degrees? It must be in radians",
           pixsize);
  wg_warn_of_low_frequencies("obs.freq", &job->selection, &job->coverage, &job->options.callbacks);
}

static wgrid_status compute_weights(wg_imaging_job *job, const wgrid_array *weights) {
  wgrid_array view;
  WG_TRY(wg_view_matrix("weights", weights, WG_REAL_RESULT, job->selection.rows,
                        job->selection.channels, "rows x channels", &view));
  WG_TRY(wg_job_cover(job, 0.2));
  if (job->options.warnings && job->weighting.weighting != WGRID_NATURAL)
    warn_of_slips(job);
  return wg_fill_weights(job, 0, 0.8, &view);
}

wgrid_status wgrid_weights(const wgrid_observation *obs, const wgrid_field *field,
                           const wgrid_weighting *weighting, const wgrid_options *options,
                           const wgrid_array *weights) {
  wg_imaging_job job;
  WG_TRY(wg_job_begin(&job, obs, field, weighting, options));
  return wg_run_end(&job.run, compute_weights(&job, weights));
}
