/* The operator's promises for a mixture, as checks. */
#ifndef PROMISES_H
#define PROMISES_H

#include "mixture.h"
#include "refusal.h"

static inline void print_mixture(const mixture *m, const subject *s) {
  subject_print(s);
  printf("# %d layers, %d beams (rows %d, channels %d), %d slices, complex %d, dish %g: %g terms\n",
         (int)m->layers, (int)m->beam_count, m->beam_rows.columns > 0, m->beam_channels.columns > 0,
         (int)m->slices, s->options.complex_image, s->options.dish, subject_number(s, "terms"));
}

/* The normal operator has the errors of both directions, unless it is a convolution. */
static inline void expect_accurate(const mixture *m, const subject *s, direction way) {
  const uint64_t input = stored_fingerprint(&s->input[way]);
  if (!CHECK_OK(subject_apply(s, way)))
    return;
  const exact_result exact = mixture_exact(m, way, way == ADJOINT ? m->vis : m->images);
  const double error = mixture_error(m, &exact, mixture_result(m, s, way));
  const int passes = way == NORMAL && s->options.normal == WGRID_NORMAL_GRIDDING ? 2 : 1;
  const int is_exact = s->options.method == WGRID_DIRECT && !problem_is_single(&m->base);
  const double tolerance =
      is_exact ? fmin(problem_epsilon(&m->base), 1e-9) : problem_epsilon(&m->base);
  if (!CHECK(error <= passes * (tolerance + exact.rounding), "%s: error %.3g", direction_names[way],
             error))
    print_mixture(m, s);
  CHECK(stored_fingerprint(&s->input[way]) == input, "the input has changed");
  CHECK(stored_gaps_are_clear(&s->output[way]), "a gap in the result was written");
}

/* The paper's measure, after both directions have been applied. */
static inline double adjointness_of_mixture(const mixture *m, const subject *s) {
  const matrix forward = mixture_result(m, s, FORWARD), adjoint = mixture_result(m, s, ADJOINT);
  return ratio_of(inner_product_gap(forward, m->vis, m->images, adjoint),
                  fmin(norm_of(m->vis) * norm_of(forward), norm_of(m->images) * norm_of(adjoint)));
}

static inline uint64_t fingerprint_of_results(const subject *s) {
  uint64_t all = 0;
  for (direction way = 0; way < DIRECTIONS; way++) {
    CHECK_OK(subject_apply(s, way));
    all = 31 * all + stored_fingerprint(&s->output[way]);
  }
  return all;
}

#endif
