/* The memory that a call writes. It holds anything on entry, so gridders may take turns in one. */
#ifndef WG_WORKSPACE_H
#define WG_WORKSPACE_H

#include "layout/machine.h"
#include "support/memory.h"
#include "support/run.h"

typedef struct wg_needs {
  int64_t bytes;
  int64_t scratch_bytes; /* of each thread */
  int most_threads;      /* whose scratch fits the memory, and that the job can keep busy */
} wg_needs;

typedef struct wg_workspace {
  wg_arena arena;
  char *memory;
  wg_scratch scratch;
  double *peaks; /* each thread's */
  int nthreads;  /* a call's run has no more */
} wg_workspace;

/* Free it after a failure too. */
wgrid_status wg_workspace_init(wg_workspace *work, wg_run *run, wg_needs needs);
void wg_workspace_free(wg_workspace *work);

/* The largest peak that the threads have reported; they start again from 0. */
double wg_take_peak(wg_workspace *work);

#endif
