#include "clean/scales.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "support/array.h"
#include "support/numeric.h"

static const double width_per_sigma = 2.3548200450309493; /* sqrt(8 log 2) */
static const double widest_step = 0.7;     /* sigmas: sums over the nodes are then good to 1e-4 */
static const double first_width = 1.5;     /* beams, for automatic scales, which then double */
static const double last_width = 0.2;      /* of the image's shorter side, likewise */
static const double inner_lobes = 3;       /* beams */
static const float least_inside = 0.99F;   /* of a component's flux, in the image and the region */
static const double least_response = 0.02; /* of the P_ss(0) that a Gaussian beam would give */

/* Keeps the list in order. */
static void add_scale(wg_scales *scales, double width) {
  wg_scale scale = {.width = width, .sigma = width / width_per_sigma, .is_used = 1};
  while (ldexp(2, scale.shift) <= widest_step * scale.sigma)
    scale.shift++;
  int place = 0;
  while (place < scales->count && scales->list[place].width < width)
    place++;
  if (place == scales->count || scales->list[place].width > width)
    for (int s = scales->count++; s > place; s--)
      scales->list[s] = scales->list[s - 1];
  scales->list[place] = scale;
}

void wg_list_scales(const wgrid_array *given, double beam_width, const int64_t npix[2],
                    wg_scales *scales) {
  const int is_automatic = given->type == WGRID_STRING;
  const double widest = last_width * (double)wg_min(npix[0], npix[1]);
  scales->count = 0;
  add_scale(scales, 0);
  scales->list[0].is_used = is_automatic || !wg_is_present(given);
  for (int k = 0; is_automatic && scales->count < WG_MOST_SCALES; k++) {
    const double width = ldexp(first_width * fmax(beam_width, 1), k);
    if (width > widest)
      break;
    add_scale(scales, width);
  }
  for (int64_t k = 0; !is_automatic && wg_is_present(given) && k < given->shape[0]; k++)
    add_scale(scales, wg_get(given, k, 0));
}

double wg_scales_bytes(const wg_scales *scales, double pixels, double psf_pixels) {
  double values = 0;
  for (int s = 0; s < scales->count; s++) {
    const double of_a_slice = pixels + psf_pixels * (scales->count - s);
    values += ldexp((double)scales->slices * of_a_slice + pixels, -2 * scales->list[s].shift);
  }
  return values * sizeof(float);
}

typedef struct scale_builder {
  wg_scales *scales;
  wg_arena *arena;
  wg_run *run;
  const wg_lattice *psfs;
} scale_builder;

static wgrid_status new_smoothed(const scale_builder *build, const wg_lattice *from, double sigma,
                                 int shift, wg_lattice *to) {
  WG_TRY(wg_lattice_init(to, build->arena, from->npix, shift));
  return wg_smooth_lattice(build->run, build->scales->isa, from, sigma, to);
}

/* P_st for each t up to s. The wide smoothing is done once, onto the coarse lattice, and half of
 * g_s is left over to carry the result from there to the finer ones. */
static wgrid_status make_responses(const scale_builder *build, int s, int64_t slice) {
  const wg_scale *scale = &build->scales->list[s];
  const double left_over = scale->shift > 0 ? scale->sigma / sqrt(2) : 0;
  wg_lattice coarse;
  WG_TRY(new_smoothed(build, &build->psfs[slice], scale->shift > 0 ? left_over : scale->sigma,
                      scale->shift, &coarse));
  for (int t = 0; t <= s; t++) {
    const wg_scale *finer = &build->scales->list[t];
    if (finer->is_used)
      WG_TRY(new_smoothed(build, &coarse, hypot(left_over, finer->sigma), finer->shift,
                          &scale->responses[t][slice]));
  }
  wg_lattice_release(&coarse, build->arena);
  return WGRID_OK;
}

/* Gives up the scale if there is no room for it. */
static wgrid_status find_room(const scale_builder *build, wg_scale *scale) {
  const wg_lattice *pixels = &build->scales->list[0].room;
  scale->is_used = 0;
  if (scale->width > (double)wg_min(pixels->npix[0], pixels->npix[1]))
    return WGRID_OK;
  WG_TRY(new_smoothed(build, pixels, scale->sigma, scale->shift, &scale->room));
  for (int64_t j = 0; j < scale->room.size[1]; j++) {
    float *row = wg_lattice_row(&scale->room, j);
    for (int64_t i = 0; i < scale->room.size[0]; i++) {
      scale->is_used |= row[i] >= least_inside;
      row[i] = (float)(row[i] >= least_inside);
    }
  }
  return WGRID_OK;
}

/* Gives up the scale if the short baselines hardly see it: its flux would be noise. */
static wgrid_status make_wide_scale(const scale_builder *build, int s, double beam_width) {
  wg_scale *list = build->scales->list, *scale = &list[s];
  const double expected = 1 / (1 + 2 * pow(scale->width / beam_width, 2));
  WG_TRY(find_room(build, scale));
  for (int t = 0; t <= s; t++) {
    WG_NEW(build->arena, scale->responses[t], build->scales->slices);
    list[t].responses[s] = scale->responses[t];
  }
  for (int64_t slice = 0; scale->is_used && slice < build->scales->slices; slice++) {
    WG_TRY(make_responses(build, s, slice));
    scale->is_used = wg_lattice_center(&scale->responses[s][slice]) > least_response * expected;
  }
  return WGRID_OK;
}

static wgrid_status complete_scale(const scale_builder *build, int s) {
  wg_scale *scale = &build->scales->list[s];
  const int64_t reach = wg_gaussian_reach(scale->sigma), slices = build->scales->slices;
  WG_NEW(build->arena, scale->profile, 2 * reach + 1);
  WG_NEW(build->arena, scale->flux_per_peak, slices);
  WG_NEW(build->arena, scale->residuals, slices);
  wg_sample_gaussian(scale->sigma, -reach, 1, 2 * reach + 1, scale->profile);
  for (int64_t slice = 0; slice < slices; slice++) {
    scale->flux_per_peak[slice] = 1 / wg_lattice_center(&scale->responses[s][slice]);
    WG_TRY(wg_lattice_init(&scale->residuals[slice], build->arena, scale->room.npix, scale->shift));
  }
  return WGRID_OK;
}

/* Sizes compare as their bits do, which every compiler makes vector code of. */
static float peak_of(const float *values, int64_t first, int64_t end) {
  int32_t largest = 0;
#pragma omp simd reduction(max : largest)
  for (int64_t i = first; i < end; i++) {
    int32_t bits;
    memcpy(&bits, values + i, sizeof bits);
    bits &= INT32_MAX;
    largest = bits > largest ? bits : largest;
  }
  float peak;
  memcpy(&peak, &largest, sizeof peak);
  return peak;
}

static double peak_beyond(const wg_lattice *psf, int64_t reach) {
  const int64_t nx = psf->size[0], ny = psf->size[1];
  double peak = 0;
  for (int64_t j = 0; j < ny; j++) {
    const int64_t gap = llabs(j - ny / 2) < reach ? reach : 0;
    peak = fmax(peak, peak_of(wg_lattice_row(psf, j), 0, nx / 2 - gap));
    peak = fmax(peak, peak_of(wg_lattice_row(psf, j), nx / 2 + gap, nx));
  }
  return peak;
}

wgrid_status wg_build_scales(wg_scales *scales, wg_arena *arena, wg_run *run, wg_lattice *psfs,
                             const wg_lattice *room, double beam_width) {
  const scale_builder build = {scales, arena, run, psfs};
  scales->list[0].responses[0] = psfs;
  scales->list[0].room = *room;
  scales->lobe_reach = (int64_t)fmin(inner_lobes * fmax(beam_width, 2), 1e6);
  for (int64_t slice = 0; slice < scales->slices; slice++)
    scales->sidelobe = fmax(scales->sidelobe, peak_beyond(&psfs[slice], scales->lobe_reach));
  WG_TRY(complete_scale(&build, 0));
  for (int s = 1; s < scales->count; s++) {
    WG_TRY(make_wide_scale(&build, s, beam_width));
    if (scales->list[s].is_used)
      WG_TRY(complete_scale(&build, s));
  }
  return WGRID_OK;
}

/* The coarsest lattice from which scale s can be reached by a Gaussian that covers its steps. */
static const wg_scale *parent_of(const wg_scales *scales, int s) {
  const wg_scale *scale = &scales->list[s];
  for (const wg_scale *finer = scale - 1; finer > scales->list; finer--)
    if (finer->is_used && finer->shift > 0 && sqrt(2) * finer->sigma <= scale->sigma)
      return finer;
  return scales->list;
}

wgrid_status wg_smooth_residuals(const wg_scales *scales, wg_run *run) {
  for (int s = 1; s < scales->count; s++) {
    const wg_scale *scale = &scales->list[s], *parent = parent_of(scales, s);
    const double rest = sqrt(pow(scale->sigma, 2) - pow(parent->sigma, 2));
    for (int64_t slice = 0; scale->is_used && slice < scales->slices; slice++)
      WG_TRY(wg_smooth_lattice(run, scales->isa, &parent->residuals[slice], rest,
                               &scale->residuals[slice]));
  }
  return WGRID_OK;
}
