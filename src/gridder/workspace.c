#include "gridder/workspace.h"

#include "support/numeric.h"
#include "support/pages.h"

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
