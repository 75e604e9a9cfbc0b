/* The generated tables: `make kernel-tables` rewrites them. */
#ifndef WG_TABLES_H
#define WG_TABLES_H

#include "kernel/kernel.h"

typedef struct wg_spec_list {
  const wg_kernel_spec *specs;
  int count;
} wg_spec_list;

extern const wg_spec_list wg_optimal_kernels, wg_es_kernels, wg_interpolator_kernels;

#endif
