/* The full operator, entry by entry, from its formula. */
#include <complex.h>

#include "measure.h"
#include "mixture.h"
#include "scratch.h"

/* 2 J1(x) / x is the mean of cos(x t) under the weight sqrt(1 - t^2): Gauss and Chebyshev's rule.
 */
double airy_pattern(double x) {
  const int pairs = 7 + (int)(x / 2); /* of nodes at +-t */
  const double complex step = cexp(PI / (2 * pairs + 1) * I);
  double complex node = 1;
  double sum = 0;
  for (int k = 0; k < pairs; k++) {
    node *= step;
    sum += cimag(node) * cimag(node) * cos(x * creal(node));
  }
  return pow(4 * sum / (2 * pairs + 1), 2);
}

static double complex entry_of(matrix values, int64_t i, int64_t j) {
  if (!values.columns)
    return 1;
  const double *entry = values.at + (i * values.columns + j) * values.parts;
  return entry[0] + (values.parts == 2 ? entry[1] : 0) * I;
}

static void add_to(matrix values, int64_t i, int64_t j, double complex value) {
  double *entry = values.at + (i * values.columns + j) * values.parts;
  entry[0] += creal(value);
  if (values.parts == 2)
    entry[1] += cimag(value);
}

static double dish_gain(const problem *p, long double l, long double m, double freq) {
  if (p->options.dish == 0)
    return 1;
  const long double l0 = p->options.pointing[0], m0 = p->options.pointing[1];
  const long double n = sqrtl(fmaxl(1 - l * l - m * m, 0)), n0 = sqrtl(1 - l0 * l0 - m0 * m0);
  /* What is left of the direction when its part along the axis is taken away. */
  const long double along = l * l0 + m * m0 + n * n0;
  const long double x = l - along * l0, y = m - along * m0, z = n - along * n0;
  const long double sine = sqrtl(x * x + y * y + z * z);
  return airy_pattern((double)(PI * p->options.dish * sine * freq / LIGHT_SPEED));
}

typedef struct product {
  const mixture *m;
  int is_adjoint;
  matrix input;
  exact_result *result;
  double *squares; /* of each slice's summands */
} product;

/* Adds what joins one sample and one pixel, given the plain operator's entry times the dish's. */
static void add_terms(const product *work, const int64_t sample[2], const int64_t pixel[2],
                      double complex plain) {
  const mixture *m = work->m;
  const int64_t ny = m->base.field.npix[1], r = sample[0], c = sample[1];
  for (int64_t k = 0; k < m->layers; k++)
    for (int64_t b = 0; b < (m->beam_count ? m->beam_count : 1); b++) {
      const double complex entry = plain * entry_of(m->spectrum, c, k) *
                                   entry_of(m->beam_rows, r, b) * entry_of(m->beam_channels, c, b) *
                                   entry_of(m->beams, pixel[0], b * ny + pixel[1]);
      for (int64_t s = 0; entry != 0 && s < m->slices; s++) {
        const int64_t column = s * m->base.channels + c, j = (s * m->layers + k) * ny + pixel[1];
        const double complex summand = work->is_adjoint
                                           ? conj(entry) * entry_of(work->input, r, column)
                                           : entry * entry_of(work->input, pixel[0], j);
        add_to(work->result->values, work->is_adjoint ? pixel[0] : r, work->is_adjoint ? j : column,
               summand);
        work->squares[s] += creal(summand) * creal(summand) + cimag(summand) * cimag(summand);
      }
    }
}

static void add_pixel(const product *work, const int64_t pixel[2], int64_t c) {
  const problem *p = &work->m->base;
  const long double l = problem_cosine(p, 0, pixel[0]), m = problem_cosine(p, 1, pixel[1]);
  const long double n = problem_n(p, pixel[0] * p->field.npix[1] + pixel[1]);
  const long double cosines[3] = {
      p->options.flip_u ? -l : l, p->options.flip_v ? -m : m,
      p->options.do_wgridding ? (p->options.flip_w ? -1 : 1) * (l * l + m * m) / (1 + n) : 0};
  const double gain =
      n == 0 ? 0 : dish_gain(p, l, m, p->freq.at[c]) / (p->options.divide_by_n ? (double)n : 1);
  for (int64_t r = 0; gain != 0 && r < p->rows; r++) {
    if (!problem_is_active(p, r * p->channels + c))
      continue;
    long double turns = 0;
    for (int axis = 0; axis < 3; axis++) {
      const long double along = cosines[axis] == 0 ? 0
                                                   : p->uvw.at[3 * r + axis] * cosines[axis] *
                                                         p->freq.at[c] / LIGHT_SPEED;
      work->result->rounding = fmax(work->result->rounding, 2e-15 * fabs((double)along));
      turns += along;
    }
    const double phase = -2 * PI * (double)(turns - rint((double)turns));
    add_terms(work, (int64_t[]){r, c}, pixel,
              gain * p->wgt.at[r * p->channels + c] * (cos(phase) + sin(phase) * I));
  }
}

static matrix slice_of(const mixture *m, matrix stack, int64_t s) {
  const matrix slice = matrix_new(stack.rows, stack.columns / m->slices, stack.parts);
  const int64_t width = slice.columns * slice.parts;
  for (int64_t k = 0; k < matrix_length(slice); k++)
    slice.at[k] = stack.at[(k / width * m->slices + s) * width + k % width];
  return slice;
}

static exact_result multiply(const mixture *m, int is_adjoint, matrix input) {
  const matrix like = is_adjoint ? m->images : m->vis;
  exact_result exact = {matrix_new(like.rows, like.columns, like.parts),
                        scratch(m->slices, sizeof(double)), 0};
  const product work = {m, is_adjoint, input, &exact, scratch(m->slices, sizeof(double))};
  for (int64_t c = 0; c < m->base.channels; c++)
    for (int64_t i = 0; i < m->base.field.npix[0]; i++)
      for (int64_t j = 0; j < m->base.field.npix[1]; j++)
        add_pixel(&work, (int64_t[]){i, j}, c);
  for (int64_t s = 0; s < m->slices; s++)
    exact.sizes[s] = fmax(norm_of(slice_of(m, exact.values, s)), 0.5 * sqrt(work.squares[s]));
  return exact;
}

/* Where the visibilities cancel, their errors do not, and reach the normal operator's result. */
exact_result mixture_exact(const mixture *m, direction way, matrix input) {
  const exact_result first = multiply(m, way == ADJOINT, input);
  if (way != NORMAL)
    return first;
  const exact_result second = multiply(m, 1, first.values);
  for (int64_t s = 0; s < m->slices; s++)
    second.sizes[s] *= ratio_of(first.sizes[s], norm_of(slice_of(m, first.values, s)));
  return second;
}

double mixture_error(const mixture *m, const exact_result *exact, matrix result) {
  double worst = 0;
  for (int64_t s = 0; s < m->slices; s++) {
    const double distance = distance_between(slice_of(m, result, s), slice_of(m, exact->values, s));
    const double error = ratio_of(distance, exact->sizes[s]);
    worst = error <= worst || isnan(worst) ? worst : error;
  }
  return worst;
}
