/* normal = "convolution", through the public calls. */
#include "cases.h"
#include "scene.h"
#include "support/run.h"

static wgrid_status plan_scene(const scene *s, wgrid_plan **plan) {
  return wgrid_plan_create(plan, &s->uvw, &s->freq, &s->field, &s->options);
}

static double info_of(const wgrid_plan *plan, const char *name) {
  wgrid_array value;
  return CHECK_OK(wgrid_info(plan, name, &value)) ? *(const double *)value.data : NAN;
}

static wgrid_array normal_of(scene *s, wgrid_plan *plan, const wgrid_array *images) {
  const wgrid_array results = scene_images(s, images->shape[1]);
  CHECK_OK(wgrid_normal(plan, images, &results));
  return results;
}

static void expect_accuracy(scene *s, wgrid_plan *plan, const wgrid_array *images) {
  const wgrid_array results = normal_of(s, plan, images);
  for (int64_t slice = 0; slice < images->shape[1]; slice++) {
    const double complex *exact = scene_exact_normal(s, images, slice);
    double error = 0, norm = 0;
    for (int64_t k = 0; k < images->shape[0]; k++) {
      error = hypot(error, cabs(element(&results, k, slice) - exact[k]));
      norm = hypot(norm, cabs(exact[k]));
    }
    CHECK(error <= s->options.epsilon * norm, "slice %d errs by %g, over %g", (int)slice,
          error / norm, s->options.epsilon);
  }
}

static void expect_symmetry(scene *s, wgrid_plan *plan) {
  const wgrid_array images = scene_images(s, 2), results = normal_of(s, plan, &images);
  double complex gap = 0;
  double sizes[2] = {0};
  for (int64_t k = 0; k < images.shape[0]; k++) {
    gap += conj(element(&images, k, 0)) * element(&results, k, 1) -
           conj(element(&results, k, 0)) * element(&images, k, 1);
    for (int slice = 0; slice < 2; slice++) {
      sizes[0] = hypot(sizes[0], cabs(element(&images, k, slice)));
      sizes[1] = hypot(sizes[1], cabs(element(&results, k, slice)));
    }
  }
  /* The manual's bound on adjointness, for this number of pixels. */
  const double bound = (s->options.precision == WGRID_SINGLE ? 1e-7 : 1e-15) *
                       sqrt(1000 / (double)images.shape[0]) * sizes[0] * sizes[1] / 2;
  CHECK(fabs(creal(gap)) <= bound, "asymmetric by %g, over %g", fabs(creal(gap)), bound);
}

static void expect_the_promises(scene *s) {
  wgrid_plan *plan;
  if (!CHECK_OK(plan_scene(s, &plan)))
    return;
  const wgrid_array images = scene_images(s, 1);
  expect_accuracy(s, plan, &images);
  expect_symmetry(s, plan);
  wgrid_plan_destroy(plan);
}

static void any_geometry_is_accurate_and_symmetric(uint64_t seed) {
  scene s = scene_random(seed);
  expect_the_promises(&s);
}

static void so_are_any_terms(uint64_t seed) {
  scene s = scene_random(seed);
  s.options.epsilon = fmax(s.options.epsilon, 1e-7);
  scene_draw_terms(&s);
  expect_the_promises(&s);
}

/* The corner has the largest lags, where the PSFs are worst, and the largest depth. */
static void a_source_in_the_corner_meets_the_least_epsilon(uint64_t seed) {
  scene s = scene_plain(seed, 60, 24, 16, (double)seed / 4);
  s.options.precision = seed % 2 ? WGRID_SINGLE : WGRID_DOUBLE;
  s.options.epsilon = seed % 2 ? 1e-5 : 2e-13;
  const wgrid_array image = scene_noise(&s, WGRID_FLOAT64, 24 * 16, 1, 0, 0);
  *(double *)image.data = 1;
  wgrid_plan *plan;
  if (!CHECK_OK(plan_scene(&s, &plan)))
    return;
  expect_accuracy(&s, plan, &image);
  wgrid_plan_destroy(plan);
}

static void scale(const wgrid_array *array, int64_t column, double factor) {
  for (int64_t k = 0; k < array->shape[0]; k++)
    ((double *)array->data)[column * array->shape[0] + k] *= factor;
}

static void each_slice_and_the_weights_may_have_any_size(uint64_t seed) {
  scene s = scene_plain(seed, 30, 9, 8, 0.5);
  s.options.precision = WGRID_SINGLE;
  s.options.epsilon = 1e-4;
  for (int64_t c = 0; c < s.channels; c++)
    scale(&s.options.wgt, c, seed % 2 ? 1e-30 : 1e30);
  const wgrid_array images = scene_images(&s, 4);
  scale(&images, 0, 1e60);
  scale(&images, 1, 1e-60);
  scale(&images, 2, 0);
  wgrid_plan *plan;
  if (!CHECK_OK(plan_scene(&s, &plan)))
    return;
  expect_accuracy(&s, plan, &images);
  wgrid_plan_destroy(plan);
}

static void only_a_visible_pixel_must_be_finite(uint64_t seed) {
  scene s = scene_plain(seed, 30, 8, 8, 1e-3);
  s.field.pixsize[0] = s.field.pixsize[1] = 0.23;
  wgrid_plan *plan;
  if (!CHECK_OK(plan_scene(&s, &plan)))
    return;
  const wgrid_array image = scene_images(&s, 1), before = normal_of(&s, plan, &image);
  double *pixels = image.data;
  pixels[0] = NAN;
  const wgrid_array after = normal_of(&s, plan, &image);
  for (int k = 0; k < 64; k++)
    CHECK(element(&after, k, 0) == (k ? element(&before, k, 0) : 0), "pixel %d changed", k);
  pixels[2 + 8 * 5] = seed % 2 ? NAN : -INFINITY;
  CHECK_STATUS(wgrid_normal(plan, &image, &after), WGRID_ERROR_VALUE);
  CHECK(strstr(wgrid_message(), "pixel 3, 6"), "\"%s\" lacks the place", wgrid_message());
  wgrid_plan_destroy(plan);
}

static void a_reweighted_operator_has_its_own_psfs(uint64_t seed) {
  scene s = scene_plain(seed, 30, 9, 8, 0.5), other = s;
  other.options.wgt = scene_noise(&s, WGRID_FLOAT64, s.rows, s.channels, 0, 5);
  const wgrid_array image = scene_images(&s, 1);
  wgrid_plan *plan, *reweighted;
  if (!CHECK_OK(plan_scene(&s, &plan)))
    return;
  CHECK_OK(wgrid_reweight(&reweighted, plan, &other.options.wgt, NULL));
  expect_accuracy(&s, plan, &image);
  wgrid_plan_destroy(plan);
  expect_accuracy(&other, reweighted, &image);
  wgrid_plan_destroy(reweighted);
}

static void no_sample_is_visited(uint64_t seed) {
  scene s = scene_plain(seed, 30, 9, 8, 0.5);
  const wgrid_array image = scene_images(&s, 1);
  wgrid_plan *plan;
  if (!CHECK_OK(plan_scene(&s, &plan)))
    return;
  const wgrid_array before = normal_of(&s, plan, &image);
  scale(&s.uvw, 0, NAN);
  scale(&s.options.wgt, 0, NAN);
  const wgrid_array after = normal_of(&s, plan, &image);
  for (int64_t k = 0; k < image.shape[0]; k++)
    CHECK(element(&after, k, 0) == element(&before, k, 0), "pixel %d changed", (int)k);
  CHECK(info_of(plan, "time.convolution") > 0 && info_of(plan, "convolution.memory") > 0,
        "the set-up's cost is not told");
  wgrid_plan_destroy(plan);
}

static void the_bits_do_not_depend_on_the_threads(uint64_t seed) {
  scene s = scene_plain(seed, 3000, 100, 70, seed % 2 ? 0.05 : 0);
  const wgrid_array image = scene_images(&s, 1);
  wgrid_array results[2];
  for (int k = 0; k < 2; k++) {
    wgrid_plan *plan;
    s.options.nthreads = 1 + 2 * k;
    if (!CHECK_OK(plan_scene(&s, &plan)))
      return;
    results[k] = normal_of(&s, plan, &image);
    wgrid_plan_destroy(plan);
  }
  CHECK(memcmp(results[0].data, results[1].data, (size_t)image.shape[0] * sizeof(double)) == 0,
        "one thread and three differ");
}

static double amount_needed(void) {
  const char *text = strstr(wgrid_message(), "needs ");
  return text ? strtod(text + strlen("needs "), NULL) : 0;
}

/* A tight limit also makes batches of few rows. */
static void max_memory_holds_or_names_what_suffices(uint64_t seed) {
  scene s = scene_plain(seed, 1500, 12, 10, seed % 2 ? 0.3 : 0);
  const wgrid_array image = scene_images(&s, 1);
  int refusals = 0;
  for (int kib = 64; kib <= 8192; kib *= 2) {
    wgrid_plan *plan;
    s.options.max_memory = 1024. * kib;
    wgrid_status status = plan_scene(&s, &plan);
    if (status != WGRID_OK && CHECK_STATUS(status, WGRID_ERROR_MEMORY)) {
      refusals++;
      s.options.max_memory = amount_needed();
      status = plan_scene(&s, &plan);
    }
    if (!CHECK_OK(status))
      return;
    CHECK(info_of(plan, "memory") <= s.options.max_memory, "%g bytes are over the limit of %g",
          info_of(plan, "memory"), s.options.max_memory);
    expect_accuracy(&s, plan, &image);
    wgrid_plan_destroy(plan);
  }
  CHECK(refusals > 0, "no limit was too low");
}

static void any_allocation_may_fail(uint64_t seed) {
  const scene s = scene_plain(seed, 20, 5, 4, 0.01);
  for (int64_t n = 1, left = 0; !left; n++) {
    wgrid_plan *plan;
    wg_fail_allocation(n);
    const wgrid_status status = plan_scene(&s, &plan);
    left = wg_fail_allocation(0);
    CHECK_STATUS(status, left ? WGRID_OK : WGRID_ERROR_MEMORY);
    wgrid_plan_destroy(plan);
  }
}

static int is_set(void *flag) {
  return *(const int *)flag;
}

static void an_interrupt_leaves_the_operator_usable(uint64_t seed) {
  scene s = scene_plain(seed, 30, 9, 8, 0.5);
  int should_stop = 0;
  s.options.callbacks = (wgrid_callbacks){.context = &should_stop, .cancel = is_set};
  const wgrid_array image = scene_images(&s, 1), result = scene_images(&s, 1);
  wgrid_plan *plan;
  if (!CHECK_OK(plan_scene(&s, &plan)))
    return;
  should_stop = 1;
  CHECK_STATUS(wgrid_normal(plan, &image, &result), WGRID_ERROR_CANCELLED);
  should_stop = 0;
  expect_accuracy(&s, plan, &image);
  wgrid_plan_destroy(plan);
}

static void too_deep_a_field_is_refused(uint64_t seed) {
  const scene s = scene_plain(seed, 30, 8, 8, 1000);
  wgrid_plan *plan;
  CHECK_STATUS(plan_scene(&s, &plan), WGRID_ERROR_LIMIT);
  CHECK(strstr(wgrid_message(), "\"gridding\""), "\"%s\" lacks the remedy", wgrid_message());
}

int main(void) {
  wg_keep_all_threads(1);
  RUN_CASES(any_geometry_is_accurate_and_symmetric, 120);
  RUN_CASES(so_are_any_terms, 40);
  RUN_CASES(a_source_in_the_corner_meets_the_least_epsilon, 6);
  RUN_CASES(each_slice_and_the_weights_may_have_any_size, 2);
  RUN_CASES(only_a_visible_pixel_must_be_finite, 2);
  RUN_CASES(a_reweighted_operator_has_its_own_psfs, 1);
  RUN_CASES(no_sample_is_visited, 1);
  RUN_CASES(the_bits_do_not_depend_on_the_threads, 2);
  RUN_CASES(max_memory_holds_or_names_what_suffices, 2);
  RUN_CASES(any_allocation_may_fail, 1);
  RUN_CASES(an_interrupt_leaves_the_operator_usable, 1);
  RUN_CASES(too_deep_a_field_is_refused, 1);
  return check_finish();
}
