#include "simulate/points.h"

#include <math.h>

#include "layout/airy.h"
#include "plan/basis.h"
#include "support/array.h"
#include "tuned/tuned.h"

typedef struct catalogue {
  const wg_model *model;
  double reference; /* Hz */
} catalogue;

static void describe(const void *context, int64_t index, double freq, double source[3]) {
  const catalogue *list = context;
  const wgrid_array *table = &list->model->sources;
  const wgrid_prediction *options = &list->model->options;
  wg_get_line(table, index, 0, 1, 3, source);
  if (table->shape[1] == 4)
    source[2] *= pow(freq / list->reference, wg_get(table, index, 3));
  if (options->dish > 0)
    source[2] *= wg_dish_gain(options->dish, options->pointing, source[0], source[1], freq);
}

static wgrid_status scan(const wg_observer *observer, wg_run *run, wg_arena *arena,
                         wg_samples *samples) {
  wgrid_options options;
  wgrid_options_init(&options, sizeof options);
  options.mask = observer->mask;
  WG_TRY(wg_samples_init(samples, arena, &observer->uvw, &observer->freq, &options));
  wg_run_expect(run, 0);
  return wg_samples_scan(samples, arena, run, options.w_range);
}

wgrid_status wg_observe_sources(const wg_model *model, const wg_observer *observer, int adds,
                                wg_run *run, double fraction, const wgrid_array *vis) {
  wg_isa isa;
  WG_TRY(wg_choose_isa(&isa));
  if (wg_length(vis) == 0)
    return WGRID_OK;
  const double reference = model->options.reference;
  const catalogue list = {model, reference > 0 ? reference : wg_middle_frequency(&observer->freq)};
  wg_samples samples;
  const wg_direct direct = {&samples, NULL, wg_tuned_for(isa, WGRID_DOUBLE)->sum_fringes};
  wg_arena arena = {0};
  wgrid_status status = scan(observer, run, &arena, &samples);
  if (status == WGRID_OK)
    status = wg_direct_sources(&direct, run, fraction,
                               &(wg_source_list){model->sources.shape[0], &list, describe},
                               &(wg_vis){.array = *vis, .adds = adds});
  wg_arena_free(&arena);
  return status;
}
