/* Making a plan. */
#include "plan/plan.h"

#include "plan/options.h"
#include "plan/tuning.h"
#include "support/numeric.h"
#include "support/threads.h"

static wgrid_status require_image(const wgrid_field *field, wgrid_precision precision) {
  const double pixels = (double)field->npix[0] * (double)field->npix[1];
  /* The caller's, and a working copy. */
  return wg_require_memory(2 * pixels * (precision == WGRID_SINGLE ? 4 : 8),
                           "an image of this npix");
}

static wgrid_status prepare(wgrid_plan *plan, wg_run *run, const wg_tuning *tuning) {
  WG_TRY(wg_samples_scan(&plan->samples, &plan->arena, run, plan->options.w_range));
  wg_warn_of_slips(plan);
  WG_TRY(wg_check_limits(plan));
  /* With nothing to grid, the direct sum has no terms. */
  const int grids =
      plan->options.method == WGRID_GRIDDING && plan->samples.active && plan->sky.visible;
  plan->method = grids ? &wg_gridding : &wg_direct_sum;
  return plan->method->prepare(plan, run, tuning);
}

static wgrid_status build(wgrid_plan *plan, const wgrid_array *uvw, const wgrid_array *freq,
                          const wgrid_field *field, const wg_tuning *tuning) {
  wgrid_options *options = &plan->options;
  const double started = wg_seconds();
  WG_TRY(wg_samples_init(&plan->samples, &plan->arena, uvw, freq, options));
  WG_TRY(wg_check_field(field));
  WG_TRY(require_image(field, options->precision));
  WG_TRY(wg_choose_isa(&plan->isa));
  wg_sky_init(&plan->sky, field, options);
  options->nthreads = wg_thread_count(options->nthreads);
  wg_run run;
  wg_run_begin(&run, &options->callbacks, options->progress, options->nthreads);
  options->nthreads = run.nthreads;
  plan->figures = (wg_figures){.rows = (double)plan->samples.rows,
                               .channels = (double)plan->samples.channels,
                               .npix = {(double)field->npix[0], (double)field->npix[1]},
                               .pixsize = {field->pixsize[0], field->pixsize[1]},
                               .epsilon = options->epsilon,
                               .nthreads = options->nthreads};
  WG_TRY(wg_run_end(&run, prepare(plan, &run, tuning)));
  plan->figures.samples = (double)plan->samples.active;
  plan->figures.plan_seconds = wg_seconds() - started;
  wg_report_plan(plan);
  return WGRID_OK;
}

wgrid_status wg_plan_create_tuned(wgrid_plan **plan, const wgrid_array *uvw,
                                  const wgrid_array *freq, const wgrid_field *field,
                                  const wgrid_options *options, const wg_tuning *tuning) {
  if (!plan)
    return wg_fail(WGRID_ERROR_VALUE, "plan is NULL; it must point to where the new plan goes");
  *plan = NULL;
  wgrid_options resolved;
  WG_TRY(wg_options_resolve(options, &resolved));
  wg_arena arena = {0};
  wgrid_plan *made;
  WG_NEW(&arena, made, 1);
  made->arena = arena;
  made->options = resolved;
  const wgrid_status status = build(made, uvw, freq, field, tuning ? tuning : &(wg_tuning){0});
  if (status == WGRID_OK)
    *plan = made;
  else
    wgrid_plan_destroy(made);
  return status;
}

wgrid_status wgrid_plan_create(wgrid_plan **plan, const wgrid_array *uvw, const wgrid_array *freq,
                               const wgrid_field *field, const wgrid_options *options) {
  return wg_plan_create_tuned(plan, uvw, freq, field, options, NULL);
}

void wgrid_plan_destroy(wgrid_plan *plan) {
  if (!plan)
    return;
  if (plan->gridder)
    wg_gridder_free(plan->gridder);
  wg_workspace_free(&plan->workspace);
  wg_arena_free(&plan->arena);
}
