/* Two passes over the blocks of a share: one counts the rows to keep, and one stores them. */
#include "io/uvfits/rows.h"

#ifdef WGRID_HAVE_CFITSIO

#include "io/uvfits/decode.h"
#include "support/numeric.h"
#include "support/threads.h"

/* Each thread has a buffer, and a few of them use up the memory's bandwidth. */
enum { MOST_THREADS = 4, BYTES_PER_THREAD = 1 << 22 };

typedef struct passes {
  const wg_uvfits *reader;
  int64_t first, last;    /* the share is the groups from `first` up to `last` */
  int64_t length, blocks; /* groups in a block, and blocks in the share */
  int64_t *row;           /* the first row of each block; lastly the count of rows */
  unsigned char *buffers[MOST_THREADS];
  wg_tally tallies[MOST_THREADS];
  atomic_int has_failed;
} passes;

static wgrid_status prepare(passes *job) {
  const wg_uvfits *reader = job->reader;
  const wg_group_layout *layout = &reader->layout;
  const wg_share share = wg_share_of(layout->groups, reader->reading->options.share);
  job->first = share.first;
  job->last = share.last;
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
  for (wg_sheaf sheaf; wg_next_sheaf(&job->reader->layout, &job->reader->filter, &groups, &sheaf);)
    job->row[block + 1] += sheaf.count;
}

/* The file may have changed since the rows were counted, so they are counted again. */
static void store_block(void *context, int64_t block, int thread) {
  passes *job = context;
  const wg_uvfits *reader = job->reader;
  wg_groups groups = {.bytes = job->buffers[thread]};
  int64_t row = job->row[block];
  const int64_t end = job->row[block + 1];
  if (row == end || !load_block(job, block, 0, &groups))
    return;
  for (wg_sheaf sheaf; wg_next_sheaf(&reader->layout, &reader->filter, &groups, &sheaf);) {
    if (sheaf.count > 0 && row + sheaf.count <= end)
      wg_decode_sheaf(reader, &sheaf, row, thread, &job->tallies[thread]);
    row += sheaf.count;
  }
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

wgrid_status wg_read_rows(wg_uvfits *reader) {
  passes job = {.reader = reader};
  WG_TRY(prepare(&job));
  WG_TRY(run_pass(&job, count_block, 0.1));
  for (int64_t block = 0; block < job.blocks; block++)
    job.row[block + 1] += job.row[block];
  WG_TRY(wg_allocate_reading(reader->reading, job.row[job.blocks], reader->channels,
                             reader->channel_count));
  WG_TRY(run_pass(&job, store_block, 1));
  for (int thread = 0; thread < MOST_THREADS; thread++)
    wg_add_tally(&reader->reading->tally, &job.tallies[thread]);
  return WGRID_OK;
}

#endif
