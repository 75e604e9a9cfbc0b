/* Problems drawn from the whole range of what users may ask. */
#include "problem.h"

static int64_t draw_count(generator *g, double low, double high) {
  return (int64_t)draw_logarithmic(g, low, high + 1);
}

static int64_t draw_side(generator *g) {
  return draw_chance(g, 0.15) ? draw_count(g, 1, 7) : draw_count(g, 8, 80);
}

static dimensions draw_dimensions(generator *g, double terms) {
  static const double channels[][2] = {{1, 1}, {2, 40}, {100, 500}};
  const double *range = channels[draw_index(g, LENGTH(channels))];
  dimensions size = {.channels = draw_count(g, range[0], range[1])};
  size.nx = draw_side(g);
  size.ny = draw_chance(g, 0.2) ? size.nx : draw_side(g);
  const double samples = fmin(terms / (double)(size.nx * size.ny), 2e4);
  const double rows = fmax(samples / (double)size.channels, 2);
  size.rows = draw_count(g, draw_chance(g, 0.15) ? 1 : fmax(rows / 10, 1), rows);
  return size;
}

/* Near the horizon 1 / n magnifies the rounding of l and m by 1 / n^2, so that the formula has no
 * one value to 13 digits. With few enough bits in the field, l^2 + m^2 is exact. */
static void make_cosines_exact(problem *p) {
  for (int axis = 0; axis < 2; axis++) {
    p->field.pixsize[axis] = 0x1p-24 * ceil(0x1p24 * p->field.pixsize[axis]);
    p->options.center[axis] = 0x1p-24 * round(0x1p24 * p->options.center[axis]);
  }
}

static void draw_field(problem *p) {
  static const struct {
    const char *label;
    double extent[2], offset[2];
    int nears_horizon;
  } kinds[] = {{"narrow field", {1e-4, 0.05}, {0, 0}, 0},
               {"wide field", {0.05, 0.9}, {0, 0}, 0},
               {"facet", {0.003, 0.25}, {0, 0.7}, 0},
               {"field past the horizon", {1.4, 2.6}, {0, 0}, 1},
               {"facet at the horizon", {0.05, 0.6}, {0.85, 1.08}, 1}};
  generator *g = &p->random;
  const int kind = draw_index(g, LENGTH(kinds));
  const double extent = draw_logarithmic(g, kinds[kind].extent[0], kinds[kind].extent[1]);
  const double offset = draw_uniform(g, kinds[kind].offset[0], kinds[kind].offset[1]);
  const double angle = draw_uniform(g, 0, 2 * PI);
  const int64_t *npix = p->field.npix;
  p->label = kinds[kind].label;
  p->options.center[0] = offset * cos(angle);
  p->options.center[1] = offset * sin(angle);
  const int has_square_pixels = draw_chance(g, 0.4);
  for (int axis = 0; axis < 2; axis++)
    p->field.pixsize[axis] = has_square_pixels
                                 ? extent / fmax((double)npix[0], (double)npix[1])
                                 : extent * draw_uniform(g, 0.6, 1.2) / (double)npix[axis];
  if (kinds[kind].nears_horizon && p->options.epsilon < 1e-7)
    make_cosines_exact(p);
}

static void draw_frequencies(problem *p) {
  enum { RISING, FALLING, UNEVEN, TWO_BANDS, SCATTERED, REPEATING, KINDS };
  generator *g = &p->random;
  const int kind = draw_index(g, KINDS);
  const double top = draw_logarithmic(g, 5e7, 5e10);
  const double bandwidth = top * fmin(draw_logarithmic(g, 1e-3, 3), 0.8);
  for (int64_t c = 0; c < p->channels; c++) {
    const double x = (double)c / (double)p->channels, any = draw_uniform(g, 0, 1);
    const double below_top[KINDS] = {
        [RISING] = 1 - x,  [FALLING] = x,
        [UNEVEN] = x * x,  [TWO_BANDS] = x < 0.6 ? 0.2 - x / 3 : 1.6 - x,
        [SCATTERED] = any, [REPEATING] = floor(7 * any) / 7};
    p->freq.at[c] = top - bandwidth * below_top[kind];
  }
}

static double n_range(const problem *p) {
  double low = 1, high = 0;
  for (int64_t k = 0; k < matrix_length(p->image); k++) {
    low = fmin(low, (double)problem_n(p, k));
    high = fmax(high, (double)problem_n(p, k));
  }
  return high - low;
}

/* Limits w to a dozen turns across the field, which keeps the planes few. */
static void draw_baselines(problem *p) {
  generator *g = &p->random;
  const double nyquists = draw_chance(g, 0.5) ? 1 : draw_logarithmic(g, 0.05, 8);
  const double u = nyquists * 0.5 / p->field.pixsize[0], v = nyquists * 0.5 / p->field.pixsize[1];
  const double w = fmin(draw_logarithmic(g, 0.03, 12) / fmax(n_range(p), 1e-30), 3 * fmax(u, v));
  problem_draw_uvw(p, u, v, w);
  if (draw_chance(g, 0.15))
    for (int64_t r = 0; r < p->rows; r++) /* a slab far from w = 0 */
      p->uvw.at[3 * r + 2] = 0.2 * p->uvw.at[3 * r + 2] - w * LIGHT_SPEED / p->freq.at[0];
  if (draw_chance(g, 0.5))
    problem_vary_lengths(p);
  if (draw_chance(g, 0.15) && p->options.do_wgridding) {
    p->options.w_range[0] = w * fmax(0, draw_uniform(g, -0.1, 0.3));
    p->options.w_range[1] = w * draw_uniform(g, 0.3, 1);
  }
}

static void draw_options(problem *p) {
  generator *g = &p->random;
  wgrid_options *options = &p->options;
  const double least = problem_least_epsilon(p);
  options->epsilon = fmin(fmax(draw_logarithmic(g, least / 2, 0.2), least), 0.1);
  options->kernel = draw_chance(g, 0.25) ? WGRID_KERNEL_ES : WGRID_KERNEL_OPTIMAL;
  options->divide_by_n = draw_chance(g, 0.6);
  options->flip_u = draw_chance(g, 0.3);
  options->flip_v = draw_chance(g, 0.3);
  options->flip_w = draw_chance(g, 0.3);
  options->nthreads = 1 + draw_index(g, 3);
}

static void draw_formats(problem *p) {
  generator *g = &p->random;
  formats *held = &p->held;
  const layout order = draw_chance(g, 0.5) ? ROW_MAJOR : COLUMN_MAJOR;
  held->uvw.order = held->wgt.order = held->mask.order = held->image.order = held->vis.order =
      held->image_result.order = held->vis_result.order = order;
  if (draw_chance(g, 0.25)) { /* as R holds them */
    held->wgt.type = held->image.type = held->image_result.type = WGRID_FLOAT64;
    held->vis.type = held->vis_result.type = WGRID_COMPLEX128;
    held->mask.type = WGRID_INT32_NA;
  }
}

void problem_draw_tuning(problem *p) {
  static const int live_planes[] = {0, -1, 1, 2, 5}, batches[] = {0, 0, 2, 7};
  p->tuning.compress = (wg_switch)draw_index(&p->random, 3);
  p->tuning.dots = (wg_switch)draw_index(&p->random, 3);
  p->tuning.live_planes = live_planes[draw_index(&p->random, LENGTH(live_planes))];
  p->tuning.batches = batches[draw_index(&p->random, LENGTH(batches))];
  p->tuning.fftw = (wg_switch)draw_index(&p->random, 3);
  p->tuning.subgrids = (wg_switch)draw_index(&p->random, 3);
  p->tuning.refine = (wg_switch)draw_index(&p->random, 2);
}

problem problem_random(uint64_t seed, double terms) {
  generator g = {~seed};
  const int precision = draw_index(&g, 2), is_flat = draw_chance(&g, 0.25);
  problem p = problem_new(seed, 2 * precision + is_flat, draw_dimensions(&g, terms));
  draw_options(&p);
  draw_formats(&p);
  draw_field(&p);
  draw_frequencies(&p);
  draw_baselines(&p);
  problem_draw_weights(&p, (weights)draw_index(&g, 3));
  if (draw_chance(&g, 0.5))
    problem_draw_flags(&p);
  if (draw_chance(&g, 0.5))
    problem_poison(&p);
  return p;
}
