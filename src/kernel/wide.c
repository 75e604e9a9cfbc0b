#include "kernel/wide.h"

#include <math.h>
#include <stddef.h>

wg_wide wg_chebyshev_sum(const wg_wide *series, int count, wg_wide z) {
  wg_wide next = 0, after = 0;
  for (int k = count - 1; k > 0; k--) {
    const wg_wide term = series[k] - after + 2 * z * next;
    after = next;
    next = term;
  }
  return series[0] - after + z * next;
}

void wg_chebyshev_nodes(int count, wg_wide *nodes) {
  for (int i = 0; 2 * i < count; i++) {
    nodes[i] = (wg_wide)sinl(WG_WIDE_PI * (count - 1 - 2 * i) / (2 * count));
    nodes[count - 1 - i] = -nodes[i];
  }
}

/* Adds the series that takes `value` at the node z, and 0 at the others. */
static void add_cardinal(int count, wg_wide z, wg_wide value, wg_wide *series) {
  wg_wide before = 2 * value / count, term = before * z;
  series[0] += before / 2;
  for (int k = 1; k < count; k++) {
    series[k] += term;
    const wg_wide next = 2 * z * term - before;
    before = term;
    term = next;
  }
}

void wg_chebyshev_fit(int count, const wg_wide *nodes, const wg_wide *values, wg_wide *series) {
  for (int k = 0; k < count; k++)
    series[k] = 0;
  /* The second pass fits what rounding left of the first. */
  for (int pass = 0; pass < 2; pass++) {
    wg_wide rest[WG_MAX_SERIES];
    for (int i = 0; i < count; i++)
      rest[i] = values[i] - (pass ? wg_chebyshev_sum(series, count, nodes[i]) : 0);
    for (int i = 0; i < count; i++)
      add_cardinal(count, nodes[i], rest[i], series);
  }
}

void wg_chebyshev_to_powers(const wg_wide *series, int count, wg_wide *powers) {
  for (int d = 0; d < count; d++)
    powers[d] = series[d];
  /* Each pass takes out one factor z, by T_k = 2 z T_{k-1} - T_{k-2}. */
  for (int low = 0; low < count - 2; low++)
    for (int k = count - 1; k >= low + 2; k--) {
      powers[k - 2] -= powers[k];
      powers[k] *= 2;
    }
}

static wg_wide dot(const wg_wide *a, const wg_wide *b, int count) {
  wg_wide sum = 0;
  for (int i = 0; i < count; i++)
    sum += a[i] * b[i];
  return sum;
}

void wg_triangulate(wg_wide *matrix, int rows, int unknowns, int sides) {
  for (int k = 0; k < unknowns; k++) {
    wg_wide *mirror = matrix + (ptrdiff_t)k * rows + k;
    int length = rows - k;
    while (length > 1 && mirror[length - 1] == 0)
      length--;
    if (length == 1)
      continue;
    const wg_wide norm = (wg_wide)sqrtl(dot(mirror, mirror, length));
    const wg_wide diagonal = mirror[0] > 0 ? -norm : norm;
    mirror[0] -= diagonal;
    for (int j = k + 1; j < unknowns + sides; j++) {
      wg_wide *column = matrix + (ptrdiff_t)j * rows + k;
      const wg_wide share = dot(mirror, column, length) / (diagonal * mirror[0]);
      for (int i = 0; i < length; i++)
        column[i] += share * mirror[i];
    }
    mirror[0] = diagonal;
    for (int i = 1; i < length; i++)
      mirror[i] = 0;
  }
}

void wg_least_squares(wg_wide *matrix, int rows, int unknowns, int sides) {
  wg_triangulate(matrix, rows, unknowns, sides);
  for (int side = 0; side < sides; side++) {
    wg_wide *x = matrix + (ptrdiff_t)(unknowns + side) * rows;
    for (int k = unknowns - 1; k >= 0; k--) {
      wg_wide rest = x[k];
      for (int j = k + 1; j < unknowns; j++)
        rest -= matrix[j * rows + k] * x[j];
      x[k] = rest / matrix[k * rows + k];
    }
  }
}
