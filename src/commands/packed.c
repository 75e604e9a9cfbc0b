#include "commands/packed.h"

#include <inttypes.h>
#include <string.h>

#include "support/array.h"

static int64_t count_of(const wgrid_plan *plan, const char *name, int index) {
  wgrid_array value;
  if (wgrid_info(plan, name, &value) != WGRID_OK)
    return 0;
  return (int64_t)((const double *)value.data)[index];
}

int wg_gives_complex(const wgrid_plan *plan, const char *form) {
  return strcmp(form, "forward") == 0 || count_of(plan, "complex_image", 0);
}

/* The slices side by side, as a plan takes them. */
static wgrid_status unpack(const wgrid_plan *plan, int is_vis, const wgrid_array *packed,
                           int64_t slices, wgrid_array *stack) {
  const int64_t rows = count_of(plan, is_vis ? "rows" : "npix", 0);
  const int64_t width = is_vis ? count_of(plan, "channels", 0)
                               : count_of(plan, "npix", 1) * count_of(plan, "spectra", 0);
  if ((double)rows * (double)width * (double)slices != (double)wg_length(packed) ||
      (double)width * (double)slices > 0x1p62)
    return wg_fail(WGRID_ERROR_SHAPE,
                   "%s has %" PRId64 " elements; it must have %" PRId64 " for each of %" PRId64
                   " slices",
                   is_vis ? "vis" : "image", wg_length(packed), rows * width, slices);
  *stack = wgrid_column_major(packed->data, packed->type, rows, width * slices);
  return WGRID_OK;
}

wgrid_status wg_apply_packed(wgrid_plan *plan, const char *form, const wgrid_array *input,
                             const wgrid_array *result, int64_t slices) {
  const int is_forward = strcmp(form, "forward") == 0, is_adjoint = strcmp(form, "adjoint") == 0;
  wgrid_array from, to;
  WG_TRY(unpack(plan, is_adjoint, input, slices, &from));
  WG_TRY(unpack(plan, is_forward, result, slices, &to));
  if (slices == 0)
    return WGRID_OK;
  if (is_forward)
    return wgrid_forward(plan, &from, &to);
  return is_adjoint ? wgrid_adjoint(plan, &from, &to) : wgrid_normal(plan, &from, &to);
}
