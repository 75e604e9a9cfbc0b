/* The partitioner: its parts, planned as a caller would plan them, make up the whole. */
#include "refusal.h"

enum { SPLITS = 4 };

static wgrid_status partition(const subject *s, int64_t count, wgrid_split split,
                              wgrid_parts *parts) {
  const wgrid_splitting splitting = {sizeof splitting, split};
  *parts = (wgrid_parts){.size = sizeof *parts};
  return wgrid_partition(&s->uvw.view, &s->freq.view, &s->field, count, &splitting, &s->options,
                         parts);
}

static double number_at(const wgrid_array *array, int64_t part, int64_t column) {
  return ((const double *)array->data)[part * array->stride[0] + column * array->stride[1]];
}

static int has_row(const wgrid_parts *parts, int64_t part, int64_t row) {
  return ((const int32_t *)parts->first.data)[row] <= part + 1 &&
         part + 1 <= ((const int32_t *)parts->last.data)[row];
}

/* Other parts' rows are flagged. */
static problem part_of(const problem *whole, const wgrid_parts *parts, int64_t part) {
  problem p = *whole;
  p.mask = matrix_copy(whole->mask);
  p.is_masked = 1;
  for (int64_t k = 0; k < p.rows * p.channels; k++)
    if (!has_row(parts, part, k / p.channels))
      p.mask.at[k] = 0;
  for (int end = 0; end < 2; end++)
    p.options.w_range[end] = number_at(&parts->w_range, part, end);
  return p;
}

static void add_to(matrix sum, matrix term) {
  for (int64_t k = 0; k < matrix_length(sum); k++)
    sum.at[k] += term.at[k];
}

static void expect_each_sample_once(const problem *p, const wgrid_parts *parts) {
  const matrix times = matrix_new(p->rows, p->channels, 1);
  for (int64_t part = 0; part < parts->cost.shape[0]; part++) {
    const problem piece = part_of(p, parts, part);
    for (int64_t k = 0; k < matrix_length(times); k++)
      times.at[k] += problem_is_active(&piece, k);
  }
  int64_t wrong = 0;
  for (int64_t k = 0; k < matrix_length(times); k++)
    wrong += times.at[k] != problem_is_active(p, k);
  CHECK(wrong == 0, "%" PRId64 " samples are not in exactly their one part", wrong);
}

static void expect_parts_add_up(const problem *p, const wgrid_parts *parts, const reference *exact,
                                int promises) {
  const matrix sums[2] = {matrix_new(p->rows, p->channels, 2),
                          matrix_new(p->field.npix[0], p->field.npix[1], 1)};
  for (int64_t part = 0; part < parts->cost.shape[0]; part++) {
    const problem piece = part_of(p, parts, part);
    subject s = subject_of(&piece);
    for (direction way = FORWARD; way <= ADJOINT; way++)
      if ((s.plan || CHECK_OK(subject_plan(&s))) && CHECK_OK(subject_apply(&s, way)))
        add_to(sums[way], subject_result(&s, way));
    subject_destroy(&s);
  }
  for (direction way = FORWARD; way <= ADJOINT; way++) {
    const double error = reference_error(exact, way, sums[way]);
    CHECK(error <= reference_tolerance(exact, p), "%s error %.3g", direction_names[way], error);
  }
  const double measure = adjointness_of(p, sums[FORWARD], sums[ADJOINT]);
  CHECK(!(promises & ADJOINTNESS) || measure < adjointness_bound(p), "adjointness %.3g", measure);
}

static void expect_every_split_right(const problem *p, int64_t count, int promises) {
  const reference exact = reference_of(p);
  const subject s = subject_of(p);
  for (wgrid_split split = WGRID_SPLIT_AUTO; split < (wgrid_split)SPLITS; split++) {
    const int failed_before = check_state.failed_checks;
    wgrid_parts parts;
    if (CHECK_OK(partition(&s, count, split, &parts))) {
      expect_each_sample_once(p, &parts);
      expect_parts_add_up(p, &parts, &exact, promises);
    }
    if (!CHECK(check_state.failed_checks == failed_before, "%s", wgrid_split_name(split)))
      problem_print(p);
    wgrid_parts_free(&parts);
  }
}

static void parts_keep_the_promises(uint64_t seed) {
  problem p = problem_observed(seed, (int)(seed % MODES), (dimensions){120, 24, 40, 36});
  problem_poison(&p);
  expect_every_split_right(&p, 1 + (int64_t)seed % 5, ADJOINTNESS);
}

static void any_problem_divides(uint64_t seed) {
  const problem p = problem_random(seed, 2e5);
  expect_every_split_right(&p, 2 + (int64_t)seed % 3, 0);
}

static void more_parts_than_rows(uint64_t seed) {
  const problem p = problem_new(seed, 0, (dimensions){(int64_t)seed - 1, 6, 20, 20});
  expect_every_split_right(&p, 9, 0);
}

static problem deep_problem(uint64_t seed) {
  problem p = problem_new(seed, 2, (dimensions){3000, 16, 256, 256});
  problem_draw_uvw(&p, 400, 400, 6000);
  problem_round(&p);
  return p;
}

/* Each plan spaces its planes by its own w_sigma. */
static double extent_of_planes(const subject *s) {
  return subject_number(s, "planes") / subject_number(s, "w_sigma");
}

static void deep_fields_share_out_their_planes(uint64_t seed) {
  enum { COUNT = 4 };
  const problem p = deep_problem(seed);
  subject whole = subject_of(&p);
  wgrid_parts parts;
  if (CHECK_OK(partition(&whole, COUNT, WGRID_SPLIT_AUTO, &parts)) &&
      CHECK_OK(subject_plan(&whole))) {
    CHECK(parts.split != WGRID_SPLIT_ROWS, "it split by rows");
    for (int64_t part = 0; part < COUNT; part++) {
      const problem piece = part_of(&p, &parts, part);
      subject s = subject_of(&piece);
      CHECK_OK(subject_plan(&s));
      const double fraction = extent_of_planes(&s) / extent_of_planes(&whole);
      const double cost = number_at(&parts.cost, part, 0) / number_at(&parts.cost, 0, 0);
      CHECK(fraction > 0.15 && fraction < 0.4, "a part has %.2f of the planes", fraction);
      CHECK(fabs(cost - 1) < 0.1, "a part costs %.2f of the first", cost);
      subject_destroy(&s);
    }
  }
  subject_destroy(&whole);
  wgrid_parts_free(&parts);
}

static void flat_fields_share_out_their_rows(uint64_t seed) {
  enum { COUNT = 3, ROWS = 30000 };
  problem p = problem_new(seed, seed % 2 ? 3 : 2, (dimensions){ROWS, 1, 32, 32});
  problem_draw_uvw(&p, 50, 50, 1);
  const subject s = subject_of(&p);
  wgrid_parts parts;
  if (CHECK_OK(partition(&s, COUNT, WGRID_SPLIT_AUTO, &parts))) {
    CHECK(parts.split == WGRID_SPLIT_ROWS, "it split by %s", wgrid_split_name(parts.split));
    int64_t misplaced = 0;
    for (int64_t row = 0; row < ROWS; row++)
      misplaced += !has_row(&parts, row * COUNT / ROWS, row);
    CHECK(misplaced == 0, "%" PRId64 " rows are not in their third", misplaced);
  }
  wgrid_parts_free(&parts);
}

static double cost_of_whole(const subject *s) {
  wgrid_parts parts;
  const double cost =
      CHECK_OK(partition(s, 1, WGRID_SPLIT_AUTO, &parts)) ? number_at(&parts.cost, 0, 0) : NAN;
  wgrid_parts_free(&parts);
  return cost;
}

static wgrid_array ones(int64_t rows, int64_t columns) {
  static const double one = 1;
  return (wgrid_array){(void *)&one, WGRID_FLOAT64, {rows, columns}, {0, 0}};
}

static void each_term_costs_a_plain_operator(uint64_t seed) {
  const problem p = deep_problem(seed);
  subject s = subject_of(&p);
  const double plain = cost_of_whole(&s);
  s.options.spectrum = ones(p.channels, 3);
  s.options.complex_image = 1;
  const double ratio = cost_of_whole(&s) / plain;
  CHECK(fabs(ratio - 6) < 0.3, "three complex terms cost %.2f times the plain operator", ratio);
}

/* Split by w, every part would transform an image for each beam. */
static void beams_for_runs_of_rows_go_to_their_own_parts(uint64_t seed) {
  enum { BEAMS = 4 };
  const problem p = deep_problem(seed);
  const matrix beams = matrix_new(p.field.npix[0], BEAMS * p.field.npix[1], 1);
  const matrix seen = matrix_new(p.rows, BEAMS, 1);
  matrix_fill(beams, 1);
  for (int64_t row = 0; row < p.rows; row++)
    seen.at[row * BEAMS + row * BEAMS / p.rows] = 1;
  subject s = subject_of(&p);
  s.options.beams = store(beams, (format){WGRID_FLOAT32, COLUMN_MAJOR}).view;
  s.options.beam_rows = store(seen, (format){WGRID_FLOAT32, COLUMN_MAJOR}).view;
  wgrid_parts parts;
  if (CHECK_OK(partition(&s, BEAMS, WGRID_SPLIT_AUTO, &parts))) {
    const double gain = cost_of_whole(&s) / number_at(&parts.cost, 0, 0);
    CHECK(parts.split == WGRID_SPLIT_ROWS, "it split by %s", wgrid_split_name(parts.split));
    CHECK(fabs(gain - BEAMS) < 0.2, "the predicted gain is %.2f", gain);
  }
  wgrid_parts_free(&parts);
}

/* The first quarter of the rows sees three beams, and the rest one. */
static void rows_weigh_as_their_terms_do(uint64_t seed) {
  enum { ROWS = 4000 };
  const problem p = problem_new(seed, 2, (dimensions){ROWS, 1, 32, 32});
  const matrix seen = matrix_new(ROWS, 3, 1);
  for (int64_t k = 0; k < matrix_length(seen); k++)
    seen.at[k] = k % 3 == 0 || k / 3 < ROWS / 4;
  subject s = subject_of(&p);
  s.options.beams = ones(32, 3 * p.field.npix[1]);
  s.options.beam_rows = store(seen, (format){WGRID_FLOAT64, ROW_MAJOR}).view;
  wgrid_parts parts;
  if (CHECK_OK(partition(&s, 2, WGRID_SPLIT_ROWS, &parts)))
    CHECK(has_row(&parts, 0, ROWS / 4 - 1) && has_row(&parts, 1, ROWS / 4),
          "the cut is not after a quarter of the rows");
  wgrid_parts_free(&parts);
}

static int always(void *context) {
  (void)context;
  return 1;
}

static void bad_arguments_are_refused(uint64_t seed) {
  problem p = problem_new(seed, 0, (dimensions){20, 3, 16, 16});
  subject s = subject_of(&p);
  wgrid_parts parts = {0};
  CHECK_REFUSAL(wgrid_partition(&s.uvw.view, &s.freq.view, &s.field, 2, NULL, NULL, &parts),
                WGRID_ERROR_VALUE, "parts.size");
  CHECK_REFUSAL(partition(&s, 0, WGRID_SPLIT_AUTO, &parts), WGRID_ERROR_VALUE, "parts", "65536");
  CHECK_REFUSAL(partition(&s, 65537, WGRID_SPLIT_AUTO, &parts), WGRID_ERROR_LIMIT, "65537");
  CHECK_REFUSAL(partition(&s, 2, (wgrid_split)SPLITS, &parts), WGRID_ERROR_VALUE, "split");
  s.options.callbacks.cancel = always;
  CHECK_STATUS(partition(&s, 2, WGRID_SPLIT_AUTO, &parts), WGRID_ERROR_CANCELLED);
  p.uvw.at[3 * 6 + 2] = NAN;
  s = subject_of(&p);
  CHECK_REFUSAL(partition(&s, 2, WGRID_SPLIT_AUTO, &parts), WGRID_ERROR_VALUE, "uvw", "row 7");
}

static void splits_are_set_by_name(uint64_t seed) {
  const wgrid_array name = wgrid_string(wgrid_split_name((wgrid_split)(seed - 1)));
  wgrid_splitting splitting;
  wgrid_options options;
  wgrid_splitting_init(&splitting, sizeof splitting);
  wgrid_options_init(&options, sizeof options);
  CHECK_OK(wgrid_splitting_set(&splitting, &options, "split", &name));
  CHECK(splitting.split == seed - 1, "split is %u", (unsigned)splitting.split);
  CHECK_REFUSAL(wgrid_splitting_set(&splitting, &options, "kernel", &name), WGRID_ERROR_VALUE,
                "kernel");
}

static void every_allocation_may_fail(uint64_t seed) {
  const problem p = problem_observed(seed, 0, (dimensions){40, 24, 16, 16});
  const subject s = subject_of(&p);
  for (int64_t n = 1, spared = 0; !spared; n++) {
    wgrid_parts parts;
    wg_fail_allocation(n);
    const wgrid_status status = partition(&s, 3, WGRID_SPLIT_AUTO, &parts);
    spared = wg_fail_allocation(0);
    CHECK_STATUS(status, spared ? WGRID_OK : WGRID_ERROR_MEMORY);
    wgrid_parts_free(&parts);
  }
}

int main(void) {
  RUN_CASES(parts_keep_the_promises, 5);
  RUN_CASES(any_problem_divides, 20);
  RUN_CASES(more_parts_than_rows, 4);
  RUN_CASES(deep_fields_share_out_their_planes, 2);
  RUN_CASES(flat_fields_share_out_their_rows, 2);
  RUN_CASES(each_term_costs_a_plain_operator, 1);
  RUN_CASES(beams_for_runs_of_rows_go_to_their_own_parts, 1);
  RUN_CASES(rows_weigh_as_their_terms_do, 1);
  RUN_CASES(bad_arguments_are_refused, 1);
  RUN_CASES(splits_are_set_by_name, SPLITS);
  RUN_CASES(every_allocation_may_fail, 1);
  return check_finish();
}
