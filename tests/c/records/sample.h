/* A polarised observation of one source, made with vectors in equatorial axes and no wgrid code. */
#ifndef RECORDS_SAMPLE_H
#define RECORDS_SAMPLE_H

#include <complex.h>
#include <math.h>
#include <string.h>

#include "common/check.h"
#include "support/array.h"
#include "support/numeric.h"

enum { ROWS = 2100, CHANNELS = 18, SLICES = 3 }; /* more than one task's worth of each */

typedef struct sample {
  double uvw[ROWS][3], freq[CHANNELS], time[ROWS], wgt[ROWS][SLICES * CHANNELS];
  double complex vis[ROWS][SLICES * CHANNELS];
  uint8_t mask[ROWS][SLICES * CHANNELS];
  int16_t antennas[2][ROWS];
  wgrid_observation obs;
} sample;

static inline double dot(const double a[3], const double b[3]) {
  return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

/* East, north and the direction itself. */
static inline void axes_at(const double at[2], double axes[3][3]) {
  const double ca = cos(at[0]), sa = sin(at[0]), cd = cos(at[1]), sd = sin(at[1]);
  const double found[3][3] = {{-sa, ca, 0}, {-sd * ca, -sd * sa, cd}, {cd * ca, cd * sa, sd}};
  memcpy(axes, found, sizeof found);
}

/* Row-major, with slices I, Q and V of 1, 2 and 3 Jy. */
static inline void observe(sample *made, const double centre[2], const double source[2]) {
  double axes[3][3], star[3][3];
  axes_at(centre, axes);
  axes_at(source, star);
  for (int c = 0; c < CHANNELS; c++)
    made->freq[c] = 1e8 + 1e6 * ((5 * c) % CHANNELS);
  for (int r = 0; r < ROWS; r++) {
    const double b[3] = {300 * sin(r), 200 * cos(1.7 * r), 250 * sin(0.3 * r + 1)};
    for (int axis = 0; axis < 3; axis++)
      made->uvw[r][axis] = (axis < 2 ? 1 : -1) * dot(b, axes[axis]);
    made->time[r] = 60000 + floor(r / 21.0);
    made->antennas[0][r] = (int16_t)(r % 3);
    made->antennas[1][r] = (int16_t)(3 + r % 7);
    for (int k = 0; k < SLICES * CHANNELS; k++) {
      const double turns =
          (dot(b, star[2]) - dot(b, axes[2])) * made->freq[k % CHANNELS] / 299792458;
      made->vis[r][k] = (1 + floor((double)k / CHANNELS)) * cexp(-2 * WG_PI * I * turns);
      made->wgt[r][k] = r + k / 64.0;
      made->mask[r][k] = (r + k) % 5 != 0;
    }
  }
  made->obs = (wgrid_observation){
      .size = sizeof made->obs,
      .uvw = wgrid_row_major(made->uvw, WGRID_FLOAT64, ROWS, 3),
      .freq = wgrid_row_major(made->freq, WGRID_FLOAT64, 1, CHANNELS),
      .vis = wgrid_row_major(made->vis, WGRID_COMPLEX128, ROWS, SLICES * CHANNELS),
      .wgt = wgrid_row_major(made->wgt, WGRID_FLOAT64, ROWS, SLICES * CHANNELS),
      .mask = wgrid_row_major(made->mask, WGRID_BOOL, ROWS, SLICES * CHANNELS),
      .time = wgrid_row_major(made->time, WGRID_FLOAT64, ROWS, 1),
      .antenna1 = wgrid_row_major(made->antennas[0], WGRID_INT16, ROWS, 1),
      .antenna2 = wgrid_row_major(made->antennas[1], WGRID_INT16, ROWS, 1),
      .ra = centre[0],
      .dec = centre[1],
      .stokes = {SLICES, {WGRID_I, WGRID_Q, WGRID_V}}};
}

static inline double complex value_at(const wgrid_array *array, int64_t row, int64_t column) {
  double parts[2];
  wg_get_complex(array, row, column, parts);
  return parts[0] + I * parts[1];
}

static inline wgrid_array list_of(const double *values, int64_t count) {
  return wgrid_column_major(values, WGRID_FLOAT64, count, 1);
}

#define CHECK_REFUSAL(call, status, words)                                                         \
  (CHECK_STATUS(call, status), CHECK(strstr(wgrid_message(), words), "%s", wgrid_message()))

#endif
