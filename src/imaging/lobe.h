/* Fitting a Gaussian to the main lobe of a sampled point spread function. */
#ifndef WG_LOBE_H
#define WG_LOBE_H

#include "support/status.h"

/* The exponent of the Gaussian exp(-(xx x^2 + 2 xy x y + yy y^2)). */
typedef struct wg_quadratic {
  double xx, xy, yy;
} wg_quadratic;

typedef struct wg_lobe {
  wg_quadratic shape; /* x and y in pixels */
  int is_fitted;      /* off: too few pixels lie in the lobe to fix a shape */
  int is_whole;       /* off: the lobe runs off the image, or is too wide to follow */
} wg_lobe;

/* Fits, by least squares, the contour on which the image has fallen to half of its central pixel.
 */
wgrid_status wg_fit_lobe(const wgrid_array *psf, wg_lobe *lobe);

#endif
