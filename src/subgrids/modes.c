#include "subgrids/modes.h"

#include <math.h>
#include <string.h>

#include "support/numeric.h"

wgrid_status wg_modes_init(wg_modes *modes, wg_arena *arena, int64_t pad, double edge) {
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
  return WGRID_OK;
}

static double dot(const double *a, const double *b, int64_t count) {
  double sums[4] = {0};
  int64_t k = 0;
  for (; k + 4 <= count; k += 4)
    for (int j = 0; j < 4; j++)
      sums[j] += a[k + j] * b[k + j];
  for (; k < count; k++)
    sums[0] += a[k] * b[k];
  return (sums[0] + sums[2]) + (sums[1] + sums[3]);
}

static void rotate(double *a, double *b, int64_t count, double cosine, double sine) {
#pragma omp simd
  for (int64_t k = 0; k < count; k++) {
    const double first = a[k], second = b[k];
    a[k] = cosine * first - sine * second;
    b[k] = sine * first + cosine * second;
  }
}

/* One of Jacobi's rotations, which makes two shapes orthogonal. Returns 0 if they are already, or
 * if one is mere rounding. */
static int separate(wg_modes *modes, int64_t p, int64_t q) {
  const int64_t nodes = modes->nodes, waves = modes->waves;
  double *power = modes->power, *first = modes->shape + p * nodes,
         *second = modes->shape + q * nodes;
  if (wg_fmin(power[p], power[q]) < 1e-31 * (double)nodes)
    return 0;
  const double overlap = dot(first, second, nodes);
  if (overlap * overlap <= 1e-30 * power[p] * power[q])
    return 0;
  const double cotangent = (power[q] - power[p]) / (2 * overlap); /* of twice the angle */
  const double tangent =
      copysign(1, cotangent) / (fabs(cotangent) + sqrt(1 + cotangent * cotangent));
  const double cosine = 1 / sqrt(1 + tangent * tangent);
  rotate(first, second, nodes, cosine, cosine * tangent);
  rotate(modes->mixture + p * waves, modes->mixture + q * waves, waves, cosine, cosine * tangent);
  power[p] = dot(first, first, nodes);
  power[q] = dot(second, second, nodes);
  return 1;
}

void wg_find_modes(wg_modes *modes, int is_odd) {
  enum { MOST_SWEEPS = 40 };
  const int64_t nodes = modes->nodes, waves = modes->waves;
  for (int64_t a = 0; a < waves; a++) {
    for (int64_t k = 0; k < nodes; k++) {
      const double angle = 2 * WG_PI * (double)a * modes->x[k];
      modes->shape[a * nodes + k] = modes->basis[a * nodes + k] =
          (a ? sqrt(2) : 1) * (is_odd ? sin(angle) : cos(angle));
    }
    modes->mixture[a * waves + a] = 1;
    modes->power[a] = dot(modes->shape + a * nodes, modes->shape + a * nodes, nodes);
  }
  for (int sweep = 0, has_turned = 1; has_turned && sweep < MOST_SWEEPS; sweep++) {
    has_turned = 0;
    for (int64_t p = 0; p < waves; p++)
      for (int64_t q = p + 1; q < waves; q++)
        has_turned |= separate(modes, p, q);
  }
  for (int64_t p = 0; p < waves; p++)
    modes->most_power = wg_fmax(modes->power[p], modes->most_power);
}

/* result[p][k] = sum_i table[p][i] square[k][i]: along one axis, and transposed. */
static void project(const double *table, int64_t rows, int64_t length, const double *square,
                    int64_t lines, double *result) {
  for (int64_t p = 0; p < rows; p++)
    for (int64_t k = 0; k < lines; k++)
      result[p * lines + k] = dot(table + p * length, square + k * length, length);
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
  const double least_power = ridge * ridge * along_x->most_power * along_y->most_power;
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
