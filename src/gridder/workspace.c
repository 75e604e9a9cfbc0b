#include "gridder/workspace.h"

#include "support/numeric.h"
#include "support/pages.h"

wg_needs wg_join_needs(wg_needs a, wg_needs b) {
  const int threads = a.most_threads ? (int)wg_min(a.most_threads, b.most_threads) : b.most_threads;
  return (wg_needs){wg_max(a.bytes, b.bytes), wg_max(a.scratch_bytes, b.scratch_bytes), threads};
}

wgrid_status wg_workspace_init(wg_workspace *work, wg_run *run, wg_needs needs) {
  *work = (wg_workspace){.scratch.bytes_each = needs.scratch_bytes, .nthreads = needs.most_threads};
  work->memory = wg_allocate_unzeroed(&work->arena, needs.bytes);
  if (!work->memory)
    return WGRID_ERROR_MEMORY;
  WG_NEW(&work->arena, work->scratch.memory, work->nthreads * needs.scratch_bytes);
  WG_NEW(&work->arena, work->peaks, work->nthreads);
  return wg_touch_pages(run, work->memory, needs.bytes);
}

void wg_workspace_free(wg_workspace *work) {
  wg_arena_free(&work->arena);
}

double wg_take_peak(wg_workspace *work) {
  double peak = 0;
  for (int thread = 0; thread < work->nthreads; thread++) {
    peak = wg_fmax(work->peaks[thread], peak);
    work->peaks[thread] = 0;
  }
  return peak;
}
