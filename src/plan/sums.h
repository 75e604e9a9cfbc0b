/* The full operator, for one slice of a call: the sums over terms. */
#ifndef WG_SUMS_H
#define WG_SUMS_H

#include "plan/operands.h"
#include "plan/state.h"

typedef struct wg_slice_call {
  const wgrid_plan *plan;
  wg_call call;
  const wg_operand *input, *result;
  int64_t slice;
} wg_slice_call;

wgrid_status wg_sum_forward(const wg_slice_call *work);
wgrid_status wg_sum_adjoint(const wg_slice_call *work);
wgrid_status wg_sum_normal(const wg_slice_call *work);

/* A term's part of the slice's images, in `box`. */
wg_pixels wg_pixels_of_term(const wg_slice_call *work, const wg_operand *images,
                            const wg_term *term, int part, wg_box box);

/* Refuses a layer of the input that is not finite, and gives its largest part. */
wgrid_status wg_check_layer(const wg_slice_call *work, int64_t layer, double *peak);

#endif
