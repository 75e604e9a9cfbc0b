#include "normal/components.h"

#include <math.h>

#include "support/array.h"
#include "support/numeric.h"

double complex wg_component_factor(const wgrid_array *factors, int64_t index) {
  double parts[2] = {1, 0};
  if (wg_is_present(factors))
    wg_get_complex(factors, index, 0, parts);
  return parts[0] + parts[1] * (double complex)I;
}

int wg_factor_exponent(const wgrid_array *factors) {
  double largest = 0;
  for (int64_t k = 0; wg_is_present(factors) && k < factors->shape[0]; k++) {
    const double complex factor = wg_component_factor(factors, k);
    const double size = fmax(fabs(creal(factor)), fabs(cimag(factor)));
    largest = isfinite(size) ? fmax(size, largest) : largest;
  }
  return largest > 0 ? ilogb(largest) : 0;
}

/* What conj(a) b is, over all elements. */
typedef enum product { ZERO, REAL, COMPLEX } product;

static product product_of(const wgrid_array *a, const wgrid_array *b) {
  const int64_t count = wg_is_present(a) ? a->shape[0] : wg_is_present(b) ? b->shape[0] : 1;
  product found = ZERO;
  for (int64_t k = 0; k < count; k++) {
    const double complex x = wg_component_factor(a, k), y = wg_component_factor(b, k);
    if (x == 0 || y == 0)
      continue;
    if (x != y && (cimag(x) != 0 || cimag(y) != 0))
      return COMPLEX;
    found = REAL;
  }
  return found;
}

static void note(wg_coupling coupling, wg_coupling *couplings, int64_t *found) {
  if (couplings)
    couplings[*found] = coupling;
  ++*found;
}

wgrid_status wg_find_couplings(wg_run *run, const wg_component *components, int64_t count,
                               wg_coupling *couplings, int64_t *found) {
  *found = 0;
  for (int64_t k = 0; k < count; k++)
    note((wg_coupling){k, k, 0}, couplings, found);
  for (int64_t to = 0; to < count; to++)
    for (int64_t from = to + 1; from < count; from++) {
      const wg_component *a = &components[to], *b = &components[from];
      WG_TRY(wg_run_poll(run, run->done));
      const product of_channels = product_of(&a->channels, &b->channels);
      const product of_rows = of_channels == ZERO ? ZERO : product_of(&a->rows, &b->rows);
      if (of_rows == ZERO)
        continue;
      const int has_both = of_rows == COMPLEX || of_channels == COMPLEX;
      for (int is_imaginary = 0; is_imaginary < 2; is_imaginary++)
        if (has_both || is_imaginary == (a->part != b->part))
          note((wg_coupling){to, from, is_imaginary}, couplings, found);
    }
  return WGRID_OK;
}
