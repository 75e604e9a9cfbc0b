/* The distributed operator, on however many ranks it is started. Rank 0 prints TAP for all. */
#include "terms.h"

static void expect_normal(const holding *held, matrix forward) {
  problem composed = *held->whole;
  composed.vis = forward;
  const reference exact = reference_of(&composed);
  const double error = reference_error(&exact, ADJOINT, subject_result(&held->arrays, NORMAL));
  CHECK(error <= reference_tolerance(&exact, &composed), "normal error %.3g", error);
}

static void expect_results(const holding *held, matrix vis, matrix image, int promises) {
  const problem *p = held->whole;
  const reference exact = reference_of(p);
  for (direction way = FORWARD; way <= ADJOINT; way++) {
    const double error = reference_error(&exact, way, way == FORWARD ? vis : image);
    CHECK(error <= reference_tolerance(&exact, p), "%s error %.3g", direction_names[way], error);
  }
  expect_exact_zeros(p, vis, image);
  if (promises & COMPOSITION)
    expect_normal(held, vis);
  const double measure = adjointness_of(p, vis, image);
  CHECK(!(promises & ADJOINTNESS) || measure < adjointness_bound(p), "adjointness %.3g", measure);
}

static void expect_right_across_ranks(holding *held, wgrid_split split, int64_t chunk_bytes,
                                      int promises) {
  const uint64_t inputs = subject_input_fingerprint(&held->arrays);
  if (CHECK_OK(plan_with(held, split, chunk_bytes)) && CHECK_OK(apply(held, NORMAL)) &&
      CHECK_OK(apply(held, FORWARD)) && CHECK_OK(apply(held, ADJOINT))) {
    const matrix vis = gathered_vis(held), image = subject_result(&held->arrays, ADJOINT);
    const double samples = total_of(number_of(held, "samples"));
    CHECK(samples == (double)problem_active_samples(held->whole), "the parts have %g samples",
          samples);
    CHECK(is_same_everywhere(image.at, (size_t)matrix_length(image) * sizeof *image.at),
          "rank %d has another image", rank);
    if (rank == 0)
      expect_results(held, vis, image, promises);
  }
  CHECK(subject_input_fingerprint(&held->arrays) == inputs, "an input was changed");
  for (direction way = FORWARD; way < DIRECTIONS; way++)
    CHECK(stored_gaps_are_clear(&held->arrays.output[way]), "%s wrote between elements",
          direction_names[way]);
  wgrid_mpi_plan_destroy(held->plan);
  held->plan = NULL;
}

static void every_split_and_dealing_keeps_the_promises(uint64_t seed) {
  problem p = problem_observed(seed, (int)(seed % 3), (dimensions){90, 24, 36, 32});
  problem_poison(&p);
  holding held;
  hold(&held, &p, (dealing)(seed / SPLITS % DEALINGS));
  expect_right_across_ranks(&held, (wgrid_split)(seed % SPLITS), 0, ADJOINTNESS | COMPOSITION);
}

static void any_problem_in_tiny_messages(uint64_t seed) {
  const problem p = problem_random(seed, 1e5);
  holding held;
  hold(&held, &p, (dealing)(seed % 3));
  expect_right_across_ranks(&held, (wgrid_split)(seed % SPLITS), TINY_CHUNK, 0);
}

/* Odd ranks have other layouts and wider types; the last has neither mask nor weights. */
static void ranks_hold_their_arrays_differently(uint64_t seed) {
  problem p = problem_observed(seed, 2, (dimensions){60, 20, 24, 30});
  for (int64_t k = 0; k < p.rows * p.channels; k++)
    if (k / p.channels % ranks == ranks - 1)
      p.wgt.at[k] = p.mask.at[k] = 1;
  holding held;
  hold(&held, &p, IN_TURN);
  formats *formats = &held.own.held;
  if (rank % 2) {
    formats->wgt = formats->image = formats->mask = (format){WGRID_FLOAT64, COLUMN_MAJOR};
    formats->vis = formats->vis_result = (format){WGRID_COMPLEX128, PADDED_COLUMNS};
    formats->image_result.order = COLUMN_MAJOR;
  }
  if (rank == ranks - 1) {
    held.own.is_masked = 0;
    held.own.weighting = NO_WEIGHTS;
  }
  held.own.options.nthreads = 1 + rank % 2;
  store_arrays(&held);
  expect_right_across_ranks(&held, (wgrid_split)(seed % SPLITS), 0, COMPOSITION);
}

static void more_ranks_than_rows(uint64_t seed) {
  const problem p = problem_new(seed, 0, (dimensions){(int64_t)seed % 3, 9, 20, 20});
  holding held;
  hold(&held, &p, IN_TURN);
  expect_right_across_ranks(&held, (wgrid_split)(seed % SPLITS), 0, COMPOSITION);
}

static void each_rank_takes_its_own_planes(uint64_t seed) {
  problem p = problem_new(seed, 2, (dimensions){2000, 8, 256, 256});
  problem_draw_uvw(&p, 400, 400, 6000);
  subject whole = subject_of(&p);
  holding held;
  hold(&held, &p, ALL_FOR_THE_LAST);
  if (CHECK_OK(plan_with(&held, WGRID_SPLIT_AUTO, 0)) && CHECK_OK(subject_plan(&whole))) {
    /* Each plan spaces its planes by its own w_sigma. */
    const double load = ranks * number_of(&held, "planes") / number_of(&held, "w_sigma") /
                        (subject_number(&whole, "planes") / subject_number(&whole, "w_sigma"));
    CHECK(load > 0.6 && load < 1.7, "rank %d has %.2f of an equal part", rank, load);
    CHECK(number_of(&held, "ranks") == ranks, "the count of ranks is wrong");
    wgrid_array value;
    CHECK_REFUSAL(wgrid_mpi_info(held.plan, "colour", &value), WGRID_ERROR_OPTION, "colour");
  }
  subject_destroy(&whole);
  wgrid_mpi_plan_destroy(held.plan);
}

/* A case fails on every rank if it fails on one, so that they stay in step. */
static void (*current)(uint64_t seed);

static void run_on_all(uint64_t seed) {
  const int failed_before = check_state.failed_checks;
  const int64_t live_before = wg_live_blocks();
  current(seed);
  const int failed = check_state.failed_checks > failed_before || wg_live_blocks() != live_before;
  const double failures = total_of(failed);
  CHECK(failures == 0, "%g ranks failed or leaked", failures);
}

static void run_everywhere(const char *name, void (*test)(uint64_t), uint64_t count) {
  const char *only = getenv("WGRID_TEST_ONLY");
  if (only && !strstr(name, only))
    return;
  current = test;
  cases_state.name = name;
  cases_state.test = run_on_all;
  cases_state.count = count;
  if (rank == 0)
    check_run(name, cases_run_seeds);
  else
    cases_run_seeds();
}

#define RUN_EVERYWHERE(test, count) run_everywhere(#test, test, count)

int main(int argc, char **argv) {
  int threading;
  MPI_Init_thread(&argc, &argv, MPI_THREAD_FUNNELED, &threading);
  MPI_Comm_rank(MPI_COMM_WORLD, &rank);
  MPI_Comm_size(MPI_COMM_WORLD, &ranks);
  RUN_EVERYWHERE(every_split_and_dealing_keeps_the_promises, (uint64_t)SPLITS * DEALINGS);
  RUN_EVERYWHERE(any_problem_in_tiny_messages, 16);
  RUN_EVERYWHERE(ranks_hold_their_arrays_differently, SPLITS);
  RUN_EVERYWHERE(more_ranks_than_rows, 6);
  RUN_EVERYWHERE(each_rank_takes_its_own_planes, 1);
  RUN_EVERYWHERE(bad_geometry_on_one_rank, 2);
  RUN_EVERYWHERE(bad_data_on_one_rank, 3);
  RUN_EVERYWHERE(any_mixture_with_any_split, ranks == 2 ? 24 : 8);
  RUN_EVERYWHERE(reweighted_plans_outlive_their_parents, SPLITS);
  RUN_EVERYWHERE(vectors_stay_with_their_axis, 2 * (uint64_t)SPLITS);
  RUN_EVERYWHERE(stacks_may_be_lists, 1);
  RUN_EVERYWHERE(errors_count_the_holders_rows, 3);
  if (ranks > 1) {
    RUN_EVERYWHERE(ranks_must_agree, 1);
    RUN_EVERYWHERE(ranks_must_agree_on_terms, 10);
  }
  RUN_EVERYWHERE(one_rank_cancels_at_any_time, 1);
  RUN_EVERYWHERE(cancelling_stops_the_others, 1);
  RUN_EVERYWHERE(any_allocation_may_fail, 1);
  MPI_Finalize();
  return rank == 0 ? check_finish() : 0;
}
