/* A counting sort. The first pass counts the records, and notes the number of each one's counter.
 * It notes stretches too. Dots would take too much room, so the second pass finds them again. */
#include "spread/sorting.h"

#include <string.h>

#include "spread/counters.h"
#include "spread/journal.h"
#include "support/numeric.h"
#include "support/pages.h"

/* Some of a row's points, among those being located. */
typedef struct segment {
  uint32_t row, first_node, start, end;
} segment;

typedef struct part {
  wg_located located;
  wg_counters *table;
  wg_journal journal;
  int64_t expected;                 /* words in it */
  uint32_t *places;                 /* of the next record, by counter */
  segment segments[WG_LOCATED];     /* for stretches */
  uint32_t value_index[WG_LOCATED]; /* for dots */
  int64_t pending, pending_segments;
  union {
    wg_track tracks[WG_MOST_ROWS];
    wg_baselines baselines;
  };
} part;

typedef struct sorter {
  wg_index *index;
  wg_run *run;
  const wg_index_loops *loops;
  part *parts;
  wg_counters *tables;
  int64_t part_count;
  int is_filling;
} sorter;

/* Counters are met in no order, so they are fetched in a loop of their own. */
static inline void find_counters(wg_counters *table, const uint64_t *keys, int64_t count,
                                 wg_counter **found) {
  const wg_counters fixed = *table;
  for (int64_t k = 0; k < count; k++) {
    found[k] = &fixed.slots[wg_home_slot(&fixed, keys[k] >> WG_KEY_PLANE)];
    __builtin_prefetch(found[k]);
  }
  for (int64_t k = 0; k < count; k++) {
    const uint64_t key = keys[k] >> WG_KEY_PLANE;
    found[k] += found[k]->bucket_key != key; /* the usual collision, without a branch */
    if (found[k]->bucket_key == key)
      continue;
    found[k] = wg_find_counter(&fixed, key);
    if (!found[k]->bucket_key)
      *found[k] = (wg_counter){.bucket_key = key, .number = (uint32_t)table->used++};
  }
}

static inline uint32_t cell_bits(uint64_t key) {
  return 1U << (key & 15) | 0x10000U << (key >> 4 & 15);
}

static inline void count_record(wg_counter *counter, const uint64_t *keys, uint32_t points) {
  const uint32_t extremes = 0x80018001; /* with these, a bucket's box is its whole tile */
  counter->records++;
  counter->points += points;
  for (uint32_t k = 0; k < points && (~counter->cells & extremes); k++)
    counter->cells |= cell_bits(keys[k]);
}

static uint32_t *add_entry(part *own, int64_t words) {
  uint32_t *entry = wg_add_entry(&own->journal, &own->table->arena, words, own->expected);
  if (!entry)
    own->table->missing_bytes = WG_HUGE_PAGE;
  return entry;
}

static void count_dots(part *own) {
  const int64_t count = own->pending;
  const uint64_t *keys = own->located.key;
  wg_counter *counters[WG_LOCATED];
  uint32_t *numbers = add_entry(own, count);
  find_counters(own->table, keys, count, counters);
  for (int64_t k = 0; numbers && k < count; k++) {
    numbers[k] = counters[k]->number;
    counters[k]->records++;
    counters[k]->points++;
    counters[k]->cells |= cell_bits(keys[k]);
  }
}

static void place_dots(const sorter *sort, part *own) {
  const int64_t bytes = sort->index->dot_bytes;
  wg_located *located = &own->located;
  int64_t count = 0;
  const uint32_t *numbers = wg_next_entry(&own->journal, &count);
  char *const dots = sort->index->dots;
  void *places[WG_LOCATED];
  for (int64_t k = 0; k < count; k++) {
    places[k] = dots + own->places[numbers[k]]++ * bytes;
    __builtin_prefetch(places[k], 1);
  }
  if (bytes == WG_NARROW_DOT)
    sort->loops->round_positions(located, count);
  for (int64_t k = 0; k < count; k++) {
    const int32_t tag = (int32_t)(2 * own->value_index[k] + (located->key[k] >> WG_KEY_MIRROR & 1));
    if (bytes == WG_NARROW_DOT)
      *(wg_narrow_dot *)places[k] = (wg_narrow_dot){
          tag, {located->rounded[0][k], located->rounded[1][k], located->rounded[2][k]}};
    else
      *(wg_broad_dot *)places[k] = (wg_broad_dot){
          tag, {located->position[0][k], located->position[1][k], located->position[2][k]}};
  }
}

/* The stretches among the points being located. */
typedef struct cuts {
  int64_t count;
  uint64_t keys[WG_LOCATED];
  uint32_t starts[WG_LOCATED];
  wg_stretch stretches[WG_LOCATED];
} cuts;

/* The first change after point `at`. There is one at the end of each segment. */
static inline uint32_t next_change(const uint64_t *changes, uint32_t at) {
  for (at++; !(changes[at / 64] >> at % 64);)
    at = (at | 63) + 1;
  return at + (uint32_t)__builtin_ctzll(changes[at / 64] >> at % 64);
}

static void cut_stretches(const sorter *sort, part *own, cuts *cut) {
  wg_located *located = &own->located;
  sort->loops->find_changes(located, own->pending);
  int64_t count = 0;
  for (const segment *from = own->segments; from < own->segments + own->pending_segments; from++) {
    located->changes[from->end / 64] |= (uint64_t)1 << from->end % 64;
    for (uint32_t at = from->start, points; at < from->end; at += points, count++) {
      points = (uint32_t)wg_min(next_change(located->changes, at) - at, WG_LONGEST_STRETCH);
      cut->keys[count] = located->key[at];
      cut->starts[count] = at;
      cut->stretches[count] =
          (wg_stretch){from->row, (from->first_node + at - from->start) & 0xffffff, points & 127U,
                       located->key[at] >> WG_KEY_MIRROR & 1};
    }
  }
  cut->count = count;
}

/* An entry is the counters' numbers, and then the stretches. */
enum { STRETCH_WORDS = 1 + sizeof(wg_stretch) / sizeof(uint32_t) };

static void count_stretches(const sorter *sort, part *own) {
  cuts cut;
  wg_counter *counters[WG_LOCATED];
  cut_stretches(sort, own, &cut);
  uint32_t *numbers = add_entry(own, cut.count * STRETCH_WORDS);
  if (!numbers)
    return;
  memcpy(numbers + cut.count, cut.stretches, (size_t)cut.count * sizeof *cut.stretches);
  find_counters(own->table, cut.keys, cut.count, counters);
  for (int64_t k = 0; k < cut.count; k++) {
    numbers[k] = counters[k]->number;
    count_record(counters[k], own->located.key + cut.starts[k], cut.stretches[k].count);
  }
}

static void place_stretches(const sorter *sort, part *own, int thread) {
  enum { ENTRIES_PER_POLL = 1024 };
  int64_t words = 0, entries = 0;
  for (const uint32_t *numbers; (numbers = wg_next_entry(&own->journal, &words));) {
    const int64_t count = words / STRETCH_WORDS;
    for (int64_t k = 0; k < count; k++)
      memcpy(&sort->index->stretches[own->places[numbers[k]]++],
             numbers + count + k * (STRETCH_WORDS - 1), sizeof(wg_stretch));
    if (++entries % ENTRIES_PER_POLL == 0 && wg_run_should_stop(sort->run, thread))
      return;
  }
}

static void emit_pending(const sorter *sort, part *own) {
  if (sort->is_filling)
    place_dots(sort, own);
  else if (own->table->missing_bytes == 0 && wg_make_room(own->table))
    sort->index->dot_bytes ? count_dots(own) : count_stretches(sort, own);
  own->pending = own->pending_segments = 0;
}

static inline void add_span(const sorter *sort, part *own, const wg_track *track, int64_t row,
                            const wg_class *row_class, wg_span span) {
  const double *scale = sort->index->scale;
  for (int64_t node = span.first, count; node < span.end; node += count) {
    count = wg_min(span.end - node, WG_LOCATED);
    if (own->pending + count > WG_LOCATED)
      emit_pending(sort, own);
    const int64_t at = own->pending;
    const double *freq = row_class->freq + node;
    own->pending += count;
    sort->loops->locate(sort->index->grid,
                        &(wg_positions){{freq, freq, freq},
                                        {track->uvw[0] * scale[0], track->uvw[1] * scale[1],
                                         track->uvw[2] * scale[2]},
                                        count},
                        &own->located, at);
    if (!sort->index->dot_bytes)
      own->segments[own->pending_segments++] =
          (segment){(uint32_t)row, (uint32_t)node, (uint32_t)at, (uint32_t)own->pending};
    else if (sort->is_filling)
      for (int64_t k = 0; k < count; k++)
        own->value_index[at + k] = wg_value_index(track, row_class->nodes, node + k);
  }
}

/* With one channel a row is one dot, whose value is in the row's slot. */
static void add_lone_dots(const sorter *sort, part *own, int64_t block) {
  const wg_index *index = sort->index;
  const wg_points *points = index->points;
  const wg_samples *samples = points->samples;
  const int64_t first = block * points->block_rows, rows = wg_rows_in(points, block);
  const int64_t start = points->block_start[block] - points->block_start[index->batch.first_block];
  double(*along)[WG_MOST_ROWS] = own->baselines.along;
  wg_positions positions = {.numbers = {along[0], along[1], along[2]}};
  for (int axis = 0; axis < 3; axis++)
    positions.factor[axis] = index->scale[axis] * samples->freq[0];
  for (int64_t row = first; row < first + rows; row += WG_LOCATED) {
    const int64_t count = wg_min(first + rows - row, WG_LOCATED);
    wg_read_baselines(samples, points->sky, row, count, &own->baselines);
    for (int64_t k = 0; sort->is_filling && k < count; k++)
      own->value_index[k] = (uint32_t)start + points->slot[row + k];
    positions.count = samples->row_state ? 0 : count;
    for (int64_t k = 0; samples->row_state && k < count; k++) {
      for (int axis = 0; axis < 3; axis++)
        along[axis][positions.count] = along[axis][k];
      own->value_index[positions.count] = own->value_index[k];
      positions.count += samples->row_state[row + k] != WG_ROW_EMPTY;
    }
    sort->loops->locate(index->grid, &positions, &own->located, 0);
    own->pending = positions.count;
    emit_pending(sort, own);
  }
}

static void walk_block(const sorter *sort, part *own, int64_t block) {
  const wg_index *index = sort->index;
  const wg_points *points = index->points;
  if (index->dot_bytes && points->samples->channels == 1 && !points->is_compressed) {
    add_lone_dots(sort, own, block);
    return;
  }
  const int64_t first = block * points->block_rows, rows = wg_rows_in(points, block);
  const int64_t in_batch = first - index->batch.first_block * points->block_rows;
  wg_track *tracks = index->tracks ? index->tracks + in_batch : own->tracks;
  wg_read_tracks(points, index->batch, first, rows, tracks);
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
  const int64_t parts = sort->part_count, threads = sort->run->busy_threads;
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

static void fill_part(void *context, int64_t number, int thread) {
  const sorter *sort = context;
  part *own = &sort->parts[number];
  wg_list_places(own->table, own->places);
  if (sort->index->dot_bytes)
    walk_part(context, number, thread);
  else
    place_stretches(sort, own, thread);
}

static wgrid_status sort_points(sorter *sort, wg_arena *arena, wg_arena *temporary) {
  wg_index *index = sort->index;
  const wg_points *points = index->points;
  const int64_t rows = wg_min(index->batch.end_block * points->block_rows, points->samples->rows) -
                       index->batch.first_block * points->block_rows;
  const double fraction = sort->run->expected / 2;
  WG_NEW(temporary, sort->parts, sort->part_count);
  for (int64_t number = 0; number < sort->part_count; number++) {
    const int64_t values = wg_batch_values(
        points, (wg_batch){first_block_of(sort, number), first_block_of(sort, number + 1)});
    sort->parts[number].table = &sort->tables[number];
    sort->parts[number].expected = index->dot_bytes ? values + values / 16 : values / 2;
  }
  if (!index->dot_bytes)
    WG_NEW(arena, index->tracks, rows);
  wg_run_expect(sort->run, fraction);
  WG_TRY(wg_parallel(sort->run, sort->part_count, walk_part, sort));
  WG_TRY(wg_merge_counters(index, arena, sort->run, sort->tables, sort->part_count));
  const int64_t record_bytes =
      index->dot_bytes ? index->dot_bytes : (int64_t)sizeof *index->stretches;
  void *records = wg_allocate(arena, index->records + (index->dot_bytes ? WG_SPARE_DOTS : 0),
                              (size_t)record_bytes);
  if (!records)
    return WGRID_ERROR_MEMORY;
  WG_TRY(wg_touch_pages(sort->run, records, index->records * record_bytes));
  if (index->dot_bytes)
    index->dots = records;
  else
    index->stretches = records;
  for (int64_t number = 0; number < sort->part_count; number++)
    WG_NEW(temporary, sort->parts[number].places, sort->tables[number].used);
  sort->is_filling = 1;
  wg_run_expect(sort->run, fraction);
  return wg_parallel(sort->run, sort->part_count, fill_part, sort);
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

wgrid_status wg_build_index(wg_index *index, wg_arena *arena, wg_run *run,
                            const wg_index_loops *loops) {
  const wg_grid *grid = index->grid;
  for (int axis = 0; axis < 2; axis++)
    index->scale[axis] = (double)((long double)index->points->sky->pixsize[axis] *
                                  (long double)grid->size[axis] / WG_LIGHT_SPEED);
  index->scale[2] =
      wg_is_flat(grid) ? 0 : (double)(1 / ((long double)grid->w_step * WG_LIGHT_SPEED));
  sorter sort = {.index = index,
                 .run = run,
                 .loops = loops,
                 .part_count = count_parts(index, run->busy_threads)};
  wg_arena temporary = {0};
  WG_NEW(&temporary, sort.tables, sort.part_count);
  const wgrid_status status = sort_points(&sort, arena, &temporary);
  for (int64_t number = 0; number < sort.part_count; number++)
    wg_arena_free(&sort.tables[number].arena);
  wg_arena_free(&temporary);
  return status;
}
