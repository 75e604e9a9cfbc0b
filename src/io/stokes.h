/* Forming a Stokes parameter or a correlation from the products that a file holds. */
#ifndef WG_STOKES_H
#define WG_STOKES_H

#include "io/layout.h"

/* One stored product, or (first + sign * second) / 2, divided by i if `is_turned`. */
typedef struct wg_product {
  int terms;
  int64_t offset[2]; /* bytes along the STOKES axis */
  const char *name[2];
  double sign;
  int is_turned;
} wg_product;

/* The option `stokes` as its FITS code: I to V are 1 to 4, and RR to YX are -1 to -8. */
wgrid_status wg_stokes_code(const wgrid_array *stokes, int *code);

wgrid_status wg_choose_product(const wg_axis *axis, int code, wg_product *product);

#endif
