/* Arrays as people hold them: every element type and layout, in either precision. */
#include "expect.h"
#include "planes/planes.h"

static problem array_problem(uint64_t seed, int mode) {
  problem p = problem_observed(seed, mode, (dimensions){21, seed % 2 ? 70 : 3, 13, 10});
  p.tuning.compress = seed % 2 ? WG_ALWAYS : WG_PLANNED;
  return p;
}

static void set_layouts(problem *p, layout inputs, layout results) {
  formats *held = &p->held;
  held->uvw.order = held->freq.order = held->wgt.order = held->mask.order = held->image.order =
      held->vis.order = inputs;
  held->image_result.order = held->vis_result.order = results;
}

static void every_layout(uint64_t seed) {
  for (int mode = 0; mode < MODES; mode++) {
    problem p = array_problem(seed, mode);
    const reference exact = reference_of(&p);
    for (layout order = ROW_MAJOR; order < LAYOUTS; order++) {
      set_layouts(&p, order, order % RESULT_LAYOUTS);
      expect_promises(&p, &exact, ADJOINTNESS | COMPOSITION);
    }
  }
}

/* The image is copied in patches. Its sides end just before, on and after their edges. */
static void images_of_several_patches(uint64_t seed) {
  const int64_t excess = (int64_t)(seed % 7) - 4;
  const dimensions size = {6, 1, (1 + (int64_t)(seed % 2)) * WG_PATCH_COLUMNS + excess,
                           WG_PATCH_LINES + excess};
  problem p = problem_new(seed, (int)(seed / 2 % MODES), size);
  p.options.center[0] = seed % 3 ? 0 : 0.05;
  const reference exact = reference_of(&p);
  for (layout order = ROW_MAJOR; order < full_or_quick(LAYOUTS, 2); order++) {
    set_layouts(&p, order, order % RESULT_LAYOUTS);
    expect_promises(&p, &exact, 0);
  }
}

static int is_floating(wgrid_type type) {
  return type <= WGRID_COMPLEX128;
}

static int is_unsigned(wgrid_type type) {
  return type == WGRID_BOOL || type == WGRID_UINT8 || type == WGRID_UINT16 ||
         type == WGRID_UINT32 || type == WGRID_UINT64;
}

/* Nearly the largest value of an integer type, so that a wrong width or sign shows. */
static double top_of(wgrid_type type) {
  static const int bits[] = {
      [WGRID_BOOL] = 1,    [WGRID_INT8] = 7,     [WGRID_UINT8] = 8,   [WGRID_INT16] = 15,
      [WGRID_UINT16] = 16, [WGRID_INT32] = 31,   [WGRID_UINT32] = 32, [WGRID_INT64] = 63,
      [WGRID_UINT64] = 64, [WGRID_INT32_NA] = 31};
  return ldexp(0.99, bits[type]);
}

/* Gives the array a type. Whole numbers are scaled to fill its range, up to `most`. */
static void retype(matrix values, format *form, wgrid_type type, double most) {
  form->type = type;
  if (is_floating(type))
    return;
  double largest = 0;
  for (int64_t k = 0; k < matrix_length(values); k++)
    largest = fmax(largest, fabs(values.at[k]));
  for (int64_t k = 0; k < matrix_length(values); k++) {
    const double value = is_unsigned(type) ? fabs(values.at[k]) : values.at[k];
    values.at[k] = trunc(value / largest * fmin(top_of(type), most));
  }
}

typedef enum argument { VIS, IMAGE, WGT, MASK, UVW, FREQ, ARGUMENTS } argument;

static void retype_freq(problem *p, wgrid_type type) {
  const double top = p->freq.at[p->channels - 1];
  retype(p->freq, &p->held.freq, type, 4e9);
  for (int64_t c = 0; c < p->channels; c++)
    p->freq.at[c] = fmax(p->freq.at[c], 1);
  matrix_scale(p->uvw, top / p->freq.at[p->channels - 1]);
}

static void retype_argument(problem *p, argument which, wgrid_type type) {
  static const char *const labels[] = {"vis", "image", "wgt", "mask", "uvw", "freq"};
  const matrix values[] = {p->vis, p->image, p->wgt, p->mask, p->uvw};
  format *const forms[] = {&p->held.vis, &p->held.image, &p->held.wgt, &p->held.mask, &p->held.uvw};
  const double most[] = {1e20, 1e20, 1e10, 1e20, 250};
  p->label = labels[which];
  if (which == MASK) /* any value but zero keeps a sample */
    for (int64_t k = 0; k < matrix_length(p->mask); k++)
      p->mask.at[k] *= k % 2 ? 1 : -0.6;
  if (which == FREQ)
    retype_freq(p, type);
  else
    retype(values[which], forms[which], type, most[which]);
  problem_round(p);
}

static void every_input_type(uint64_t seed) {
  for (wgrid_type type = WGRID_FLOAT32; type < WGRID_STRING; type++) {
    const int is_complex = type == WGRID_COMPLEX64 || type == WGRID_COMPLEX128;
    for (argument which = VIS; which < (is_complex ? IMAGE : ARGUMENTS); which++)
      for (int precision = 0; precision < 2; precision++) {
        const size_t mark = scratch_mark();
        problem p = array_problem(seed, 2 * precision);
        const uint64_t variant = seed + (uint64_t)type + (uint64_t)which;
        set_layouts(&p, (layout)(variant % LAYOUTS), (layout)(variant % RESULT_LAYOUTS));
        retype_argument(&p, which, type);
        if (!is_quick() || variant % 4 == (uint64_t)precision)
          expect_right(&p, 0);
        scratch_release(mark);
      }
  }
}

static format draw_format(generator *g, wgrid_type narrow, wgrid_type wide, layout layouts) {
  const wgrid_type type = draw_chance(g, 0.5) ? narrow : wide;
  return (format){type, (layout)draw_index(g, layouts)};
}

/* Each array has a width and a layout of its own. Results in single precision meet the default
 * epsilon of double precision, but not its adjointness. */
static void mixed_formats(uint64_t seed) {
  problem p = array_problem(seed, (int)(seed / 2 % MODES));
  generator *g = &p.random;
  format *const real_inputs[] = {&p.held.uvw, &p.held.freq, &p.held.wgt, &p.held.mask,
                                 &p.held.image};
  for (int k = 0; k < LENGTH(real_inputs); k++)
    *real_inputs[k] = draw_format(g, WGRID_FLOAT32, WGRID_FLOAT64, LAYOUTS);
  p.held.vis = draw_format(g, WGRID_COMPLEX64, WGRID_COMPLEX128, LAYOUTS);
  p.held.image_result = draw_format(g, WGRID_FLOAT32, WGRID_FLOAT64, RESULT_LAYOUTS);
  p.held.vis_result = draw_format(g, WGRID_COMPLEX64, WGRID_COMPLEX128, RESULT_LAYOUTS);
  problem_draw_weights(&p, (weights)draw_index(g, 3));
  problem_round(&p);
  problem_poison(&p);
  expect_right(&p, COMPOSITION);
}

static void transpose(wgrid_array *view) {
  *view = (wgrid_array){
      view->data, view->type, {view->shape[1], view->shape[0]}, {view->stride[1], view->stride[0]}};
}

static void vectors_may_be_rows(uint64_t seed) {
  for (int64_t channels = 1; channels <= 5; channels += 4) {
    problem p = problem_observed(seed, 0, (dimensions){30, channels, 12, 9});
    problem_draw_weights(&p, ROW_WEIGHTS);
    const reference exact = reference_of(&p);
    subject s = subject_of(&p);
    transpose(&s.freq.view);
    transpose(&s.options.wgt);
    if (channels == 1) {
      transpose(&s.options.mask);
      transpose(&s.input[ADJOINT].view);
      transpose(&s.output[FORWARD].view);
    }
    expect_of_subject(&s, &exact, 0);
    subject_destroy(&s);
  }
}

/* Makes every line along `axis` the same as the first. */
static void repeat_along(matrix values, int axis) {
  const int64_t width = values.columns * values.parts;
  for (int64_t k = 0; k < matrix_length(values); k++)
    values.at[k] = values.at[axis ? k - k % width + k % values.parts : k % width];
}

/* Views that hold only that first line, so that reading any other shows. */
static void keep_first_line(const stored *array, wgrid_array *view, matrix values, int axis) {
  stored_clear(array);
  stored line = *array;
  line.elements.stride[axis] = view->stride[axis] = 0;
  stored_write(&line, values);
}

static void zero_strides_repeat_values(uint64_t seed) {
  const int axis = (int)(seed / 2 % 2);
  for (int mode = 0; mode < MODES; mode += 2) {
    problem p = array_problem(seed, mode);
    p.held.mask.type = WGRID_FLOAT32;
    p.mask.at[0] = p.wgt.at[0] = 1;
    repeat_along(p.vis, axis);
    repeat_along(p.image, axis);
    repeat_along(p.mask, axis);
    repeat_along(p.wgt, !axis);
    const reference exact = reference_of(&p);
    subject s = subject_of(&p);
    keep_first_line(&s.input[ADJOINT], &s.input[ADJOINT].view, p.vis, axis);
    keep_first_line(&s.input[FORWARD], &s.input[FORWARD].view, p.image, axis);
    keep_first_line(&s.mask, &s.options.mask, p.mask, axis);
    keep_first_line(&s.wgt, &s.options.wgt, p.wgt, !axis);
    expect_of_subject(&s, &exact, 0);
    subject_destroy(&s);
  }
}

/* A plan borrows the elements, but not the structs that describe them. */
static void plan_outlives_its_arguments(uint64_t seed) {
  const problem p = problem_observed(seed, 0, (dimensions){20, 6, 12, 9});
  const reference exact = reference_of(&p);
  subject s = subject_of(&p), passing = s;
  if (!CHECK_OK(subject_plan(&passing)))
    return;
  s.plan = passing.plan;
  passing = (subject){0};
  expect_of_subject(&s, &exact, 0);
  subject_destroy(&s);
  subject_destroy(&passing);
}

int main(void) {
  RUN_CASES(every_layout, 2);
  RUN_CASES(images_of_several_patches, 14);
  RUN_CASES(every_input_type, 2);
  RUN_CASES(mixed_formats, 80);
  RUN_CASES(vectors_may_be_rows, 1);
  RUN_CASES(zero_strides_repeat_values, 4);
  RUN_CASES(plan_outlives_its_arguments, 1);
  return check_finish();
}
