#include "plan/fitting.h"

#include <math.h>

enum {
  MOST_ROUNDS = 64,        /* of a normal operator, each with some rows and all their transforms */
  DIRECT_SAMPLES = 1 << 20 /* held at once; the direct sum loses nothing by rounds */
};

typedef struct fitting {
  wgrid_plan *plan;
  wg_skeleton *skeleton;
  wg_run *run;
  const wg_tuning *tuning;
  int64_t gridders;
  double samples;  /* active, in the domains with a gridder */
  double reserved; /* bytes */
} fitting;

static wg_suboperator *end_of_subs(const wg_skeleton *skeleton) {
  return skeleton->subs + skeleton->terms.domain_count;
}

static double gridder_bytes(const wg_skeleton *skeleton) {
  double bytes = 0;
  for (const wg_suboperator *sub = skeleton->subs; sub < end_of_subs(skeleton); sub++)
    bytes += sub->gridder ? (double)wg_gridder_bytes(sub->gridder) : 0;
  return bytes;
}

double wg_plan_bytes(const wgrid_plan *plan) {
  const wg_skeleton *skeleton = plan->skeleton;
  return (double)(plan->arena.bytes + skeleton->arena.bytes + skeleton->workspace.arena.bytes) +
         gridder_bytes(skeleton);
}

/* The most visibilities that a cluster of terms hands from the forward to the adjoint operator. */
static double samples_between(const wgrid_plan *plan) {
  const wg_terms *terms = &plan->skeleton->terms;
  double most = 0;
  for (const wg_cluster *cluster = terms->clusters;
       cluster < terms->clusters + terms->cluster_count; cluster++)
    if (cluster->end_term - cluster->first_term > 1 || plan->options.method == WGRID_DIRECT ||
        wg_parts_of(&terms->list[cluster->first_term], plan->options.complex_image) > 1)
      most = wg_fmax((double)cluster->shape[0] * (double)cluster->shape[1], most);
  return plan->options.normal == WGRID_NORMAL_CONVOLUTION ? 0 : most;
}

/* Lets the normal operator hold about `bytes` of visibilities, or the least that will do. */
static void allow_samples(const fitting *work, double bytes) {
  const wgrid_plan *plan = work->plan;
  const double all = samples_between(plan), row = (double)plan->samples.channels;
  const double most = work->gridders ? all : wg_fmin(all, DIRECT_SAMPLES);
  const double least = wg_fmax(work->gridders ? all / MOST_ROUNDS : 0, row);
  work->skeleton->samples_at_once = (int64_t)wg_fmin(
      wg_fmax(wg_fmin(bytes / wg_held_sample_bytes(&plan->options), most), least), all);
}

static double bytes_besides_gridders(const fitting *work) {
  return (double)(work->plan->arena.bytes + work->skeleton->arena.bytes) + work->reserved +
         (double)work->skeleton->samples_at_once * wg_held_sample_bytes(&work->plan->options);
}

/* `bytes` holds max_memory and what is held already. A refusal sets bytes[0] to what would do. */
static wgrid_status make_gridder(const fitting *work, wg_suboperator *sub, double bytes[2]) {
  wgrid_options options = work->plan->options;
  options.epsilon *= work->skeleton->terms.domains[sub - work->skeleton->subs].leeway;
  options.max_memory = bytes[0];
  wg_problem problem = {.options = &options,
                        .tuning = work->tuning,
                        .samples = &sub->samples,
                        .sky = &sub->sky,
                        .bytes_held = bytes[1],
                        .fraction = (options.normal == WGRID_NORMAL_CONVOLUTION ? 0.2 : 0.9) /
                                    (double)(end_of_subs(work->skeleton) - sub)};
  wg_allot_for_planning(work->run, &sub->samples);
  wg_gridder_free(sub->gridder);
  *sub->gridder = (wg_gridder){0};
  const wgrid_status status = wg_gridder_init(sub->gridder, work->run, work->plan->isa, &problem);
  bytes[0] = sub->gridder->least_bytes;
  sub->cost = sub->gridder->choice.cost;
  return status;
}

/* The gridders take turns in the workspace, but all stay in memory. So with a bound, each leaves
 * those after it their part of half of it. */
static wgrid_status make_fast_gridders(const fitting *work) {
  const double allowed = work->plan->options.max_memory;
  const double own = (double)(work->plan->arena.bytes + work->skeleton->arena.bytes);
  double held = bytes_besides_gridders(work), samples_to_come = work->samples, each_sample = 0;
  if (allowed > held && work->gridders > 1)
    each_sample = wg_fmin(allowed - held, wg_memory_available()) / 2 / work->samples;
  for (wg_suboperator *sub = work->skeleton->subs; sub < end_of_subs(work->skeleton); sub++) {
    if (!sub->gridder)
      continue;
    samples_to_come -= (double)sub->samples.active;
    double bytes[2] = {allowed, allowed > 0 ? held + samples_to_come * each_sample : own};
    WG_TRY(make_gridder(work, sub, bytes));
    held += (double)wg_gridder_bytes(sub->gridder);
  }
  return WGRID_OK;
}

static wgrid_status make_least_gridders(const fitting *work) {
  for (wg_suboperator *sub = work->skeleton->subs; sub < end_of_subs(work->skeleton); sub++) {
    double bytes[2] = {1, 0};
    const wgrid_status status = sub->gridder ? make_gridder(work, sub, bytes) : WGRID_OK;
    WG_TRY(status == WGRID_ERROR_MEMORY && bytes[0] > 0 ? make_gridder(work, sub, bytes) : status);
  }
  return WGRID_OK;
}

/* With scratch for one thread, so that the gridders do not depend on their number. */
static double total_bytes(const fitting *work) {
  wg_needs *all = &work->skeleton->needs;
  *all = (wg_needs){0};
  for (const wg_suboperator *sub = work->skeleton->subs; sub < end_of_subs(work->skeleton); sub++)
    if (sub->gridder)
      *all = (wg_needs){wg_max(all->bytes, sub->gridder->needs.bytes),
                        wg_max(all->scratch_bytes, sub->gridder->needs.scratch_bytes),
                        (int)wg_max(all->most_threads, sub->gridder->needs.most_threads)};
  return bytes_besides_gridders(work) + gridder_bytes(work->skeleton) +
         (double)(all->bytes + all->scratch_bytes) + sizeof(double);
}

/* Tries for speed, and then for the least memory. */
static wgrid_status fit_bound(const fitting *work) {
  const double allowed = work->plan->options.max_memory;
  wgrid_status status = make_fast_gridders(work);
  if (status == WGRID_OK ? total_bytes(work) <= allowed : status != WGRID_ERROR_MEMORY)
    return status;
  if (work->skeleton->samples_at_once == 0 && work->gridders == 1)
    return status;
  allow_samples(work, 0);
  if (work->gridders == 1)
    return make_fast_gridders(work);
  WG_TRY(make_least_gridders(work));
  const double needed = total_bytes(work);
  if (needed <= allowed)
    return WGRID_OK;
  return wg_fail(WGRID_ERROR_MEMORY, "max_memory is %s, but this job's terms need %.0f bytes (%s)",
                 wg_format_bytes(allowed).text, needed, wg_format_bytes(1.01 * needed).text);
}

wgrid_status wg_fit_gridders(wgrid_plan *plan, wg_run *run, const wg_tuning *tuning,
                             double reserved) {
  wg_skeleton *skeleton = plan->skeleton;
  fitting work = {plan, skeleton, run, tuning, 0, 0, reserved};
  for (const wg_suboperator *sub = skeleton->subs; sub < end_of_subs(skeleton); sub++) {
    work.gridders += sub->gridder != NULL;
    work.samples += sub->gridder ? (double)sub->samples.active : 0;
  }
  const double allowed = plan->options.max_memory;
  if (samples_between(plan) > 0)
    allow_samples(
        &work, (allowed > 0 ? wg_fmin(allowed, wg_memory_available()) : wg_memory_available()) / 4);
  if (!work.gridders)
    return WGRID_OK;
  WG_TRY(allowed > 0 ? fit_bound(&work) : make_fast_gridders(&work));
  const double spare = allowed - total_bytes(&work);
  wg_needs *needs = &skeleton->needs;
  if (allowed > 0 && work.gridders > 1)
    needs->most_threads = (int)wg_fmin(needs->most_threads,
                                       1 + spare / ((double)needs->scratch_bytes + sizeof(double)));
  wg_run_allot(run, 1e-10 * (double)needs->bytes);
  return wg_workspace_init(&skeleton->workspace, run, *needs);
}
