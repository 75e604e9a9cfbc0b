/* A chunk of a bucket's points: reading their records, and finding their cells and taps. */
#include "spread/locate_vector.h"

enum { CHUNK = 64, CHUNK_ROOM = CHUNK + 16 };

_Static_assert(2 * CHUNK <= WG_SPARE_DOTS, "a chunk reads the one that follows");

#define FLAT_LAYERS(support) WG_FLAT_LAYERS(support, PAIRS)

typedef struct point_chunk {
  int64_t count;
  int has_sums;
  const pair *all_values;
  /* These are zeroed once, so that lanes past the last point hold harmless numbers. */
  _Alignas(64) double position[3][CHUNK_ROOM]; /* from the bucket's corner */
  real mirror[CHUNK_ROOM];                     /* -1 where mirrored, else 1 */
  pair values[CHUNK];
  real presence[CHUNK]; /* in a crowd, 0 for a point that only fills a quartet; else 1 */
  real t[3][CHUNK];     /* the kernels' argument */
  int32_t shift[CHUNK];
  uint32_t coming[CHUNK]; /* the values of the dots that follow, to be fetched meanwhile */

  int32_t first_cell[CHUNK]; /* u + 16 v */
  int32_t offset[CHUNK];     /* of the footprint in the buffer, in vectors */
  uint32_t value_index[CHUNK_ROOM];
  _Alignas(64) real taps[2 * WG_MAX_SUPPORT + 2 * WG_TILE][CHUNK]; /* see taps_from */
  vec sums[CHUNK];
  /* The taps along the lanes: with w at an even layer and the next, and without at every layer. */
  vec along[FLAT_LAYERS(WG_MAX_SUPPORT) + 1][CHUNK];
} point_chunk;

/* The records of a bucket that are still to be read. */
typedef struct record_reader {
  const wg_index *index;
  const wg_bucket *bucket;
  const pair *values;
  int64_t next, end;
  double corner[3];
} record_reader;

/* A point's taps from number `tap` on, CHUNK apart. Those along u lie between two zeros, and those
 * along v between as many as a quartet may need. */
INLINE real *taps_from(const point_chunk *chunk, int axis, int64_t tap, int64_t point) {
  return (real *)chunk->taps + (tap + 1 + axis * (WG_MAX_SUPPORT + WG_TILE - 1)) * CHUNK + point;
}

static void clear_chunk(const wg_spreader *spreader, point_chunk *chunk) {
  const int support = spreader->grid->kernel.support;
  memset(chunk, 0, offsetof(point_chunk, first_cell));
  for (int axis = 0; axis < 2; axis++) {
    const int64_t zeros = axis ? WG_TILE - 1 : 1;
    memset(taps_from(chunk, axis, -zeros, 0), 0, (size_t)zeros * sizeof *chunk->taps);
    memset(taps_from(chunk, axis, support, 0), 0, (size_t)zeros * sizeof *chunk->taps);
  }
}

/* Dots have their values anywhere, and the footprints hide the wait for those of the next chunk. */
INLINE void fetch_coming(const point_chunk *chunk, int64_t point) {
  __builtin_prefetch(chunk->all_values + chunk->coming[point], 0, 2);
}

INLINE void read_broad_dots(record_reader *reader, point_chunk *chunk) {
  const wg_broad_dot *dots = (const wg_broad_dot *)reader->index->dots + reader->next;
  const int64_t count = chunk->count;
  for (int64_t k = 0; k < count; k++) {
    chunk->value_index[k] = (uint32_t)dots[k].tag >> 1;
    chunk->coming[k] = (uint32_t)dots[count + k].tag >> 1;
    chunk->mirror[k] = (real)(1 - 2 * (dots[k].tag & 1));
    UNROLLED for (int axis = 0; axis < 3; axis++) chunk->position[axis][k] = dots[k].position[axis];
  }
}

/* A narrow dot's cell is its top bits, and needs no wrapping. It may have been rounded up to the
 * cell past its bucket's last. */
INLINE void read_narrow_dots(const wg_spreader *spreader, record_reader *reader,
                             point_chunk *chunk) {
  enum { CELL = 1 << WG_NARROW_BITS, HALF_CELL = CELL / 2, AT_ONCE = VECTOR_BYTES / 4 };
  const int32_t *dots = (const int32_t *)reader->index->dots + 4 * reader->next,
                *coming = dots + 4 * chunk->count;
  const int32_t high_u = reader->bucket->high[0], high_v = reader->bucket->high[1],
                pitch = (int32_t)spreader->pitch;
  const int32_t lane_bits = __builtin_ctzll((uint64_t)spreader->cells_each),
                lane_mask = (1 << lane_bits) - 1;
  const real per_half_cell = (real)(1.0 / HALF_CELL);
  for (int64_t first = 0; first < chunk->count; first += AT_ONCE)
    _Pragma("omp simd") for (int64_t j = 0; j < AT_ONCE; j++) {
      const int64_t k = first + j;
      const int32_t tag = dots[4 * k], x = dots[4 * k + 1], y = dots[4 * k + 2],
                    z = dots[4 * k + 3];
      const int32_t u = x >> WG_NARROW_BITS < high_u ? x >> WG_NARROW_BITS : high_u;
      const int32_t v = y >> WG_NARROW_BITS < high_v ? y >> WG_NARROW_BITS : high_v;
      chunk->value_index[k] = (uint32_t)tag >> 1;
      chunk->mirror[k] = (real)(1 - 2 * (tag & 1));
      chunk->t[0][k] = (real)(x - u * CELL - HALF_CELL) * per_half_cell;
      chunk->t[1][k] = (real)(y - v * CELL - HALF_CELL) * per_half_cell;
      chunk->t[2][k] = (real)(z - HALF_CELL) * per_half_cell;
      chunk->first_cell[k] = u + WG_TILE * v;
      chunk->shift[k] = u & lane_mask;
      chunk->offset[k] = (u >> lane_bits) + pitch * v;
    }
  for (int64_t k = 0; k < chunk->count; k++)
    chunk->coming[k] = (uint32_t)coming[4 * k] >> 1;
}

/* A stretch needs its track before its values can be found, so tracks are fetched further ahead. */
INLINE void prefetch_stretches(const record_reader *reader) {
  enum { AHEAD = 8 };
  const wg_index *index = reader->index;

  if (reader->next + (int64_t)2 * AHEAD >= index->records)
    return;
  const wg_stretch *coming = index->stretches + reader->next + AHEAD;
  __builtin_prefetch(index->tracks + coming[AHEAD].row);
  const wg_track *track = index->tracks + coming->row;
  const wg_class *row_class = &index->points->classes[track->class_index];
  const int64_t first = coming->first_node, final = first + coming->count - 1;
  __builtin_prefetch(row_class->freq + first);
  __builtin_prefetch(row_class->freq + final);
  for (int64_t node = first; node < final; node += 64 / (int64_t)sizeof(pair))
    __builtin_prefetch(reader->values + wg_value_index(track, row_class->nodes, node), 0, 2);
  __builtin_prefetch(reader->values + wg_value_index(track, row_class->nodes, final), 0, 2);
}

/* wg_value_index, for a whole stretch. */
INLINE void find_values(const wg_track *track, int64_t nodes, wg_stretch stretch,
                        uint32_t *indices) {

  static const int32_t counting[] = {0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15};
  for (int32_t k = 0; k < stretch.count; k += VECTOR_BYTES / 4) {
    const ints node = *(const unaligned_ints *)counting + (stretch.first_node + k),
               is_whole = (node | 7) < (int32_t)nodes;
    const ints within = (is_whole & ((node & 7) + 8 * track->lane)) |
                        (~is_whole & (((node & 7) << 3) + track->lane));
    *(unaligned_ints *)(indices + k) = ((node & ~7) << 3) + within + (int32_t)track->start;
  }
}

INLINE void read_stretches(record_reader *reader, point_chunk *chunk) {
  const wg_index *index = reader->index;
  int64_t at = 0;
  for (; reader->next < reader->end; reader->next++) {
    const wg_stretch stretch = index->stretches[reader->next];
    const int64_t count = stretch.count;
    if (at + count > CHUNK)
      break;
    prefetch_stretches(reader);
    const wg_track track = index->tracks[stretch.row];
    const wg_class *row_class = &index->points->classes[track.class_index];
    const int64_t nodes = row_class->nodes;
    const double sign = stretch.is_mirrored ? -1 : 1, *freq = row_class->freq + stretch.first_node;
    for (int64_t k = 0; k < count; k += WIDE_LANES)
      UNROLLED for (int axis = 0; axis < 3; axis++)
          w_store(&chunk->position[axis][at + k],
                  w_fma(w_load(freq + k), w_all(sign * track.uvw[axis] * index->scale[axis]),
                        w_all(-reader->corner[axis])));
    for (int64_t k = 0; k < count; k += LANES)
      v_store(&chunk->mirror[at + k], v_all((real)sign));
    find_values(&track, nodes, stretch, chunk->value_index + at);
    at += count;
  }
  chunk->count = at;
}

/* The clamp keeps a point inside its bucket even where rounding differs from the index's. The
 * polynomials hold a little past their ends. */
INLINE void find_cells(const wg_spreader *spreader, const wg_bucket *bucket, point_chunk *chunk) {
  const wg_grid *grid = spreader->grid;
  const double periods[2] = {(double)grid->size[0], (double)grid->size[1]};
  const double pitch = (double)spreader->pitch;
  const int64_t count = chunk->count;
  const double cells_each = (double)spreader->cells_each, per_cell = 1 / cells_each;
  for (int64_t k = 0; k < count; k += WIDE_LANES) {
    wide cells[2];
    UNROLLED for (int axis = 0; axis < 2; axis++) {
      const wide x = wrapped(w_load(&chunk->position[axis][k]), 0.5 * WG_TILE, periods[axis]);
      cells[axis] =
          w_min(w_max(w_round(x - 0.5), w_all(bucket->low[axis])), w_all(bucket->high[axis]));
      w_store_real(&chunk->t[axis][k], 2 * (x - cells[axis]) - 1);
    }
    w_store_real(&chunk->t[2][k], 2 * w_load(&chunk->position[2][k]) - 1);
    w_store_int(&chunk->first_cell[k], w_fma(cells[1], w_all(WG_TILE), cells[0]));
    if (cells_each > 1) {
      const wide vectors = w_round((cells[0] + 0.5) * per_cell - 0.5);
      w_store_int(&chunk->shift[k], cells[0] - vectors * cells_each);
      cells[0] = vectors;
    }
    w_store_int(&chunk->offset[k], w_fma(cells[1], w_all(pitch), cells[0]));
  }
}

/* Points are the lanes. Tap j and its mirror image share their even and odd parts. */
INLINE void find_taps(const wg_spreader *spreader, point_chunk *chunk, int axis) {
  const int support = spreader->grid->kernel.support, top = spreader->grid->kernel.degree & ~1;
  for (int64_t k = 0; k < chunk->count; k += (int64_t)2 * LANES) {
    const vec t[2] = {v_load(&chunk->t[axis][k]), v_load(&chunk->t[axis][k + LANES])};
    const vec square[2] = {t[0] * t[0], t[1] * t[1]};
    for (int tap = 0; 2 * tap < support; tap++) {
      const real *terms = (const real *)spreader->across + (int64_t)top * WG_MAX_SUPPORT + tap;
      vec even[2] = {v_all(terms[0]), v_all(terms[0])};
      vec odd[2] = {v_all(terms[WG_MAX_SUPPORT]), v_all(terms[WG_MAX_SUPPORT])};
      for (int degree = top; degree > 0; degree -= 2) {
        terms -= (int64_t)2 * WG_MAX_SUPPORT;
        UNROLLED for (int h = 0; h < 2; h++) {
          even[h] = v_fma(even[h], square[h], v_all(terms[0]));
          odd[h] = v_fma(odd[h], square[h], v_all(terms[WG_MAX_SUPPORT]));
        }
      }
      UNROLLED for (int64_t h = 0; h < 2; h++) {
        v_store(taps_from(chunk, axis, support - 1 - tap, k + h * LANES),
                v_fma(odd[h], -t[h], even[h]));
        v_store(taps_from(chunk, axis, tap, k + h * LANES), v_fma(odd[h], t[h], even[h]));
      }
    }
  }
}

/* Taps are the lanes, for two layers. Eight points go at once, to hide the latency. */
INLINE void find_along(int is_flat, const wg_spreader *spreader, point_chunk *chunk,
                       int64_t layer) {
  enum { AT_ONCE = 8 };
  const int64_t terms = spreader->along_degree + 1, each_shift = spreader->layers * terms;
  const vec *unshifted = (const vec *)spreader->along + layer / 2 * terms;
  const int64_t count = chunk->count, is_last = layer + 1 == spreader->layers;
  vec(*along)[CHUNK] = chunk->along + (is_flat ? layer : 0);
  for (int64_t k = 0; k < count; k += AT_ONCE) {
    vec sums[AT_ONCE], t[AT_ONCE], unused;
    const vec *own[AT_ONCE];
    UNROLLED for (int h = 0; h < AT_ONCE; h++) {
      own[h] = unshifted + (is_flat ? chunk->shift[k + h] * each_shift : 0);
      sums[h] = own[h][terms - 1];
      t[h] = v_all(chunk->t[is_flat ? 0 : 2][k + h]);
    }
    for (int64_t degree = terms - 2; degree >= 0; degree--)
      UNROLLED for (int h = 0; h < AT_ONCE; h++) sums[h] = v_fma(sums[h], t[h], own[h][degree]);
    UNROLLED for (int h = 0; h < AT_ONCE; h++) v_join(sums[h], sums[h], &along[0][k + h], &unused);
    if (!is_last)
      UNROLLED for (int h = 0; h < AT_ONCE; h++)
          v_join(sums[h], sums[h], &unused, &along[1][k + h]);
  }
}

/* Returns 0 when the records are used up. */
static int read_chunk(const wg_spreader *spreader, record_reader *reader, point_chunk *chunk) {
  if (reader->next == reader->end)
    return 0;
  const int64_t dot_bytes = reader->index->dot_bytes;
  chunk->all_values = reader->values;
  if (dot_bytes) {
    chunk->count = wg_min(CHUNK, reader->end - reader->next);
    if (dot_bytes == WG_NARROW_DOT)
      read_narrow_dots(spreader, reader, chunk);
    else if (REAL_BYTES == 8)
      read_broad_dots(reader, chunk);
    reader->next += chunk->count;
  } else {
    read_stretches(reader, chunk);
  }
  if (dot_bytes != WG_NARROW_DOT)
    find_cells(spreader, reader->bucket, chunk);
  return 1;
}

/* Toward the image: conjugates mirrored values and multiplies by exp(-2 pi i w middle). */
INLINE void turn_values(int to_image, const record_reader *reader, point_chunk *chunk) {
  const double each_plane = reader->index->grid->w_step * reader->index->points->sky->middle;
  const double turns = (reader->corner[2] + 0.5) * each_plane;
  const vec base = v_all((real)(turns - w_round(w_all(turns))[0])),
            rate = v_all((real)(each_plane / 2));
  for (int64_t k = 0; k < chunk->count; k += LANES) {
    vec re, im, cosine = v_all(1), sine = v_all(0), *values = (vec *)&chunk->values[k];
    const vec mirror = v_load(&chunk->mirror[k]);
    if (each_plane != 0)
      v_sincos(v_fma(v_load(&chunk->t[2][k]), rate, base), &cosine, &sine);
    v_split(values[0], values[1], &re, &im);
    if (to_image)
      v_join(v_fma(re, cosine, im * mirror * sine), v_fma(im * mirror, cosine, -re * sine),
             &values[0], &values[1]);
    else
      v_join(v_fma(re, cosine, -im * sine), v_fma(im, cosine, re * sine) * mirror, &values[0],
             &values[1]);
  }
}
