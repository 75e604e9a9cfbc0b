/* The spreading stage's tasks. */
#include "spread/buffer_vector.h"

/* Rounding errors add up when many points start in one cell; then the buffer is settled. */
enum { SETTLE_AFTER = 64 };

/* A thread's scratch holds a buffer, one for its total, and a crowd. NULL if the piece needs none.
 */
static point_crowd *open_crowd(int to_image, const wg_spreader *spreader,
                               const record_reader *reader, wg_piece piece, vec *scratch) {
  if (!wg_is_crowded(spreader, to_image, reader->bucket, piece.count))
    return NULL;
  point_crowd *crowd = (point_crowd *)(scratch + 2 * spreader->buffer_vectors);
  crowd->next_seat = crowd->seat_count = 0;
  return crowd;
}

static int next_chunk(const wg_spreader *spreader, record_reader *reader, point_crowd *crowd,
                      point_chunk *chunk) {
  return crowd ? read_seated_chunk(spreader, reader, chunk, crowd)
               : read_chunk(spreader, reader, chunk);
}

INLINE void pass_layer(int to_image, lane_use lanes, const wg_spreader *spreader, int is_crowd,
                       point_chunk *chunk, const vec *along, vec *buffer) {
  if (is_crowd)
    quartet_footprints(to_image, lanes, spreader, chunk, along, buffer);
  else
    lone_footprints[spreader->grid->kernel.support](to_image, lanes, chunk, along, buffer);
}

static void pass_footprints(int to_image, const wg_spreader *spreader, int is_crowd,
                            point_chunk *chunk, vec *buffer) {
  find_taps(spreader, chunk, 1);
  if (wg_is_flat(spreader->grid)) {
    for (int64_t layer = 0; layer < spreader->layers; layer += 2)
      find_along(1, spreader, chunk, layer);
    pass_layer(to_image, ALONG_U, spreader, is_crowd, chunk, NULL, buffer);
    return;
  }
  find_taps(spreader, chunk, 0);
  chunk->has_sums = 0;
  for (int64_t layer = 0; layer < spreader->layers; layer++) {
    if (layer % 2 == 0)
      find_along(0, spreader, chunk, layer);
    pass_layer(to_image, spreader->cells_each == 2 ? TWINS : ALONG_W, spreader, is_crowd, chunk,
               chunk->along[layer % 2], buffer + layer * spreader->layer_pitch);
  }
}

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

/* Fetches the chunk's values, and returns whether the buffer should be settled. */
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

static void spread_records(const wg_spread_job *job, wg_piece piece, const buffer_region *region,
                           point_chunk *chunk, vec *buffer, vec *scratch) {
  record_reader reader = open_records(job, piece);
  point_crowd *crowd = open_crowd(1, job->spreader, &reader, piece, scratch);
  vec *total = scratch + job->spreader->buffer_vectors;
  uint8_t counts[WG_TILE_CELLS] = {0};
  int has_settled = 0;
  for_region(CLEAR, region, buffer, NULL);
  while (next_chunk(job->spreader, &reader, crowd, chunk)) {
    const int must_settle = gather_values(&reader, chunk, counts);
    turn_values(1, &reader, chunk);
    if (crowd)
      silence_fillers(chunk);
    pass_footprints(1, job->spreader, crowd != NULL, chunk, buffer);
    if (!must_settle)
      continue;
    if (!has_settled)
      for_region(CLEAR, region, total, NULL);
    for_region(SETTLE, region, total, buffer);
    memset(counts, 0, sizeof counts);
    has_settled = 1;
  }
  if (has_settled)
    for_region(ADD, region, buffer, total);
}

static vec *spill_buffer(const wg_spread_job *job, int64_t spill) {
  return (vec *)job->spills + spill * job->spreader->buffer_vectors;
}

static void spread_piece(void *context, int64_t number, int thread) {
  const wg_spread_job *job = context;
  const wg_piece piece = job->sweep->pieces[job->step->first_piece + number];
  const buffer_region region = region_of(job->spreader, &job->sweep->index.buckets[piece.bucket]);
  point_chunk chunk;
  clear_chunk(job->spreader, &chunk);
  spread_records(job, piece, &region, &chunk, spill_buffer(job, number),
                 wg_scratch_of(job->scratch, thread));
}

/* Each spill takes over the rounding error that the one before left. */
static void join_spills(const wg_spread_job *job, wg_visit visit, const buffer_region *region,
                        vec *buffer) {
  for_region(CLEAR, region, buffer, NULL);
  for (int64_t spill = visit.first_spill; spill < visit.first_spill + visit.spills; spill++) {
    if (spill > visit.first_spill)
      for_region(ADD, region, spill_buffer(job, spill), spill_buffer(job, spill - 1));
    for_region(SETTLE, region, buffer, spill_buffer(job, spill));
  }
}

static void spread_tile(void *context, int64_t number, int thread) {
  const wg_spread_job *job = context;
  const wg_tile_task task = job->sweep->tasks[job->first_task + number];
  vec *buffer = wg_scratch_of(job->scratch, thread);
  point_chunk chunk;
  clear_chunk(job->spreader, &chunk);
  for (int64_t k = 0; k < task.visits; k++) {
    const wg_visit visit = job->sweep->visits[task.first_visit + k];
    const wg_bucket *bucket = &job->sweep->index.buckets[visit.bucket];
    const buffer_region region = region_of(job->spreader, bucket);
    if (visit.spills)
      join_spills(job, visit, &region, buffer);
    else
      spread_records(job, (wg_piece){visit.bucket, 0, 1}, &region, &chunk, buffer, buffer);
    add_to_tiles(job->spreader, find_pool_tiles, job, bucket, &region, buffer);
  }
}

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

static void interpolate_records(const wg_spread_job *job, wg_piece piece, int adds,
                                point_chunk *chunk, vec *buffer) {
  record_reader reader = open_records(job, piece);
  point_crowd *crowd = open_crowd(0, job->spreader, &reader, piece, buffer);
  pair *values = job->values;
  while (next_chunk(job->spreader, &reader, crowd, chunk)) {
    const int64_t count = chunk->count;
    for (int64_t k = count; k % PAIRS; k++)
      chunk->sums[k] = v_all(0);
    pass_footprints(0, job->spreader, crowd != NULL, chunk, buffer);
    sum_lanes(chunk);
    turn_values(0, &reader, chunk);
    for (int64_t k = 0; adds && k < count; k++) {
      chunk->values[k].re += values[chunk->value_index[k]].re;
      chunk->values[k].im += values[chunk->value_index[k]].im;
    }
    for (int64_t k = 0; k < count; k++)
      values[chunk->value_index[k]] = chunk->values[k];
  }
}

static void interpolate_piece(const wg_spread_job *job, wg_piece piece, point_chunk *chunk,
                              vec *buffer) {
  const wg_bucket *bucket = &job->sweep->index.buckets[piece.bucket];
  const buffer_region region = region_of(job->spreader, bucket);
  int64_t planes[2];
  wg_planes_of(job->spreader->grid, bucket, planes);
  fill_from_tiles(job->spreader, find_pool_tiles, job, bucket, &region, buffer);
  const int adds = planes[1] > job->step->opened[1]; /* a higher window has been here */
  interpolate_records(job, piece, adds, chunk, buffer);
}

static void interpolate(void *context, int64_t number, int thread) {
  const wg_spread_job *job = context;
  vec *buffer = wg_scratch_of(job->scratch, thread);
  point_chunk chunk;
  clear_chunk(job->spreader, &chunk);
  if (number < job->step->pieces) {
    interpolate_piece(job, job->sweep->pieces[job->step->first_piece + number], &chunk, buffer);
    return;
  }
  const wg_tile_task task = job->sweep->tasks[job->first_task + number - job->step->pieces];
  for (int64_t k = 0; k < task.visits; k++) {
    const wg_visit visit = job->sweep->visits[task.first_visit + k];
    if (!visit.spills)
      interpolate_piece(job, (wg_piece){visit.bucket, 0, 1}, &chunk, buffer);
  }
}

#define SPREAD_LOOPS                                                                               \
  { {locate, round_positions, find_changes}, spread_piece, spread_tile, interpolate }
