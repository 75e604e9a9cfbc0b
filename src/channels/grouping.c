/* Sorts each block's rows into groups of one class, and gives their values a place. */
#include <math.h>

#include "channels/channels.h"
#include "support/numeric.h"
#include "support/pages.h"

typedef struct group_notes {
  _Alignas(64) uint8_t is_used[WG_MOST_CLASSES + 1];
  double highest_w[WG_MOST_CLASSES + 1]; /* metres */
} group_notes;

typedef struct grouping {
  wg_points *points;
  wg_ladder ladder;
  double delay_per_metre[3]; /* seconds of delay for each metre of u, v and w */
  group_notes *notes;        /* each thread's */
} grouping;

/* With one class and no empty row, the rows keep their order. */
static void keep_block(void *context, int64_t block, int thread) {
  const grouping *work = context;
  const int64_t first = block * work->points->block_rows, rows = wg_rows_in(work->points, block);
  const wg_samples *samples = work->points->samples;
  for (int64_t k = 0; k < rows; k++)
    work->points->slot[first + k] = (uint16_t)k;
  work->notes[thread].is_used[WG_PLAIN_CLASS] = 1;
  work->notes[thread].highest_w[WG_PLAIN_CLASS] = fabs(samples->signs[2]) * samples->longest[2];
}

static void sort_block(void *context, int64_t block, int thread) {
  const grouping *work = context;
  wg_points *points = work->points;
  const int64_t first = block * points->block_rows, rows = wg_rows_in(points, block);
  const int no_class = work->ladder.classes;
  wg_baselines baselines;
  wg_read_baselines(points->samples, points->sky, first, rows, &baselines);
  uint8_t class_of[WG_MOST_ROWS];
  int next_slot[WG_MOST_CLASSES + 2] = {0};
  for (int64_t k = 0; k < rows; k++) {
    double delay = 0;
    for (int axis = 0; axis < 3; axis++)
      delay += fabs(baselines.along[axis][k]) * work->delay_per_metre[axis];
    const int is_empty = wg_state_of(points->samples, first + k) == WG_ROW_EMPTY;
    class_of[k] = (uint8_t)(is_empty ? no_class : wg_class_for(&work->ladder, delay));
    next_slot[class_of[k] + 1]++;
  }
  for (int index = 1; index <= no_class; index++)
    next_slot[index] += next_slot[index - 1];
  /* A group takes the class of its first row, which has the longest delay. */
  wg_group *groups = points->groups + first / WG_GROUP;
  for (int64_t k = 0; k < rows; k++) {
    const int slot = next_slot[class_of[k]]++;
    points->slot[first + k] = (uint16_t)slot;
    if (slot % WG_GROUP == 0)
      groups[slot / WG_GROUP].class_index = class_of[k];
  }
  group_notes *notes = &work->notes[thread];
  for (int64_t k = 0; k < rows; k++) {
    const uint32_t index = groups[points->slot[first + k] / WG_GROUP].class_index;
    notes->is_used[index] = 1;
    if (fabs(baselines.along[2][k]) > notes->highest_w[index])
      notes->highest_w[index] = fabs(baselines.along[2][k]);
  }
}

static void place_block(void *context, int64_t block, int thread) {
  (void)thread;
  wg_points *points = context;
  wg_group *groups = points->groups + block * points->block_rows / WG_GROUP;
  int64_t values = 0;
  for (int64_t k = 0; k < wg_ceil_div(wg_rows_in(points, block), WG_GROUP); k++) {
    groups[k].start = (uint32_t)values;
    values += WG_GROUP * points->classes[groups[k].class_index].nodes;
  }
  points->block_start[block + 1] = values;
}

static wgrid_status place_values(wg_points *points, wg_run *run) {
  WG_TRY(wg_parallel(run, points->blocks, place_block, points));
  for (int64_t block = 0; block < points->blocks; block++) {
    points->largest_block = wg_max(points->largest_block, points->block_start[block + 1]);
    points->block_start[block + 1] += points->block_start[block];
  }
  return WGRID_OK;
}

static wgrid_status build_used_classes(grouping *work, wg_arena *arena, wg_run *run,
                                       const wg_compression *compression) {
  wg_points *points = work->points;
  group_notes *all = work->notes;
  for (int thread = 1; thread < run->nthreads; thread++)
    for (int index = 0; index < work->ladder.classes; index++) {
      all->is_used[index] |= all[thread].is_used[index];
      all->highest_w[index] = wg_fmax(all[thread].highest_w[index], all->highest_w[index]);
    }
  WG_TRY(wg_build_classes(points, arena, run, compression, &work->ladder, all->is_used));
  for (int index = 0; index < work->ladder.classes; index++) {
    const wg_class *made = &points->classes[index];
    for (int64_t node = 0; node < made->nodes; node++)
      points->highest_w = wg_fmax(all->highest_w[index] * fabs(made->freq[node]) / WG_LIGHT_SPEED,
                                  points->highest_w);
    points->is_compressed |= made->taps != NULL;
  }
  return WGRID_OK;
}

/* Long blocks fill their groups with rows that are alike. Short ones feed more threads, and keep
 * a bundle and its nodes in the second cache. */
static int64_t rows_per_block(const wg_samples *samples, wg_machine machine) {
  const int64_t most = wg_clamp((1 << 21) / samples->channels, WG_GROUP,
                                (int64_t)4 * WG_MOST_ROWS / machine.real_bytes);
  return wg_min(wg_max(samples->rows / 32, 64), most) / WG_GROUP * WG_GROUP;
}

static double measure_delays(grouping *work, const wg_samples *samples, const wg_sky *sky) {
  const double longest_w = fabs(samples->signs[2]) * samples->longest[2];
  work->delay_per_metre[2] = (fabs(sky->middle) + sky->half_depth) / WG_LIGHT_SPEED;
  double longest = longest_w * work->delay_per_metre[2];
  for (int axis = 0; axis < 2; axis++) {
    work->delay_per_metre[axis] = wg_sky_reach(sky, axis) / WG_LIGHT_SPEED;
    longest +=
        (samples->longest[axis] + fabs(sky->slope[axis]) * longest_w) * work->delay_per_metre[axis];
  }
  return longest * (1 + 1e-12);
}

wgrid_status wg_choose_points(wg_points *points, wg_arena *arena, wg_run *run,
                              const wg_samples *samples, const wg_sky *sky,
                              const wg_compression *compression) {
  *points = (wg_points){
      .samples = samples, .sky = sky, .block_rows = rows_per_block(samples, compression->machine)};
  points->blocks = wg_ceil_div(samples->rows, points->block_rows);
  grouping work = {.points = points};
  WG_TRY(wg_build_ladder(&work.ladder, run, samples, compression,
                         measure_delays(&work, samples, sky)));
  WG_NEW(arena, points->slot, samples->rows);
  WG_NEW(arena, points->groups, wg_ceil_div(samples->rows, WG_GROUP));
  WG_NEW(arena, points->block_start, points->blocks + 1);
  WG_NEW(arena, work.notes, run->nthreads);
  WG_TRY(wg_touch_pages(run, points->slot, samples->rows * (int64_t)sizeof *points->slot));
  WG_TRY(wg_touch_pages(run, points->groups,
                        samples->rows / WG_GROUP * (int64_t)sizeof *points->groups));
  const int is_uniform = work.ladder.classes == 1 && !samples->row_state;
  WG_TRY(wg_parallel(run, points->blocks, is_uniform ? keep_block : sort_block, &work));
  WG_TRY(build_used_classes(&work, arena, run, compression));
  wg_release(arena, work.notes);
  return place_values(points, run);
}
