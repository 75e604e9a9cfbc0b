/* The only code that knows of OpenMP. */
#ifndef WG_THREADS_H
#define WG_THREADS_H

/* How many threads a request means: 0 is all that the process may use. An absurd one is capped. */
int wg_thread_count(int requested);

/* How many of `nthreads` can run from this thread, now. */
int wg_threads_ready(int nthreads);

/* Runs work(context, thread) on at most `nthreads` threads; the caller's is thread 0. */
void wg_on_threads(int nthreads, void (*work)(void *context, int thread), void *context);

#endif
