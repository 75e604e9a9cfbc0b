/* The innermost loops, specialised by support: a chunk's footprints in the buffer. With w, a call
 * takes one layer. Without, the lanes and the layers run along u, and a call takes them all. */
#include "spread/crowd_vector.h"

/* Repeats `step` for the lines v of a footprint. Only short ones repay the code of unrolling. */
#define FOR_LINES(first, support, step)                                                            \
  do {                                                                                             \
    if ((support) <= 8 && VECTOR_BYTES > 16)                                                       \
      UNROLLED for (int v = (first); v < (support); v++)(step);                                    \
    else                                                                                           \
      _Pragma("GCC unroll 1") for (int v = (first); v < (support); v++)(step);                     \
  } while (0)

enum { FLAT_PITCH = 2 * WG_TILE / PAIRS + 1 };

/* Hides how an address was made. gcc would otherwise make it again for each cell. */
INLINE vec *in_register(const vec *cells) {
  vec *address = (vec *)cells;
  __asm__("" : "+r"(address));
  return address;
}

INLINE real tap_of(const point_chunk *chunk, int axis, int64_t tap, int64_t point) {
  return *taps_from(chunk, axis, tap, point);
}

INLINE void add_line(int support, vec *cells, vec value, const vec *along_u) {
  UNROLLED for (int u = 0; u < support; u++) cells[u] = v_fma(value, along_u[u], cells[u]);
}

INLINE void sum_line(int support, const vec *cells, vec tap, vec *sums) {
  UNROLLED for (int u = 0; u < support; u++) sums[u] = v_fma(cells[u], tap, sums[u]);
}

/* Two points whose footprints start at most one cell apart along u and v. The first starts no later
 * along u. Adding them together halves the stores, which pays for wide kernels. */
typedef struct neighbours {
  int64_t point[2], offset, lines;
  int64_t first_tap[2]; /* along v, in the chunk */
  int is_shifted;       /* along u */
} neighbours;

INLINE int are_neighbours(const point_chunk *chunk, int64_t k) {
  const int32_t own = chunk->first_cell[k], next = chunk->first_cell[k + 1];
  return ((uint32_t)((next & 15) - (own & 15) + 1) <= 2) &
         ((uint32_t)((next >> 4) - (own >> 4) + 1) <= 2);
}

INLINE neighbours neighbours_at(int support, const point_chunk *chunk, int64_t k) {
  const int64_t is_swapped = (chunk->first_cell[k + 1] & 15) < (chunk->first_cell[k] & 15);
  const int64_t first = k + is_swapped, second = k + 1 - is_swapped;
  const int64_t rise = (chunk->first_cell[second] >> 4) - (chunk->first_cell[first] >> 4);
  const int64_t starts_late[2] = {rise<0, rise> 0};
  return (neighbours){{first, second},
                      chunk->offset[first] - starts_late[0] * WG_BUFFER_PITCH(support),
                      support + (rise != 0),
                      {-starts_late[0], -starts_late[1]},
                      (chunk->first_cell[k] ^ chunk->first_cell[k + 1]) & 1};
}

INLINE void add_neighbours(int support, int shift, const neighbours *two, const point_chunk *chunk,
                           const vec *along, vec *buffer) {
  vec *cells = in_register(buffer + two->offset), values[2], along_u[2][WG_MAX_SUPPORT];
  UNROLLED for (int h = 0; h < 2; h++) {
    values[h] = along[two->point[h]] * v_all_pairs(&chunk->values[two->point[h]]);
    UNROLLED for (int u = 0; u < support; u++) along_u[h][u] =
        v_all(tap_of(chunk, 0, u, two->point[h]));
  }
  _Pragma("GCC unroll 1") for (int64_t v = 0; v < two->lines;
                               v++, cells += WG_BUFFER_PITCH(support)) {
    const vec first = values[0] * tap_of(chunk, 1, two->first_tap[0] + v, two->point[0]);
    const vec second = values[1] * tap_of(chunk, 1, two->first_tap[1] + v, two->point[1]);
    _Pragma("GCC unroll 17") for (int u = 0; u < support + shift; u++) {
      const vec sum = u < support ? v_fma(first, along_u[0][u], cells[u]) : cells[u];
      cells[u] = u >= shift ? v_fma(second, along_u[1][u - shift], sum) : sum;
    }
  }
}

INLINE void add_footprints(int support, const point_chunk *chunk, const vec *along, vec *buffer,
                           int64_t pitch) {
  const int64_t count = chunk->count;
  for (int64_t k = 0; k < count; k++) {
    fetch_coming(chunk, k);
    if (support > 8 && k + 1 < count && are_neighbours(chunk, k)) {
      const neighbours two = neighbours_at(support, chunk, k++);
      fetch_coming(chunk, k);
      if (two.is_shifted)
        add_neighbours(support, 1, &two, chunk, along, buffer);
      else
        add_neighbours(support, 0, &two, chunk, along, buffer);
      continue;
    }
    vec *cells = in_register(buffer + chunk->offset[k]), along_u[WG_MAX_SUPPORT];
    const vec value = along[k] * v_all_pairs(&chunk->values[k]);
    UNROLLED for (int u = 0; u < support; u++) along_u[u] = v_all(tap_of(chunk, 0, u, k));
    FOR_LINES(0, support,
              add_line(support, cells + v * pitch, value * tap_of(chunk, 1, v, k), along_u));
  }
}

INLINE void sum_footprints(int support, point_chunk *chunk, const vec *along, const vec *buffer,
                           int64_t pitch) {
  const int64_t count = chunk->count;
  const int is_first = !chunk->has_sums;
  for (int64_t k = 0; k < count; k++) {
    fetch_coming(chunk, k);
    const vec *cells = in_register(buffer + chunk->offset[k]);
    vec lines[WG_MAX_SUPPORT]; /* summed along v */
    UNROLLED for (int u = 0; u < support; u++) lines[u] = cells[u] * tap_of(chunk, 1, 0, k);
    FOR_LINES(1, support,
              sum_line(support, cells + v * pitch, v_all(tap_of(chunk, 1, v, k)), lines));
    vec halves[2] = {lines[0] * tap_of(chunk, 0, 0, k), lines[1] * tap_of(chunk, 0, 1, k)};
    UNROLLED for (int u = 2; u < support; u++) halves[u % 2] =
        v_fma(lines[u], v_all(tap_of(chunk, 0, u, k)), halves[u % 2]);
    chunk->sums[k] = v_fma(halves[0] + halves[1], along[k], is_first ? v_all(0) : chunk->sums[k]);
  }
  chunk->has_sums = 1;
}

INLINE void add_column(int support, vec *cells, vec value, const vec *along_v) {
  UNROLLED for (int64_t v = 0; v < support; v++) cells[v * FLAT_PITCH] =
      v_fma(value, along_v[v], cells[v * FLAT_PITCH]);
}

INLINE vec sum_column(int support, const vec *cells, const vec *along_v) {
  vec halves[2] = {cells[0] * along_v[0], cells[FLAT_PITCH] * along_v[1]};
  UNROLLED for (int64_t v = 2; v < support; v++) halves[v % 2] =
      v_fma(cells[v * FLAT_PITCH], along_v[v], halves[v % 2]);
  return halves[0] + halves[1];
}

INLINE void flat_footprints(int to_image, int support, point_chunk *chunk, vec *buffer) {
  const int64_t count = chunk->count;
  for (int64_t k = 0; k < count; k++) {
    fetch_coming(chunk, k);
    vec *cells = in_register(buffer + chunk->offset[k]), along_v[WG_MAX_SUPPORT];
    vec value = to_image ? v_all_pairs(&chunk->values[k]) : v_all(0);
    UNROLLED for (int v = 0; v < support; v++) along_v[v] = v_all(tap_of(chunk, 1, v, k));
    _Pragma("GCC unroll 1") for (int layer = 0; layer < FLAT_LAYERS(support); layer++) {
      if (to_image)
        add_column(support, cells + layer, chunk->along[layer][k] * value, along_v);
      else
        value = v_fma(sum_column(support, cells + layer, along_v), chunk->along[layer][k], value);
    }
    if (!to_image)
      chunk->sums[k] = value;
  }
}

/* The taps along u for the two cells of a footprint's vector number `column`. */
INLINE vec twin_taps(const point_chunk *chunk, int64_t column, int64_t point) {
  const real *first_tap = taps_from(chunk, 0, -chunk->shift[point], point);
  return v_twins(first_tap[2 * column * CHUNK], first_tap[(2 * column + 1) * CHUNK]);
}

INLINE void twin_footprints(int to_image, int support, point_chunk *chunk, vec *buffer) {
  const int64_t count = chunk->count;
  const int columns = (support + 1) / 2;
  for (int64_t k = 0; k < count; k++) {
    fetch_coming(chunk, k);
    vec *cells = in_register(buffer + chunk->offset[k]), parts[WG_MAX_SUPPORT / 2];
    if (to_image) {
      const vec value = chunk->along[0][k] * v_all_pairs(&chunk->values[k]);
      UNROLLED for (int u = 0; u < columns; u++) parts[u] = value * twin_taps(chunk, u, k);
      UNROLLED for (int64_t v = 0; v < support; v++)
          add_line(columns, cells + v * WG_TWIN_PITCH, v_all(tap_of(chunk, 1, v, k)), parts);
      continue;
    }
    UNROLLED for (int u = 0; u < columns; u++) parts[u] = cells[u] * tap_of(chunk, 1, 0, k);
    UNROLLED for (int64_t v = 1; v < support; v++)
        sum_line(columns, cells + v * WG_TWIN_PITCH, v_all(tap_of(chunk, 1, v, k)), parts);
    vec sum = parts[0] * twin_taps(chunk, 0, k);
    UNROLLED for (int u = 1; u < columns; u++) sum = v_fma(parts[u], twin_taps(chunk, u, k), sum);
    chunk->sums[k] = sum * chunk->along[0][k];
  }
}

typedef enum lane_use { ALONG_W, TWINS, ALONG_U } lane_use;

typedef void footprint_loop(int to_image, lane_use lanes, point_chunk *chunk, const vec *along,
                            vec *buffer, int64_t pitch);

#define FOOTPRINT_LOOP(support)                                                                    \
  static void footprints_##support(int to_image, lane_use lanes, point_chunk *chunk,               \
                                   const vec *along, vec *buffer, int64_t pitch) {                 \
    if (WG_HAS_TWINS(support, 1, PAIRS) && lanes == TWINS && to_image)                             \
      twin_footprints(1, support, chunk, buffer);                                                  \
    else if (WG_HAS_TWINS(support, 1, PAIRS) && lanes == TWINS)                                    \
      twin_footprints(0, support, chunk, buffer);                                                  \
    else if (to_image && lanes == ALONG_U)                                                         \
      flat_footprints(1, support, chunk, buffer);                                                  \
    else if (to_image)                                                                             \
      add_footprints(support, chunk, along, buffer, pitch);                                        \
    else if (lanes == ALONG_U)                                                                     \
      flat_footprints(0, support, chunk, buffer);                                                  \
    else                                                                                           \
      sum_footprints(support, chunk, along, buffer, pitch);                                        \
  }
#define FOOTPRINT_ENTRY(support) [support] = footprints_##support,
#define FOR_SUPPORTS(X) X(4) X(5) X(6) X(7) X(8) X(9) X(10) X(11) X(12) X(13) X(14) X(15) X(16)

FOR_SUPPORTS(FOOTPRINT_LOOP)

static footprint_loop *const lone_footprints[WG_MAX_SUPPORT + 1] = {FOR_SUPPORTS(FOOTPRINT_ENTRY)};
