/* Between the caller's images and the convolution's strips, by way of the factor 1 / n. */
#ifndef WG_STRIPS_H
#define WG_STRIPS_H

#include "convolution/convolution.h"
#include "layout/pixels.h"

typedef struct wg_strips {
  const wg_convolution *convolution;
  int64_t npix[2];
  double *factors; /* 1 / n or 1, and 0 past the horizon; NULL on a flat sky */
  double *depths;  /* NULL if the convolution has no screens */
  double *sizes;   /* each thread's finding */
} wg_strips;

double wg_strips_tables_bytes(const wg_convolution *convolution, const wg_sky *sky);
wgrid_status wg_strips_init(wg_strips *strips, wg_arena *arena, wg_run *run,
                            const wg_convolution *convolution, const wg_sky *sky);

/* Stores 2^exponent times the image. `size` is at least the largest value, and at most some
 * thousand times that; it is infinite if a visible pixel is not finite. */
wgrid_status wg_load_strips(const wg_strips *strips, wg_run *run, const wg_pixels *image,
                            int exponent, void *reals, double *size);

/* Writes 2^exponent times the strips. */
wgrid_status wg_store_strips(const wg_strips *strips, wg_run *run, const void *reals, int exponent,
                             const wg_pixels *result);

#endif
