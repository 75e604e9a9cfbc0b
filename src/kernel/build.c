/* From an entry of the tables to its polynomials. */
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
