/* Cuts a sweep into steps, and each step into tasks. Nothing here depends on the number of
 * threads, so every cell adds its terms in the same order on any number. */
#include "spread/spread.h"
#include "support/numeric.h"
#include "support/sort.h"

/* A step's points are cut into at least this many tasks, of at least so many points. */
enum { SHARES = 256, LEAST_SHARE = 4096, LARGEST_SHARE = 1 << 19 };

typedef struct scheduler {
  wg_sweep *sweep;
  wg_run *run;
  wg_arena *arena, temporary;
  int32_t *step_of; /* the step that finishes each plane */
  wg_keyed *items;  /* step and colour; bucket */
  int64_t visits;
} scheduler;

static int64_t tiles_between(const wg_tiles *tiles, int64_t first, int64_t end) {
  return wg_plane(tiles, wg_min(end, tiles->end_plane))->tiles_before -
         wg_plane(tiles, first)->tiles_before;
}

/* Only counts the steps until they have memory. */
static void cut_steps(scheduler *work, int64_t window) {
  wg_sweep *sweep = work->sweep;
  const wg_tiles *tiles = &sweep->tiles;
  const int64_t ahead = sweep->is_windowed ? 0 : wg_max(sweep->index.grid->w_kernel.support - 1, 0);
  sweep->step_count = 0;
  for (int64_t first = tiles->first_plane, opened = first, end; first < tiles->end_plane;
       first = end) {
    for (end = first + 1; end < tiles->end_plane && end - first != window &&
                          tiles_between(tiles, first, end + 1 + ahead) <= tiles->capacity;)
      end++;
    const int64_t reached = wg_min(end + ahead, tiles->end_plane);
    for (int64_t plane = first; plane < end; plane++)
      work->step_of[plane - tiles->first_plane] = (int32_t)sweep->step_count;
    if (sweep->steps)
      sweep->steps[sweep->step_count] =
          (wg_step){.opened = {opened, reached}, .finished = {first, end}};
    sweep->step_count++;
    opened = reached;
  }
}

/* Only counts the visits until they have memory. */
static void list_visits(scheduler *work) {
  wg_sweep *sweep = work->sweep;
  work->visits = 0;
  for (int64_t k = 0; k < sweep->index.bucket_count; k++) {
    const wg_bucket *bucket = &sweep->index.buckets[k];
    const int64_t colour = bucket->tile[0] % 2 * 2 + bucket->tile[1] % 2;
    int64_t planes[2];
    wg_planes_of(sweep->index.grid, bucket, planes);
    const int64_t first = work->step_of[planes[0] - sweep->tiles.first_plane];
    const int64_t last =
        sweep->is_windowed ? work->step_of[planes[1] - 1 - sweep->tiles.first_plane] : first;
    for (int64_t step = first; step <= last; step++, work->visits++)
      if (work->items) {
        work->items[work->visits] = (wg_keyed){(uint64_t)(step * WG_COLOURS + colour), k};
        sweep->steps[step].points += bucket->points;
        sweep->visited_points += bucket->points;
      }
  }
}

static wg_step *step_of_item(const scheduler *work, int64_t k) {
  return &work->sweep->steps[work->items[k].key / WG_COLOURS];
}

/* The end of the visits from `first` that share a step and a tile. */
static int64_t end_of_task(const scheduler *work, int64_t first, int64_t *points) {
  const wg_bucket *buckets = work->sweep->index.buckets, *own = &buckets[work->items[first].value];
  int64_t end = first;
  for (*points = 0; end < work->visits && work->items[end].key == work->items[first].key; end++) {
    const wg_bucket *bucket = &buckets[work->items[end].value];
    if (bucket->tile[0] != own->tile[0] || bucket->tile[1] != own->tile[1])
      break;
    *points += work->sweep->visits[end].spills ? 0 : bucket->points;
  }
  return end;
}

/* A tile's task may be twice a share. Beyond that, its larger buckets leave it. */
static int64_t spills_for(const wg_step *step, int64_t tile_points, int64_t points) {
  const int64_t share = wg_clamp(step->points / SHARES, LEAST_SHARE, LARGEST_SHARE);
  return points > (tile_points > 2 * share ? share / 8 : share) ? wg_ceil_div(points, share) : 0;
}

static wgrid_status cut_pieces(scheduler *work) {
  wg_sweep *sweep = work->sweep;
  int64_t pieces = 0;
  for (int64_t k = 0, end = 0, tile_points = 0; k < work->visits; k++) {
    if (k == end)
      end = end_of_task(work, k, &tile_points);
    wg_step *step = step_of_item(work, k);
    const wg_bucket *bucket = &sweep->index.buckets[work->items[k].value];
    const int64_t spills = spills_for(step, tile_points, bucket->points);
    sweep->visits[k] =
        (wg_visit){(int32_t)work->items[k].value, (int32_t)step->pieces, (int32_t)spills};
    step->first_piece = pieces - step->pieces;
    step->pieces += spills;
    pieces += spills;
    sweep->most_spills = wg_max(sweep->most_spills, step->pieces);
  }
  WG_NEW(work->arena, sweep->pieces, pieces);
  wg_piece *next = sweep->pieces;
  for (const wg_visit *visit = sweep->visits; visit < sweep->visits + work->visits; visit++)
    for (int32_t number = 0; number < visit->spills; number++)
      *next++ = (wg_piece){visit->bucket, number, visit->spills};
  return WGRID_OK;
}

/* Within a colour the long tasks come first, and the short ones stay in the order of the tiles. */
static wgrid_status make_tasks(scheduler *work) {
  wg_sweep *sweep = work->sweep;
  wg_keyed *tasks;
  WG_NEW(&work->temporary, tasks, work->visits);
  int64_t count = 0;
  for (int64_t first = 0, end, points; first < work->visits; first = end) {
    end = end_of_task(work, first, &points);
    const int shortness = __builtin_clzll((uint64_t)points | (LEAST_SHARE / 8 - 1));
    tasks[count++] =
        (wg_keyed){work->items[first].key << 6 | (uint64_t)shortness, first << 31 | (end - first)};
  }
  WG_TRY(wg_sort_keyed(tasks, count));
  WG_NEW(work->arena, sweep->tasks, count);
  for (int64_t k = 0; k < count; k++)
    sweep->tasks[k] =
        (wg_tile_task){(int32_t)(tasks[k].value >> 31), (int32_t)(tasks[k].value & INT32_MAX)};
  for (int64_t step = 0, next = 0; step < sweep->step_count; step++)
    for (int colour = 0; colour <= WG_COLOURS; colour++) {
      while (next < count && tasks[next].key >> 6 < (uint64_t)(step * WG_COLOURS + colour))
        next++;
      sweep->steps[step].first_task[colour] = next;
    }
  return WGRID_OK;
}

static wgrid_status lay_out(scheduler *work, int64_t window) {
  wg_sweep *sweep = work->sweep;
  WG_NEW(&work->temporary, work->step_of, sweep->tiles.end_plane - sweep->tiles.first_plane);
  cut_steps(work, window);
  WG_NEW(work->arena, sweep->steps, sweep->step_count);
  cut_steps(work, window);
  list_visits(work);
  if (work->visits > INT32_MAX)
    return wg_fail(WGRID_ERROR_LIMIT,
                   "max_memory leaves too few live planes for this job; raise it");
  WG_NEW(&work->temporary, work->items, work->visits);
  list_visits(work);
  WG_TRY(wg_run_check(work->run));
  WG_TRY(wg_sort_keyed(work->items, work->visits));
  WG_TRY(wg_run_check(work->run));
  WG_NEW(work->arena, sweep->visits, work->visits);
  WG_TRY(cut_pieces(work));
  return make_tasks(work);
}

wgrid_status wg_schedule(wg_sweep *sweep, wg_arena *arena, wg_run *run, int64_t capacity,
                         int64_t window) {
  wg_tiles *tiles = &sweep->tiles;
  tiles->capacity = capacity;
  for (wg_half *half = tiles->halves; half <= wg_plane(tiles, tiles->end_plane); half++)
    half->first_slot = half->tiles_before % capacity;
  sweep->is_windowed =
      window > 0 || wg_tiles_in_window(tiles, sweep->index.grid->w_kernel.support) > capacity;
  scheduler work = {.sweep = sweep, .run = run, .arena = arena};
  const wgrid_status status = lay_out(&work, window);
  wg_arena_free(&work.temporary);
  return status;
}
