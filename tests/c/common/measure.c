#include "measure.h"

#include "scratch.h"

/* The norm of a - factor b. */
static double norm_of_difference(matrix a, double factor, matrix b) {
  const int64_t length = matrix_length(a);
  double largest = 0, squares = 0;
  for (int64_t k = 0; k < length; k++) {
    const double size = fabs(a.at[k] - factor * b.at[k]);
    if (!isfinite(size))
      return (double)NAN;
    largest = size > largest ? size : largest;
  }
  for (int64_t k = 0; k < length && largest > 0; k++) {
    const double scaled = (a.at[k] - factor * b.at[k]) / largest;
    squares += scaled * scaled;
  }
  return largest * sqrt(squares);
}

double norm_of(matrix values) {
  return norm_of_difference(values, 0, values);
}

double distance_between(matrix a, matrix b) {
  return norm_of_difference(a, 1, b);
}

double ratio_of(double error, double size) {
  return error == 0 ? 0 : error / size;
}

typedef struct compensated {
  double sum, lost;
} compensated;

/* Keeps the rounding error of each product and of each addition. */
static void add_inner_product(compensated *total, double sign, matrix a, matrix b) {
  for (int64_t k = 0; k < matrix_length(a); k++) {
    const volatile double rounded = sign * a.at[k] * b.at[k]; /* never fused into the sum */
    const double term = rounded, sum = total->sum + term, added = sum - total->sum;
    total->lost += (total->sum - (sum - added)) + (term - added);
    total->lost += fma(sign * a.at[k], b.at[k], -term);
    total->sum = sum;
  }
}

double inner_product_gap(matrix a, matrix b, matrix c, matrix d) {
  compensated difference = {0, 0};
  add_inner_product(&difference, 1, a, b);
  add_inner_product(&difference, -1, c, d);
  return fabs(difference.sum + difference.lost);
}

double adjointness_of(const problem *p, matrix forward, matrix adjoint) {
  const size_t mark = scratch_mark();
  const matrix image = matrix_copy(p->image), vis = matrix_copy(p->vis);
  for (int64_t k = 0; k < matrix_length(image); k++)
    if (problem_n(p, k) == 0)
      image.at[k] = 0;
  for (int64_t k = 0; k < p->rows * p->channels; k++)
    if (!problem_is_active(p, k))
      vis.at[2 * k] = vis.at[2 * k + 1] = 0;
  const double gap = inner_product_gap(forward, vis, image, adjoint);
  const double size = fmin(norm_of(vis) * norm_of(forward), norm_of(image) * norm_of(adjoint));
  scratch_release(mark);
  return ratio_of(gap, size);
}

double fewest_terms(const problem *p) {
  const int64_t samples = problem_active_samples(p);
  int64_t pixels = 0;
  for (int64_t k = 0; k < matrix_length(p->image) && pixels < samples; k++)
    pixels += problem_n(p, k) > 0;
  return (double)pixels;
}

double adjointness_bound(const problem *p) {
  const double growth = sqrt(fmax(1, 1000 / fmax(fewest_terms(p), 1)));
  return growth * (problem_is_single(p) ? 1e-7 : 1e-15);
}
