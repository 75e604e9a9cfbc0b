/* The full operator as a sum of terms. With G the plain operator on a term's domain,
 *
 *   vis[r, c] = wgt[r, c] sum over terms of
 *       row_factors[r] channel_factors[c] 2^exponent G(beam profile image[, , layer])[r, c]
 *
 * The plain operator is one term without factors. */
#ifndef WG_TERMS_H
#define WG_TERMS_H

#include "layout/airy.h"
#include "terms/factors.h"

typedef struct wg_term {
  int64_t domain, layer;
  wgrid_array beam; /* over the whole image; it, the profile and the factors may be absent */
  double beam_peak;
  const wg_dish_profile *profile;
  wgrid_array beam_rows;         /* its column of that option */
  wgrid_array row_factors;       /* the same, unless it is 1 throughout the domain */
  const double *channel_factors; /* a complex number for each of the domain's channels */
  int row_exponent, exponent;    /* as in wg_vis and wg_pixels */
  /* No earlier term has any of its samples; none has its layer, and it has all of that. */
  int starts_samples, starts_layer;
} wg_term;

/* Consecutive terms that share samples among themselves, and none with the others. */
typedef struct wg_cluster {
  int64_t first_term, end_term;
  int64_t corner[2], shape[2]; /* of the caller's rows and columns that hold them */
  int has_one_domain;
} wg_cluster;

typedef struct wg_terms {
  wg_factors factors;
  int64_t count, domain_count, cluster_count;
  wg_term *list;
  wg_domain *domains;
  wg_cluster *clusters;
  int starts_all_samples;
  uint8_t *is_layer_started;
} wg_terms;

/* `terms` has its factors, and `samples` have been scanned. Leaves out terms that are 0. */
wgrid_status wg_list_terms(wg_terms *terms, wg_arena *arena, wg_run *run,
                           const wgrid_options *options, const wg_samples *samples,
                           const wg_sky *sky);

/* Puts the listed terms into clusters, and marks those that start their samples or layer. */
wgrid_status wg_order_terms(wg_terms *terms, wg_arena *arena, wg_run *run,
                            const wg_samples *samples, const wg_sky *sky);

#endif
