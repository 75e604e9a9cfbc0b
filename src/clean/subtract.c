#include "clean/subtract.h"

#include "support/numeric.h"

/* The comb's nodes are those of `row` from i on, 2^shift apart. */
WG_LOOP void subtract_comb(const float *row, int64_t length, int64_t i, int shift, float flux,
                           float *restrict values) {
  const int64_t last = i + ((int64_t)(WG_COMB_NODES - 1) << shift);
  if (i > -WG_COMB_NODES && last < length + WG_COMB_NODES) {
#pragma GCC unroll 8
    for (int64_t k = 0; k < WG_COMB_NODES; k++)
      values[k] -= flux * row[i + (k << shift)];
  } else if (last >= 0 && i < length) {
    for (int64_t k = 0; k < WG_COMB_NODES; k++)
      values[k] -= flux * row[wg_clamp(i + (k << shift), -1, length)];
  }
}

WG_LOOP void subtract_spaced(const wg_lattice *response, const int64_t pixel[2], float flux,
                             int shift, const wg_comb_group *group, int64_t stride, float *values) {
  const wg_lattice own = *response;
  const int64_t left = pixel[0] - own.npix[0] / 2, bottom = pixel[1] - own.npix[1] / 2;
  for (int64_t comb = 0; comb < group->count; comb++) {
    const int64_t i = (group->pixels[comb][0] - left) >> own.shift;
    const int64_t j = (group->pixels[comb][1] - bottom) >> own.shift;
    if ((uint64_t)j < (uint64_t)own.size[1])
      subtract_comb(wg_lattice_row(&own, j), own.size[0], i, shift, flux, values + comb * stride);
  }
}

/* The commonest spacings are constants, so that they compile to whole vectors. */
WG_LOOP void subtract_slice(const wg_scales *scales, const wg_clean_component *component,
                            int64_t slice, const wg_comb_group *group) {
  const wg_scale *scale = &scales->list[group->scale];
  const wg_lattice *response = &scale->responses[component->scale][slice];
  const int shift = scale->shift - response->shift;
  const int64_t stride = scales->slices * WG_COMB_NODES;
  const float flux = component->fluxes[slice];
  float *values = group->values + slice * WG_COMB_NODES;
  if (shift == 0)
    subtract_spaced(response, component->pixel, flux, 0, group, stride, values);
  else if (shift == 1)
    subtract_spaced(response, component->pixel, flux, 1, group, stride, values);
  else
    subtract_spaced(response, component->pixel, flux, shift, group, stride, values);
}

WG_LOOP void find_powers(const wg_scales *scales, const wg_comb_group *group, int64_t comb,
                         float powers[restrict WG_COMB_NODES]) {
  const float *weights = scales->list[group->scale].flux_per_peak;
  const float *values = group->values + comb * scales->slices * WG_COMB_NODES;
  for (int k = 0; k < WG_COMB_NODES; k++)
    powers[k] = weights[0] * values[k] * values[k];
  for (int64_t slice = 1; slice < scales->slices; slice++) {
    values += WG_COMB_NODES;
    for (int k = 0; k < WG_COMB_NODES; k++)
      powers[k] += weights[slice] * values[k] * values[k];
  }
}

/* A NaN stays, and is never the greatest. */
WG_LOOP void subtract(const wg_scales *scales, const wg_clean_component *components, int64_t count,
                      wg_comb_group *group) {
  float peaks[WG_COMB_NODES] = {0}, powers[WG_COMB_NODES];
  for (int64_t slice = 0; slice < scales->slices; slice++)
    for (int64_t k = 0; k < count; k++)
      subtract_slice(scales, &components[k], slice, group);
  for (int64_t comb = 0; comb < group->count; comb++) {
    find_powers(scales, group, comb, powers);
#pragma omp simd
    for (int k = 0; k < WG_COMB_NODES; k++)
      peaks[k] = powers[k] > peaks[k] ? powers[k] : peaks[k];
  }
  group->power = wg_greatest_of_comb(peaks);
}

WG_FOR_AVX2 static void subtract_with_avx2(const wg_scales *scales,
                                           const wg_clean_component *components, int64_t count,
                                           wg_comb_group *group) {
  subtract(scales, components, count, group);
}

void wg_subtract_components(const wg_scales *scales, const wg_clean_component *components,
                            int64_t count, wg_comb_group *group) {
  if (scales->isa == WG_PORTABLE)
    subtract(scales, components, count, group);
  else
    subtract_with_avx2(scales, components, count, group);
}

int64_t wg_strongest_node(const wg_scales *scales, const wg_comb_group *group) {
  int64_t best = 0;
  float best_power = -1, powers[WG_COMB_NODES];
  for (int64_t comb = 0; comb < group->count; comb++) {
    find_powers(scales, group, comb, powers);
    for (int k = 0; k < WG_COMB_NODES; k++)
      if (powers[k] > best_power) {
        best_power = powers[k];
        best = comb * scales->slices * WG_COMB_NODES + k;
      }
  }
  return best;
}
