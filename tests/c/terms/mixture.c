#include "mixture.h"

#include "scratch.h"

mixture mixture_of(problem base) {
  return (mixture){.base = base, .layers = 1, .slices = 1};
}

static void draw_entry(generator *g, double *entry, int64_t parts, int is_complex, double scale) {
  for (int part = 0; part < parts; part++)
    entry[part] = part && !is_complex ? 0 : (double)(float)draw_uniform(g, -0.5, 0.5) * scale;
}

/* Each column is dense, or not 0 in a run, in a comb, or at random; or is 1 in its part. */
static matrix draw_factors(generator *g, int64_t length, int64_t columns, int64_t parts) {
  enum { DENSE, RUN, COMB, SCATTERED, ONES, PATTERNS };
  const matrix factors = matrix_new(length, columns, parts);
  const int pattern = draw_index(g, PATTERNS), is_complex = draw_chance(g, 0.5);
  const double scale = ldexp(1, draw_index(g, 41) - 20);
  for (int64_t i = 0; i < length; i++)
    for (int64_t j = 0; j < columns; j++) {
      double *entry = factors.at + (i * columns + j) * parts;
      if (pattern == ONES)
        entry[0] = i * columns / length == j;
      else if (pattern == DENSE || (pattern == RUN && (i * (columns + 1) / length + 1) / 2 == j) ||
               (pattern == COMB && i % columns == j) ||
               (pattern == SCATTERED && draw_chance(g, 0.4)))
        draw_entry(g, entry, parts, is_complex, scale);
    }
  return factors;
}

static void draw_beam(problem *p, matrix beams, int64_t b) {
  generator *g = &p->random;
  const int64_t *npix = p->field.npix;
  const int is_complex = draw_chance(g, 0.4), is_boxed = draw_chance(g, 0.5);
  int64_t first[2] = {0, 0}, end[2] = {npix[0], npix[1]};
  for (int axis = 0; is_boxed && axis < 2; axis++) {
    first[axis] = draw_index(g, npix[axis]);
    end[axis] = first[axis] + 1 + draw_index(g, npix[axis] - first[axis]);
  }
  if (draw_chance(g, 0.05))
    end[0] = first[0];
  for (int64_t i = 0; i < npix[0]; i++)
    for (int64_t j = 0; j < npix[1]; j++) {
      double *entry = beams.at + 2 * (i * beams.columns + b * npix[1] + j);
      if (problem_n(p, i * npix[1] + j) == 0)
        entry[0] = NAN;
      else if (i >= first[0] && i < end[0] && j >= first[1] && j < end[1])
        draw_entry(g, entry, 2, is_complex, 1);
    }
}

void mixture_set_dish(mixture *m, double reach) {
  const problem *p = &m->base;
  double highest = 1, radius = 0;
  for (int64_t c = 0; c < p->channels; c++)
    highest = fmax(highest, p->freq.at[c]);
  for (int axis = 0; axis < 2; axis++)
    radius = hypot(radius, fabs(p->options.center[axis] - p->options.pointing[axis]) +
                               0.5 * (double)p->field.npix[axis] * p->field.pixsize[axis]);
  m->base.options.dish = reach * LIGHT_SPEED / (PI * highest * fmin(radius, 1));
}

static void draw_dish(mixture *m) {
  problem *p = &m->base;
  const int is_pointed = draw_chance(&p->random, 0.6);
  for (int axis = 0; is_pointed && axis < 2; axis++) {
    const double width = (double)p->field.npix[axis] * p->field.pixsize[axis];
    const double cosine = p->options.center[axis] + width * draw_uniform(&p->random, -0.8, 0.8);
    p->options.pointing[axis] = fmax(fmin(cosine, 0.7), -0.7);
  }
  mixture_set_dish(m, draw_logarithmic(&p->random, 0.3, 15));
}

static matrix draw_stack(mixture *m, int64_t rows, int64_t columns, int64_t parts) {
  const matrix stack = matrix_new(rows, columns * m->slices, parts);
  for (int64_t k = 0; k < rows * stack.columns; k++)
    draw_entry(&m->base.random, stack.at + k * parts, parts, 1,
               ldexp(1, -25 * (int)(k % stack.columns / columns)));
  return stack;
}

void mixture_draw_data(mixture *m) {
  const problem *p = &m->base;
  m->images = draw_stack(m, p->field.npix[0], p->field.npix[1] * m->layers,
                         p->options.complex_image ? 2 : 1);
  m->vis = draw_stack(m, p->rows, p->channels, 2);
}

mixture mixture_random_on(problem base) {
  mixture m = mixture_of(base);
  problem *p = &m.base;
  generator *g = &p->random;
  p->options.complex_image = draw_chance(g, 0.3);
  m.slices = draw_chance(g, 0.3) ? 2 : 1;
  if (draw_chance(g, 0.5)) {
    m.layers = 1 + draw_index(g, 3);
    m.spectrum = draw_factors(g, p->channels, m.layers, 1);
  }
  if (draw_chance(g, 0.6)) {
    m.beam_count = 1 + draw_index(g, 3);
    const matrix beams = matrix_new(p->field.npix[0], p->field.npix[1] * m.beam_count, 2);
    for (int64_t b = 0; b < m.beam_count; b++)
      draw_beam(p, beams, b);
    m.beams = beams;
    if (draw_chance(g, 0.6))
      m.beam_rows = draw_factors(g, p->rows, m.beam_count, 2);
    if (draw_chance(g, 0.4))
      m.beam_channels = draw_factors(g, p->channels, m.beam_count, 2);
  }
  if (draw_chance(g, 0.3))
    draw_dish(&m);
  mixture_draw_data(&m);
  return m;
}

mixture mixture_random(uint64_t seed, double fringes) {
  return mixture_random_on(problem_random(seed, fringes));
}

static format draw_format(generator *g, int64_t parts, int is_result, int may_be_single) {
  static const wgrid_type types[2][2] = {{WGRID_FLOAT64, WGRID_FLOAT32},
                                         {WGRID_COMPLEX128, WGRID_COMPLEX64}};
  const int is_single = may_be_single && draw_chance(g, 0.7);
  const layout order = (layout)draw_index(g, is_result ? RESULT_LAYOUTS : LAYOUTS);
  return (format){types[parts - 1][is_single], order == ONE_COLUMN ? COLUMN_MAJOR : order};
}

static wgrid_array store_factors(generator *g, matrix factors) {
  return factors.columns ? store(factors, draw_format(g, factors.parts, 0, 1)).view
                         : (wgrid_array){0};
}

/* In single precision the faint slices of a normal operator could underflow a result of floats. */
static stored room_for(mixture *m, matrix like, direction way) {
  const format form =
      draw_format(&m->base.random, like.parts, 1, problem_is_single(&m->base) && way != NORMAL);
  return stored_new(like.rows, like.columns, form);
}

subject mixture_subject(mixture *m) {
  generator *g = &m->base.random;
  subject s = subject_of(&m->base);
  s.options.spectrum = store_factors(g, m->spectrum);
  s.options.beams = store_factors(g, m->beams);
  s.options.beam_rows = store_factors(g, m->beam_rows);
  s.options.beam_channels = store_factors(g, m->beam_channels);
  s.input[FORWARD] = s.input[NORMAL] = store(m->images, draw_format(g, m->images.parts, 0, 1));
  s.input[ADJOINT] = store(m->vis, draw_format(g, 2, 0, 1));
  s.output[FORWARD] = room_for(m, m->vis, FORWARD);
  s.output[ADJOINT] = room_for(m, m->images, ADJOINT);
  s.output[NORMAL] = room_for(m, m->images, NORMAL);
  return s;
}

matrix mixture_result(const mixture *m, const subject *s, direction way) {
  return stored_read(&s->output[way], way == FORWARD ? 2 : m->images.parts);
}
