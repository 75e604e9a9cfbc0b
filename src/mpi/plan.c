/* Making a distributed plan: the ranks merge their profiles, and send each row to its parts. */
#include "mpi/plan.h"

#include <string.h>

#include "mpi/consistency.h"
#include "plan/options.h"
#include "support/array.h"
#include "support/numeric.h"

enum { CHUNK_BYTES = 1 << 20 };

/* A split by rows leaves them where they are if no rank has more than this of an equal part. */
static const double tolerable_load = 1.03;

/* The largest of each over the ranks. All but the first two are 0 or 1. */
typedef struct maxima {
  double longest[3], work;
  double has_mask, has_wgt, has_sample_wgt, has_wide_wgt;
} maxima;

typedef struct builder {
  wgrid_mpi_plan *plan;
  const wgrid_field *field;
  wg_census census;
  wg_division division;
  double work, work_before; /* of this rank's rows, and of all lower ranks' */
  maxima most;
} builder;

static wgrid_status take_census(builder *job, const wgrid_array *uvw, const wgrid_array *freq,
                                const wgrid_splitting *splitting, const wgrid_options *options) {
  wgrid_mpi_plan *plan = job->plan;
  WG_TRY(wg_options_resolve(options, &plan->options));
  plan->team.caller = plan->options.callbacks;
  plan->options.callbacks = wg_team_callbacks(&plan->team);
  WG_TRY(wg_division_init(&job->division, &job->census.plan.arena, plan->team.size, splitting));
  WG_TRY(wg_census_take(&job->census, uvw, freq, job->field, &plan->options));
  plan->uvw = *uvw;
  plan->freq = *freq;
  plan->rows = job->census.plan.samples.rows;
  plan->channels = job->census.plan.samples.channels;
  return wg_census_work(&job->census, &job->work);
}

static void merge_totals(builder *job) {
  const wg_team *team = &job->plan->team;
  const wg_samples *samples = &job->census.plan.samples;
  const int has_wgt = samples->active && wg_is_present(&samples->wgt);
  job->most = (maxima){.longest = {samples->longest[0], samples->longest[1], samples->longest[2]},
                       .work = job->work,
                       .has_mask = samples->active && wg_is_present(&samples->mask),
                       .has_wgt = has_wgt,
                       .has_sample_wgt = has_wgt && samples->wgt.stride[1] != 0,
                       .has_wide_wgt = has_wgt && samples->wgt.type != WGRID_FLOAT32};
  wg_team_reduce(team, &job->most, sizeof(maxima) / sizeof(double), WGRID_FLOAT64, MPI_MAX);
  job->division.work = job->work;
  wg_team_reduce(team, &job->division.work, 1, WGRID_FLOAT64, MPI_SUM);
  MPI_Exscan(&job->work, &job->work_before, 1, MPI_DOUBLE, MPI_SUM, team->comm);
  if (team->rank == 0) /* MPI leaves it undefined */
    job->work_before = 0;
}

/* Rank 0 decides for all, as unlike processors would predict unlike costs. */
static wgrid_status divide(builder *job) {
  wg_team *team = &job->plan->team;
  wg_division *division = &job->division;
  wg_profile profile;
  WG_TRY(wg_agree(team, wg_profile_rows(&profile, &job->census, team->size, job->most.longest)));
  wg_team_reduce(team, profile.sums, wg_sum_count(&profile), WGRID_FLOAT64, MPI_SUM);
  wg_team_reduce(team, profile.peaks, wg_peak_count(&profile), WGRID_FLOAT64, MPI_MAX);
  WG_TRY(wg_agree(team, team->rank == 0 ? wg_divide(division, &job->census, &profile) : WGRID_OK));
  wg_team_broadcast(team, &division->split, sizeof division->split);
  wg_team_broadcast(team, division->parts, team->size * (int64_t)sizeof *division->parts);
  const int is_level = job->most.work * team->size <= tolerable_load * division->work;
  job->plan->is_in_place = team->size == 1 || (division->split == WGRID_SPLIT_ROWS && is_level);
  wg_team_broadcast(team, &job->plan->is_in_place, sizeof job->plan->is_in_place);
  return WGRID_OK;
}

/* Sends wgt or mask to the parts. A rank that has none sends ones. */
static wgrid_status send_factors(wgrid_mpi_plan *plan, const wgrid_array *own, wgrid_type type,
                                 int is_per_sample, wgrid_array *part) {
  static const double one = 1;
  const int64_t columns = is_per_sample ? plan->channels : 1;
  wgrid_array home =
      wg_is_present(own) ? *own : (wgrid_array){.data = (void *)&one, .type = WGRID_FLOAT64};
  home.shape[1] = columns;
  WG_TRY(wg_agree(&plan->team,
                  wg_part_array(&plan->routes, &plan->team, &plan->arena, type, columns, part)));
  return wg_transfer(&plan->routes, &plan->team, is_per_sample ? WG_SAMPLES_OUT : WG_ROWS_OUT,
                     &home, part);
}

static wgrid_status sort_freq(const builder *job, wgrid_array *freq) {
  double *sorted;
  WG_NEW(&job->plan->arena, sorted, job->plan->channels);
  memcpy(sorted, job->census.plan.samples.freq, (size_t)job->plan->channels * sizeof *sorted);
  *freq = wgrid_row_major(sorted, WGRID_FLOAT64, job->plan->channels, 1);
  return WGRID_OK;
}

/* Replaces the caller's arrays by the part's. */
static wgrid_status gather_part(builder *job, wgrid_array *uvw, wgrid_array *freq,
                                wgrid_options *options) {
  wgrid_mpi_plan *plan = job->plan;
  const wg_samples *samples = &job->census.plan.samples;
  WG_TRY(wg_find_routes(&plan->routes, &plan->arena, &plan->team, &job->census, &job->division,
                        job->work_before));
  *uvw = plan->routes.uvw;
  options->mask = options->wgt = (wgrid_array){0};
  if (job->most.has_mask > 0)
    WG_TRY(send_factors(plan, &samples->mask, WGRID_BOOL, 1, &options->mask));
  if (job->most.has_wgt > 0)
    WG_TRY(send_factors(plan, &samples->wgt,
                        job->most.has_wide_wgt > 0 ? WGRID_FLOAT64 : WGRID_FLOAT32,
                        job->most.has_sample_wgt > 0, &options->wgt));
  return wg_agree(&plan->team, sort_freq(job, freq));
}

static wgrid_status plan_part(builder *job) {
  wgrid_mpi_plan *plan = job->plan;
  wgrid_array uvw = plan->uvw, freq = plan->freq;
  wgrid_options options = plan->options;
  wg_part_range(&job->division, plan->team.rank, plan->options.w_range, options.w_range);
  if (!plan->is_in_place)
    WG_TRY(gather_part(job, &uvw, &freq, &options));
  plan->split = job->division.split;
  plan->figures = (wg_mpi_figures){.ranks = plan->team.size,
                                   .w_range = {options.w_range[0], options.w_range[1]},
                                   .cost = job->division.parts[plan->team.rank].seconds};
  wg_census_end(&job->census);
  const double started = wg_seconds();
  const wgrid_status status = wgrid_plan_create(&plan->part, &uvw, &freq, job->field, &options);
  plan->part_seconds = wg_seconds() - started;
  return wg_agree(&plan->team, status);
}

static wgrid_status build(builder *job, const wgrid_array *uvw, const wgrid_array *freq,
                          const wgrid_splitting *splitting, const wgrid_options *options) {
  wg_team *team = &job->plan->team;
  WG_TRY(wg_agree(team, take_census(job, uvw, freq, splitting, options)));
  WG_TRY(wg_check_consistency(team, &job->census, job->division.split));
  merge_totals(job);
  WG_TRY(divide(job));
  return plan_part(job);
}

static wgrid_status allocate_plan(wgrid_mpi_plan **plan, wg_arena *arena) {
  if (!plan)
    return wg_fail(WGRID_ERROR_VALUE, "plan is NULL; it must point to where the new plan goes");
  WG_NEW(arena, *plan, 1);
  return WGRID_OK;
}

/* On failure, on every rank, nothing is left to destroy. */
static wgrid_status begin_plan(wgrid_mpi_plan **plan, MPI_Comm comm, int64_t chunk_bytes) {
  wg_team team;
  wg_arena arena = {0};
  WG_TRY(wg_team_open(&team, comm, chunk_bytes));
  const wgrid_status own = allocate_plan(plan, &arena), status = wg_agree(&team, own);
  if (own == WGRID_OK && status == WGRID_OK) {
    **plan = (wgrid_mpi_plan){.arena = arena, .team = team};
    return WGRID_OK;
  }
  wg_arena_free(&arena);
  wg_team_close(&team);
  return status == WGRID_OK ? own : status;
}

wgrid_status wg_mpi_plan_create(wgrid_mpi_plan **plan, MPI_Comm comm, const wgrid_array *uvw,
                                const wgrid_array *freq, const wgrid_field *field,
                                const wgrid_splitting *splitting, const wgrid_options *options,
                                int64_t chunk_bytes) {
  const double started = wg_seconds();
  builder job = {.field = field};
  if (plan)
    *plan = NULL;
  WG_TRY(begin_plan(plan ? &job.plan : NULL, comm, chunk_bytes));
  const wgrid_status status = build(&job, uvw, freq, splitting, options);
  wg_census_end(&job.census);
  if (status != WGRID_OK) {
    wgrid_mpi_plan_destroy(job.plan);
    return status;
  }
  wg_mpi_record_call(job.plan, "plan", started);
  *plan = job.plan;
  return WGRID_OK;
}

wgrid_status wgrid_mpi_plan_create(wgrid_mpi_plan **plan, MPI_Comm comm, const wgrid_array *uvw,
                                   const wgrid_array *freq, const wgrid_field *field,
                                   const wgrid_splitting *splitting, const wgrid_options *options) {
  return wg_hand_over(
      wg_mpi_plan_create(plan, comm, uvw, freq, field, splitting, options, CHUNK_BYTES));
}

void wgrid_mpi_plan_destroy(wgrid_mpi_plan *plan) {
  if (!plan)
    return;
  wgrid_plan_destroy(plan->part);
  wg_team_close(&plan->team);
  wg_arena_free(&plan->arena);
}
