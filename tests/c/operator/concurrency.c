/* The library among the caller's own threads and processes. */
#include "support/posix.h"

#include <fftw3.h>
#include <pthread.h>
#include <stdatomic.h>

#include "child.h"
#include "refusal.h"

enum { JOBS = 6, ROUNDS = 3 };

typedef struct job {
  problem p;
  subject s;
  uint64_t fingerprint; /* of its results when run alone */
  int mismatches;
} job;

static int has_its_bits(const job *work) {
  uint64_t fingerprint;
  return subject_apply_all(&work->s, &fingerprint) == WGRID_OK && fingerprint == work->fingerprint;
}

/* Plans anew in each round, so that FFTW's planner is wanted by several threads at once. */
static void *repeat_job(void *context) {
  job *work = context;
  for (int round = 0; round < ROUNDS; round++)
    work->mismatches += subject_plan(&work->s) != WGRID_OK || !has_its_bits(work);
  subject_destroy(&work->s);
  return NULL;
}

/* Each has a plan, which has been applied on the main thread. */
static job *new_jobs(uint64_t seed, int count) {
  job *jobs = scratch(count, sizeof *jobs);
  for (int k = 0; k < count; k++) {
    job *work = &jobs[k];
    work->p = problem_random(JOBS * seed + (uint64_t)k, 3e5);
    work->p.options.nthreads = 3 - k % 3;
    work->s = subject_of(&work->p);
    if (CHECK_OK(subject_plan(&work->s)))
      CHECK_OK(subject_apply_all(&work->s, &work->fingerprint));
  }
  return jobs;
}

static void expect_no_mismatches(const job *jobs) {
  for (int k = 0; k < JOBS; k++)
    if (!CHECK(jobs[k].mismatches == 0, "job %d failed or had other bits", k + 1))
      subject_print(&jobs[k].s);
}

static void distinct_plans_on_distinct_threads(uint64_t seed) {
  job *jobs = new_jobs(seed, JOBS);
  pthread_t threads[JOBS];
  int started = 0;
  while (started < JOBS && pthread_create(&threads[started], NULL, repeat_job, &jobs[started]) == 0)
    started++;
  CHECK(started == JOBS, "cannot start the threads");
  while (started > 0)
    pthread_join(threads[--started], NULL);
  expect_no_mismatches(jobs);
}

static void *plan_with_fftw(void *is_done) {
  static fftw_complex doubles[1024];
  static fftwf_complex singles[1024];
  for (int size = 1; !atomic_load((atomic_int *)is_done); size = size % 1024 + 1) {
    fftw_destroy_plan(fftw_plan_dft_1d(size, doubles, doubles, FFTW_FORWARD, FFTW_ESTIMATE));
    fftwf_destroy_plan(fftwf_plan_dft_1d(size, singles, singles, FFTW_FORWARD, FFTW_ESTIMATE));
  }
  return NULL;
}

/* The caller's thread takes no lock of its own. */
static void fftw_planned_meanwhile_by_the_caller(uint64_t seed) {
  enum { PLANS = 60 };
  problem p = problem_new(seed, (int)(seed % MODES), (dimensions){10, 2, 50, 37});
  p.options.fft = WGRID_FFT_FFTW;
  job work = {.s = subject_of(&p)};
  atomic_int is_done = 0;
  pthread_t thread;
  if (!CHECK_OK(subject_plan(&work.s)) ||
      !CHECK_OK(subject_apply_all(&work.s, &work.fingerprint)) ||
      !CHECK(pthread_create(&thread, NULL, plan_with_fftw, &is_done) == 0, "cannot start a thread"))
    return;
  for (int k = 0; k < full_or_quick(PLANS, 5); k += ROUNDS)
    repeat_job(&work);
  atomic_store(&is_done, 1);
  pthread_join(thread, NULL);
  CHECK(work.mismatches == 0, "a plan failed or had other bits");
}

/* Both with a plan from outside the region, and with new ones. */
static void calls_inside_an_openmp_region(uint64_t seed) {
#ifdef _OPENMP
  job *jobs = new_jobs(seed, JOBS);
#pragma omp parallel for num_threads(seed % 2 ? 3 : 1) schedule(static, 1)
  for (int k = 0; k < JOBS; k++) {
    jobs[k].mismatches += !has_its_bits(&jobs[k]);
    repeat_job(&jobs[k]);
  }
  expect_no_mismatches(jobs);
#else
  (void)seed;
  check_skip("built without OpenMP");
#endif
}

static void *fail_on_npix(void *context) {
  subject *s = context;
  s->field.npix[0] = 0;
  return subject_plan(s) != WGRID_OK && mentions(wgrid_message(), "npix") ? s : NULL;
}

static void each_thread_has_its_own_message(uint64_t seed) {
  const problem p = problem_new(seed, 0, (dimensions){5, 2, 8, 8});
  subject mine = subject_of(&p), other = mine;
  mine.options.epsilon = 1;
  const wgrid_status status = subject_plan(&mine);
  pthread_t thread;
  void *outcome = NULL;
  if (pthread_create(&thread, NULL, fail_on_npix, &other) == 0)
    pthread_join(thread, &outcome);
  CHECK(outcome, "the other thread did not get its message");
  CHECK_REFUSAL(status, WGRID_ERROR_VALUE, "epsilon");
}

static int continue_in_child(void *context) {
  job *work = context;
  work->mismatches += !has_its_bits(work);
  repeat_job(work);
  return work->mismatches ? 2 : 0;
}

/* As R's mclapply does: the child uses the parent's plan, then plans of its own. */
static void fork_after_a_threaded_call(uint64_t seed) {
  job *work = new_jobs(seed, 1);
  CHECK(run_in_child(continue_in_child, work) == 0, "the child failed or had other bits");
  CHECK(has_its_bits(work), "the parent has other bits after the fork");
  subject_destroy(&work->s);
}

int main(void) {
  RUN_CASES(distinct_plans_on_distinct_threads, 5);
  RUN_CASES(fftw_planned_meanwhile_by_the_caller, 4);
  RUN_CASES(calls_inside_an_openmp_region, 2);
  RUN_CASES(each_thread_has_its_own_message, 1);
  RUN_CASES(fork_after_a_threaded_call, 3);
  return check_finish();
}
