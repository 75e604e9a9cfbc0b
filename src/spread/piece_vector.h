/* Between the points of a bucket, or of a piece of one, and its buffer. They go alone, in quartets
 * or by way of the fine buffer. */
#include "spread/refinement_vector.h"

/* Rounding errors add up when many points start in one cell; then the buffer is settled. */
enum { SETTLE_AFTER = 64 };

typedef struct piece_work {
  record_reader reader;
  const wg_spreader *spreader;
  point_crowd *crowd; /* NULL if the points stay in their order */
  int is_refined;
  /* Where the footprints go, which is the fine buffer or the bucket's. */
  const wg_spreader *target;
  buffer_region region;
  vec *buffer, *total;
} piece_work;

static record_reader open_records(const wg_spread_job *job, wg_piece piece) {
  const wg_index *index = &job->sweep->index;
  const wg_bucket *bucket = &index->buckets[piece.bucket];
  return (record_reader){
      index,
      bucket,
      job->values,
      bucket->first + (int64_t)bucket->records * piece.number / piece.count,
      bucket->first + (int64_t)bucket->records * (piece.number + 1) / piece.count,
      {wg_corner(index->grid, 0, bucket->tile[0]), wg_corner(index->grid, 1, bucket->tile[1]),
       wg_corner(index->grid, 2, bucket->half_plane)}};
}

/* `scratch` is the thread's, as wg_spread_scratch counts it. */
INLINE void open_piece(int to_image, piece_work *work, const wg_spread_job *job, wg_piece piece,
                       const buffer_region *region, vec *buffer, vec *scratch) {
  const wg_spreader *spreader = job->spreader;
  *work = (piece_work){.reader = open_records(job, piece),
                       .spreader = spreader,
                       .target = spreader,
                       .region = *region,
                       .buffer = buffer,
                       .total = scratch + spreader->buffer_vectors};
  const wg_bucket *bucket = work->reader.bucket;
  scratch += 2 * spreader->buffer_vectors;
  work->is_refined = spreader->refinement && wg_refining_gain(spreader->refinement, bucket) > 0;
  /* Unsorted points would miss the first cache all over the fine buffer. */
  if (work->is_refined || wg_is_crowded(spreader, to_image, bucket, piece.count)) {
    work->crowd = (point_crowd *)scratch;
    work->crowd->next_seat = work->crowd->seat_count = 0;
  }
  if (!work->is_refined)
    return;
  work->target = spreader->fine;
  work->region = fine_region_of(spreader, bucket);
  work->buffer = scratch + WG_CROWD_BYTES(REAL_BYTES) / VECTOR_BYTES;
  work->total = work->buffer + spreader->fine->buffer_vectors;
}

/* Returns 0 when the records are used up. */
static int next_chunk(piece_work *work, point_chunk *chunk) {
  if (work->crowd ? !read_seated_chunk(work->spreader, &work->reader, chunk, work->crowd)
                  : !read_chunk(work->spreader, &work->reader, chunk))
    return 0;
  if (work->is_refined)
    refine_chunk(chunk);
  return 1;
}

INLINE void pass_layer(int to_image, lane_use lanes, const piece_work *work, point_chunk *chunk,
                       int64_t layer) {
  const wg_spreader *target = work->target;
  vec *buffer = work->buffer + layer * target->layer_pitch;
  const vec *along = chunk->along[layer % 2];
  if (work->crowd && !work->is_refined)
    quartet_footprints(to_image, lanes, target, chunk, along, buffer);
  else
    lone_footprints[target->grid->kernel.support](to_image, lanes, chunk, along, buffer,
                                                  target->pitch);
}

static void pass_footprints(int to_image, const piece_work *work, point_chunk *chunk) {
  const wg_spreader *target = work->target;
  find_taps(target, chunk, 1);
  if (wg_is_flat(target->grid)) {
    for (int64_t layer = 0; layer < target->layers; layer += 2)
      find_along(1, target, chunk, layer);
    pass_layer(to_image, ALONG_U, work, chunk, 0);
    return;
  }
  find_taps(target, chunk, 0);
  chunk->has_sums = 0;
  for (int64_t layer = 0; layer < target->layers; layer++) {
    if (layer % 2 == 0)
      find_along(0, target, chunk, layer);
    pass_layer(to_image, target->cells_each == 2 ? TWINS : ALONG_W, work, chunk, layer);
  }
}

/* ---- Toward the image ---- */

/* Fetches the chunk's values, and returns whether the buffer should be settled. `counts` has the
 * points of each first cell since it last was. */
INLINE int gather_values(const record_reader *reader, point_chunk *chunk, uint8_t *counts) {
  const pair *values = reader->values;
  const int64_t count = chunk->count;
  unsigned seen = 0;
  for (int64_t k = 0; k < count; k++) {
    chunk->values[k] = values[chunk->value_index[k]];
    seen |= ++counts[chunk->first_cell[k]];
  }
  return seen >= SETTLE_AFTER;
}

/* The box that the chunk's footprints cover. */
static void settle_chunk(const piece_work *work, const point_chunk *chunk, uint8_t *counts) {
  const int32_t side = work->is_refined ? WG_FINENESS * WG_TILE : WG_TILE,
                bits = __builtin_ctz((unsigned)side);
  wg_bucket box = {.low = {UINT8_MAX, UINT8_MAX}};
  for (int64_t k = 0; k < chunk->count; k++)
    UNROLLED for (int axis = 0; axis < 2; axis++) {
      const int64_t cell = chunk->first_cell[k] >> axis * bits & (side - 1);
      box.low[axis] = (uint8_t)wg_min(box.low[axis], cell);
      box.high[axis] = (uint8_t)wg_max(box.high[axis], cell);
    }
  const buffer_region region = region_of(work->target, &box);
  for_region(SETTLE, &region, work->total, work->buffer);
  for (int64_t v = box.low[1]; v <= box.high[1]; v++)
    memset(counts + v * side + box.low[0], 0, (size_t)(box.high[0] - box.low[0]) + 1);
}

/* Sets the buffer's region. */
static void spread_records(const wg_spread_job *job, wg_piece piece, const buffer_region *region,
                           point_chunk *chunk, vec *buffer, vec *scratch) {
  piece_work work;
  open_piece(1, &work, job, piece, region, buffer, scratch);
  uint8_t counts[WG_FINENESS * WG_FINENESS * WG_TILE_CELLS];
  int has_settled = 0;
  memset(counts, 0, WG_TILE_CELLS);
  for_region(CLEAR, region, buffer, NULL);
  if (work.is_refined) {
    memset(counts, 0, sizeof counts);
    for_region(CLEAR, &work.region, work.buffer, NULL);
  }
  while (next_chunk(&work, chunk)) {
    const int must_settle = gather_values(&work.reader, chunk, counts);
    turn_values(1, &work.reader, chunk);
    if (work.crowd)
      silence_fillers(chunk);
    pass_footprints(1, &work, chunk);
    if (must_settle && !has_settled)
      for_region(CLEAR, &work.region, work.total, NULL);
    if (must_settle)
      settle_chunk(&work, chunk, counts);
    has_settled |= must_settle;
  }
  if (has_settled)
    for_region(ADD, &work.region, work.buffer, work.total);
  if (work.is_refined)
    filter_fine_buffer(1, work.spreader, work.reader.bucket, work.buffer, buffer);
}

/* ---- Toward the points ---- */

INLINE void sum_lanes(point_chunk *chunk) {
  for (int64_t k = 0; k < chunk->count; k += PAIRS) {
    vec square[PAIRS];
    UNROLLED for (int j = 0; j < PAIRS; j++) square[j] = chunk->sums[k + j];
    v_transpose(square);
    UNROLLED for (int width = PAIRS / 2; width > 0; width /= 2)
        UNROLLED for (int j = 0; j < width; j++) square[j] += square[j + width];
    v_store(&chunk->values[k], square[0]);
  }
}

/* The buffer is the start of the thread's scratch. */
static void interpolate_records(const wg_spread_job *job, wg_piece piece,
                                const buffer_region *region, int adds, point_chunk *chunk,
                                vec *buffer) {
  piece_work work;
  open_piece(0, &work, job, piece, region, buffer, buffer);
  if (work.is_refined)
    filter_fine_buffer(0, work.spreader, work.reader.bucket, work.buffer, buffer);
  pair *values = job->values;
  while (next_chunk(&work, chunk)) {
    const int64_t count = chunk->count;
    for (int64_t k = count; k % PAIRS; k++)
      chunk->sums[k] = v_all(0);
    pass_footprints(0, &work, chunk);
    sum_lanes(chunk);
    turn_values(0, &work.reader, chunk);
    for (int64_t k = 0; adds && k < count; k++) {
      chunk->values[k].re += values[chunk->value_index[k]].re;
      chunk->values[k].im += values[chunk->value_index[k]].im;
    }
    for (int64_t k = 0; k < count; k++)
      values[chunk->value_index[k]] = chunk->values[k];
  }
}
