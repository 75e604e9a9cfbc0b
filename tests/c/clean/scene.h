/* Observations of known skies, summed here, and what every result of CLEAN must satisfy. */
#ifndef CLEAN_SCENE_H
#define CLEAN_SCENE_H

#include "imaging/fixture.h"

enum { SCENE_ROWS = 1500, SCENE_CHANNELS = 4, NX = 90, NY = 77 };

static const double scene_pixel = 1.5e-3;

/* In pixels. The flux is that of the first channel and Stokes parameter. */
typedef struct blob {
  double i, j, flux, width, spectral_index;
} blob;

typedef struct scene {
  double uvw[3][SCENE_ROWS], freq[SCENE_CHANNELS];
  double complex vis[2 * SCENE_CHANNELS][SCENE_ROWS];
  wgrid_observation obs;
  wgrid_field field;
  wgrid_weighting weighting;
  wgrid_cleaning cleaning;
  wgrid_options options;
  wgrid_sky_image image;
  listener heard;
} scene;

static inline double draw_normal(void) {
  const double radius = sqrt(-2 * log(fabs(draw())));
  return radius * cos(WG_PI * draw());
}

/* In statements of their own, since compilers order the draws of one expression differently. */
static inline double complex draw_complex(void) {
  const double im = draw_normal();
  const double re = draw_normal();
  return re + I * im;
}

static inline double cosine_of(double pixel, int64_t npix) {
  return (pixel - floor((double)npix / 2)) * scene_pixel;
}

/* (2 J1(x) / x)^2, by the series of J1. */
static inline double airy_gain(const wgrid_options *options, double l, double m, double freq) {
  const double x = WG_PI * options->dish * hypot(l, m) * freq / 299792458;
  double sum = 0, term = 1;
  for (int k = 1; k < 30; k++) {
    sum += term;
    term *= -x * x / (4 * k * (k + 1));
  }
  return sum * sum;
}

static inline double complex blob_visibility(const scene *s, blob source, int row, int channel) {
  const double l = cosine_of(source.i, NX), m = cosine_of(source.j, NY);
  const double uv =
      hypot(wavelengths(&s->obs, row, channel, 0), wavelengths(&s->obs, row, channel, 1));
  return source.flux * pow(s->freq[channel] / s->freq[0], source.spectral_index) *
         exp(-pow(WG_PI * source.width * scene_pixel * uv, 2) / log(16)) *
         airy_gain(&s->options, l, m, s->freq[channel]) * fringe(&s->obs, row, channel, l, m, 1);
}

/* A beam of about 4 pixels, default options and no visibilities yet. */
static inline void set_scene(scene *s) {
  wgrid_sky_image_free(&s->image);
  for (int k = 0; k < 3 * SCENE_ROWS; k++)
    s->uvw[k % 3][k / 3] = (k % 3 < 2 ? 55 : 10) * draw_normal();
  for (int channel = 0; channel < SCENE_CHANNELS; channel++)
    s->freq[channel] = 2.7e8 + 2e7 * channel;
  s->obs = (wgrid_observation){
      .size = sizeof s->obs,
      .uvw = wgrid_column_major(s->uvw, WGRID_FLOAT64, SCENE_ROWS, 3),
      .freq = doubles(s->freq, SCENE_CHANNELS, 1),
      .vis = wgrid_column_major(s->vis, WGRID_COMPLEX128, SCENE_ROWS, SCENE_CHANNELS)};
  s->field = (wgrid_field){{NX, NY}, {scene_pixel, scene_pixel}};
  s->weighting = weighting_of(WGRID_NATURAL, 0);
  wgrid_cleaning_init(&s->cleaning, sizeof s->cleaning);
  s->options = default_options();
  s->options.callbacks = (wgrid_callbacks){.context = &s->heard, .log = listen};
  s->image = (wgrid_sky_image){.size = sizeof s->image};
  s->heard = (listener){0};
}

/* `noise` is that of the naturally weighted image. A second Stokes parameter is -0.3 of the first.
 */
static inline void observe(scene *s, const blob *sky, size_t count, double noise) {
  const double deviation = noise * sqrt(SCENE_ROWS * SCENE_CHANNELS);
  for (int k = 0; k < SCENE_ROWS * SCENE_CHANNELS; k++) {
    const int row = k % SCENE_ROWS, channel = k / SCENE_ROWS;
    double complex sum = 0;
    for (size_t n = 0; n < count; n++)
      sum += blob_visibility(s, sky[n], row, channel);
    for (int stokes = 0; stokes < 2; stokes++)
      s->vis[channel + stokes * SCENE_CHANNELS][row] =
          (stokes ? -0.3 : 1) * sum + deviation * draw_complex();
  }
}

static inline void use_two_stokes(scene *s) {
  s->obs.stokes = (wgrid_stokes_list){2, {WGRID_I, WGRID_Q}};
  s->obs.vis.shape[1] = 2 * SCENE_CHANNELS;
}

static inline wgrid_status clean_scene(scene *s) {
  wgrid_sky_image_free(&s->image);
  return wgrid_clean(&s->obs, &s->field, &s->weighting, &s->cleaning, &s->options, &s->image);
}

/* Within `radius` pixels of a source, in one slice. */
static inline double flux_near(const wgrid_array *model, int slice, blob at, double radius) {
  double sum = 0;
  for (int j = 0; j < NY; j++)
    for (int i = 0; i < NX; i++)
      sum += hypot(i - at.i, j - at.j) <= radius ? wg_get(model, i, j + slice * NY) : 0;
  return sum;
}

static inline double rms_of(const wgrid_array *pixels) {
  double sum = 0;
  for (int64_t k = 0; k < wg_length(pixels); k++)
    sum += pow(wg_get(pixels, k % pixels->shape[0], k / pixels->shape[0]), 2);
  return sqrt(sum / (double)wg_length(pixels));
}

static inline double peak_of(const wgrid_array *pixels) {
  double peak = 0;
  for (int64_t k = 0; k < wg_length(pixels); k++)
    peak = fmax(peak, fabs(wg_get(pixels, k % pixels->shape[0], k / pixels->shape[0])));
  return peak;
}

static inline void expect_stop(const scene *s, const char *reason) {
  CHECK(!strcmp(s->image.stopped, reason), "stopped by %s after %d iterations, not by %s",
        s->image.stopped, (int)s->image.iterations, reason);
}

/* For one slice: images the data less the model's visibilities, which are summed directly. */
static inline void expect_true_residual(const scene *s) {
  static double complex rest[SCENE_CHANNELS][SCENE_ROWS];
  wgrid_observation obs = s->obs;
  obs.vis.data = rest;
  wgrid_options exact = default_options();
  exact.method = WGRID_DIRECT;
  exact.dish = s->options.dish;
  exact.divide_by_n = exact.warnings = 0;
  memcpy(exact.center, s->options.center, sizeof exact.center);
  if (!CHECK_OK(wgrid_dirty2vis(&obs.uvw, &obs.freq, &s->image.model, &s->field, &exact, &obs.vis)))
    return;
  for (int k = 0; k < SCENE_ROWS * SCENE_CHANNELS; k++)
    rest[k / SCENE_ROWS][k % SCENE_ROWS] =
        s->vis[k / SCENE_ROWS][k % SCENE_ROWS] - rest[k / SCENE_ROWS][k % SCENE_ROWS];
  wgrid_sky_image wanted = {.size = sizeof wanted};
  exact.method = WGRID_GRIDDING;
  exact.epsilon = 1e-11;
  if (!CHECK_OK(wgrid_image(&obs, &s->field, &s->weighting, &exact, &wanted)))
    return;
  for (int64_t k = 0; k < wg_length(&wanted.dirty); k++)
    ((double *)wanted.dirty.data)[k] -=
        wg_get(&s->image.residual, k % s->field.npix[0], k / s->field.npix[0]);
  const double error = rms_of(&wanted.dirty) / rms_of(&s->image.dirty);
  CHECK(error <= (s->options.precision == WGRID_SINGLE ? 1e-4 : 1e-6), "the residual is off by %g",
        error);
  wgrid_sky_image_free(&wanted);
}

#endif
