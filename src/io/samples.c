#include "io/samples.h"

#ifdef WGRID_HAVE_CFITSIO

#include <float.h>
#include <math.h>

#include "io/numbers.h"
#include "support/array.h"
#include "support/numeric.h"

enum { CACHE_LINE = 64 };

typedef struct sample {
  double real, imaginary, weight;
} sample;

/* Where one channel of a batch goes: real and imaginary parts side by side, and weights. */
typedef struct destination {
  double *vis, *wgt;
  int64_t vis_step, wgt_step;
} destination;

/* What the channels of each group share. */
typedef struct row_facts {
  double weight[WG_BATCH], scale[WG_BATCH]; /* for groups that hold no weights */
  int has_baseline[WG_BATCH];               /* its uvw are finite */
} row_facts;

static void store_reals(const wgrid_array *array, int64_t row, int64_t column, int count,
                        const double *values) {
  const int64_t start = wg_offset(array, row, column), step = array->stride[0];
  void *data = array->data;
  switch (array->type) {
#define STORE(code, element)                                                                       \
  case code:                                                                                       \
    for (int k = 0; k < count; k++)                                                                \
      ((element *)data)[start + k * step] = (element)values[k];                                    \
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

static double scaled_element(const wg_layout *layout, const unsigned char *at) {
  const double stored = wg_stored_number(layout->bitpix, at);
  const int is_blank = layout->bitpix > 0 && stored == layout->blank;
  return is_blank ? (double)NAN : layout->zero + layout->scale * stored;
}

/* Nearly every file holds plain floats with their weights. */
static int is_plain(const wg_layout *layout) {
  return layout->bitpix == -32 && layout->scale == 1 && layout->zero == 0 &&
         layout->weight_scale == 1 && layout->complex.length == 3;
}

/* A weight that is not finite becomes 0. */
WG_SPECIALISED sample load_sample(int plain, const wg_layout *layout, const row_facts *facts, int k,
                                  const unsigned char *at, int64_t step) {
  sample got;
  if (plain)
    got = (sample){wg_stored_number(-32, at), wg_stored_number(-32, at + step),
                   wg_stored_number(-32, at + 2 * step)};
  else if (layout->complex.length == 3)
    got = (sample){scaled_element(layout, at), scaled_element(layout, at + step),
                   layout->weight_scale * scaled_element(layout, at + 2 * step)};
  else
    got = (sample){facts->scale[k] * scaled_element(layout, at),
                   facts->scale[k] * scaled_element(layout, at + step), facts->weight[k]};
  got.weight = is_finite(got.weight) ? got.weight : 0;
  return got;
}

/* The weight is the inverse of the variance, 4 / (1 / w1 + 1 / w2), and negative if either is. */
static inline sample combine(const wg_product *product, sample a, sample b) {
  const double real = 0.5 * (a.real + product->sign * b.real);
  const double imaginary = 0.5 * (a.imaginary + product->sign * b.imaginary);
  const double size = 4 * fabs(a.weight) * (fabs(b.weight) / (fabs(a.weight) + fabs(b.weight)));
  const double weight = is_finite(size) ? copysign(size, wg_fmin(a.weight, b.weight)) : 0;
  return product->is_turned ? (sample){imaginary, -real, weight}
                            : (sample){real, imaginary, weight};
}

static inline int has_value(sample value) {
  return is_finite(value.real) && is_finite(value.imaginary);
}

/* A sample without a value becomes 0, so that sums over the result stay finite. */
WG_SPECIALISED void form_samples(int plain, int terms, const wg_reader *reader,
                                 const wg_batch *batch, const row_facts *facts, wg_channel channel,
                                 destination to, wg_tally *tally) {
  const wg_layout *layout = &reader->layout;
  const wg_product product = reader->product;
  const int64_t start = layout->parameter_bytes + channel.offset, step = layout->complex.stride;
  const int64_t ahead = wg_min(start + CACHE_LINE, layout->group_bytes - 1);
  const int ignore_flags = reader->options.ignore_flags;
  wg_tally sum = *tally;
  for (int k = 0; k < batch->count; k++) {
    const unsigned char *at = batch->group[k] + start;
    __builtin_prefetch(batch->group[k] + ahead); /* the processor cannot follow so many rows */
    const int is_live = facts->has_baseline[k] && batch->setup[k] == channel.setup;
    sample value = load_sample(plain, layout, facts, k, at + product.offset[0], step);
    if (terms == 2) {
      const sample other = load_sample(plain, layout, facts, k, at + product.offset[1], step);
      if (sum.usable == 0 && is_live) {
        sum.usable_term[0] += value.weight > 0 && has_value(value);
        sum.usable_term[1] += other.weight > 0 && has_value(other);
      }
      value = combine(&product, value, other);
    }
    if (!is_live || !has_value(value))
      value = (sample){0, 0, 0};
    const double weight = wg_fmax(ignore_flags ? fabs(value.weight) : value.weight, 0);
    sum.usable += weight > 0;
    sum.usable_ignoring_flags += fabs(value.weight) > 0;
    to.vis[k * to.vis_step] = value.real;
    to.vis[k * to.vis_step + 1] = value.imaginary;
    to.wgt[k * to.wgt_step] = weight;
  }
  *tally = sum;
}

static void form_channel(const wg_reader *reader, const wg_batch *batch, const row_facts *facts,
                         wg_channel channel, destination to, wg_tally *tally) {
  if (!is_plain(&reader->layout))
    form_samples(0, reader->product.terms, reader, batch, facts, channel, to, tally);
  else if (reader->product.terms == 1)
    form_samples(1, 1, reader, batch, facts, channel, to, tally);
  else
    form_samples(1, 2, reader, batch, facts, channel, to, tally);
}

/* Straight into a result in double precision, and through buffers into any other. */
static void store_channel(const wg_reader *reader, const wg_batch *batch, const row_facts *facts,
                          const wgrid_observation *obs, int64_t row, int64_t c, wg_tally *tally) {
  double vis[2 * WG_BATCH], wgt[WG_BATCH], mask[WG_BATCH];
  const int is_direct = obs->vis.type == WGRID_COMPLEX128 && obs->wgt.type == WGRID_FLOAT64;
  destination to = {vis, wgt, 2, 1};
  if (is_direct)
    to = (destination){(double *)obs->vis.data + 2 * wg_offset(&obs->vis, row, c),
                       (double *)obs->wgt.data + wg_offset(&obs->wgt, row, c),
                       2 * obs->vis.stride[0], obs->wgt.stride[0]};
  form_channel(reader, batch, facts, reader->channels[c], to, tally);
  for (int k = 0; k < batch->count; k++)
    mask[k] = to.wgt[k * to.wgt_step] > 0;
  store_reals(&obs->mask, row, c, batch->count, mask);
  for (int k = 0; !is_direct && k < batch->count; k++) {
    wg_set(&obs->vis, row + k, c, vis[2 * k], vis[2 * k + 1]);
    wg_set(&obs->wgt, row + k, c, wgt[k], 0);
  }
}

void wg_store_batch(const wg_reader *reader, const wg_batch *batch, const wgrid_observation *obs,
                    int64_t row, int thread, wg_tally *tally) {
  const wg_layout *layout = &reader->layout;
  row_facts facts;
  store_baselines(layout, batch, &obs->uvw, row, &facts);
  store_labels(layout, batch, obs, row);
  if (layout->complex.length == 2) {
    decode_factor(layout, batch, WG_ROW_WEIGHT, facts.weight);
    decode_factor(layout, batch, WG_ROW_SCALE, facts.scale);
  }
  for (int64_t c = 0; c < reader->channel_count; c++) {
    if (c % 32 == 31 && wg_run_should_stop(reader->input.run, thread))
      return;
    store_channel(reader, batch, &facts, obs, row, c, tally);
  }
}

#endif
