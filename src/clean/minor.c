/* An iteration takes the strongest node, x of scale t, with the flux f = gain R_t(x) / P_tt(0) in
 * each slice. One pass then subtracts f P_st(. - x) from every R_s and finds the next. */
#include "clean/minor.h"

#include <math.h>

#include "support/numeric.h"

enum {
  GROUP_SPANS = 64,
  LEAST_SHARED = 16384, /* spans times slices: a shorter pass does not repay waking the threads */
  POLL_SPANS = 1 << 20
};

/* Past this growth of the peak, the point spread function is not to be trusted. */
static const double most_growth = 2;

/* Spans of one scale that one task updates. */
typedef struct span_group {
  int scale;
  int64_t first, end;
  float power; /* the greatest among them */
} span_group;

typedef struct component {
  int scale;
  int64_t pixel[2];
  float *fluxes; /* in each slice */
} component;

typedef struct minor_pass {
  wg_active_set *set;
  span_group *groups;
  int64_t group_count, spans;
  component taken;
} minor_pass;

static const float no_response[WG_SPAN_NODES];

/* P_st at the nodes of a span, the first of which is pixel [x, y] of the point spread function.
 * They are 2^stride_shift nodes of `response` apart, and are copied unless they are adjacent. */
WG_LOOP const float *response_at(const wg_lattice *response, int64_t x, int64_t y, int stride_shift,
                                 float copy[WG_SPAN_NODES]) {
  const int64_t i = x >> response->shift, j = y >> response->shift;
  if ((uint64_t)j >= (uint64_t)response->size[1])
    return no_response;
  const float *row = wg_lattice_row(response, j);
  if (stride_shift == 0)
    return i > -WG_SPAN_NODES && i < response->size[0] ? row + i : no_response;
  for (int64_t k = 0; k < WG_SPAN_NODES; k++)
    copy[k] = row[wg_clamp(i + (k << stride_shift), -1, response->size[0])];
  return copy;
}

/* A NaN stays, and is never the greatest. */
WG_LOOP void subtract_from(const minor_pass *pass, span_group *group, int64_t slices) {
  const wg_scale *scale = &pass->set->scales->list[group->scale];
  const wg_active_spans *spans = &pass->set->of_scale[group->scale];
  const wg_lattice *responses = scale->responses[pass->taken.scale];
  const int stride_shift = scale->shift - responses->shift;
  const int64_t left = pass->taken.pixel[0] - responses->npix[0] / 2;
  const int64_t bottom = pass->taken.pixel[1] - responses->npix[1] / 2;
  float peaks[WG_SPAN_NODES] = {0};
  for (int64_t span = group->first; span < group->end; span++) {
    const int64_t x = spans->pixels[span][0] - left, y = spans->pixels[span][1] - bottom;
    float powers[WG_SPAN_NODES] = {0}, copy[WG_SPAN_NODES];
    for (int64_t slice = 0; slice < slices; slice++) {
      const float *response = response_at(&responses[slice], x, y, stride_shift, copy);
      const float flux = pass->taken.fluxes[slice], weight = scale->flux_per_peak[slice];
      float *values = spans->values + (span * slices + slice) * WG_SPAN_NODES;
#pragma omp simd
      for (int k = 0; k < WG_SPAN_NODES; k++) {
        values[k] -= flux * response[k];
        powers[k] += weight * values[k] * values[k];
      }
    }
#pragma omp simd
    for (int k = 0; k < WG_SPAN_NODES; k++)
      peaks[k] = powers[k] > peaks[k] ? powers[k] : peaks[k];
  }
  group->power = wg_greatest_of_span(peaks);
}

WG_LOOP void subtract(minor_pass *pass, int64_t group) {
  if (pass->set->scales->slices == 1)
    subtract_from(pass, &pass->groups[group], 1);
  else
    subtract_from(pass, &pass->groups[group], pass->set->scales->slices);
}

static void subtract_portably(void *pass, int64_t group, int thread) {
  (void)thread;
  subtract(pass, group);
}

WG_FOR_AVX2 static void subtract_with_avx2(void *pass, int64_t group, int thread) {
  (void)thread;
  subtract(pass, group);
}

static wgrid_status subtract_everywhere(minor_pass *pass, wg_run *run) {
  const wg_scales *scales = pass->set->scales;
  wg_task *task = scales->isa == WG_PORTABLE ? subtract_portably : subtract_with_avx2;
  if (pass->spans * scales->slices >= LEAST_SHARED)
    return wg_parallel_apart(run, pass->group_count, task, pass);
  for (int64_t group = 0; group < pass->group_count; group++)
    task(pass, group, 0);
  return WGRID_OK;
}

/* The first of the strongest, whichever thread saw it. */
static const span_group *strongest_group(const minor_pass *pass) {
  const span_group *best = pass->groups;
  for (const span_group *group = best + 1; group < pass->groups + pass->group_count; group++)
    best = group->power > best->power ? group : best;
  return best;
}

/* Its first slice's place in `values`. */
static int64_t strongest_node(const wg_active_set *set, const span_group *group) {
  const int64_t stride = set->scales->slices * WG_SPAN_NODES;
  const float *weights = set->scales->list[group->scale].flux_per_peak;
  const float *values = set->of_scale[group->scale].values;
  int64_t best = group->first * stride;
  float best_power = -1;
  for (int64_t start = best; start < group->end * stride; start += stride) {
    float powers[WG_SPAN_NODES] = {0};
    for (int64_t slice = 0; slice < set->scales->slices; slice++) {
      const float *span = values + start + slice * WG_SPAN_NODES;
      for (int k = 0; k < WG_SPAN_NODES; k++)
        powers[k] += weights[slice] * span[k] * span[k];
    }
    for (int k = 0; k < WG_SPAN_NODES; k++)
      if (powers[k] > best_power) {
        best_power = powers[k];
        best = start + k;
      }
  }
  return best;
}

static void take_component(minor_pass *pass, const span_group *group, float gain) {
  const wg_scales *scales = pass->set->scales;
  const wg_scale *scale = &scales->list[group->scale];
  const wg_active_spans *spans = &pass->set->of_scale[group->scale];
  int64_t place = strongest_node(pass->set, group);
  const int32_t *start = spans->pixels[place / (scales->slices * WG_SPAN_NODES)];
  pass->taken.scale = group->scale;
  pass->taken.pixel[0] = start[0] + (place % WG_SPAN_NODES << scale->shift);
  pass->taken.pixel[1] = start[1];
  for (int64_t slice = 0; slice < scales->slices; slice++, place += WG_SPAN_NODES) {
    pass->taken.fluxes[slice] = gain * scale->flux_per_peak[slice] * spans->values[place];
    spans->fluxes[place] += pass->taken.fluxes[slice];
  }
}

/* `taken` starts as a component of no flux, so that the first pass only finds the peak. */
static wgrid_status begin_passes(minor_pass *pass) {
  wg_active_set *set = pass->set;
  for (int s = 0; s < set->scales->count; s++)
    pass->spans += set->of_scale[s].count;
  WG_NEW(&set->arena, pass->groups, pass->spans / GROUP_SPANS + set->scales->count);
  WG_NEW(&set->arena, pass->taken.fluxes, set->scales->slices);
  for (int s = 0; s < set->scales->count; s++)
    for (int64_t first = 0; first < set->of_scale[s].count; first += GROUP_SPANS)
      pass->groups[pass->group_count++] =
          (span_group){s, first, wg_min(first + GROUP_SPANS, set->of_scale[s].count), 0};
  pass->taken.scale = pass->groups[0].scale;
  return WGRID_OK;
}

wgrid_status wg_run_minor_cycle(wg_active_set *set, wg_run *run, wg_minor_cycle *cycle) {
  minor_pass pass = {.set = set};
  WG_TRY(begin_passes(&pass));
  const int64_t poll_every = 1 + POLL_SPANS / (pass.spans + GROUP_SPANS);
  double least_so_far = HUGE_VAL;
  for (cycle->iterations = 0; pass.spans > 0 && cycle->iterations < cycle->most_iterations;) {
    WG_TRY(subtract_everywhere(&pass, run));
    const span_group *group = strongest_group(&pass);
    const double strength = sqrtf(group->power);
    least_so_far = wg_fmin(strength, least_so_far);
    if (cycle->iterations > 0 &&
        (strength < cycle->least_strength || strength > most_growth * least_so_far))
      break;
    take_component(&pass, group, (float)cycle->gain);
    if (++cycle->iterations % poll_every == 0)
      WG_TRY(wg_run_poll(run, run->done));
  }
  return WGRID_OK;
}
