#include "spread/counters.h"

#include "support/portions.h"
#include "support/sort.h"

static int64_t slot_count(const wg_counters *table) {
  return table->slots ? (int64_t)1 << table->size_bits : 0;
}

int wg_make_room(wg_counters *table) {
  const int64_t size = slot_count(table);
  if ((size < 1 << 16 ? 4 : 2) * (table->used + WG_LOCATED) <= size)
    return 1;
  const int bits = size ? table->size_bits + 1 : 11;
  wg_counter *old = table->slots;
  wg_counter *grown = wg_allocate(&table->arena, ((int64_t)1 << bits) + 1, sizeof *old);
  if (!grown) {
    table->missing_bytes = (double)(sizeof *old << bits);
    return 0;
  }
  table->slots = grown;
  table->size_bits = bits;
  for (int64_t k = 0; k < size; k++)
    if (old[k].bucket_key)
      *wg_find_counter(table, old[k].bucket_key) = old[k];
  wg_release(&table->arena, old);
  return 1;
}

typedef struct merger {
  wg_index *index;
  const wg_counters *tables;
  int64_t table_count, *first_item; /* of each table */
  wg_keyed *items;                  /* bucket key; slot, and table in the low TABLE_BITS */
  wg_portions portions;
  int64_t buckets[WG_MOST_PORTIONS], records[WG_MOST_PORTIONS], points[WG_MOST_PORTIONS];
} merger;

enum { TABLE_BITS = 24 };

static void list_counters(void *context, int64_t number, int thread) {
  (void)thread;
  const merger *work = context;
  const wg_counter *slots = work->tables[number].slots;
  wg_keyed *next = work->items + work->first_item[number];
  for (int64_t k = 0, end = slot_count(&work->tables[number]); k < end; k++)
    if (slots[k].bucket_key)
      *next++ = (wg_keyed){slots[k].bucket_key, k << TABLE_BITS | number};
}

/* Counters are met in no order, so a later one is fetched ahead. */
static wg_counter *counter_at(const merger *work, int64_t item) {
  enum { AHEAD = 16, TABLE_MASK = (1 << TABLE_BITS) - 1 };
  const int64_t own = work->items[item].value;
  const int64_t coming = work->items[wg_min(item + AHEAD, work->portions.items - 1)].value;
  __builtin_prefetch(&work->tables[coming & TABLE_MASK].slots[coming >> TABLE_BITS]);
  return &work->tables[own & TABLE_MASK].slots[own >> TABLE_BITS];
}

/* The end of the list starts one too. */
static int starts_bucket(const merger *work, int64_t item) {
  return item == 0 || item == work->portions.items ||
         work->items[item].key != work->items[item - 1].key;
}

static int64_t first_item_of(const merger *work, int64_t portion) {
  int64_t item = wg_portion_start(work->portions, portion);
  while (!starts_bucket(work, item))
    item++;
  return item;
}

static void count_buckets(void *context, int64_t portion, int thread) {
  (void)thread;
  merger *work = context;
  int64_t buckets = 0, records = 0, points = 0;
  for (int64_t k = first_item_of(work, portion), end = first_item_of(work, portion + 1); k < end;
       k++) {
    const wg_counter *own = counter_at(work, k);
    buckets += starts_bucket(work, k);
    records += own->records;
    points += own->points;
  }
  work->buckets[portion] = buckets;
  work->records[portion] = records;
  work->points[portion] = points;
}

/* Joins the counters of one bucket, and moves `item` past them. */
static wg_bucket make_bucket(const merger *work, int64_t *item, int64_t first_record) {
  const uint64_t key = work->items[*item].key << WG_KEY_PLANE;
  wg_bucket bucket = {.first = first_record,
                      .tile = {(int32_t)(key >> WG_KEY_TILE_U),
                               (int32_t)(key % ((uint64_t)1 << WG_KEY_TILE_U) >> WG_KEY_TILE_V)},
                      .half_plane =
                          (int32_t)(key % ((uint64_t)1 << WG_KEY_TILE_V) >> WG_KEY_PLANE) -
                          WG_PLANE_BIAS};
  uint32_t cells = 0;
  do {
    wg_counter *own = counter_at(work, *item);
    const uint32_t records = own->records;
    own->records = (uint32_t)first_record + bucket.records;
    bucket.records += records;
    bucket.points += own->points;
    cells |= own->cells;
  } while (!starts_bucket(work, ++*item));
  for (int axis = 0; axis < 2; axis++, cells >>= 16) {
    bucket.low[axis] = (uint8_t)__builtin_ctz(cells);
    bucket.high[axis] = (uint8_t)(31 - __builtin_clz(cells & 0xffff));
  }
  return bucket;
}

static void make_buckets(void *context, int64_t portion, int thread) {
  (void)thread;
  const merger *work = context;
  wg_bucket *next = work->index->buckets + work->buckets[portion];
  int64_t item = first_item_of(work, portion), record = work->records[portion];
  for (const int64_t end = first_item_of(work, portion + 1); item < end; next++) {
    *next = make_bucket(work, &item, record);
    record += next->records;
  }
}

static wgrid_status merge(merger *work, wg_arena *arena, wg_arena *temporary, wg_run *run) {
  wg_index *index = work->index;
  int64_t count = 0;
  WG_NEW(temporary, work->first_item, work->table_count);
  for (int64_t number = 0; number < work->table_count; number++) {
    if (work->tables[number].missing_bytes > 0)
      return wg_out_of_memory(work->tables[number].missing_bytes);
    work->first_item[number] = count;
    count += work->tables[number].used;
  }
  WG_NEW(temporary, work->items, count);
  WG_TRY(wg_parallel(run, work->table_count, list_counters, work));
  WG_TRY(wg_sort_keyed(run, temporary, &work->items, count));
  work->portions = wg_apportion(run, count);
  WG_TRY(wg_parallel(run, work->portions.count, count_buckets, work));
  index->bucket_count = wg_counts_to_starts(work->portions, work->buckets);
  index->records = wg_counts_to_starts(work->portions, work->records);
  index->count = wg_counts_to_starts(work->portions, work->points);
  WG_NEW(arena, index->buckets, index->bucket_count);
  return wg_parallel(run, work->portions.count, make_buckets, work);
}

wgrid_status wg_merge_counters(wg_index *index, wg_arena *arena, wg_run *run,
                               const wg_counters *tables, int64_t table_count) {
  wg_arena temporary = {0};
  merger work = {.index = index, .tables = tables, .table_count = table_count};
  const wgrid_status status = merge(&work, arena, &temporary, run);
  wg_arena_free(&temporary);
  return status;
}

void wg_list_places(const wg_counters *table, uint32_t *places) {
  for (int64_t k = 0, end = slot_count(table); k < end; k++)
    if (table->slots[k].bucket_key)
      places[table->slots[k].number] = table->slots[k].records;
}
