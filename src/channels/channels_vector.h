/* The channel stage's arithmetic. The rows of a group are the lanes, so a tap is one number for
 * all of them. While it works on a group, its values lie as [node][lane]. */
#include "channels/panel_vector.h"

enum {
  GROUP_VECTORS = WG_GROUP / PAIRS,
  PARTS = VECTOR_BYTES == 64 ? GROUP_VECTORS : 1, /* of them at once: AVX-512 has the registers */
  CHAINS = VECTOR_BYTES == 64 ? 4 * PARTS : 4
};

/* One group and one octet. */
typedef struct octet_work {
  pair *cells; /* in the panel */
  int64_t pitch;
  uint64_t flags; /* byte k belongs to lane k */
  unsigned live;
  const double *freq;
  const double *delays; /* of a facet's centre, seconds, twice for each lane; else NULL */
  int64_t nodes;
  const real *taps;
  const real *next_taps; /* a later group's, to be fetched ahead */

} octet_work;

#define FLAG_OF_LANE(k, part) ((int64_t)1 << 8 * ((part)*PAIRS + (k)*4 / REAL_BYTES))

INLINE vec keep_active(vec value, uint64_t flags, int part, int channel) {
  const wide_bits bits = (wide_bits){EACH_WIDE_LANE(SAME, (int64_t)(flags >> part * PAIRS * 8))};
  const wide_bits wanted = (wide_bits){EACH_WIDE_LANE(FLAG_OF_LANE, 0)} << channel;
  return (vec)((wide_bits)value & (wide_bits)((bits & wanted) != 0));
}

INLINE vec *cell_at(const octet_work *work, int channel, int part) {
  return (vec *)(work->cells + channel * work->pitch) + part;
}

/* Multiplies an octet's cells by exp(2 pi i sign delay freq). */
static void turn_octet(const octet_work *work, double sign) {
  for (int c = 0; c < WG_OCTET; c++)
    for (int64_t part = 0; work->live >> c & 1 && part < GROUP_VECTORS; part++) {
      vec cosine, sine, *cell = cell_at(work, c, (int)part);
      v_sincos_product(sign * work->freq[c], work->delays + part * LANES, &cosine, &sine);
      *cell = v_fma(*cell, cosine, v_times_i(*cell) * sine);
    }
}

INLINE void fetch_next(const octet_work *work, int64_t node, int count, int first_part) {
  for (int k = 0; first_part == 0 && k < count * WG_OCTET; k += 64 / REAL_BYTES)
    __builtin_prefetch(work->next_taps + node * WG_OCTET + k, 0, 2);
}

INLINE void octet_from_nodes(const octet_work *work, const vec *nodes) {
  for (int first = 0; first < GROUP_VECTORS; first += PARTS) {
    vec sums[WG_OCTET * PARTS];
    UNROLLED for (int k = 0; k < WG_OCTET * PARTS; k++) sums[k] = v_all(0);
    _Pragma("GCC unroll 2") for (int64_t n = 0; n < work->nodes; n++) {
      const vec *node = nodes + n * GROUP_VECTORS + first;
      fetch_next(work, n, 1, first);
      UNROLLED for (int k = 0; k < WG_OCTET * PARTS; k++) sums[k] =
          v_fma(node[k % PARTS], v_all(work->taps[n * WG_OCTET + k / PARTS]), sums[k]);
    }
    UNROLLED for (int k = 0; k < WG_OCTET * PARTS; k++) *
        cell_at(work, k / PARTS, first + k % PARTS) =
        keep_active(sums[k], work->flags, first + k % PARTS, k / PARTS);
  }
}

/* Several nodes at once, to hide the latency of each one's sum. */
INLINE void add_to_nodes(int count, const vec *cells, const real *taps, vec *nodes) {
  vec sums[CHAINS];
  UNROLLED for (int c = 0; c < WG_OCTET; c++) UNROLLED for (int k = 0; k < count * PARTS; k++) {
    const vec cell = cells[c * PARTS + k % PARTS], tap = v_all(taps[k / PARTS * WG_OCTET + c]);
    sums[k] = c == 0 ? cell * tap : v_fma(cell, tap, sums[k]);
  }
  UNROLLED for (int k = 0; k < count * PARTS; k++) nodes[k / PARTS * GROUP_VECTORS + k % PARTS] +=
      sums[k];
}

INLINE void octet_to_nodes(const octet_work *work, vec *nodes) {
  for (int first = 0; first < GROUP_VECTORS; first += PARTS) {
    vec cells[WG_OCTET * PARTS];
    UNROLLED for (int k = 0; k < WG_OCTET * PARTS; k++) cells[k] = keep_active(
        *cell_at(work, k / PARTS, first + k % PARTS), work->flags, first + k % PARTS, k / PARTS);
    int64_t n = 0;
    for (; n + CHAINS / PARTS <= work->nodes; n += CHAINS / PARTS) {
      fetch_next(work, n, CHAINS / PARTS, first);
      add_to_nodes(CHAINS / PARTS, cells, work->taps + n * WG_OCTET,
                   nodes + n * GROUP_VECTORS + first);
    }
    for (; n < work->nodes; n++)
      add_to_nodes(1, cells, work->taps + n * WG_OCTET, nodes + n * GROUP_VECTORS + first);
  }
}

/* A plain row's nodes are its live channels. */
INLINE void copy_octet(const octet_work *work, vec *nodes, int channels, int to_nodes) {
  for (int c = 0; c < channels; c++) {
    const unsigned is_live = work->live >> c & 1;
    for (int part = 0; part < GROUP_VECTORS; part++) {
      vec *cell = cell_at(work, c, part);
      if (is_live)
        *(to_nodes ? nodes + part : cell) =
            keep_active(to_nodes ? *cell : nodes[part], work->flags, part, c);
      else if (!to_nodes)
        *cell = v_all(0);
    }
    nodes += is_live ? GROUP_VECTORS : 0;
  }
}

typedef struct block_work {
  sample_panel panel;
  const wg_points *points;
  const wg_group *groups;
  pair *values, *copy; /* the normal pass interpolates from a copy */
  int is_turned;
  double delays[2 * WG_MOST_ROWS]; /* by slot */
} block_work;

INLINE uint64_t group_flags(const sample_panel *panel, int64_t first_slot, int64_t octet) {
  const wg_samples *samples = panel->samples;
  const int64_t lanes = wg_min(WG_GROUP, panel->rows - first_slot);
  if (!samples->flags)
    return samples->live[octet] * ((uint64_t)0x0101010101010101 >> 8 * (WG_GROUP - lanes));
  const uint8_t *flags = samples->flags + octet * samples->pitch + panel->first_row;
  const uint16_t *rows = panel->row_of + first_slot;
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
  const sample_panel *panel = &block->panel;
  const int is_last_group = slot + WG_GROUP >= panel->end_slot;
  const wg_group group =
      block->groups[(is_last_group ? panel->first_slot : slot + WG_GROUP) / WG_GROUP];
  const wg_class *row_class = &block->points->classes[group.class_index];
  if (!row_class->taps)
    return &values->re; /* anything valid */
  const wg_window window = row_class->windows[wg_min(
      octet + (is_last_group ? WG_PANEL_CHANNELS / WG_OCTET : 0), panel->samples->octets - 1)];
  const char *end =
      (const char *)(values + group.start + (int64_t)(window.first + window.count) * WG_GROUP);
  UNROLLED for (int64_t line = 1; line <= REAL_BYTES / 2; line++)
      __builtin_prefetch(end - 64 * line, 0, 2);
  return (const real *)row_class->taps + window.first_tap;
}

INLINE void pass_octet(const block_work *block, int64_t slot, int64_t octet, pair *values,
                       int to_nodes) {
  const sample_panel *panel = &block->panel;
  const wg_group group = block->groups[slot / WG_GROUP];
  const wg_class *row_class = &block->points->classes[group.class_index];
  const wg_window window = row_class->nodes ? row_class->windows[octet] : (wg_window){0};
  const int64_t channel = octet * WG_OCTET;
  const uint64_t flags = window.count ? group_flags(panel, slot, octet) : 0;
  const int interpolates = row_class->taps && flags;
  const octet_work work = {
      panel->cells + (channel - panel->first_channel) * panel->pitch + slot - panel->first_slot,
      panel->pitch,
      flags,
      interpolates || (window.count && !row_class->taps) ? panel->samples->live[octet] : 0,
      panel->samples->freq + channel,
      block->is_turned ? block->delays + 2 * slot : NULL,
      window.count,
      interpolates ? (const real *)row_class->taps + window.first_tap : NULL,
      interpolates ? look_ahead(block, slot, octet, values) : NULL};
  vec *nodes = (vec *)(values + group.start) + (int64_t)window.first * GROUP_VECTORS;
  if (work.delays && to_nodes)
    turn_octet(&work, 1);
  if (!interpolates)
    copy_octet(&work, nodes, (int)wg_min(WG_OCTET, panel->end_channel - channel), to_nodes);
  else if (to_nodes)
    octet_to_nodes(&work, nodes);
  else
    octet_from_nodes(&work, nodes);
  if (work.delays && !to_nodes)
    turn_octet(&work, -1);
}

INLINE void pass_panel(const block_work *block, pair *values, int to_nodes) {
  const sample_panel *panel = &block->panel;
  for (int64_t slot = panel->first_slot; slot < panel->end_slot; slot += WG_GROUP)
    for (int64_t channel = panel->first_channel; channel < panel->end_channel; channel += WG_OCTET)
      pass_octet(block, slot, channel / WG_OCTET, values, to_nodes);
}

static void panel_from_nodes(const block_work *block, pair *values) {
  pass_panel(block, values, 0);
}

static void panel_to_nodes(const block_work *block) {
  pass_panel(block, block->values, 1);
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
  for (int64_t slot = block->panel.first_slot; slot < block->panel.end_slot; slot += WG_GROUP) {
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
  for (int64_t slot = block->panel.first_slot; slot < block->panel.end_slot; slot += WG_GROUP) {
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
  const sample_panel *panel = &block->panel;
  const wg_sky *sky = block->points->sky;
  wg_baselines baselines;
  wg_read_baselines(panel->samples, NULL, panel->first_row, panel->rows, &baselines);
  memset(block->delays, 0, (size_t)wg_round_up(panel->rows, WG_GROUP) * 2 * sizeof(double));
  for (int64_t k = 0; k < panel->rows; k++) {
    double *delays = block->delays + (int64_t)2 * panel->slot_of[k];
    delays[0] = delays[1] =
        (baselines.along[0][k] * sky->center[0] + baselines.along[1][k] * sky->center[1] -
         baselines.along[2][k] * sky->height) /
        WG_LIGHT_SPEED;
  }
}

static int has_live_channel(const sample_panel *panel) {
  unsigned live = 0;
  for (int64_t channel = panel->first_channel; channel < panel->end_channel; channel += WG_OCTET)
    live |= panel->samples->live[channel / WG_OCTET];
  return live != 0;
}

INLINE void pass_block(channel_pass pass, const wg_channel_job *job, int64_t task, int thread) {
  const wg_points *points = job->points;
  const int64_t index = job->batch.first_block + task, channels = points->samples->channels;
  block_work block;
  sample_panel *panel = &block.panel;
  begin_panels(panel, job, index, wg_scratch_of(job->scratch, thread));
  block.points = points;
  block.groups = points->groups + panel->first_row / WG_GROUP;
  block.values =
      (pair *)job->values + wg_batch_values(points, (wg_batch){job->batch.first_block, index});
  block.copy = pass == THROUGH_SAMPLES && points->is_compressed
                   ? panel->cells + WG_PANEL_CHANNELS * wg_panel_pitch(points)
                   : block.values;
  block.is_turned = points->sky->is_facet && pass != THROUGH_SAMPLES;
  if (block.is_turned)
    find_delays(&block);
  for (panel->end_slot = 0; panel->end_slot < panel->rows;) {
    panel->first_slot = panel->end_slot;
    panel->end_slot =
        panel->by_columns ? panel->rows : wg_min(panel->first_slot + WG_GROUP, panel->rows);
    open_groups(pass, &block);
    for (panel->end_channel = 0; panel->end_channel < channels;) {
      panel->first_channel = panel->end_channel;
      panel->end_channel = wg_min(panel->first_channel + WG_PANEL_CHANNELS, channels);
      if (pass != TO_SAMPLES && !has_live_channel(panel))
        continue;
      if (pass != FROM_SAMPLES)
        panel_from_nodes(&block, block.copy);
      move_panel(pass, panel);
      if (pass != TO_SAMPLES)
        panel_to_nodes(&block);
    }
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
