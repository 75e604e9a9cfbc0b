/* The parallel loops, judged by a record that their tasks keep. */
#include "refusal.h"
#include "support/run.h"

enum { MOST_THREADS = 9 };

typedef wgrid_status parallel_loop(wg_run *run, int64_t count, wg_task *task, void *context);

static parallel_loop *const loops[] = {wg_parallel, wg_parallel_singly, wg_parallel_apart};

typedef struct record {
  atomic_int *calls; /* of each task */
  int64_t count, started[MOST_THREADS], last[MOST_THREADS];
  atomic_int strays, descents;
  int nthreads;
} record;

static void note_call(void *context, int64_t index, int thread) {
  record *seen = context;
  if (index < 0 || index >= seen->count || thread < 0 || thread >= seen->nthreads) {
    seen->strays++;
    return;
  }
  seen->calls[index]++;
  seen->descents += seen->started[thread]++ > 0 && index <= seen->last[thread];
  seen->last[thread] = index;
}

static void every_task_runs_once_and_in_the_promised_order(uint64_t seed) {
  generator random = {seed};
  parallel_loop *const loop = loops[seed % 3];
  const int64_t count =
      seed < 13 ? (int64_t)(seed - 1) / 3 : (int64_t)draw_logarithmic(&random, 4, 100000);
  wg_run run;
  wg_run_begin(&run, &(wgrid_callbacks){0}, 0, 1 + (int)draw_index(&random, MOST_THREADS));
  record seen = {
      .calls = scratch(count, sizeof *seen.calls), .count = count, .nthreads = run.nthreads};
  CHECK_OK(loop(&run, count, note_call, &seen));
  int64_t wrong = 0;
  for (int64_t index = 0; index < count; index++)
    wrong += seen.calls[index] != 1;
  CHECK(wrong == 0, "%" PRId64 " of %" PRId64 " tasks did not run once", wrong, count);
  CHECK(seen.strays == 0, "%d calls were out of range", (int)seen.strays);
  CHECK(loop == wg_parallel_apart || seen.descents == 0, "threads went back %d times",
        (int)seen.descents);
}

/* Long tasks, from `first` to `end`, that last until all of them have started. */
typedef struct meeting {
  int64_t first, end;
  double deadline; /* only ends a failure */
  atomic_int arrived, gave_up;
} meeting;

static void meet(void *context, int64_t index, int thread) {
  (void)thread;
  meeting *all = context;
  if (index < all->first || index >= all->end)
    return;
  all->arrived++;
  while (all->arrived < all->end - all->first && !all->gave_up)
    all->gave_up += wg_seconds() > all->deadline;
}

static void long_tasks_go_to_different_threads(uint64_t seed) {
  enum { COUNT = 10000 };
  wg_run run;
  wg_run_begin(&run, &(wgrid_callbacks){0}, 0, 2 + (int)(seed % 2));
  const int64_t places[] = {0, COUNT - run.nthreads, COUNT / 2}, first = places[seed % 3];
  meeting all = {.first = first, .end = first + run.nthreads, .deadline = wg_seconds() + 60};
  CHECK_OK((first == COUNT / 2 ? wg_parallel_singly : wg_parallel)(&run, COUNT, meet, &all));
  CHECK(!all.gave_up, "a long task from %" PRId64 " waited behind another", first);
}

static void a_portion_is_taken_over_down_to_its_last_task(uint64_t seed) {
  generator random = {seed};
  wg_run run;
  wg_run_begin(&run, &(wgrid_callbacks){0}, 0, 2 + (int)(seed % 3));
  const int64_t count = (int64_t)draw_logarithmic(&random, 5, 10000);
  const int64_t first = draw_index(&random, count - run.nthreads + 1);
  meeting all = {.first = first, .end = first + run.nthreads, .deadline = wg_seconds() + 60};
  CHECK_OK(wg_parallel_apart(&run, count, meet, &all));
  CHECK(!all.gave_up, "a long task from %" PRId64 " waited behind another", first);
}

typedef struct start {
  meeting all;
  int64_t tasks[MOST_THREADS]; /* each thread's first, counted from 1 */
} start;

static void wait_at_first_task(void *context, int64_t index, int thread) {
  start *seen = context;
  if (seen->tasks[thread])
    return;
  seen->tasks[thread] = index + 1;
  meet(&seen->all, 0, thread);
}

static void threads_start_far_apart(uint64_t seed) {
  enum { EACH = 1000 };
  wg_run run;
  wg_run_begin(&run, &(wgrid_callbacks){0}, 0, 1 + (int)seed);
  start seen = {.all = {.end = run.nthreads, .deadline = wg_seconds() + 60}};
  CHECK_OK(wg_parallel_apart(&run, (int64_t)EACH * run.nthreads, wait_at_first_task, &seen));
  for (int thread = 1; thread < run.nthreads; thread++)
    CHECK(seen.tasks[thread] - seen.tasks[thread - 1] == EACH, "thread %d began at %" PRId64,
          thread, seen.tasks[thread] - 1);
}

typedef struct progress {
  wg_run run;
  double last;
  int wrong;
} progress;

static void watch_progress(void *context, int64_t index, int thread) {
  (void)index;
  progress *seen = context;
  if (thread > 0)
    return;
  seen->wrong += seen->run.done < seen->last || seen->run.done > 0.75;
  seen->last = seen->run.done;
}

static void progress_rises_within_its_fraction(uint64_t seed) {
  progress seen = {.last = 0.25};
  wg_run_begin(&seen.run, &(wgrid_callbacks){0}, 0, 1 + (int)(seed / 3));
  CHECK_OK(wg_run_poll(&seen.run, 0.25));
  wg_run_expect(&seen.run, 0.5);
  CHECK_OK(loops[seed % 3](&seen.run, 100000, watch_progress, &seen));
  CHECK(seen.wrong == 0, "it fell or overshot %d times", seen.wrong);
  CHECK(seen.run.done == 0.75, "it ended at %g", seen.run.done);
}

static void cancel_halfway(void *context, int64_t index, int thread) {
  (void)thread;
  wg_run *run = context;
  run->cancelled += index >= 5000;
}

static void cancelling_stops_the_tasks_that_a_thread_has_taken(uint64_t seed) {
  wg_run run;
  wg_run_begin(&run, &(wgrid_callbacks){0}, 0, 1 + (int)(seed / 3));
  CHECK(loops[seed % 3](&run, 10000, cancel_halfway, &run) == WGRID_ERROR_CANCELLED, "it went on");
  CHECK(run.cancelled <= run.nthreads, "%d tasks ran after it", run.cancelled - 1);
}

static void a_job_gets_the_threads_that_it_can_feed(uint64_t seed) {
  const double seconds[] = {0, 1e-3, 7e-3};
  wg_run run;
  wg_run_begin(&run, &(wgrid_callbacks){0}, 0, 5);
  wg_run_allot(&run, seconds[seed % 3]);
  record seen = {.calls = scratch(20000, sizeof(atomic_int)),
                 .count = 20000,
                 .nthreads = seed % 3 == 2 ? 2 : 1};
  CHECK_OK(loops[seed / 3 % 3](&run, seen.count, note_call, &seen));
  CHECK(seen.strays == 0, "%d tasks ran on further threads", seen.strays);
  wg_run_allot(&run, 1);
  CHECK(run.busy_threads == run.nthreads, "a long job has %d threads", run.busy_threads);
}

int main(void) {
  RUN_CASES(a_job_gets_the_threads_that_it_can_feed, 9);
  RUN_CASES(every_task_runs_once_and_in_the_promised_order, 150);
  RUN_CASES(long_tasks_go_to_different_threads, 6);
  RUN_CASES(a_portion_is_taken_over_down_to_its_last_task, 20);
  RUN_CASES(threads_start_far_apart, 4);
  RUN_CASES(progress_rises_within_its_fraction, 14);
  RUN_CASES(cancelling_stops_the_tasks_that_a_thread_has_taken, 14);
  return check_finish();
}
