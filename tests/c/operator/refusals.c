/* Wrong input is refused with the right status, and a message that names it. */
#include "refusal.h"

static const double non_finite[] = {(double)NAN, HUGE_VAL, -HUGE_VAL};

/* The seed picks the precision, the method and the layout. */
static problem good_problem(uint64_t seed) {
  problem p = problem_new(seed, seed % 2 ? 0 : 2, (dimensions){40, 12, 14, 9});
  p.options.method = seed % 3 ? WGRID_GRIDDING : WGRID_DIRECT;
  p.options.nthreads = 2;
  p.held.vis.order = p.held.wgt.order = p.held.mask.order = seed % 4 < 2 ? ROW_MAJOR : COLUMN_MAJOR;
  p.weighting = SAMPLE_WEIGHTS;
  p.is_masked = 1;
  return p;
}

static wgrid_status try_plan(subject s) {
  const wgrid_status status = subject_plan(&s);
  CHECK(status == WGRID_OK || !s.plan, "a refused plan is not NULL");
  subject_destroy(&s);
  return status;
}

static wgrid_status try_problem(const problem *p) {
  return try_plan(subject_of(p));
}

/* Plans `good` after the statement `change` has altered its copy `s`. */
#define REFUSES(change, ...)                                                                       \
  do {                                                                                             \
    subject s = good;                                                                              \
    change;                                                                                        \
    CHECK_REFUSAL(try_plan(s), __VA_ARGS__);                                                       \
  } while (0)

/* The first of several faults is named, however many threads look. */
static void non_finite_visibilities(uint64_t seed) {
  problem p = good_problem(seed);
  p.tuning.compress = seed % 3 == 2 ? WG_ALWAYS : WG_PLANNED;
  const reference exact = reference_of(&p);
  subject s = subject_of(&p);
  if (!CHECK_OK(subject_plan(&s)))
    return;
  for (int k = 0; k < LENGTH(non_finite); k++) {
    const matrix vis = matrix_copy(p.vis);
    vis.at[2 * (26 * p.channels + 4) + k % 2] = vis.at[matrix_length(vis) - 1] = non_finite[k];
    stored_write(&s.input[ADJOINT], vis);
    CHECK_REFUSAL(subject_apply(&s, ADJOINT), WGRID_ERROR_VALUE, "vis", "row 27", "channel 5");
    CHECK_REFUSAL(subject_apply_once(&s, ADJOINT), WGRID_ERROR_VALUE, "row 27", "channel 5");
  }
  stored_write(&s.input[ADJOINT], p.vis);
  expect_of_subject(&s, &exact, COMPOSITION);
  subject_destroy(&s);
}

static void non_finite_pixels(uint64_t seed) {
  const problem p = good_problem(seed);
  const reference exact = reference_of(&p);
  subject s = subject_of(&p);
  if (!CHECK_OK(subject_plan(&s)))
    return;
  for (int k = 0; k < LENGTH(non_finite); k++) {
    const matrix image = matrix_copy(p.image);
    image.at[10 * image.columns + 6] = non_finite[k];
    stored_write(&s.input[FORWARD], image);
    CHECK_REFUSAL(subject_apply(&s, FORWARD), WGRID_ERROR_VALUE, "image", "11", "7");
    CHECK_REFUSAL(subject_apply(&s, NORMAL), WGRID_ERROR_VALUE, "image", "11", "7");
  }
  stored_write(&s.input[FORWARD], p.image);
  expect_of_subject(&s, &exact, COMPOSITION);
  subject_destroy(&s);
}

static void non_finite_weights_and_coordinates(uint64_t seed) {
  for (int k = 0; k < LENGTH(non_finite); k++) {
    problem p = good_problem(seed);
    p.wgt.at[39 * p.channels + 11] = non_finite[k];
    CHECK_REFUSAL(try_problem(&p), WGRID_ERROR_VALUE, "wgt", "row 40", "channel 12");
    p = good_problem(seed);
    p.weighting = ROW_WEIGHTS;
    p.wgt.at[0] = non_finite[k];
    CHECK_REFUSAL(try_problem(&p), WGRID_ERROR_VALUE, "wgt", "row 1");
    p = good_problem(seed);
    matrix_fill((matrix){&p.mask.at[6 * p.channels], 1, p.channels - 1, 1}, 0);
    p.uvw.at[3 * 6 + k] = non_finite[k];
    CHECK_REFUSAL(try_problem(&p), WGRID_ERROR_VALUE, "uvw", "row 7");
  }
}

static void missing_values(uint64_t seed) {
  problem p = good_problem(seed);
  const int64_t sample = 8 * p.channels + 2;
  p.held.mask.type = WGRID_FLOAT64;
  p.mask.at[sample] = (double)NAN;
  CHECK_REFUSAL(try_problem(&p), WGRID_ERROR_VALUE, "mask", "row 9", "channel 3");
  p.held.mask.type = p.held.vis.type = WGRID_INT32_NA;
  p.mask.at[sample] = p.vis.at[2 * sample] = INT32_MIN;
  CHECK_REFUSAL(try_problem(&p), WGRID_ERROR_VALUE, "mask", "row 9", "channel 3");
  p.mask.at[sample] = 1;
  const subject s = subject_of(&p);
  CHECK_REFUSAL(subject_apply_once(&s, ADJOINT), WGRID_ERROR_VALUE, "vis", "row 9", "channel 3");
}

static void sizes_that_are_not_positive(uint64_t seed) {
  static const double wrong[] = {0, -1e-3, (double)NAN, HUGE_VAL};
  const problem p = good_problem(seed);
  const subject good = subject_of(&p);
  for (int k = 0; k < LENGTH(wrong); k++) {
    const problem other = good_problem(seed);
    other.freq.at[9] = wrong[k];
    CHECK_REFUSAL(try_problem(&other), WGRID_ERROR_VALUE, "freq", "10");
    REFUSES(s.field.pixsize[k % 2] = wrong[k], WGRID_ERROR_VALUE, "pixsize");
    REFUSES(s.field.npix[k % 2] = -k, WGRID_ERROR_VALUE, "npix");
  }
}

static wgrid_array transposed(wgrid_array array) {
  return wgrid_row_major(array.data, array.type, array.shape[1], array.shape[0]);
}

static void wrong_arrays_for_a_plan(uint64_t seed) {
  const problem p = good_problem(seed);
  const subject good = subject_of(&p);
  REFUSES(s.uvw.elements = transposed(s.uvw.elements), WGRID_ERROR_SHAPE, "uvw", "transpose");
  REFUSES(s.uvw.elements.shape[1] = 2, WGRID_ERROR_SHAPE, "uvw", "40 x 2");
  REFUSES(s.uvw.elements.shape[0] = -1, WGRID_ERROR_SHAPE, "uvw");
  REFUSES(s.uvw.elements.data = NULL, WGRID_ERROR_VALUE, "uvw");
  REFUSES(s.uvw.elements.type = WGRID_COMPLEX64, WGRID_ERROR_TYPE, "uvw");
  REFUSES(s.uvw.elements.type = WGRID_NONE, WGRID_ERROR_TYPE, "uvw");
  REFUSES(s.freq.view = wgrid_row_major(p.freq.at, WGRID_FLOAT64, 3, 4), WGRID_ERROR_SHAPE, "freq");
  REFUSES(s.freq.view = wgrid_string("1.4 GHz"), WGRID_ERROR_TYPE, "freq");
  REFUSES(s.options.wgt = transposed(s.wgt.view), WGRID_ERROR_SHAPE, "wgt", "transpose");
  REFUSES(s.options.wgt.shape[0]--, WGRID_ERROR_SHAPE, "wgt", "39 x 12", "40 x 12");
  REFUSES(s.options.wgt.type = WGRID_COMPLEX64, WGRID_ERROR_TYPE, "wgt");
  REFUSES(s.options.mask = transposed(s.mask.view), WGRID_ERROR_SHAPE, "mask", "transpose");
  REFUSES(s.options.mask.type = (wgrid_type)99, WGRID_ERROR_TYPE, "mask");
}

/* Spoils the input or the result of one call in each way that it can be wrong. */
static void expect_call_refuses(const subject *good, direction way, int is_result) {
  const int is_vis = way == (is_result ? FORWARD : ADJOINT);
  const char *name = is_vis ? "vis" : is_result && way == NORMAL ? "result" : "image";
  subject s = *good;
  wgrid_array *array = is_result ? &s.output[way].view : &s.input[way].view;
  const wgrid_array right = *array;
#define SPOILT(change) (*array = right, change, subject_apply(&s, way))
  CHECK_REFUSAL(SPOILT(*array = transposed(right)), WGRID_ERROR_SHAPE, name, "transpose");
  CHECK_REFUSAL(SPOILT(array->shape[1]--), WGRID_ERROR_SHAPE, name, is_vis ? "40 x 12" : "14 x 9");
  CHECK_REFUSAL(SPOILT(array->data = NULL), WGRID_ERROR_VALUE, name);
  CHECK_REFUSAL(SPOILT(array->type = WGRID_NONE), WGRID_ERROR_TYPE, name);
  CHECK_REFUSAL(SPOILT(array->type = WGRID_STRING), WGRID_ERROR_TYPE, name);
  if (!is_vis)
    CHECK_REFUSAL(SPOILT(array->type = WGRID_COMPLEX64), WGRID_ERROR_TYPE, name);
  if (is_result) {
    CHECK_REFUSAL(SPOILT(array->type = is_vis ? WGRID_FLOAT64 : WGRID_INT32), WGRID_ERROR_TYPE,
                  name);
    CHECK_REFUSAL(SPOILT(array->stride[0] = 0), WGRID_ERROR_SHAPE, name);
  }
}

static void wrong_arrays_for_a_call(uint64_t seed) {
  const problem p = good_problem(seed);
  const reference exact = reference_of(&p);
  subject s = subject_of(&p);
  if (!CHECK_OK(subject_plan(&s)))
    return;
  for (direction way = FORWARD; way < DIRECTIONS; way++) {
    expect_call_refuses(&s, way, 0);
    expect_call_refuses(&s, way, 1);
  }
  expect_of_subject(&s, &exact, 0);
  subject_destroy(&s);
}

static void null_pointers(uint64_t seed) {
  const problem p = good_problem(seed);
  subject s = subject_of(&p);
  const wgrid_array *uvw = &s.uvw.view, *freq = &s.freq.view;
  wgrid_array value;
  CHECK_REFUSAL(wgrid_plan_create(NULL, uvw, freq, &s.field, NULL), WGRID_ERROR_VALUE, "plan");
  CHECK_REFUSAL(wgrid_plan_create(&s.plan, NULL, freq, &s.field, NULL), WGRID_ERROR_TYPE, "uvw");
  CHECK_REFUSAL(wgrid_plan_create(&s.plan, uvw, NULL, &s.field, NULL), WGRID_ERROR_TYPE, "freq");
  CHECK_REFUSAL(wgrid_plan_create(&s.plan, uvw, freq, NULL, NULL), WGRID_ERROR_VALUE, "field");
  CHECK_REFUSAL(wgrid_info(NULL, "rows", &value), WGRID_ERROR_VALUE, "plan");
  CHECK(!wgrid_info_entry(NULL, 0, &value), "no plan has a description");
  for (direction way = FORWARD; way < DIRECTIONS; way++)
    CHECK_REFUSAL(subject_apply(&s, way), WGRID_ERROR_VALUE, "plan");
  CHECK_STATUS(wgrid_dirty2vis(uvw, freq, NULL, &s.field, NULL, NULL), WGRID_ERROR_TYPE);
  CHECK_STATUS(wgrid_vis2dirty(uvw, freq, NULL, &s.field, NULL, NULL), WGRID_ERROR_TYPE);
  if (CHECK_OK(subject_plan(&s))) {
    CHECK_REFUSAL(wgrid_forward(s.plan, &s.input[FORWARD].view, NULL), WGRID_ERROR_TYPE, "vis");
    CHECK_REFUSAL(wgrid_adjoint(s.plan, NULL, &s.output[ADJOINT].view), WGRID_ERROR_TYPE, "vis");
    CHECK(wgrid_info(s.plan, NULL, &value) != WGRID_OK, "an entry has no name");
  }
  subject_destroy(&s);
}

static void options_out_of_range(uint64_t seed) {
  const problem p = good_problem(seed);
  const subject good = subject_of(&p);
  const double least = problem_least_epsilon(&p);
  const char *limit = problem_is_single(&p) ? "1e-5" : "2e-13";
  REFUSES(s.options.epsilon = 0.99 * least, WGRID_ERROR_VALUE, "epsilon", limit);
  REFUSES(s.options.epsilon = 0.101, WGRID_ERROR_VALUE, "epsilon", "0.1");
  REFUSES(s.options.epsilon = -1e-3, WGRID_ERROR_VALUE, "epsilon");
  REFUSES(s.options.epsilon = (double)NAN, WGRID_ERROR_VALUE, "epsilon");
  REFUSES(s.options.center[1] = (double)NAN, WGRID_ERROR_VALUE, "center");
  REFUSES(s.options.sigma[0] = 2, WGRID_ERROR_VALUE, "sigma");
  REFUSES(s.options.sigma[1] = 0.9, WGRID_ERROR_VALUE, "sigma");
  REFUSES(s.options.w_range[0] = -1, WGRID_ERROR_VALUE, "w_range");
  REFUSES(s.options.w_range[1] = (double)NAN, WGRID_ERROR_VALUE, "w_range");
  REFUSES(s.options.max_memory = -1, WGRID_ERROR_VALUE, "max_memory");
  REFUSES(s.options.nthreads = -1, WGRID_ERROR_VALUE, "nthreads");
  REFUSES(s.options.precision = (wgrid_precision)7, WGRID_ERROR_VALUE, "precision");
  REFUSES(s.options.method = (wgrid_method)7, WGRID_ERROR_VALUE, "method");
  REFUSES(s.options.kernel = (wgrid_kernel)7, WGRID_ERROR_VALUE, "kernel");
}

static void options_of_a_wrong_size(uint64_t seed) {
  const problem p = good_problem(seed);
  const subject good = subject_of(&p);
  const size_t sizes[] = {0, sizeof(size_t), offsetof(wgrid_options, nthreads),
                          sizeof(wgrid_options) + 8, SIZE_MAX};
  for (int k = 0; k < LENGTH(sizes); k++)
    REFUSES(s.options.size = sizes[k], WGRID_ERROR_VALUE, "options", "size");
  wgrid_options options;
  options.nthreads = 12345;
  wgrid_options_init(&options, offsetof(wgrid_options, nthreads));
  CHECK(options.nthreads == 12345, "wgrid_options_init wrote past the size that it was given");
}

static void wrong_settings(uint64_t seed) {
  wgrid_options options = good_problem(seed).options;
  wgrid_field field;
  const double numbers[] = {64.5, 1, 2};
  const wgrid_array one = wgrid_row_major(numbers, WGRID_FLOAT64, 1, 1);
  const wgrid_array three = wgrid_row_major(numbers, WGRID_FLOAT64, 1, 3);
  const wgrid_array word = wgrid_string("half");
  CHECK_REFUSAL(wgrid_options_set(&options, "epsilom", &one), WGRID_ERROR_OPTION, "epsilon");
  CHECK_REFUSAL(wgrid_options_set(&options, "threads", &one), WGRID_ERROR_OPTION, "nthreads");
  CHECK_REFUSAL(wgrid_options_set(&options, "centre", &one), WGRID_ERROR_OPTION, "center");
  CHECK_REFUSAL(wgrid_options_set(&options, "precision", &word), WGRID_ERROR_VALUE, "single");
  CHECK_REFUSAL(wgrid_options_set(&options, "epsilon", &word), WGRID_ERROR_TYPE, "epsilon");
  CHECK_REFUSAL(wgrid_options_set(&options, "center", &three), WGRID_ERROR_SHAPE, "center");
  CHECK_REFUSAL(wgrid_options_set(&options, "nthreads", &one), WGRID_ERROR_VALUE, "nthreads");
  CHECK_REFUSAL(wgrid_options_set(&options, "flip_u", &one), WGRID_ERROR_VALUE, "flip_u");
  CHECK_REFUSAL(wgrid_field_set(&field, &one, &one), WGRID_ERROR_VALUE, "npix", "64.5");
  CHECK_REFUSAL(wgrid_field_set(&field, &three, &one), WGRID_ERROR_SHAPE, "npix");
}

static void one_wild_w(uint64_t seed) {
  static const double metres[] = {3e10, -3e10, 1e19, 1e300};
  for (int k = 0; k < LENGTH(metres); k++) {
    problem p = good_problem(seed);
    p.options.method = WGRID_GRIDDING;
    p.uvw.at[3 * 32 + 2] = metres[k];
    CHECK_REFUSAL(try_problem(&p), WGRID_ERROR_LIMIT, "row 33");
    p.options.do_wgridding = 0;
    CHECK_OK(try_problem(&p));
  }
}

/* Such a phase is all rounding, so any finite result is right. */
static void one_wild_u(uint64_t seed) {
  static const double metres[] = {1e12, -1e19, 1e40, 1e300, -1.7e308};
  for (int k = 0; k < LENGTH(metres); k++) {
    const problem p = good_problem(seed);
    p.uvw.at[3 * 32 + k % 2] = metres[k];
    const subject s = subject_of(&p);
    for (direction way = FORWARD; way <= ADJOINT; way++)
      if (subject_apply_once(&s, way) == WGRID_OK)
        CHECK(isfinite(norm_of(subject_result(&s, way))), "%g m spoils the result", metres[k]);
      else
        CHECK(mentions(wgrid_message(), "row 33"), "\"%s\" lacks the row", wgrid_message());
  }
}

static void huge_images(uint64_t seed) {
  static const int64_t sides[][2] = {{1000000, 1000000},
                                     {INT64_C(1) << 32, INT64_C(1) << 32},
                                     {1, INT64_C(1) << 40},
                                     {INT64_MAX, INT64_MAX}};
  problem p = good_problem(seed);
  p.options.method = WGRID_GRIDDING;
  for (int k = 0; k < LENGTH(sides); k++) {
    subject s = subject_of(&p);
    s.field = (wgrid_field){{sides[k][0], sides[k][1]}, {1e-7, 1e-7}};
    const wgrid_status status = try_plan(s);
    if (CHECK(status == WGRID_ERROR_MEMORY || status == WGRID_ERROR_LIMIT, "image %d: status %s",
              k + 1, wgrid_status_name(status)))
      CHECK(largest_amount_mentioned() > 1e12, "\"%s\" lacks the amount", wgrid_message());
  }
}

int main(void) {
  RUN_CASES(non_finite_visibilities, 6);
  RUN_CASES(non_finite_pixels, 3);
  RUN_CASES(non_finite_weights_and_coordinates, 3);
  RUN_CASES(missing_values, 3);
  RUN_CASES(sizes_that_are_not_positive, 1);
  RUN_CASES(wrong_arrays_for_a_plan, 1);
  RUN_CASES(wrong_arrays_for_a_call, 3);
  RUN_CASES(null_pointers, 1);
  RUN_CASES(options_out_of_range, 2);
  RUN_CASES(options_of_a_wrong_size, 1);
  RUN_CASES(wrong_settings, 1);
  RUN_CASES(one_wild_w, 2);
  RUN_CASES(one_wild_u, 3);
  RUN_CASES(huge_images, 2);
  return check_finish();
}
