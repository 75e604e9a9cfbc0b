/* The channel stage's arithmetic. The rows of a group are the lanes, so a tap is one number for
 * all of them. While it works on a group, its values lie as [node][lane]. */
#include "channels/channels.h"
#include "support/vector.h"

enum {
  GROUP_VECTORS = WG_GROUP / PAIRS,
  PARTS = VECTOR_BYTES == 64 ? GROUP_VECTORS : 1, /* of them at once: AVX-512 has the registers */
  CHAINS = VECTOR_BYTES == 64 ? 4 * PARTS : 4
};

/* One group and one octet. */
typedef struct octet_work {
  pair *cells; /* in the bundle */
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

/* Multiplies an octet's cells by their factors, or with `sign` -1 by the conjugates. Each may be
 * NULL: `by_channel` has a pair for each channel, and `by_row` each part twice for each lane. */
static void scale_octet(const octet_work *work, const pair *by_channel, const real *const by_row[2],
                        real sign) {
  for (int c = 0; c < WG_OCTET; c++)
    for (int64_t part = 0; work->live >> c & 1 && part < GROUP_VECTORS; part++) {
      vec *cell = cell_at(work, c, (int)part), value = *cell;
      if (by_channel)
        value = v_fma(value, v_all(by_channel[c].re), v_times_i(value) * (sign * by_channel[c].im));
      if (by_row[0])
        value = v_fma(value, v_load(by_row[0] + part * LANES),
                      v_times_i(value) * (sign * v_load(by_row[1] + part * LANES)));
      *cell = value;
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
