/* Asks the planner for a choice and builds it, within the memory allowed. */
#include "gridder/gridder.h"

#include <math.h>

#include "gridder/buffers.h"
#include "gridder/build.h"

/* By default a plan stays under this, unless more would make it much faster. */
static const double usual_bytes = 0.96 * (1 << 30), worthwhile_speedup = 2;

static const double first_aim = 0.9; /* of the limit, since estimates may be low */

void wg_gridder_free(wg_gridder *gridder) {
  wg_drop_choice(gridder);
  wg_arena_free(&gridder->point_arena);
}

static wgrid_status refuse(const wg_problem *problem, double needed, double available) {
  const double allowed = problem->options->max_memory;
  if (allowed > 0 && allowed < available)
    return wg_fail(WGRID_ERROR_MEMORY, "max_memory is %s, but this job needs %.0f bytes (%s)",
                   wg_format_bytes(allowed).text, needed, wg_format_bytes(1.01 * needed).text);
  return wg_fail(
      WGRID_ERROR_MEMORY,
      "this job needs %s of working memory, and this process can have %s; reduce npix or the data",
      wg_format_bytes(needed).text, wg_format_bytes(available).text);
}

/* Sets the limit on memory, and makes the first choice within it. */
static wgrid_status choose_limit(const wg_problem *problem, double most, double *limit,
                                 wg_choice *choice) {
  *limit = problem->options->max_memory > 0 ? most : fmin(usual_bytes, most);
  WG_TRY(wg_choose(problem, first_aim * *limit, choice));
  if (most / 2 <= *limit || choice->bytes < *limit / 4)
    return WGRID_OK;
  wg_choice larger;
  WG_TRY(wg_choose(problem, first_aim * most / 2, &larger));
  if (choice->bytes > *limit || choice->cost > worthwhile_speedup * larger.cost) {
    *choice = larger;
    *limit = most / 2;
  }
  return WGRID_OK;
}

/* `needed` is infinite if the choice cannot be built, and the planner must be asked again. */
static wgrid_status build(wg_gridder *gridder, wg_run *run, wg_problem *problem, double limit,
                          double *needed) {
  *needed = HUGE_VAL;
  WG_TRY(wg_build_choice(gridder, run, problem, limit));
  if (gridder->subgrids && problem->shuns_subgrids)
    return WGRID_OK;
  return wg_lay_out_buffers(gridder, run, problem, limit, needed);
}

/* The planner's estimates are not exact, so it may be asked again, to aim lower. `needed` ends
 * above `most` if that does not help. */
static wgrid_status aim_within(wg_gridder *gridder, wg_run *run, wg_problem *problem, double most,
                               double *needed) {
  enum { ATTEMPTS = 3 };
  wg_choice *choice = &gridder->choice;
  double limit;
  WG_TRY(choose_limit(problem, most, &limit, choice));
  for (int attempt = 1; attempt <= ATTEMPTS && choice->bytes <= limit; attempt++) {
    WG_TRY(build(gridder, run, problem, limit, needed));
    if (*needed <= limit)
      return WGRID_OK;
    if (*needed == HUGE_VAL)
      return aim_within(gridder, run, problem, most, needed);
    WG_TRY(wg_choose(problem, choice->bytes * limit / *needed * (1 - 0.1 * attempt), choice));
  }
  *needed = HUGE_VAL;
  return WGRID_OK;
}

/* Builds the plan that the planner takes to be its smallest. If that does not fit `most`, `needed`
 * becomes about the least limit at which a plan is found. */
static wgrid_status aim_lowest(wg_gridder *gridder, wg_run *run, wg_problem *problem, double most,
                               double *needed) {
  const double step = 1.25;
  WG_TRY(wg_choose(problem, 0, &gridder->choice));
  const double predicted = gridder->choice.bytes;
  *needed = ceil(1.5 * predicted);
  if (predicted > 2 * most && gridder->points.block_start[gridder->points.blocks] > 1 << 22)
    return WGRID_OK; /* do not spend long on an index that cannot fit */
  WG_TRY(build(gridder, run, problem, 0, needed));
  if (*needed == HUGE_VAL)
    return aim_lowest(gridder, run, problem, most, needed);
  double limit = fmax(predicted, most);
  while (*needed > step * step * limit) {
    limit = ceil(step * limit);
    double taken;
    WG_TRY(aim_within(gridder, run, problem, limit, &taken));
    *needed = taken <= limit ? limit : *needed;
  }
  return WGRID_OK;
}

/* What the plan may take of `available`, if it is to leave room for the larger of its results. */
static double beside_result(const wg_problem *problem, double available) {
  const double samples = (double)problem->samples->rows * (double)problem->samples->channels;
  const double pixels = (double)problem->sky->npix[0] * (double)problem->sky->npix[1];
  const double image = sizeof(double) * pixels, vis = 2 * sizeof(double) * samples;
  return available - (vis < 0.9 * available ? fmax(image, vis) : image);
}

static wgrid_status fit_in_memory(wg_gridder *gridder, wg_run *run, wg_problem *problem,
                                  double most, double available, double *needed) {
  const double modest = fmin(most, beside_result(problem, available));
  WG_TRY(aim_within(gridder, run, problem, modest, needed));
  return *needed <= modest ? WGRID_OK : aim_lowest(gridder, run, problem, most, needed);
}

wgrid_status wg_gridder_init(wg_gridder *gridder, wg_run *run, wg_isa isa, wg_problem *problem) {
  const wg_tuned *loops = wg_tuned_for(isa, problem->options->precision);
  const wg_switch fftw = problem->tuning->fftw;
  problem->machine = loops->machine;
  problem->uses_fftw =
      fftw ? fftw == WG_ALWAYS : isa == WG_PORTABLE || problem->options->fft == WGRID_FFT_FFTW;
  const double held = problem->bytes_held, available = 0.9 * wg_memory_available() + held;
  const double most =
      problem->options->max_memory > 0 ? fmin(problem->options->max_memory, available) : available;
  wg_compression compression;
  wg_budget_compression(problem, &compression);
  gridder->loops = loops;
  problem->points = &gridder->points;
  double least = HUGE_VAL, needed;
  do { /* with few rows and many channels, plain rows take less memory than the tables of taps */
    wg_gridder_free(gridder);
    WG_TRY(wg_choose_points(&gridder->points, &gridder->point_arena, run, problem->samples,
                            problem->sky, &compression));
    problem->bytes_held = held + (double)gridder->point_arena.bytes;
    WG_TRY(wg_take_survey(&problem->survey, run, &gridder->points));
    WG_TRY(fit_in_memory(gridder, run, problem, most, available, &needed));
    least = fmin(least, needed);
    compression.is_forbidden = 1;
  } while (needed > most && gridder->points.is_compressed && !compression.is_forced);
  if (needed > most) {
    gridder->least_bytes = least;
    return refuse(problem, least, available);
  }
  const double each_thread = (double)gridder->needs.scratch_bytes + sizeof(double);
  gridder->needs.most_threads = (int)fmin(run->nthreads, 1 + (most - needed) / each_thread);
  return WGRID_OK;
}
