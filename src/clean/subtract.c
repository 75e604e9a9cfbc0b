#include "clean/subtract.h"

#include "support/numeric.h"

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

WG_LOOP void subtract_slice(const wg_scales *scales, const wg_clean_component *component,
                            int64_t slice, const wg_span_group *group) {
  const wg_scale *scale = &scales->list[group->scale];
  const wg_lattice response = scale->responses[component->scale][slice];
  const int stride_shift = scale->shift - response.shift;
  const int64_t left = component->pixel[0] - response.npix[0] / 2;
  const int64_t bottom = component->pixel[1] - response.npix[1] / 2;
  const int64_t stride = scales->slices * WG_SPAN_NODES;
  const float flux = component->fluxes[slice];
  float *values = group->values + slice * WG_SPAN_NODES, copy[WG_SPAN_NODES];
  for (int64_t span = 0; span < group->count; span++, values += stride) {
    const int32_t *start = group->pixels[span];
    const float *at =
        response_at(&response, start[0] - left, start[1] - bottom, stride_shift, copy);
#pragma omp simd
    for (int k = 0; k < WG_SPAN_NODES; k++)
      values[k] -= flux * at[k];
  }
}

WG_LOOP void find_powers(const wg_scales *scales, const wg_span_group *group, int64_t span,
                         float powers[restrict WG_SPAN_NODES]) {
  const float *weights = scales->list[group->scale].flux_per_peak;
  const float *values = group->values + span * scales->slices * WG_SPAN_NODES;
  for (int k = 0; k < WG_SPAN_NODES; k++)
    powers[k] = weights[0] * values[k] * values[k];
  for (int64_t slice = 1; slice < scales->slices; slice++) {
    values += WG_SPAN_NODES;
    for (int k = 0; k < WG_SPAN_NODES; k++)
      powers[k] += weights[slice] * values[k] * values[k];
  }
}

/* A NaN stays, and is never the greatest. */
WG_LOOP void subtract(const wg_scales *scales, const wg_clean_component *components, int64_t count,
                      wg_span_group *group) {
  float peaks[WG_SPAN_NODES] = {0}, powers[WG_SPAN_NODES];
  for (int64_t slice = 0; slice < scales->slices; slice++)
    for (int64_t k = 0; k < count; k++)
      subtract_slice(scales, &components[k], slice, group);
  for (int64_t span = 0; span < group->count; span++) {
    find_powers(scales, group, span, powers);
#pragma omp simd
    for (int k = 0; k < WG_SPAN_NODES; k++)
      peaks[k] = powers[k] > peaks[k] ? powers[k] : peaks[k];
  }
  group->power = wg_greatest_of_span(peaks);
}

WG_FOR_AVX2 static void subtract_with_avx2(const wg_scales *scales,
                                           const wg_clean_component *components, int64_t count,
                                           wg_span_group *group) {
  subtract(scales, components, count, group);
}

void wg_subtract_components(const wg_scales *scales, const wg_clean_component *components,
                            int64_t count, wg_span_group *group) {
  if (scales->isa == WG_PORTABLE)
    subtract(scales, components, count, group);
  else
    subtract_with_avx2(scales, components, count, group);
}

int64_t wg_strongest_node(const wg_scales *scales, const wg_span_group *group) {
  int64_t best = 0;
  float best_power = -1, powers[WG_SPAN_NODES];
  for (int64_t span = 0; span < group->count; span++) {
    find_powers(scales, group, span, powers);
    for (int k = 0; k < WG_SPAN_NODES; k++)
      if (powers[k] > best_power) {
        best_power = powers[k];
        best = span * scales->slices * WG_SPAN_NODES + k;
      }
  }
  return best;
}
