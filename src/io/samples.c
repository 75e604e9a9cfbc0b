#include "io/samples.h"

#ifdef WGRID_HAVE_CFITSIO

#include <float.h>
#include <math.h>

#include "support/array.h"
#include "support/numeric.h"

/* One channel of one product, for each group of a batch. */
typedef struct samples {
  double real[WG_BATCH], imaginary[WG_BATCH], weight[WG_BATCH];
} samples;

/* What the channels of each group share. */
typedef struct row_facts {
  double weight[WG_BATCH], scale[WG_BATCH]; /* for groups that hold no weights */
  int has_baseline[WG_BATCH];               /* its uvw are finite */
} row_facts;

static void store_reals(const wgrid_array *array, int64_t row, int64_t column, int count,
                        const double *values) {
  const int64_t start = wg_offset(array, row, column), step = array->stride[0];
  switch (array->type) {
#define STORE(code, element)                                                                       \
  case code:                                                                                       \
    for (int k = 0; k < count; k++)                                                                \
      ((element *)array->data)[start + k * step] = (element)values[k];                             \
    break;
    STORE(WGRID_FLOAT64, double)
    STORE(WGRID_BOOL, uint8_t)
    STORE(WGRID_INT32, int32_t)
    STORE(WGRID_INT32_NA, int32_t)
  default:
    for (int k = 0; k < count; k++)
      wg_set(array, row + k, column, values[k], 0);
  }
}

static void store_visibilities(const wgrid_array *vis, int64_t row, int64_t column, int count,
                               const samples *from) {
  if (vis->type != WGRID_COMPLEX128) {
    for (int k = 0; k < count; k++)
      wg_set(vis, row + k, column, from->real[k], from->imaginary[k]);
    return;
  }
  double *to = (double *)vis->data + 2 * wg_offset(vis, row, column);
  const int64_t step = 2 * vis->stride[0];
  for (int k = 0; k < count; k++) {
    to[k * step] = from->real[k];
    to[k * step + 1] = from->imaginary[k];
  }
}

static int is_finite(double value) {
  return fabs(value) <= DBL_MAX;
}

/* The file has seconds, and its u and v have the opposite sign to the operator's. */
static void store_baselines(const wg_layout *layout, const wg_batch *batch, const wgrid_array *uvw,
                            int64_t row, row_facts *facts) {
  for (int k = 0; k < batch->count; k++)
    facts->has_baseline[k] = 1;
  for (wg_role axis = WG_UU; axis <= WG_WW; axis++) {
    double values[WG_BATCH];
    wg_decode_parameter(layout, batch, axis, values);
    for (int k = 0; k < batch->count; k++) {
      values[k] *= axis == WG_WW ? WG_LIGHT_SPEED : -WG_LIGHT_SPEED;
      facts->has_baseline[k] &= is_finite(values[k]);
    }
    store_reals(uvw, row, axis, batch->count, values);
  }
}

static void store_labels(const wg_layout *layout, const wg_batch *batch,
                         const wgrid_observation *obs, int64_t row) {
  double values[WG_BATCH];
  wg_decode_parameter(layout, batch, WG_DATE, values);
  store_reals(&obs->time, row, 0, batch->count, values);
  for (int end = 0; end < 2; end++) {
    for (int k = 0; k < batch->count; k++)
      values[k] = batch->antenna[end][k];
    store_reals(end ? &obs->antenna2 : &obs->antenna1, row, 0, batch->count, values);
  }
}

static void decode_factor(const wg_layout *layout, const wg_batch *batch, wg_role role,
                          double *values) {
  if (wg_has(layout, role))
    wg_decode_parameter(layout, batch, role, values);
  else
    for (int k = 0; k < batch->count; k++)
      values[k] = 1;
}

/* Leaves a weight of 0 on what no option can unflag, and NaN where there is no value. */
static void decode_samples(const wg_layout *layout, const wg_batch *batch, const row_facts *facts,
                           int64_t offset, int32_t setup, samples *to) {
  const int64_t step = layout->complex.stride;
  wg_decode_element(layout, batch, offset, to->real);
  wg_decode_element(layout, batch, offset + step, to->imaginary);
  if (layout->complex.length == 3)
    wg_decode_element(layout, batch, offset + 2 * step, to->weight);
  else
    for (int k = 0; k < batch->count; k++) {
      to->real[k] *= facts->scale[k];
      to->imaginary[k] *= facts->scale[k];
      to->weight[k] = facts->weight[k];
    }
  const double weight_scale = layout->complex.length == 3 ? layout->weight_scale : 1;
  for (int k = 0; k < batch->count; k++) {
    const double weight = weight_scale * to->weight[k];
    const int has_value =
        is_finite(to->real[k]) && is_finite(to->imaginary[k]) && batch->setup[k] == setup;
    to->real[k] = has_value ? to->real[k] : (double)NAN;
    to->weight[k] = has_value && is_finite(weight) && facts->has_baseline[k] ? weight : 0;
  }
}

/* The weight is the inverse of the variance, 4 / (1 / w1 + 1 / w2), and negative if either is. */
static void combine(const wg_product *product, int count, samples *first, const samples *second,
                    wg_tally *tally) {
  int64_t usable_first = 0, usable_second = 0;
  for (int k = 0; k < count; k++) {
    const double real = 0.5 * first->real[k] + 0.5 * product->sign * second->real[k];
    const double imaginary = 0.5 * first->imaginary[k] + 0.5 * product->sign * second->imaginary[k];
    first->real[k] = product->is_turned ? imaginary : real;
    first->imaginary[k] = product->is_turned ? -real : imaginary;
    const double a = first->weight[k], b = second->weight[k];
    const double size = 4 * fabs(a) * (fabs(b) / (fabs(a) + fabs(b))); /* NaN if both are 0 */
    first->weight[k] = is_finite(size) ? copysign(size, wg_fmin(a, b)) : 0;
    usable_first += a > 0;
    usable_second += b > 0;
  }
  tally->usable_term[0] += usable_first;
  tally->usable_term[1] += usable_second;
}

/* A sample without a value becomes 0, so that sums over the result stay finite. */
static void apply_flags(int ignore_flags, int count, samples *all, double *mask, wg_tally *tally) {
  int64_t usable = 0, weighted = 0;
  for (int k = 0; k < count; k++) {
    const double weight = ignore_flags ? fabs(all->weight[k]) : all->weight[k];
    weighted += weight != 0;
    usable += weight > 0;
    mask[k] = weight > 0;
    all->weight[k] = wg_fmax(weight, 0);
    if (isunordered(all->real[k], all->imaginary[k]))
      all->real[k] = all->imaginary[k] = 0;
  }
  tally->usable += usable;
  tally->usable_ignoring_flags += weighted;
}

void wg_store_batch(const wg_reader *reader, const wg_batch *batch, const wgrid_observation *obs,
                    int64_t row, int thread, wg_tally *tally) {
  const wg_layout *layout = &reader->layout;
  const wg_product *product = &reader->product;
  row_facts facts;
  store_baselines(layout, batch, &obs->uvw, row, &facts);
  store_labels(layout, batch, obs, row);
  decode_factor(layout, batch, WG_ROW_WEIGHT, facts.weight);
  decode_factor(layout, batch, WG_ROW_SCALE, facts.scale);
  for (int64_t c = 0; c < reader->channel_count; c++) {
    if (c % 32 == 31 && wg_run_should_stop(reader->input.run, thread))
      return;
    const wg_channel *channel = &reader->channels[c];
    samples first, second;
    double mask[WG_BATCH];
    decode_samples(layout, batch, &facts, channel->offset + product->offset[0], channel->setup,
                   &first);
    if (product->terms == 2) {
      decode_samples(layout, batch, &facts, channel->offset + product->offset[1], channel->setup,
                     &second);
      combine(product, batch->count, &first, &second, tally);
    }
    apply_flags(reader->options.ignore_flags, batch->count, &first, mask, tally);
    store_visibilities(&obs->vis, row, c, batch->count, &first);
    store_reals(&obs->wgt, row, c, batch->count, first.weight);
    store_reals(&obs->mask, row, c, batch->count, mask);
  }
}

#endif
