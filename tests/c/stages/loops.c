/* The parallel loops, judged by a record that their tasks keep. */
#include "refusal.h"
#include "support/run.h"

enum { MOST_THREADS = 9 };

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

static void every_task_runs_once_and_in_rising_order(uint64_t seed) {
  generator random = {seed};
  const int64_t count =
      seed < 9 ? (int64_t)(seed - 1) / 2 : (int64_t)draw_logarithmic(&random, 4, 100000);
  wg_run run;
  wg_run_begin(&run, &(wgrid_callbacks){0}, 0, 1 + (int)draw_index(&random, MOST_THREADS));
  record seen = {
      .calls = scratch(count, sizeof *seen.calls), .count = count, .nthreads = run.nthreads};
  CHECK_OK((seed % 2 ? wg_parallel : wg_parallel_singly)(&run, count, note_call, &seen));
  int64_t wrong = 0;
  for (int64_t index = 0; index < count; index++)
    wrong += seen.calls[index] != 1;
  CHECK(wrong == 0, "%" PRId64 " of %" PRId64 " tasks did not run once", wrong, count);
  CHECK(seen.strays == 0, "%d calls were out of range", (int)seen.strays);
  CHECK(seen.descents == 0, "threads went back %d times", (int)seen.descents);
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

static void cancel_halfway(void *context, int64_t index, int thread) {
  (void)thread;
  wg_run *run = context;
  run->cancelled += index >= 5000;
}

static void cancelling_stops_the_tasks_that_a_thread_has_taken(uint64_t seed) {
  wg_run run;
  wg_run_begin(&run, &(wgrid_callbacks){0}, 0, (int)seed);
  CHECK(wg_parallel(&run, 10000, cancel_halfway, &run) == WGRID_ERROR_CANCELLED, "it went on");
  CHECK(run.cancelled <= run.nthreads, "%d tasks ran after it", run.cancelled - 1);
}

int main(void) {
  RUN_CASES(every_task_runs_once_and_in_rising_order, 100);
  RUN_CASES(long_tasks_go_to_different_threads, 6);
  RUN_CASES(cancelling_stops_the_tasks_that_a_thread_has_taken, 4);
  return check_finish();
}
