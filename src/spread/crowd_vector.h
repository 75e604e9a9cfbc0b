/* The points of a crowded bucket, put in the order of their cells a crowd at a time. They then come
 * in quartets, whose footprints start in one column of the buffer and on nearby lines. */
#include "spread/chunk_vector.h"

enum { CROWD_ROOM = WG_CROWD + 2 * CHUNK, SEATS = CROWD_ROOM + WG_TILE * WG_QUARTET + CHUNK };

/* A seat is a point's first cell, whether it only fills a quartet, and its place in the crowd. */
enum { SEAT_IS_FILLER = 1 << 8, SEAT_PLACE = 9 };

typedef struct point_crowd {
  _Alignas(VECTOR_BYTES) real t[3][CROWD_ROOM];
  uint32_t tag[CROWD_ROOM]; /* as a dot's */
  uint8_t first_cell[CROWD_ROOM];
  uint32_t seats[SEATS];
  int64_t count, next_seat, seat_count;
} point_crowd;

_Static_assert(sizeof(point_crowd) <= WG_CROWD_BYTES(REAL_BYTES), "a crowd fits its scratch");

/* Whole chunks are copied, whatever their count. */
static void join_crowd(const point_chunk *chunk, point_crowd *crowd) {
  uint32_t *restrict tags = crowd->tag + crowd->count;
  uint8_t *restrict cells = crowd->first_cell + crowd->count;
  for (int axis = 0; axis < 3; axis++)
    for (int64_t k = 0; k < CHUNK; k += LANES)
      v_store(crowd->t[axis] + crowd->count + k, v_load(chunk->t[axis] + k));
  _Pragma("omp simd") for (int64_t k = 0; k < CHUNK; k++) {
    tags[k] = 2 * chunk->value_index[k] + (chunk->mirror[k] < 0);
    cells[k] = (uint8_t)chunk->first_cell[k];
  }
  crowd->count += chunk->count;
}

/* A counting sort, by column and then by v. Fillers repeat a column's last point. */
static void seat_crowd(const wg_spreader *spreader, point_crowd *crowd) {
  const int64_t count = crowd->count, each = spreader->cells_each;
  const uint32_t mask = WG_TILE_CELLS - (uint32_t)each; /* leaves the first cell of a vector */
  uint32_t next[WG_TILE_CELLS] = {0}, ends[WG_TILE], seats = 0;
  for (int64_t k = 0; k < count; k++)
    next[crowd->first_cell[k] & mask]++;
  for (int64_t u = 0; u < WG_TILE; u += each) {
    UNROLLED for (int64_t v = 0; v < WG_TILE; v++) {
      const uint32_t points = next[u + WG_TILE * v];
      next[u + WG_TILE * v] = seats;
      seats += points;
    }
    ends[u] = seats;
    seats += -seats % WG_QUARTET;
  }
  for (int64_t k = 0; k < count; k++) {
    const uint32_t cell = crowd->first_cell[k];
    crowd->seats[next[cell & mask]++] = cell | (uint32_t)k << SEAT_PLACE;
  }
  for (int64_t u = 0; u < WG_TILE; u += each)
    for (uint32_t seat = ends[u]; seat % WG_QUARTET; seat++)
      crowd->seats[seat] = crowd->seats[seat - 1] | SEAT_IS_FILLER;
  memset(crowd->seats + seats, 0, CHUNK * sizeof *crowd->seats);
  crowd->next_seat = 0;
  crowd->seat_count = seats;
}

/* Crowds are of equal size, since a small last one would have few points to a cell. */
static void read_crowd(const wg_spreader *spreader, record_reader *reader, point_chunk *chunk,
                       point_crowd *crowd) {
  const int64_t left =
      (reader->end - reader->next) * reader->bucket->points / reader->bucket->records; /* about */
  const int64_t wanted = left > WG_CROWD ? left / wg_ceil_div(left, WG_CROWD) : WG_CROWD;
  crowd->count = 0;
  while (crowd->count < wanted && read_chunk(spreader, reader, chunk))
    join_crowd(chunk, crowd);
  seat_crowd(spreader, crowd);
}

/* Returns 0 when the records are used up. */
static int read_seated_chunk(const wg_spreader *spreader, record_reader *reader, point_chunk *chunk,
                             point_crowd *crowd) {
  if (crowd->next_seat == crowd->seat_count) {
    if (reader->next == reader->end)
      return 0;
    read_crowd(spreader, reader, chunk, crowd);
  }
  const int64_t count = chunk->count = wg_min(CHUNK, crowd->seat_count - crowd->next_seat);
  const uint32_t *seats = crowd->seats + crowd->next_seat;
  crowd->next_seat += count;
  for (int64_t k = 0; k < count; k++) {
    const uint32_t place = seats[k] >> SEAT_PLACE;
    UNROLLED for (int axis = 0; axis < 3; axis++) chunk->t[axis][k] = crowd->t[axis][place];
    chunk->value_index[k] = crowd->tag[place];
    chunk->coming[k] = crowd->tag[seats[count + k] >> SEAT_PLACE] >> 1;
  }
  const int32_t lane_bits = __builtin_ctzll((uint64_t)spreader->cells_each),
                lane_mask = (1 << lane_bits) - 1, pitch = (int32_t)spreader->pitch;
  _Pragma("omp simd") for (int64_t k = 0; k < CHUNK; k++) {
    const int32_t seat = (int32_t)seats[k], u = seat & 15, v = seat >> 4 & 15;
    chunk->mirror[k] = (real)(1 - 2 * (int32_t)(chunk->value_index[k] & 1));
    chunk->value_index[k] >>= 1;
    chunk->presence[k] = (real)(1 - (seat / SEAT_IS_FILLER & 1));
    chunk->first_cell[k] = u + WG_TILE * v;
    chunk->shift[k] = u & lane_mask;
    chunk->offset[k] = (u >> lane_bits) + pitch * v;
  }
  return 1;
}

/* Toward the image. Toward the points, a filler only writes its point's value again. */
INLINE void silence_fillers(point_chunk *chunk) {
  for (int64_t k = 0; k < chunk->count; k += LANES) {
    vec factors[2], *values = (vec *)&chunk->values[k];
    v_join(v_load(&chunk->presence[k]), v_load(&chunk->presence[k]), &factors[0], &factors[1]);
    values[0] *= factors[0];
    values[1] *= factors[1];
  }
}
