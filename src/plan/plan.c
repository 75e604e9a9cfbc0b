/* Making a plan, and another from it with other weights. */
#include "plan/plan.h"

#include "plan/convolving.h"
#include "plan/fitting.h"
#include "plan/options.h"
#include "plan/tuning.h"
#include "support/threads.h"

typedef struct plan_order {
  const wgrid_array *uvw, *freq;
  const wgrid_field *field;
  const wgrid_options *options;
  wg_tuning tuning;
  enum { WHOLE_PLAN, ONE_CALL, OUTLINE } extent;
} plan_order;

static wgrid_status new_plan(wgrid_plan **plan) {
  wg_arena arena = {0};
  WG_NEW(&arena, *plan, 1);
  (*plan)->arena = arena;
  return WGRID_OK;
}

static wgrid_status new_skeleton(wg_skeleton **skeleton) {
  wg_arena arena = {0};
  WG_NEW(&arena, *skeleton, 1);
  (*skeleton)->arena = arena;
  atomic_init(&(*skeleton)->references, 1);
  return WGRID_OK;
}

static void release_skeleton(wg_skeleton *skeleton) {
  if (!skeleton || atomic_fetch_sub(&skeleton->references, 1) > 1)
    return;
  for (int64_t k = 0; skeleton->subs && k < skeleton->terms.domain_count; k++)
    if (skeleton->subs[k].gridder)
      wg_gridder_free(skeleton->subs[k].gridder);
  wg_workspace_free(&skeleton->workspace);
  wg_arena_free(&skeleton->arena);
}

void wgrid_plan_destroy(wgrid_plan *plan) {
  if (!plan)
    return;
  if (plan->convolution)
    wg_normal_free(plan->convolution);
  release_skeleton(plan->skeleton);
  wg_arena_free(&plan->arena);
}

static wgrid_status hand_over(wgrid_plan **plan, wgrid_plan *made, wgrid_status status) {
  if (status == WGRID_OK)
    *plan = made;
  else
    wgrid_plan_destroy(made);
  return status;
}

static wgrid_status require_image(const wgrid_field *field, wgrid_precision precision) {
  const double pixels = (double)field->npix[0] * (double)field->npix[1];
  /* The caller's, and a working copy. */
  return wg_require_memory(2 * pixels * (precision == WGRID_SINGLE ? 4 : 8),
                           "an image of this npix");
}

static int has_all_samples(const wg_domain *domain, const wg_samples *samples) {
  return domain->rows.count == samples->rows && domain->channels.count == samples->channels;
}

static wgrid_status make_suboperator(wgrid_plan *plan, wg_run *run, const wg_domain *domain,
                                     wg_suboperator *sub) {
  wg_arena *arena = &plan->skeleton->arena;
  if (has_all_samples(domain, &plan->samples))
    sub->samples = plan->samples;
  else
    WG_TRY(wg_samples_extract(&sub->samples, arena, run, &plan->samples, &domain->rows,
                              &domain->channels));
  wg_sky_of_box(&sub->sky, &plan->sky, domain->box);
  sub->direct =
      (wg_direct){&sub->samples, &sub->sky, wg_tuned_for(plan->isa, WGRID_DOUBLE)->sum_fringes};
  sub->cost = (double)sub->samples.active * (double)sub->sky.visible;
  sub->method = sub->cost == 0                         ? &wg_empty_sum
                : plan->options.method == WGRID_DIRECT ? &wg_direct_sum
                                                       : &wg_gridding;
  if (sub->method == &wg_gridding)
    WG_NEW(arena, sub->gridder, 1);
  return WGRID_OK;
}

/* The figures of the costliest gridder, with the points of all. */
static void describe_gridders(wgrid_plan *plan) {
  const wg_skeleton *skeleton = plan->skeleton;
  double points = 0, highest_cost = -1;
  for (const wg_suboperator *sub = skeleton->subs;
       sub < skeleton->subs + skeleton->terms.domain_count; sub++) {
    if (!sub->gridder)
      continue;
    const wg_gridder_figures figures = wg_gridder_describe(sub->gridder);
    points += figures.points;
    if (sub->cost > highest_cost)
      plan->figures.gridder = figures;
    highest_cost = wg_fmax(sub->cost, highest_cost);
  }
  plan->figures.gridder.points = points;
}

static wgrid_status make_methods(wgrid_plan *plan, wg_run *run, const wg_tuning *tuning) {
  wg_skeleton *skeleton = plan->skeleton;
  wg_terms *terms = &skeleton->terms;
  WG_TRY(wg_order_terms(terms, &skeleton->arena, run, &plan->samples, &plan->sky));
  WG_NEW(&skeleton->arena, skeleton->subs, terms->domain_count);
  WG_NEW(&plan->arena, plan->domain_samples, terms->domain_count);
  for (int64_t k = 0; k < terms->domain_count; k++) {
    WG_TRY(make_suboperator(plan, run, &terms->domains[k], &skeleton->subs[k]));
    plan->domain_samples[k] = skeleton->subs[k].samples;
  }
  double room;
  WG_TRY(wg_convolution_room(plan, run, &room));
  WG_TRY(wg_fit_gridders(plan, run, tuning, room));
  describe_gridders(plan);
  WG_TRY(wg_prepare_convolution(plan, run));
  if (wg_plan_gridder(plan) && !plan->convolution)
    plan->options.nthreads = skeleton->workspace.nthreads;
  return WGRID_OK;
}

static wgrid_status prepare(wgrid_plan *plan, wg_run *run, const plan_order *order) {
  wg_skeleton *skeleton = plan->skeleton;
  wg_allot_for_planning(run, &plan->samples);
  WG_TRY(wg_samples_scan(&plan->samples, &skeleton->arena, run, plan->options.w_range));
  if (order->extent != OUTLINE)
    wg_warn_of_slips(plan);
  WG_TRY(wg_check_limits(plan));
  WG_TRY(wg_list_terms(&skeleton->terms, &skeleton->arena, run, &plan->options, &plan->samples,
                       &plan->sky));
  return order->extent == OUTLINE ? WGRID_OK : make_methods(plan, run, &order->tuning);
}

static void describe(wgrid_plan *plan, double started) {
  const wg_terms *terms = &plan->skeleton->terms;
  wg_figures *figures = &plan->figures;
  for (int axis = 0; axis < 2; axis++) {
    figures->npix[axis] = (double)plan->sky.npix[axis];
    figures->pixsize[axis] = plan->sky.pixsize[axis];
  }
  figures->rows = (double)plan->samples.rows;
  figures->channels = (double)plan->samples.channels;
  figures->samples = (double)plan->samples.active;
  figures->epsilon = plan->options.epsilon;
  figures->nthreads = plan->options.nthreads;
  figures->spectra = (double)terms->factors.layers;
  figures->beams = (double)terms->factors.beam_count;
  figures->terms = (double)terms->count;
  figures->complex_image = plan->options.complex_image != 0;
  figures->memory = wg_plan_bytes(plan) + figures->convolution.bytes;
  figures->plan_seconds = wg_seconds() - started;
}

static wgrid_status build(wgrid_plan *plan, const plan_order *order) {
  wgrid_options *options = &plan->options;
  const double started = wg_seconds();
  WG_TRY(wg_options_resolve(order->options, options));
  if (order->extent == ONE_CALL)
    options->normal = WGRID_NORMAL_GRIDDING;
  WG_TRY(new_skeleton(&plan->skeleton));
  WG_TRY(wg_samples_init(&plan->samples, &plan->skeleton->arena, order->uvw, order->freq, options));
  WG_TRY(wg_check_field(order->field));
  if (order->extent != OUTLINE)
    WG_TRY(require_image(order->field, options->precision));
  WG_TRY(wg_choose_isa(&plan->isa));
  wg_sky_init(&plan->sky, order->field, options);
  WG_TRY(wg_view_factors(&plan->skeleton->terms.factors, options, &plan->samples, &plan->sky));
  wg_run run;
  wg_run_begin(&run, &options->callbacks, options->progress, wg_thread_count(options->nthreads));
  options->nthreads = run.nthreads;
  WG_TRY(wg_run_end(&run, prepare(plan, &run, order)));
  if (order->extent == OUTLINE)
    return WGRID_OK;
  describe(plan, started);
  wg_report_plan(plan);
  return WGRID_OK;
}

static wgrid_status create(wgrid_plan **plan, plan_order order) {
  if (!plan)
    return wg_fail(WGRID_ERROR_VALUE, "plan is NULL; it must point to where the new plan goes");
  *plan = NULL;
  wgrid_plan *made;
  WG_TRY(new_plan(&made));
  return hand_over(plan, made, build(made, &order));
}

wgrid_status wgrid_plan_create(wgrid_plan **plan, const wgrid_array *uvw, const wgrid_array *freq,
                               const wgrid_field *field, const wgrid_options *options) {
  return wg_plan_create_tuned(plan, uvw, freq, field, options, NULL);
}

wgrid_status wg_plan_create_tuned(wgrid_plan **plan, const wgrid_array *uvw,
                                  const wgrid_array *freq, const wgrid_field *field,
                                  const wgrid_options *options, const wg_tuning *tuning) {
  return create(
      plan, (plan_order){uvw, freq, field, options, tuning ? *tuning : (wg_tuning){0}, WHOLE_PLAN});
}

wgrid_status wg_plan_for_one_call(wgrid_plan **plan, const wgrid_array *uvw,
                                  const wgrid_array *freq, const wgrid_field *field,
                                  const wgrid_options *options) {
  return create(plan, (plan_order){uvw, freq, field, options, .extent = ONE_CALL});
}

wgrid_status wg_plan_outline(wgrid_plan **plan, const wgrid_array *uvw, const wgrid_array *freq,
                             const wgrid_field *field, const wgrid_options *options) {
  return create(plan, (plan_order){uvw, freq, field, options, .extent = OUTLINE});
}

/* ---- Other weights ---- */

static wgrid_status take_weights(wgrid_plan *plan, wg_run *run) {
  const wg_skeleton *skeleton = plan->skeleton;
  const wg_terms *terms = &skeleton->terms;
  WG_TRY(wg_samples_reweight(&plan->samples, &plan->arena, run, &plan->options.wgt));
  WG_NEW(&plan->arena, plan->domain_samples, terms->domain_count);
  for (int64_t k = 0; k < terms->domain_count; k++) {
    const int has_all = has_all_samples(&terms->domains[k], &plan->samples);
    plan->domain_samples[k] = has_all ? plan->samples : skeleton->subs[k].samples;
    if (!has_all)
      WG_TRY(wg_samples_follow(&plan->domain_samples[k], &plan->arena, run, &plan->samples,
                               &terms->domains[k].channels));
  }
  return wg_prepare_convolution(plan, run);
}

static wgrid_status rebuild(wgrid_plan *plan, const wgrid_plan *original, const wgrid_array *wgt,
                            const wgrid_callbacks *callbacks) {
  const double started = wg_seconds();
  *plan = (wgrid_plan){plan->arena,
                       original->options,
                       original->isa,
                       original->sky,
                       original->samples,
                       original->skeleton,
                       .figures.gridder = original->figures.gridder};
  atomic_fetch_add(&plan->skeleton->references, 1);
  plan->options.wgt = wgt ? *wgt : (wgrid_array){0};
  if (callbacks)
    plan->options.callbacks = *callbacks;
  wg_run run;
  wg_run_begin(&run, &plan->options.callbacks, plan->options.progress, plan->options.nthreads);
  WG_TRY(wg_run_end(&run, take_weights(plan, &run)));
  describe(plan, started);
  return WGRID_OK;
}

wgrid_status wgrid_reweight(wgrid_plan **reweighted, const wgrid_plan *plan, const wgrid_array *wgt,
                            const wgrid_callbacks *callbacks) {
  if (!reweighted)
    return wg_fail(WGRID_ERROR_VALUE,
                   "reweighted is NULL; it must point to where the new plan goes");
  *reweighted = NULL;
  if (!plan)
    return wg_fail(WGRID_ERROR_VALUE, "plan is NULL; it must come from wgrid_plan_create");
  wgrid_plan *made;
  WG_TRY(new_plan(&made));
  return hand_over(reweighted, made, rebuild(made, plan, wgt, callbacks));
}
