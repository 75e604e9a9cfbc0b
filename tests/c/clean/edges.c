/* Skies with nothing to find, divergence, threads, memory and interrupts. */
#include "scene.h"
#include "support/memory.h"
#include "support/run.h"

static scene s;

/* Its first major cycle has enough active spans for bursts. */
static const blob crowd[] = {{25, 25, 9, 30, 0}, {62, 50, 8, 28, -1}, {70, 12, 0.2, 0, 0}};

static void expect_untouched(const char *reason) {
  expect_stop(&s, reason);
  CHECK(s.image.iterations == 0 && s.image.major_cycles == 0 && peak_of(&s.image.model) == 0 &&
            same_values(&s.image.residual, &s.image.dirty) &&
            same_values(&s.image.restored, &s.image.dirty) && s.heard.count == 0,
        "something was cleaned");
}

static void nothing_to_do_leaves_the_dirty_image(void) {
  static const uint8_t nowhere[NX * NY];
  set_scene(&s);
  observe(&s, NULL, 0, 0);
  if (CHECK_OK(clean_scene(&s)))
    expect_untouched("threshold");
  observe(&s, crowd + 2, 1, 1e-3);
  s.cleaning.niter = 0;
  if (CHECK_OK(clean_scene(&s)))
    expect_untouched("niter");
  s.cleaning.niter = 100;
  s.cleaning.region = wgrid_row_major(nowhere, WGRID_BOOL, NX, NY);
  s.cleaning.scales = wgrid_string("auto");
  if (CHECK_OK(clean_scene(&s)))
    expect_untouched("region");
}

static void noise_alone_loses_only_its_peaks(void) {
  set_scene(&s);
  observe(&s, NULL, 0, 1);
  if (!CHECK_OK(clean_scene(&s)))
    return;
  expect_stop(&s, "auto_threshold");
  CHECK(s.image.iterations < 100 && rms_of(&s.image.residual) > 0.95 * rms_of(&s.image.dirty),
        "%d iterations", (int)s.image.iterations);
}

static void a_constant_image_becomes_its_flux(void) {
  set_scene(&s);
  memset(s.uvw, 0, sizeof s.uvw);
  observe(&s, crowd, 1, 0);
  s.cleaning.threshold = 1e-3;
  if (!CHECK_OK(clean_scene(&s)))
    return;
  CHECK(fabs(flux_near(&s.image.model, 0, crowd[0], NX + NY) - 9) < 2e-3 &&
            peak_of(&s.image.residual) < 2e-3 && s.heard.count == 0,
        "%g is left; stopped by %s", peak_of(&s.image.residual), s.image.stopped);
}

/* With so much w, the point spread function is that of the centre alone. */
static void divergence_returns_the_best_model(void) {
  set_scene(&s);
  s.obs.uvw.shape[0] = s.obs.vis.shape[0] = 40;
  for (int row = 0; row < 40; row++)
    s.uvw[2][row] *= 300;
  observe(&s, crowd + 2, 1, 0.01);
  s.cleaning.major_gain = 1;
  s.cleaning.auto_threshold = 0;
  s.cleaning.niter = 30000;
  if (!CHECK_OK(clean_scene(&s)))
    return;
  expect_stop(&s, "diverged");
  CHECK(s.heard.count == 1 && strstr(s.heard.last, "diverged"), "no warning");
  CHECK(rms_of(&s.image.residual) <= 1.00001 * rms_of(&s.image.dirty), "the residual grew");
  expect_true_residual(&s);
}

static void set_crowd(void) {
  set_scene(&s);
  use_two_stokes(&s);
  observe(&s, crowd, WG_COUNT(crowd), 1e-3);
  s.weighting = weighting_of(WGRID_BRIGGS, 0);
  s.weighting.channels_out = 2;
  s.cleaning.scales = wgrid_string("auto");
  s.options.precision = WGRID_SINGLE;
}

static void any_number_of_threads_gives_the_same_bits(void) {
  set_crowd();
  s.options.nthreads = 1;
  if (!CHECK_OK(clean_scene(&s)))
    return;
  expect_stop(&s, "auto_threshold");
  CHECK(rms_of(&s.image.residual) < 2.5e-3, "%g is left", rms_of(&s.image.residual));
  wgrid_sky_image first = s.image;
  s.image.storage = NULL;
  s.options.nthreads = 3;
  if (CHECK_OK(clean_scene(&s)))
    CHECK(same_values(&first.model, &s.image.model) && same_values(&first.noise, &s.image.noise) &&
              same_values(&first.restored, &s.image.restored),
          "the results differ");
  wgrid_sky_image_free(&first);
}

static void every_allocation_may_fail(void) {
  set_crowd();
  s.obs.uvw.shape[0] = s.obs.vis.shape[0] = 10;
  s.field = (wgrid_field){{16, 16}, {0.004, 0.004}};
  s.weighting.channels_out = s.options.nthreads = 1;
  s.cleaning.scales = doubles((double[]){0, 2}, 2, 1);
  s.cleaning.niter = 2;
  s.cleaning.auto_threshold = 0.1;
  s.options.dish = 3;
  s.options.method = WGRID_DIRECT;
  for (int64_t n = 1;; n++) {
    wg_fail_allocation(n);
    const wgrid_status status = clean_scene(&s);
    if (wg_fail_allocation(0) > 0) {
      CHECK(status == WGRID_OK && s.image.iterations == 2, "%s", wgrid_message());
      return;
    }
    CHECK(status == WGRID_ERROR_MEMORY && wg_live_blocks() == 0 && !s.image.dirty.data,
          "allocation %d: status %d, %d blocks", (int)n, status, (int)wg_live_blocks());
  }
}

static void max_memory_is_shared_with_the_operator(void) {
  set_scene(&s);
  observe(&s, crowd + 2, 1, 1e-3);
  s.options.max_memory = 1e5;
  CHECK_REFUSED(clean_scene(&s), WGRID_ERROR_MEMORY, "CLEAN needs");
  s.options.max_memory = 2e7;
  s.options.normal = WGRID_NORMAL_CONVOLUTION;
  if (CHECK_OK(clean_scene(&s)))
    expect_true_residual(&s);
}

/* Dawdles over the second cycle's report, so that the library asks again at its next chance. */
static void note_cycle(void *context, wgrid_level level, const char *text) {
  (void)level;
  *(int *)context += strstr(text, "major cycle") != NULL;
  for (const double start = wg_seconds(); *(int *)context == 2 && wg_seconds() - start < 0.101;)
    continue;
}

static int has_cycled(void *context) {
  return *(int *)context >= 2;
}

static void an_interrupt_leaves_nothing_behind(void) {
  int cycles = 0;
  set_crowd();
  s.options.verbosity = 1;
  s.options.callbacks = (wgrid_callbacks){&cycles, .log = note_cycle, .cancel = has_cycled};
  CHECK_STATUS(clean_scene(&s), WGRID_ERROR_CANCELLED);
  CHECK(cycles == 2 && wg_live_blocks() == 0, "%d cycles, or blocks leaked", cycles);
}

int main(void) {
  wg_keep_all_threads(1);
  RUN(nothing_to_do_leaves_the_dirty_image);
  RUN(noise_alone_loses_only_its_peaks);
  RUN(a_constant_image_becomes_its_flux);
  RUN(divergence_returns_the_best_model);
  RUN(any_number_of_threads_gives_the_same_bits);
  RUN(every_allocation_may_fail);
  RUN(max_memory_is_shared_with_the_operator);
  RUN(an_interrupt_leaves_nothing_behind);
  return check_finish();
}
