#include "subgrids/modes.h"

#include <math.h>
#include <string.h>

#include "support/numeric.h"
#include "support/svd.h"

wgrid_status wg_find_modes(wg_modes *modes, wg_arena *arena, wg_run *run, int64_t pad, double edge,
                           int is_odd) {
  const int64_t waves = pad + 1, nodes = waves + 8 + pad / 8;
  *modes = (wg_modes){.waves = waves, .nodes = nodes};
  WG_NEW(arena, modes->x, nodes);
  WG_NEW(arena, modes->basis, waves * nodes);
  WG_NEW(arena, modes->mixture, waves * waves);
  WG_NEW(arena, modes->shape, waves * nodes);
  WG_NEW(arena, modes->power, waves);
  /* The waves are polynomials in sin(pi x), and these are its Chebyshev points. */
  for (int64_t k = 0; k < nodes; k++)
    modes->x[k] =
        asin(sin(WG_PI * edge) * cos(WG_PI / 2 * (double)k / (double)(nodes - 1))) / WG_PI;
  for (int64_t a = 0; a < waves; a++)
    for (int64_t k = 0; k < nodes; k++) {
      const double angle = 2 * WG_PI * (double)a * modes->x[k];
      modes->shape[a * nodes + k] = modes->basis[a * nodes + k] =
          (a ? sqrt(2) : 1) * (is_odd ? sin(angle) : cos(angle));
    }
  WG_TRY(wg_orthogonalise(run, nodes, waves, modes->shape, modes->mixture));
  for (int64_t p = 0; p < waves; p++)
    modes->power[p] = wg_dot(nodes, modes->shape + p * nodes, modes->shape + p * nodes);
  return WGRID_OK;
}

/* result[p][k] = sum_i table[p][i] square[k][i]: along one axis, and transposed. */
static void project(const double *table, int64_t rows, int64_t length, const double *square,
                    int64_t lines, double *result) {
  for (int64_t p = 0; p < rows; p++)
    for (int64_t k = 0; k < lines; k++)
      result[p * lines + k] = wg_dot(length, table + p * length, square + k * length);
}

/* result[k][i] = sum_p square[p][k] table[p][i], which is the transpose of that. */
static void expand(const double *table, int64_t rows, int64_t length, const double *square,
                   int64_t lines, double *result) {
  memset(result, 0, (size_t)(lines * length) * sizeof *result);
  for (int64_t k = 0; k < lines; k++)
    for (int64_t p = 0; p < rows; p++) {
      const double factor = square[p * lines + k];
#pragma omp simd
      for (int64_t i = 0; i < length; i++)
        result[k * length + i] += factor * table[p * length + i];
    }
}

void wg_fit_modes(const wg_modes *along_x, const wg_modes *along_y, double ridge, double *values,
                  double *weights, double *work) {
  const int64_t nodes = along_x->nodes, waves = along_x->waves;
  const double least_power = ridge * ridge * along_x->power[0] * along_y->power[0];
  double *other = work + nodes * nodes;
  project(along_x->shape, waves, nodes, values, nodes, work);
  project(along_y->shape, waves, nodes, work, waves, other);
  for (int64_t q = 0; q < waves; q++)
    for (int64_t p = 0; p < waves; p++)
      other[q * waves + p] /= along_y->power[q] * along_x->power[p] + least_power;
  expand(along_y->mixture, waves, waves, other, waves, work);
  expand(along_x->mixture, waves, waves, work, waves, weights);
  expand(along_y->basis, waves, nodes, weights, waves, work);
  expand(along_x->basis, waves, nodes, work, nodes, other);
  for (int64_t k = 0; k < nodes * nodes; k++)
    values[k] -= other[k];
}
