#include "plan/operands.h"

#include <inttypes.h>
#include <stdio.h>

static wg_operand images_of(const wg_sizes *sizes, const char *name, int is_result) {
  static const wg_kind kinds[2][2] = {{WG_REAL_INPUT, WG_COMPLEX_INPUT},
                                      {WG_REAL_RESULT, WG_COMPLEX_RESULT}};
  return (wg_operand){.name = name,
                      .axes = sizes->layers > 1 ? "npix, side by side for each column of spectrum"
                                                : "npix",
                      .kind = kinds[is_result][sizes->is_complex != 0],
                      .shape = {sizes->npix[0], sizes->npix[1], sizes->layers}};
}

static wg_operand vis_of(const wg_sizes *sizes, int is_result) {
  return (wg_operand){.name = "vis",
                      .axes = "rows x channels",
                      .kind = is_result ? WG_COMPLEX_RESULT : WG_COMPLEX_INPUT,
                      .shape = {sizes->rows, sizes->channels, 1}};
}

static wgrid_status take_list(wg_operand *operand, const wgrid_array *views, int64_t slices) {
  operand->views = views;
  operand->slices = slices;
  for (int64_t k = 0; k < slices * operand->shape[2]; k++) {
    char name[64];
    wgrid_array view;
    (void)snprintf(name, sizeof name, "view %" PRId64 " of %s", k + 1, operand->name);
    WG_TRY(wg_view_matrix(name, views ? &views[k] : NULL, operand->kind, operand->shape[0],
                          operand->shape[1], operand->shape[2] > 1 ? "npix" : operand->axes,
                          &view));
  }
  return WGRID_OK;
}

static wgrid_status take_array(wg_operand *operand, const wgrid_array *array) {
  if (wg_is_present(array) && wg_is_complex(array->type) && operand->kind == WG_REAL_INPUT)
    return wg_fail(WGRID_ERROR_TYPE,
                   "%s is complex; it must be real, or the option complex_image set",
                   operand->name);
  WG_TRY(wg_view_stack(operand->name, array, operand->kind, operand->shape, operand->axes,
                       &operand->stack));
  operand->slices = operand->stack.slices;
  return WGRID_OK;
}

static wgrid_status refuse_slices(const wg_operand *wrong, const wgrid_array *array,
                                  const wg_operand *other) {
  return wg_fail(WGRID_ERROR_SHAPE,
                 "%s is %" PRId64 " x %" PRId64 "; it must be %" PRId64 " x %" PRId64
                 " (%s), since %s holds %" PRId64 " slice%s",
                 wrong->name, array->shape[0], array->shape[1], wrong->shape[0],
                 wrong->shape[1] * wrong->shape[2] * other->slices, wrong->axes, other->name,
                 other->slices, other->slices == 1 ? "" : "s");
}

wgrid_status wg_take_operands(const wg_sizes *sizes, const wg_arguments *arguments,
                              wg_operand *input, wg_operand *result) {
  const wg_operation operation = arguments->operation;
  *input = operation == WG_ADJOINT ? vis_of(sizes, 0) : images_of(sizes, arguments->image_name, 0);
  *result = operation == WG_FORWARD
                ? vis_of(sizes, 1)
                : images_of(sizes, operation == WG_NORMAL ? "result" : arguments->image_name, 1);
  if (arguments->are_lists) {
    if (arguments->slices < 0 || (double)arguments->slices * (double)sizes->layers > 0x1p48)
      return wg_fail(WGRID_ERROR_VALUE, "slices is %" PRId64 "; it must be from 0 to 2^48",
                     arguments->slices);
    WG_TRY(take_list(input, arguments->input, arguments->slices));
    return take_list(result, arguments->result, arguments->slices);
  }
  WG_TRY(take_array(input, arguments->input));
  WG_TRY(take_array(result, arguments->result));
  if (input->slices < 0)
    input->slices = result->slices;
  if (result->slices < 0)
    result->slices = input->slices;
  if (input->slices == result->slices)
    return WGRID_OK;
  return result->slices == 1 ? refuse_slices(input, arguments->input, result)
                             : refuse_slices(result, arguments->result, input);
}

wgrid_array wg_operand_at(const wg_operand *operand, int64_t slice, int64_t layer) {
  if (!operand->views)
    return wg_layer_of(&operand->stack, slice, layer);
  wgrid_array view = {0};
  (void)wg_view_matrix(operand->name, &operand->views[slice * operand->shape[2] + layer],
                       operand->kind, operand->shape[0], operand->shape[1], operand->axes, &view);
  return view;
}
