#include "channels/plain.h"

#include <complex.h>
#include <math.h>

#include "support/numeric.h"

/* The plain class's nodes are its live channels. */
static double tap(const wg_samples *samples, wg_machine machine, const wg_class *row_class,
                  int64_t c, int64_t n) {
  const int64_t octet = c / WG_OCTET, lane = c % WG_OCTET;
  if (!row_class->taps)
    return n == __builtin_popcount(samples->live[octet] & ((1U << lane) - 1));
  const int64_t at = row_class->windows[octet].first_tap + n * WG_OCTET + lane;
  return machine.real_bytes == 4 ? (double)((const float *)row_class->taps)[at]
                                 : ((const double *)row_class->taps)[at];
}

/* All that multiplies the sum. A track has the sky's slopes in u and v, which are put back. */
static double complex gain(const wg_points *points, const wg_vis *vis, const wg_track *track,
                           int64_t row, int64_t c) {
  const wg_sky *sky = points->sky;
  const wg_samples *samples = wg_samples_of(points->samples, vis);
  double metres = -track->uvw[2] * sky->height, factor[2];
  for (int axis = 0; axis < 2; axis++)
    metres += (track->uvw[axis] + sky->slope[axis] * track->uvw[2]) * sky->center[axis];
  const double turns = metres / WG_LIGHT_SPEED * samples->freq[c];
  wg_sample_factor(samples, vis, row, c, factor);
  return (factor[0] + factor[1] * (double complex)I) *
         cexp(-2 * WG_PI * (turns - rint(turns)) * (double complex)I);
}

static int64_t end_row(const wg_points *points, wg_batch batch) {
  return wg_min(batch.end_block * points->block_rows, points->samples->rows);
}

void wg_plain_channels_forward(const wg_points *points, wg_machine machine, wg_batch batch,
                               const double *values, const wg_vis *vis) {
  const wg_samples *samples = wg_samples_of(points->samples, vis);
  for (int64_t row = batch.first_block * points->block_rows; row < end_row(points, batch); row++) {
    wg_track track;
    wg_read_tracks(points, batch, row, 1, &track);
    const wg_class *row_class = &points->classes[track.class_index];
    for (int64_t c = 0; c < samples->channels; c++) {
      double complex sum = 0;
      if (wg_is_active(samples, row, c)) {
        const wg_window window = row_class->windows[c / WG_OCTET];
        for (int64_t n = 0; n < window.count; n++) {
          const double *value =
              values + (int64_t)2 * wg_value_index(&track, row_class->nodes, window.first + n);
          sum += tap(samples, machine, row_class, c, n) * (value[0] + value[1] * (double complex)I);
        }
        sum *= gain(points, vis, &track, row, c);
      }
      wg_write_sample(samples, vis, row, c, (double[]){creal(sum), cimag(sum)});
    }
  }
}

void wg_plain_channels_adjoint(const wg_points *points, wg_machine machine, wg_batch batch,
                               const wg_vis *vis, double *values) {
  const wg_samples *samples = wg_samples_of(points->samples, vis);
  for (int64_t row = batch.first_block * points->block_rows; row < end_row(points, batch); row++) {
    wg_track track;
    wg_read_tracks(points, batch, row, 1, &track);
    const wg_class *row_class = &points->classes[track.class_index];
    for (int64_t c = 0; c < samples->channels; c++) {
      if (!wg_is_active(samples, row, c))
        continue;
      double given[2];
      wg_read_sample(samples, vis, row, c, given);
      const double complex sample =
          (given[0] + given[1] * (double complex)I) * conj(gain(points, vis, &track, row, c));
      const wg_window window = row_class->windows[c / WG_OCTET];
      for (int64_t n = 0; n < window.count; n++) {
        double *value =
            values + (int64_t)2 * wg_value_index(&track, row_class->nodes, window.first + n);
        value[0] += tap(samples, machine, row_class, c, n) * creal(sample);
        value[1] += tap(samples, machine, row_class, c, n) * cimag(sample);
      }
    }
  }
}
