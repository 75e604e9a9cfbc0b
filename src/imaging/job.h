/* What every imaging call starts from: its arguments, checked and completed, and its slices. */
#ifndef WG_IMAGING_JOB_H
#define WG_IMAGING_JOB_H

#include "imaging/coverage.h"
#include "support/relay.h"
#include "support/settings.h"
#include "wgrid/imaging.h"

/* Slice j + stokes k is Stokes parameter j in band k, as in an image. */
typedef struct wg_imaging_job {
  wgrid_observation obs;
  wgrid_field field;
  wgrid_weighting weighting;
  wgrid_options options; /* with callbacks that report through `relay` */
  wgrid_callbacks host;  /* the caller's */
  int64_t stokes, bands, slices;
  wg_samples samples[WGRID_MOST_STOKES];
  wgrid_array vis[WGRID_MOST_STOKES]; /* rows x channels, if the call needs them */
  wg_selection *selections;           /* of each slice */
  wg_slice_contents *contents;        /* likewise */
  wg_arena arena;
  wg_relay relay;
  wg_run run;
} wg_imaging_job;

/* Sets `name` in the call's own struct, which may have NULL fields, or in one of the others. */
wgrid_status wg_imaging_set(wg_settings own, wgrid_weighting *weighting, wgrid_options *options,
                            const char *name, const wgrid_array *value);

/* The checks that need no pass over the samples. On success, finish with wg_job_end. */
wgrid_status wg_job_begin(wg_imaging_job *job, const wgrid_observation *obs,
                          const wgrid_field *field, const wgrid_weighting *weighting,
                          const wgrid_options *options);

/* Checks the arrays and their samples, as `fraction` of the call, and fills in the slices and the
 * field. */
wgrid_status wg_job_scan(wg_imaging_job *job, int needs_vis, double fraction);

/* Passes `status` on. */
wgrid_status wg_job_end(wg_imaging_job *job, wgrid_status status);

/* Of the job's images and weights. */
static inline wgrid_type wg_job_real_type(const wg_imaging_job *job) {
  return job->options.precision == WGRID_SINGLE ? WGRID_FLOAT32 : WGRID_FLOAT64;
}

static inline wgrid_type wg_job_complex_type(const wg_imaging_job *job) {
  return job->options.precision == WGRID_SINGLE ? WGRID_COMPLEX64 : WGRID_COMPLEX128;
}

/* Whether the options put a dish or beams between the sky and the samples. */
int wg_job_has_beams(const wg_imaging_job *job);

/* Logs a warning, unless they are off. */
#define wg_job_warn(job, ...)                                                                      \
  ((job)->options.warnings ? wg_log(&(job)->host, WGRID_WARNING, __VA_ARGS__) : (void)0)

/* "Q in band 2", "band 2" or "Q" */
typedef struct wg_slice_name {
  char text[48];
} wg_slice_name;
wg_slice_name wg_name_slice(const wg_imaging_job *job, int64_t slice);

#endif
