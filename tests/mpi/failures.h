/* Whatever goes wrong on one rank, all of them return the same error, and the plan stays good. */
#ifndef FAILURES_H
#define FAILURES_H

#include "holding.h"

static inline void expect_same_message(void) {
  char message[WG_MESSAGE_SIZE] = "";
  (void)snprintf(message, sizeof message, "%s", wgrid_message());
  CHECK(is_same_everywhere(message, sizeof message), "rank %d has \"%s\"", rank, message);
}

static inline const char *rank_words(int culprit) {
  static char words[32];
  (void)snprintf(words, sizeof words, "rank %d", culprit);
  return words;
}

#define CHECK_ALL_REFUSE(...) (CHECK_REFUSAL(__VA_ARGS__), expect_same_message())

static inline problem small_problem(uint64_t seed) {
  return problem_new(seed, 0, (dimensions){40, 6, 20, 16});
}

static inline void expect_still_good(const holding *held) {
  if (!CHECK_OK(apply(held, ADJOINT)))
    return;
  const reference exact = reference_of(held->whole);
  const double error = reference_error(&exact, ADJOINT, subject_result(&held->arrays, ADJOINT));
  CHECK(error <= problem_epsilon(held->whole), "the error is now %.3g", error);
}

static inline void bad_geometry_on_one_rank(uint64_t seed) {
  const problem p = small_problem(seed);
  const int culprit = (int)seed % ranks;
  holding held;
  hold(&held, &p, IN_TURN);
  held.arrays.options.epsilon = rank == culprit ? -1 : 0;
  CHECK_ALL_REFUSE(plan_with(&held, WGRID_SPLIT_W, 0), WGRID_ERROR_VALUE, rank_words(culprit),
                   "epsilon");
  if (rank == culprit)
    held.own.uvw.at[3 * 4 + 1] = NAN;
  store_arrays(&held);
  CHECK_ALL_REFUSE(plan_with(&held, WGRID_SPLIT_W, 0), WGRID_ERROR_VALUE, rank_words(culprit),
                   "uvw", "row 5");
  CHECK(!held.plan, "a failure left a plan");
  CHECK_ALL_REFUSE(wgrid_mpi_plan_create(rank == culprit ? NULL : &held.plan, MPI_COMM_WORLD, NULL,
                                         NULL, NULL, NULL, NULL),
                   WGRID_ERROR_VALUE, rank_words(culprit), "plan");
  CHECK_REFUSAL(wgrid_mpi_plan_create(&held.plan, MPI_COMM_NULL, NULL, NULL, NULL, NULL, NULL),
                WGRID_ERROR_VALUE, "MPI_COMM_NULL");
  CHECK_REFUSAL(wgrid_mpi_normal(NULL, NULL, NULL), WGRID_ERROR_VALUE, "plan");
}

static inline void bad_data_on_one_rank(uint64_t seed) {
  const problem p = small_problem(seed);
  const int culprit = (int)seed % ranks;
  holding held;
  hold(&held, &p, IN_TURN);
  if (!CHECK_OK(plan_with(&held, (wgrid_split)(seed % 3 + 1), 0)))
    return;
  holding bad = held;
  bad.own.vis = matrix_copy(held.own.vis);
  bad.own.image = matrix_copy(p.image);
  if (rank == culprit)
    bad.own.vis.at[2 * (6 * p.channels + 3)] = bad.own.image.at[2 * p.image.columns + 8] = INFINITY;
  store_arrays(&bad);
  CHECK_ALL_REFUSE(apply(&bad, ADJOINT), WGRID_ERROR_VALUE, rank_words(culprit), "vis", "row 7",
                   "channel 4");
  CHECK_ALL_REFUSE(apply(&bad, NORMAL), WGRID_ERROR_VALUE, rank_words(culprit), "pixel 3, 9");
  bad.arrays.output[FORWARD].view.shape[0] -= rank == culprit;
  CHECK_ALL_REFUSE(apply(&bad, FORWARD), WGRID_ERROR_SHAPE, rank_words(culprit), "vis");
  expect_still_good(&held);
  wgrid_mpi_plan_destroy(held.plan);
}

static inline void ranks_must_agree(uint64_t seed) {
  const problem p = small_problem(seed);
  const int is_odd = rank == ranks - 1;
  holding held, odd;
  hold(&held, &p, IN_TURN);
  odd = held;
  odd.arrays.field.npix[1] += is_odd;
  CHECK_ALL_REFUSE(plan_with(&odd, WGRID_SPLIT_W, 0), WGRID_ERROR_VALUE, rank_words(ranks - 1),
                   "npix");
  CHECK_ALL_REFUSE(plan_with(&held, (wgrid_split)is_odd, 0), WGRID_ERROR_VALUE, "split");
  odd.own.freq = matrix_copy(p.freq);
  odd.own.freq.at[2] += is_odd;
  odd.own.image = matrix_copy(p.image);
  odd.own.image.at[37] += is_odd;
  store_arrays(&odd);
  CHECK_ALL_REFUSE(plan_with(&odd, WGRID_SPLIT_W, 0), WGRID_ERROR_VALUE, "freq", "channel 3");
  if (!CHECK_OK(plan_with(&held, WGRID_SPLIT_W, 0)))
    return;
  odd.plan = held.plan;
  CHECK_ALL_REFUSE(apply(&odd, FORWARD), WGRID_ERROR_VALUE, "image differs");
  CHECK_ALL_REFUSE(apply(&held, is_odd ? ADJOINT : NORMAL), WGRID_ERROR_VALUE, "same call");
  expect_still_good(&held);
  wgrid_mpi_plan_destroy(held.plan);
}

/* Says yes once, when it has been asked that many times. */
static inline int count_down(void *left) {
  return --*(int64_t *)left == 0;
}

/* Plans and applies. A failed call must leave the plan good. */
static inline wgrid_status run_through(holding *held) {
  wgrid_status status = plan_with(held, WGRID_SPLIT_W, 0);
  for (direction way = FORWARD; way < DIRECTIONS && status == WGRID_OK; way++)
    status = apply(held, way);
  wgrid_mpi_plan *reweighted = NULL;
  if (status == WGRID_OK)
    status = wgrid_mpi_reweight(&reweighted, held->plan, &held->arrays.options.wgt);
  wgrid_mpi_plan_destroy(reweighted);
  if (status != WGRID_OK)
    expect_same_message();
  if (status != WGRID_OK && held->plan)
    expect_still_good(held);
  wgrid_mpi_plan_destroy(held->plan);
  held->plan = NULL;
  return status;
}

static inline void one_rank_cancels_at_any_time(uint64_t seed) {
  const problem p = small_problem(seed);
  holding held;
  hold(&held, &p, IN_TURN);
  int64_t left, stops = 0;
  held.arrays.options.callbacks = (wgrid_callbacks){.context = &left, .cancel = count_down};
  for (int has_asked = 1; has_asked; stops += has_asked) {
    left = rank == (int)seed % ranks ? stops + 1 : -1;
    const wgrid_status status = run_through(&held);
    has_asked = total_of(rank == (int)seed % ranks && left <= 0) > 0;
    CHECK_STATUS(status, has_asked ? WGRID_ERROR_CANCELLED : WGRID_OK);
  }
  CHECK(stops >= 5, "only %" PRId64 " steps could be cancelled", stops);
}

static inline int cancel_on_rank_0(void *is_armed) {
  return *(const int *)is_armed && rank == 0;
}

/* The others' direct sums have 1e11 terms each, so they must be stopped for this to end. */
static inline void cancelling_stops_the_others(uint64_t seed) {
  problem p = problem_new(seed, 0, (dimensions){1000 * (int64_t)ranks, 100, 1, 1});
  int is_armed = 0;
  p.options.method = WGRID_DIRECT;
  p.options.callbacks = (wgrid_callbacks){.context = &is_armed, .cancel = cancel_on_rank_0};
  holding held;
  hold(&held, &p, EQUAL_RUNS);
  held.arrays.field = (wgrid_field){{1000, 1000}, {1e-4, 1e-4}};
  held.arrays.output[ADJOINT] = stored_new(1000, 1000, (format){WGRID_FLOAT64, ROW_MAJOR});
  if (!CHECK_OK(plan_with(&held, WGRID_SPLIT_AUTO, 0)))
    return;
  is_armed = 1;
  CHECK_ALL_REFUSE(apply(&held, ADJOINT), WGRID_ERROR_CANCELLED, "rank 0");
  CHECK(isnan(subject_result(&held.arrays, ADJOINT).at[999999]), "rank %d went on to the end",
        rank);
  wgrid_mpi_plan_destroy(held.plan);
}

/* Rank 0 makes all that the others make, and more. On two ranks each of its allocations is tried;
 * on other numbers, some of the last rank's. */
static inline void any_allocation_may_fail(uint64_t seed) {
  problem p = problem_observed(seed, 0, (dimensions){40, 6, 20, 16});
  p.held.image_result.order = STRIDED;
  p.options.sigma[0] = 1.9, p.options.sigma[1] = 2; /* shortens the planner's search */
  holding held;
  hold(&held, &p, IN_TURN);
  const int is_culprit = rank == (ranks == 2 ? 0 : ranks - 1);
  for (int64_t n = 1, has_struck = 1; has_struck; n += ranks == 2 && !is_quick() ? 1 : 13) {
    wg_fail_allocation(is_culprit ? n : 0);
    const wgrid_status status = run_through(&held);
    has_struck = total_of(wg_fail_allocation(0) == 0 && is_culprit) > 0;
    CHECK_STATUS(status, has_struck ? WGRID_ERROR_MEMORY : WGRID_OK);
  }
}

#endif
