#include "support/posix.h"

#include "support/threads.h"

#ifdef _OPENMP

#include <ctype.h>
#include <math.h>
#include <omp.h>
#include <pthread.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "support/cgroup.h"
#include "support/numeric.h"

enum { MOST_THREADS = 1024, LEAST_CAP = 64 };

static pid_t loading_process;

/* The size of the team that OpenMP keeps for this thread, as far as we know. */
static _Thread_local int team_size = 1;

__attribute__((constructor)) static void note_process(void) {
  loading_process = getpid();
}

/* libgomp hangs in a forked child once the parent has used it. */
static int is_forked(void) {
  return getpid() != loading_process;
}

/* OpenMP counts the processors that the process may run on, but not its quota of their time. */
static int64_t usual_count(void) {
  const double most = omp_get_max_threads();
  return (int64_t)(getenv("OMP_NUM_THREADS") ? most : fmin(most, ceil(wg_cgroup_processors(""))));
}

int wg_thread_count(int requested) {
  const int64_t cap = wg_clamp(4 * (int64_t)omp_get_num_procs(), LEAST_CAP, MOST_THREADS);
  const int64_t wanted = requested > 0 ? requested : usual_count();
  return is_forked() ? 1 : (int)wg_clamp(wg_min(wanted, omp_get_thread_limit()), 1, cap);
}

/* OMP_STACKSIZE in bytes, or 0. Its default unit is KiB. */
static size_t requested_stack_size(void) {
  static const char units[] = "BKMG";
  const char *text = getenv("OMP_STACKSIZE");
  if (!text)
    return 0;
  char *end;
  const size_t number = strtoul(text, &end, 10);
  end += strspn(end, " ");
  const char *unit = *end ? strchr(units, toupper((unsigned char)*end)) : NULL;
  return number << (unit ? 10 * (unit - units) : 10);
}

static void *wait_for_gate(void *gate) {
  pthread_mutex_lock(gate);
  pthread_mutex_unlock(gate);
  return NULL;
}

/* libgomp exits when it cannot start a thread, so try plain ones first. */
static int count_startable(int wanted) {
  pthread_t threads[MOST_THREADS];
  pthread_mutex_t gate = PTHREAD_MUTEX_INITIALIZER;
  pthread_attr_t attributes;
  if (pthread_attr_init(&attributes) != 0)
    return 0;
  if (requested_stack_size())
    (void)pthread_attr_setstacksize(&attributes, requested_stack_size());
  int started = 0;
  pthread_mutex_lock(&gate);
  while (started < wanted && !pthread_create(&threads[started], &attributes, wait_for_gate, &gate))
    started++;
  pthread_mutex_unlock(&gate);
  for (int k = 0; k < started; k++)
    pthread_join(threads[k], NULL);
  pthread_attr_destroy(&attributes);
  return started;
}

static void do_nothing(void *context, int thread) {
  (void)context;
  (void)thread;
}

int wg_threads_ready(int nthreads) {
  if (nthreads <= 1 || is_forked() || omp_in_parallel())
    return 1;
  if (nthreads > team_size) {
    /* One more than needed shows room for OpenMP's own records. If short, leave half. */
    const int wanted = nthreads - team_size + 1, started = count_startable(wanted);
    nthreads = started == wanted ? nthreads : team_size + started / 2;
    wg_on_threads(nthreads, do_nothing, NULL); /* take the room before anything else does */
  }
  return nthreads;
}

void wg_on_threads(int nthreads, void (*work)(void *context, int thread), void *context) {
  if (nthreads <= 1) {
    work(context, 0);
    return;
  }
  team_size = nthreads;
#pragma omp parallel num_threads(nthreads)
  work(context, omp_get_thread_num());
}

#else

int wg_thread_count(int requested) {
  (void)requested;
  return 1;
}

int wg_threads_ready(int nthreads) {
  (void)nthreads;
  return 1;
}

void wg_on_threads(int nthreads, void (*work)(void *context, int thread), void *context) {
  (void)nthreads;
  work(context, 0);
}

#endif
