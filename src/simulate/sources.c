#include "simulate/sources.h"

#include <math.h>

#include "support/array.h"
#include "support/numeric.h"

enum { TERMS_PER_TASK = 1 << 15 };

wg_source wg_source_at(double l, double m, double flux) {
  const double squared = l * l + m * m;
  return (wg_source){{l, m, squared / (1 + sqrt(1 - squared))}, flux};
}

typedef struct source_sum {
  const wg_selection *selection;
  const wg_source *sources;
  int64_t count, samples_per_task;
  int adds;
  const wgrid_array *vis;
} source_sum;

static void sum_sample(const source_sum *sum, int64_t row, int64_t channel) {
  const wg_selection *selection = sum->selection;
  const double per_metre = wg_get(&selection->freq, channel, 0) / WG_LIGHT_SPEED;
  double uvw[3], value[2] = {0, 0};
  wg_get_line(&selection->uvw, row, 0, 1, 3, uvw);
  for (int axis = 0; axis < 3; axis++)
    uvw[axis] *= selection->signs[axis] * per_metre;
  if (sum->adds)
    wg_get_complex(sum->vis, row, channel, value);
  for (int64_t k = 0; k < sum->count; k++) {
    const double *direction = sum->sources[k].direction;
    const double turns = uvw[0] * direction[0] + uvw[1] * direction[1] + uvw[2] * direction[2];
    const double phase = 2 * WG_PI * (turns - rint(turns));
    value[0] += sum->sources[k].flux * cos(phase);
    value[1] -= sum->sources[k].flux * sin(phase);
  }
  wg_set(sum->vis, row, channel, value[0], value[1]);
}

static void sum_samples(void *context, int64_t task, int thread) {
  (void)thread;
  const source_sum *sum = context;
  const int64_t rows = sum->selection->rows, first = task * sum->samples_per_task;
  const int64_t end = wg_min(first + sum->samples_per_task, wg_length(sum->vis));
  for (int64_t sample = first; sample < end; sample++)
    sum_sample(sum, sample % rows, sample / rows);
}

wgrid_status wg_sum_sources(const wg_selection *selection, const wg_source *sources, int64_t count,
                            int adds, wg_run *run, double fraction, const wgrid_array *vis) {
  source_sum sum = {selection, sources, count, wg_ceil_div(TERMS_PER_TASK, count + 1), adds, vis};
  wg_run_expect(run, fraction);
  return wg_parallel(run, wg_ceil_div(wg_length(vis), sum.samples_per_task), sum_samples, &sum);
}
