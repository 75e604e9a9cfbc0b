/* Small observations, and the imaging definitions written out as plain sums. */
#ifndef FIXTURE_H
#define FIXTURE_H

#include <complex.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "check.h"
#include "support/array.h"
#include "support/numeric.h"

enum { ROWS = 300, CHANNELS = 3, SAMPLES = ROWS * CHANNELS };

typedef struct dataset {
  double uvw[ROWS][3], freq[CHANNELS], wgt[ROWS][CHANNELS];
  double complex vis[ROWS][CHANNELS];
  uint8_t mask[ROWS][CHANNELS];
  wgrid_observation obs;
} dataset;

/* Uniform in (-1, 1). */
static inline double draw(void) {
  static uint64_t state = 1;
  state = state * UINT64_C(6364136223846793005) + 1442695040888963407;
  return ((double)(state >> 12) + 0.5) * 0x1p-51 - 1;
}

static inline wgrid_array doubles(const void *data, int64_t rows, int64_t columns) {
  return wgrid_row_major(data, WGRID_FLOAT64, rows, columns);
}

/* Baselines of up to about 60 wavelengths, crowded towards zero. NaN lies under every flag. */
static inline void fill_dataset(dataset *data) {
  for (int row = 0; row < ROWS; row++) {
    for (int axis = 0; axis < 3; axis++)
      data->uvw[row][axis] = row == 7 ? (double)NAN : 60 * draw() * fabs(draw());
    for (int channel = 0; channel < CHANNELS; channel++) {
      data->freq[channel] = 3e8 - 2e7 * channel;
      const int is_masked = row == 7 || draw() > 0.8, is_weightless = draw() > 0.9;
      data->mask[row][channel] = !is_masked;
      data->wgt[row][channel] = is_masked ? (double)NAN : is_weightless ? 0 : exp(2 * draw());
      data->vis[row][channel] = is_masked || is_weightless ? (double)NAN : draw() + I * draw();
    }
  }
  data->obs =
      (wgrid_observation){.size = sizeof data->obs,
                          .uvw = doubles(data->uvw, ROWS, 3),
                          .freq = doubles(data->freq, CHANNELS, 1),
                          .vis = wgrid_row_major(data->vis, WGRID_COMPLEX128, ROWS, CHANNELS),
                          .wgt = doubles(data->wgt, ROWS, CHANNELS),
                          .mask = wgrid_row_major(data->mask, WGRID_BOOL, ROWS, CHANNELS)};
}

static inline wgrid_options default_options(void) {
  wgrid_options options;
  wgrid_options_init(&options, sizeof options);
  return options;
}

static inline wgrid_simulation default_simulation(void) {
  wgrid_simulation simulation;
  wgrid_simulation_init(&simulation, sizeof simulation);
  return simulation;
}

static inline wgrid_weighting weighting_of(int scheme, double robust) {
  return (wgrid_weighting){sizeof(wgrid_weighting), (wgrid_scheme)scheme,
                           .robust = scheme == WGRID_BRIGGS ? robust : 0};
}

static inline double wavelengths(const wgrid_observation *obs, int64_t row, int64_t channel,
                                 int axis) {
  return wg_get(&obs->uvw, row, axis) * wg_get(&obs->freq, channel, 0) / 299792458;
}

/* The visibility of 1 Jy at l, m. */
static inline double complex fringe(const wgrid_observation *obs, int64_t row, int64_t channel,
                                    double l, double m, int has_w) {
  const double n = has_w ? sqrt(1 - l * l - m * m) : 1;
  return cexp(-2 * WG_PI * I *
              (wavelengths(obs, row, channel, 0) * l + wavelengths(obs, row, channel, 1) * m -
               wavelengths(obs, row, channel, 2) * (n - 1)));
}

static inline double complex visibility(const wgrid_observation *obs, int64_t row,
                                        int64_t channel) {
  double value[2];
  wg_get_complex(&obs->vis, row, channel, value);
  return value[0] + I * value[1];
}

static inline double natural_weight(const dataset *data, int sample) {
  const int row = sample / CHANNELS, channel = sample % CHANNELS;
  return data->mask[row][channel] ? data->wgt[row][channel] : 0;
}

/* The weight in each sample's cell of the whole plane, where a sample also lies at (-u, -v). */
static inline void density_by_pairs(const dataset *data, const wgrid_field *field,
                                    double density[SAMPLES]) {
  static double cells[2 * SAMPLES][2];
  for (int k = 0; k < 2 * SAMPLES; k++)
    for (int axis = 0; axis < 2; axis++)
      cells[k][axis] = floor((k < SAMPLES ? 1 : -1) *
                             wavelengths(&data->obs, k % SAMPLES / CHANNELS, k % CHANNELS, axis) *
                             (double)field->npix[axis] * field->pixsize[axis]);
  for (int k = 0; k < SAMPLES; k++) {
    density[k] = 0;
    for (int other = 0; other < 2 * SAMPLES; other++)
      if (cells[k][0] == cells[other][0] && cells[k][1] == cells[other][1])
        density[k] += natural_weight(data, other % SAMPLES);
  }
}

static inline void expected_weights(const dataset *data, const wgrid_field *field,
                                    wgrid_weighting weighting, double weights[SAMPLES]) {
  double density[SAMPLES], total = 0, squares = 0;
  density_by_pairs(data, field, density);
  for (int k = 0; k < SAMPLES; k++) {
    weights[k] = natural_weight(data, k);
    density[k] = weights[k] > 0 ? density[k] : 1;
    total += weights[k];
    squares += weights[k] * density[k];
  }
  const double f2 = pow(5 * pow(10, -weighting.robust), 2) * total / squares;
  for (int k = 0; k < SAMPLES && weighting.weighting != WGRID_NATURAL; k++)
    weights[k] /= weighting.weighting == WGRID_UNIFORM ? density[k] : 1 + f2 * density[k];
}

static inline int same_values(const wgrid_array *a, const wgrid_array *b) {
  int same = a->shape[0] == b->shape[0] && a->shape[1] == b->shape[1];
  for (int64_t k = 0; same && k < wg_length(a); k++) {
    double x[2], y[2];
    wg_get_complex(a, k % a->shape[0], k / a->shape[0], x);
    wg_get_complex(b, k % a->shape[0], k / a->shape[0], y);
    same = x[0] == y[0] && x[1] == y[1];
  }
  return same;
}

/* Counts warnings, and keeps the last. */
typedef struct listener {
  int count;
  char last[1024];
} listener;

static inline void listen(void *context, wgrid_level level, const char *text) {
  listener *heard = context;
  heard->count += level == WGRID_WARNING;
  (void)snprintf(heard->last, sizeof heard->last, "%s", text);
}

static inline void check_refused(wgrid_status got, wgrid_status wanted, const char *words,
                                 const char *file, int line) {
  if (check_status(got, wanted, file, line))
    check_report(strstr(wgrid_message(), words) != NULL, file, line, "\"%s\" lacks \"%s\"",
                 wgrid_message(), words);
}

#define CHECK_REFUSED(call, status, words) check_refused(call, status, words, __FILE__, __LINE__)

#endif
