#include "io/uvfits/decode.h"

#ifdef WGRID_HAVE_CFITSIO

#include <math.h>

#include "io/numbers.h"
#include "support/numeric.h"

enum { CACHE_LINE = 64 };

/* What the channels of each group share. */
typedef struct row_facts {
  double weight[WG_SHEAF], scale[WG_SHEAF]; /* for groups that hold no weights */
  int has_baseline[WG_SHEAF];               /* its uvw are finite */
} row_facts;

/* The file has seconds. */
static void store_baselines(const wg_group_layout *layout, const wg_sheaf *sheaf,
                            const wgrid_array *uvw, const wg_destination *to, row_facts *facts) {
  for (int k = 0; k < sheaf->count; k++)
    facts->has_baseline[k] = 1;
  for (wg_role axis = WG_UU; axis <= WG_WW; axis++) {
    double values[WG_SHEAF];
    wg_decode_parameter(layout, sheaf, axis, values);
    for (int k = 0; k < sheaf->count; k++) {
      values[k] *= wg_uvw_sign((int)axis) * WG_LIGHT_SPEED;
      facts->has_baseline[k] &= isfinite(values[k]) != 0;
    }
    wg_store_column(uvw, axis, to, values);
  }
}

static void store_labels(const wg_group_layout *layout, const wg_sheaf *sheaf,
                         const wgrid_observation *obs, const wg_destination *to) {
  double values[WG_SHEAF];
  wg_decode_parameter(layout, sheaf, WG_DATE, values);
  wg_store_column(&obs->time, 0, to, values);
  for (int end = 0; end < 2; end++) {
    for (int k = 0; k < sheaf->count; k++)
      values[k] = sheaf->antenna[end][k];
    wg_store_column(end ? &obs->antenna2 : &obs->antenna1, 0, to, values);
  }
}

static void decode_factor(const wg_group_layout *layout, const wg_sheaf *sheaf, wg_role role,
                          double *values) {
  if (wg_has(layout, role))
    wg_decode_parameter(layout, sheaf, role, values);
  else
    for (int k = 0; k < sheaf->count; k++)
      values[k] = 1;
}

static double scaled_element(const wg_group_layout *layout, const unsigned char *at) {
  const double stored = wg_stored_number(layout->bitpix, at);
  const int is_blank = layout->bitpix > 0 && stored == layout->blank;
  return is_blank ? (double)NAN : layout->zero + layout->scale * stored;
}

/* Nearly every file holds plain floats with their weights. */
static int is_plain(const wg_group_layout *layout) {
  return layout->bitpix == -32 && layout->scale == 1 && layout->zero == 0 &&
         layout->complex.length == 3;
}

WG_SPECIALISED double element(int plain, const wg_group_layout *layout, const unsigned char *at) {
  return plain ? wg_stored_number(-32, at) : scaled_element(layout, at);
}

WG_SPECIALISED void load_product(int plain, const wg_group_layout *layout, const wg_sheaf *sheaf,
                                 const row_facts *facts, const wg_channel *channel, int product,
                                 wg_stored *restrict stored) {
  const int64_t start = layout->parameter_bytes + channel->place + product * layout->stokes.stride;
  const int64_t ahead = wg_min(start + CACHE_LINE, layout->group_bytes - 1);
  const int64_t step = layout->complex.stride;
  const int has_weights = plain || layout->complex.length == 3;
  for (int k = 0; k < sheaf->count; k++) {
    const unsigned char *at = sheaf->group[k] + start;
    __builtin_prefetch(sheaf->group[k] + ahead); /* the processor cannot follow so many rows */
    const int is_held = facts->has_baseline[k] && sheaf->setup[k] == channel->setup;
    const double scale = has_weights ? 1 : facts->scale[k];
    stored->real[k] = is_held ? scale * element(plain, layout, at) : (double)NAN;
    stored->imaginary[k] = scale * element(plain, layout, at + step);
    stored->weight[k] = has_weights ? layout->weight_scale * element(plain, layout, at + 2 * step)
                                    : facts->weight[k];
  }
}

static void store_channel(const wg_uvfits *reader, const wg_sheaf *sheaf, const row_facts *facts,
                          int64_t c, wg_destination *to, wg_tally *tally) {
  const wg_group_layout *layout = &reader->layout;
  for (int slice = 0; slice < reader->reading->obs.stokes.count; slice++) {
    const wg_formula *formula = &reader->formulas[slice];
    wg_stored operands[2];
    for (int k = 0; k < formula->operands; k++)
      if (is_plain(layout))
        load_product(1, layout, sheaf, facts, &reader->channels[c], formula->at[k], &operands[k]);
      else
        load_product(0, layout, sheaf, facts, &reader->channels[c], formula->at[k], &operands[k]);
    wg_store_samples(reader->reading, formula, operands, slice, c, to, tally);
  }
}

void wg_decode_sheaf(const wg_uvfits *reader, const wg_sheaf *sheaf, int64_t row, int thread,
                     wg_tally *tally) {
  const wg_group_layout *layout = &reader->layout;
  const wgrid_observation *obs = &reader->reading->obs;
  wg_destination to = {.count = sheaf->count};
  for (int k = 0; k < to.count; k++)
    to.row[k] = row + k;
  row_facts facts;
  store_baselines(layout, sheaf, &obs->uvw, &to, &facts);
  store_labels(layout, sheaf, obs, &to);
  if (layout->complex.length == 2) {
    decode_factor(layout, sheaf, WG_ROW_WEIGHT, facts.weight);
    decode_factor(layout, sheaf, WG_ROW_SCALE, facts.scale);
  }
  for (int64_t c = 0; c < reader->channel_count; c++) {
    if (c % 32 == 31 && wg_run_should_stop(reader->input.run, thread))
      return;
    store_channel(reader, sheaf, &facts, c, &to, tally);
  }
  for (int end = 0; layout->names_antennas && end < 2; end++)
    wg_tally_hands(&to, sheaf->antenna[end], tally);
}

#endif
