/* From the products that a file holds to Stokes parameters, and back. */
#ifndef WG_IO_PRODUCTS_H
#define WG_IO_PRODUCTS_H

#include "records/stokes.h"

enum { WG_MOST_PRODUCTS = 2 * WGRID_MOST_STOKES };

/* What a file holds for each channel, in its order. */
typedef struct wg_products {
  int count;
  int codes[WG_MOST_PRODUCTS]; /* a wgrid_stokes, or 0 for anything else */
  int is_summed;               /* I is XX + YY, and not their mean */
} wg_products;

/* gain * first, or gain * (first + sign * second), divided by i if `is_turned`. */
typedef struct wg_formula {
  int operands; /* 0: the products cannot give it */
  int at[2];    /* their places among the products */
  int codes[2];
  double gain, sign;
  int is_turned;
} wg_formula;

wg_formula wg_find_formula(const wg_products *held, int code);

/* Fails unless one of `count` sets of products gives each of `wanted`, and names what they give. */
wgrid_status wg_require_formulas(const wg_products *held, int64_t count,
                                 const wgrid_stokes_list *wanted);

/* A product as a sum of slices of an observation, each with a complex factor. */
typedef struct wg_mixture {
  int is_known; /* if not, the observation says nothing of this product */
  int operands; /* may be 0 even so: an absent Stokes parameter is 0 */
  int slices[2];
  double factors[2][2];
} wg_mixture;

wg_mixture wg_find_mixture(const wgrid_stokes_list *slices, int code, int is_summed);

#endif
