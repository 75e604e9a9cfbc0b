/* A counting sort. Each part of the rows counts its records in a hash table of its own, since few
 * of all possible buckets exist. The order is that of the rows, however many parts there are. */
#include "spread/index.h"

#include <string.h>

#include "support/numeric.h"
#include "support/sort.h"

typedef struct counter {
  uint64_t bucket_key; /* never 0, for the plane's bias */
  uint32_t records;    /* then the place of the next one */
  uint32_t points;
  uint32_t cells; /* a bit for each first cell along u, and 16 more along v */
} counter;

/* Some of a row's points, among those being located. */
typedef struct segment {
  uint32_t row, first_node, count;
} segment;

typedef struct part {
  _Alignas(64) wg_arena arena;
  counter *counters;
  int64_t used;
  int size_bits;
  double missing_bytes; /* of an allocation that failed */
  wg_located located;
  segment segments[WG_LOCATED];     /* for stretches */
  uint32_t value_index[WG_LOCATED]; /* for dots */
  int64_t pending, pending_segments;
  wg_track tracks[WG_MOST_ROWS];
} part;

typedef struct sorter {
  wg_index *index;
  wg_run *run;
  wg_locator *locate;
  part *parts;
  int64_t part_count;
  int use_dots, is_filling;
} sorter;

static inline uint64_t home_of(const part *own, uint64_t bucket_key) {
  return bucket_key * 0x9e3779b97f4a7c15 >> (64 - own->size_bits);
}

static inline counter *probe(const part *own, uint64_t bucket_key) {
  const uint64_t mask = ((uint64_t)1 << own->size_bits) - 1;
  uint64_t at = home_of(own, bucket_key);
  while (own->counters[at].bucket_key != bucket_key && own->counters[at].bucket_key)
    at = (at + 1) & mask;
  return &own->counters[at];
}

/* Keeps the table at most half full, whatever the pending points add. */
static int make_room(part *own) {
  const int64_t size = own->counters ? (int64_t)1 << own->size_bits : 0;
  if (2 * (own->used + WG_LOCATED) <= size)
    return 1;
  const int bits = size ? own->size_bits + 1 : 11;
  counter *old = own->counters, *grown = wg_allocate(&own->arena, (int64_t)1 << bits, sizeof *old);
  if (!grown) {
    own->missing_bytes = (double)(sizeof *old << bits);
    return 0;
  }
  own->counters = grown;
  own->size_bits = bits;
  for (int64_t k = 0; k < size; k++)
    if (old[k].bucket_key)
      *probe(own, old[k].bucket_key) = old[k];
  wg_release(&own->arena, old);
  return 1;
}

static inline int64_t key_field(uint64_t key, int axis) {
  if (axis == 2)
    return (int64_t)(key % ((uint64_t)1 << WG_KEY_TILE_V) >> WG_KEY_PLANE) - WG_PLANE_BIAS;
  return (int64_t)(axis ? key % ((uint64_t)1 << WG_KEY_TILE_U) >> WG_KEY_TILE_V
                        : key >> WG_KEY_TILE_U);
}

static inline uint32_t cell_bits(uint64_t key) {
  return 1U << (key & 15) | 0x10000U << (key >> 4 & 15);
}

static inline void count_record(part *own, uint64_t key, uint32_t points, uint32_t cells) {
  counter *found = probe(own, key >> WG_KEY_PLANE);
  own->used += !found->bucket_key;
  *found = (counter){key >> WG_KEY_PLANE, found->records + 1, found->points + points,
                     found->cells | cells};
}

static inline uint32_t next_place(const part *own, uint64_t key) {
  return probe(own, key >> WG_KEY_PLANE)->records++;
}

/* Tables and dots are met in no order, so each is fetched in a loop of its own. */
static void emit_dots(const sorter *sort, part *own) {
  const int64_t count = own->pending, dot_bytes = 4 * sort->index->machine.real_bytes;
  const uint64_t *keys = own->located.key;
  for (int64_t k = 0; k < count; k++)
    __builtin_prefetch(&own->counters[home_of(own, keys[k] >> WG_KEY_PLANE)]);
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

static void emit_stretches(const sorter *sort, part *own) {
  const uint64_t *keys = own->located.key;
  for (const segment *from = own->segments; from < own->segments + own->pending_segments; from++)
    for (uint32_t done = 0, count; done < from->count; done += count, keys += count) {
      const int64_t most = wg_min(WG_LONGEST_STRETCH, from->count - done);
      uint32_t cells = cell_bits(keys[0]);
      for (count = 1; count < most && (keys[count] ^ keys[0]) >> WG_KEY_MIRROR == 0; count++)
        cells |= cell_bits(keys[count]);
      if (sort->is_filling)
        sort->index->stretches[next_place(own, keys[0])] =
            (wg_stretch){from->row, (from->first_node + done) & 0xffffff, count & 127,
                         keys[0] >> WG_KEY_MIRROR & 1};
      else
        count_record(own, keys[0], count, cells);
    }
}

static void emit_pending(const sorter *sort, part *own) {
  sort->locate(sort->index->grid, &own->located, own->pending);
  if (sort->is_filling || make_room(own))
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
          (segment){(uint32_t)row, (uint32_t)node, (uint32_t)count};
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

static void walk_part(void *context, int64_t number, int thread) {
  const sorter *sort = context;
  const wg_batch batch = sort->index->batch;
  const int64_t blocks = batch.end_block - batch.first_block;
  const int64_t end = batch.first_block + (number + 1) * blocks / sort->part_count;
  for (int64_t block = batch.first_block + number * blocks / sort->part_count;
       block < end && !wg_run_should_stop(sort->run, thread); block++)
    walk_block(sort, &sort->parts[number], block);
}

static counter *counter_at(const sorter *sort, wg_keyed item) {
  return &sort->parts[item.value % sort->part_count].counters[item.value / sort->part_count];
}

/* Joins the parts' counters of one bucket, and points each at its first record. */
static wg_bucket make_bucket(const sorter *sort, const wg_keyed *items, int64_t count,
                             int64_t first) {
  const uint64_t key = items->key << WG_KEY_PLANE;
  wg_bucket bucket = {.first = first,
                      .tile = {(int32_t)key_field(key, 0), (int32_t)key_field(key, 1)},
                      .half_plane = (int32_t)key_field(key, 2)};
  uint32_t cells = 0;
  for (int64_t k = 0; k < count; k++) {
    counter *own = counter_at(sort, items[k]);
    const uint32_t records = own->records;
    own->records = (uint32_t)first + bucket.records;
    bucket.records += records;
    bucket.points += own->points;
    cells |= own->cells;
  }
  for (int axis = 0; axis < 2; axis++, cells >>= 16) {
    bucket.low[axis] = (uint8_t)__builtin_ctz(cells);
    bucket.high[axis] = (uint8_t)(31 - __builtin_clz(cells & 0xffff));
  }
  return bucket;
}

static wgrid_status merge_counters(const sorter *sort, wg_arena *arena, wg_arena *temporary) {
  wg_index *index = sort->index;
  int64_t count = 0;
  for (int64_t number = 0; number < sort->part_count; number++) {
    if (sort->parts[number].missing_bytes > 0)
      return wg_out_of_memory(sort->parts[number].missing_bytes);
    count += sort->parts[number].used;
  }
  wg_keyed *items;
  WG_NEW(temporary, items, count);
  for (int64_t number = 0, next = 0; number < sort->part_count; number++) {
    const part *own = &sort->parts[number];
    for (int64_t k = 0; own->counters && k < (int64_t)1 << own->size_bits; k++)
      if (own->counters[k].bucket_key)
        items[next++] = (wg_keyed){own->counters[k].bucket_key, k * sort->part_count + number};
  }
  WG_TRY(wg_run_check(sort->run));
  WG_TRY(wg_sort_keyed(items, count));
  WG_TRY(wg_run_check(sort->run));
  int64_t buckets = 0;
  for (int64_t k = 0; k < count; k++)
    buckets += k == 0 || items[k].key != items[k - 1].key;
  WG_NEW(arena, index->buckets, buckets);
  for (int64_t first = 0, end = 0; first < count; first = end) {
    while (end < count && items[end].key == items[first].key)
      end++;
    const wg_bucket bucket = make_bucket(sort, items + first, end - first, index->records);
    index->buckets[index->bucket_count++] = bucket;
    index->count += bucket.points;
    index->records += bucket.records;
  }
  return WGRID_OK;
}

static wgrid_status sort_points(sorter *sort, wg_arena *arena, wg_arena *temporary) {
  wg_index *index = sort->index;
  const wg_points *points = index->points;
  const int64_t rows = wg_min(index->batch.end_block * points->block_rows, points->samples->rows) -
                       index->batch.first_block * points->block_rows;
  const double share = sort->run->span / 2;
  if (!sort->use_dots)
    WG_NEW(arena, index->tracks, rows);
  wg_run_expect(sort->run, share);
  WG_TRY(wg_parallel(sort->run, sort->part_count, walk_part, sort));
  WG_TRY(merge_counters(sort, arena, temporary));
  if (sort->use_dots)
    index->dots = wg_allocate(arena, 4 * index->records, (size_t)index->machine.real_bytes);
  else
    index->stretches = wg_allocate(arena, index->records, sizeof *index->stretches);
  if (!index->dots && !index->stretches)
    return WGRID_ERROR_MEMORY;
  sort->is_filling = 1;
  wg_run_expect(sort->run, share);
  return wg_parallel(sort->run, sort->part_count, walk_part, sort);
}

wgrid_status wg_build_index(wg_index *index, wg_arena *arena, wg_run *run, wg_locator *locate,
                            int use_dots) {
  const wg_grid *grid = index->grid;
  for (int axis = 0; axis < 2; axis++)
    index->scale[axis] = (double)((long double)index->points->sky->pixsize[axis] *
                                  (long double)grid->size[axis] / WG_LIGHT_SPEED);
  index->scale[2] =
      wg_is_flat(grid) ? 0 : (double)(1 / ((long double)grid->w_step * WG_LIGHT_SPEED));
  /* Few points are not worth many tables. Many need short tasks, to be interrupted. */
  const int64_t values = wg_batch_values(index->points, index->batch);
  const int64_t wanted = wg_max(wg_min(run->nthreads, values >> 14), values >> 23);
  const int64_t even = wanted > run->nthreads ? wg_round_up(wanted, run->nthreads) : wanted;
  sorter sort = {.index = index,
                 .run = run,
                 .locate = locate,
                 .part_count = wg_clamp(even, 1, index->batch.end_block - index->batch.first_block),
                 .use_dots = use_dots};
  wg_arena temporary = {0};
  WG_NEW(&temporary, sort.parts, sort.part_count);
  const wgrid_status status = sort_points(&sort, arena, &temporary);
  for (int64_t number = 0; number < sort.part_count; number++)
    wg_arena_free(&sort.parts[number].arena);
  wg_arena_free(&temporary);
  return status;
}
