#include "support/posix.h"

#include "fft/fftw_lock.h"

#include <dlfcn.h>
#include <pthread.h>
#include <stdio.h>
#include <string.h>

static pthread_mutex_t planner_lock = PTHREAD_MUTEX_INITIALIZER;
static int host_threads[2]; /* of the double and the single planner, while we hold the lock */

/* If the host has made the planner threaded, sets its thread count and returns the old one. */
static int exchange_planner_threads(int is_single, int nthreads) {
  void *getter =
      dlsym(RTLD_DEFAULT, is_single ? "fftwf_planner_nthreads" : "fftw_planner_nthreads");
  void *setter =
      dlsym(RTLD_DEFAULT, is_single ? "fftwf_plan_with_nthreads" : "fftw_plan_with_nthreads");
  if (!getter || !setter)
    return nthreads;
  int (*get)(void);
  void (*set)(int);
  memcpy(&get, &getter, sizeof get);
  memcpy(&set, &setter, sizeof set);
  const int before = get();
  if (before != nthreads) /* a needless first call would discard the host's wisdom */
    set(nthreads);
  return before;
}

void wg_fftw_lock(void) {
  pthread_mutex_lock(&planner_lock);
  for (int is_single = 0; is_single < 2; is_single++)
    host_threads[is_single] = exchange_planner_threads(is_single, 1);
}

void wg_fftw_unlock(void) {
  for (int is_single = 0; is_single < 2; is_single++)
    exchange_planner_threads(is_single, host_threads[is_single]);
  pthread_mutex_unlock(&planner_lock);
}

/* FFTW's threads library can put a lock around every use of the planner, the caller's too. It is
 * never unloaded, since FFTW keeps pointers into it. */
static void guard_planner(const char *suffix) {
#ifdef __APPLE__
  static const char ending[] = "3.dylib";
#else
  static const char ending[] = "so.3";
#endif
  char name[64];
  (void)snprintf(name, sizeof name, "libfftw3%s_threads.%s", suffix, ending);
  void *library = dlopen(name, RTLD_LAZY | RTLD_LOCAL);
  (void)snprintf(name, sizeof name, "fftw%s_make_planner_thread_safe", suffix);
  void *symbol = dlsym(library ? library : RTLD_DEFAULT, name);
  void (*make_safe)(void);
  memcpy(&make_safe, &symbol, sizeof make_safe);
  if (make_safe)
    make_safe();
}

/* On loading, because that lock must be there before any thread has entered the planner. */
__attribute__((constructor)) static void guard_planners(void) {
  guard_planner("");
  guard_planner("f");
}
