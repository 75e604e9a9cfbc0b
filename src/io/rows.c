/* Two passes over the blocks of a share: one counts the rows to keep, and one stores them. */
#include "io/reader.h"

#ifdef WGRID_HAVE_CFITSIO

#include <inttypes.h>
#include <math.h>
#include <stdio.h>

#include "io/samples.h"
#include "records/results.h"
#include "support/array.h"
#include "support/numeric.h"
#include "support/pages.h"
#include "support/threads.h"

/* Each thread has a buffer, and a few of them use up the memory's bandwidth. */
enum { MOST_THREADS = 4, BYTES_PER_THREAD = 1 << 22 };

typedef struct passes {
  const wg_reader *reader;
  wgrid_observation *obs;
  int64_t first, last;    /* the share is the groups from `first` up to `last` */
  int64_t length, blocks; /* groups in a block, and blocks in the share */
  int64_t *row;           /* the first row of each block; lastly the count of rows */
  unsigned char *buffers[MOST_THREADS];
  wg_tally tallies[MOST_THREADS];
  atomic_int has_failed;
} passes;

/* Where part `part` of `parts` starts, from 0. The first parts take the remainder. */
static int64_t part_start(int64_t count, int64_t part, int64_t parts) {
  return part * (count / parts) + wg_min(part, count % parts);
}

static wgrid_status prepare(passes *job) {
  const wg_reader *reader = job->reader;
  const wg_layout *layout = &reader->layout;
  const int64_t *share = reader->options.share;
  job->first = part_start(layout->groups, share[0] - 1, share[1]);
  job->last = part_start(layout->groups, share[0], share[1]);
  job->length = wg_block_length(layout);
  job->blocks = wg_ceil_div(job->last - job->first, job->length);
  WG_NEW(reader->input.arena, job->row, job->blocks + 1);
  const int64_t worth = (job->last - job->first) * layout->group_bytes / BYTES_PER_THREAD;
  const int64_t most = wg_min(wg_thread_count(0), MOST_THREADS);
  wg_run *run = reader->input.run;
  run->nthreads = wg_threads_ready((int)wg_clamp(wg_min(worth, job->blocks), 1, most));
  for (int thread = 0; thread < run->nthreads; thread++)
    WG_NEW(reader->input.arena, job->buffers[thread], job->length * layout->group_bytes);
  return WGRID_OK;
}

static int load_block(passes *job, int64_t block, int parameters_only, wg_groups *groups) {
  const int64_t first = job->first + block * job->length;
  if (!atomic_load(&job->has_failed) &&
      !wg_load_groups(&job->reader->input, &job->reader->layout, first,
                      wg_min(job->length, job->last - first), parameters_only, groups))
    atomic_store(&job->has_failed, 1);
  return !atomic_load(&job->has_failed);
}

static void count_block(void *context, int64_t block, int thread) {
  passes *job = context;
  wg_groups groups = {.bytes = job->buffers[thread]};
  if (!load_block(job, block, 1, &groups))
    return;
  for (wg_batch batch; wg_next_batch(&job->reader->layout, &job->reader->filter, &groups, &batch);)
    job->row[block + 1] += batch.count;
}

static void add_tally(wg_tally *sum, const wg_tally *part) {
  sum->usable += part->usable;
  sum->usable_ignoring_flags += part->usable_ignoring_flags;
  sum->usable_term[0] += part->usable_term[0];
  sum->usable_term[1] += part->usable_term[1];
}

/* The file may have changed since the rows were counted, so they are counted again. */
static void store_block(void *context, int64_t block, int thread) {
  passes *job = context;
  const wg_reader *reader = job->reader;
  wg_groups groups = {.bytes = job->buffers[thread]};
  int64_t row = job->row[block];
  const int64_t end = job->row[block + 1];
  if (row == end || !load_block(job, block, 0, &groups))
    return;
  wg_tally tally = {0};
  for (wg_batch batch; wg_next_batch(&reader->layout, &reader->filter, &groups, &batch);) {
    if (batch.count > 0 && row + batch.count <= end)
      wg_store_batch(reader, &batch, job->obs, row, thread, &tally);
    row += batch.count;
  }
  add_tally(&job->tallies[thread], &tally);
  if (row != end)
    atomic_store(&job->has_failed, 1);
}

/* `fraction` is of the work that remains. */
static wgrid_status run_pass(passes *job, wg_task *task, double fraction) {
  wg_run *run = job->reader->input.run;
  wg_run_expect(run, fraction * (1 - run->done));
  WG_TRY(wg_parallel(run, job->blocks, task, job));
  return atomic_load(&job->has_failed) ? wg_input_failed() : WGRID_OK;
}

static wgrid_status allocate_result(const wg_reader *reader, int64_t rows, wgrid_observation *obs) {
  const int64_t channels = reader->channel_count;
  const struct {
    const char *name;
    wgrid_array *array;
    wgrid_type type;
    int64_t rows, columns;
  } fields[] = {{"uvw", &obs->uvw, WGRID_FLOAT64, rows, 3},
                {"freq", &obs->freq, WGRID_FLOAT64, channels, 1},
                {"vis", &obs->vis, WGRID_COMPLEX128, rows, channels},
                {"wgt", &obs->wgt, WGRID_FLOAT64, rows, channels},
                {"mask", &obs->mask, WGRID_BOOL, rows, channels},
                {"time", &obs->time, WGRID_FLOAT64, rows, 1},
                {"antenna1", &obs->antenna1, WGRID_INT32, rows, 1},
                {"antenna2", &obs->antenna2, WGRID_INT32, rows, 1}};
  double bytes = 0;
  for (size_t k = 0; k < WG_COUNT(fields); k++)
    bytes +=
        (double)fields[k].rows * (double)fields[k].columns * (double)wg_type_size(fields[k].type);
  char what[128];
  (void)snprintf(what, sizeof what,
                 "reading %" PRId64 " rows x %" PRId64 " channels (set channels to read fewer)",
                 rows, channels);
  WG_TRY(wg_require_memory(bytes, what));
  wg_run *run = reader->input.run;
  const double span = 0.3 * (1 - run->done);
  for (size_t k = 0; k < WG_COUNT(fields); k++) {
    WG_TRY(wg_input_poll(&reader->input));
    WG_TRY(wg_result_array(&reader->options.callbacks, &obs->storage, fields[k].name,
                           fields[k].type, fields[k].rows, fields[k].columns, fields[k].array));
    wg_run_expect(run, span * (double)wg_length(fields[k].array) *
                           (double)wg_type_size(fields[k].type) / fmax(bytes, 1));
    WG_TRY(wg_touch_result(run, fields[k].array, WG_PAGE));
  }
  return WGRID_OK;
}

wgrid_status wg_read_rows(wg_reader *reader, wgrid_observation *obs) {
  passes job = {.reader = reader, .obs = obs};
  WG_TRY(prepare(&job));
  WG_TRY(run_pass(&job, count_block, 0.1));
  for (int64_t block = 0; block < job.blocks; block++)
    job.row[block + 1] += job.row[block];
  WG_TRY(allocate_result(reader, job.row[job.blocks], obs));
  for (int64_t c = 0; c < reader->channel_count; c++)
    wg_set(&obs->freq, c, 0, reader->channels[c].freq, 0);
  WG_TRY(run_pass(&job, store_block, 1));
  for (int thread = 0; thread < MOST_THREADS; thread++)
    add_tally(&reader->tally, &job.tallies[thread]);
  return WGRID_OK;
}

#endif
