/* The spreading stage's tasks. */
#include "spread/piece_vector.h"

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

static void interpolate_piece(const wg_spread_job *job, wg_piece piece, point_chunk *chunk,
                              vec *buffer) {
  const wg_bucket *bucket = &job->sweep->index.buckets[piece.bucket];
  const buffer_region region = region_of(job->spreader, bucket);
  int64_t planes[2];
  wg_planes_of(job->spreader->grid, bucket, planes);
  fill_from_tiles(job->spreader, find_pool_tiles, job, bucket, &region, buffer);
  const int adds = planes[1] > job->step->opened[1]; /* a higher window has been here */
  interpolate_records(job, piece, &region, adds, chunk, buffer);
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
