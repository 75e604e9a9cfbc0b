#include "io/ms/create.h"

#include <math.h>

#include "io/calendar.h"
#include "io/ms/draft.h"
#include "io/ms/schema.h"
#include "io/replace.h"
#include "io/samples.h"
#include "support/array.h"
#include "support/numeric.h"

enum { BLOCK_ROWS = 1 << 13, BLOCK_VALUES = 1 << 18, LONGEST_WINDOW = 1 << 15 };

static const wg_products linear = {4, {WGRID_XX, WGRID_XY, WGRID_YX, WGRID_YY}, 0};
static const wg_products circular = {4, {WGRID_RR, WGRID_RL, WGRID_LR, WGRID_LL}, 0};

static void use_products(wg_ms_draft *draft, const wg_products *products) {
  draft->products = *products;
  for (int k = 0; k < products->count; k++)
    draft->mixtures[k] = wg_find_mixture(&draft->writing->obs.stokes, products->codes[k], 0);
}

static int have_equal_weights(const wg_writing *writing, const int slices[2]) {
  for (int64_t channel = 0; channel < writing->channels; channel++)
    for (int64_t row = 0; row < writing->rows; row++)
      if (fmax(wg_signed_weight(writing, slices[0], row, channel), 0) !=
          fmax(wg_signed_weight(writing, slices[1], row, channel), 0))
        return 0;
  return 1;
}

/* Two Stokes parameters that share their products share their weights and flags too. The first two
 * products make both such pairs. */
static int keeps_weights(const wg_ms_draft *draft) {
  for (const wg_mixture *mixture = draft->mixtures; mixture < draft->mixtures + 2; mixture++)
    if (mixture->operands == 2 && !have_equal_weights(draft->writing, mixture->slices))
      return 0;
  return 1;
}

/* Correlations are stored as they are, in the customary order. */
static void choose_products(wg_ms_draft *draft) {
  static const int order[] = {WGRID_I,  WGRID_Q,  WGRID_U,  WGRID_V,  WGRID_RR, WGRID_RL,
                              WGRID_LR, WGRID_LL, WGRID_XX, WGRID_XY, WGRID_YX, WGRID_YY};
  const wgrid_feeds feeds = draft->writing->options.feeds;
  wg_products own = {0};
  for (size_t k = 0; k < WG_COUNT(order); k++)
    if (wg_find_stokes(&draft->writing->obs.stokes, (wgrid_stokes)order[k]) >= 0)
      own.codes[own.count++] = order[k];
  for (wgrid_feeds kind = WGRID_FEEDS_LINEAR;
       own.codes[own.count - 1] > 0 && kind <= WGRID_FEEDS_CIRCULAR; kind++) {
    use_products(draft, kind == WGRID_FEEDS_LINEAR ? &linear : &circular);
    if (feeds == kind || (feeds == WGRID_FEEDS_AUTO && keeps_weights(draft)))
      return;
  }
  use_products(draft, &own);
}

static int is_monotonic(const wgrid_array *freq) {
  for (int64_t k = 2; k < freq->shape[0]; k++)
    if ((wg_get(freq, k, 0) - wg_get(freq, k - 1, 0)) * (wg_get(freq, 1, 0) - wg_get(freq, 0, 0)) <=
        0)
      return 0;
  return 1;
}

/* A window for each evenly spaced band, unless those are tiny and one window will do. */
static void choose_windows(wg_ms_draft *draft) {
  const wg_writing *writing = draft->writing;
  int64_t length = wg_even_band_length(writing);
  if (length <= 2 && is_monotonic(&writing->obs.freq))
    length = writing->channels;
  for (const int64_t whole = length; length > LONGEST_WINDOW || whole % length != 0;)
    length--;
  draft->shape[0] = draft->products.count;
  draft->shape[1] = (int32_t)length;
  draft->windows = writing->channels / length;
}

static const char *frame_of(const wg_writing *writing) {
  const wgrid_observation *obs = &writing->obs;
  if (wg_same_name(obs->radesys, "ICRS"))
    return "ICRS";
  if (wg_same_name(obs->radesys, "GAPPT"))
    return "APP";
  if (obs->equinox != 0 && obs->equinox != 1950 && obs->equinox != 2000)
    wg_warn(&writing->voice, "cannot hold the equinox %g, so its phase centre is marked as J2000",
            obs->equinox);
  return obs->equinox == 1950 ? "B1950" : "J2000";
}

/* Rows of the main table. */
typedef struct block {
  double uvw[BLOCK_ROWS][3], seconds[BLOCK_ROWS];
  int32_t antenna[2][BLOCK_ROWS], description[BLOCK_ROWS];
  uint8_t is_flagged[BLOCK_ROWS];
  float weight[BLOCK_ROWS * WGRID_MOST_STOKES], sigma[BLOCK_ROWS * WGRID_MOST_STOKES];
  float (*vis)[2], *weights;
  uint8_t *flags;
} block;

/* Each of two products has half the weight of their mean. One that is 0 for want of its Stokes
 * parameters takes the weights of the first slice. Negative or 0 if flagged. */
static double product_weight(const wg_ms_draft *draft, int product, int64_t row, int64_t channel) {
  const wg_mixture *mixture = &draft->mixtures[product];
  double weight = wg_signed_weight(draft->writing, mixture->slices[0], row, channel);
  if (mixture->operands == 2)
    weight = wg_fmin(weight, wg_signed_weight(draft->writing, mixture->slices[1], row, channel));
  return wg_find_stokes(&draft->writing->obs.stokes, (wgrid_stokes)draft->products.codes[product]) <
                 0
             ? weight / 2
             : weight;
}

/* Gives whether any is usable. WEIGHT is the mean over those. */
static int fill_product(const wg_ms_draft *draft, int64_t row, int64_t window, int product,
                        block *rows, int64_t k) {
  const int32_t products = draft->shape[0], length = draft->shape[1];
  double sum = 0, usable = 0;
  for (int64_t c = 0, at = k * length * products + product; c < length; c++, at += products) {
    const double weight = product_weight(draft, product, row, window * length + c);
    wg_mix(draft->writing, &draft->mixtures[product], row, window * length + c, rows->vis[at]);
    rows->weights[at] = (float)fabs(weight);
    rows->flags[at] = !(weight > 0 && isfinite(rows->vis[at][0] + rows->vis[at][1]));
    sum += rows->flags[at] ? 0 : weight;
    usable += !rows->flags[at];
  }
  rows->weight[k * products + product] = usable > 0 ? (float)(sum / usable) : 0;
  rows->sigma[k * products + product] = usable > 0 ? (float)sqrt(usable / sum) : 1;
  return usable > 0;
}

static void fill_row(const wg_ms_draft *draft, int64_t number, block *rows, int64_t k) {
  const int64_t row = number / draft->windows, window = number % draft->windows;
  const wg_row_labels labels = wg_labels_of(draft->writing, row);
  for (int axis = 0; axis < 3; axis++)
    rows->uvw[k][axis] = wg_uvw_sign(axis) * wg_get(&draft->writing->obs.uvw, row, axis);
  rows->seconds[k] = labels.time * WG_DAY;
  rows->antenna[0][k] = labels.antenna[0];
  rows->antenna[1][k] = labels.antenna[1];
  rows->description[k] = (int32_t)window;
  int is_usable = 0;
  for (int product = 0; product < draft->shape[0]; product++)
    is_usable |= fill_product(draft, row, window, product, rows, k);
  rows->is_flagged[k] = !is_usable;
}

static wgrid_status put_block(const wg_ms_draft *draft, const block *rows, int64_t first,
                              int64_t count) {
  const int32_t triple[] = {3, 0}, products[] = {draft->shape[0], 0};
  const struct {
    const char *name;
    wg_value_type type;
    const int32_t *shape;
    const void *values;
  } columns[] = {{"UVW", WG_DOUBLES, triple, rows->uvw},
                 {"TIME", WG_DOUBLES, NULL, rows->seconds},
                 {"TIME_CENTROID", WG_DOUBLES, NULL, rows->seconds},
                 {"ANTENNA1", WG_INTS, NULL, rows->antenna[0]},
                 {"ANTENNA2", WG_INTS, NULL, rows->antenna[1]},
                 {"DATA_DESC_ID", WG_INTS, NULL, rows->description},
                 {"FLAG_ROW", WG_BOOLS, NULL, rows->is_flagged},
                 {"WEIGHT", WG_FLOATS, products, rows->weight},
                 {"SIGMA", WG_FLOATS, products, rows->sigma},
                 {"FLAG", WG_BOOLS, draft->shape, rows->flags},
                 {"WEIGHT_SPECTRUM", WG_FLOATS, draft->shape, rows->weights},
                 {"DATA", WG_COMPLEXES, draft->shape, rows->vis},
                 {draft->second, WG_COMPLEXES, draft->shape, rows->vis}};
  for (size_t k = 0; k < WG_COUNT(columns) && columns[k].name; k++)
    WG_TRY(wg_put_rows(wg_main_column(draft->helper, columns[k].name, columns[k].type),
                       columns[k].shape, first, count, columns[k].values));
  return WGRID_OK;
}

/* -1 stands for no row of that subtable. */
static wgrid_status put_constants(wg_helper *helper, int64_t first, int64_t count,
                                  double interval) {
  WG_TRY(
      wg_fill_rows(wg_main_column(helper, "INTERVAL", WG_DOUBLES), NULL, first, count, &interval));
  WG_TRY(
      wg_fill_rows(wg_main_column(helper, "EXPOSURE", WG_DOUBLES), NULL, first, count, &interval));
  WG_TRY(wg_fill_rows(wg_main_column(helper, "SCAN_NUMBER", WG_INTS), NULL, first, count,
                      &(int32_t){1}));
  WG_TRY(wg_fill_rows(wg_main_column(helper, "STATE_ID", WG_INTS), NULL, first, count,
                      &(int32_t){-1}));
  return wg_fill_rows(wg_main_column(helper, "PROCESSOR_ID", WG_INTS), NULL, first, count,
                      &(int32_t){-1});
}

static wgrid_status put_rows(const wg_ms_draft *draft, int64_t count) {
  wg_writing *writing = draft->writing;
  const int64_t values = (int64_t)draft->shape[0] * draft->shape[1];
  const int64_t length = wg_clamp(BLOCK_VALUES / values, 1, BLOCK_ROWS);
  const double interval = wg_time_step(writing);
  block *rows;
  WG_NEW(&writing->arena, rows, 1);
  WG_NEW(&writing->arena, rows->vis, length * values);
  WG_NEW(&writing->arena, rows->weights, length * values);
  WG_NEW(&writing->arena, rows->flags, length * values);
  for (int64_t first = 0; first < count; first += length) {
    const int64_t taken = wg_min(length, count - first);
    WG_TRY(wg_run_poll(&writing->run, (double)first / (double)count));
    for (int64_t k = 0; k < taken; k++)
      fill_row(draft, first + k, rows, k);
    WG_TRY(put_block(draft, rows, first, taken));
    WG_TRY(put_constants(draft->helper, first, taken, interval));
  }
  return WGRID_OK;
}

static wgrid_status put_tables(const wg_ms_draft *draft, const char *path) {
  const int64_t rows = draft->writing->rows * draft->windows;
  WG_TRY(wg_helper_start(draft->helper, &draft->writing->run, 0));
  WG_TRY(
      wg_create_main_table(draft->helper, path, rows, draft->shape, draft->frame, draft->second));
  WG_TRY(wg_put_subtables(draft));
  WG_TRY(put_rows(draft, rows));
  return wg_close_table(draft->helper, WG_MAIN);
}

static wgrid_status write_draft(const char *path, const void *context) {
  const wg_ms_draft *draft = context;
  const wgrid_status status = put_tables(draft, path);
  wg_helper_stop(draft->helper);
  return status;
}

wgrid_status wg_create_ms(wg_writing *writing, const char *path, const char *second) {
  wg_helper helper = {0};
  wg_ms_draft draft = {
      .writing = writing, .helper = &helper, .frame = frame_of(writing), .second = second};
  WG_TRY(wg_check_samples(writing));
  choose_products(&draft);
  choose_windows(&draft);
  return wg_write_whole(path, 0, 0, write_draft, &draft);
}
