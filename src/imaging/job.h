/* What wgrid_weights and wgrid_image start from: their arguments, checked and completed. */
#ifndef WG_IMAGING_JOB_H
#define WG_IMAGING_JOB_H

#include "imaging/coverage.h"

typedef struct wg_imaging_job {
  wgrid_observation obs;
  wgrid_field field;
  wgrid_weighting weighting;
  wgrid_options options;
  wg_selection selection;
  wg_coverage coverage;
  wg_run run;
} wg_imaging_job;

/* The checks that need no pass over the samples. On success, finish with wg_run_end. */
wgrid_status wg_job_begin(wg_imaging_job *job, const wgrid_observation *obs,
                          const wgrid_field *field, const wgrid_weighting *weighting,
                          const wgrid_options *options);

/* Checks the samples, as `fraction` of the call, and fills in the coverage and the field. */
wgrid_status wg_job_cover(wg_imaging_job *job, double fraction);

#endif
