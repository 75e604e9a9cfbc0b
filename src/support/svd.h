/* The singular value decomposition of a small matrix. */
#ifndef WG_SVD_H
#define WG_SVD_H

#include "support/run.h"

/* Replaces the column-major rows x columns matrix A by A V, whose columns are orthogonal and in
 * order of falling length. `v` receives the orthogonal columns x columns matrix V. Fails only if
 * cancelled. */
wgrid_status wg_orthogonalise(wg_run *run, int64_t rows, int64_t columns, double *a, double *v);

double wg_dot(int64_t count, const double *x, const double *y);

#endif
