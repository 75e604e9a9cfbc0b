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
  run->busy_threads = run->nthreads;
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

static atomic_int keeps_all_threads;

void wg_keep_all_threads(int is_on) {
  atomic_store(&keeps_all_threads, is_on);
}

void wg_run_allot(wg_run *run, double seconds) {
  const double each_thread = 0.003;
  const double fed = atomic_load(&keeps_all_threads) ? run->nthreads : seconds / each_thread;
  run->busy_threads = (int)wg_fmax(wg_fmin(fed, run->nthreads), 1);
}

void wg_run_expect(wg_run *run, double fraction) {
  run->expected = fraction;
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

wgrid_status wg_run_outcome(wg_run *run) {
  return atomic_load(&run->cancelled) ? wg_fail(WGRID_ERROR_CANCELLED, "interrupted") : WGRID_OK;
}

wgrid_status wg_run_poll(wg_run *run, double fraction) {
  run->done = fraction;
  poll_caller(run, fraction);
  return wg_run_outcome(run);
}

int wg_run_should_stop(wg_run *run, int thread) {
  if (thread == 0)
    poll_caller(run, run->done);
  return atomic_load_explicit(&run->cancelled, memory_order_relaxed);
}
