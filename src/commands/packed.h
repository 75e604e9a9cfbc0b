/* What the glue of both hosts needs for a kept plan. A form is "forward", "adjoint" or "normal". */
#ifndef WG_COMMANDS_PACKED_H
#define WG_COMMANDS_PACKED_H

#include "wgrid/operator.h"

int wg_gives_complex(const wgrid_plan *plan, const char *form);

/* `input` and `result` are contiguous and column-major, of any shapes, and hold `slices` each. */
wgrid_status wg_apply_packed(wgrid_plan *plan, const char *form, const wgrid_array *input,
                             const wgrid_array *result, int64_t slices);

#endif
