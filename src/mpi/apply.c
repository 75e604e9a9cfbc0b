/* Applying a distributed plan. */
#include "mpi/calls.h"
#include "mpi/images.h"
#include "plan/plan.h"
#include "support/numeric.h"

/* Images may differ by the rounding of single precision, as unlike processors would make them. */
static const double image_tolerance = 1e-6;

/* The largest of each over the ranks. */
typedef struct votes {
  double slices, minus_slices;
  double wide_vis, wide_image, by_columns; /* how data travel; each 0 or 1 */
} votes;

typedef struct call {
  wgrid_mpi_plan *plan;
  wg_mpi_family *family;
  wg_operation operation;
  wg_arena arena;
  wg_run run;
  wg_operand input, result;              /* the caller's */
  wgrid_array *part_input, *part_result; /* lists of its views, or of views of the buffers */
  votes most;
} call;

static int64_t count_views(const wg_operand *operand) {
  return operand->slices * operand->shape[2];
}

static wgrid_array view_of(const wg_operand *operand, int64_t k) {
  return wg_operand_at(operand, k / operand->shape[2], k % operand->shape[2]);
}

static int is_narrow(wgrid_type type) {
  return type == WGRID_FLOAT32 || type == WGRID_COMPLEX64;
}

static wgrid_status list_views(call *work, const wg_operand *operand, wgrid_array **views) {
  const int is_vis = operand == (work->operation == WG_ADJOINT ? &work->input : &work->result) &&
                     work->operation != WG_NORMAL;
  votes *own = &work->most;
  WG_NEW(&work->arena, *views, count_views(operand));
  for (int64_t k = 0; k < count_views(operand); k++) {
    const wgrid_array view = (*views)[k] = view_of(operand, k);
    if (is_vis) {
      own->wide_vis = own->wide_vis > 0 || (work->family->rows > 0 && !is_narrow(view.type));
    } else if (operand == &work->result) {
      own->wide_image = own->wide_image > 0 || !is_narrow(view.type);
      own->by_columns = view.stride[0] == 1;
    }
  }
  return WGRID_OK;
}

static wgrid_status cast_votes(call *work, const wg_arguments *arguments) {
  const wgrid_plan *part = work->plan->part;
  const wg_sizes sizes = {work->family->rows,
                          work->family->channels,
                          {part->sky.npix[0], part->sky.npix[1]},
                          part->skeleton->terms.factors.layers,
                          part->options.complex_image};
  WG_TRY(wg_take_operands(&sizes, arguments, &work->input, &work->result));
  work->most = (votes){.slices = (double)work->input.slices,
                       .minus_slices = -(double)work->input.slices,
                       .wide_image = part->options.precision == WGRID_DOUBLE};
  WG_TRY(list_views(work, &work->input, &work->part_input));
  return list_views(work, &work->result, &work->part_result);
}

static wgrid_status count_votes(call *work) {
  const votes *most = &work->most;
  wg_team_reduce(&work->family->team, &work->most, sizeof(votes) / sizeof(double), WGRID_FLOAT64,
                 MPI_MAX);
  if (most->slices == -most->minus_slices)
    return WGRID_OK;
  return wg_fail(WGRID_ERROR_SHAPE,
                 "%s is a stack of %.0f on one rank and of %.0f on another; every rank must pass "
                 "as many slices",
                 work->input.name, -most->minus_slices, most->slices);
}

/* Points each of `count` views at its own room in the buffer, for a matrix like `form`. */
static wgrid_status lend_buffer(call *work, wg_mpi_buffer *buffer, const char *what,
                                wgrid_array form, int64_t count, wgrid_array *views) {
  const int64_t size = (int64_t)wg_type_size(form.type);
  const double bytes = (double)wg_length(&form) * (double)count * (double)size;
  if (!buffer->data || bytes > (double)buffer->bytes) {
    wg_release(&work->family->arena, buffer->data);
    *buffer = (wg_mpi_buffer){0};
    WG_TRY(wg_require_memory(bytes, what));
    buffer->data = wg_allocate(&work->family->arena, (int64_t)bytes, 1);
    if (!buffer->data)
      return WGRID_ERROR_MEMORY;
    buffer->bytes = (int64_t)bytes;
  }
  for (int64_t k = 0; k < count; k++) {
    views[k] = form;
    views[k].data = (char *)buffer->data + k * wg_length(&form) * size;
  }
  return WGRID_OK;
}

static wgrid_status provide_vis(call *work) {
  wg_mpi_family *family = work->family;
  const int is_forward = work->operation == WG_FORWARD;
  const wgrid_array form =
      wgrid_row_major(NULL, work->most.wide_vis > 0 ? WGRID_COMPLEX128 : WGRID_COMPLEX64,
                      family->routes.uvw.shape[0], family->channels);
  for (int64_t slice = 0; is_forward && slice < work->result.slices; slice++)
    WG_TRY(wg_clear_unrouted(&family->routes, &family->team, &work->part_result[slice]));
  return lend_buffer(work, &family->vis, "this rank's part of the visibilities", form,
                     work->input.slices, is_forward ? work->part_result : work->part_input);
}

/* The images are added in the caller's result, if that has the agreed type and layout. */
static wgrid_status provide_sums(call *work) {
  static const wgrid_type types[2][2] = {{WGRID_FLOAT32, WGRID_FLOAT64},
                                         {WGRID_COMPLEX64, WGRID_COMPLEX128}};
  const wg_operand *result = &work->result;
  const wgrid_array form = (work->most.by_columns > 0 ? wgrid_column_major : wgrid_row_major)(
      NULL, types[result->kind == WG_COMPLEX_RESULT][work->most.wide_image > 0], result->shape[0],
      result->shape[1]);
  for (const wgrid_array *view = work->part_result; view < work->part_result + count_views(result);
       view++)
    if (view->type != form.type || view->stride[0] != form.stride[0] ||
        view->stride[1] != form.stride[1])
      return lend_buffer(work, &work->family->images, "the sum of the ranks' images", form,
                         count_views(result), work->part_result);
  return WGRID_OK;
}

static wgrid_status provide_buffers(call *work) {
  if (work->operation != WG_NORMAL && !work->family->is_in_place)
    WG_TRY(provide_vis(work));
  return work->operation == WG_FORWARD || work->family->team.size == 1 ? WGRID_OK
                                                                       : provide_sums(work);
}

static wgrid_status apply_part(const call *work) {
  static wgrid_status (*const calls[])(wgrid_plan *, int64_t, const wgrid_array *,
                                       const wgrid_array *) = {
      wgrid_forward_stack, wgrid_adjoint_stack, wgrid_normal_stack};
  const double started = wg_seconds();
  return wg_mpi_agree_on_part(work->plan, started,
                              calls[work->operation](work->plan->part, work->input.slices,
                                                     work->part_input, work->part_result));
}

/* The largest of each over the ranks, for one layer. */
typedef struct layer_votes {
  double mixed, minus_mixed, size, has_gaps;
} layer_votes;

static wgrid_status digest_images(call *work, layer_votes **layers) {
  WG_NEW(&work->arena, *layers, count_views(&work->input));
  for (int64_t k = 0; k < count_views(&work->input); k++) {
    wg_digest digest;
    WG_TRY(wg_digest_image(&work->run, &work->part_input[k], &digest));
    (*layers)[k] = (layer_votes){digest.mixed, -digest.mixed, digest.size, digest.gaps > 0};
  }
  return WGRID_OK;
}

static wgrid_status compare_images(call *work) {
  wg_team *team = &work->family->team;
  const int64_t count = count_views(&work->input);
  layer_votes *layers = NULL;
  WG_TRY(wg_agree(team, digest_images(work, &layers)));
  wg_team_reduce(team, layers, count * (int64_t)(sizeof *layers / sizeof(double)), WGRID_FLOAT64,
                 MPI_MAX);
  for (int64_t k = 0; layers && k < count; k++) {
    if (!(layers[k].mixed + layers[k].minus_mixed > image_tolerance * layers[k].size))
      continue;
    if (layers[k].has_gaps > 0) /* the plan names a pixel that should be finite */
      WG_TRY(apply_part(work));
    return wg_fail(WGRID_ERROR_VALUE, "image differs between the ranks; each must pass the whole "
                                      "of the same image: broadcast it first");
  }
  return WGRID_OK;
}

static wgrid_status move_vis(call *work, wg_trip trip, const wg_operand *home,
                             const wgrid_array *part) {
  for (int64_t slice = 0; !work->family->is_in_place && slice < home->slices; slice++) {
    const wgrid_array own = view_of(home, slice);
    WG_TRY(wg_transfer(&work->family->routes, &work->family->team, trip, &own, &part[slice]));
  }
  return WGRID_OK;
}

static wgrid_status add_images(call *work) {
  wg_team *team = &work->family->team;
  wgrid_status status = WGRID_OK;
  for (int64_t k = 0; k < count_views(&work->result); k++) {
    const wgrid_array *sum = &work->part_result[k], result = view_of(&work->result, k);
    wg_team_reduce(team, sum->data, wg_length(sum) * (wg_is_complex(sum->type) ? 2 : 1),
                   is_narrow(sum->type) ? WGRID_FLOAT32 : WGRID_FLOAT64, MPI_SUM);
    if (status == WGRID_OK && sum->data != result.data)
      status = wg_copy_image(&work->run, sum, &result);
  }
  return wg_agree(team, status);
}

static wgrid_status make_call(call *work, const wg_arguments *arguments) {
  wg_team *team = &work->family->team;
  WG_TRY(wg_agree(team, cast_votes(work, arguments)));
  WG_TRY(count_votes(work));
  WG_TRY(wg_agree(team, provide_buffers(work)));
  if (work->operation == WG_ADJOINT)
    WG_TRY(move_vis(work, WG_SAMPLES_OUT, &work->input, work->part_input));
  else if (team->size > 1)
    WG_TRY(compare_images(work));
  WG_TRY(apply_part(work));
  return work->operation == WG_FORWARD
             ? move_vis(work, WG_SAMPLES_BACK, &work->result, work->part_result)
             : add_images(work);
}

static wgrid_status apply(wgrid_mpi_plan *plan, wg_arguments arguments) {
  const double started = wg_seconds();
  const wg_mpi_call kind = (wg_mpi_call)arguments.operation;
  WG_TRY(wg_hand_over(wg_mpi_begin_call(plan, kind)));
  call work = {.plan = plan, .family = plan->family, .operation = arguments.operation};
  wg_run_begin(&work.run, &plan->family->options.callbacks, 0, plan->part->options.nthreads);
  const wgrid_status status = make_call(&work, &arguments);
  wg_arena_free(&work.arena);
  if (status == WGRID_OK)
    wg_mpi_end_call(plan, kind, started);
  return wg_hand_over(status);
}

wgrid_status wgrid_mpi_forward(wgrid_mpi_plan *plan, const wgrid_array *image,
                               const wgrid_array *vis) {
  return apply(plan, (wg_arguments){WG_FORWARD, "image", image, vis, 0, 0});
}

wgrid_status wgrid_mpi_adjoint(wgrid_mpi_plan *plan, const wgrid_array *vis,
                               const wgrid_array *image) {
  return apply(plan, (wg_arguments){WG_ADJOINT, "image", vis, image, 0, 0});
}

wgrid_status wgrid_mpi_normal(wgrid_mpi_plan *plan, const wgrid_array *image,
                              const wgrid_array *result) {
  return apply(plan, (wg_arguments){WG_NORMAL, "image", image, result, 0, 0});
}

wgrid_status wgrid_mpi_forward_stack(wgrid_mpi_plan *plan, int64_t slices,
                                     const wgrid_array *images, const wgrid_array *vis) {
  return apply(plan, (wg_arguments){WG_FORWARD, "image", images, vis, 1, slices});
}

wgrid_status wgrid_mpi_adjoint_stack(wgrid_mpi_plan *plan, int64_t slices, const wgrid_array *vis,
                                     const wgrid_array *images) {
  return apply(plan, (wg_arguments){WG_ADJOINT, "image", vis, images, 1, slices});
}

wgrid_status wgrid_mpi_normal_stack(wgrid_mpi_plan *plan, int64_t slices, const wgrid_array *images,
                                    const wgrid_array *results) {
  return apply(plan, (wg_arguments){WG_NORMAL, "image", images, results, 1, slices});
}
