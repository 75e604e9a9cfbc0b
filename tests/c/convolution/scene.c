#include "support/posix.h"

#include "scene.h"

#include "scratch.h"

static const double light_speed = 299792458, top_frequency = 1e9;

wgrid_array scene_noise(scene *s, wgrid_type type, int64_t rows, int64_t columns, double low,
                        double high) {
  const int64_t count = rows * columns * (type == WGRID_COMPLEX128 ? 2 : 1);
  double *data = scratch(count, sizeof *data);
  for (int64_t k = 0; k < count; k++)
    data[k] = draw_uniform(&s->random, low, high);
  return wgrid_column_major(data, type, rows, columns);
}

double complex element(const wgrid_array *array, int64_t i, int64_t j) {
  const int64_t place = i + j * array->shape[0];
  if (array->type == WGRID_NONE)
    return 1;
  return array->type == WGRID_COMPLEX128 ? ((const double complex *)array->data)[place]
                                         : ((const double *)array->data)[place];
}

static void zero_some(scene *s, const wgrid_array *array, double probability) {
  const int parts = array->type == WGRID_COMPLEX128 ? 2 : 1;
  for (int64_t k = 1; k < array->shape[0] * array->shape[1]; k++)
    if (draw_chance(&s->random, probability))
      for (int part = 0; part < parts; part++)
        ((double *)array->data)[parts * k + part] = 0;
}

static double cosine_at(const scene *s, int axis, int64_t index) {
  const int64_t offset = index - s->field.npix[axis] / 2;
  return s->options.center[axis] + (double)offset * s->field.pixsize[axis];
}

/* u and v reach a little past the Nyquist limit. */
static void draw_uvw(scene *s, double turns) {
  double radius = 0;
  for (int axis = 0; axis < 2; axis++)
    radius = hypot(radius, (double)s->field.npix[axis] * s->field.pixsize[axis] / 2);
  const double depth = 1 - sqrt(fmax(1 - radius * radius, 0)) + radius * radius;
  const double reach[3] = {0.6 / s->field.pixsize[0], 0.6 / s->field.pixsize[1], turns / depth};
  s->uvw = scene_noise(s, WGRID_FLOAT64, s->rows, 3, -1, 1);
  for (int64_t k = 0; k < 3 * s->rows; k++)
    ((double *)s->uvw.data)[k] *= reach[k / s->rows] * light_speed / top_frequency;
}

scene scene_plain(uint64_t seed, int64_t rows, int64_t nx, int64_t ny, double turns) {
  const double pixsize = 0.2 / (double)(nx > ny ? nx : ny);
  scene s = {{seed}, rows, .channels = 3, .layers = 1, .field = {{nx, ny}, {pixsize, pixsize}}};
  wgrid_options_init(&s.options, sizeof s.options);
  s.options.normal = WGRID_NORMAL_CONVOLUTION;
  s.options.epsilon = 1e-6;
  s.options.nthreads = 1;
  s.options.warnings = 0;
  s.freq = scene_noise(&s, WGRID_FLOAT64, s.channels, 1, 0.7 * top_frequency, top_frequency);
  s.options.wgt = scene_noise(&s, WGRID_FLOAT64, rows, s.channels, -1, 2);
  s.options.mask = scene_noise(&s, WGRID_FLOAT64, rows, s.channels, 1, 1);
  zero_some(&s, &s.options.mask, 0.2);
  draw_uvw(&s, turns);
  return s;
}

scene scene_random(uint64_t seed) {
  generator g = {~seed};
  const int64_t rows = 20 + draw_index(&g, 20), nx = 1 + draw_index(&g, 20);
  scene s = scene_plain(seed, rows, nx, 1 + draw_index(&g, 12), 0);
  wgrid_options *options = &s.options;
  const int sees_horizon = draw_chance(&g, 0.2), is_facet = draw_chance(&g, 0.4);
  for (int axis = 0; axis < 2; axis++) {
    const double width =
        sees_horizon ? draw_uniform(&g, 1.5, 2.3) : draw_logarithmic(&g, 0.02, 0.5);
    s.field.pixsize[axis] = width / (double)s.field.npix[axis];
    options->center[axis] = is_facet ? draw_uniform(&g, -0.4, 0.4) : 0;
  }
  options->precision = draw_chance(&g, 0.5) ? WGRID_SINGLE : WGRID_DOUBLE;
  options->epsilon = draw_logarithmic(&g, options->precision == WGRID_SINGLE ? 1e-5 : 2e-12, 0.1);
  options->do_wgridding = draw_chance(&g, 0.75);
  options->divide_by_n = draw_chance(&g, 0.5);
  options->flip_u = draw_chance(&g, 0.3);
  options->flip_v = draw_chance(&g, 0.3);
  options->flip_w = draw_chance(&g, 0.3);
  options->fft = draw_chance(&g, 0.2) ? WGRID_FFT_FFTW : WGRID_FFT_AUTO;
  if (draw_chance(&g, 0.3))
    options->wgt = options->mask = (wgrid_array){0};
  draw_uvw(&s, draw_chance(&g, 0.1) ? 1e-9 : draw_logarithmic(&g, 1e-2, 2));
  return s;
}

static wgrid_array draw_factors(scene *s, int64_t rows, int64_t columns) {
  const wgrid_type type = draw_chance(&s->random, 0.5) ? WGRID_COMPLEX128 : WGRID_FLOAT64;
  const wgrid_array factors = scene_noise(s, type, rows, columns, -1, 2);
  zero_some(s, &factors, 0.3);
  return factors;
}

void scene_draw_terms(scene *s) {
  wgrid_options *options = &s->options;
  const int kinds = 1 + draw_index(&s->random, 15);
  options->complex_image = kinds & 1;
  if (kinds & 2) {
    s->layers = 2;
    options->spectrum = scene_noise(s, WGRID_FLOAT64, s->channels, s->layers, -1, 2);
    zero_some(s, &options->spectrum, 0.4);
  }
  if (kinds & 4) {
    s->beams = kinds & 10 ? 1 : 2;
    options->beams = draw_factors(s, s->field.npix[0] * s->field.npix[1], s->beams);
    if (draw_chance(&s->random, 0.7))
      options->beam_rows = draw_factors(s, s->rows, s->beams);
    if (draw_chance(&s->random, 0.7))
      options->beam_channels = draw_factors(s, s->channels, s->beams);
  }
  if (kinds & 8) {
    options->dish = 0.3 / ((double)s->field.npix[0] * s->field.pixsize[0] +
                           (double)s->field.npix[1] * s->field.pixsize[1]);
    options->pointing[0] = options->center[0];
    options->pointing[1] = options->center[1];
  }
}

static int64_t unknowns_of(const scene *s) {
  return s->field.npix[0] * s->field.npix[1] * s->layers;
}

wgrid_array scene_images(scene *s, int64_t slices) {
  const wgrid_type type = s->options.complex_image ? WGRID_COMPLEX128 : WGRID_FLOAT64;
  return scene_noise(s, type, unknowns_of(s), slices, -1, 1);
}

static double dish_gain(const scene *s, double l, double m, double freq) {
  const double *axis = s->options.pointing, n = sqrt(fmax(1 - l * l - m * m, 0));
  const double axis_n = sqrt(1 - axis[0] * axis[0] - axis[1] * axis[1]);
  const double sine =
      hypot(hypot(m * axis_n - n * axis[1], n * axis[0] - l * axis_n), l * axis[1] - m * axis[0]);
  const double x = M_PI * s->options.dish * sine * freq / light_speed;
  return x == 0 ? 1 : pow(2 * j1(x) / x, 2);
}

/* The operator's entry for a sample and a pixel, without the spectrum. */
static double complex entry(const scene *s, int64_t row, int64_t channel, int64_t pixel) {
  const wgrid_options *options = &s->options;
  const double l = cosine_at(s, 0, pixel % s->field.npix[0]);
  const double m = cosine_at(s, 1, pixel / s->field.npix[0]);
  const long double r2 = options->do_wgridding ? (long double)l * l + (long double)m * m : 0;
  if (r2 >= 1)
    return 0;
  const long double n = sqrtl(1 - r2);
  const long double direction[3] = {options->flip_u ? -l : l, options->flip_v ? -m : m,
                                    (options->flip_w ? -r2 : r2) / (1 + n)};
  const double freq = creal(element(&s->freq, channel, 0));
  long double turns = 0;
  for (int axis = 0; axis < 3; axis++)
    turns += creal(element(&s->uvw, row, axis)) * direction[axis] * freq / light_speed;
  double complex beam = s->beams ? 0 : 1;
  for (int64_t b = 0; b < s->beams; b++)
    beam += element(&options->beams, pixel, b) * element(&options->beam_rows, row, b) *
            element(&options->beam_channels, channel, b);
  return element(&options->wgt, row, channel) * element(&options->mask, row, channel) * beam *
         dish_gain(s, l, m, freq) / (options->divide_by_n ? (double)n : 1) *
         cexp(-2 * M_PI * (double)(turns - rintl(turns)) * I);
}

const double complex *scene_exact_normal(const scene *s, const wgrid_array *images, int64_t slice) {
  const int64_t unknowns = unknowns_of(s), pixels = unknowns / s->layers;
  double complex *result = scratch(unknowns, sizeof *result);
  double complex *entries = scratch(unknowns, sizeof *entries);
  for (int64_t sample = 0; sample < s->rows * s->channels; sample++) {
    const int64_t row = sample % s->rows, channel = sample / s->rows;
    double complex vis = 0;
    for (int64_t k = 0; k < unknowns; k++) {
      entries[k] =
          entry(s, row, channel, k % pixels) * element(&s->options.spectrum, channel, k / pixels);
      vis += entries[k] * element(images, k, slice);
    }
    for (int64_t k = 0; k < unknowns; k++)
      result[k] +=
          s->options.complex_image ? conj(entries[k]) * vis : creal(conj(entries[k]) * vis);
  }
  return result;
}
