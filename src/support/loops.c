/* Hands a parallel loop's tasks to the threads. Neighbouring tasks share cache lines, and fetch
 * ahead into each other's, and lines are slow to pass between cores. */
#include "support/numeric.h"
#include "support/portions.h"
#include "support/run.h"
#include "support/threads.h"

enum { MOST_BACKLOGS = 256 };

/* The tasks that a thread has yet to start: the first in the low half, the end in the high one. */
typedef struct backlog {
  _Alignas(64) atomic_ullong tasks;
} backlog;

typedef struct task_loop {
  wg_run *run;
  wg_task *task;
  void *context;
  int64_t count, most_at_once;
  backlog *backlogs; /* one for each thread; without them the tasks go in order */
  double done_before;
  _Alignas(64) atomic_llong next;
  atomic_llong moves_begun, moves_ended; /* of tasks between backlogs */
} task_loop;

static int threads_of(const wg_run *run) {
  return (int)wg_min(run->busy_threads, run->nthreads);
}

/* Few beside those before them, which may have been the long ones, and beside those that are left,
 * so that the threads end together. */
static int64_t tasks_at_once(const task_loop *loop, int64_t first) {
  enum { TURNS = 4 };
  const int64_t turns = (int64_t)TURNS * threads_of(loop->run);
  return wg_clamp(wg_min(first, loop->count - first) / turns, 1, loop->most_at_once);
}

static int claim_in_order(task_loop *loop, int64_t range[2]) {
  long long first = atomic_load(&loop->next);
  do {
    range[0] = first;
    range[1] = first + tasks_at_once(loop, first);
  } while (first < loop->count && !atomic_compare_exchange_weak(&loop->next, &first, range[1]));
  return range[0] < loop->count;
}

static unsigned long long tasks_between(int64_t first, int64_t end) {
  return (unsigned long long)end << 32 | (unsigned long long)first;
}

static int64_t first_of(unsigned long long tasks) {
  return (int64_t)(tasks & UINT32_MAX);
}

static int64_t count_of(unsigned long long tasks) {
  return (int64_t)(tasks >> 32) - first_of(tasks);
}

/* Tries to make the far half of the largest backlog the thread's own. Returns 0 if no task is left.
 * Tasks that are being moved are in no backlog, so a search that overlaps a move proves nothing. */
static int take_over(task_loop *loop, backlog *own) {
  const long long moves_ended = atomic_load(&loop->moves_ended);
  backlog *largest = NULL;
  unsigned long long tasks = 0;
  for (backlog *other = loop->backlogs; other < loop->backlogs + threads_of(loop->run); other++) {
    const unsigned long long left = atomic_load(&other->tasks);
    if (count_of(left) > count_of(tasks)) {
      largest = other;
      tasks = left;
    }
  }
  if (!largest)
    return atomic_load(&loop->moves_begun) != moves_ended;
  const int64_t first = first_of(tasks), end = first + count_of(tasks), middle = (first + end) / 2;
  atomic_fetch_add(&loop->moves_begun, 1);
  if (atomic_compare_exchange_strong(&largest->tasks, &tasks, tasks_between(first, middle)))
    atomic_store(&own->tasks, tasks_between(middle, end));
  atomic_fetch_add(&loop->moves_ended, 1);
  return 1;
}

static int claim_from_backlog(task_loop *loop, backlog *own, int64_t range[2]) {
  for (;;) {
    unsigned long long tasks = atomic_load(&own->tasks);
    range[0] = first_of(tasks);
    range[1] = range[0] + 1;
    if (count_of(tasks) > 0 && atomic_compare_exchange_strong(&own->tasks, &tasks, tasks + 1))
      return 1;
    if (count_of(tasks) == 0 && !take_over(loop, own))
      return 0;
  }
}

static int claim_tasks(task_loop *loop, int thread, int64_t range[2]) {
  return loop->backlogs ? claim_from_backlog(loop, &loop->backlogs[thread], range)
                        : claim_in_order(loop, range);
}

/* With backlogs, each thread is taken to have done as many as this one. */
static void note_progress(const task_loop *loop, int64_t index, int64_t own_done) {
  wg_run *run = loop->run;
  const int64_t done = loop->backlogs ? wg_min(own_done * threads_of(run), loop->count) : index;
  run->done = loop->done_before + run->expected * (double)done / (double)loop->count;
}

static void take_tasks(void *context, int thread) {
  task_loop *loop = context;
  for (int64_t range[2], own_done = 0; claim_tasks(loop, thread, range);)
    for (int64_t index = range[0]; index < range[1]; index++, own_done++) {
      if (thread == 0)
        note_progress(loop, index, own_done);
      if (wg_run_should_stop(loop->run, thread))
        return;
      loop->task(loop->context, index, thread);
    }
}

static wgrid_status run_loop(task_loop *loop) {
  wg_run *run = loop->run;
  (void)wg_run_should_stop(run, 0); /* the other threads may take every task */
  wg_on_threads(loop->count > 1 ? threads_of(run) : 1, take_tasks, loop);
  run->done = loop->done_before + run->expected;
  run->expected = 0;
  return wg_run_outcome(run);
}

wgrid_status wg_parallel(wg_run *run, int64_t count, wg_task *task, void *context) {
  return run_loop(&(task_loop){run, task, context, count, INT64_MAX, NULL, run->done, 0, 0, 0});
}

wgrid_status wg_parallel_singly(wg_run *run, int64_t count, wg_task *task, void *context) {
  return run_loop(&(task_loop){run, task, context, count, 1, NULL, run->done, 0, 0, 0});
}

wgrid_status wg_parallel_apart(wg_run *run, int64_t count, wg_task *task, void *context) {
  const int threads = threads_of(run);
  if (threads == 1 || threads > MOST_BACKLOGS || count > UINT32_MAX)
    return wg_parallel(run, count, task, context);
  const wg_portions portions = {count, threads};
  backlog backlogs[MOST_BACKLOGS];
  for (int k = 0; k < threads; k++)
    atomic_init(&backlogs[k].tasks,
                tasks_between(wg_portion_start(portions, k), wg_portion_start(portions, k + 1)));
  return run_loop(&(task_loop){run, task, context, count, 1, backlogs, run->done, 0, 0, 0});
}
