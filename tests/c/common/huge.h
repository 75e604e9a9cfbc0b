/* A problem of more than 2^31 samples, or of 200,000 with WGRID_TEST_QUICK=1.
 *
 * A small problem holds some of the rows and channels, and gives their exact values. Its later
 * half lies beyond index 2^31 in either layout. */
#ifndef HUGE_H
#define HUGE_H

#include "expect.h"

enum { PICKED_ROWS = 48, PICKED_CHANNELS = 24 };

typedef struct huge {
  problem part;
  int64_t rows, channels;
  matrix uvw, freq;
  wgrid_plan *plan; /* of one process */
} huge;

/* Where line `k` of the part's `picked` lies among `count`: spread out, then the very last. */
static inline int64_t place_of(int64_t k, int64_t picked, int64_t count) {
  return k < picked / 2 ? k * (count / picked) * 2 : count - picked + k;
}

static inline int64_t offset_of(const huge *job, const wgrid_array *array, int64_t sample) {
  return place_of(sample / PICKED_CHANNELS, PICKED_ROWS, job->rows) * array->stride[0] +
         place_of(sample % PICKED_CHANNELS, PICKED_CHANNELS, job->channels) * array->stride[1];
}

static inline huge huge_problem(uint64_t seed, int mode) {
  huge job = {.part = problem_new(seed, mode, (dimensions){PICKED_ROWS, PICKED_CHANNELS, 64, 50}),
              .rows = full_or_quick(33000, 330),
              .channels = full_or_quick(65536, 640)};
  job.uvw = problem_new(seed, mode, (dimensions){job.rows, 1, 64, 50}).uvw;
  job.freq = problem_new(seed, mode, (dimensions){1, job.channels, 64, 50}).freq;
  for (int64_t k = 0; k < 3 * PICKED_ROWS; k++)
    job.part.uvw.at[k] = job.uvw.at[3 * place_of(k / 3, PICKED_ROWS, job.rows) + k % 3];
  for (int64_t c = 0; c < PICKED_CHANNELS; c++)
    job.part.freq.at[c] = job.freq.at[place_of(c, PICKED_CHANNELS, job.channels)];
  job.part.options.max_memory = 0x1.8p30;
  return job;
}

#endif
