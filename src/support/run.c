#include "support/posix.h"

#include "support/run.h"

#include <stdarg.h>
#include <stdio.h>
#include <time.h>

#include "support/numeric.h"
#include "support/threads.h"

static const double poll_interval = 0.1, progress_delay = 2; /* seconds */

double wg_seconds(void) {
  struct timespec now;
  (void)clock_gettime(CLOCK_MONOTONIC, &now);
  return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

void wg_log(const wgrid_callbacks *callbacks, wgrid_level level, const char *format, ...) {
  if (!callbacks->log)
    return;
  char text[WG_MESSAGE_SIZE];
  va_list arguments;
  va_start(arguments, format);
  (void)vsnprintf(text, sizeof text, format, arguments);
  va_end(arguments);
  callbacks->log(callbacks->context, level, text);
}

void wg_run_begin(wg_run *run, const wgrid_callbacks *callbacks, int progress, int nthreads) {
  *run = (wg_run){.callbacks = *callbacks, .nthreads = wg_threads_ready(nthreads)};
  if (!progress)
    run->callbacks.progress = NULL;
  run->started = wg_seconds();
  run->polled = run->started - poll_interval;
}

wgrid_status wg_run_end(wg_run *run, wgrid_status status) {
  if (run->shows_progress)
    run->callbacks.progress(run->callbacks.context, 1);
  run->shows_progress = 0;
  return status;
}

void wg_run_expect(wg_run *run, double fraction) {
  run->span = fraction;
}

static void poll_caller(wg_run *run, double fraction) {
  const wgrid_callbacks *callbacks = &run->callbacks;
  if (!callbacks->cancel && !callbacks->progress)
    return;
  const double now = wg_seconds();
  if (now - run->polled < poll_interval)
    return;
  run->polled = now;
  if (callbacks->cancel && callbacks->cancel(callbacks->context))
    atomic_store(&run->cancelled, 1);
  if (callbacks->progress && now - run->started >= progress_delay) {
    run->shows_progress = 1;
    callbacks->progress(callbacks->context, wg_fmin(fraction, 0.999));
  }
}

static wgrid_status outcome(wg_run *run) {
  return atomic_load(&run->cancelled) ? wg_fail(WGRID_ERROR_CANCELLED, "interrupted") : WGRID_OK;
}

wgrid_status wg_run_poll(wg_run *run, double fraction) {
  run->done = fraction;
  poll_caller(run, fraction);
  return outcome(run);
}

int wg_run_should_stop(wg_run *run, int thread) {
  if (thread == 0)
    poll_caller(run, run->done);
  return atomic_load_explicit(&run->cancelled, memory_order_relaxed);
}

typedef struct task_loop {
  wg_run *run;
  wg_task *task;
  void *context;
  int64_t count, most_at_once;
  double done_before;
  _Alignas(64) atomic_llong next;
} task_loop;

/* Neighbouring tasks share cache lines, which are slow to pass between cores, so a thread takes
 * several. They are few beside those before them, which may have been the long ones, and beside
 * those that are left, so that the threads end together. */
static int64_t tasks_at_once(const task_loop *loop, int64_t first) {
  enum { TURNS = 4 };
  const int64_t turns = (int64_t)TURNS * loop->run->nthreads;
  return wg_clamp(wg_min(first, loop->count - first) / turns, 1, loop->most_at_once);
}

static int claim_tasks(task_loop *loop, int64_t range[2]) {
  long long first = atomic_load(&loop->next);
  do {
    range[0] = first;
    range[1] = first + tasks_at_once(loop, first);
  } while (first < loop->count && !atomic_compare_exchange_weak(&loop->next, &first, range[1]));
  return range[0] < loop->count;
}

static void take_tasks(void *context, int thread) {
  task_loop *loop = context;
  wg_run *run = loop->run;
  for (int64_t range[2]; claim_tasks(loop, range);)
    for (int64_t index = range[0]; index < range[1]; index++) {
      if (thread == 0)
        run->done = loop->done_before + run->span * (double)index / (double)loop->count;
      if (wg_run_should_stop(run, thread))
        return;
      loop->task(loop->context, index, thread);
    }
}

static wgrid_status run_loop(task_loop *loop) {
  wg_run *run = loop->run;
  (void)wg_run_should_stop(run, 0); /* the other threads may take every task */
  wg_on_threads(loop->count > 1 ? run->nthreads : 1, take_tasks, loop);
  run->done = loop->done_before + run->span;
  run->span = 0;
  return outcome(run);
}

wgrid_status wg_parallel(wg_run *run, int64_t count, wg_task *task, void *context) {
  return run_loop(&(task_loop){run, task, context, count, INT64_MAX, run->done, 0});
}

wgrid_status wg_parallel_singly(wg_run *run, int64_t count, wg_task *task, void *context) {
  return run_loop(&(task_loop){run, task, context, count, 1, run->done, 0});
}
