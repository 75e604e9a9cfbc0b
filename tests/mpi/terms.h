/* The full operator across the ranks: stacks, spectra, beams, dishes and other weights. */
#ifndef MPI_TERMS_H
#define MPI_TERMS_H

#include "../c/terms/mixture.h"
#include "failures.h"

/* The rank's rows of a mixture, in `held` and `own`. */
static inline void hold_mixture(holding *held, mixture *own, const mixture *whole, dealing deal) {
  hold(held, &whole->base, deal);
  *own = *whole;
  own->base = held->own;
  own->vis = own_rows(held, whole->vis);
  own->beam_rows = own_rows(held, whole->beam_rows);
  held->arrays = mixture_subject(own);
}

static inline void expect_mixture_right(const holding *held, const mixture *whole, int promises) {
  matrix results[DIRECTIONS];
  for (direction way = FORWARD; way < DIRECTIONS; way++) {
    if (!CHECK_OK(apply(held, way)))
      return;
    results[way] = way == FORWARD ? gathered_vis(held) : mixture_result(whole, &held->arrays, way);
    CHECK(stored_gaps_are_clear(&held->arrays.output[way]), "a gap in the result was written");
    if (rank != ranks - 1)
      continue;
    const exact_result exact =
        mixture_exact(whole, way, way == ADJOINT ? whole->vis : whole->images);
    const double error = mixture_error(whole, &exact, results[way]);
    CHECK(error <= (way == NORMAL ? 2 : 1) * (problem_epsilon(&whole->base) + exact.rounding),
          "%s error %.3g", direction_names[way], error);
  }
  const double measure =
      ratio_of(inner_product_gap(results[FORWARD], whole->vis, whole->images, results[ADJOINT]),
               fmin(norm_of(whole->vis) * norm_of(results[FORWARD]),
                    norm_of(whole->images) * norm_of(results[ADJOINT])));
  CHECK(!(promises & ADJOINTNESS) || measure < adjointness_bound(&whole->base), "adjointness %.3g",
        measure);
}

static inline void any_mixture_with_any_split(uint64_t seed) {
  const int is_paper = seed % 3 == 0; /* where the adjointness is promised */
  mixture whole = is_paper ? mixture_random_on(problem_observed(seed, (int)(seed % MODES),
                                                                (dimensions){60, 9, 24, 20}))
                           : mixture_random(seed, 2e4);
  if (seed % 5 == 0 && whole.base.options.method == WGRID_GRIDDING)
    whole.base.options.normal = WGRID_NORMAL_CONVOLUTION;
  whole.base.options.fft = seed % 7 ? WGRID_FFT_AUTO : WGRID_FFT_FFTW;
  holding held;
  mixture own;
  hold_mixture(&held, &own, &whole, (dealing)(seed / SPLITS % DEALINGS));
  if (CHECK_OK(plan_with(&held, (wgrid_split)(seed % SPLITS), seed % 2 ? TINY_CHUNK : 0)))
    expect_mixture_right(&held, &whole, is_paper ? ADJOINTNESS : 0);
  wgrid_mpi_plan_destroy(held.plan);
}

/* Two layers, two beams and two slices, with no zeros. */
static inline mixture full_mixture(uint64_t seed) {
  mixture m = mixture_of(small_problem(seed));
  m.layers = m.beam_count = m.slices = 2;
  const problem *p = &m.base;
  matrix *const factors[] = {&m.spectrum, &m.beams, &m.beam_rows, &m.beam_channels};
  const int64_t heights[] = {p->channels, p->field.npix[0], p->rows, p->channels};
  for (int k = 0; k < 4; k++) {
    const matrix like = matrix_new(heights[k], k == 1 ? 2 * p->field.npix[1] : 2, k ? 2 : 1);
    *factors[k] = problem_draw_data(&m.base, like, WGRID_COMPLEX64);
  }
  mixture_draw_data(&m);
  return m;
}

/* The new plan is used after the first has gone, and keeps what that one left out. */
static inline void reweighted_plans_outlive_their_parents(uint64_t seed) {
  mixture whole = full_mixture(seed), own;
  problem_draw_weights(&whole.base, SAMPLE_WEIGHTS);
  problem_draw_flags(&whole.base);
  holding held;
  hold_mixture(&held, &own, &whole, seed % 2 ? IN_TURN : EQUAL_RUNS);
  if (!CHECK_OK(plan_with(&held, (wgrid_split)(seed % SPLITS), 0)))
    return;
  mixture changed = whole;
  changed.base.wgt = problem_draw_data(&changed.base, whole.base.wgt, WGRID_FLOAT64);
  const stored wgt = store(own_rows(&held, changed.base.wgt), (format){WGRID_FLOAT64, STRIDED});
  for (int64_t k = 0; k < matrix_length(whole.base.wgt); k++)
    changed.base.wgt.at[k] *= whole.base.wgt.at[k] != 0;
  holding other = held;
  if (CHECK_OK(wgrid_mpi_reweight(&other.plan, held.plan, &wgt.view))) {
    if (ranks > 1)
      CHECK_ALL_REFUSE(apply(rank ? &held : &other, NORMAL), WGRID_ERROR_VALUE, "reweighted");
    expect_mixture_right(&held, &whole, 0);
    wgrid_mpi_plan_destroy(held.plan);
    expect_mixture_right(&other, &changed, 0);
    wgrid_mpi_plan_destroy(other.plan);
  }
}

/* Every rank but the first has as many rows as channels; so may a part. */
static inline void vectors_stay_with_their_axis(uint64_t seed) {
  enum { CHANNELS = 6 };
  const int is_per_channel = seed % 2 == 0;
  problem p = problem_new(seed, 0, (dimensions){CHANNELS * (int64_t)ranks + 1, CHANNELS, 16, 16});
  p.weighting = SAMPLE_WEIGHTS;
  p.is_masked = 1;
  for (int64_t k = 0; k < p.rows * CHANNELS; k++) {
    const int64_t place = is_per_channel ? k % CHANNELS : k / CHANNELS;
    p.wgt.at[k] = (double)(1 + place);
    p.mask.at[k] = place != 2;
  }
  holding held;
  hold(&held, &p, IN_TURN);
  wgrid_options *options = &held.arrays.options;
  options->wgt.shape[!is_per_channel] = options->mask.shape[!is_per_channel] = 1;
  holding again = held;
  if (CHECK_OK(plan_with(&held, (wgrid_split)(seed / 2 % SPLITS), 0)) &&
      CHECK_OK(wgrid_mpi_reweight(&again.plan, held.plan, &options->wgt))) {
    expect_still_good(&held);
    expect_still_good(&again);
    wgrid_mpi_plan_destroy(again.plan);
  }
  wgrid_mpi_plan_destroy(held.plan);
}

/* Each slice in an array of its own. */
static inline void stacks_may_be_lists(uint64_t seed) {
  const problem p = small_problem(seed);
  holding held;
  hold(&held, &p, IN_TURN);
  const subject other = subject_of(&held.own), *s = &held.arrays;
  wgrid_array inputs[DIRECTIONS][2], outputs[DIRECTIONS][2];
  for (direction way = FORWARD; way < DIRECTIONS; way++) {
    inputs[way][0] = inputs[way][1] = s->input[way].view;
    outputs[way][0] = s->output[way].view, outputs[way][1] = other.output[way].view;
  }
  if (CHECK_OK(plan_with(&held, WGRID_SPLIT_W, 0)) &&
      CHECK_OK(wgrid_mpi_forward_stack(held.plan, 2, inputs[FORWARD], outputs[FORWARD])) &&
      CHECK_OK(wgrid_mpi_adjoint_stack(held.plan, 2, inputs[ADJOINT], outputs[ADJOINT])) &&
      CHECK_OK(wgrid_mpi_normal_stack(held.plan, 2, inputs[NORMAL], outputs[NORMAL])))
    for (direction way = FORWARD; way < DIRECTIONS; way++)
      CHECK(apply(&held, way) == WGRID_OK &&
                stored_fingerprint(&s->output[way]) == stored_fingerprint(&other.output[way]),
            "the second slice of %s is not the result of one call", direction_names[way]);
  CHECK_OK(wgrid_mpi_adjoint_stack(held.plan, 0, NULL, NULL));
  if (ranks > 1)
    CHECK_ALL_REFUSE(wgrid_mpi_normal_stack(held.plan, 1 + !rank, inputs[NORMAL], outputs[NORMAL]),
                     WGRID_ERROR_SHAPE, "stack of 1", "of 2");
  wgrid_mpi_plan_destroy(held.plan);
}

static inline void ranks_must_agree_on_terms(uint64_t seed) {
  static const char *const words[][2] = {{"spectrum", "channel 3, column 2"},
                                         {"beams", "pixel 1, 3 of beam 2"},
                                         {"beam_channels", "channel 2, column 1"},
                                         {"spectrum", "columns"},
                                         {"beam_channels", "columns"},
                                         {"dish", "rank 0"},
                                         {"pointing", "rank 0"},
                                         {"complex_image", "rank 0"},
                                         {"normal", "rank 0"},
                                         {"fft", "rank 0"}};
  const int odd = rank == ranks - 1 ? (int)seed : 0;
  mixture whole = full_mixture(1), own;
  whole.spectrum.at[5] += odd == 1;
  whole.beams.at[2 * (whole.base.field.npix[1] + 2) + 1] += odd == 2;
  whole.beam_channels.at[4] += odd == 3;
  holding held;
  hold_mixture(&held, &own, &whole, IN_TURN);
  wgrid_options *options = &held.arrays.options;
  options->spectrum.shape[1] -= odd == 4;
  options->beam_channels.type = odd == 5 ? WGRID_NONE : options->beam_channels.type;
  options->dish = 1 + (odd == 6);
  options->pointing[1] = odd == 7 ? 0.01 : 0;
  options->complex_image = odd == 8;
  options->normal = odd == 9 ? WGRID_NORMAL_CONVOLUTION : WGRID_NORMAL_GRIDDING;
  options->fft = odd == 10 ? WGRID_FFT_FFTW : WGRID_FFT_AUTO;
  CHECK_ALL_REFUSE(plan_with(&held, WGRID_SPLIT_W, 0), WGRID_ERROR_VALUE, rank_words(ranks - 1),
                   words[seed - 1][0], words[seed - 1][1]);
}

static inline void errors_count_the_holders_rows(uint64_t seed) {
  const int culprit = (int)seed % ranks;
  mixture whole = full_mixture(seed), own;
  holding held;
  hold_mixture(&held, &own, &whole, IN_TURN);
  const subject *s = &held.arrays;
  const double bad = rank == culprit ? (double)NAN : 1;
  if (!CHECK_OK(plan_with(&held, (wgrid_split)(seed % 3 + 1), 0)))
    return;
  wg_set(&s->input[ADJOINT].elements, 6, whole.base.channels + 3, bad, 0);
  CHECK_ALL_REFUSE(apply(&held, ADJOINT), WGRID_ERROR_VALUE, rank_words(culprit),
                   "row 7, channel 4 of slice 2");
  own.base.wgt.at[4 * whole.base.channels + 1] = bad;
  const stored wgt = store(own.base.wgt, (format){WGRID_FLOAT32, COLUMN_MAJOR});
  wgrid_mpi_plan *other;
  CHECK_ALL_REFUSE(wgrid_mpi_reweight(&other, held.plan, &wgt.view), WGRID_ERROR_VALUE,
                   rank_words(culprit), "wgt", "row 5, channel 2");
  CHECK_ALL_REFUSE(wgrid_mpi_reweight(&other, held.plan, rank == culprit ? &s->uvw.view : NULL),
                   WGRID_ERROR_SHAPE, rank_words(culprit), "wgt");
  CHECK(!other, "a failure left a plan");
  wg_set(&s->options.beam_rows, 2, 1, bad, 0);
  CHECK_ALL_REFUSE(plan_with(&held, WGRID_SPLIT_W, 0), WGRID_ERROR_VALUE, rank_words(culprit),
                   "beam_rows", "row 3");
}

#endif
