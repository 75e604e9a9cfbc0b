/* The arithmetic in which kernels are built: Chebyshev series and least squares. */
#ifndef WG_WIDE_H
#define WG_WIDE_H

#include <float.h>

/* Extended precision where the hardware has it. The tables' errors hold for double as well. */
#if defined(WG_WIDE)
typedef WG_WIDE wg_wide;
#elif LDBL_MANT_DIG == 64
typedef long double wg_wide;
#else
typedef double wg_wide;
#endif

#define WG_WIDE_PI ((wg_wide)3.14159265358979323846264338327950288L)

enum { WG_MAX_SERIES = 32 };

/* sum_k series[k] T_k(z) */
wg_wide wg_chebyshev_sum(const wg_wide *series, int count, wg_wide z);

/* The zeros of T_count, falling. */
void wg_chebyshev_nodes(int count, wg_wide *nodes);

/* The series of `count` terms that takes `values` at those nodes. */
void wg_chebyshev_fit(int count, const wg_wide *nodes, const wg_wide *values, wg_wide *series);

/* The same polynomial in powers of z. */
void wg_chebyshev_to_powers(const wg_wide *series, int count, wg_wide *powers);

/* `matrix` holds columns of `rows` elements, one after another: `unknowns` of A, then `sides` of
 * B. Makes A triangular by Householder reflections, which B undergoes too. */
void wg_triangulate(wg_wide *matrix, int rows, int unknowns, int sides);

/* The X that minimises |A X - B|, in the first rows of B. A must have full rank. */
void wg_least_squares(wg_wide *matrix, int rows, int unknowns, int sides);

#endif
