/* The nodes of each class, and the taps that give the channels from them. */
#include <math.h>

#include "channels/ladder.h"
#include "support/numeric.h"

enum { OCTETS_PER_POLL = 4096 };

typedef struct class_builder {
  wg_points *points;
  wg_run *run;
  const wg_compression *compression;
  const wg_ladder *ladder;
  const uint8_t *is_used;
  int64_t tap_count[WG_MOST_CLASSES];
} class_builder;

/* The state of a walk along a class's channels. It only counts, until the class has memory. */
typedef struct walk {
  wg_class *made;
  const wg_rung *rung; /* NULL for the plain class */
  int is_filling;
  wg_kernel kernel;
  double edges[2];  /* of the subband */
  double next_node; /* on the subband's lattice */
  int width;        /* each channel uses the last `width` nodes so far */
  double chebyshev[WG_MAX_TAPS];
} walk;

static void add_node(walk *state, double freq) {
  if (state->is_filling)
    state->made->freq[state->made->nodes] = freq;
  state->made->nodes++;
}

static void begin_subband(walk *state, double error) {
  const double bandwidth = state->edges[1] - state->edges[0];
  state->next_node = -HUGE_VAL;
  if (!state->rung || state->rung->spec) {
    state->width = state->rung ? state->rung->spec->support : 1;
    return;
  }
  state->width =
      (int)wg_min(wg_count_chebyshev_nodes(bandwidth, state->rung->delay, error), WG_MAX_TAPS);
  for (int k = 0; k < state->width; k++) {
    const double x = -cos(WG_PI * (k + 0.5) / state->width);
    state->chebyshev[k] = state->edges[0] + bandwidth * (1 + x) / 2;
    add_node(state, state->chebyshev[k]);
  }
}

/* Lagrange's, through the nodes as they were rounded. Of nodes that coincide, the first counts. */
static void chebyshev_taps(const walk *state, double freq, double *taps) {
  const double *nodes = state->chebyshev;
  const double scale = 1 / (state->edges[1] - state->edges[0]);
  for (int j = 0; j < state->width; j++) {
    double above = j == 0 || nodes[j] != nodes[j - 1], below = 1;
    for (int k = 0; k < state->width; k++)
      if (nodes[k] != nodes[j] && (k == 0 || nodes[k] != nodes[k - 1])) {
        above *= (freq - nodes[k]) * scale;
        below *= (nodes[j] - nodes[k]) * scale;
      }
    taps[j] = above / below;
  }
}

static void slide_window(walk *state, double freq, double *taps) {
  const double step = 1 / (2 * state->rung->spec->sigma * state->rung->delay);
  const double position = (freq - state->edges[0]) / step - 0.5 * state->width;
  const double first = floor(position) + 1;
  for (int j = (int)wg_fmax(state->next_node - first, 0); j < state->width; j++)
    add_node(state, state->edges[0] + (first + j) * step);
  state->next_node = first + state->width;
  if (state->is_filling)
    wg_kernel_taps(&state->kernel, 2 * (position - floor(position)) - 1, taps);
}

static void add_channel(walk *state, wg_machine machine, double freq, int lane, wg_window *window) {
  double taps[WG_MAX_TAPS] = {0};
  if (!state->rung)
    add_node(state, freq);
  else if (state->rung->spec)
    slide_window(state, freq, taps);
  else if (state->is_filling)
    chebyshev_taps(state, freq, taps);
  const int64_t first = state->made->nodes - state->width;
  if (window->count == 0)
    window->first = (int32_t)first;
  window->count = (int32_t)state->made->nodes - window->first;
  for (int j = 0; state->is_filling && state->rung && j < state->width; j++)
    wg_put_real(machine, state->made->taps,
                window->first_tap + (first - window->first + j) * WG_OCTET + lane, taps[j]);
}

static void walk_class(void *context, int64_t index, int thread) {
  class_builder *builder = context;
  const wg_samples *samples = builder->points->samples;
  const wg_compression *compression = builder->compression;
  if (!builder->is_used[index])
    return;
  wg_class *made = &builder->points->classes[index];
  walk state = {.made = made,
                .rung = index == WG_PLAIN_CLASS ? NULL : &builder->ladder->rungs[index],
                .is_filling = made->windows != NULL};
  if (state.is_filling && state.rung && state.rung->spec)
    wg_kernel_build(state.rung->spec, &state.kernel);
  made->nodes = 0;
  int64_t taps = 0;
  for (int64_t octet = 0; octet < samples->octets; octet++) {
    if (octet % OCTETS_PER_POLL == 0 && wg_run_should_stop(builder->run, thread))
      return;
    if (octet % compression->subband_octets == 0 &&
        wg_subband(samples, compression, octet, state.edges))
      begin_subband(&state, compression->error);
    wg_window window = {.first_tap = taps};
    for (int lane = 0; lane < WG_OCTET; lane++)
      if (samples->live[octet] >> lane & 1)
        add_channel(&state, compression->machine, samples->freq[octet * WG_OCTET + lane], lane,
                    &window);
    taps += (int64_t)window.count * WG_OCTET;
    if (state.is_filling)
      made->windows[octet] = window;
  }
  builder->tap_count[index] = taps;
}

wgrid_status wg_build_classes(wg_points *points, wg_arena *arena, wg_run *run,
                              const wg_compression *compression, const wg_ladder *ladder,
                              const uint8_t *is_used) {
  class_builder builder = {points, run, compression, ladder, is_used, {0}};
  WG_NEW(arena, points->classes, ladder->classes + 1); /* the last has no nodes */
  WG_TRY(wg_parallel(run, ladder->classes, walk_class, &builder));
  for (int index = 0; index < ladder->classes; index++) {
    wg_class *made = &points->classes[index];
    if (!is_used[index])
      continue;
    WG_NEW(arena, made->freq, made->nodes + 8);
    WG_NEW(arena, made->windows, points->samples->octets);
    if (index == WG_PLAIN_CLASS)
      continue;
    made->taps =
        wg_allocate(arena, builder.tap_count[index], (size_t)compression->machine.real_bytes);
    if (!made->taps)
      return WGRID_ERROR_MEMORY;
  }
  return wg_parallel(run, ladder->classes, walk_class, &builder);
}
