/* Failed allocations, interrupts, threads and hosts that bring their own memory. */
#include "fixture.h"
#include "support/memory.h"
#include "support/relay.h"

enum { MOST_ARRAYS = 15 };

/* Simulates, then images a facet with coarse pixels, which takes every path that allocates. */
typedef struct chain {
  wgrid_observation obs;
  wgrid_sky_image image;
} chain;

static wgrid_status run_chain(wgrid_callbacks callbacks, int nthreads, chain *made) {
  static const double antennas = 12, sky[2][2] = {{1, 0}, {0.5, 2}}, source[3] = {0.1, 0.05, 3};
  *made = (chain){{.size = sizeof made->obs}, {.size = sizeof made->image}};
  wgrid_simulation simulation = default_simulation();
  wgrid_options options = default_options();
  options.callbacks = simulation.callbacks = callbacks;
  options.nthreads = simulation.nthreads = nthreads;
  options.center[0] = 0.1;
  simulation.antennas = doubles(&antennas, 1, 1);
  simulation.times = 12;
  simulation.channels = 1;
  simulation.noise = 1;
  simulation.sources = doubles(source, 1, 3);
  simulation.image = doubles(sky, 2, 2);
  simulation.pixsize[0] = simulation.pixsize[1] = 0.01;
  const wgrid_weighting briggs = weighting_of(WGRID_BRIGGS, 0);
  const wgrid_status status = wgrid_simulate(&simulation, &made->obs);
  if (status != WGRID_OK) {
    CHECK(!made->obs.storage && !made->obs.uvw.data, "a failed simulation left something");
    return status;
  }
  return wgrid_image(&made->obs, &(wgrid_field){{16, 16}, {0.02, 0.02}}, &briggs, &options,
                     &made->image);
}

static void free_chain(chain *made) {
  wgrid_observation_free(&made->obs);
  wgrid_sky_image_free(&made->image);
}

static void expect_clean_failure(chain *made) {
  CHECK(!made->image.storage && !made->image.dirty.data, "a failed image left something");
  wgrid_observation_free(&made->obs);
  CHECK(wg_live_blocks() == 0, "%d blocks leaked", (int)wg_live_blocks());
}

static void expect_same(const chain *a, const chain *b) {
  CHECK(same_values(&a->obs.uvw, &b->obs.uvw) && same_values(&a->obs.freq, &b->obs.freq) &&
            same_values(&a->obs.vis, &b->obs.vis) && same_values(&a->obs.wgt, &b->obs.wgt) &&
            same_values(&a->obs.mask, &b->obs.mask) && same_values(&a->obs.time, &b->obs.time) &&
            same_values(&a->obs.antenna1, &b->obs.antenna1) &&
            same_values(&a->obs.antenna2, &b->obs.antenna2),
        "the observations differ");
  CHECK(same_values(&a->image.dirty, &b->image.dirty) &&
            same_values(&a->image.psf, &b->image.psf) && same_values(&a->image.l, &b->image.l) &&
            same_values(&a->image.m, &b->image.m),
        "the images differ");
  const wgrid_beam x = a->image.beam, y = b->image.beam;
  CHECK(x.major == y.major && x.minor == y.minor && x.angle == y.angle, "the beams differ");
}

static void every_allocation_may_fail(void) {
  for (int64_t n = 1;; n++) {
    chain made;
    wg_fail_allocation(n);
    const wgrid_status status = run_chain((wgrid_callbacks){0}, 1, &made);
    if (wg_fail_allocation(0) > 0) {
      CHECK(status == WGRID_OK && n > 20, "only %d allocations: %s", (int)n, wgrid_message());
      free_chain(&made);
      return;
    }
    CHECK_REFUSED(status, WGRID_ERROR_MEMORY, "memory");
    expect_clean_failure(&made);
  }
}

static void any_number_of_threads_gives_the_same_bits(void) {
  chain first, other;
  CHECK_OK(run_chain((wgrid_callbacks){0}, 1, &first));
  for (int nthreads = 2; nthreads < 8; nthreads += 2) {
    CHECK_OK(run_chain((wgrid_callbacks){0}, nthreads, &other));
    expect_same(&first, &other);
    free_chain(&other);
  }
  free_chain(&first);
}

typedef struct host {
  int count, failing; /* which request to refuse, from 1 */
  void *blocks[MOST_ARRAYS];
  char names[256];
} host;

/* Row-major and full of NaN, with R's types for integers and logicals. */
static int allocate(void *context, const char *name, wgrid_array *array) {
  host *self = context;
  if (self->count + 1 == self->failing || self->count == MOST_ARRAYS)
    return 1;
  const size_t used = strlen(self->names);
  (void)snprintf(self->names + used, sizeof self->names - used, "%s ", name);
  const wgrid_type type = array->type >= WGRID_BOOL ? WGRID_INT32_NA : array->type;
  const size_t bytes = (size_t)wg_length(array) * wg_type_size(type);
  void *data = self->blocks[self->count++] = malloc(bytes);
  if (!data)
    return 1;
  *array = wgrid_row_major(memset(data, 0xff, bytes), type, array->shape[0], array->shape[1]);
  return 0;
}

static void a_host_may_provide_or_refuse_each_result(void) {
  for (int failing = 0; failing <= MOST_ARRAYS; failing++) {
    host self = {.failing = failing};
    chain made, own;
    const wgrid_callbacks callbacks = {.context = &self, .allocate = allocate};
    CHECK_STATUS(run_chain(callbacks, 2, &made), failing ? WGRID_ERROR_MEMORY : WGRID_OK);
    CHECK(wg_live_blocks() == 0, "the library holds memory of its own");
    if (!failing) {
      CHECK(strstr(self.names, "uvw freq vis wgt mask time antenna1 antenna2 ") &&
                strstr(self.names, " l m dirty psf "),
            "asked for %s", self.names);
      CHECK_OK(run_chain((wgrid_callbacks){0}, 2, &own));
      expect_same(&made, &own);
      free_chain(&own);
    }
    free_chain(&made);
    for (int k = 0; k < self.count; k++)
      free(self.blocks[k]);
  }
}

static void outlast_the_poll_interval(void) {
  for (const double start = wg_seconds(); wg_seconds() - start < 0.101;)
    continue;
}

/* Dawdles, so that the library asks again at its next chance. */
static int cancel_later(void *context) {
  int *left = context;
  if (--*left <= 0)
    return 1;
  outlast_the_poll_interval();
  return 0;
}

static void an_interrupt_leaves_nothing_behind(void) {
  for (int polls = 1; polls <= 4; polls++) {
    chain made;
    int left = polls;
    CHECK_STATUS(run_chain((wgrid_callbacks){.context = &left, .cancel = cancel_later}, 1, &made),
                 WGRID_ERROR_CANCELLED);
    expect_clean_failure(&made);
  }
}

/* The operator's report of its plan shows that the call has come that far. */
static void note_report(void *context, wgrid_level level, const char *text) {
  (void)text;
  if (level == WGRID_REPORT && ++*(int *)context == 1)
    outlast_the_poll_interval();
}

static int has_reported(void *context) {
  return *(int *)context > 0;
}

static void an_interrupt_reaches_the_operator(void) {
  static dataset data;
  int reports = 0;
  fill_dataset(&data);
  wgrid_options options = default_options();
  options.verbosity = options.nthreads = 1;
  options.callbacks = (wgrid_callbacks){&reports, .log = note_report, .cancel = has_reported};
  wgrid_sky_image image = {.size = sizeof image};
  CHECK_STATUS(wgrid_image(&data.obs, &(wgrid_field){{8, 8}, {0}}, NULL, &options, &image),
               WGRID_ERROR_CANCELLED);
  CHECK(wg_live_blocks() == 0, "blocks leaked");
  reports = 1;
  const wgrid_array weights = doubles(data.vis, ROWS, CHANNELS);
  CHECK_STATUS(wgrid_weights(&data.obs, NULL, NULL, &options, &weights), WGRID_ERROR_CANCELLED);
}

typedef struct bar {
  int count;
  double shown[8];
} bar;

static void show(void *context, double fraction) {
  bar *self = context;
  self->shown[self->count++ % 8] = fraction;
}

/* Plays the operator's part, with the run's clock set back. */
static void the_operators_calls_share_one_progress_bar(void) {
  const double wanted[] = {0.3, 0.6, 0.8, 0.999, 1};
  bar seen = {0};
  wg_run run;
  wg_relay relay;
  wgrid_options options = default_options();
  wg_run_begin(&run, &(wgrid_callbacks){.context = &seen, .progress = show}, 1, 1);
  wg_relay_attach(&relay, &run, &options);
  run.started -= 10;
  for (int step = 0; step < 4; step++) {
    if (step % 2 == 0)
      wg_relay_expect(&relay, step ? 0.4 : 0.6);
    options.callbacks.progress(options.callbacks.context, step % 2 ? 1 : 0.5);
    run.polled -= 1;
    CHECK(!options.callbacks.cancel(options.callbacks.context), "cancelled unasked");
  }
  CHECK_OK(wg_run_end(&run, WGRID_OK));
  CHECK(seen.count == 5, "%d reports", seen.count);
  for (int k = 0; k < 5; k++)
    CHECK(fabs(seen.shown[k] - wanted[k]) < 1e-12, "report %d is %g", k, seen.shown[k]);
}

int main(void) {
  wg_keep_all_threads(1);
  RUN(every_allocation_may_fail);
  RUN(any_number_of_threads_gives_the_same_bits);
  RUN(a_host_may_provide_or_refuse_each_result);
  RUN(an_interrupt_leaves_nothing_behind);
  RUN(an_interrupt_reaches_the_operator);
  RUN(the_operators_calls_share_one_progress_bar);
  return check_finish();
}
