/* A counting sort of the points. The order is that of the rows, however many parts share them. */
#include "spread/index.h"

#include <string.h>

#include "spread/counters.h"
#include "support/numeric.h"
#include "support/pages.h"

/* Some of a row's points, among those being located. */
typedef struct segment {
  uint32_t row, first_node, start, count;
} segment;

/* A stretch, among the points being located. */
typedef struct cut {
  uint16_t last;
  uint8_t count, segment;
  uint32_t cells;
} cut;

_Static_assert(WG_LOCATED <= 256, "a cut numbers its segment in a byte");

typedef struct part {
  wg_located located;
  wg_counters *table;
  segment segments[WG_LOCATED]; /* for stretches */
  cut cuts[WG_LOCATED];
  uint32_t value_index[WG_LOCATED]; /* for dots */
  int64_t pending, pending_segments;
  wg_track tracks[WG_MOST_ROWS];
} part;

typedef struct sorter {
  wg_index *index;
  wg_run *run;
  wg_locator *locate;
  part *parts;
  wg_counters *tables;
  int64_t part_count;
  int use_dots, is_filling;
} sorter;

static inline uint32_t cell_bits(uint64_t key) {
  return 1U << (key & 15) | 0x10000U << (key >> 4 & 15);
}

static inline void count_record(part *own, uint64_t key, uint32_t points, uint32_t cells) {
  wg_counter *found = wg_find_counter(own->table, key >> WG_KEY_PLANE);
  own->table->used += !found->bucket_key;
  *found = (wg_counter){key >> WG_KEY_PLANE, found->records + 1, found->points + points,
                        found->cells | cells};
}

static inline uint32_t next_place(const part *own, uint64_t key) {
  return wg_find_counter(own->table, key >> WG_KEY_PLANE)->records++;
}

__attribute__((always_inline)) static inline void fetch_counter(const part *own, uint64_t key) {
  __builtin_prefetch(&own->table->slots[wg_home_slot(own->table, key >> WG_KEY_PLANE)]);
}

/* Counters and records are met in no order, so each is fetched in a loop of its own. */
static void emit_dots(const sorter *sort, part *own) {
  const int64_t count = own->pending, dot_bytes = 4 * sort->index->machine.real_bytes;
  const uint64_t *keys = own->located.key;
  for (int64_t k = 0; k < count; k++)
    fetch_counter(own, keys[k]);
  if (!sort->is_filling) {
    for (int64_t k = 0; k < count; k++)
      count_record(own, keys[k], 1, cell_bits(keys[k]));
    return;
  }
  void *places[WG_LOCATED];
  for (int64_t k = 0; k < count; k++) {
    places[k] = (char *)sort->index->dots + next_place(own, keys[k]) * dot_bytes;
    __builtin_prefetch(places[k], 1);
  }
  const double per_cell = 1 / wg_dot_unit(sort->index->machine);
  for (int64_t k = 0; k < count; k++) {
    const int64_t tag = 2 * (int64_t)own->value_index[k] + (int64_t)(keys[k] >> WG_KEY_MIRROR & 1);
    const double u = own->located.position[0][k] * per_cell,
                 v = own->located.position[1][k] * per_cell;
    const double w = own->located.position[2][k] * per_cell;
    if (dot_bytes == sizeof(int32_t[4]))
      memcpy(places[k], (int32_t[4]){(int32_t)tag, (int32_t)u, (int32_t)v, (int32_t)w},
             sizeof(int32_t[4]));
    else
      memcpy(places[k], (int64_t[4]){tag, (int64_t)u, (int64_t)v, (int64_t)w}, sizeof(int64_t[4]));
  }
}

/* Stretches are short, so their ends are found without branches. Returns their count. */
static inline int64_t cut_stretches(part *own, int needs_cells) {
  const uint64_t *keys = own->located.key;
  int64_t last = -1, at = 0;
  for (const segment *from = own->segments; from < own->segments + own->pending_segments; from++) {
    uint64_t previous = ~keys[at];
    uint32_t cells = 0, count = 0;
    for (uint32_t k = 0; k < from->count; k++, at++) {
      const uint32_t is_new =
          ((keys[at] ^ previous) >> WG_KEY_MIRROR != 0) | (count == WG_LONGEST_STRETCH);
      previous = keys[at];
      last += is_new;
      count = (count & (is_new - 1)) + 1;
      if (needs_cells)
        cells = (cells & (is_new - 1)) | cell_bits(previous);
      own->cuts[last] = (cut){(uint16_t)at, (uint8_t)count, (uint8_t)(from - own->segments), cells};
    }
  }
  return last + 1;
}

static void emit_stretches(const sorter *sort, part *own) {
  const uint64_t *keys = own->located.key;
  const cut *cuts = own->cuts;
  const int64_t count = sort->is_filling ? cut_stretches(own, 0) : cut_stretches(own, 1);
  for (int64_t k = 0; k < count; k++)
    fetch_counter(own, keys[cuts[k].last]);
  if (!sort->is_filling) {
    for (int64_t k = 0; k < count; k++)
      count_record(own, keys[cuts[k].last], cuts[k].count, cuts[k].cells);
    return;
  }
  wg_stretch *places[WG_LOCATED];
  for (int64_t k = 0; k < count; k++) {
    places[k] = sort->index->stretches + next_place(own, keys[cuts[k].last]);
    __builtin_prefetch(places[k], 1);
  }
  for (int64_t k = 0; k < count; k++) {
    const segment *from = &own->segments[cuts[k].segment];
    const uint32_t node = from->first_node + (cuts[k].last + 1U - cuts[k].count - from->start);
    *places[k] = (wg_stretch){from->row, node & 0xffffff, cuts[k].count & 127U,
                              keys[cuts[k].last] >> WG_KEY_MIRROR & 1};
  }
}

static void emit_pending(const sorter *sort, part *own) {
  sort->locate(sort->index->grid, &own->located, own->pending);
  if (sort->is_filling || wg_make_room(own->table))
    (sort->use_dots ? emit_dots : emit_stretches)(sort, own);
  own->pending = own->pending_segments = 0;
}

static inline void add_span(const sorter *sort, part *own, const wg_track *track, int64_t row,
                            const wg_class *row_class, wg_span span) {
  const double *scale = sort->index->scale, *freq = row_class->freq;
  const double u = track->uvw[0] * scale[0], v = track->uvw[1] * scale[1],
               w = track->uvw[2] * scale[2];
  for (int64_t node = span.first, count; node < span.end; node += count) {
    count = wg_min(span.end - node, WG_LOCATED);
    if (own->pending + count > WG_LOCATED)
      emit_pending(sort, own);
    const int64_t at = own->pending;
    own->pending += count;
    for (int64_t k = 0; k < count; k++) {
      own->located.position[0][at + k] = u * freq[node + k];
      own->located.position[1][at + k] = v * freq[node + k];
      own->located.position[2][at + k] = w * freq[node + k];
    }
    if (!sort->use_dots)
      own->segments[own->pending_segments++] =
          (segment){(uint32_t)row, (uint32_t)node, (uint32_t)at, (uint32_t)count};
    else if (sort->is_filling)
      for (int64_t k = 0; k < count; k++)
        own->value_index[at + k] = wg_value_index(track, row_class->nodes, node + k);
  }
}

/* With one channel a row is one dot, and finding its spans would cost more than sorting it. */
static void add_lone_dots(const sorter *sort, part *own, const wg_track *tracks, int64_t first,
                          int64_t rows) {
  const wg_samples *samples = sort->index->points->samples;
  const double *scale = sort->index->scale;
  const double u = scale[0], v = scale[1], w = scale[2], freq = samples->freq[0];
  for (int64_t k = 0; k < rows; emit_pending(sort, own)) {
    int64_t at = 0;
    for (; k < rows && at < WG_LOCATED; k++) {
      if (wg_state_of(samples, first + k) == WG_ROW_EMPTY)
        continue;
      own->located.position[0][at] = tracks[k].uvw[0] * u * freq;
      own->located.position[1][at] = tracks[k].uvw[1] * v * freq;
      own->located.position[2][at] = tracks[k].uvw[2] * w * freq;
      own->value_index[at++] = wg_value_index(&tracks[k], 1, 0);
    }
    own->pending = at;
  }
}

static void walk_block(const sorter *sort, part *own, int64_t block) {
  const wg_index *index = sort->index;
  const wg_points *points = index->points;
  const int64_t first = block * points->block_rows, rows = wg_rows_in(points, block);
  const int64_t in_batch = first - index->batch.first_block * points->block_rows;
  wg_track *tracks = index->tracks ? index->tracks + in_batch : own->tracks;
  if (!index->tracks || !sort->is_filling)
    wg_read_tracks(points, index->batch, first, rows, tracks);
  if (sort->use_dots && points->samples->channels == 1 && !points->is_compressed) {
    add_lone_dots(sort, own, tracks, first, rows);
    return;
  }
  for (int64_t k = 0; k < rows; k++) {
    const wg_class *row_class = &points->classes[tracks[k].class_index];
    for (wg_span span = {0}; wg_next_span(points, first + k, row_class, &span);)
      add_span(sort, own, &tracks[k], in_batch + k, row_class, span);
  }
  emit_pending(sort, own);
}

/* The threads take the parts in rounds. The last rounds are ever shorter, so that little is left
 * for one thread to finish alone. */
static int64_t portions_in_last(int64_t parts, int64_t threads) {
  const int64_t last = wg_min(parts, threads), last_two = wg_min(parts, 2 * threads);
  return last + 3 * (last_two - last) + 6 * (parts - last_two);
}

static int64_t first_block_of(const sorter *sort, int64_t number) {
  const wg_batch batch = sort->index->batch;
  const int64_t parts = sort->part_count, threads = sort->run->nthreads;
  return batch.end_block - (batch.end_block - batch.first_block) *
                               portions_in_last(parts - number, threads) /
                               portions_in_last(parts, threads);
}

static void walk_part(void *context, int64_t number, int thread) {
  const sorter *sort = context;
  for (int64_t block = first_block_of(sort, number), end = first_block_of(sort, number + 1);
       block < end && !wg_run_should_stop(sort->run, thread); block++)
    walk_block(sort, &sort->parts[number], block);
}

static wgrid_status sort_points(sorter *sort, wg_arena *arena, wg_arena *temporary) {
  wg_index *index = sort->index;
  const wg_points *points = index->points;
  const int64_t rows = wg_min(index->batch.end_block * points->block_rows, points->samples->rows) -
                       index->batch.first_block * points->block_rows;
  const double fraction = sort->run->span / 2;
  WG_NEW(temporary, sort->parts, sort->part_count);
  for (int64_t number = 0; number < sort->part_count; number++)
    sort->parts[number].table = &sort->tables[number];
  if (!sort->use_dots)
    WG_NEW(arena, index->tracks, rows);
  wg_run_expect(sort->run, fraction);
  WG_TRY(wg_parallel(sort->run, sort->part_count, walk_part, sort));
  WG_TRY(wg_merge_counters(index, arena, sort->run, sort->tables, sort->part_count));
  const int64_t record_bytes =
      sort->use_dots ? 4 * index->machine.real_bytes : (int64_t)sizeof *index->stretches;
  void *records = wg_allocate(arena, index->records, (size_t)record_bytes);
  if (!records)
    return WGRID_ERROR_MEMORY;
  WG_TRY(wg_touch_pages(sort->run, records, index->records * record_bytes));
  if (sort->use_dots)
    index->dots = records;
  else
    index->stretches = records;
  sort->is_filling = 1;
  wg_run_expect(sort->run, fraction);
  return wg_parallel(sort->run, sort->part_count, walk_part, sort);
}

/* Few points are not worth many tables. More are worth several to a thread, so that the threads
 * end together. Very many need short tasks, to be interrupted. */
static int64_t count_parts(const wg_index *index, int64_t threads) {
  const int64_t values = wg_batch_values(index->points, index->batch);
  const int64_t balanced = threads > 1 ? wg_min(4 * threads, values >> 19) : 1;
  const int64_t wanted = wg_max(wg_min(threads, values >> 14), wg_max(balanced, values >> 23));
  const int64_t even = wanted > threads ? wg_round_up(wanted, threads) : wanted;
  return wg_clamp(even, 1, index->batch.end_block - index->batch.first_block);
}

wgrid_status wg_build_index(wg_index *index, wg_arena *arena, wg_run *run, wg_locator *locate,
                            int use_dots) {
  const wg_grid *grid = index->grid;
  for (int axis = 0; axis < 2; axis++)
    index->scale[axis] = (double)((long double)index->points->sky->pixsize[axis] *
                                  (long double)grid->size[axis] / WG_LIGHT_SPEED);
  index->scale[2] =
      wg_is_flat(grid) ? 0 : (double)(1 / ((long double)grid->w_step * WG_LIGHT_SPEED));
  sorter sort = {.index = index,
                 .run = run,
                 .locate = locate,
                 .part_count = count_parts(index, run->nthreads),
                 .use_dots = use_dots};
  wg_arena temporary = {0};
  WG_NEW(&temporary, sort.tables, sort.part_count);
  const wgrid_status status = sort_points(&sort, arena, &temporary);
  for (int64_t number = 0; number < sort.part_count; number++)
    wg_arena_free(&sort.tables[number].arena);
  wg_arena_free(&temporary);
  return status;
}
