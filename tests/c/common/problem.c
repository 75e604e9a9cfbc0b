#include "problem.h"

#include <inttypes.h>
#include <stdio.h>

problem problem_new(uint64_t seed, int mode, dimensions size) {
  const double extent = 15 * PI / 180, top = 1e9, bandwidth = 0.2e9;
  problem p = {.random = {seed},
               .label = "",
               .rows = size.rows,
               .channels = size.channels,
               .field = {{size.nx, size.ny}, {extent / (double)size.nx, extent / (double)size.ny}},
               .uvw = matrix_new(size.rows, 3, 1),
               .freq = matrix_new(size.channels, 1, 1),
               .wgt = matrix_new(size.rows, size.channels, 1),
               .mask = matrix_new(size.rows, size.channels, 1)};
  wgrid_options_init(&p.options, sizeof p.options);
  p.options.precision = mode / 2 ? WGRID_SINGLE : WGRID_DOUBLE;
  p.options.do_wgridding = mode % 2 == 0;
  p.options.nthreads = 1;
  matrix_fill(p.wgt, 1);
  matrix_fill(p.mask, 1);
  for (int64_t c = 0; c < p.channels; c++)
    p.freq.at[c] = top - bandwidth * (double)(p.channels - 1 - c) / (double)p.channels;
  const double u_reach = 0.5 / p.field.pixsize[0], v_reach = 0.5 / p.field.pixsize[1];
  problem_draw_uvw(&p, u_reach, v_reach, fmin(u_reach, v_reach));
  const formats held = problem_formats(&p);
  p.image = problem_draw_data(&p, (matrix){NULL, size.nx, size.ny, 1}, held.image.type);
  p.vis = problem_draw_data(&p, (matrix){NULL, p.rows, p.channels, 2}, held.vis.type);
  return p;
}

problem problem_observed(uint64_t seed, int mode, dimensions size) {
  problem p = problem_new(seed, mode, size);
  problem_vary_lengths(&p);
  problem_draw_weights(&p, SAMPLE_WEIGHTS);
  problem_draw_flags(&p);
  return p;
}

void problem_draw_uvw(problem *p, double u_reach, double v_reach, double w_reach) {
  const double reach[3] = {u_reach, v_reach, w_reach};
  double top = 0;
  for (int64_t c = 0; c < p->channels; c++)
    top = fmax(top, p->freq.at[c]);
  for (int64_t k = 0; k < 3 * p->rows; k++)
    p->uvw.at[k] = draw_uniform(&p->random, -1, 1) * reach[k % 3] * LIGHT_SPEED / top;
}

void problem_vary_lengths(problem *p) {
  for (int64_t r = 0; r < p->rows; r++) {
    const double factor = fmin(1, draw_logarithmic(&p->random, 1e-3, 10));
    matrix_scale((matrix){&p->uvw.at[3 * r], 1, 3, 1}, r % 23 == 11 ? 0 : factor);
  }
}

void problem_draw_weights(problem *p, weights weighting) {
  p->weighting = weighting;
  for (int64_t k = 0; k < p->rows * p->channels; k++)
    if (weighting == NO_WEIGHTS)
      p->wgt.at[k] = 1;
    else if (weighting == ROW_WEIGHTS && k % p->channels > 0)
      p->wgt.at[k] = p->wgt.at[k - 1];
    else
      p->wgt.at[k] = draw_chance(&p->random, 0.05) ? 0 : draw_uniform(&p->random, 0.2, 2);
  matrix_round(p->wgt, problem_formats(p).wgt.type);
}

void problem_draw_flags(problem *p) {
  const double first = draw_uniform(&p->random, -0.1, 0.4);
  const double second = draw_uniform(&p->random, 0.5, 1);
  p->is_masked = 1;
  for (int64_t r = 0; r < p->rows; r++) {
    const int is_row_flagged = draw_chance(&p->random, 0.08);
    for (int64_t c = 0; c < p->channels; c++) {
      const double place = (double)c / (double)p->channels;
      const int is_in_band = fabs(place - first) < 0.1 || fabs(place - second) < 0.03;
      const int is_stray = draw_chance(&p->random, 0.03);
      p->mask.at[r * p->channels + c] =
          !(is_row_flagged || is_stray || (is_in_band && p->channels > 2));
    }
  }
}

matrix problem_draw_data(problem *p, matrix like, wgrid_type type) {
  const matrix data = matrix_new(like.rows, like.columns, like.parts);
  for (int64_t k = 0; k < matrix_length(data); k++)
    data.at[k] = draw_uniform(&p->random, -0.5, 0.5);
  matrix_round(data, type);
  return data;
}

void problem_light_corner(problem *p, int corner) {
  const int64_t nx = p->field.npix[0], ny = p->field.npix[1];
  matrix_fill(p->image, 0);
  p->image.at[(corner / 2) * (nx - 1) * ny + (corner % 2) * (ny - 1)] = 1;
}

void problem_poison(problem *p) {
  const double poisons[] = {(double)NAN, HUGE_VAL, -HUGE_VAL};
  for (int64_t r = 0; r < p->rows; r++) {
    int is_padding = 1;
    for (int64_t k = r * p->channels; k < (r + 1) * p->channels; k++) {
      is_padding &= p->mask.at[k] == 0 || p->wgt.at[k] == 0;
      if (!problem_is_active(p, k))
        p->vis.at[2 * k] = p->vis.at[2 * k + 1] = poisons[k % 3];
      if (p->mask.at[k] == 0 && p->weighting == SAMPLE_WEIGHTS)
        p->wgt.at[k] = poisons[k % 2];
    }
    if (is_padding)
      matrix_fill((matrix){&p->uvw.at[3 * r], 1, 3, 1}, (double)NAN);
  }
  for (int64_t k = 0; k < matrix_length(p->image); k++)
    if (problem_n(p, k) == 0)
      p->image.at[k] = poisons[k % 3];
}

static format with_default(format form, wgrid_type type) {
  return (format){form.type == WGRID_NONE ? type : form.type, form.order};
}

formats problem_formats(const problem *p) {
  const wgrid_type real_type = problem_is_single(p) ? WGRID_FLOAT32 : WGRID_FLOAT64;
  const wgrid_type complex_type = problem_is_single(p) ? WGRID_COMPLEX64 : WGRID_COMPLEX128;
  return (formats){.uvw = with_default(p->held.uvw, WGRID_FLOAT64),
                   .freq = with_default(p->held.freq, WGRID_FLOAT64),
                   .wgt = with_default(p->held.wgt, real_type),
                   .mask = with_default(p->held.mask, WGRID_BOOL),
                   .image = with_default(p->held.image, real_type),
                   .vis = with_default(p->held.vis, complex_type),
                   .image_result = with_default(p->held.image_result, real_type),
                   .vis_result = with_default(p->held.vis_result, complex_type)};
}

void problem_round(problem *p) {
  const formats held = problem_formats(p);
  matrix_round(p->uvw, held.uvw.type);
  matrix_round(p->freq, held.freq.type);
  matrix_round(p->wgt, held.wgt.type);
  matrix_round(p->mask, held.mask.type);
  matrix_round(p->image, held.image.type);
  matrix_round(p->vis, held.vis.type);
}

int problem_is_single(const problem *p) {
  return p->options.precision == WGRID_SINGLE;
}

double problem_epsilon(const problem *p) {
  const double by_default = problem_is_single(p) ? 1e-4 : 1e-6;
  return p->options.epsilon > 0 ? p->options.epsilon : by_default;
}

double problem_least_epsilon(const problem *p) {
  return problem_is_single(p) ? 1e-5 : 2e-13;
}

int problem_is_active(const problem *p, int64_t sample) {
  if (p->mask.at[sample] == 0 || p->wgt.at[sample] == 0)
    return 0;
  if (p->options.w_range[0] == 0 && p->options.w_range[1] == HUGE_VAL)
    return 1;
  const double metres = p->options.do_wgridding ? p->uvw.at[sample / p->channels * 3 + 2] : 0;
  const double w = fabs(metres) * p->freq.at[sample % p->channels] / LIGHT_SPEED;
  return p->options.w_range[0] <= w && w < p->options.w_range[1];
}

int64_t problem_active_samples(const problem *p) {
  int64_t count = 0;
  for (int64_t k = 0; k < p->rows * p->channels; k++)
    count += problem_is_active(p, k);
  return count;
}

long double problem_cosine(const problem *p, int axis, int64_t index) {
  const int64_t from_center = index - p->field.npix[axis] / 2;
  return p->options.center[axis] + (long double)from_center * p->field.pixsize[axis];
}

long double problem_n(const problem *p, int64_t pixel) {
  if (!p->options.do_wgridding)
    return 1;
  const long double l = problem_cosine(p, 0, pixel / p->field.npix[1]);
  const long double m = problem_cosine(p, 1, pixel % p->field.npix[1]);
  return l * l + m * m < 1 - 0x1p-48L ? sqrtl(1 - (l * l + m * m)) : 0;
}

void problem_print(const problem *p) {
  const wgrid_options *o = &p->options;
  const wg_tuning *t = &p->tuning;
  const formats held = problem_formats(p);
  printf("#   case: %s%s%s, epsilon %.3g, w %d, method %d, kernel %d, %d threads\n", p->label,
         *p->label ? ", " : "", problem_is_single(p) ? "single" : "double", problem_epsilon(p),
         o->do_wgridding, (int)o->method, (int)o->kernel, o->nthreads);
  printf("#   %" PRId64 " rows x %" PRId64 " channels (%" PRId64 " active), weights %d, mask %d, "
         "flips %d%d%d, w_range %g %g\n",
         p->rows, p->channels, problem_active_samples(p), (int)p->weighting, p->is_masked,
         o->flip_u, o->flip_v, o->flip_w, o->w_range[0], o->w_range[1]);
  printf("#   %" PRId64 " x %" PRId64 " pixels of %g x %g at %g %g, divide_by_n %d, sigma %g %g, "
         "max_memory %g\n",
         p->field.npix[0], p->field.npix[1], p->field.pixsize[0], p->field.pixsize[1], o->center[0],
         o->center[1], o->divide_by_n, o->sigma[0], o->sigma[1], o->max_memory);
  printf("#   tuning: compress %d, dots %d, fftw %d, support %d, w_support %d, grid %" PRId64
         ", live_planes %d, batches %d, subgrids %d, refine %d\n#   type/layout:",
         (int)t->compress, (int)t->dots, (int)t->fftw, t->support, t->w_support, t->grid,
         t->live_planes, t->batches, (int)t->subgrids, (int)t->refine);
#define SHOW(name) printf(" " #name " %d/%d", (int)held.name.type, (int)held.name.order)
  SHOW(uvw), SHOW(freq), SHOW(wgt), SHOW(mask);
  SHOW(image), SHOW(vis), SHOW(image_result), SHOW(vis_result);
  printf("\n");
}
