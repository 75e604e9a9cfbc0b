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

static void describe_gridder(wgrid_plan *plan) {
  const wg_gridder *gridder = plan->gridder;
  const wg_choice *choice = &gridder->choice;
  wg_figures *figures = &plan->figures;
  figures->grid[0] = (double)choice->size[0];
  figures->grid[1] = (double)choice->size[1];
  figures->support = choice->kernel->support;
  figures->sigma = choice->sigma;
  figures->w_support = choice->w_kernel ? choice->w_kernel->support : 0;
  figures->w_sigma = choice->w_kernel ? choice->w_kernel->sigma : 0;
  figures->memory = (double)(plan->arena.bytes + gridder->point_arena.bytes + gridder->arena.bytes);
  figures->nthreads = plan->options.nthreads = gridder->nthreads;
  for (const wg_sweep *sweep = gridder->sweeps; sweep < gridder->sweeps + gridder->sweep_count;
       sweep++) {
    const wg_tiles *tiles = &sweep->tiles;
    double planes = 0;
    for (int64_t plane = tiles->first_plane; plane < tiles->end_plane; plane++)
      planes += wg_plane(tiles, plane + 1)->tiles_before > wg_plane(tiles, plane)->tiles_before;
    figures->planes = wg_fmax(planes, figures->planes);
    figures->points += (double)sweep->index.count;
  }
}

static wgrid_status prepare_gridder(wgrid_plan *plan, wg_run *run, const wg_tuning *tuning) {
  const wg_tuned *kernels = wg_tuned_for(plan->isa, plan->options.precision);
  const int uses_fftw = tuning->fftw ? tuning->fftw == WG_ALWAYS : plan->isa == WG_PORTABLE;
  wg_problem problem = {.options = &plan->options,
                        .tuning = tuning,
                        .samples = &plan->samples,
                        .sky = &plan->sky,
                        .machine = kernels->machine,
                        .uses_fftw = uses_fftw};
  WG_NEW(&plan->arena, plan->gridder, 1);
  problem.bytes_held = (double)plan->arena.bytes;
  WG_TRY(wg_gridder_init(plan->gridder, run, kernels, &problem));
  describe_gridder(plan);
  return WGRID_OK;
}

static wgrid_status prepare(wgrid_plan *plan, wg_run *run, const wg_tuning *tuning) {
  WG_TRY(wg_samples_scan(&plan->samples, &plan->arena, run, plan->options.w_range));
  wg_warn_of_slips(plan);
  WG_TRY(wg_check_limits(plan));
  plan->direct =
      (wg_direct){&plan->samples, &plan->sky, wg_tuned_for(plan->isa, WGRID_DOUBLE)->sum_terms};
  /* With nothing to grid, the direct sum has no terms. */
  if (plan->options.method == WGRID_GRIDDING && plan->samples.active && plan->sky.visible)
    return prepare_gridder(plan, run, tuning);
  plan->figures.memory = (double)plan->arena.bytes + wg_direct_memory(&plan->direct);
  return WGRID_OK;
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
  wg_arena_free(&plan->arena);
}
