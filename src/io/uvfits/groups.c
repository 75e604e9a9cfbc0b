#include "io/uvfits/groups.h"

#ifdef WGRID_HAVE_CFITSIO

#include "io/numbers.h"
#include "support/numeric.h"

/* A block should fit the cache, yet hold enough rows to fill cache lines of each result column. */
enum { USUAL_BLOCK = 1 << 19, LARGEST_BLOCK = 1 << 23, ENOUGH_ROWS = 128 };

/* Past this size, a call to read each group's parameters costs less than copying its data. */
enum { LARGE_GROUP = 8192 };

int64_t wg_block_length(const wg_group_layout *layout) {
  const int64_t wanted = wg_max(USUAL_BLOCK / layout->group_bytes, ENOUGH_ROWS);
  return wg_clamp(wg_min(wanted, LARGEST_BLOCK / layout->group_bytes), 1, layout->groups);
}

int wg_load_groups(const wg_input *input, const wg_group_layout *layout, int64_t first,
                   int64_t count, int parameters_only, wg_groups *groups) {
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

WG_SPECIALISED void add_part(int bitpix, const wg_sheaf *sheaf, int64_t offset, double scale,
                             double *values) {
  for (int k = 0; k < sheaf->count; k++)
    values[k] += scale * wg_stored_number(bitpix, sheaf->group[k] + offset);
}

void wg_decode_parameter(const wg_group_layout *layout, const wg_sheaf *sheaf, wg_role role,
                         double *values) {
  const wg_parameter *parameter = &layout->parameters[role];
  const double zero = parameter->zero;
  for (int k = 0; k < sheaf->count; k++)
    values[k] = zero;
  for (int part = 0; part < parameter->parts; part++)
    if (layout->bitpix == -32)
      add_part(-32, sheaf, parameter->offset[part], parameter->scale[part], values);
    else
      add_part(layout->bitpix, sheaf, parameter->offset[part], parameter->scale[part], values);
}

/* The nearest whole number; 0 if that is no antenna's or source's. */
static int32_t identifier(double value) {
  return value >= 0 && value < INT32_MAX - 1 ? (int32_t)(value + 0.5) : 0;
}

static void decode_identifiers(const wg_group_layout *layout, const wg_sheaf *sheaf, wg_role role,
                               int32_t *numbers) {
  double values[WG_SHEAF];
  if (!wg_has(layout, role)) {
    for (int k = 0; k < WG_SHEAF; k++)
      numbers[k] = 1;
    return;
  }
  wg_decode_parameter(layout, sheaf, role, values);
  for (int k = 0; k < sheaf->count; k++)
    numbers[k] = identifier(values[k]);
}

/* BASELINE is 256 a + b, 2048 a + b + 2^16, or 2^31 a + b + 2^16 + 2^22, and then plus
 * (subarray - 1) / 100. */
static void split_baseline(double value, int32_t *first, int32_t *second) {
  enum { LARGE = 1 << 16, HUGE_CODE = LARGE + (1 << 22) };
  int64_t code = value >= 0 && value < 0x1p62 ? (int64_t)(value + 0.005) : 0; /* 0.005: rounding */
  const int bits = code >= HUGE_CODE ? 31 : code >= LARGE ? 11 : 8;
  code -= code >= HUGE_CODE ? HUGE_CODE : code >= LARGE ? LARGE : 0;
  *first = (int32_t)(code >> bits);
  *second = (int32_t)(code & (((int64_t)1 << bits) - 1));
}

static void decode_antennas(const wg_group_layout *layout, wg_sheaf *sheaf) {
  if (wg_has(layout, WG_ANTENNA1) && wg_has(layout, WG_ANTENNA2)) {
    decode_identifiers(layout, sheaf, WG_ANTENNA1, sheaf->antenna[0]);
    decode_identifiers(layout, sheaf, WG_ANTENNA2, sheaf->antenna[1]);
    return;
  }
  double values[WG_SHEAF];
  wg_decode_parameter(layout, sheaf, WG_BASELINE, values);
  for (int k = 0; k < sheaf->count; k++)
    split_baseline(values[k], &sheaf->antenna[0][k], &sheaf->antenna[1][k]);
}

static int has_zero_baseline(const wg_group_layout *layout, const wg_sheaf *sheaf, int k) {
  wg_sheaf one;
  one.count = 1;
  one.group[0] = sheaf->group[k];
  double uvw[3];
  for (wg_role role = WG_UU; role <= WG_WW; role++)
    wg_decode_parameter(layout, &one, role, &uvw[role]);
  return uvw[0] == 0 && uvw[1] == 0 && uvw[2] == 0;
}

/* Where the file names no antennas, an autocorrelation shows by its baseline of zero. */
static inline int is_autocorrelation(const wg_group_layout *layout, const wg_sheaf *sheaf, int k) {
  return sheaf->antenna[0][k] == sheaf->antenna[1][k] &&
         (layout->names_antennas || has_zero_baseline(layout, sheaf, k));
}

static void apply_filter(const wg_group_layout *layout, const wg_group_filter *filter,
                         wg_sheaf *sheaf) {
  int kept = 0;
  for (int k = 0; k < sheaf->count; k++) {
    if ((!filter->is_any_source && sheaf->source[k] != filter->source) ||
        (!filter->autocorrelations && is_autocorrelation(layout, sheaf, k)))
      continue;
    sheaf->group[kept] = sheaf->group[k];
    sheaf->antenna[0][kept] = sheaf->antenna[0][k];
    sheaf->antenna[1][kept] = sheaf->antenna[1][k];
    sheaf->source[kept] = sheaf->source[k];
    sheaf->setup[kept++] = sheaf->setup[k];
  }
  sheaf->count = kept;
}

int wg_next_sheaf(const wg_group_layout *layout, const wg_group_filter *filter, wg_groups *groups,
                  wg_sheaf *sheaf) {
  if (groups->taken == groups->count)
    return 0;
  sheaf->count = (int)wg_min(WG_SHEAF, groups->count - groups->taken);
  for (int k = 0; k < sheaf->count; k++)
    sheaf->group[k] = groups->bytes + groups->taken++ * groups->stride;
  decode_antennas(layout, sheaf);
  decode_identifiers(layout, sheaf, WG_SOURCE, sheaf->source);
  decode_identifiers(layout, sheaf, WG_FREQSEL, sheaf->setup);
  apply_filter(layout, filter, sheaf);
  return 1;
}

#endif
