#include "io/groups.h"

#ifdef WGRID_HAVE_CFITSIO

#include "io/numbers.h"
#include "support/numeric.h"

/* A block should fit the cache, yet hold enough rows to fill cache lines of each result column. */
enum { USUAL_BLOCK = 1 << 19, LARGEST_BLOCK = 1 << 23, ENOUGH_ROWS = 128 };

/* Past this size, a call to read each group's parameters costs less than copying its data. */
enum { LARGE_GROUP = 8192 };

int64_t wg_block_length(const wg_layout *layout) {
  const int64_t wanted = wg_max(USUAL_BLOCK / layout->group_bytes, ENOUGH_ROWS);
  return wg_clamp(wg_min(wanted, LARGEST_BLOCK / layout->group_bytes), 1, layout->groups);
}

int wg_load_groups(const wg_input *input, const wg_layout *layout, int64_t first, int64_t count,
                   int parameters_only, wg_groups *groups) {
  const int64_t size = layout->group_bytes, start = layout->start + first * size;
  const int skips_data = parameters_only && size >= LARGE_GROUP;
  *groups = (wg_groups){groups->bytes, count, skips_data ? layout->parameter_bytes : size, 0};
  if (!skips_data)
    return wg_input_read(input, start, count * size, groups->bytes);
  for (int64_t k = 0; k < count; k++)
    if (!wg_input_read(input, start + k * size, groups->stride, groups->bytes + k * groups->stride))
      return 0;
  return 1;
}

WG_SPECIALISED void add_part(int bitpix, const wg_batch *batch, int64_t offset, double scale,
                             double *values) {
  for (int k = 0; k < batch->count; k++)
    values[k] += scale * wg_stored_number(bitpix, batch->group[k] + offset);
}

void wg_decode_parameter(const wg_layout *layout, const wg_batch *batch, wg_role role,
                         double *values) {
  const wg_parameter *parameter = &layout->parameters[role];
  const double zero = parameter->zero;
  for (int k = 0; k < batch->count; k++)
    values[k] = zero;
  for (int part = 0; part < parameter->parts; part++)
    if (layout->bitpix == -32)
      add_part(-32, batch, parameter->offset[part], parameter->scale[part], values);
    else
      add_part(layout->bitpix, batch, parameter->offset[part], parameter->scale[part], values);
}

/* The whole part of value + margin; 0 if that is no antenna's or source's number. */
static int32_t identifier(double value, double margin) {
  return value >= 0 && value < INT32_MAX - 1 ? (int32_t)(value + margin) : 0;
}

static void decode_identifiers(const wg_layout *layout, const wg_batch *batch, wg_role role,
                               int32_t *numbers) {
  double values[WG_BATCH];
  if (!wg_has(layout, role)) {
    for (int k = 0; k < WG_BATCH; k++)
      numbers[k] = 1;
    return;
  }
  wg_decode_parameter(layout, batch, role, values);
  for (int k = 0; k < batch->count; k++)
    numbers[k] = identifier(values[k], 0.5);
}

/* BASELINE is 256 a + b, or 2048 a + b + 65536, plus (subarray - 1) / 100. */
static void decode_antennas(const wg_layout *layout, wg_batch *batch) {
  if (wg_has(layout, WG_ANTENNA1) && wg_has(layout, WG_ANTENNA2)) {
    decode_identifiers(layout, batch, WG_ANTENNA1, batch->antenna[0]);
    decode_identifiers(layout, batch, WG_ANTENNA2, batch->antenna[1]);
    return;
  }
  double values[WG_BATCH];
  wg_decode_parameter(layout, batch, WG_BASELINE, values);
  for (int k = 0; k < batch->count; k++) {
    const int32_t code = identifier(values[k], 0.005), large = code - 65536; /* 0.005: rounding */
    batch->antenna[0][k] = large >= 0 ? large / 2048 : code / 256;
    batch->antenna[1][k] = large >= 0 ? large % 2048 : code % 256;
  }
}

static int has_zero_baseline(const wg_layout *layout, const wg_batch *batch, int k) {
  wg_batch one;
  one.count = 1;
  one.group[0] = batch->group[k];
  double uvw[3];
  for (wg_role role = WG_UU; role <= WG_WW; role++)
    wg_decode_parameter(layout, &one, role, &uvw[role]);
  return uvw[0] == 0 && uvw[1] == 0 && uvw[2] == 0;
}

/* Where the file names no antennas, an autocorrelation shows by its baseline of zero. */
static inline int is_autocorrelation(const wg_layout *layout, const wg_batch *batch, int k) {
  return batch->antenna[0][k] == batch->antenna[1][k] &&
         (batch->antenna[0][k] != 0 || has_zero_baseline(layout, batch, k));
}

static void apply_filter(const wg_layout *layout, const wg_filter *filter, wg_batch *batch) {
  int kept = 0;
  for (int k = 0; k < batch->count; k++) {
    if ((!filter->is_any_source && batch->source[k] != filter->source) ||
        (!filter->autocorrelations && is_autocorrelation(layout, batch, k)))
      continue;
    batch->group[kept] = batch->group[k];
    batch->antenna[0][kept] = batch->antenna[0][k];
    batch->antenna[1][kept] = batch->antenna[1][k];
    batch->source[kept] = batch->source[k];
    batch->setup[kept++] = batch->setup[k];
  }
  batch->count = kept;
}

int wg_next_batch(const wg_layout *layout, const wg_filter *filter, wg_groups *groups,
                  wg_batch *batch) {
  if (groups->taken == groups->count)
    return 0;
  batch->count = (int)wg_min(WG_BATCH, groups->count - groups->taken);
  for (int k = 0; k < batch->count; k++)
    batch->group[k] = groups->bytes + groups->taken++ * groups->stride;
  decode_antennas(layout, batch);
  decode_identifiers(layout, batch, WG_SOURCE, batch->source);
  decode_identifiers(layout, batch, WG_FREQSEL, batch->setup);
  apply_filter(layout, filter, batch);
  return 1;
}

#endif
