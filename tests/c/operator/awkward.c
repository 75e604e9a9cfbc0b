/* Awkward input that must give the right answer. */
#include "expect.h"

static const dimensions small = {24, 40, 18, 15};

/* In all modes; and compressed too, which a small problem might otherwise never be. */
static void expect_after(void (*change)(problem *p), uint64_t seed, dimensions size) {
  for (int mode = 0; mode < MODES; mode++) {
    problem p = problem_new(seed, mode, size);
    if (change)
      change(&p);
    problem_round(&p);
    const reference exact = reference_of(&p);
    expect_promises(&p, &exact, COMPOSITION);
    p.tuning.compress = WG_ALWAYS;
    if (!is_quick())
      expect_promises(&p, &exact, COMPOSITION);
  }
}

#define AWKWARD(name)                                                                              \
  static void change_to_##name(problem *p);                                                        \
  static void name(uint64_t seed) {                                                                \
    expect_after(change_to_##name, seed, small);                                                   \
  }                                                                                                \
  static void change_to_##name(problem *p)

static void set_column(problem *p, int axis, double metres) {
  for (int64_t r = 0; r < p->rows; r++)
    p->uvw.at[3 * r + axis] = metres;
}

static void set_field(problem *p, double l, double m, double pixsize) {
  p->options.center[0] = l;
  p->options.center[1] = m;
  p->field.pixsize[0] = p->field.pixsize[1] = pixsize;
  problem_draw_uvw(p, 0.5 / pixsize, 0.5 / pixsize, fmin(0.5 / pixsize, 10));
}

AWKWARD(everything_masked) {
  p->is_masked = 1;
  matrix_fill(p->mask, 0);
  problem_poison(p);
}

AWKWARD(all_weights_zero) {
  p->weighting = SAMPLE_WEIGHTS;
  matrix_fill(p->wgt, -0.0);
  problem_poison(p);
}

AWKWARD(one_active_sample) {
  change_to_everything_masked(p);
  const int64_t row = draw_index(&p->random, p->rows), sample = row * p->channels + 7;
  memcpy(&p->uvw.at[3 * row], (double[]){3, -5, 4}, 3 * sizeof(double));
  p->mask.at[sample] = p->vis.at[2 * sample] = p->vis.at[2 * sample + 1] = 1;
}

AWKWARD(non_finite_values_under_flags) {
  problem_draw_weights(p, SAMPLE_WEIGHTS);
  problem_draw_flags(p);
  matrix_fill((matrix){p->wgt.at, 2, p->channels, 1}, 0); /* padding, marked by weights alone */
  problem_poison(p);
}

/* They must not set the scale of the data, the w range or the grid. */
AWKWARD(wild_values_under_flags) {
  problem_draw_flags(p);
  matrix_fill((matrix){p->mask.at, 1, p->channels, 1}, 0);
  matrix_fill((matrix){p->uvw.at, 1, 3, 1}, 1e25);
  matrix_scale(p->vis, 1e-20);
  for (int64_t k = 0; k < p->rows * p->channels; k++)
    if (!problem_is_active(p, k))
      p->vis.at[2 * k] = 3e38;
}

AWKWARD(negative_weights) {
  problem_draw_weights(p, SAMPLE_WEIGHTS);
  for (int64_t k = 0; k < matrix_length(p->wgt); k += 3)
    p->wgt.at[k] *= -1;
}

AWKWARD(all_data_zero) {
  matrix_fill(p->image, 0);
  matrix_fill(p->vis, 0);
}

AWKWARD(all_w_zero) {
  set_column(p, 2, 0);
}

AWKWARD(all_w_equal) {
  set_column(p, 2, -700);
  matrix_fill(p->freq, 1e9);
}

AWKWARD(only_w) {
  set_column(p, 0, 0);
  set_column(p, 1, -0.0);
}

AWKWARD(zero_length_baselines) {
  matrix_fill(p->uvw, 0);
}

AWKWARD(vanishing_baselines) {
  matrix_scale(p->uvw, 1e-310);
}

/* Multiples of a quarter of the Nyquist limit fall on the cells and the edges of most grids. */
AWKWARD(baselines_on_cell_boundaries) {
  set_field(p, 0, 0, 1. / 64);
  matrix_fill(p->freq, LIGHT_SPEED);
  for (int64_t k = 0; k < 3 * p->rows; k++) {
    const double on_boundary = 8 * (draw_index(&p->random, 17) - 8);
    p->uvw.at[k] = on_boundary * (1 + 0x1p-52 * (draw_index(&p->random, 3) - 1));
  }
}

AWKWARD(baselines_far_beyond_nyquist) {
  problem_draw_uvw(p, 1e4 / p->field.pixsize[0], 30 / p->field.pixsize[1], 50);
}

AWKWARD(three_decades_of_frequency) {
  for (int64_t c = 0; c < p->channels; c++)
    p->freq.at[c] = draw_logarithmic(&p->random, 1e6, 1e9);
}

AWKWARD(frequencies_one_bit_apart) {
  for (int64_t c = 0; c < p->channels; c++)
    p->freq.at[c] = 1e9 + 0x1p-23 * (double)(c % 3);
}

/* Two pixels lie exactly on the horizon. */
AWKWARD(field_past_the_horizon) {
  set_field(p, 0, 0, 0.125);
  problem_poison(p);
}

AWKWARD(field_wholly_past_the_horizon) {
  set_field(p, 0.9, -0.9, 0.01);
}

AWKWARD(one_pixel_above_the_horizon) {
  set_field(p, 0.25, 0.25, 1.5);
}

AWKWARD(facet_centred_on_the_horizon) {
  set_field(p, 0, -1, 1. / 64);
}

/* Very long baselines: n rounds to 1, and yet the w term is well above the least epsilon. */
AWKWARD(microarcsecond_pixels) {
  set_field(p, 0, 0, 1e-10);
  problem_draw_uvw(p, 5e9, 5e9, 5e9);
  p->options.epsilon = problem_least_epsilon(p);
}

/* Across such a facet, n departs from its tangent plane by little more than its own rounding. */
static void tiny_facets_far_from_the_centre(uint64_t seed) {
  problem p = problem_new(seed, 0, (dimensions){12, 2, 10, 9});
  const double pixsize = draw_logarithmic(&p.random, 1e-10, 1e-4);
  set_field(&p, 0.3, draw_uniform(&p.random, -0.8, 0.8), pixsize);
  const double reach = fmin(0.5 / pixsize, 1e6);
  problem_draw_uvw(&p, reach, reach, reach);
  problem_light_corner(&p, draw_index(&p.random, 4));
  p.options.epsilon = draw_logarithmic(&p.random, problem_least_epsilon(&p), 1e-9);
  p.options.kernel = seed % 2 ? WGRID_KERNEL_ES : WGRID_KERNEL_OPTIMAL;
  p.vis = reference_of(&p).result[FORWARD]; /* random ones would cancel in so small a field */
  expect_right(&p, 0);
}

static void smallest_sizes(uint64_t seed) {
  static const dimensions sizes[] = {{0, 4, 8, 7},   {5, 0, 8, 7},   {1, 1, 16, 16}, {1, 200, 9, 8},
                                     {3, 3, 3, 3},   {50, 20, 1, 1}, {1, 1, 1, 1},   {40, 3, 1, 33},
                                     {40, 3, 32, 1}, {40, 3, 2, 2},  {9, 2, 1500, 2}};
  for (int k = 0; k < LENGTH(sizes); k++)
    expect_after(NULL, seed, sizes[k]);
}

/* Squares and products of these leave the range of single precision, and some of double. */
static void extreme_magnitudes(uint64_t seed) {
  static const struct {
    const char *label;
    double data, wgt;
    int needs_doubles;
  } scales[] = {{"data 1e30", 1e30, 1, 0},
                {"data 1e-30", 1e-30, 1, 0},
                {"weights 1e30", 1, 1e30, 0},
                {"weights 1e-30", 1, 1e-30, 0},
                {"data 1e30, weights 1e-30", 1e30, 1e-30, 0},
                {"data 1e-30, weights 1e30", 1e-30, 1e30, 0},
                {"data and weights 1e30", 1e30, 1e30, 1},
                {"data and weights 1e-30", 1e-30, 1e-30, 1},
                {"data 1e-300", 1e-300, 1, 1},
                {"data 1e300", 1e300, 1, 1},
                {"data 1e-200, weights 1e200", 1e-200, 1e200, 1},
                {"data 1e200, weights 1e-200", 1e200, 1e-200, 1}};
  for (int k = 0; k < LENGTH(scales); k++)
    for (int mode = is_quick() ? 2 : 0; mode < MODES; mode += 1 + is_quick()) {
      problem p = problem_observed(seed, mode, small);
      p.label = scales[k].label;
      p.tuning.compress = seed % 2 ? WG_NEVER : WG_ALWAYS;
      if (scales[k].needs_doubles) {
        p.held.image.type = p.held.image_result.type = p.held.wgt.type = WGRID_FLOAT64;
        p.held.vis.type = p.held.vis_result.type = WGRID_COMPLEX128;
      }
      matrix_scale(p.image, scales[k].data);
      matrix_scale(p.vis, scales[k].data);
      matrix_scale(p.wgt, scales[k].wgt);
      problem_round(&p);
      const double normal_size = scales[k].data * scales[k].wgt * scales[k].wgt;
      const int normal_fits = scales[k].needs_doubles || fabs(log10(normal_size)) < 31;
      expect_right(&p, normal_fits ? COMPOSITION : 0);
    }
}

/* The image is the count times that of one sample. A plain running sum in single precision is
 * off by about 1%. */
static void expect_crowd(uint64_t seed, int mode, int64_t rows, int64_t channels,
                         wg_switch compress) {
  const size_t mark = scratch_mark();
  const problem one = problem_new(seed, mode, (dimensions){1, 1, 16, 12});
  problem crowd = problem_new(seed, mode, (dimensions){rows, channels, 16, 12});
  reference exact = reference_of(&one);
  const matrix each = exact.result[FORWARD];
  crowd.image = one.image;
  crowd.options.epsilon = problem_least_epsilon(&crowd);
  crowd.tuning.compress = compress;
  matrix_fill(crowd.freq, one.freq.at[0]);
  for (int64_t k = 0; k < 3 * rows; k++)
    crowd.uvw.at[k] = one.uvw.at[k % 3];
  exact.result[FORWARD] = matrix_new(rows, channels, 2);
  for (int64_t k = 0; k < matrix_length(crowd.vis); k++) {
    crowd.vis.at[k] = one.vis.at[k % 2];
    exact.result[FORWARD].at[k] = each.at[k % 2];
  }
  matrix_scale(exact.result[ADJOINT], (double)(rows * channels));
  exact.incoherent[FORWARD] *= sqrt((double)(rows * channels));
  expect_promises(&crowd, &exact, 0);
  scratch_release(mark);
}

static void a_million_samples_in_one_cell(uint64_t seed) {
  static const int modes[MODES] = {1, 2, 3, 0};
  const int64_t side = full_or_quick(1000, 200);
  const int mode = modes[seed % MODES];
  const int is_single = mode >= 2; /* the two modes in double share the shapes out */
  if (is_single || mode == 1)
    expect_crowd(seed, mode, side * side, 1, WG_PLANNED);
  if (is_single || mode == 0)
    expect_crowd(seed, mode, 1, side * side, WG_PLANNED);
  if (is_single || mode == 1)
    expect_crowd(seed, mode, side, side, WG_NEVER);
}

static void a_hundred_thousand_channels(uint64_t seed) {
  const dimensions size = {2, full_or_quick(100000, 10000), 7, 6};
  problem p = problem_new(seed, seed % 2 ? 2 : 0, size);
  p.options.epsilon = seed % 2 ? 1e-5 : 1e-10;
  p.is_masked = 1;
  for (int64_t k = 0; k < matrix_length(p.mask); k++)
    p.mask.at[k] = k % 7001 > 900;
  const reference exact = reference_of(&p);
  expect_promises(&p, &exact, 0);
  p.tuning = (wg_tuning){.compress = WG_NEVER, .dots = WG_NEVER};
  expect_promises(&p, &exact, 0);
}

int main(void) {
  RUN_CASES(smallest_sizes, 1);
  RUN_CASES(everything_masked, 1);
  RUN_CASES(all_weights_zero, 1);
  RUN_CASES(one_active_sample, 1);
  RUN_CASES(non_finite_values_under_flags, 1);
  RUN_CASES(wild_values_under_flags, 1);
  RUN_CASES(negative_weights, 1);
  RUN_CASES(all_data_zero, 1);
  RUN_CASES(all_w_zero, 1);
  RUN_CASES(all_w_equal, 1);
  RUN_CASES(only_w, 1);
  RUN_CASES(zero_length_baselines, 1);
  RUN_CASES(vanishing_baselines, 1);
  RUN_CASES(baselines_on_cell_boundaries, 2);
  RUN_CASES(baselines_far_beyond_nyquist, 1);
  RUN_CASES(three_decades_of_frequency, 1);
  RUN_CASES(frequencies_one_bit_apart, 1);
  RUN_CASES(field_past_the_horizon, 1);
  RUN_CASES(field_wholly_past_the_horizon, 1);
  RUN_CASES(one_pixel_above_the_horizon, 1);
  RUN_CASES(facet_centred_on_the_horizon, 1);
  RUN_CASES(microarcsecond_pixels, 1);
  RUN_CASES(tiny_facets_far_from_the_centre, 100);
  RUN_CASES(extreme_magnitudes, 2);
  RUN_CASES(a_million_samples_in_one_cell, 4);
  RUN_CASES(a_hundred_thousand_channels, 2);
  return check_finish();
}
