#include "imaging/job.h"

#include <math.h>

#include "imaging/field.h"
#include "plan/options.h"
#include "records/results.h"
#include "support/threads.h"

static const char *const schemes[] = {"natural", "uniform", "briggs", NULL};

static const wg_setting weighting_settings[] = {
    WG_SETTING(wgrid_weighting, weighting, WG_CHOICE, schemes),
    WG_SETTING(wgrid_weighting, robust, WG_NUMBER, NULL),
    {0}};

void wgrid_weighting_init(wgrid_weighting *weighting, size_t size) {
  static const wgrid_weighting defaults = {.weighting = WGRID_NATURAL};
  wg_settings_init(weighting, size, &defaults, sizeof defaults);
}

wgrid_status wgrid_weighting_set(wgrid_weighting *weighting, wgrid_options *options,
                                 const char *name, const wgrid_array *value) {
  const wg_settings both[] = {{weighting, weighting_settings}, {options, wg_operator_settings}};
  return wg_settings_set(both, 2, name, value);
}

static wgrid_status resolve_weighting(const wgrid_weighting *given, wgrid_weighting *weighting) {
  wgrid_weighting_init(weighting, sizeof *weighting);
  WG_TRY(
      wg_settings_adopt("weighting", weighting, WG_SIZE_THROUGH(wgrid_weighting, robust), given));
  if ((unsigned)weighting->weighting > WGRID_BRIGGS)
    return wg_fail(WGRID_ERROR_VALUE, "weighting is %u; it must be a wgrid_scheme",
                   (unsigned)weighting->weighting);
  if (!(fabs(weighting->robust) <= 50))
    return wg_fail(WGRID_ERROR_VALUE,
                   "robust is %g; it must be from -50 to 50 (-2 is nearly uniform, 2 nearly "
                   "natural)",
                   weighting->robust);
  return WGRID_OK;
}

wgrid_status wg_job_begin(wg_imaging_job *job, const wgrid_observation *obs,
                          const wgrid_field *field, const wgrid_weighting *weighting,
                          const wgrid_options *options) {
  job->field = field ? *field : (wgrid_field){0};
  WG_TRY(wg_observation_adopt(obs, &job->obs));
  WG_TRY(wg_check_partial_field(&job->field));
  WG_TRY(resolve_weighting(weighting, &job->weighting));
  WG_TRY(wg_options_resolve(options, &job->options));
  WG_TRY(wg_select(&job->obs, &job->options, &job->selection));
  wg_run_begin(&job->run, &job->options.callbacks, job->options.progress,
               wg_thread_count(job->options.nthreads));
  return WGRID_OK;
}

wgrid_status wg_job_cover(wg_imaging_job *job, double fraction) {
  WG_TRY(wg_measure_coverage(&job->selection, &job->run, fraction, &job->coverage));
  wg_complete_field(&job->coverage, job->options.center, &job->field);
  if (job->options.warnings && job->weighting.robust != 0 &&
      job->weighting.weighting != WGRID_BRIGGS)
    wg_log(&job->options.callbacks, WGRID_WARNING,
           "robust is %g, but has no effect unless weighting is \"briggs\"", job->weighting.robust);
  return WGRID_OK;
}
