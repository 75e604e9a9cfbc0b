#include "observations/active.h"

#include "layout/samples.h"
#include "records/observation.h"

static wgrid_status add_slice(const wgrid_observation *obs, int slice, wg_run *run, wg_arena *arena,
                              double *count) {
  wgrid_observation one;
  wg_samples samples;
  wgrid_options options;
  wgrid_options_init(&options, sizeof options);
  WG_TRY(wg_observation_slice(obs, slice, &one));
  WG_TRY(wg_samples_observe(&samples, arena, &one, &options));
  WG_TRY(wg_samples_scan(&samples, arena, run, options.w_range));
  *count += (double)samples.active;
  return WGRID_OK;
}

wgrid_status wg_count_active(const wgrid_observation *obs, const wgrid_callbacks *callbacks,
                             double *count) {
  wg_run run;
  wg_run_begin(&run, callbacks, 0, 1);
  wgrid_status status = WGRID_OK;
  *count = 0;
  for (int slice = 0; status == WGRID_OK && slice < wg_stokes_slices(&obs->stokes); slice++) {
    wg_arena arena = {0};
    status = add_slice(obs, slice, &run, &arena, count);
    wg_arena_free(&arena);
  }
  return status;
}
