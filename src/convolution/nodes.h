/* Interpolation in w, which turns the normal operator into a few convolutions.
 *
 * Two pixels whose depths differ by d meet through exp(-2 pi i w d). As a function of w, that is
 * close to its polynomial through the Chebyshev nodes +-w_k. With p_k the Lagrange polynomials in
 * w^2 through the w_k^2,
 *
 *   cos(2 pi w d) = sum_k even_k(w) cos(2 pi w_k d),   even_k(w) = p_k(w^2),
 *   sin(2 pi w d) = sum_k  odd_k(w) sin(2 pi w_k d),    odd_k(w) = p_k(w^2) w / w_k,
 *
 * so only the positive nodes are needed. Where w does not matter there is one node, at 0. */
#ifndef WG_NODES_H
#define WG_NODES_H

#include <stdint.h>

enum { WG_MOST_NODES = 256 };

typedef struct wg_nodes {
  int count;
  double w[WG_MOST_NODES]; /* wavelengths */
} wg_nodes;

static inline int wg_nodes_are_flat(const wg_nodes *nodes) {
  return nodes->w[0] == 0;
}

/* The fewest nodes that keep the error of both equations under `tolerance`, for |w| up to
 * `largest_w` and |d| up to `depth_range`. False if WG_MOST_NODES are too few. */
int wg_choose_nodes(wg_nodes *nodes, double largest_w, double depth_range, double tolerance);

/* even_k and odd_k of `count` values of w. */
void wg_node_polynomials(const wg_nodes *nodes, int k, int64_t count, const double *w, double *even,
                         double *odd);

#endif
