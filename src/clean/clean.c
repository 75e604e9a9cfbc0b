/* Cotton-Schwab CLEAN. Each major cycle
 *
 *   1. images the data less the model's visibilities,
 *   2. gathers the pixels, at each scale, that are within major_gain of the peak,
 *   3. takes components from those with the point spread function alone, and
 *   4. adds them to the model. */
#include <float.h>
#include <inttypes.h>
#include <math.h>
#include <stdio.h>

#include "clean/cleaning.h"
#include "clean/minor.h"
#include "clean/noise.h"
#include "clean/restore.h"
#include "clean/setup.h"
#include "imaging/image.h"
#include "support/array.h"
#include "support/numeric.h"

enum { ROUGH_PIXELS = 1 << 17 }; /* that tell the noise to 0.3% */

/* Fractions of the call. */
static const double scan_fraction = 0.01, setup_fraction = 0.17, cycles_end = 0.98;

/* The minor cycle misjudges the residual a little. It goes this far under the threshold, or the
 * pixels that come back just over it would cost one major cycle after another. */
static const double undershoot = 0.95;

static const double deepest_cycle = 1e-4; /* of its first peak: the lattices are single */
static const double most_growth = 1.05;   /* of the residual's rms, over the least so far */

typedef struct clean_course {
  int verbosity, has_model;
  int64_t iterations, major_cycles;
  double squares, least_squares; /* of the residual in the room, now and at best */
  double peak;                   /* Jy per beam: the greatest strength at any scale */
  double accuracy;               /* the peak that the operator's error may leave */
  int is_noise_exact;
  const char *stopped;
} clean_course;

/* Keeps a slice's plans if they fit in what is left of the budget. */
static void keep_or_drop_plans(wg_cleaner *cleaner, wg_clean_slice *slice) {
  const double bytes = slice->predictor.plan_bytes;
  if (!slice->keeps_plans && (cleaner->slice_count == 1 || bytes <= cleaner->plan_budget)) {
    slice->keeps_plans = 1;
    cleaner->plan_budget -= bytes;
  }
  if (!slice->keeps_plans)
    wg_predictor_drop_plans(&slice->predictor);
}

static wgrid_status update_residuals(wg_cleaner *cleaner, clean_course *course, double fraction) {
  course->squares = 0;
  course->is_noise_exact = 0;
  for (int64_t k = 0; k < cleaner->slice_count; k++) {
    wg_clean_slice *slice = &cleaner->slices[k];
    if (course->has_model) {
      WG_TRY(wg_image_model(&slice->predictor, &slice->model,
                            fraction / (double)cleaner->slice_count, &slice->residual));
      keep_or_drop_plans(cleaner, slice);
    }
    WG_TRY(wg_subtract_model(cleaner, k, course->has_model, &course->squares));
  }
  wg_relay_expect(&cleaner->job.relay, 0);
  return WGRID_OK;
}

static wgrid_status measure_noise(wg_cleaner *cleaner, clean_course *course, int64_t row_step) {
  for (int64_t k = 0; k < cleaner->slice_count && !course->is_noise_exact; k++)
    WG_TRY(wg_measure_noise(&cleaner->slices[k].residual, &cleaner->sky, row_step,
                            &cleaner->job.run, &cleaner->slices[k].noise));
  course->is_noise_exact |= row_step == 1;
  return WGRID_OK;
}

/* auto_threshold times the noise of one slice. The root sum of squares of n slices' noise is about
 * sqrt(n) times that, but scatters no more, so this is passed by chance about as rarely. */
static double noise_limit(const wg_cleaner *cleaner) {
  double joined = 0, largest = 0;
  for (int64_t k = 0; k < cleaner->slice_count; k++) {
    joined = hypot(joined, cleaner->slices[k].noise);
    largest = fmax(largest, cleaner->slices[k].noise);
  }
  const double multiple = cleaner->cleaning.auto_threshold;
  return multiple > 0 ? joined - largest + multiple * largest : 0;
}

/* Some rows tell the noise well enough, until the peak is near the limit that it sets. */
static wgrid_status follow_noise(wg_cleaner *cleaner, clean_course *course) {
  if (cleaner->cleaning.auto_threshold == 0)
    return WGRID_OK;
  WG_TRY(measure_noise(cleaner, course, wg_ceil_div(cleaner->sky.visible, ROUGH_PIXELS)));
  return course->peak < 1.03 * noise_limit(cleaner) ? measure_noise(cleaner, course, 1) : WGRID_OK;
}

static const char *reason_to_stop(const wg_cleaner *cleaner, const clean_course *course) {
  if (course->peak < cleaner->cleaning.threshold || course->peak == 0)
    return "threshold";
  if (course->peak < noise_limit(cleaner))
    return "auto_threshold";
  if (course->peak < course->accuracy)
    return "epsilon";
  return course->iterations >= cleaner->cleaning.niter ? "niter" : NULL;
}

/* The flux is that of the first Stokes parameter, averaged over the bands. */
static wgrid_status report_cycle(wg_cleaner *cleaner, const clean_course *course) {
  const int64_t stokes = cleaner->job.stokes;
  double flux = 0, bands = 0;
  for (int64_t k = 0; k < cleaner->slice_count; k++) {
    double sum;
    if (cleaner->slices[k].index % stokes != cleaner->slices->index % stokes)
      continue;
    WG_TRY(wg_sum_pixels(cleaner, &cleaner->slices[k].model, &sum));
    flux += sum;
    bands++;
  }
  wg_log(&cleaner->job.host, WGRID_REPORT,
         "major cycle %" PRId64 ": peak %.4g Jy/beam, model flux %.6g Jy, %" PRId64
         " iterations, %.2f s",
         course->major_cycles, course->peak, flux / bands, course->iterations,
         wg_seconds() - cleaner->job.run.started);
  return WGRID_OK;
}

/* Steps 2 to 4. `*fraction` is the part of the call that the next residual should take. */
static wgrid_status take_components(wg_cleaner *cleaner, clean_course *course, wg_active_set *set,
                                    double *fraction) {
  const wgrid_cleaning *cleaning = &cleaner->cleaning;
  wg_run *run = &cleaner->job.run;
  const double limit = fmax(fmax(cleaning->threshold, noise_limit(cleaner)), course->accuracy);
  const double left = fmax(1 - cleaning->major_gain, deepest_cycle);
  wg_minor_cycle cycle = {.gain = cleaning->gain,
                          .least_strength =
                              fmax(left * course->peak, undershoot * limit) / cleaner->unit,
                          .most_iterations = cleaning->niter - course->iterations};
  WG_TRY(wg_gather_combs(set, run, cycle.least_strength));
  WG_TRY(wg_run_minor_cycle(set, run, &cycle));
  for (int64_t k = 0; k < cleaner->slice_count; k++)
    WG_TRY(wg_add_components(cleaner, set, k));
  course->iterations += cycle.iterations;
  course->major_cycles++;
  course->has_model = 1;
  *fraction = (cycles_end - run->done) / (2 + fmin(log(limit / course->peak) / log(left), 100));
  return WGRID_OK;
}

static wgrid_status copy_models(wg_cleaner *cleaner, int is_back) {
  for (int64_t k = 0; k < cleaner->slice_count; k++) {
    const wgrid_array *both[2] = {&cleaner->slices[k].model, &cleaner->slices[k].best_model};
    WG_TRY(wg_copy_pixels(cleaner, both[is_back], both[!is_back]));
  }
  return WGRID_OK;
}

static wgrid_status give_up(wg_cleaner *cleaner, clean_course *course) {
  wg_job_warn(&cleaner->job,
              "CLEAN diverged: the residual grew %.3g-fold by major cycle %" PRId64
              ", so the best model before that is returned. Try a lower major_gain or gain, or a "
              "region",
              sqrt(course->squares / course->least_squares), course->major_cycles);
  course->stopped = "diverged";
  WG_TRY(copy_models(cleaner, 1));
  return update_residuals(cleaner, course, 0);
}

/* With the residual in hand: stops, or goes once round. */
static wgrid_status run_major_cycle(wg_cleaner *cleaner, clean_course *course, wg_active_set *set) {
  double fraction;
  WG_TRY(wg_smooth_residuals(&cleaner->scales, &cleaner->job.run));
  WG_TRY(wg_find_strongest(set, &cleaner->job.run, &course->peak));
  course->peak *= cleaner->unit;
  if (course->verbosity > 0)
    WG_TRY(report_cycle(cleaner, course));
  if (!(course->squares <= most_growth * most_growth * course->least_squares))
    return give_up(cleaner, course);
  WG_TRY(follow_noise(cleaner, course));
  course->stopped = reason_to_stop(cleaner, course);
  if (course->stopped)
    return WGRID_OK;
  if (course->squares <= course->least_squares) {
    course->least_squares = course->squares;
    WG_TRY(copy_models(cleaner, 0));
  }
  WG_TRY(take_components(cleaner, course, set, &fraction));
  wg_arena_free(&set->arena);
  return update_residuals(cleaner, course, fraction);
}

/* The operator's error is epsilon times the dirty image's rms. Rounding is by its peak. */
static wgrid_status find_accuracy(wg_cleaner *cleaner, clean_course *course) {
  const wgrid_options *options = &cleaner->job.options;
  const double rounding = options->precision == WGRID_SINGLE ? FLT_EPSILON : DBL_EPSILON;
  course->has_model = 0;
  WG_TRY(update_residuals(cleaner, course, 0));
  const double rms = sqrt(course->squares / (double)cleaner->sky.visible);
  course->accuracy = cleaner->unit * fmax(options->epsilon * rms, 16 * rounding);
  course->has_model = wg_is_present(&cleaner->cleaning.model);
  return course->has_model ? update_residuals(cleaner, course, 0) : WGRID_OK;
}

static wgrid_status run_cycles(wg_cleaner *cleaner, clean_course *course, int has_room) {
  WG_TRY(find_accuracy(cleaner, course));
  course->least_squares = course->squares;
  course->stopped = has_room ? NULL : "region";
  while (!course->stopped) {
    wg_active_set set = {.scales = &cleaner->scales};
    const wgrid_status status = run_major_cycle(cleaner, course, &set);
    wg_arena_free(&set.arena);
    WG_TRY(status);
  }
  if (course->verbosity > 0)
    wg_log(&cleaner->job.host, WGRID_REPORT, "CLEAN stopped: %s", course->stopped);
  return measure_noise(cleaner, course, 1);
}

static wgrid_status describe(const wg_cleaner *cleaner, const clean_course *course,
                             wgrid_sky_image *image) {
  const wg_imaging_job *job = &cleaner->job;
  image->iterations = course->iterations;
  image->major_cycles = course->major_cycles;
  (void)snprintf(image->stopped, sizeof image->stopped, "%s", course->stopped);
  WG_TRY(wg_result_array(&job->host, &image->storage, "noise", WGRID_FLOAT64, job->stokes,
                         job->bands, &image->noise));
  for (int64_t index = 0, k = 0; index < job->slices; index++)
    wg_set(&image->noise, index % job->stokes, index / job->stokes,
           job->contents[index].count > 0 ? cleaner->slices[k++].noise : 0, 0);
  return WGRID_OK;
}

static void free_cleaner(wg_cleaner *cleaner) {
  for (int64_t k = 0; k < cleaner->slice_count; k++)
    wg_predictor_free(&cleaner->slices[k].predictor);
  cleaner->slice_count = 0;
  wg_arena_free(&cleaner->arena);
}

/* One level of verbosity is CLEAN's own, and the rest is the operator's. */
static wgrid_status clean(wg_cleaner *cleaner, wgrid_sky_image *image) {
  wg_imaging_job *job = &cleaner->job;
  clean_course course = {.verbosity = job->options.verbosity};
  int has_room;
  job->options.verbosity -= course.verbosity > 0;
  WG_TRY(wg_job_scan(job, 1, scan_fraction));
  WG_TRY(wg_cleaning_view(job, &cleaner->cleaning));
  WG_TRY(wg_begin_image(job, WGRID_DIRTY, WGRID_RESTORED, image));
  WG_TRY(wg_set_up_clean(cleaner, setup_fraction, image, &has_room));
  WG_TRY(run_cycles(cleaner, &course, has_room));
  WG_TRY(describe(cleaner, &course, image));
  free_cleaner(cleaner);
  return wg_restore_image(image, &job->run);
}

/* The operator was left only a part of max_memory, and speaks only of that. */
static wgrid_status naming_own_memory(const wg_cleaner *cleaner, wgrid_status status) {
  if (status == WGRID_ERROR_MEMORY && cleaner->own_bytes > 0)
    wg_set_message("%s%s. CLEAN's own arrays take another %s of max_memory", wgrid_message(),
                   wg_job_has_beams(&cleaner->job) ? ", for each of two plans" : "",
                   wg_format_bytes(cleaner->own_bytes).text);
  return status;
}

wgrid_status wgrid_clean(const wgrid_observation *obs, const wgrid_field *field,
                         const wgrid_weighting *weighting, const wgrid_cleaning *cleaning,
                         const wgrid_options *options, wgrid_sky_image *image) {
  wg_cleaner cleaner = {.slices = NULL};
  wgrid_sky_image made = {.size = sizeof made};
  WG_TRY(wg_sky_image_begin(image));
  WG_TRY(wg_cleaning_resolve(cleaning, &cleaner.cleaning));
  WG_TRY(wg_job_begin(&cleaner.job, obs, field, weighting, options));
  const wgrid_status status = naming_own_memory(&cleaner, clean(&cleaner, &made));
  free_cleaner(&cleaner);
  return wg_sky_image_deliver(wg_job_end(&cleaner.job, status), &made, image);
}
