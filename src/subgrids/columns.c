/* Sorts a batch's buckets into columns. Nothing here depends on the number of threads. */
#include "subgrids/subgrids.h"
#include "support/portions.h"
#include "support/sort.h"

enum { LARGEST_COLUMN = 1 << 20 }; /* points; a task must be short, to be interrupted */

/* A bucket's key, from its lowest bit: its rise, its block along v and u, and its slab. */
enum { KEY_V = 9, KEY_U = 27, KEY_SLAB = 45 };

/* A point takes as long as so many cells of a subgrid. */
enum { CELLS_PER_POINT = 40 };

typedef struct column_finder {
  const wg_index *index;
  wg_subgrids *subgrids;
  wg_columns *columns;
  wg_arena temporary;
  wg_portions portions;
  wg_keyed *buckets;
  int64_t quota;
  wg_column *whole; /* before they are cut; their visits are among `buckets` */
  wg_keyed *order;
  int64_t count;
} column_finder;

static int64_t filters_for(const wg_grid *grid, const wg_bucket *bucket) {
  const int64_t rise = wg_rise(grid, wg_slab_of(grid, bucket), bucket->half_plane);
  return 1 + wg_max(wg_folded(rise), wg_folded(rise + grid->w_kernel.support - 1));
}

int64_t wg_count_filters(const wg_index *index) {
  int64_t count = 0;
  for (int64_t k = 0; k < index->bucket_count; k++)
    count = wg_max(count, filters_for(index->grid, &index->buckets[k]));
  return count;
}

static void key_buckets(void *context, int64_t portion, int thread) {
  (void)thread;
  const column_finder *find = context;
  const wg_grid *grid = find->index->grid;
  const int32_t tiles = (int32_t)(find->subgrids->block / WG_TILE);
  const int64_t end = wg_portion_start(find->portions, portion + 1);
  for (int64_t k = wg_portion_start(find->portions, portion); k < end; k++) {
    const wg_bucket *bucket = &find->index->buckets[k];
    const int64_t slab = wg_slab_of(grid, bucket);
    const uint64_t key = (uint64_t)(2 * wg_folded(slab) + (slab < 0)) << KEY_SLAB |
                         (uint64_t)(bucket->tile[0] / tiles) << KEY_U |
                         (uint64_t)(bucket->tile[1] / tiles) << KEY_V |
                         (uint64_t)(wg_rise(grid, slab, bucket->half_plane) + WG_MOST_FILTERS);
    find->buckets[k] = (wg_keyed){key, k};
  }
}

static const wg_bucket *bucket_at(const column_finder *find, int64_t k) {
  return &find->index->buckets[find->buckets[k].value];
}

static int starts_column(const column_finder *find, int64_t k) {
  return k == 0 || k == find->index->bucket_count ||
         (find->buckets[k].key ^ find->buckets[k - 1].key) >> KEY_V;
}

/* Marks the responses that a column needs, and counts its planes. */
static int64_t need_responses(const column_finder *find, const wg_column *column) {
  const wg_grid *grid = find->index->grid;
  uint8_t *is_needed = find->subgrids->sizes[column->size / WG_TILE].is_needed;
  int64_t planes = 0, next = INT64_MIN;
  for (int64_t k = column->first_visit; k < column->first_visit + column->visits; k++) {
    const int64_t first = wg_rise(grid, column->slab, bucket_at(find, k)->half_plane);
    for (next = wg_max(next, first); next < first + grid->w_kernel.support; next++, planes++)
      is_needed[wg_folded(next)] = 1;
  }
  return planes;
}

static wg_column measure_column(const column_finder *find, int64_t first) {
  const wg_grid *grid = find->index->grid;
  wg_column column = {.first_visit = first,
                      .slab = (int32_t)wg_slab_of(grid, bucket_at(find, first)),
                      .low = {INT32_MAX, INT32_MAX}};
  do {
    const wg_bucket *bucket = bucket_at(find, first + column.visits++);
    column.points += (int32_t)bucket->points;
    for (int axis = 0; axis < 2; axis++) {
      const int32_t corner = bucket->tile[axis] * WG_TILE;
      column.low[axis] = (int32_t)wg_min(column.low[axis], corner + bucket->low[axis]);
      column.end[axis] =
          (int32_t)wg_max(column.end[axis], corner + bucket->high[axis] + grid->kernel.support);
    }
  } while (!starts_column(find, first + column.visits));
  const int64_t filters = wg_max(filters_for(grid, bucket_at(find, first)),
                                 filters_for(grid, bucket_at(find, first + column.visits - 1)));
  const int64_t side = wg_max(column.end[0] - column.low[0], column.end[1] - column.low[1]);
  column.pad = (int32_t)find->subgrids->filters[filters - 1].pad;
  column.size = (int32_t)wg_fft_size(side + 2 * (int64_t)column.pad);
  return column;
}

/* Within a slab the long columns come first, and like ones stay in the order of their blocks. */
static wgrid_status measure_columns(column_finder *find, wg_run *run) {
  for (int64_t k = 0; k < find->index->bucket_count; k++)
    find->count += starts_column(find, k);
  WG_NEW(&find->temporary, find->whole, find->count);
  WG_NEW(&find->temporary, find->order, find->count);
  for (int64_t number = 0, first = 0; number < find->count; first += find->whole[number++].visits) {
    const wg_column column = find->whole[number] = measure_column(find, first);
    const int64_t planes = need_responses(find, &column),
                  cells = planes * column.size * column.size;
    const int shortness =
        __builtin_clzll((uint64_t)(column.points + cells / CELLS_PER_POINT) | WG_LEAST_COLUMN / 2);
    find->order[number] = (wg_keyed){(uint64_t)(wg_folded(column.slab) << 6 | shortness), number};
    find->subgrids->largest_size = wg_max(find->subgrids->largest_size, column.size);
    find->columns->planes += (double)planes;
    find->columns->cells += (double)cells;
  }
  return wg_sort_keyed(run, &find->temporary, &find->order, find->count);
}

/* Only counts the columns and the visits until they have memory. Returns the visits. */
static int64_t cut_columns(const column_finder *find) {
  wg_columns *columns = find->columns;
  int64_t visits = 0;
  wg_column uncounted = {0}, *last = &uncounted;
  columns->count = 0;
  for (int64_t number = 0; number < find->count; number++) {
    const wg_column *whole = &find->whole[find->order[number].value];
    for (int64_t k = whole->first_visit; k < whole->first_visit + whole->visits; k++) {
      const int32_t points = (int32_t)bucket_at(find, k)->points,
                    pieces = (int32_t)wg_ceil_div(points, find->quota);
      for (int32_t piece = 0; piece < pieces; piece++, visits++) {
        const int is_first = k == whole->first_visit && piece == 0;
        if (is_first || last->points + points / pieces > find->quota * 3 / 2) {
          last = columns->list ? &columns->list[columns->count] : &uncounted;
          columns->count++;
          *last = *whole;
          last->first_visit = visits;
          last->visits = last->points = 0;
          last->is_sequel = !is_first;
        }
        last->visits++;
        last->points += points / pieces;
        if (columns->visits)
          columns->visits[visits] = (wg_piece){(int32_t)find->buckets[k].value, piece, pieces};
      }
    }
  }
  return visits;
}

static wgrid_status list_columns(column_finder *find, wg_arena *arena, wg_run *run) {
  WG_NEW(&find->temporary, find->buckets, find->index->bucket_count);
  WG_TRY(wg_parallel(run, find->portions.count, key_buckets, find));
  WG_TRY(wg_sort_keyed(run, &find->temporary, &find->buckets, find->index->bucket_count));
  WG_TRY(measure_columns(find, run));
  const int64_t visits = cut_columns(find);
  WG_NEW(arena, find->columns->visits, visits);
  WG_NEW(arena, find->columns->list, find->columns->count);
  cut_columns(find);
  return WGRID_OK;
}

static wg_tile_box box_of_column(const void *list, int64_t number) {
  const wg_column *column = (const wg_column *)list + number;
  wg_tile_box box = {.first_half = column->slab, .halves = 1};
  for (int axis = 0; axis < 2; axis++) {
    int64_t cells[2];
    wg_reach_of(column, axis, cells);
    box.first[axis] = cells[0] / WG_TILE;
    box.last[axis] = (cells[1] - 1) / WG_TILE;
  }
  return box;
}

wgrid_status wg_find_columns(wg_columns *columns, wg_sweep *sweep, wg_subgrids *subgrids,
                             wg_arena *arena, wg_run *run) {
  const wg_index *index = &sweep->index;
  column_finder find = {
      .index = index,
      .subgrids = subgrids,
      .columns = columns,
      .portions = wg_apportion(run, index->bucket_count),
      .quota = wg_clamp(index->count / WG_LEAST_COLUMNS, WG_LEAST_COLUMN, LARGEST_COLUMN)};
  const wgrid_status status = list_columns(&find, arena, run);
  wg_arena_free(&find.temporary);
  WG_TRY(status);
  wg_tiles *tiles = &sweep->tiles;
  WG_TRY(wg_map_boxes(tiles, arena, run,
                      (wg_tile_boxes){columns->list, columns->count, box_of_column}));
  WG_NEW(arena, columns->first, tiles->end_plane - tiles->first_plane + 1);
  for (int64_t k = 0; k < columns->count; k++)
    columns->first[wg_folded(columns->list[k].slab) - tiles->first_plane + 1]++;
  for (int64_t slab = 0; slab < tiles->end_plane - tiles->first_plane; slab++)
    columns->first[slab + 1] += columns->first[slab];
  return WGRID_OK;
}

wgrid_status wg_schedule_slabs(wg_sweep *sweep, const wg_columns *columns, wg_arena *arena,
                               int64_t capacity) {
  const wg_tiles *tiles = &sweep->tiles;
  WG_TRY(wg_cut_steps(sweep, arena, capacity, 0, 0));
  for (wg_step *step = sweep->steps; step < sweep->steps + sweep->step_count; step++) {
    for (int64_t k = columns->first[step->finished[0] - tiles->first_plane];
         k < columns->first[step->finished[1] - tiles->first_plane]; k++)
      step->points += columns->list[k].points;
    sweep->visited_points += step->points;
  }
  return WGRID_OK;
}
