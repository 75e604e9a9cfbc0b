/* What the full operator promises beyond its formula: shapes, costs and exact values. */
#include "promises.h"

static mixture small_mixture(uint64_t seed, int64_t channels) {
  return mixture_of(problem_new(seed, 0, (dimensions){40, channels, 16, 12}));
}

static double planned_number(mixture *m, const char *name) {
  mixture_draw_data(m);
  subject s = mixture_subject(m);
  const double number = CHECK_OK(subject_plan(&s)) ? subject_number(&s, name) : NAN;
  subject_destroy(&s);
  return number;
}

/* ---- Stacks ---- */

static wgrid_array column_major(matrix values, int64_t rows) {
  const wgrid_type type = values.parts == 2 ? WGRID_COMPLEX128 : WGRID_FLOAT64;
  return wgrid_column_major(values.at, type, rows, values.rows * values.columns / rows);
}

static void each_form_of_a_stack_gives_its_slices_bits(uint64_t seed) {
  enum { ROWS = 40, CHANNELS = 5, NX = 16, NY = 12, LAYERS = 2, SLICES = 3 };
  mixture m = small_mixture(seed, CHANNELS);
  m.layers = LAYERS;
  m.slices = SLICES;
  m.spectrum = problem_draw_data(&m.base, matrix_new(CHANNELS, LAYERS, 1), WGRID_FLOAT32);
  mixture_draw_data(&m);
  subject s = mixture_subject(&m);
  const matrix alone = matrix_copy(m.vis), together = matrix_copy(m.vis);
  wgrid_array layers[LAYERS * SLICES], slices[SLICES];
  CHECK_OK(subject_plan(&s));
  for (int64_t k = 0; k < LENGTH(layers); k++)
    layers[k] = wgrid_column_major(m.images.at + k * NX * NY, WGRID_FLOAT64, NX, NY);
  for (int64_t k = 0; k < SLICES; k++) {
    const wgrid_array image =
        wgrid_column_major(layers[k * LAYERS].data, WGRID_FLOAT64, 1, (int64_t)NX * NY * LAYERS);
    slices[k] =
        wgrid_column_major(alone.at + 2 * k * ROWS * CHANNELS, WGRID_COMPLEX128, ROWS, CHANNELS);
    CHECK_OK(wgrid_forward(s.plan, &image, &slices[k]));
    slices[k].data = together.at + 2 * k * ROWS * CHANNELS;
  }
  for (int form = 0; form < 5; form++) {
    const wgrid_array images = column_major(m.images, form % 2 ? NX : NX * NY * LAYERS);
    const wgrid_array vis = column_major(together, form / 2 ? ROWS : ROWS * CHANNELS);
    matrix_fill(together, NAN);
    CHECK_OK(form < 4 ? wgrid_forward(s.plan, &images, &vis)
                      : wgrid_forward_stack(s.plan, SLICES, layers, slices));
    CHECK(distance_between(together, alone) == 0, "form %d differs", form);
  }
  subject_destroy(&s);
}

/* ---- Weights and masks as vectors ---- */

static void vectors_are_for_rows_or_else_channels(uint64_t seed) {
  const int is_mask = seed % 2 == 1, is_square = seed / 2 % 3 == 0, axis = seed / 2 % 3 == 2;
  problem p = problem_new(seed, 0, (dimensions){21, is_square ? 21 : 11, 9, 8});
  const matrix vector = matrix_new(axis ? p.channels : p.rows, 1, 1);
  for (int64_t k = 0; k < vector.rows; k++)
    vector.at[k] = draw_index(&p.random, 3);
  for (int64_t k = 0; k < p.rows * p.channels; k++)
    (is_mask ? p.mask : p.wgt).at[k] = vector.at[axis ? k % p.channels : k / p.channels];
  const reference exact = reference_of(&p);
  subject s = subject_of(&p);
  *(is_mask ? &s.options.mask : &s.options.wgt) =
      column_major(vector, seed / 6 % 2 ? 1 : vector.rows);
  for (direction way = FORWARD; way <= ADJOINT && CHECK_OK(subject_apply_once(&s, way)); way++)
    CHECK(reference_error(&exact, way, subject_result(&s, way)) < 1e-6, "%s is wrong",
          direction_names[way]);
}

/* ---- Costs ---- */

static void a_term_costs_only_its_domain(uint64_t seed) {
  enum { PIECES = 4 };
  mixture whole = small_mixture(seed, 16);
  whole.base.tuning.compress = WG_NEVER;
  mixture cube = whole, by_rows = whole, boxed = whole;
  cube.layers = by_rows.beam_count = PIECES;
  cube.spectrum = matrix_new(16, PIECES, 1);
  for (int64_t c = 0; c < 16; c++)
    cube.spectrum.at[c * PIECES + c % PIECES] = 2;
  by_rows.beams = matrix_new(16, (int64_t)12 * PIECES, 1);
  by_rows.beam_rows = matrix_new(40, PIECES, 1);
  matrix_fill(by_rows.beams, 1);
  for (int64_t r = 0; r < 40; r++)
    by_rows.beam_rows.at[r * PIECES + r % PIECES] = 2;
  CHECK(planned_number(&cube, "points") == 40 * 16, "a cube grids a sample twice");
  CHECK(planned_number(&by_rows, "points") == 40 * 16, "beams by rows grid a sample twice");

  boxed.base = problem_new(seed, 0, (dimensions){40, 2, 400, 400});
  boxed.beam_count = 1;
  boxed.beams = matrix_new(400, 400, 1);
  boxed.beams.at[300 * 400 + 20] = boxed.beams.at[330 * 400 + 50] = 1;
  CHECK(planned_number(&boxed, "grid") < 200, "a small beam has the whole image's grid");
}

static void taylor_terms_share_one_gridder(uint64_t seed) {
  mixture plain = small_mixture(seed, 15), taylor = plain;
  taylor.layers = 3;
  taylor.spectrum = matrix_new(15, 3, 1);
  for (int64_t c = 0; c < 15; c++)
    for (int64_t j = 0; j < 3; j++)
      taylor.spectrum.at[3 * c + j] = pow((double)(c - 7), (double)j);
  CHECK(planned_number(&taylor, "memory") < planned_number(&plain, "memory") + 8192,
        "terms take memory");
}

/* ---- Dishes ---- */

/* With one baseline of no length, a pixel's visibilities are the beam. */
static void a_dish_is_within_epsilon_of_its_peak(uint64_t seed) {
  enum { SIDE = 24, CHANNELS = 60 };
  mixture m = mixture_of(problem_new(seed, 0, (dimensions){1, CHANNELS, SIDE, SIDE}));
  problem *p = &m.base;
  matrix_fill(p->uvw, 0);
  p->options.divide_by_n = 0;
  p->options.epsilon = draw_logarithmic(&p->random, 1e-12, 1e-2);
  p->options.pointing[1] = seed % 2 ? 0.09 : 0;
  mixture_set_dish(&m, draw_logarithmic(&p->random, 1, 60));
  mixture_draw_data(&m);
  subject s = mixture_subject(&m);
  for (int turn = 0; turn < 6 && (turn || CHECK_OK(subject_plan(&s))); turn++) {
    matrix_fill(m.images, 0);
    m.images.at[turn ? draw_index(&p->random, (int64_t)SIDE * SIDE) : 0] = 1;
    stored_write(&s.input[FORWARD], m.images);
    CHECK_OK(subject_apply(&s, FORWARD));
    const matrix got = mixture_result(&m, &s, FORWARD),
                 wanted = mixture_exact(&m, FORWARD, m.images).values;
    for (int64_t k = 0; k < matrix_length(got); k++)
      CHECK(fabs(got.at[k] - wanted.at[k]) <= p->options.epsilon, "%.15g, not %.15g", got.at[k],
            wanted.at[k]);
  }
  subject_destroy(&s);
}

/* The least counts are the ranks, by LAPACK, of this beam at 400 angles that come within epsilon.
 */
static void a_dish_has_few_terms(uint64_t seed) {
  static const struct {
    double epsilon, least;
  } cases[] = {{0.01, 2}, {0.0001, 4}, {1e-06, 6}, {1e-09, 8}, {1e-12, 9}};
  mixture m = small_mixture(seed, 64);
  mixture_set_dish(&m, 6);
  for (int k = 0; k < LENGTH(cases); k++) {
    m.base.options.epsilon = cases[k].epsilon;
    const double terms = planned_number(&m, "terms");
    CHECK(terms >= cases[k].least && terms <= cases[k].least + 1, "%g terms for %g", terms,
          cases[k].epsilon);
  }
  m = small_mixture(seed, 1);
  mixture_set_dish(&m, 6);
  CHECK(planned_number(&m, "terms") == 1, "one channel has several terms");
}

/* ---- Extremes ---- */

static void factors_far_from_one_are_right_in_single_precision(uint64_t seed) {
  mixture m = mixture_of(problem_new(seed, 2, (dimensions){20, 6, 9, 8}));
  const double scale = seed % 2 ? 0x1p-200 : 0x1p200;
  m.layers = m.beam_count = 2;
  m.spectrum = problem_draw_data(&m.base, matrix_new(6, 2, 1), WGRID_FLOAT32);
  m.beams = problem_draw_data(&m.base, matrix_new(9, 16, 2), WGRID_COMPLEX64);
  m.beam_rows = problem_draw_data(&m.base, matrix_new(20, 2, 2), WGRID_COMPLEX64);
  mixture_draw_data(&m);
  subject s = mixture_subject(&m);
  const matrix scaled = seed % 3 == 0 ? m.spectrum : seed % 3 == 1 ? m.beams : m.beam_rows;
  matrix_scale(scaled, scale);
  *(seed % 3 == 0   ? &s.options.spectrum
    : seed % 3 == 1 ? &s.options.beams
                    : &s.options.beam_rows) =
      wgrid_row_major(scaled.at, scaled.parts == 2 ? WGRID_COMPLEX128 : WGRID_FLOAT64, scaled.rows,
                      scaled.columns);
  s.output[FORWARD] = stored_new(20, 6, (format){WGRID_COMPLEX128, ROW_MAJOR});
  s.output[ADJOINT] = stored_new(9, 16, (format){WGRID_FLOAT64, ROW_MAJOR});
  if (CHECK_OK(subject_plan(&s)))
    for (direction way = 0; way < DIRECTIONS; way++)
      expect_accurate(&m, &s, way);
  subject_destroy(&s);
}

/* With a side of n pixels of 2 / n, some pixels lie exactly on the horizon. */
static void pixels_on_the_horizon_are_past_it(uint64_t seed) {
  const int64_t side = 8 + 2 * (int64_t)seed;
  const wgrid_field field = {{side, side}, {2 / (double)side, 2 / (double)side}};
  const matrix image = matrix_new(side, side, 1), beam = matrix_new(side, side, 1);
  const wgrid_array uvw = wgrid_row_major((double[3]){0}, WGRID_FLOAT64, 1, 3),
                    result = column_major(image, side);
  const wgrid_array freq = wgrid_row_major(&(double){1e9}, WGRID_FLOAT64, 1, 1),
                    vis = wgrid_row_major(&(double){1}, WGRID_FLOAT64, 1, 1);
  for (int64_t k = 0; k < side * side; k++)
    beam.at[k] = k % side < side / 3 + 1;
  wgrid_options options;
  wgrid_options_init(&options, sizeof options);
  options.nthreads = 1;
  options.epsilon = 1e-3;
  for (int variant = 0; variant < 3; variant++) {
    options.method = variant == 2 ? WGRID_GRIDDING : WGRID_DIRECT;
    options.beams = variant ? column_major(beam, side) : (wgrid_array){0};
    CHECK_OK(wgrid_vis2dirty(&uvw, &freq, &vis, &field, &options, &result));
    int64_t wrong = 0;
    for (int64_t k = 0; k < side * side; k++) {
      const int64_t x = k % side - side / 2, y = k / side - side / 2;
      const int is_lit = x * x + y * y < side * side / 4 && (!variant || beam.at[k] != 0);
      wrong += (image.at[k] != 0) != is_lit;
    }
    CHECK(wrong == 0, "side %d, variant %d: %d pixels are on the wrong side", (int)side, variant,
          (int)wrong);
  }
}

/* ---- Bases ---- */

static void bases_follow_their_formulas(uint64_t seed) {
  (void)seed;
  const wgrid_array freq =
      wgrid_row_major((double[]){300, 100, 500, 200, 400}, WGRID_FLOAT64, 1, 5);
  double values[5][3] = {0};
  const wgrid_array result = wgrid_row_major(values, WGRID_FLOAT64, 5, 3);
  wgrid_basis basis;
  wgrid_basis_init(&basis, sizeof basis);
  basis.terms = 3;
  CHECK_OK(wgrid_spectrum(&freq, &basis, &result));
  CHECK(values[0][0] == 1 && values[0][1] == 0 && fabs(values[1][2] - 4. / 9) < 1e-15,
        "about the middle");
  basis.reference = 200;
  CHECK_OK(wgrid_spectrum(&freq, &basis, &result));
  CHECK(values[2][1] == 1.5 && values[2][2] == 2.25, "about the reference");
  const wgrid_array bands = wgrid_string("bands");
  CHECK_OK(wgrid_basis_set(&basis, "kind", &bands));
  CHECK_OK(wgrid_spectrum(&freq, &basis, &result));
  for (int k = 0; k < 15; k++)
    CHECK(values[k / 3][k % 3] == ((int[]){1, 0, 2, 0, 1}[k / 3] == k % 3), "channel %d", k / 3);
  basis.terms = 6;
  CHECK_REFUSAL(wgrid_spectrum(&freq, &basis, NULL), WGRID_ERROR_VALUE, "terms", "5 channels");
  basis.terms = 0;
  CHECK_REFUSAL(wgrid_spectrum(&freq, &basis, NULL), WGRID_ERROR_VALUE, "terms");
}

int main(void) {
  RUN_CASES(each_form_of_a_stack_gives_its_slices_bits, 1);
  RUN_CASES(vectors_are_for_rows_or_else_channels, 12);
  RUN_CASES(a_term_costs_only_its_domain, 1);
  RUN_CASES(taylor_terms_share_one_gridder, 1);
  RUN_CASES(a_dish_is_within_epsilon_of_its_peak, 12);
  RUN_CASES(a_dish_has_few_terms, 1);
  RUN_CASES(factors_far_from_one_are_right_in_single_precision, 6);
  RUN_CASES(pixels_on_the_horizon_are_past_it, 196);
  RUN_CASES(bases_follow_their_formulas, 1);
  return check_finish();
}
