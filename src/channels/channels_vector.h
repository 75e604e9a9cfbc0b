/* The channel stage's tasks. A block's samples go through a bundle, group by group and octet by
 * octet. plain.c has the same without vectors. */
#include "channels/bundle_vector.h"
#include "channels/octet_vector.h"

typedef enum channel_pass { TO_SAMPLES, FROM_SAMPLES, THROUGH_SAMPLES } channel_pass;

typedef struct block_work {
  sample_bundle bundle;
  const wg_points *points;
  const wg_group *groups;
  pair *values, *copy; /* the normal pass interpolates from a copy */
  int is_turned, has_channel_factors, has_row_factors;
  pair channel_factors[WG_BUNDLE_CHANNELS];
  /* By slot, each twice: */
  double delays[2 * WG_MOST_ROWS];
  real row_factors[2][2 * WG_MOST_ROWS];
} block_work;

INLINE uint64_t group_flags(const sample_bundle *bundle, int64_t first_slot, int64_t octet) {
  const wg_samples *samples = bundle->samples;
  const int64_t lanes = wg_min(WG_GROUP, bundle->rows - first_slot);
  if (!samples->flags)
    return samples->live[octet] * ((uint64_t)0x0101010101010101 >> 8 * (WG_GROUP - lanes));
  const uint8_t *flags = samples->flags + octet * samples->pitch + bundle->first_row;
  const uint16_t *rows = bundle->row_of + first_slot;
  uint64_t word = 0;
  if (lanes == WG_GROUP)
    UNROLLED for (int lane = 0; lane < WG_GROUP; lane++) word |= (uint64_t)flags[rows[lane]]
                                                                 << 8 * lane;
  else
    for (int lane = 0; lane < lanes; lane++)
      word |= (uint64_t)flags[rows[lane]] << 8 * lane;
  return word;
}

/* Fetches the last nodes of an octet that comes soon, and returns its taps. */
INLINE const real *look_ahead(const block_work *block, int64_t slot, int64_t octet,
                              const pair *values) {
  const sample_bundle *bundle = &block->bundle;
  const int is_last_group = slot + WG_GROUP >= bundle->end_slot;
  const wg_group group =
      block->groups[(is_last_group ? bundle->first_slot : slot + WG_GROUP) / WG_GROUP];
  const wg_class *row_class = &block->points->classes[group.class_index];
  if (!row_class->taps)
    return &values->re; /* anything valid */
  const wg_window window = row_class->windows[wg_min(
      octet + (is_last_group ? WG_BUNDLE_CHANNELS / WG_OCTET : 0), bundle->samples->octets - 1)];
  const char *end =
      (const char *)(values + group.start + (int64_t)(window.first + window.count) * WG_GROUP);
  UNROLLED for (int64_t line = 1; line <= REAL_BYTES / 2; line++)
      __builtin_prefetch(end - 64 * line, 0, 2);
  return (const real *)row_class->taps + window.first_tap;
}

INLINE void apply_factors(const block_work *block, const octet_work *work, int64_t slot,
                          int64_t channel, int sign) {
  if (work->delays)
    turn_octet(work, -sign);
  if (!block->has_channel_factors && !block->has_row_factors)
    return;
  const pair *by_channel = block->channel_factors + (channel - block->bundle.first_channel);
  const real *const by_row[2] = {block->has_row_factors ? block->row_factors[0] + 2 * slot : NULL,
                                 block->row_factors[1] + 2 * slot};
  scale_octet(work, block->has_channel_factors ? by_channel : NULL, by_row, (real)sign);
}

INLINE void pass_octet(const block_work *block, int64_t slot, int64_t octet, pair *values,
                       int to_nodes) {
  const sample_bundle *bundle = &block->bundle;
  const wg_group group = block->groups[slot / WG_GROUP];
  const wg_class *row_class = &block->points->classes[group.class_index];
  const wg_window window = row_class->nodes ? row_class->windows[octet] : (wg_window){0};
  const int64_t channel = octet * WG_OCTET;
  const uint64_t flags = window.count ? group_flags(bundle, slot, octet) : 0;
  const int interpolates = row_class->taps && flags;
  const octet_work work = {
      bundle->cells + (channel - bundle->first_channel) * bundle->pitch + slot - bundle->first_slot,
      bundle->pitch,
      flags,
      interpolates || (window.count && !row_class->taps) ? bundle->samples->live[octet] : 0,
      bundle->samples->freq + channel,
      block->is_turned ? block->delays + 2 * slot : NULL,
      window.count,
      interpolates ? (const real *)row_class->taps + window.first_tap : NULL,
      interpolates ? look_ahead(block, slot, octet, values) : NULL};
  fetch_samples(bundle, slot, channel);
  vec *nodes = (vec *)(values + group.start) + (int64_t)window.first * GROUP_VECTORS;
  if (to_nodes)
    apply_factors(block, &work, slot, channel, -1);
  if (!interpolates)
    copy_octet(&work, nodes, (int)wg_min(WG_OCTET, bundle->end_channel - channel), to_nodes);
  else if (to_nodes)
    octet_to_nodes(&work, nodes);
  else
    octet_from_nodes(&work, nodes);
  if (!to_nodes)
    apply_factors(block, &work, slot, channel, 1);
}

INLINE void pass_bundle(const block_work *block, pair *values, int to_nodes) {
  const sample_bundle *bundle = &block->bundle;
  for (int64_t slot = bundle->first_slot; slot < bundle->end_slot; slot += WG_GROUP)
    for (int64_t channel = bundle->first_channel; channel < bundle->end_channel;
         channel += WG_OCTET)
      pass_octet(block, slot, channel / WG_OCTET, values, to_nodes);
}

static void bundle_from_nodes(const block_work *block, pair *values) {
  pass_bundle(block, values, 0);
}

static void bundle_to_nodes(const block_work *block) {
  pass_bundle(block, block->values, 1);
}

/* Between [node][lane] and the order of wg_value_index. `to` may be `from`. */
static void transpose_nodes(pair *to, const pair *from, int64_t nodes) {
  enum { SQUARE = WG_GROUP * WG_GROUP };
  const int64_t whole = nodes / WG_GROUP * SQUARE;
  for (int64_t start = 0; start < whole; start += SQUARE) {
    _Alignas(64) pair square[SQUARE];
    for (int64_t i = 0; i < WG_GROUP; i += PAIRS)
      for (int64_t j = 0; j < WG_GROUP; j += PAIRS)
        v_copy_transposed(square + j * WG_GROUP + i, WG_GROUP, from + start + i * WG_GROUP + j,
                          WG_GROUP);
    UNROLLED for (int k = 0; k < SQUARE; k += PAIRS) v_store(to + start + k, v_load(square + k));
  }
  if (to != from)
    memcpy(to + whole, from + whole, (size_t)(nodes * WG_GROUP - whole) * sizeof *to);
}

INLINE void open_groups(channel_pass pass, const block_work *block) {
  for (int64_t slot = block->bundle.first_slot; slot < block->bundle.end_slot; slot += WG_GROUP) {
    const wg_group group = block->groups[slot / WG_GROUP];
    const wg_class *row_class = &block->points->classes[group.class_index];
    pair *values = block->values + group.start;
    if (pass != FROM_SAMPLES)
      transpose_nodes(block->copy + group.start, values, row_class->nodes);
    if (pass != TO_SAMPLES && row_class->taps)
      memset(values, 0, (size_t)row_class->nodes * WG_GROUP * sizeof *values);
  }
}

static double close_groups(const block_work *block) {
  vec peak = v_all(0);
  for (int64_t slot = block->bundle.first_slot; slot < block->bundle.end_slot; slot += WG_GROUP) {
    const wg_group group = block->groups[slot / WG_GROUP];
    const int64_t nodes = block->points->classes[group.class_index].nodes;
    pair *values = block->values + group.start;
    for (int64_t k = 0; k < nodes * GROUP_VECTORS; k++)
      peak = v_raise_peak(peak, ((vec *)values)[k]);
    transpose_nodes(values, values, nodes);
  }
  return v_peak(peak);
}

static void find_delays(block_work *block) {
  const sample_bundle *bundle = &block->bundle;
  const wg_sky *sky = block->points->sky;
  wg_baselines baselines;
  wg_read_baselines(bundle->samples, NULL, bundle->first_row, bundle->rows, &baselines);
  memset(block->delays, 0, (size_t)wg_round_up(bundle->rows, WG_GROUP) * 2 * sizeof(double));
  for (int64_t k = 0; k < bundle->rows; k++) {
    double *delays = block->delays + (int64_t)2 * bundle->slot_of[k];
    delays[0] = delays[1] =
        (baselines.along[0][k] * sky->center[0] + baselines.along[1][k] * sky->center[1] -
         baselines.along[2][k] * sky->height) /
        WG_LIGHT_SPEED;
  }
}

static int has_live_channel(const sample_bundle *bundle) {
  unsigned live = 0;
  for (int64_t channel = bundle->first_channel; channel < bundle->end_channel; channel += WG_OCTET)
    live |= bundle->samples->live[channel / WG_OCTET];
  return live != 0;
}

static void find_row_factors(block_work *block, const wg_vis *vis) {
  const sample_bundle *bundle = &block->bundle;
  for (int64_t slot = 0; slot < wg_round_up(bundle->rows, WG_GROUP); slot++) {
    double factor[2] = {0, 0};
    if (slot < bundle->rows)
      wg_row_factor(bundle->samples, vis, bundle->first_row + bundle->row_of[slot], factor);
    for (int part = 0; part < 2; part++)
      block->row_factors[part][2 * slot] = block->row_factors[part][2 * slot + 1] =
          (real)factor[part];
  }
}

INLINE void find_channel_factors(block_work *block, const wg_vis *vis) {
  const double *given = vis->channel_factors;
  const int64_t first = block->bundle.first_channel;
  for (int64_t c = first; c < block->bundle.end_channel; c++) {
    const pair factor = given ? (pair){(real)given[2 * c], (real)given[2 * c + 1]} : (pair){1, 0};
    block->channel_factors[c - first] = vis->part ? (pair){-factor.im, factor.re} : factor;
  }
}

static void begin_block(block_work *block, channel_pass pass, const wg_channel_job *job,
                        int64_t index, int thread) {
  const wg_points *points = job->points;
  sample_bundle *bundle = &block->bundle;
  begin_bundles(bundle, job, index, wg_scratch_of(job->scratch, thread));
  block->points = points;
  block->groups = points->groups + bundle->first_row / WG_GROUP;
  block->values =
      (pair *)job->values + wg_batch_values(points, (wg_batch){job->batch.first_block, index});
  block->copy = pass == THROUGH_SAMPLES && points->is_compressed
                    ? bundle->cells + WG_BUNDLE_CHANNELS * wg_bundle_pitch(points)
                    : block->values;
  block->is_turned = points->sky->is_facet && pass != THROUGH_SAMPLES;
  block->has_channel_factors = job->vis->channel_factors || job->vis->part;
  block->has_row_factors = wg_is_present(&job->vis->row_factors);
  if (block->is_turned)
    find_delays(block);
  if (block->has_row_factors)
    find_row_factors(block, job->vis);
}

__attribute__((noinline)) static void move_samples(channel_pass pass, const sample_bundle *bundle,
                                                   const wg_vis *vis) {
  if (pass == THROUGH_SAMPLES)
    move_bundle(MOVE_WEIGH, bundle);
  else if (pass == TO_SAMPLES && vis->adds)
    move_bundle(MOVE_ADD, bundle);
  else if (pass == TO_SAMPLES)
    move_bundle(MOVE_STORE, bundle);
  else if (vis->squares_weights)
    move_bundle(MOVE_LOAD_SQUARED, bundle);
  else
    move_bundle(MOVE_LOAD, bundle);
}

INLINE void pass_channels(channel_pass pass, block_work *block, const wg_vis *vis) {
  sample_bundle *bundle = &block->bundle;
  const int64_t channels = bundle->samples->channels;
  for (bundle->end_channel = 0; bundle->end_channel < channels;) {
    bundle->first_channel = bundle->end_channel;
    bundle->end_channel = wg_min(bundle->first_channel + WG_BUNDLE_CHANNELS, channels);
    if ((pass != TO_SAMPLES || vis->adds) && !has_live_channel(bundle))
      continue;
    if (block->has_channel_factors)
      find_channel_factors(block, vis);
    if (pass != FROM_SAMPLES)
      bundle_from_nodes(block, block->copy);
    move_samples(pass, bundle, vis);
    if (pass != TO_SAMPLES)
      bundle_to_nodes(block);
  }
}

/* With one channel, no flag and no factor, the cells are the values. */
INLINE int has_lone_samples(const block_work *block) {
  const sample_bundle *bundle = &block->bundle;
  return bundle->samples->channels == 1 && !bundle->samples->flags && !bundle->samples->row_state &&
         !block->points->samples->row_state && wg_is_live(bundle->samples, 0) &&
         !block->points->is_compressed && !block->is_turned && !block->has_channel_factors &&
         !block->has_row_factors && bundle->held[1] - bundle->held[0] == bundle->rows;
}

/* Returns the values' peak. */
INLINE double pass_lone_samples(channel_pass pass, block_work *block, const wg_vis *vis) {
  sample_bundle *bundle = &block->bundle;
  bundle->cells = block->values;
  bundle->first_channel = 0;
  bundle->end_channel = 1;
  move_samples(pass, bundle, vis);
  const int64_t slots = wg_round_up(bundle->rows, WG_GROUP);
  vec peak = v_all(0);
  for (int64_t slot = bundle->rows; pass != TO_SAMPLES && slot < slots; slot++)
    block->values[slot] = (pair){0, 0};
  for (int64_t k = 0; pass != TO_SAMPLES && k < slots / PAIRS; k++)
    peak = v_raise_peak(peak, ((vec *)block->values)[k]);
  return v_peak(peak);
}

INLINE void pass_block(channel_pass pass, const wg_channel_job *job, int64_t task, int thread) {
  const int64_t index = job->batch.first_block + task;
  block_work block;
  sample_bundle *bundle = &block.bundle;
  begin_block(&block, pass, job, index, thread);
  if (bundle->held[0] == bundle->held[1]) {
    const int64_t values = wg_batch_values(job->points, (wg_batch){index, index + 1});
    memset(block.values, 0, (size_t)values * sizeof(pair));
    return;
  }
  if (has_lone_samples(&block)) {
    const double peak = pass_lone_samples(pass, &block, job->vis);
    if (peak > job->peaks[thread])
      job->peaks[thread] = peak;
    return;
  }
  for (bundle->end_slot = 0; bundle->end_slot < bundle->rows;) {
    bundle->first_slot = bundle->end_slot;
    bundle->end_slot =
        bundle->by_columns ? bundle->rows : wg_min(bundle->first_slot + WG_GROUP, bundle->rows);
    open_groups(pass, &block);
    pass_channels(pass, &block, job->vis);
    const double peak = pass == TO_SAMPLES ? 0 : close_groups(&block);
    if (pass != TO_SAMPLES && peak > job->peaks[thread])
      job->peaks[thread] = peak;
  }
}

static void channels_forward(void *job, int64_t task, int thread) {
  pass_block(TO_SAMPLES, job, task, thread);
}

static void channels_adjoint(void *job, int64_t task, int thread) {
  pass_block(FROM_SAMPLES, job, task, thread);
}

static void channels_normal(void *job, int64_t task, int thread) {
  pass_block(THROUGH_SAMPLES, job, task, thread);
}

#define CHANNEL_LOOPS                                                                              \
  { channels_forward, channels_adjoint, channels_normal }
