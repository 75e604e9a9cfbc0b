/* Reading forged files, and comparing the result with what went into them. Include this first. */
#ifndef READING_H
#define READING_H

#include "scratch.h"

#include <complex.h>
#include <math.h>

#include "support/memory.h"

enum { RR = -1, LL = -2, RL = -3, LR = -4, XX = -5, YY = -6, XY = -7, YX = -8 };

#define FORGED "forged.uvfits"

/* The last read, and its warnings. */
static wgrid_observation obs = {.size = sizeof obs};
static char warnings[4096];

static inline void note_warning(void *context, wgrid_level level, const char *text) {
  (void)context;
  const size_t used = strlen(warnings);
  if (level == WGRID_WARNING)
    snprintf(warnings + used, sizeof warnings - used, "%s\n", text);
}

static inline wgrid_read_options usual_options(void) {
  wgrid_read_options options;
  wgrid_read_options_init(&options, sizeof options);
  options.callbacks.log = note_warning;
  return options;
}

static inline wgrid_read_options for_stokes(const char *stokes) {
  wgrid_read_options options = usual_options();
  options.stokes = wgrid_string(stokes);
  return options;
}

static inline wgrid_status read_path(const char *path, wgrid_read_options options) {
  wgrid_observation_free(&obs);
  warnings[0] = '\0';
  const wgrid_status status = wgrid_read_uvfits(path, &options, &obs);
  if (status != WGRID_OK)
    CHECK(!obs.vis.data && wg_live_blocks() == 0, "a failed read left memory behind");
  return status;
}

/* Saves the file as FORGED and frees it. Small ones seed the fuzzer, if it asks. */
static inline void install(bytes file) {
  static int count;
  const char *seeds = getenv("WGRID_FUZZ_SEEDS");
  if (seeds && file.size <= 30000) {
    char path[4096];
    snprintf(path, sizeof path, "%s/%ld-%d", seeds, (long)getpid(), count++);
    save(path, file.data, file.size);
  }
  save(FORGED, file.data, file.size);
  free(file.data);
}

static inline wgrid_status read_forged(bytes file, wgrid_read_options options) {
  install(file);
  return read_path(FORGED, options);
}

static inline double real_at(const wgrid_array *array, int64_t row, int64_t column_index) {
  const int64_t at = row * array->stride[0] + column_index * array->stride[1];
  switch (array->type) {
  case WGRID_FLOAT64:
    return ((const double *)array->data)[at];
  case WGRID_FLOAT32:
    return ((const float *)array->data)[at];
  case WGRID_BOOL:
    return ((const uint8_t *)array->data)[at];
  default:
    return ((const int32_t *)array->data)[at];
  }
}

static inline double complex vis_at(const wgrid_observation *from, int64_t row, int64_t channel) {
  const int64_t at = row * from->vis.stride[0] + channel * from->vis.stride[1];
  if (from->vis.type == WGRID_COMPLEX64)
    return ((const float complex *)from->vis.data)[at];
  return ((const double complex *)from->vis.data)[at];
}

static inline int is_near(double got, double wanted, double tolerance) {
  return fabs(got - wanted) <= tolerance * fabs(wanted);
}

static inline int check_shape(int64_t rows, int64_t channels) {
  return CHECK(obs.vis.shape[0] == rows && obs.vis.shape[1] == channels &&
                   obs.uvw.shape[0] == rows && obs.freq.shape[0] == channels,
               "vis is %d x %d, not %d x %d", (int)obs.vis.shape[0], (int)obs.vis.shape[1],
               (int)rows, (int)channels);
}

static inline int check_sample(int row, int channel, double complex vis, double weight) {
  const double complex got = vis_at(&obs, row, channel);
  const double got_weight = real_at(&obs.wgt, row, channel);
  return CHECK(got == vis && is_near(got_weight, weight, 1e-7) &&
                   real_at(&obs.mask, row, channel) == (weight > 0),
               "[%d, %d] is %g%+gi with weight %g, not %g%+gi with %g", row, channel, creal(got),
               cimag(got), got_weight, creal(vis), cimag(vis), weight);
}

/* Stokes I of the file's row and channel is at [row, channel] of the result. */
static inline int check_intensity(const variant *kind, int file_row, int file_channel, int row,
                                  int channel) {
  double a[3], b[3];
  kind->sample(file_row, file_channel, RR, a);
  kind->sample(file_row, file_channel, LL, b);
  return check_sample(row, channel, (a[0] + b[0]) / 2 + (a[1] + b[1]) / 2 * (double complex)I,
                      kind->parts == 2 ? 2 : 4 / (1 / a[2] + 1 / b[2]));
}

static inline int check_row(const variant *kind, int file_row, int row) {
  int holds = 1;
  for (int k = 0; k < 3; k++) {
    const double metres = (k < 2 ? -1 : 1) * 299792458 * kind->row_value((quantity)k, file_row);
    holds &= CHECK(fabs(real_at(&obs.uvw, row, k) - metres) <= 1e-7 * fabs(metres) + 1e-9,
                   "uvw[%d, %d] is %g, not %g", row, k, real_at(&obs.uvw, row, k), metres);
  }
  const double time = kind->row_value(JULIAN_DATE, file_row) - 2400000.5;
  holds &= CHECK(fabs(real_at(&obs.time, row, 0) - time) < 1e-9, "time[%d] is %.9f, not %.9f", row,
                 real_at(&obs.time, row, 0), time);
  return holds &
         CHECK(real_at(&obs.antenna1, row, 0) == kind->row_value(FIRST_ANTENNA, file_row) &&
                   real_at(&obs.antenna2, row, 0) == kind->row_value(SECOND_ANTENNA, file_row),
               "row %d has antennas %g and %g", row, real_at(&obs.antenna1, row, 0),
               real_at(&obs.antenna2, row, 0));
}

/* The result is the file's rows first, first + step, ..., with all their channels. */
static inline int check_rows(const variant *kind, int first, int step, int count) {
  const int channels = kind->channels * kind->bands;
  int holds = check_shape(count, channels);
  for (int row = 0; holds && row < count; row++) {
    holds = check_row(kind, first + row * step, row);
    for (int channel = 0; holds && channel < channels; channel++)
      holds = check_intensity(kind, first + row * step, channel, row, channel);
  }
  return holds;
}

static inline int check_whole(const variant *kind, bytes file) {
  return CHECK_OK(read_forged(file, usual_options())) && check_rows(kind, 0, 1, kind->rows) &&
         CHECK(!warnings[0], "warned: %s", warnings);
}

static inline void check_freq(const double *wanted, int count) {
  if (CHECK(obs.freq.shape[0] == count, "%d channels, not %d", (int)obs.freq.shape[0], count))
    for (int k = 0; k < count; k++)
      CHECK(is_near(real_at(&obs.freq, k, 0), wanted[k], 1e-14), "freq[%d] is %.15g, not %.15g", k,
            real_at(&obs.freq, k, 0), wanted[k]);
}

#endif
