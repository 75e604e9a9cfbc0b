/* The innermost loops, specialised by support: a chunk's footprints at one depth of the buffer.
 * Without w the lanes run along u, so a footprint is one vector wide. */
#include "spread/chunk_vector.h"

/* Repeats `step` for the lines v of a footprint. Only short ones repay the code of unrolling. */
#define FOR_LINES(first, support, step)                                                            \
  do {                                                                                             \
    if ((support) <= 8 && VECTOR_BYTES > 16)                                                       \
      UNROLLED for (int v = (first); v < (support); v++)(step);                                    \
    else                                                                                           \
      _Pragma("GCC unroll 1") for (int v = (first); v < (support); v++)(step);                     \
  } while (0)

enum { FLAT_PITCH = 2 * WG_TILE / PAIRS + 1 };

INLINE void add_line(int support, vec *cells, vec value, const vec *along_u) {
  UNROLLED for (int u = 0; u < support; u++) cells[u] = v_fma(value, along_u[u], cells[u]);
}

INLINE void sum_line(int support, const vec *cells, vec tap, vec *sums) {
  UNROLLED for (int u = 0; u < support; u++) sums[u] = v_fma(cells[u], tap, sums[u]);
}

INLINE void add_footprints(int support, int is_flat, const point_chunk *chunk, const vec *along,
                           vec *buffer) {
  const int64_t pitch = is_flat ? FLAT_PITCH : WG_BUFFER_PITCH(support), count = chunk->count;
  for (int64_t k = 0; k < count; k++) {
    vec *cells = buffer + chunk->offset[k], along_u[WG_MAX_SUPPORT];
    const vec value = along[k] * v_all_pairs(&chunk->values[k]);
    if (is_flat) {
      UNROLLED for (int v = 0; v < support; v++) cells[v * pitch] =
          v_fma(value, v_all(chunk->taps[1][v][k]), cells[v * pitch]);
      continue;
    }
    UNROLLED for (int u = 0; u < support; u++) along_u[u] = v_all(chunk->taps[0][u][k]);
    FOR_LINES(0, support,
              add_line(support, cells + v * pitch, value * chunk->taps[1][v][k], along_u));
  }
}

INLINE void sum_footprints(int support, int is_flat, point_chunk *chunk, const vec *along,
                           const vec *buffer) {
  const int64_t pitch = is_flat ? FLAT_PITCH : WG_BUFFER_PITCH(support), count = chunk->count;
  const int is_first = !chunk->has_sums;
  for (int64_t k = 0; k < count; k++) {
    const vec *cells = buffer + chunk->offset[k];
    vec lines[WG_MAX_SUPPORT]; /* summed along the other axis */
    UNROLLED for (int j = 0; j < support; j++) lines[j] =
        is_flat ? cells[j * pitch] : cells[j] * chunk->taps[1][0][k];
    if (!is_flat)
      FOR_LINES(1, support,
                sum_line(support, cells + v * pitch, v_all(chunk->taps[1][v][k]), lines));
    vec halves[2] = {lines[0] * chunk->taps[is_flat][0][k], lines[1] * chunk->taps[is_flat][1][k]};
    UNROLLED for (int j = 2; j < support; j++) halves[j % 2] =
        v_fma(lines[j], v_all(chunk->taps[is_flat][j][k]), halves[j % 2]);
    chunk->sums[k] = v_fma(halves[0] + halves[1], along[k], is_first ? v_all(0) : chunk->sums[k]);
  }
  chunk->has_sums = 1;
}

typedef void footprint_loop(int to_image, int is_flat, point_chunk *chunk, const vec *along,
                            vec *buffer);

#define FOOTPRINT_LOOP(support)                                                                    \
  static void footprints_##support(int to_image, int is_flat, point_chunk *chunk,                  \
                                   const vec *along, vec *buffer) {                                \
    if (to_image && is_flat)                                                                       \
      add_footprints(support, 1, chunk, along, buffer);                                            \
    else if (to_image)                                                                             \
      add_footprints(support, 0, chunk, along, buffer);                                            \
    else if (is_flat)                                                                              \
      sum_footprints(support, 1, chunk, along, buffer);                                            \
    else                                                                                           \
      sum_footprints(support, 0, chunk, along, buffer);                                            \
  }
#define FOOTPRINT_ENTRY(support) [support] = footprints_##support,
#define FOR_SUPPORTS(X) X(4) X(5) X(6) X(7) X(8) X(9) X(10) X(11) X(12) X(13) X(14) X(15) X(16)

FOR_SUPPORTS(FOOTPRINT_LOOP)

static void pass_footprints(int to_image, const wg_spreader *spreader, point_chunk *chunk,
                            vec *buffer) {
  static footprint_loop *const loops[WG_MAX_SUPPORT + 1] = {FOR_SUPPORTS(FOOTPRINT_ENTRY)};
  const int is_flat = wg_is_flat(spreader->grid);
  chunk->has_sums = 0;
  for (int64_t depth = 0; depth < spreader->depth; depth++) {
    if (depth % 2 == 0 && is_flat)
      find_along(1, spreader, chunk, depth);
    else if (depth % 2 == 0)
      find_along(0, spreader, chunk, depth);
    loops[spreader->grid->kernel.support](to_image, is_flat, chunk, chunk->along[depth % 2],
                                          buffer + depth * spreader->layer);
  }
}
