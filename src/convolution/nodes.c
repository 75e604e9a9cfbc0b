#include "convolution/nodes.h"

#include <math.h>

#include "support/numeric.h"

/* A bound on the error of interpolating exp(i c x), for |x| <= 1, at n Chebyshev nodes. The
 * remainder of interpolation gives 2 (c / 2)^n / n!, which is close for small c. The error is also
 * about 2 J_n(c), and for large c Kapteyn's bound on that Bessel function is the closer. */
static double interpolation_error(double c, int n) {
  if (n <= c)
    return 2;
  double remainder = 2;
  for (int k = 1; k <= n; k++)
    remainder *= c / (2 * k);
  const double z = c / n, root = sqrt(1 - z * z);
  return fmin(remainder, 2 * pow(z * exp(root) / (1 + root), n));
}

int wg_choose_nodes(wg_nodes *nodes, double largest_w, double depth_range, double tolerance) {
  const double radians = 2 * WG_PI * largest_w * depth_range;
  *nodes = (wg_nodes){.count = 1};
  if (radians <= tolerance)
    return 1;
  while (interpolation_error(radians, 2 * nodes->count) > tolerance)
    if (++nodes->count > WG_MOST_NODES)
      return 0;
  for (int k = 0; k < nodes->count; k++)
    nodes->w[k] = largest_w * sin(WG_PI * (2 * k + 1) / (4 * nodes->count));
  return 1;
}

void wg_node_polynomials(const wg_nodes *nodes, int k, int64_t count, const double *w, double *even,
                         double *odd) {
  const double own = nodes->w[k], inverse = wg_nodes_are_flat(nodes) ? 0 : 1 / own;
  for (int64_t s = 0; s < count; s++)
    even[s] = 1;
  for (int j = 0; j < nodes->count; j++) {
    if (j == k)
      continue;
    const double other = nodes->w[j], below = 1 / (own - other), above = 1 / (own + other);
    for (int64_t s = 0; s < count; s++)
      even[s] *= (w[s] - other) * below * ((w[s] + other) * above);
  }
  for (int64_t s = 0; s < count; s++)
    odd[s] = even[s] * (w[s] * inverse);
}
