/* Least squares by the waves of a short filter, on the field. The waves are nearly dependent there,
 * so they are taken apart by a singular value decomposition. It is applied in factored form: a
 * pseudo-inverse matrix would lose the digits that double precision needs. */
#ifndef WG_MODES_H
#define WG_MODES_H

#include "support/memory.h"
#include "support/run.h"

/* For one parity: the waves cos(2 pi a x) or sin(2 pi a x), a = 0 .. waves - 1, with a mean square
 * of 1 over the period. The sine of 0 stays in the list, and is 0. */
typedef struct wg_modes {
  int64_t waves, nodes;
  double *x;       /* [node], from the field's edge to 0 */
  double *basis;   /* [wave][node] */
  double *mixture; /* [mode][wave], orthogonal */
  double *shape;   /* [mode][node] = mixture basis; the rows are orthogonal */
  double *power;   /* [mode]: the squared norm of its shape; they fall */

} wg_modes;

wgrid_status wg_find_modes(wg_modes *modes, wg_arena *arena, wg_run *run, int64_t pad, double edge,
                           int is_odd);

/* Finds weights[wave along y][wave along x] for values[node along y][node along x], and leaves in
 * `values` what they miss. `work` has room for two such squares. */
void wg_fit_modes(const wg_modes *along_x, const wg_modes *along_y, double ridge, double *values,
                  double *weights, double *work);

#endif
