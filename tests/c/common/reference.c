#include "reference.h"

#include "measure.h"
#include "scratch.h"

enum { STEPS = 256 }; /* of the table of phasors, per turn */

/* Coordinates are formed in long double, which is too slow on some machines for the inner loop.
 * There they are split so that the product of two heads is exact in double. */
typedef struct split {
  double head, tail;
} split;

static split split_of(long double value) {
  const double head = (double)(float)value;
  return (split){head, (double)(value - head)};
}

/* For sizes below 2^51: the sum has no bits left for a fraction. */
static inline double nearest_whole(double value) {
  const double shifted = value + 0x1.8p52;
  return shifted - 0x1.8p52;
}

/* a b, less a whole number. */
static inline double turns_of(split a, split b) {
  const double heads = a.head * b.head;
  return (heads - nearest_whole(heads)) + (a.head * b.tail + a.tail * (b.head + b.tail));
}

typedef struct phasor {
  double re, im;
} phasor;

typedef struct sky {
  int64_t nx, ny;
  split *l, *m, *depth;    /* depth is 1 - n */
  double reach[3];         /* the largest sizes of those three */
  matrix gain;             /* 1 / n, 1, or 0 past the horizon */
  matrix flux;             /* the image times the gain */
  double *v_turns, *turns; /* along one line of pixels */
  phasor *fringe;
  phasor table[STEPS];
} sky;

/* exp(2 pi i turns): a table entry times a Taylor series. */
static inline phasor phasor_of(const sky *s, double turns) {
  const double step = nearest_whole(turns * STEPS);
  const double x = (turns * STEPS - step) * (2 * PI / STEPS), xx = x * x;
  const double cosine = 1 - xx * (1. / 2 - xx * (1. / 24 - xx * (1. / 720)));
  const double sine = x * (1 - xx * (1. / 6 - xx * (1. / 120)));
  const phasor coarse = s->table[(uint64_t)(int64_t)step % STEPS];
  return (phasor){coarse.re * cosine - coarse.im * sine, coarse.im * cosine + coarse.re * sine};
}

static void add_pixel(sky *s, const problem *p, int64_t i, int64_t j) {
  const int64_t k = i * s->ny + j;
  const long double l = problem_cosine(p, 0, i), m = problem_cosine(p, 1, j), n = problem_n(p, k);
  s->l[i] = split_of(l);
  s->m[j] = split_of(m);
  if (n == 0)
    return;
  s->depth[k] = split_of(p->options.do_wgridding ? (l * l + m * m) / (1 + n) : 0);
  s->gain.at[k] = p->options.divide_by_n ? (double)(1 / n) : 1;
  s->flux.at[k] = s->gain.at[k] * p->image.at[k];
  s->reach[0] = fmax(s->reach[0], fabs(s->l[i].head));
  s->reach[1] = fmax(s->reach[1], fabs(s->m[j].head));
  s->reach[2] = fmax(s->reach[2], s->depth[k].head);
}

static sky sky_of(const problem *p) {
  const int64_t nx = p->field.npix[0], ny = p->field.npix[1];
  sky s = {.nx = nx,
           .ny = ny,
           .l = scratch(nx, sizeof(split)),
           .m = scratch(ny, sizeof(split)),
           .depth = scratch(nx * ny, sizeof(split)),
           .gain = matrix_new(nx, ny, 1),
           .flux = matrix_new(nx, ny, 1),
           .v_turns = scratch(ny, sizeof(double)),
           .turns = scratch(ny, sizeof(double)),
           .fringe = scratch(ny, sizeof(phasor))};
  for (int k = 0; k < STEPS; k++) {
    const long double angle = 6.283185307179586476925286766559L * k / STEPS;
    s.table[k] = (phasor){(double)cosl(angle), (double)sinl(angle)};
  }
  for (int64_t i = 0; i < nx; i++)
    for (int64_t j = 0; j < ny; j++)
      add_pixel(&s, p, i, j);
  return s;
}

static void wavelengths_of(const problem *p, int64_t sample, split uvw[3]) {
  const int flips[3] = {p->options.flip_u, p->options.flip_v, p->options.flip_w};
  const long double per_metre = (long double)p->freq.at[sample % p->channels] / LIGHT_SPEED;
  for (int axis = 0; axis < 3; axis++) {
    const double metres = p->uvw.at[sample / p->channels * 3 + axis];
    uvw[axis] = split_of((flips[axis] ? -metres : metres) * per_metre);
  }
  if (!p->options.do_wgridding)
    uvw[2] = (split){0, 0};
}

/* Returns the sky's visibility at `uvw`, and adds the fringe of `vis` to `image`. */
static phasor sum_sample(const sky *s, const split uvw[3], phasor vis, double *restrict image) {
  phasor total = {0, 0};
  for (int64_t j = 0; j < s->ny; j++)
    s->v_turns[j] = turns_of(uvw[1], s->m[j]);
  for (int64_t i = 0; i < s->nx; i++) {
    const double u_turns = turns_of(uvw[0], s->l[i]);
    for (int64_t j = 0; j < s->ny; j++) /* three short loops run faster than one long one */
      s->turns[j] = u_turns + s->v_turns[j] + turns_of(uvw[2], s->depth[i * s->ny + j]);
    for (int64_t j = 0; j < s->ny; j++)
      s->fringe[j] = phasor_of(s, s->turns[j]);
    phasor line = {0, 0};
    for (int64_t j = 0, k = i * s->ny; j < s->ny; j++, k++) {
      const phasor e = s->fringe[j];
      line.re += s->flux.at[k] * e.re;
      line.im -= s->flux.at[k] * e.im;
      image[k] += s->gain.at[k] * (vis.re * e.re - vis.im * e.im);
    }
    total = (phasor){total.re + line.re, total.im + line.im};
  }
  return total;
}

reference reference_of(const problem *p) {
  reference exact = {.result = {matrix_new(p->rows, p->channels, 2),
                                matrix_new(p->field.npix[0], p->field.npix[1], 1)}};
  const size_t mark = scratch_mark();
  const sky s = sky_of(p);
  double weight_norm = 0, vis_norm = 0;
  for (int64_t k = 0; k < p->rows * p->channels; k++) {
    if (!problem_is_active(p, k))
      continue;
    split uvw[3];
    wavelengths_of(p, k, uvw);
    const double weight = p->wgt.at[k];
    const phasor vis = {weight * p->vis.at[2 * k], weight * p->vis.at[2 * k + 1]};
    const phasor sum = sum_sample(&s, uvw, vis, exact.result[ADJOINT].at);
    exact.result[FORWARD].at[2 * k] = weight * sum.re;
    exact.result[FORWARD].at[2 * k + 1] = weight * sum.im;
    weight_norm = hypot(weight_norm, weight);
    vis_norm = hypot(vis_norm, hypot(vis.re, vis.im));
    double turns = 0;
    for (int axis = 0; axis < 3; axis++)
      turns += fabs(uvw[axis].head) * s.reach[axis];
    exact.largest_phase = fmax(exact.largest_phase, 2 * PI * turns);
  }
  exact.incoherent[FORWARD] = weight_norm * norm_of(s.flux);
  exact.incoherent[ADJOINT] = vis_norm * norm_of(s.gain) / sqrt(2);
  scratch_release(mark);
  return exact;
}

double reference_error(const reference *exact, direction way, matrix result) {
  const double size = fmax(norm_of(exact->result[way]), 0.1 * exact->incoherent[way]);
  return ratio_of(distance_between(result, exact->result[way]), size);
}

double reference_tolerance(const reference *exact, const problem *p) {
  return problem_epsilon(p) + 1e-16 * exact->largest_phase;
}
