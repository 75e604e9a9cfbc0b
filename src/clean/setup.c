#include "clean/setup.h"

#include <math.h>

#include "imaging/image.h"
#include "layout/pixels.h"
#include "records/sky_image.h"
#include "support/array.h"
#include "support/numeric.h"

static const double least_beam = 0.01;     /* of a dish's peak: its first sidelobe is 0.0175 */
static const float far_sidelobe = 0.05F;   /* above this, the minor cycle needs those beyond too */
static const double usual_budget = 0x1p31; /* bytes, for the plans of several slices */

/* ---- Memory ---- */

static double pixels_of(const wg_cleaner *cleaner) {
  return (double)cleaner->sky.npix[0] * (double)cleaner->sky.npix[1];
}

/* The weights, and one slice's visibilities where they are needed. */
static double bytes_for_samples(const wg_cleaner *cleaner) {
  const wg_imaging_job *job = &cleaner->job;
  const int needs_vis = wg_job_has_beams(job) || cleaner->sky.is_facet;
  double sum = 0, most = 0;
  for (int64_t k = 0; k < cleaner->slice_count; k++) {
    const double bytes = wg_predictor_bytes(job, cleaner->slices[k].index);
    sum += bytes;
    most = fmax(most, bytes);
  }
  return sum + 2 * needs_vis * most;
}

/* At worst every comb is active, with its values and its fluxes. */
static double bytes_for_lattices(const wg_cleaner *cleaner, double psf_pixels) {
  const double pixels = pixels_of(cleaner), slices = (double)cleaner->slice_count;
  const double images = slices * (2 + wg_job_has_beams(&cleaner->job)) + 0.25;
  return wg_scales_bytes(&cleaner->scales, pixels, psf_pixels) + images * pixels * sizeof(float);
}

/* Leaves the plans what remains of max_memory. */
static wgrid_status share_memory(wg_cleaner *cleaner, double max_memory, double psf_pixels) {
  const double own = bytes_for_samples(cleaner) + bytes_for_lattices(cleaner, psf_pixels);
  cleaner->plan_budget = fmin(usual_budget, wg_memory_available() / 4);
  WG_TRY(wg_require_memory(bytes_for_lattices(cleaner, psf_pixels), "CLEAN's minor cycle"));
  if (max_memory == 0)
    return WGRID_OK;
  if (own >= max_memory)
    return wg_fail(WGRID_ERROR_MEMORY,
                   "max_memory is %s, but CLEAN needs %s for its own arrays, and more for the "
                   "operator",
                   wg_format_bytes(max_memory).text, wg_format_bytes(own).text);
  cleaner->plan_budget = 0;
  cleaner->own_bytes = own;
  cleaner->job.options.max_memory = (max_memory - own) / (1 + wg_job_has_beams(&cleaner->job));
  for (int64_t k = 0; k < cleaner->slice_count; k++)
    cleaner->slices[k].predictor.imager.options.max_memory = cleaner->job.options.max_memory;
  return WGRID_OK;
}

/* ---- The slices ---- */

static wgrid_status list_slices(wg_cleaner *cleaner, wgrid_sky_image *image) {
  const wg_imaging_job *job = &cleaner->job;
  WG_NEW(&cleaner->arena, cleaner->slices, job->slices);
  for (int64_t k = 0; k < job->slices; k++)
    if (job->contents[k].count > 0)
      cleaner->slices[cleaner->slice_count++] =
          (wg_clean_slice){.index = k,
                           .dirty = wg_image_slice(job, &image->dirty, k),
                           .psf = wg_image_slice(job, &image->psf, k),
                           .model = wg_image_slice(job, &image->model, k),
                           .residual = wg_image_slice(job, &image->residual, k),
                           .best_model = wg_image_slice(job, &image->restored, k)};
  return WGRID_OK;
}

static wgrid_status raise_unit(wg_cleaner *cleaner, const char *name, const wgrid_array *pixels) {
  double peak;
  WG_TRY(
      wg_pixels_peak(&(wg_pixels){*pixels, .name = name}, &cleaner->sky, &cleaner->job.run, &peak));
  cleaner->unit = fmax(cleaner->unit, peak);
  return WGRID_OK;
}

static wgrid_status start_model(wg_cleaner *cleaner, const wg_clean_slice *slice) {
  wgrid_array given = cleaner->cleaning.model;
  if (wg_is_present(&given)) {
    if (given.shape[1] > cleaner->sky.npix[1])
      given = wg_image_slice(&cleaner->job, &given, slice->index);
    WG_TRY(raise_unit(cleaner, "model", &given));
  }
  return wg_copy_pixels(cleaner, &given, &slice->model);
}

/* The first plan serves the major cycles too, unless they need one of another kind or size. */
static wgrid_status image_slices(wg_cleaner *cleaner, double fraction, wgrid_sky_image *image) {
  wg_imaging_job *job = &cleaner->job;
  const int keeps_plan = cleaner->slice_count == 1 && job->options.max_memory == 0 &&
                         job->options.normal == WGRID_NORMAL_GRIDDING;
  for (int64_t k = 0; k < cleaner->slice_count; k++) {
    wg_clean_slice *slice = &cleaner->slices[k];
    WG_TRY(start_model(cleaner, slice));
    WG_TRY(wg_make_slice(job, slice->index, keeps_plan, fraction / (double)cleaner->slice_count,
                         &slice->predictor.imager, image));
    WG_TRY(raise_unit(cleaner, "the dirty image", &slice->dirty));
  }
  cleaner->unit = cleaner->unit > 1e-300 ? cleaner->unit : 1;
  return WGRID_OK;
}

static wgrid_status find_mean_beam(wg_cleaner *cleaner, wg_clean_slice *slice) {
  WG_TRY(wg_sum_beams(&slice->predictor, &slice->residual));
  WG_TRY(wg_lattice_init(&slice->mean_beam, &cleaner->arena, cleaner->sky.npix, 0));
  return wg_fill_lattice(cleaner, &slice->residual, 1 / slice->predictor.imager.peak.total,
                         least_beam, &slice->mean_beam);
}

/* ---- Point spread functions ---- */

/* Whether the point spread function is strong anywhere on a frame just inside the image's edge. */
static int has_far_sidelobes(const wgrid_array *psf) {
  for (int axis = 0; axis < 2; axis++) {
    const int64_t across = psf->shape[1 - axis];
    for (int64_t k = 0; k < psf->shape[axis]; k++)
      for (int64_t line = 0; line <= wg_min(3, across - 1); line++)
        if (fabs(axis ? wg_get(psf, line, k) : wg_get(psf, k, line)) > far_sidelobe)
          return 1;
  }
  return 0;
}

/* Twice as wide as the image, so that it reaches from any pixel to any other. */
static wgrid_status make_wide_psf(wg_cleaner *cleaner, wg_clean_slice *slice, wg_lattice *psf) {
  const double *pixsize = cleaner->sky.pixsize;
  const int64_t npix[2] = {2 * cleaner->sky.npix[0], 2 * cleaner->sky.npix[1]};
  WG_TRY(wg_lattice_init(psf, &cleaner->arena, npix, 0));
  const wgrid_array pixels = {psf->values, WGRID_FLOAT32, {npix[0], npix[1]}, {1, psf->pitch}};
  const wg_pixel_steps steps = {{pixsize[0], 0}, {0, pixsize[1]}};
  WG_TRY(wg_make_flat_psf(&slice->predictor.imager, steps, 0, &pixels));
  const float peak = wg_lattice_center(psf);
  for (int64_t k = 0; k < npix[1] * psf->pitch; k++)
    psf->values[k] /= peak;
  return WGRID_OK;
}

static wgrid_status make_psf(wg_cleaner *cleaner, wg_clean_slice *slice, int is_wide,
                             wg_lattice *psf) {
  if (is_wide)
    return make_wide_psf(cleaner, slice, psf);
  WG_TRY(wg_lattice_init(psf, &cleaner->arena, cleaner->sky.npix, 0));
  return wg_fill_lattice(cleaner, &slice->psf, 1, -HUGE_VAL, psf);
}

/* In pixels: the geometric mean of the two axes, for the sharpest band. */
static double beam_width(const wg_cleaner *cleaner, const wgrid_sky_image *image) {
  const int64_t last = cleaner->slices[cleaner->slice_count - 1].index;
  const wgrid_beam beam = wg_get_band(image, last / cleaner->job.stokes).beam;
  return sqrt(beam.major / cleaner->sky.pixsize[0] * (beam.minor / cleaner->sky.pixsize[1]));
}

static void report_scales(const wg_cleaner *cleaner) {
  const wg_imaging_job *job = &cleaner->job;
  const int is_automatic = cleaner->cleaning.scales.type == WGRID_STRING;
  for (int s = 1; s < cleaner->scales.count; s++)
    if (!cleaner->scales.list[s].is_used && !is_automatic)
      wg_job_warn(job,
                  "scales has a width of %g pixels, which is left out: the image or region has no "
                  "room for it, or no baseline is short enough to see it",
                  cleaner->scales.list[s].width);
}

static wgrid_status prepare_cycles(wg_cleaner *cleaner, int is_wide, double beam, int *has_room) {
  wg_lattice *psfs;
  WG_NEW(&cleaner->arena, psfs, cleaner->slice_count);
  for (int64_t k = 0; k < cleaner->slice_count; k++) {
    wg_clean_slice *slice = &cleaner->slices[k];
    WG_TRY(make_psf(cleaner, slice, is_wide, &psfs[k]));
    if (wg_job_has_beams(&cleaner->job))
      WG_TRY(find_mean_beam(cleaner, slice));
    WG_TRY(wg_predictor_begin(&slice->predictor));
  }
  double room;
  WG_TRY(wg_find_room(cleaner, &room));
  WG_TRY(wg_build_scales(&cleaner->scales, &cleaner->arena, &cleaner->job.run, psfs, &cleaner->room,
                         beam));
  *has_room = 0;
  for (int s = 0; room > 0 && s < cleaner->scales.count; s++)
    *has_room |= cleaner->scales.list[s].is_used;
  if (room > 0)
    report_scales(cleaner);
  return WGRID_OK;
}

wgrid_status wg_set_up_clean(wg_cleaner *cleaner, double fraction, wgrid_sky_image *image,
                             int *has_room) {
  const double max_memory = cleaner->job.options.max_memory;
  wg_sky_init(&cleaner->sky, &cleaner->job.field, &cleaner->job.options);
  WG_TRY(wg_choose_isa(&cleaner->scales.isa));
  WG_TRY(wg_begin_passes(cleaner));
  WG_TRY(list_slices(cleaner, image));
  cleaner->scales.slices = cleaner->slice_count;
  wg_list_scales(&cleaner->cleaning.scales, HUGE_VAL, cleaner->sky.npix, &cleaner->scales);
  WG_TRY(share_memory(cleaner, max_memory, pixels_of(cleaner)));
  WG_TRY(image_slices(cleaner, fraction, image));
  int is_wide = 0;
  for (int64_t k = 0; k < cleaner->slice_count && cleaner->cleaning.niter > 0; k++)
    is_wide |= has_far_sidelobes(&cleaner->slices[k].psf);
  const double beam = beam_width(cleaner, image);
  wg_list_scales(&cleaner->cleaning.scales, beam, cleaner->sky.npix, &cleaner->scales);
  WG_TRY(share_memory(cleaner, max_memory, pixels_of(cleaner) * (is_wide ? 4 : 1)));
  return prepare_cycles(cleaner, is_wide, beam, has_room);
}
