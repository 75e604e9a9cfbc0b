/* Wrong input to the full operator, failed allocations and interrupts. */
#include "promises.h"

enum { ROWS = 30, CHANNELS = 6, NX = 10, NY = 8, LAYERS = 2, BEAMS = 2, SLICES = 2 };

/* Beam 2 has a box, its rows are a comb, and layer 2 has half the channels. */
static mixture full_mixture(uint64_t seed) {
  mixture m =
      mixture_of(problem_new(seed, (int)(seed % 2 * 2), (dimensions){ROWS, CHANNELS, NX, NY}));
  m.base.options.complex_image = 1;
  m.base.options.method = seed % 3 ? WGRID_GRIDDING : WGRID_DIRECT;
  m.layers = LAYERS;
  m.beam_count = BEAMS;
  m.slices = SLICES;
  m.spectrum = problem_draw_data(&m.base, matrix_new(CHANNELS, LAYERS, 1), WGRID_FLOAT32);
  m.beams = problem_draw_data(&m.base, matrix_new(NX, (int64_t)NY * BEAMS, 2), WGRID_COMPLEX64);
  m.beam_rows = matrix_new(ROWS, BEAMS, 1);
  m.beam_channels = problem_draw_data(&m.base, matrix_new(CHANNELS, BEAMS, 2), WGRID_COMPLEX64);
  for (int64_t c = 0; c < CHANNELS / 2; c++)
    m.spectrum.at[c * LAYERS + 1] = 0;
  for (int64_t r = 0; r < ROWS; r++)
    m.beam_rows.at[r * BEAMS + r % BEAMS] = 3;
  for (int64_t i = 0; i < NX / 2; i++)
    memset(m.beams.at + 2 * (i * NY * BEAMS + NY), 0, sizeof(double) * 2 * NY);
  mixture_draw_data(&m);
  return m;
}

static wgrid_status plan_status(mixture *m) {
  subject s = mixture_subject(m);
  const wgrid_status status = subject_plan(&s);
  subject_destroy(&s);
  return status;
}

static void factors_that_are_not_finite_are_named(uint64_t seed) {
  const double bad = seed % 2 ? NAN : -INFINITY;
  mixture m = full_mixture(seed);
  m.beam_rows.at[6 * BEAMS + 1] = bad;
  CHECK_REFUSAL(plan_status(&m), WGRID_ERROR_VALUE, "beam_rows", "row 7", "column 2");
  m.beams.at[2 * (2 * NY * BEAMS + NY + 4) + 1] = bad;
  CHECK_REFUSAL(plan_status(&m), WGRID_ERROR_VALUE, "beams", "pixel 3, 5", "beam 2");
  m.beam_channels.at[2 * 3 * BEAMS + 1] = bad;
  CHECK_REFUSAL(plan_status(&m), WGRID_ERROR_VALUE, "beam_channels", "channel 4", "column 1");
  m.spectrum.at[4 * LAYERS + 1] = bad;
  CHECK_REFUSAL(plan_status(&m), WGRID_ERROR_VALUE, "spectrum", "channel 5", "column 2");
}

static void data_that_are_not_finite_are_named(uint64_t seed) {
  mixture m = full_mixture(seed);
  m.images.at[2 * (7 * m.images.columns + (int64_t)3 * NY + 2) + 1] = NAN;
  m.vis.at[2 * (11 * m.vis.columns + CHANNELS + 4)] = INFINITY;
  subject s = mixture_subject(&m);
  CHECK_OK(subject_plan(&s));
  CHECK_REFUSAL(subject_apply(&s, FORWARD), WGRID_ERROR_VALUE, "image", "pixel 8, 3, 2", "slice 2");
  CHECK_REFUSAL(subject_apply(&s, NORMAL), WGRID_ERROR_VALUE, "image", "pixel 8, 3, 2", "slice 2");
  CHECK_REFUSAL(subject_apply(&s, ADJOINT), WGRID_ERROR_VALUE, "vis", "row 12, channel 5",
                "slice 2");
  wgrid_plan *other;
  const matrix weights = matrix_new(CHANNELS, 1, 1);
  weights.at[2] = NAN;
  const wgrid_array wgt = wgrid_row_major(weights.at, WGRID_FLOAT64, 1, CHANNELS);
  CHECK_REFUSAL(wgrid_reweight(&other, s.plan, &wgt, NULL), WGRID_ERROR_VALUE, "wgt", "channel 3");
  CHECK(!other, "a refused plan is handed over");
  CHECK_REFUSAL(wgrid_reweight(&other, s.plan, &s.uvw.view, NULL), WGRID_ERROR_SHAPE, "wgt",
                "30 x 6");
  subject_destroy(&s);
}

static void wrong_options_are_named(uint64_t seed) {
  mixture m = full_mixture(seed);
  subject s = mixture_subject(&m);
  const wgrid_options good = s.options;
#define EXPECT(change, ...)                                                                        \
  s.options = good;                                                                                \
  s.options.change;                                                                                \
  CHECK_REFUSAL(subject_plan(&s), __VA_ARGS__)
  EXPECT(spectrum.shape[0] = 5, WGRID_ERROR_SHAPE, "spectrum", "5 x 2", "6 x k");
  EXPECT(spectrum.shape[1] = 0, WGRID_ERROR_SHAPE, "spectrum");
  EXPECT(spectrum = good.beam_channels, WGRID_ERROR_TYPE, "spectrum", "real");
  EXPECT(beams.shape[1] = 15, WGRID_ERROR_SHAPE, "beams", "10 x 8");
  EXPECT(beams.shape[1] = 0, WGRID_ERROR_SHAPE, "beams");
  EXPECT(beams.type = WGRID_NONE, WGRID_ERROR_SHAPE, "beam_rows", "beams");
  EXPECT(beam_rows.shape[1] = 1, WGRID_ERROR_SHAPE, "beam_rows", "30 x 2");
  EXPECT(beam_channels = good.beam_rows, WGRID_ERROR_SHAPE, "beam_channels", "6 x 2");
  EXPECT(dish = -1, WGRID_ERROR_VALUE, "dish");
  EXPECT(dish = 1e300, WGRID_ERROR_VALUE, "dish", "1e100");
  EXPECT(pointing[0] = 0.1, WGRID_ERROR_VALUE, "pointing", "dish");
  EXPECT(pointing[1] = 1, WGRID_ERROR_VALUE, "pointing", "direction cosines");
  EXPECT(center[0] = 1e300, WGRID_ERROR_VALUE, "center", "1e100");
  s.options = good;
  s.options.method = WGRID_DIRECT;
  s.options.normal = WGRID_NORMAL_CONVOLUTION;
  CHECK_REFUSAL(subject_plan(&s), WGRID_ERROR_VALUE, "convolution", "direct");
  s.options = good;
  s.field.pixsize[0] = 1e300;
  CHECK_REFUSAL(subject_plan(&s), WGRID_ERROR_VALUE, "pixsize", "1e100");
}

static void wrong_stacks_are_named(uint64_t seed) {
  mixture m = full_mixture(seed);
  subject s = mixture_subject(&m);
  CHECK_OK(subject_plan(&s));
  wgrid_array images = s.input[FORWARD].view, vis = s.output[FORWARD].view;
  vis.shape[1] = CHANNELS;
  CHECK_REFUSAL(wgrid_forward(s.plan, &images, &vis), WGRID_ERROR_SHAPE, "image", "10 x 32",
                "10 x 16");
  images.shape[1] = NY;
  CHECK_REFUSAL(wgrid_forward(s.plan, &images, &vis), WGRID_ERROR_SHAPE, "image", "10 x 16",
                "spectrum");
  CHECK_REFUSAL(wgrid_forward_stack(s.plan, 1, (wgrid_array[]){images, vis}, &vis),
                WGRID_ERROR_SHAPE, "view 2 of image");
  CHECK_REFUSAL(wgrid_forward_stack(s.plan, -1, &images, &vis), WGRID_ERROR_VALUE, "slices");
  CHECK_REFUSAL(wgrid_adjoint_stack(s.plan, 1, NULL, &images), WGRID_ERROR_TYPE, "vis");
  CHECK_OK(wgrid_normal_stack(s.plan, 0, NULL, NULL));
  s.options.complex_image = 0;
  CHECK_OK(subject_plan(&s));
  CHECK_REFUSAL(subject_apply(&s, FORWARD), WGRID_ERROR_TYPE, "image", "complex_image");
  subject_destroy(&s);
}

static wgrid_status plan_reweight_and_apply(subject *s) {
  wgrid_plan *other = NULL;
  wgrid_status status = subject_plan(s);
  if (status == WGRID_OK)
    status = wgrid_reweight(&other, s->plan, &s->freq.view, NULL);
  subject_destroy(s);
  s->plan = other;
  if (status == WGRID_OK)
    status = subject_apply(s, NORMAL);
  subject_destroy(s);
  return status;
}

/* Leaks are found by RUN_CASES. Most allocations are the gridders', so only some are tried. */
static void failed_allocations_are_clean(uint64_t seed) {
  mixture m = full_mixture(seed);
  m.base.options.epsilon = 1e-2;
  mixture_set_dish(&m, 1);
  subject s = mixture_subject(&m);
  for (int64_t n = 1, left = 0; left == 0; n += 1 + n / 40) {
    wg_fail_allocation(n);
    const wgrid_status status = plan_reweight_and_apply(&s);
    left = wg_fail_allocation(0);
    CHECK(left ? status == WGRID_OK : status == WGRID_ERROR_MEMORY || status == WGRID_OK,
          "allocation %d: %s", (int)n, wgrid_message());
  }
}

static int cancel_if_asked(void *is_asked) {
  return *(const int *)is_asked;
}

static void an_interrupt_leaves_the_plan_good(uint64_t seed) {
  int is_asked = 1;
  mixture m = full_mixture(seed);
  m.base.options.callbacks = (wgrid_callbacks){.context = &is_asked, .cancel = cancel_if_asked};
  subject s = mixture_subject(&m);
  CHECK_STATUS(subject_plan(&s), WGRID_ERROR_CANCELLED);
  is_asked = 0;
  CHECK_OK(subject_plan(&s));
  for (direction way = 0; way < DIRECTIONS; way++) {
    is_asked = 1;
    CHECK_STATUS(subject_apply(&s, way), WGRID_ERROR_CANCELLED);
    is_asked = 0;
    expect_accurate(&m, &s, way);
  }
  subject_destroy(&s);
}

typedef struct meanwhile {
  subject *other;
  uint64_t fingerprint;
} meanwhile;

static int apply_the_other(void *context) {
  meanwhile *state = context;
  if (state->other && !state->fingerprint)
    state->fingerprint = fingerprint_of_results(state->other);
  return 0;
}

/* A callback of one plan applies another that shares its workspace. */
static void related_plans_may_be_used_at_once(uint64_t seed) {
  meanwhile state = {0};
  mixture m = full_mixture(seed);
  m.base.options.callbacks = (wgrid_callbacks){.context = &state, .cancel = apply_the_other};
  subject first = mixture_subject(&m), second = mixture_subject(&m);
  CHECK_OK(subject_plan(&first));
  CHECK_OK(wgrid_reweight(&second.plan, first.plan, NULL, &(wgrid_callbacks){0}));
  const uint64_t alone = fingerprint_of_results(&second);
  state.other = &second;
  expect_accurate(&m, &first, ADJOINT);
  CHECK(state.fingerprint == alone, "the results differ");
  subject_destroy(&second);
  subject_destroy(&first);
}

int main(void) {
  RUN_CASES(factors_that_are_not_finite_are_named, 2);
  RUN_CASES(data_that_are_not_finite_are_named, 3);
  RUN_CASES(wrong_options_are_named, 1);
  RUN_CASES(wrong_stacks_are_named, 1);
  RUN_CASES(failed_allocations_are_clean, 1);
  RUN_CASES(an_interrupt_leaves_the_plan_good, 3);
  RUN_CASES(related_plans_may_be_used_at_once, 1);
  return check_finish();
}
