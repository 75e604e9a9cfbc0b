#include "normal/normal.h"

#include <math.h>

#include "convolution/strips.h"
#include "normal/psfs.h"
#include "support/numeric.h"
#include "tuned/tuned.h"

/* Of epsilon. The nodes' bound is for the largest w and the farthest pixels, and the PSFs' error is
 * largest at lags that few pairs of pixels have. */
static const double nodes_fraction = 0.5, psfs_fraction = 0.4;

/* Roughly, on one thread: a convolution for each cell of its grid, and a pass over the samples. */
static const double cell_seconds = 2e-9, sample_seconds = 5e-9;

enum {
  MOST_EXPONENT = 1000, /* of a scale, so that it is a double */
  PLAIN_EXPONENT = 30   /* images within 2 to this of 1 need no scaling in single precision */
};

struct wg_normal {
  wg_arena arena; /* holds this too */
  wg_sky sky;
  wg_convolution convolution;
  wg_strips strips;
  wg_convolution_work work;
  int *exponents; /* the responses lack 2 to these, for each of their two components */
  int nthreads;   /* that have scratch */
  double seconds;
};

static double seconds_for_one(const wg_convolution *convolution) {
  return cell_seconds * (double)convolution->size[0] * (double)convolution->size[1];
}

/* ---- Setting up ---- */

static wgrid_status choose_nodes(wg_nodes *nodes, const wg_normal_problem *problem) {
  const wg_samples *samples = problem->samples;
  int64_t highest = samples->channels - 1;
  while (!wg_is_live(samples, highest))
    highest--;
  const double largest_w = samples->longest[2] * samples->freq[highest] / WG_LIGHT_SPEED;
  const double depth_range = 2 * problem->sky->half_depth;
  if (wg_choose_nodes(nodes, largest_w, depth_range, nodes_fraction * problem->options->epsilon))
    return WGRID_OK;
  return wg_fail(
      WGRID_ERROR_LIMIT,
      "normal = \"convolution\" would need over %d point spread functions, since w turns "
      "the phase %.3g times across this field; use normal = \"gridding\", or a smaller "
      "field",
      WG_MOST_NODES, largest_w * depth_range);
}

static double work_bytes(const wg_normal *normal) {
  const wg_convolution *convolution = &normal->convolution;
  const int64_t each =
      2 * wg_strips_bytes(convolution) + wg_halfway_size(convolution, convolution->image);
  return (double)convolution->components * (double)each +
         wg_strips_tables_bytes(convolution, &normal->sky);
}

/* What is held throughout, with scratch for one thread so that nothing depends on their number. */
static double lasting_bytes(const wg_normal *normal) {
  const wg_convolution *convolution = &normal->convolution;
  return sizeof *normal + (double)convolution->coupling_count * sizeof(wg_coupling) +
         (double)convolution->components * sizeof(int) + wg_convolution_bytes(convolution) +
         (double)wg_convolution_scratch(convolution) + sizeof(double);
}

static double ample_bytes(const wg_normal *normal, const wg_psf_job *job) {
  return ceil(lasting_bytes(normal) + fmax(work_bytes(normal), wg_psfs_ample_bytes(job)));
}

static wgrid_status refuse(const wg_normal *normal, const wg_normal_problem *problem,
                           const wg_psf_job *job) {
  const double needed = problem->bytes_held + ample_bytes(normal, job);
  return wg_fail(WGRID_ERROR_MEMORY,
                 "max_memory is %s, but this job needs %.0f bytes (%s) with normal = "
                 "\"convolution\", for %.0f point spread functions; \"gridding\" needs less",
                 wg_format_bytes(problem->options->max_memory).text, needed,
                 wg_format_bytes(1.01 * needed).text, wg_normal_describe(normal).psfs);
}

/* The PSFs' buffers are gone before the work's exist. Gives the job its limit, and the threads
 * what scratch there is room for. */
static wgrid_status fit_in_memory(wg_normal *normal, const wg_normal_problem *problem,
                                  wg_psf_job *job) {
  const double lasting = lasting_bytes(normal), limit = problem->options->max_memory;
  const double passing = fmax(work_bytes(normal), wg_psfs_least_bytes(job));
  if (limit > 0) {
    job->most_bytes = limit - problem->bytes_held - lasting;
    if (job->most_bytes < passing)
      return refuse(normal, problem, job);
    const double spare = job->most_bytes - work_bytes(normal);
    const double each = (double)wg_convolution_scratch(&normal->convolution) + sizeof(double);
    normal->nthreads = (int)fmin(normal->nthreads, 1 + spare / each);
  }
  return wg_require_memory(lasting + passing, "normal = \"convolution\" for this field");
}

static wgrid_status find_exponents(wg_normal *normal, wg_run *run, const wg_normal_problem *problem,
                                   wg_psf_job *job) {
  double peak = 1;
  if (problem->samples->wgt.type != WGRID_NONE)
    WG_TRY(wg_vis_peak(problem->samples, run, &(wg_vis){0}, &peak));
  job->weight_exponent = peak > 0 ? (int)wg_clamp(ilogb(peak), -MOST_EXPONENT, MOST_EXPONENT) : 0;
  WG_NEW(&normal->arena, normal->exponents, problem->component_count);
  for (int64_t k = 0; k < problem->component_count; k++)
    normal->exponents[k] = job->weight_exponent + wg_factor_exponent(&problem->components[k].rows) +
                           wg_factor_exponent(&problem->components[k].channels);
  return WGRID_OK;
}

static wgrid_status allocate_work(wg_normal *normal, wg_run *run) {
  const wg_convolution *convolution = &normal->convolution;
  wg_convolution_work *work = &normal->work;
  const int64_t components = convolution->components;
  WG_NEW(&normal->arena, work->images, components * wg_strips_bytes(convolution));
  WG_NEW(&normal->arena, work->results, components * wg_strips_bytes(convolution));
  WG_NEW(&normal->arena, work->halfway,
         components * wg_halfway_size(convolution, convolution->image));
  return wg_strips_init(&normal->strips, &normal->arena, run, convolution, &normal->sky);
}

static wgrid_status lay_out(wg_normal *normal, wg_run *run, const wg_normal_problem *problem) {
  const wg_tuned *tuned = wg_tuned_for(problem->isa, problem->options->precision);
  wg_convolution *convolution = &normal->convolution;
  *convolution = (wg_convolution){.loops = &tuned->convolution,
                                  .machine = tuned->machine,
                                  .uses_fftw = problem->uses_fftw,
                                  .components = problem->component_count};
  WG_TRY(choose_nodes(&convolution->nodes, problem));
  wg_convolution_measure(convolution, normal->sky.npix);
  return wg_find_couplings(run, problem->components, problem->component_count, NULL,
                           &convolution->coupling_count);
}

static wgrid_status make_responses(wg_normal *normal, wg_run *run, double fraction,
                                   const wg_normal_problem *problem, wg_psf_job *job) {
  wg_convolution *convolution = &normal->convolution;
  wg_scratch *scratch = &normal->work.scratch;
  wg_coupling *couplings;
  WG_NEW(&normal->arena, couplings, convolution->coupling_count);
  WG_TRY(wg_find_couplings(run, problem->components, problem->component_count, couplings,
                           &convolution->coupling_count));
  convolution->couplings = couplings;
  WG_TRY(wg_convolution_init(convolution, &normal->arena));
  scratch->bytes_each = wg_convolution_scratch(convolution);
  WG_NEW(&normal->arena, scratch->memory, normal->nthreads * scratch->bytes_each);
  job->scratch = *scratch;
  WG_TRY(find_exponents(normal, run, problem, job));
  const wgrid_status status = wg_make_psfs(job, run, fraction);
  const int is_cramped = job->most_bytes > 0 && job->most_bytes < wg_psfs_ample_bytes(job);
  return status == WGRID_ERROR_MEMORY && is_cramped ? refuse(normal, problem, job) : status;
}

static wg_psf_job job_for(const wg_normal *normal, const wg_normal_problem *problem) {
  return (wg_psf_job){.convolution = &normal->convolution,
                      .samples = problem->samples,
                      .sky = problem->sky,
                      .options = problem->options,
                      .epsilon = psfs_fraction * problem->options->epsilon,
                      .components = problem->components};
}

wgrid_status wg_normal_room(wg_run *run, const wg_normal_problem *problem, double *bytes) {
  wg_normal outline = {.sky = *problem->sky};
  const wg_psf_job job = job_for(&outline, problem);
  WG_TRY(lay_out(&outline, run, problem));
  *bytes = ample_bytes(&outline, &job);
  return WGRID_OK;
}

static wgrid_status build(wg_normal *normal, wg_run *run, double fraction,
                          const wg_normal_problem *problem) {
  wg_psf_job job = job_for(normal, problem);
  wg_run_expect(run, 0);
  WG_TRY(lay_out(normal, run, problem));
  WG_TRY(fit_in_memory(normal, problem, &job));
  run->nthreads = normal->nthreads;
  wg_run_allot(run, seconds_for_one(&normal->convolution) +
                        sample_seconds * (double)problem->samples->active);
  WG_TRY(make_responses(normal, run, fraction, problem, &job));
  return allocate_work(normal, run);
}

wgrid_status wg_normal_create(wg_normal **normal, wg_run *run, double fraction,
                              const wg_normal_problem *problem) {
  const double started = wg_seconds();
  const int nthreads = run->nthreads;
  wg_arena arena = {0};
  wg_normal *made;
  *normal = NULL;
  WG_NEW(&arena, made, 1);
  *made = (wg_normal){.arena = arena, .sky = *problem->sky, .nthreads = nthreads};
  const wgrid_status status = build(made, run, fraction, problem);
  run->nthreads = nthreads;
  made->seconds = wg_seconds() - started;
  if (status == WGRID_OK)
    *normal = made;
  else
    wg_normal_free(made);
  return status;
}

void wg_normal_free(wg_normal *normal) {
  if (!normal)
    return;
  wg_convolution_free(&normal->convolution);
  wg_arena_free(&normal->arena);
}

wg_normal_figures wg_normal_describe(const wg_normal *normal) {
  const double nodes = normal->convolution.nodes.count;
  return (wg_normal_figures){.nodes = nodes,
                             .psfs = nodes * (double)normal->convolution.coupling_count,
                             .bytes = (double)normal->arena.bytes,
                             .seconds = normal->seconds};
}

/* ---- Applying ---- */

static int clamped(int exponent) {
  return (int)wg_clamp(exponent, -MOST_EXPONENT, MOST_EXPONENT);
}

/* Loads the images as the responses want them, divided by 2 to the `shift`. */
static wgrid_status load(wg_normal *normal, wg_run *run, const wg_pixels *images, int shift,
                         double *size) {
  const int64_t bytes = wg_strips_bytes(&normal->convolution);
  *size = 0;
  for (int64_t k = 0; k < normal->convolution.components; k++) {
    double own;
    WG_TRY(wg_load_strips(&normal->strips, run, &images[k], clamped(normal->exponents[k] - shift),
                          normal->work.images + k * bytes, &own));
    *size = fmax(own, *size);
  }
  return WGRID_OK;
}

/* Most images are near 1. For the others, finds the shift that brings them there. */
static wgrid_status load_in_range(wg_normal *normal, wg_run *run, const wg_pixels *images,
                                  int *shift) {
  const int64_t components = normal->convolution.components;
  double size;
  *shift = normal->exponents[0];
  WG_TRY(load(normal, run, images, *shift, &size));
  if (size >= ldexp(1, -PLAIN_EXPONENT) && size <= ldexp(1, PLAIN_EXPONENT))
    return WGRID_OK;
  int is_found = 0;
  for (int64_t k = 0; k < components; k++) {
    WG_TRY(wg_pixels_peak(&images[k], &normal->sky, run, &size));
    const int own = size > 0 ? normal->exponents[k] + clamped(ilogb(size)) : 0;
    if (size > 0 && (!is_found++ || own > *shift))
      *shift = own;
  }
  return load(normal, run, images, *shift, &size);
}

static wgrid_status apply(wg_normal *normal, wg_run *run, double fraction, const wg_pixels *images,
                          const wg_pixels *results) {
  const wg_convolution *convolution = &normal->convolution;
  int shift;
  wg_run_expect(run, 0);
  WG_TRY(load_in_range(normal, run, images, &shift));
  WG_TRY(wg_convolve(convolution, &normal->work, run, fraction, normal->strips.depths));
  wg_run_expect(run, 0);
  for (int64_t k = 0; k < convolution->components; k++)
    WG_TRY(wg_store_strips(&normal->strips, run,
                           normal->work.results + k * wg_strips_bytes(convolution),
                           (int)wg_min(normal->exponents[k] + shift, 1023), &results[k]));
  return WGRID_OK;
}

wgrid_status wg_normal_apply(wg_normal *normal, wg_run *run, double fraction,
                             const wg_pixels *images, const wg_pixels *results) {
  const wg_convolution *convolution = &normal->convolution;
  const int nthreads = run->nthreads;
  run->nthreads = (int)wg_min(nthreads, normal->nthreads);
  wg_run_allot(run, (double)convolution->components * seconds_for_one(convolution));
  const wgrid_status status = apply(normal, run, fraction, images, results);
  run->nthreads = nthreads;
  return status;
}
