/* Cuts a sweep into steps, and each step into tasks. Nothing here depends on the number of
 * threads, so every cell adds its terms in the same order on any number. */
#include "spread/spread.h"
#include "support/portions.h"
#include "support/sort.h"

/* A step's points are cut into at least this many tasks, of at least so many points. */
enum { LEAST_TASKS = 256, LEAST_QUOTA = 4096, LARGEST_QUOTA = 1 << 19 };

/* Along v. A task finds the tiles into which its footprints overflow still in its cache. */
enum { TASK_TILES = 8 };

typedef struct scheduler {
  wg_sweep *sweep;
  wg_run *run;
  wg_arena *arena, temporary;
  int32_t *step_of; /* the step that finishes each plane */
  wg_keyed *items;  /* step and colour; bucket */
  wg_keyed *tasks;  /* step, colour and shortness; first visit and their count */
  int64_t visits;
  wg_portions portions;
  int64_t counts[WG_MOST_PORTIONS],
      pieces[WG_MOST_PORTIONS]; /* counts of visits, and then of tasks */
} scheduler;

static int64_t tiles_between(const wg_tiles *tiles, int64_t first, int64_t end) {
  return wg_plane(tiles, wg_min(end, tiles->end_plane))->tiles_before -
         wg_plane(tiles, first)->tiles_before;
}

/* Only counts the steps until they have memory. */
static void list_steps(wg_sweep *sweep, int64_t window, int64_t ahead) {
  const wg_tiles *tiles = &sweep->tiles;
  sweep->step_count = 0;
  for (int64_t first = tiles->first_plane, opened = first, end; first < tiles->end_plane;
       first = end) {
    for (end = first + 1; end < tiles->end_plane && end - first != window &&
                          tiles_between(tiles, first, end + 1 + ahead) <= tiles->capacity;)
      end++;
    const int64_t reached = wg_min(end + ahead, tiles->end_plane);
    if (sweep->steps)
      sweep->steps[sweep->step_count] =
          (wg_step){.opened = {opened, reached}, .finished = {first, end}};
    sweep->step_count++;
    opened = reached;
  }
}

wgrid_status wg_cut_steps(wg_sweep *sweep, wg_arena *arena, int64_t capacity, int64_t window,
                          int64_t ahead) {
  wg_tiles *tiles = &sweep->tiles;
  tiles->capacity = capacity;
  for (wg_half *half = tiles->halves; half <= wg_plane(tiles, tiles->end_plane); half++)
    half->first_slot = half->tiles_before % capacity;
  list_steps(sweep, window, ahead);
  WG_NEW(arena, sweep->steps, sweep->step_count);
  list_steps(sweep, window, ahead);
  return WGRID_OK;
}

/* Only counts the visits until they have memory. */
static void list_visits(void *context, int64_t portion, int thread) {
  (void)thread;
  scheduler *work = context;
  const wg_sweep *sweep = work->sweep;
  const int64_t end = wg_portion_start(work->portions, portion + 1);
  int64_t next = work->counts[portion];
  for (int64_t k = wg_portion_start(work->portions, portion); k < end; k++) {
    const wg_bucket *bucket = &sweep->index.buckets[k];
    const int64_t colour = bucket->tile[0] % 2 * 2 + bucket->tile[1] / TASK_TILES % 2;
    int64_t planes[2];
    wg_planes_of(sweep->index.grid, bucket, planes);
    const int64_t first = work->step_of[planes[0] - sweep->tiles.first_plane];
    const int64_t last =
        sweep->is_windowed ? work->step_of[planes[1] - 1 - sweep->tiles.first_plane] : first;
    for (int64_t step = first; step <= last; step++, next++)
      if (work->items)
        work->items[next] = (wg_keyed){(uint64_t)(step * WG_COLOURS + colour), k};
  }
  work->counts[portion] = next;
}

static wgrid_status sort_visits(scheduler *work) {
  work->portions = wg_apportion(work->run, work->sweep->index.bucket_count);
  WG_TRY(wg_parallel(work->run, work->portions.count, list_visits, work));
  work->visits = wg_counts_to_starts(work->portions, work->counts);
  if (work->visits > INT32_MAX)
    return wg_fail(WGRID_ERROR_LIMIT,
                   "max_memory leaves too few live planes for this job; raise it");
  WG_NEW(&work->temporary, work->items, work->visits);
  WG_TRY(wg_parallel(work->run, work->portions.count, list_visits, work));
  return wg_sort_keyed(work->run, &work->temporary, &work->items, work->visits);
}

static wg_step *step_of_item(const scheduler *work, int64_t k) {
  return &work->sweep->steps[work->items[k].key / WG_COLOURS];
}

static const wg_bucket *bucket_of_item(const scheduler *work, int64_t k) {
  return &work->sweep->index.buckets[work->items[k].value];
}

static void count_points(void *context, int64_t portion, int thread) {
  (void)thread;
  const scheduler *work = context;
  const int64_t end = wg_portion_start(work->portions, portion + 1);
  for (int64_t k = wg_portion_start(work->portions, portion); k < end;) {
    wg_step *step = step_of_item(work, k);
    int64_t points = 0;
    for (; k < end && step_of_item(work, k) == step; k++)
      points += bucket_of_item(work, k)->points;
    __atomic_fetch_add(&step->points, points, __ATOMIC_RELAXED);
  }
}

/* A task is the visits that share a step and some tiles. The end of the list starts one too. */
static int starts_task(const scheduler *work, int64_t k) {
  if (k == 0 || k == work->visits || work->items[k].key != work->items[k - 1].key)
    return 1;
  const wg_bucket *own = bucket_of_item(work, k), *previous = bucket_of_item(work, k - 1);
  return own->tile[0] != previous->tile[0] ||
         own->tile[1] / TASK_TILES != previous->tile[1] / TASK_TILES;
}

static int64_t task_from(const scheduler *work, int64_t k) {
  while (!starts_task(work, k))
    k++;
  return k;
}

/* A task may be twice a quota. Beyond that, its larger buckets leave it. */
static int64_t spills_for(const wg_step *step, int64_t task_points, int64_t points) {
  const int64_t quota = wg_clamp(step->points / LEAST_TASKS, LEAST_QUOTA, LARGEST_QUOTA);
  return points > (task_points > 2 * quota ? quota / 8 : quota) ? wg_ceil_div(points, quota) : 0;
}

/* Decides which visits spill, and counts the tasks and the pieces. */
static void cut_pieces(void *context, int64_t portion, int thread) {
  (void)thread;
  scheduler *work = context;
  const int64_t last = wg_portion_start(work->portions, portion + 1);
  int64_t tasks = 0, pieces = 0;
  for (int64_t k = task_from(work, wg_portion_start(work->portions, portion)); k < last; tasks++) {
    const int64_t end = task_from(work, k + 1);
    wg_step *step = step_of_item(work, k);
    int64_t task_points = 0;
    for (int64_t other = k; other < end; other++)
      task_points += bucket_of_item(work, other)->points;
    for (; k < end; k++) {
      const int64_t spills = spills_for(step, task_points, bucket_of_item(work, k)->points);
      work->sweep->visits[k] = (wg_visit){(int32_t)work->items[k].value, 0, (int32_t)spills};
      pieces += spills;
      if (spills)
        __atomic_fetch_add(&step->pieces, spills, __ATOMIC_RELAXED);
    }
  }
  work->counts[portion] = tasks;
  work->pieces[portion] = pieces;
}

/* Within a colour the long tasks come first, and the short ones stay in the order of the tiles. */
static void list_tasks(void *context, int64_t portion, int thread) {
  (void)thread;
  const scheduler *work = context;
  const int64_t last = wg_portion_start(work->portions, portion + 1);
  int64_t task = work->counts[portion], piece = work->pieces[portion];
  for (int64_t k = task_from(work, wg_portion_start(work->portions, portion)); k < last;) {
    const int64_t first = k, end = task_from(work, k + 1);
    uint64_t points = 0;
    for (; k < end; k++) {
      wg_visit *visit = &work->sweep->visits[k];
      visit->first_spill = (int32_t)(piece - step_of_item(work, k)->first_piece);
      for (int32_t number = 0; number < visit->spills; number++)
        work->sweep->pieces[piece++] = (wg_piece){visit->bucket, number, visit->spills};
      points += visit->spills ? 0 : bucket_of_item(work, k)->points;
    }
    const int shortness = __builtin_clzll(points | (LEAST_QUOTA / 8 - 1));
    work->tasks[task++] =
        (wg_keyed){work->items[first].key << 6 | (uint64_t)shortness, first << 31 | (end - first)};
  }
}

static void store_tasks(void *context, int64_t portion, int thread) {
  (void)thread;
  const scheduler *work = context;
  const int64_t end = wg_portion_start(work->portions, portion + 1);
  for (int64_t k = wg_portion_start(work->portions, portion); k < end; k++)
    work->sweep->tasks[k] = (wg_tile_task){(int32_t)(work->tasks[k].value >> 31),
                                           (int32_t)(work->tasks[k].value & INT32_MAX)};
}

static wgrid_status order_tasks(scheduler *work, int64_t count) {
  wg_sweep *sweep = work->sweep;
  WG_TRY(wg_sort_keyed(work->run, &work->temporary, &work->tasks, count));
  for (int64_t step = 0; step < sweep->step_count; step++)
    for (int colour = 0; colour <= WG_COLOURS; colour++)
      sweep->steps[step].first_task[colour] =
          wg_keys_below(work->tasks, count, (uint64_t)(step * WG_COLOURS + colour) << 6);
  WG_NEW(work->arena, sweep->tasks, count);
  work->portions = wg_apportion(work->run, count);
  return wg_parallel(work->run, work->portions.count, store_tasks, work);
}

static wgrid_status make_tasks(scheduler *work) {
  wg_sweep *sweep = work->sweep;
  WG_NEW(work->arena, sweep->visits, work->visits);
  work->portions = wg_apportion(work->run, work->visits);
  WG_TRY(wg_parallel(work->run, work->portions.count, count_points, work));
  WG_TRY(wg_parallel(work->run, work->portions.count, cut_pieces, work));
  for (wg_step *step = sweep->steps; step < sweep->steps + sweep->step_count; step++) {
    step->first_piece = step == sweep->steps ? 0 : step[-1].first_piece + step[-1].pieces;
    sweep->most_spills = wg_max(sweep->most_spills, step->pieces);
    sweep->visited_points += step->points;
  }
  const int64_t tasks = wg_counts_to_starts(work->portions, work->counts);
  WG_NEW(work->arena, sweep->pieces, wg_counts_to_starts(work->portions, work->pieces));
  WG_NEW(&work->temporary, work->tasks, tasks);
  WG_TRY(wg_parallel(work->run, work->portions.count, list_tasks, work));
  wg_release(&work->temporary, work->items);
  return order_tasks(work, tasks);
}

static wgrid_status lay_out(scheduler *work) {
  const wg_sweep *sweep = work->sweep;
  WG_NEW(&work->temporary, work->step_of, sweep->tiles.end_plane - sweep->tiles.first_plane);
  for (int32_t k = 0; k < sweep->step_count; k++)
    for (int64_t plane = sweep->steps[k].finished[0]; plane < sweep->steps[k].finished[1]; plane++)
      work->step_of[plane - sweep->tiles.first_plane] = k;
  WG_TRY(sort_visits(work));
  return make_tasks(work);
}

wgrid_status wg_schedule(wg_sweep *sweep, wg_arena *arena, wg_run *run, int64_t capacity,
                         int64_t window) {
  const int64_t support = sweep->index.grid->w_kernel.support;
  sweep->is_windowed = window > 0 || wg_tiles_in_window(&sweep->tiles, support) > capacity;
  WG_TRY(wg_cut_steps(sweep, arena, capacity, window,
                      sweep->is_windowed ? 0 : wg_max(support - 1, 0)));
  scheduler work = {.sweep = sweep, .run = run, .arena = arena};
  const wgrid_status status = lay_out(&work);
  wg_arena_free(&work.temporary);
  return status;
}

static wg_tile_box box_of_bucket(const void *context, int64_t number) {
  const wg_index *index = context;
  const wg_bucket *bucket = &index->buckets[number];
  return (wg_tile_box){bucket->half_plane,
                       wg_max(index->grid->w_kernel.support, 1),
                       {bucket->tile[0], bucket->tile[1]},
                       {bucket->tile[0] + wg_overflows(index->grid, bucket, 0),
                        bucket->tile[1] + wg_overflows(index->grid, bucket, 1)}};
}

wgrid_status wg_map_tiles(wg_sweep *sweep, wg_arena *arena, wg_run *run) {
  return wg_map_boxes(&sweep->tiles, arena, run,
                      (wg_tile_boxes){&sweep->index, sweep->index.bucket_count, box_of_bucket});
}
