#include "kernel/kernel.h"

#include <math.h>

void wg_kernel_taps(const wg_kernel *kernel, double t, double *taps) {
  const int support = kernel->support;
  for (int j = 0; j < support; j++)
    taps[j] = kernel->taps[kernel->degree][j];
  for (int d = kernel->degree - 1; d >= 0; d--) {
    for (int j = 0; j < support; j++)
      taps[j] = taps[j] * t + kernel->taps[d][j];
  }
}

double wg_kernel_correction(const wg_kernel *kernel, double x) {
  const double u = 2 * kernel->sigma * x, z = 2 * u * u - 1;
  double next = 0, after = 0;
  for (int k = kernel->correction_terms - 1; k > 0; k--) {
    const double term = kernel->log_correction[k] - after + 2 * z * next;
    after = next;
    next = term;
  }
  return exp(kernel->log_correction[0] - after + z * next);
}
