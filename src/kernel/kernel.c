#include "kernel/kernel.h"

#include <math.h>

#include "kernel/design.h"

void wg_kernel_build(const wg_kernel_spec *spec, wg_kernel *kernel) {
  wg_recipe recipe = {spec->family, spec->support,     spec->degree,
                      spec->sigma,  spec->nparameters, {0}};
  for (int k = 0; k < spec->nparameters; k++)
    recipe.parameters[k] = spec->parameters[k];
  wg_design design;
  wg_design_kernel(&recipe, &design);

  *kernel = (wg_kernel){.support = spec->support,
                        .degree = spec->degree,
                        .sigma = spec->sigma,
                        .correction_terms = design.correction_terms};
  for (int d = 0; d <= spec->degree; d++)
    for (int j = 0; j < wg_pairs(spec->support); j++) {
      const double coefficient = (double)design.taps[j][d];
      kernel->taps[d][spec->support - 1 - j] = d % 2 ? -coefficient : coefficient;
      kernel->taps[d][j] = coefficient;
    }
  for (int k = 0; k < design.correction_terms; k++)
    kernel->log_correction[k] = (double)design.log_correction[k];
}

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
