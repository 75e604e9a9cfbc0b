/* Applying a distributed plan. */
#include "mpi/images.h"
#include "mpi/plan.h"
#include "support/array.h"
#include "support/numeric.h"

typedef enum operation { FORWARD, ADJOINT, NORMAL } operation;

static const char *const operation_names[] = {"forward", "adjoint", "normal"};

/* Images may differ by the rounding of single precision, as unlike processors would make them. */
static const double image_tolerance = 1e-6;

/* The largest of each over the ranks. A pair holds a value and its negative, to give its range. */
typedef struct votes {
  double operation[2], mixed[2], size;
  double wide_vis, wide_image, by_columns; /* how data travel; each 0 or 1 */
} votes;

typedef struct call {
  wgrid_mpi_plan *plan;
  operation direction;
  wg_run run;
  wgrid_array image, vis, result; /* the caller's */
  wgrid_array part_vis, sum;      /* the same, or the plan's buffers */
  votes most;
} call;

static wgrid_status view_image(const call *work, const char *name, const wgrid_array *image,
                               wg_kind kind, wgrid_array *view) {
  const int64_t *npix = work->plan->part->sky.npix;
  return wg_view_matrix(name, image, kind, npix[0], npix[1], "npix", view);
}

static wgrid_status view_arrays(call *work, const wgrid_array *input, const wgrid_array *output) {
  const int is_adjoint = work->direction == ADJOINT;
  if (!is_adjoint)
    WG_TRY(view_image(work, "image", input, WG_REAL_INPUT, &work->image));
  if (work->direction != NORMAL)
    WG_TRY(wg_view_matrix("vis", is_adjoint ? input : output,
                          is_adjoint ? WG_COMPLEX_INPUT : WG_COMPLEX_RESULT, work->plan->rows,
                          work->plan->channels, "this rank's rows x channels", &work->vis));
  if (work->direction == FORWARD)
    return WGRID_OK;
  return view_image(work, is_adjoint ? "image" : "result", output, WG_REAL_RESULT, &work->result);
}

static wgrid_status cast_votes(call *work, const wgrid_array *input, const wgrid_array *output) {
  WG_TRY(view_arrays(work, input, output));
  wg_digest digest = {0};
  if (work->direction != ADJOINT && work->plan->team.size > 1)
    WG_TRY(wg_digest_image(&work->run, &work->image, &digest));
  const wgrid_type vis = work->vis.type;
  work->most =
      (votes){.operation = {work->direction, -(double)work->direction},
              .mixed = {digest.mixed, -digest.mixed},
              .size = digest.size,
              .wide_vis = work->plan->rows > 0 && vis != WGRID_COMPLEX64 && vis != WGRID_FLOAT32,
              .wide_image = work->result.type == WGRID_FLOAT64 ||
                            work->plan->options.precision == WGRID_DOUBLE,
              .by_columns = work->result.stride[0] == 1};
  return WGRID_OK;
}

static wgrid_status count_votes(call *work) {
  wg_team *team = &work->plan->team;
  const votes *most = &work->most;
  wg_team_reduce(team, &work->most, sizeof(votes) / sizeof(double), WGRID_FLOAT64, MPI_MAX);
  if (most->operation[0] != -most->operation[1])
    return wg_fail(WGRID_ERROR_VALUE,
                   "one rank called wgrid_mpi_%s and another wgrid_mpi_%s; all must make the same "
                   "call",
                   operation_names[(int)-most->operation[1]],
                   operation_names[(int)most->operation[0]]);
  if (!(most->mixed[0] + most->mixed[1] > image_tolerance * most->size))
    return WGRID_OK;
  double peak;
  WG_TRY(wg_agree(team, wg_pixels_peak(&(wg_pixels){.array = work->image, .name = "image"},
                                       &work->plan->part->sky, &work->run, &peak)));
  return wg_fail(WGRID_ERROR_VALUE, "image differs between the ranks; each must pass the whole of "
                                    "the same image: broadcast it first");
}

static void release_unless(wgrid_mpi_plan *plan, wgrid_array *buffer, wgrid_type type) {
  if (buffer->type == type)
    return;
  wg_release(&plan->arena, buffer->data);
  *buffer = (wgrid_array){0};
}

static wgrid_status provide_vis(call *work) {
  wgrid_mpi_plan *plan = work->plan;
  const wgrid_type type = work->most.wide_vis > 0 ? WGRID_COMPLEX128 : WGRID_COMPLEX64;
  work->part_vis = work->vis;
  if (plan->is_in_place)
    return WGRID_OK;
  release_unless(plan, &plan->vis, type);
  if (!plan->vis.data)
    WG_TRY(
        wg_part_array(&plan->routes, &plan->team, &plan->arena, type, plan->channels, &plan->vis));
  work->part_vis = plan->vis;
  return work->direction == FORWARD ? wg_clear_unrouted(&plan->routes, &plan->team, &work->vis)
                                    : WGRID_OK;
}

/* The images are added in the caller's result, if that has the agreed type and layout. */
static wgrid_status provide_sum(call *work) {
  wgrid_mpi_plan *plan = work->plan;
  const wgrid_array *result = &work->result;
  const wgrid_type type = work->most.wide_image > 0 ? WGRID_FLOAT64 : WGRID_FLOAT32;
  const wgrid_array agreed = (work->most.by_columns > 0 ? wgrid_column_major : wgrid_row_major)(
      NULL, type, result->shape[0], result->shape[1]);
  work->sum = *result;
  if (plan->team.size == 1 || (result->type == type && result->stride[0] == agreed.stride[0] &&
                               result->stride[1] == agreed.stride[1]))
    return WGRID_OK;
  release_unless(plan, &plan->image, type);
  work->sum = agreed;
  work->sum.data = plan->image.data
                       ? plan->image.data
                       : wg_allocate(&plan->arena, wg_length(result), wg_type_size(type));
  plan->image = work->sum;
  return work->sum.data ? WGRID_OK : WGRID_ERROR_MEMORY;
}

static wgrid_status provide_buffers(call *work) {
  if (work->direction != NORMAL)
    WG_TRY(provide_vis(work));
  return work->direction == FORWARD ? WGRID_OK : provide_sum(work);
}

static wgrid_status apply_part(const call *work) {
  wgrid_mpi_plan *plan = work->plan;
  const double started = wg_seconds();
  const wgrid_status status =
      work->direction == FORWARD   ? wgrid_forward(plan->part, &work->image, &work->part_vis)
      : work->direction == ADJOINT ? wgrid_adjoint(plan->part, &work->part_vis, &work->sum)
                                   : wgrid_normal(plan->part, &work->image, &work->sum);
  plan->part_seconds = wg_seconds() - started;
  return wg_agree(&plan->team, status);
}

/* A part numbers its rows in its own way, so the rank that holds a bad sample looks for it. */
static wgrid_status check_own_vis(call *work, wg_arena *arena) {
  const wgrid_mpi_plan *plan = work->plan;
  wg_samples samples;
  double peak;
  WG_TRY(wg_samples_init(&samples, arena, &plan->uvw, &plan->freq, &plan->options));
  WG_TRY(wg_samples_scan(&samples, arena, &work->run, plan->options.w_range));
  return wg_vis_peak(&samples, &work->run, &(wg_vis){.array = work->vis}, &peak);
}

static wgrid_status apply_to_routed_vis(call *work) {
  wgrid_mpi_plan *plan = work->plan;
  WG_TRY(wg_transfer(&plan->routes, &plan->team, WG_SAMPLES_OUT, &work->vis, &work->part_vis));
  const wgrid_status status = apply_part(work);
  if (status != WGRID_ERROR_VALUE)
    return status;
  wg_arena arena = {0};
  const wgrid_status found = wg_agree(&plan->team, check_own_vis(work, &arena));
  wg_arena_free(&arena);
  return found == WGRID_OK ? status : found;
}

static wgrid_status add_images(call *work) {
  wg_team *team = &work->plan->team;
  wg_team_reduce(team, work->sum.data, wg_length(&work->sum), work->sum.type, MPI_SUM);
  return wg_agree(team, work->sum.data == work->result.data
                            ? WGRID_OK
                            : wg_copy_image(&work->run, &work->sum, &work->result));
}

static wgrid_status make_call(call *work, const wgrid_array *input, const wgrid_array *output) {
  wgrid_mpi_plan *plan = work->plan;
  WG_TRY(wg_agree(&plan->team, cast_votes(work, input, output)));
  WG_TRY(count_votes(work));
  WG_TRY(wg_agree(&plan->team, provide_buffers(work)));
  WG_TRY(work->direction == ADJOINT && !plan->is_in_place ? apply_to_routed_vis(work)
                                                          : apply_part(work));
  if (work->direction != FORWARD)
    return add_images(work);
  if (plan->is_in_place)
    return WGRID_OK;
  return wg_transfer(&plan->routes, &plan->team, WG_SAMPLES_BACK, &work->vis, &work->part_vis);
}

static wgrid_status apply(wgrid_mpi_plan *plan, operation direction, const wgrid_array *input,
                          const wgrid_array *output) {
  if (!plan)
    return wg_fail(WGRID_ERROR_VALUE, "plan is NULL; it must come from wgrid_mpi_plan_create");
  WG_TRY(wg_require_mpi());
  call work = {.plan = plan, .direction = direction};
  wg_run_begin(&work.run, &plan->options.callbacks, 0, plan->part->options.nthreads);
  plan->team.wait_seconds = 0;
  WG_TRY(make_call(&work, input, output));
  wg_mpi_record_call(plan, operation_names[direction], work.run.started);
  return WGRID_OK;
}

wgrid_status wgrid_mpi_forward(wgrid_mpi_plan *plan, const wgrid_array *image,
                               const wgrid_array *vis) {
  return wg_hand_over(apply(plan, FORWARD, image, vis));
}

wgrid_status wgrid_mpi_adjoint(wgrid_mpi_plan *plan, const wgrid_array *vis,
                               const wgrid_array *image) {
  return wg_hand_over(apply(plan, ADJOINT, vis, image));
}

wgrid_status wgrid_mpi_normal(wgrid_mpi_plan *plan, const wgrid_array *image,
                              const wgrid_array *result) {
  return wg_hand_over(apply(plan, NORMAL, image, result));
}
