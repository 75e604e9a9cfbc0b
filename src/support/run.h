/* One call's threads, cancellation, progress and log. */
#ifndef WG_RUN_H
#define WG_RUN_H

#include <stdatomic.h>

#include "support/status.h"

typedef struct wg_run {
  wgrid_callbacks callbacks;
  int nthreads;
  int busy_threads;       /* that loops use */
  double done, expected;  /* fractions of the call: finished, and taken by the loops under way */
  double started, polled; /* seconds */
  int shows_progress;
  _Alignas(64) atomic_int cancelled; /* read by all threads, so apart from what changes */
} wg_run;

/* `nthreads` comes from wg_thread_count. */
void wg_run_begin(wg_run *run, const wgrid_callbacks *callbacks, int progress, int nthreads);

/* Completes the progress bar, and passes `status` on. */
wgrid_status wg_run_end(wg_run *run, wgrid_status status);

/* The loops that follow belong to a job of about `seconds` on one thread, and use no more threads
 * than that can feed. On a busy machine, waiting for one costs milliseconds. */
void wg_run_allot(wg_run *run, double seconds);

/* For tests: while it is on, even the smallest job gets all its threads. */
void wg_keep_all_threads(int is_on);

/* The next parallel loop is `fraction` of the whole call. */
void wg_run_expect(wg_run *run, double fraction);

/* Fails if the call has been cancelled. */
wgrid_status wg_run_outcome(wg_run *run);

/* For serial loops: reports that `fraction` of the call is done, and fails if cancelled. */
wgrid_status wg_run_poll(wg_run *run, double fraction);

/* For a task that may take more than a tenth of a second: it returns early if this is true. */
int wg_run_should_stop(wg_run *run, int thread);

/* Runs task(context, index, thread) for each index in [0, count), with `thread` below
 * run->nthreads. Each thread meets its indices in rising order. The tasks should be about equally
 * long, or the long ones first. Fails only if cancelled. */
typedef void wg_task(void *context, int64_t index, int thread);
wgrid_status wg_parallel(wg_run *run, int64_t count, wg_task *task, void *context);

/* The same for tasks of any lengths, which are handed out one by one. */
wgrid_status wg_parallel_singly(wg_run *run, int64_t count, wg_task *task, void *context);

/* The same in any order, for tasks of like lengths whose neighbours are close in memory. Each
 * thread works through a portion of its own, and then takes over half of another's. */
wgrid_status wg_parallel_apart(wg_run *run, int64_t count, wg_task *task, void *context);

void wg_log(const wgrid_callbacks *callbacks, wgrid_level level, const char *format, ...)
    WG_PRINTF(3);

/* On a monotonic clock. */
double wg_seconds(void);

#endif
