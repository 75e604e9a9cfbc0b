/* A problem with any of the full operator's options, and that operator as its defining sum. */
#ifndef MIXTURE_H
#define MIXTURE_H

#include "subject.h"

/* Further dimensions are folded into the columns. A factor that is absent has no elements. */
typedef struct mixture {
  problem base; /* its options have dish, pointing and complex_image; its data are not used */
  int64_t layers, beam_count, slices;
  matrix spectrum, beams, beam_rows, beam_channels; /* all but the first have two parts */
  matrix images, vis;
} mixture;

/* Has no factors yet, one slice and no data. */
mixture mixture_of(problem base);

/* Any of the full operator's options. */
mixture mixture_random_on(problem base);

/* Any geometry too, with at most about `fringes` in the plain operator's direct sum. */
mixture mixture_random(uint64_t seed, double fringes);

/* Sets `dish` so that its argument x reaches about `reach` in the field. */
void mixture_set_dish(mixture *m, double reach);

/* Uniform in +-0.5. Later slices are far fainter than the first. */
void mixture_draw_data(mixture *m);

/* The options have the factors, in random layouts, and the subject has room for the results. */
subject mixture_subject(mixture *m);

/* The result for the subject's input. */
matrix mixture_result(const mixture *m, const subject *s, direction way);

typedef struct exact_result {
  matrix values;
  double *sizes;   /* of each slice, or what it would be with random phases if that is far more */
  double rounding; /* of the phases, relative */
} exact_result;

/* `input` is a stack. */
exact_result mixture_exact(const mixture *m, direction way, matrix input);

/* The largest of the slices' relative errors. */
double mixture_error(const mixture *m, const exact_result *exact, matrix result);

/* (2 J1(x) / x)^2, by quadrature. */
double airy_pattern(double x);

#endif
