#include "records/controls.h"

#include "support/threads.h"

const wg_setting wg_control_settings[] = {WG_SETTING(wgrid_controls, nthreads, WG_INT, NULL),
                                          WG_SETTING(wgrid_controls, progress, WG_FLAG, NULL),
                                          WG_SETTING(wgrid_controls, warnings, WG_FLAG, NULL),
                                          {0}};

void wgrid_controls_init(wgrid_controls *controls, size_t size) {
  static const wgrid_controls defaults = {.progress = 1, .warnings = 1};
  wg_settings_init(controls, size, &defaults, sizeof defaults);
}

wgrid_status wgrid_controls_set(wgrid_controls *controls, const char *name,
                                const wgrid_array *value) {
  return wg_settings_set(&(wg_settings){controls, wg_control_settings}, 1, name, value);
}

wgrid_status wg_controls_begin(const wgrid_controls *given, wgrid_controls *controls, wg_run *run) {
  wgrid_controls_init(controls, sizeof *controls);
  WG_TRY(wg_settings_adopt("controls", controls, WG_SIZE_THROUGH(wgrid_controls, warnings), given));
  if (controls->nthreads < 0)
    return wg_fail(WGRID_ERROR_VALUE, "nthreads is %d; it must be 0 or more", controls->nthreads);
  wg_run_begin(run, &controls->callbacks, controls->progress, wg_thread_count(controls->nthreads));
  return WGRID_OK;
}
