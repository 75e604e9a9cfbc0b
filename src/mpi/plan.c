/* The ranks merge their profiles, and send each row to its parts. */
#include "mpi/plan.h"

#include "mpi/calls.h"
#include "mpi/consistency.h"
#include "mpi/factors.h"
#include "plan/options.h"
#include "support/array.h"

enum { CHUNK_BYTES = 1 << 20 };

/* A split by rows leaves them where they are if no rank has more than this of an equal part. */
static const double tolerable_load = 1.03;

typedef struct builder {
  wgrid_mpi_plan *plan;
  wg_mpi_family *family;
  const wgrid_array *uvw, *freq;
  const wgrid_field *field;
  wg_census census;
  wg_division division;
  double work, work_before; /* of this rank's rows, and of all lower ranks' */
  struct {
    double longest[3], work;
  } most; /* over the ranks */
} builder;

static wgrid_status read_arguments(builder *job, const wgrid_splitting *splitting,
                                   const wgrid_options *options) {
  wg_mpi_family *family = job->family;
  WG_TRY(wg_options_resolve(options, &family->options));
  family->team.caller = family->options.callbacks;
  family->options.callbacks = wg_team_callbacks(&family->team);
  WG_TRY(wg_division_init(&job->division, &job->census.arena, family->team.size, splitting));
  wgrid_array uvw, freq;
  WG_TRY(wg_view_triples("uvw", job->uvw, &uvw));
  WG_TRY(wg_view_vector("freq", job->freq, WG_REAL_INPUT, &freq));
  family->rows = uvw.shape[0];
  family->channels = freq.shape[0];
  return WGRID_OK;
}

static wgrid_status take_census(builder *job) {
  wg_mpi_family *family = job->family;
  wgrid_options *options = &family->options;
  options->wgt = wg_settle_vector(&family->team, &options->wgt, family->rows, family->channels);
  options->mask = wg_settle_vector(&family->team, &options->mask, family->rows, family->channels);
  WG_TRY(wg_census_take(&job->census, job->uvw, job->freq, job->field, options));
  return wg_census_work(&job->census, &job->work);
}

static void merge_totals(builder *job) {
  const wg_team *team = &job->family->team;
  for (int axis = 0; axis < 3; axis++)
    job->most.longest[axis] = job->census.samples->longest[axis];
  job->division.work = job->most.work = job->work;
  wg_team_reduce(team, &job->most, sizeof job->most / sizeof(double), WGRID_FLOAT64, MPI_MAX);
  wg_team_reduce(team, &job->division.work, 1, WGRID_FLOAT64, MPI_SUM);
  MPI_Exscan(&job->work, &job->work_before, 1, MPI_DOUBLE, MPI_SUM, team->comm);
  if (team->rank == 0) /* MPI leaves it undefined */
    job->work_before = 0;
}

/* Rank 0 decides for all, as unlike processors would predict unlike costs. */
static wgrid_status divide(builder *job) {
  wg_mpi_family *family = job->family;
  wg_team *team = &family->team;
  wg_division *division = &job->division;
  const double own_parts = job->work > 0 ? team->size * job->work / division->work : 0;
  wg_profile profile;
  WG_TRY(wg_agree(
      team, wg_profile_rows(&profile, &job->census, team->size, own_parts, job->most.longest)));
  wg_team_reduce(team, profile.sums, wg_sum_count(&profile), WGRID_FLOAT64, MPI_SUM);
  wg_team_reduce(team, profile.peaks, wg_peak_count(&profile), WGRID_FLOAT64, MPI_MAX);
  wg_team_reduce(team, profile.images_by_beam, profile.beams, WGRID_FLOAT64, MPI_MAX);
  wg_team_reduce(team, &profile.images_by_rows, 1, WGRID_FLOAT64, MPI_SUM);
  WG_TRY(wg_agree(team, team->rank == 0 ? wg_divide(division, &job->census, &profile) : WGRID_OK));
  wg_team_broadcast(team, &division->split, sizeof division->split);
  wg_team_broadcast(team, division->parts, team->size * (int64_t)sizeof *division->parts);
  const int is_level = job->most.work * team->size <= tolerable_load * division->work;
  family->is_in_place = team->size == 1 || (division->split == WGRID_SPLIT_ROWS && is_level);
  wg_team_broadcast(team, &family->is_in_place, sizeof family->is_in_place);
  family->split = division->split;
  family->cost = division->parts[team->rank].seconds;
  wg_part_range(division, team->rank, family->options.w_range, family->w_range);
  return WGRID_OK;
}

/* Replaces the caller's arrays that have rows by the part's. */
static wgrid_status gather_part(builder *job, wgrid_options *options) {
  wg_team *team = &job->family->team;
  wg_routes *routes = &job->family->routes;
  wg_arena *arena = &job->family->arena;
  const wg_census *census = &job->census;
  WG_TRY(wg_find_routes(routes, arena, team, &job->census, &job->division, job->work_before));
  job->uvw = &routes->uvw;
  WG_TRY(wg_send_weights(routes, team, arena, &census->samples->mask, 1, &options->mask));
  WG_TRY(wg_send_weights(routes, team, &job->plan->arena, &census->samples->wgt, 0, &options->wgt));
  return wg_send_beam_rows(routes, team, arena, &census->factors->beam_rows,
                           census->factors->beam_count, &options->beam_rows);
}

static wgrid_status plan_part(builder *job) {
  wgrid_options options = job->family->options;
  for (int end = 0; end < 2; end++)
    options.w_range[end] = job->family->w_range[end];
  if (!job->family->is_in_place)
    WG_TRY(gather_part(job, &options));
  wg_census_end(&job->census);
  const double started = wg_seconds();
  return wg_mpi_agree_on_part(
      job->plan, started,
      wgrid_plan_create(&job->plan->part, job->uvw, job->freq, job->field, &options));
}

static wgrid_status new_plan(wg_mpi_family *family, wgrid_mpi_plan **plan) {
  wg_arena arena = {0};
  const int64_t serial = family->made++;
  WG_NEW(&arena, *plan, 1);
  **plan = (wgrid_mpi_plan){.arena = arena, .family = family, .serial = serial};
  family->alive++;
  return WGRID_OK;
}

static wgrid_status build(builder *job, const wgrid_splitting *splitting,
                          const wgrid_options *options) {
  wg_team *team = &job->family->team;
  WG_TRY(wg_agree(team, new_plan(job->family, &job->plan)));
  WG_TRY(wg_agree(team, read_arguments(job, splitting, options)));
  WG_TRY(wg_agree(team, take_census(job)));
  WG_TRY(wg_check_consistency(team, &job->census, job->division.split));
  merge_totals(job);
  WG_TRY(divide(job));
  return plan_part(job);
}

static wgrid_status clear_result(const char *name, wgrid_mpi_plan **plan) {
  if (!plan)
    return wg_fail(WGRID_ERROR_VALUE, "%s is NULL; it must point to where the new plan goes", name);
  *plan = NULL;
  return WGRID_OK;
}

static void leave_family(wg_mpi_family *family) {
  if (--family->alive > 0)
    return;
  wg_team_close(&family->team);
  wg_arena_free(&family->arena);
}

/* The caller is its first member. On failure, on every rank, it is NULL. */
static wgrid_status found_family(wg_mpi_family **family, MPI_Comm comm, int64_t chunk_bytes,
                                 wgrid_status status) {
  wg_team team;
  wg_arena arena = {0};
  WG_TRY(wg_team_open(&team, comm, chunk_bytes));
  wg_mpi_family *made = status == WGRID_OK ? wg_allocate(&arena, 1, sizeof *made) : NULL;
  status = wg_agree(&team, made || status != WGRID_OK ? status : WGRID_ERROR_MEMORY);
  if (made && status == WGRID_OK) {
    *made = (wg_mpi_family){.arena = arena, .alive = 1, .team = team};
    *family = made;
  } else {
    wg_arena_free(&arena);
    wg_team_close(&team);
  }
  return status;
}

/* Hands over `made`, or after a failure destroys it. */
static wgrid_status deliver(wgrid_status status, wgrid_mpi_plan *made, wg_mpi_call call,
                            double started, wgrid_mpi_plan **plan) {
  if (status != WGRID_OK || !made || !plan) {
    wgrid_mpi_plan_destroy(made);
    return status;
  }
  wg_mpi_end_call(made, call, started);
  *plan = made;
  return WGRID_OK;
}

wgrid_status wg_mpi_plan_create(wgrid_mpi_plan **plan, MPI_Comm comm, const wgrid_array *uvw,
                                const wgrid_array *freq, const wgrid_field *field,
                                const wgrid_splitting *splitting, const wgrid_options *options,
                                int64_t chunk_bytes) {
  const double started = wg_seconds();
  builder job = {.uvw = uvw, .freq = freq, .field = field};
  wgrid_status status = found_family(&job.family, comm, chunk_bytes, clear_result("plan", plan));
  if (!job.family)
    return status;
  status = build(&job, splitting, options);
  wg_census_end(&job.census);
  status = deliver(status, job.plan, WG_MPI_PLAN, started, plan);
  leave_family(job.family);
  return status;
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
  leave_family(plan->family);
  wg_arena_free(&plan->arena);
}

static wgrid_status reweight(wgrid_mpi_plan **made, const wgrid_mpi_plan *plan,
                             const wgrid_array *wgt) {
  wg_mpi_family *family = plan->family;
  wg_team *team = &family->team;
  WG_TRY(wg_agree(team, new_plan(family, made)));
  const wgrid_array given = wg_settle_vector(team, wgt, family->rows, family->channels);
  wgrid_array own = {0};
  WG_TRY(wg_agree(team, wg_is_present(&given)
                            ? wg_view_weights("wgt", &given, family->rows, family->channels, &own)
                            : WGRID_OK));
  wgrid_array part = own;
  if (!family->is_in_place)
    WG_TRY(wg_send_weights(&family->routes, team, &(*made)->arena, &own, 0, &part));
  const double started = wg_seconds();
  return wg_mpi_agree_on_part(*made, started,
                              wgrid_reweight(&(*made)->part, plan->part, &part, NULL));
}

wgrid_status wgrid_mpi_reweight(wgrid_mpi_plan **reweighted, const wgrid_mpi_plan *plan,
                                const wgrid_array *wgt) {
  const double started = wg_seconds();
  const wgrid_status own = clear_result("reweighted", reweighted);
  wgrid_mpi_plan *made = NULL;
  wgrid_status status = wg_mpi_begin_call(plan, WG_MPI_REWEIGHT);
  if (status == WGRID_OK)
    status = wg_agree(&plan->family->team, own);
  if (status == WGRID_OK)
    status = reweight(&made, plan, wgt);
  return wg_hand_over(deliver(status, made, WG_MPI_REWEIGHT, started, reweighted));
}
