/* An iteration takes the strongest node, x of scale t, with the flux gain R_t(x) / P_tt(0) in each
 * slice, and subtracts its response from every R_s.
 *
 * Most iterations fall on the few pixels of the one before. So a burst of them works on a copy of
 * the combs near its first peak, for as long as the peak there is too strong to be the sidelobe of
 * a source further off. The burst's components, merged by pixel, are then subtracted from all the
 * combs in one pass. Only the order of the components differs from Hogbom's; no response is cut
 * short. */
#include "clean/minor.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "clean/subtract.h"
#include "support/numeric.h"

enum {
  GROUP_COMBS = 32,
  MOST_MERGED = 64,       /* components of a burst */
  LEAST_FOR_BURSTS = 512, /* combs: a pass over fewer is as quick as one over the copy */
  LEAST_SHARED = 131072,  /* combs times slices and components, to repay waking the threads */
  POLL_EVERY = 64         /* iterations */
};

/* Past this growth of the peak, the point spread function is not to be trusted. */
static const double most_growth = 2;

/* Combs in groups. */
typedef struct comb_pool {
  wg_comb_group *groups;
  int64_t count;
} comb_pool;

typedef struct minor_work {
  wg_active_set *set;
  const wg_scales *scales;
  wg_minor_cycle *cycle;
  int64_t combs, stride; /* of the whole set; the values of one */
  comb_pool all, near;
  wg_active_combs copies[WG_MOST_SCALES]; /* that `near` points into */
  wg_clean_component latest, merged[MOST_MERGED];
  int64_t merged_count;
} minor_work;

static void add_groups(comb_pool *pool, int scale, const wg_active_combs *combs, int64_t stride) {
  for (int64_t first = 0; first < combs->count; first += GROUP_COMBS)
    pool->groups[pool->count++] =
        (wg_comb_group){scale, wg_min(GROUP_COMBS, combs->count - first), combs->pixels + first,
                        combs->values + first * stride, 0};
}

/* The first of the strongest, whichever thread saw it. */
static const wg_comb_group *strongest_group(const comb_pool *pool) {
  const wg_comb_group *best = pool->groups;
  for (const wg_comb_group *group = best + 1; group < pool->groups + pool->count; group++)
    best = group->power > best->power ? group : best;
  return best;
}

static void propose_component(minor_work *work, const wg_comb_group *group) {
  const wg_scale *scale = &work->scales->list[group->scale];
  const int64_t place = wg_strongest_node(work->scales, group);
  const int32_t *start = group->pixels[place / work->stride];
  work->latest.scale = group->scale;
  work->latest.pixel[0] = start[0] + (place % WG_COMB_NODES << scale->shift);
  work->latest.pixel[1] = start[1];
  for (int64_t slice = 0; slice < work->scales->slices; slice++)
    work->latest.fluxes[slice] = (float)work->cycle->gain * scale->flux_per_peak[slice] *
                                 group->values[place + slice * WG_COMB_NODES];
}

static void accept_component(minor_work *work) {
  const wg_clean_component *latest = &work->latest;
  wg_clean_component *same = work->merged, *end = same + work->merged_count;
  while (same < end && (same->scale != latest->scale || same->pixel[0] != latest->pixel[0] ||
                        same->pixel[1] != latest->pixel[1]))
    same++;
  if (same == end) {
    *same = (wg_clean_component){latest->scale, {latest->pixel[0], latest->pixel[1]}, same->fluxes};
    memset(same->fluxes, 0, (size_t)work->scales->slices * sizeof *same->fluxes);
    work->merged_count++;
  }
  for (int64_t slice = 0; slice < work->scales->slices; slice++)
    same->fluxes[slice] += latest->fluxes[slice];
  work->cycle->iterations++;
}

/* ---- A burst ---- */

/* In pixels: how far from its first a burst's components may be. The copy reaches twice as far, so
 * that none of them is on the flank of a source that it does not hold. */
static int64_t burst_reach(const minor_work *work, int s) {
  return work->scales->lobe_reach + (int64_t)work->scales->list[s].width;
}

static void copy_scale(minor_work *work, int s, const int64_t middle[2]) {
  const wg_active_combs *combs = &work->set->of_scale[s];
  const int64_t reach = 2 * burst_reach(work, s);
  const int64_t length = (int64_t)WG_COMB_NODES << work->scales->list[s].shift;
  wg_active_combs *copy = &work->copies[s];
  int64_t range[2];
  wg_combs_near_row(work->set, s, middle[1], reach, range);
  copy->count = 0;
  for (int64_t comb = range[0]; comb < range[1]; comb++) {
    if (combs->pixels[comb][0] + length <= middle[0] - reach ||
        combs->pixels[comb][0] > middle[0] + reach)
      continue;
    memcpy(copy->pixels[copy->count], combs->pixels[comb], sizeof *copy->pixels);
    memcpy(copy->values + copy->count++ * work->stride, combs->values + comb * work->stride,
           (size_t)work->stride * sizeof *copy->values);
  }
  add_groups(&work->near, s, copy, work->stride);
}

static int is_within_burst(const minor_work *work) {
  const int64_t reach = burst_reach(work, work->latest.scale), *first = work->merged->pixel;
  return llabs(work->latest.pixel[0] - first[0]) <= reach &&
         llabs(work->latest.pixel[1] - first[1]) <= reach;
}

/* Goes on from the burst's first component, down to `least_strength`. */
static wgrid_status continue_burst(minor_work *work, wg_run *run, double first_strength,
                                   double least_strength) {
  work->near.count = 0;
  for (int s = 0; s < work->scales->count; s++)
    if (work->set->of_scale[s].count > 0)
      copy_scale(work, s, work->latest.pixel);
  while (work->merged_count < MOST_MERGED &&
         work->cycle->iterations < work->cycle->most_iterations) {
    for (int64_t k = 0; k < work->near.count; k++)
      wg_subtract_components(work->scales, &work->latest, 1, &work->near.groups[k]);
    const wg_comb_group *group = strongest_group(&work->near);
    if (sqrtf(group->power) < least_strength || sqrtf(group->power) > most_growth * first_strength)
      break;
    propose_component(work, group);
    if (!is_within_burst(work))
      break;
    accept_component(work);
    if (work->cycle->iterations % POLL_EVERY == 0)
      WG_TRY(wg_run_poll(run, run->done));
  }
  return WGRID_OK;
}

/* ---- The whole set ---- */

static void subtract_merged(void *context, int64_t group, int thread) {
  (void)thread;
  minor_work *work = context;
  wg_subtract_components(work->scales, work->merged, work->merged_count, &work->all.groups[group]);
}

static wgrid_status end_burst(minor_work *work, wg_run *run) {
  for (int64_t k = 0; k < work->merged_count; k++) {
    const wg_clean_component *component = &work->merged[k];
    wg_add_fluxes(work->set, component->scale, component->pixel, component->fluxes);
  }
  if (work->combs * work->scales->slices * work->merged_count >= LEAST_SHARED)
    WG_TRY(wg_parallel(run, work->all.count, subtract_merged, work));
  else
    for (int64_t group = 0; group < work->all.count; group++)
      subtract_merged(work, group, 0);
  work->merged_count = 0;
  return wg_run_poll(run, run->done);
}

static wgrid_status allocate_copy(minor_work *work, int s) {
  const int64_t nodes = (4 * burst_reach(work, s) >> work->scales->list[s].shift) + 2;
  const int64_t most = wg_min(nodes * (nodes / WG_COMB_NODES + 2), work->set->of_scale[s].count);
  WG_NEW(&work->set->arena, work->copies[s].pixels, most);
  WG_NEW(&work->set->arena, work->copies[s].values, most * work->stride);
  return WGRID_OK;
}

static wgrid_status begin_work(minor_work *work) {
  wg_active_set *set = work->set;
  const int64_t slices = work->scales->slices;
  for (int s = 0; s < work->scales->count; s++)
    work->combs += set->of_scale[s].count;
  WG_NEW(&set->arena, work->all.groups, work->combs / GROUP_COMBS + work->scales->count);
  WG_NEW(&set->arena, work->near.groups, work->combs / GROUP_COMBS + work->scales->count);
  WG_NEW(&set->arena, work->latest.fluxes, (MOST_MERGED + 1) * slices);
  for (int k = 0; k < MOST_MERGED; k++)
    work->merged[k].fluxes = work->latest.fluxes + (k + 1) * slices;
  for (int s = 0; s < work->scales->count; s++) {
    add_groups(&work->all, s, &set->of_scale[s], work->stride);
    WG_TRY(allocate_copy(work, s));
  }
  return WGRID_OK;
}

wgrid_status wg_run_minor_cycle(wg_active_set *set, wg_run *run, wg_minor_cycle *cycle) {
  minor_work work = {set, set->scales, cycle, .stride = set->scales->slices * WG_COMB_NODES};
  WG_TRY(begin_work(&work));
  WG_TRY(end_burst(&work, run)); /* of no components: it finds the powers */
  const double burst_floor = work.combs < LEAST_FOR_BURSTS ? 1 : 0.3 + 3 * work.scales->sidelobe;
  double least_so_far = HUGE_VAL;
  for (cycle->iterations = 0; work.combs > 0 && cycle->iterations < cycle->most_iterations;) {
    const wg_comb_group *group = strongest_group(&work.all);
    const double strength = sqrtf(group->power);
    least_so_far = wg_fmin(strength, least_so_far);
    if (cycle->iterations > 0 &&
        (strength < cycle->least_strength || strength > most_growth * least_so_far))
      break;
    propose_component(&work, group);
    accept_component(&work);
    if (burst_floor < 1)
      WG_TRY(continue_burst(&work, run, strength,
                            fmax(burst_floor * strength, cycle->least_strength)));
    WG_TRY(end_burst(&work, run));
  }
  return WGRID_OK;
}
