/* Norms and the measure of adjointness. A NaN in a result makes each of them NaN. */
#ifndef MEASURE_H
#define MEASURE_H

#include "problem.h"

/* Euclidean, and safe from overflow and underflow. */
double norm_of(matrix values);
double distance_between(matrix a, matrix b);

/* error / size, but 0 where there is no error. */
double ratio_of(double error, double size);

/* |<a, b> - <c, d>|, with compensated inner products. */
double inner_product_gap(matrix a, matrix b, matrix c, matrix d);

/* The paper's measure (section 5.1), over the active samples and the pixels above the horizon. */
double adjointness_of(const problem *p, matrix forward, matrix adjoint);

/* The smaller of those two counts. */
double fewest_terms(const problem *p);

/* 1e-15 or 1e-7, growing as the inverse square root of fewest_terms under 1,000. */
double adjointness_bound(const problem *p);

#endif
