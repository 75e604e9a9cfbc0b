#include "kernel/tables.h"

const wg_kernel_spec *wg_kernel_table(wg_kernel_family family, int *count) {
  const wg_spec_list *list = family == WG_FAMILY_OPTIMAL ? &wg_optimal_kernels
                             : family == WG_FAMILY_ES    ? &wg_es_kernels
                                                         : &wg_interpolator_kernels;
  *count = list->count;
  return list->specs;
}
