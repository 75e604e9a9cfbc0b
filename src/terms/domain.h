/* Where a term is not 0: some rows, some channels and a box of pixels. */
#ifndef WG_DOMAIN_H
#define WG_DOMAIN_H

#include "layout/samples.h"

typedef struct wg_box {
  int64_t corner[2], npix[2];
} wg_box;

typedef struct wg_domain {
  wg_subset rows, channels;
  wg_box box;
  double leeway; /* its terms are faint, so epsilon may be this much larger */
} wg_domain;

static inline wg_box wg_whole_box(const wg_sky *sky) {
  return (wg_box){{0, 0}, {sky->npix[0], sky->npix[1]}};
}

static inline double wg_box_area(wg_box box) {
  return (double)box.npix[0] * (double)box.npix[1];
}

/* Whether so much of a whole is wanted that a plan of its own would gain nothing. */
static inline int wg_is_nearly_all(double wanted, double whole) {
  return wanted >= 0.875 * whole;
}

/* Whether `domain` may stand for `wanted`: it holds that, and little else. */
int wg_domain_serves(const wg_domain *domain, const wg_domain *wanted);

int wg_domains_share_samples(const wg_domain *a, const wg_domain *b);

/* The sky of a box, as a facet. */
void wg_sky_of_box(wg_sky *part, const wg_sky *whole, wg_box box);

#endif
