/* How near the planner comes to the best plan that a local search finds.
 *
 * Usage: plan_search SECONDS [fftw], in a folder of the raw files that hosts.py writes.
 *
 * The search times a kept plan's adjoint. The machine's speed drifts, so each candidate is compared
 * with timings of the planner's plan just before and after it. The winner is then timed afresh, in
 * both directions, since the least of many noisy ratios is too low. Only the search keeps to
 * SECONDS. */
#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "plan/plan.h"
#include "plan/tuning.h"
#include "support/array.h"
#include "support/numeric.h"

enum { MOST_CANDIDATES = 64, REMATCHES = 3 };

static const double least_timed_seconds = 0.3;
static const double worthwhile_ratio = 0.93; /* a candidate becomes the centre of the search */
static const double hopeless_ratio = 1.5;    /* a candidate predicted this slow is not timed */
static const double most_bytes = 0x1p30;     /* nor is one that breaks the default's bound */

typedef struct workload {
  wg_arena arena;
  wgrid_array uvw, freq, image, dirty, vis, model;
  wgrid_field field;
  wgrid_options options;
} workload;

static void require(int holds, const char *problem) {
  if (holds)
    return;
  (void)fprintf(stderr, "plan_search: %s\n", problem);
  exit(EXIT_FAILURE);
}

static void require_ok(wgrid_status status) {
  require(status == WGRID_OK, wgrid_message());
}

static wgrid_array new_matrix(workload *work, wgrid_type type, int64_t rows, int64_t columns) {
  void *data = wg_allocate(&work->arena, rows * columns, (size_t)wg_type_size(type));
  require(data != NULL, wgrid_message());
  return wgrid_row_major(data, type, rows, columns);
}

static wgrid_array read_matrix(workload *work, const char *name, int64_t rows, int64_t columns) {
  void *data = new_matrix(work, WGRID_FLOAT64, rows, columns).data;
  FILE *file = fopen(name, "rb");
  const size_t count = (size_t)(rows * columns);
  require(file && fread(data, sizeof(double), count, file) == count, "a file is missing or short");
  (void)fclose(file);
  return wgrid_column_major(data, WGRID_FLOAT64, rows, columns);
}

/* Repeats a block of rows. `imaginary` may be NULL. */
static wgrid_array repeat_rows(workload *work, wgrid_type type, int64_t rows, wgrid_array block,
                               const wgrid_array *imaginary) {
  const int64_t columns = block.shape[1], row_bytes = columns * (int64_t)wg_type_size(type);
  const wgrid_array result = new_matrix(work, type, rows, columns);
  char *bytes = result.data;
  for (int64_t row = 0; row < block.shape[0]; row++)
    for (int64_t c = 0; c < columns; c++)
      if (type == WGRID_BOOL)
        bytes[row * columns + c] = (char)(wg_get(&block, row, c) != 0);
      else
        wg_set(&result, row, c, wg_get(&block, row, c), imaginary ? wg_get(imaginary, row, c) : 0);
  for (int64_t row = block.shape[0]; row < rows; row++)
    memcpy(bytes + row * row_bytes, bytes + row % block.shape[0] * row_bytes, (size_t)row_bytes);
  return result;
}

static void read_workload(workload *work) {
  enum { ROWS, CHANNELS, BLOCK, NPIX = 4, PIXSIZE, EPSILON, THREADS, SINGLE, HAS_W, FLAGGED, ALL };
  const double *given = read_matrix(work, "settings", ALL, 1).data;
  const int64_t rows = (int64_t)given[ROWS], channels = (int64_t)given[CHANNELS];
  const int64_t block = (int64_t)given[BLOCK], npix = (int64_t)given[NPIX];
  const int is_single = given[SINGLE] != 0;
  const wgrid_type real_type = is_single ? WGRID_FLOAT32 : WGRID_FLOAT64;
  const wgrid_type complex_type = is_single ? WGRID_COMPLEX64 : WGRID_COMPLEX128;
  const wgrid_array imaginary = read_matrix(work, "imaginary", block, channels);
  work->uvw = read_matrix(work, "uvw", rows, 3);
  work->freq = read_matrix(work, "freq", channels, 1);
  work->image = repeat_rows(work, real_type, npix, read_matrix(work, "image", npix, npix), NULL);
  work->dirty = repeat_rows(work, real_type, npix, work->image, NULL);
  const wgrid_array real = read_matrix(work, "real", block, channels);
  work->vis = repeat_rows(work, complex_type, rows, real, &imaginary);
  work->model = repeat_rows(work, complex_type, rows, real, NULL);
  work->field = (wgrid_field){{npix, npix}, {given[PIXSIZE], given[PIXSIZE]}};
  wgrid_options *options = &work->options;
  wgrid_options_init(options, sizeof *options);
  options->epsilon = given[EPSILON];
  options->nthreads = (int)given[THREADS];
  options->precision = is_single ? WGRID_SINGLE : WGRID_DOUBLE;
  options->do_wgridding = given[HAS_W] != 0;
  if (given[FLAGGED] != 0)
    options->mask =
        repeat_rows(work, WGRID_BOOL, rows, read_matrix(work, "mask", block, channels), NULL);
}

/* ---- Timing ---- */

typedef struct candidate {
  wg_tuning tuning;
  wg_choice choice;
  wg_figures figures;
  double stages[WG_STAGES], seconds;
  double ratio; /* of its seconds to those of the planner's plan */
} candidate;

typedef struct search {
  const workload *work;
  wgrid_plan *planned;
  candidate tried[MOST_CANDIDATES]; /* the first is the planner's */
  int count, timed;
} search;

/* NULL if the tuning cannot meet epsilon. */
static wgrid_plan *plan_for(const workload *work, candidate *made) {
  wgrid_plan *plan;
  const wgrid_status status = wg_plan_create_tuned(&plan, &work->uvw, &work->freq, &work->field,
                                                   &work->options, &made->tuning);
  if (status == WGRID_ERROR_VALUE)
    return NULL;
  require_ok(status);
  require(wg_plan_gridder(plan) != NULL, "the workload has nothing to grid");
  made->choice = wg_plan_gridder(plan)->choice;
  made->figures = plan->figures;
  return plan;
}

/* Of several rounds, the fastest counts. */
static void time_plan(const workload *work, wgrid_plan *plan, int is_forward, candidate *timed) {
  timed->seconds = HUGE_VAL;
  const double end = wg_seconds() + least_timed_seconds;
  do {
    require_ok(is_forward ? wgrid_forward(plan, &work->image, &work->model)
                          : wgrid_adjoint(plan, &work->vis, &work->dirty));
    if (plan->figures.total_seconds < timed->seconds)
      memcpy(timed->stages, plan->figures.seconds, sizeof timed->stages);
    timed->seconds = fmin(plan->figures.total_seconds, timed->seconds);
  } while (wg_seconds() < end);
}

/* A plan's first call also touches its workspace. */
static void warm_up(const workload *work, wgrid_plan *plan) {
  require(plan != NULL, wgrid_message());
  require_ok(wgrid_adjoint(plan, &work->vis, &work->dirty));
}

/* Times a new plan and destroys it, and then times the planner's again. */
static void compare(search *state, wgrid_plan *plan, candidate *challenger) {
  const double before = state->tried->seconds;
  warm_up(state->work, plan);
  time_plan(state->work, plan, 0, challenger);
  time_plan(state->work, state->planned, 0, state->tried);
  wgrid_plan_destroy(plan);
  challenger->ratio = 2 * challenger->seconds / (before + state->tried->seconds);
}

static void print_heading(void) {
  printf("Stages are in seconds, predicted/measured. The first plan is the planner's.\n");
  printf("%2s %3s %5s %5s %7s %6s %8s %4s %6s %4s %13s %13s %13s %13s %7s %5s\n", "W", "Ww", "grid",
         "sigma", "w_sigma", "slabs", "points", "dots", "window", "MiB", "channels", "spread",
         "planes", "image", "seconds", "ratio");
}

static void print_plan(const candidate *shown) {
  const wg_figures *figures = &shown->figures;
  printf("%2.0f %3.0f %5.0f %5.2f %7.2f %6.0f %8.3g %4d %6" PRId64 " %4.0f",
         figures->gridder.support, figures->gridder.w_support, figures->gridder.grid[0],
         figures->gridder.sigma, figures->gridder.w_sigma, figures->gridder.slabs,
         figures->gridder.points, shown->choice.uses_dots, shown->choice.window,
         figures->memory / 0x1p20);
}

static void print_timed(const candidate *shown) {
  print_plan(shown);
  for (int stage = 0; stage < WG_STAGES; stage++)
    printf(" %6.4f/%6.4f", shown->choice.seconds[stage] / shown->figures.nthreads,
           shown->stages[stage]);
  printf(" %7.4f %5.2f\n", shown->seconds, shown->ratio);
}

/* ---- The search ---- */

typedef enum move {
  LESS_SUPPORT,
  MORE_SUPPORT,
  LESS_W_SUPPORT,
  MORE_W_SUPPORT,
  OTHER_RECORDS,
  OTHER_SUBGRIDS,
  SMALLER_GRID,
  LARGER_GRID,
  NEXT_GRID,
  ALWAYS_COMPRESS,
  NEVER_COMPRESS,
  MOVES
} move;

/* A move along the kernels and the grid leaves what depends on it to the planner. */
static wg_tuning neighbour_of(const candidate *centre, move step) {
  wg_tuning near = centre->tuning;
  const int support = (int)centre->figures.gridder.support,
            w_support = (int)centre->figures.gridder.w_support;
  const int64_t grid = centre->choice.size[0];
  if (step == LESS_SUPPORT || step == MORE_SUPPORT) {
    near.support = support + (step == MORE_SUPPORT ? 1 : -1);
    near.grid = 0;
  } else if (step == LESS_W_SUPPORT || step == MORE_W_SUPPORT) {
    near.w_support = w_support ? w_support + (step == MORE_W_SUPPORT ? 1 : -1) : 0;
  } else if (step == OTHER_RECORDS) {
    near.dots = centre->choice.uses_dots ? WG_NEVER : WG_ALWAYS;
  } else if (step == OTHER_SUBGRIDS) {
    near.subgrids = centre->choice.slab_planes ? WG_NEVER : WG_ALWAYS;
  } else if (step == ALWAYS_COMPRESS || step == NEVER_COMPRESS) {
    near.compress = step == ALWAYS_COMPRESS ? WG_ALWAYS : WG_NEVER;
  } else {
    near.grid = wg_fft_size(step == NEXT_GRID     ? grid + 1
                            : step == LARGER_GRID ? grid + grid / 8
                                                  : grid - grid / 8);
    near.support = 0;
  }
  return near;
}

static int is_same_tuning(const wg_tuning *a, const wg_tuning *b) {
  return a->support == b->support && a->w_support == b->w_support && a->grid == b->grid &&
         a->dots == b->dots && a->compress == b->compress && a->subgrids == b->subgrids;
}

static int is_same_plan(const candidate *a, const candidate *b) {
  return a->choice.kernel == b->choice.kernel && a->choice.w_kernel == b->choice.w_kernel &&
         a->choice.size[0] == b->choice.size[0] && a->choice.uses_dots == b->choice.uses_dots &&
         a->choice.slab_planes == b->choice.slab_planes &&
         a->figures.gridder.points == b->figures.gridder.points;
}

/* Adds the tuning to those tried. Its ratio is infinite unless it gives a new plan. */
static const candidate *try_tuning(search *state, wg_tuning tuning) {
  for (int k = 0; k < state->count; k++)
    if (is_same_tuning(&state->tried[k].tuning, &tuning))
      return &state->tried[k];
  candidate *next = &state->tried[state->count++];
  *next = (candidate){.tuning = tuning, .ratio = HUGE_VAL};
  wgrid_plan *plan = plan_for(state->work, next);
  int is_new = plan != NULL;
  for (const candidate *old = state->tried; old < next; old++)
    is_new &= !is_same_plan(old, next);
  const double predicted = next->choice.cost / state->tried->choice.cost;
  const int fits = next->figures.memory <= fmax(most_bytes, state->tried->figures.memory);
  if (is_new && fits && predicted < hopeless_ratio) {
    compare(state, plan, next);
    print_timed(next);
    state->timed++;
    return next;
  }
  wgrid_plan_destroy(plan);
  if (is_new) {
    print_plan(next);
    printf(" not timed: predicted to take %.1f times as long%s\n", predicted,
           fits ? "" : ", and over 1 GiB");
  }
  return next;
}

/* Returns whether it ended for want of a better neighbour. */
static int descend(search *state, double end) {
  const candidate *centre = state->tried;
  for (int step = 0, idle = 0; idle < MOVES; step++, idle++) {
    if (wg_seconds() > end || state->count == MOST_CANDIDATES)
      return 0;
    const candidate *next = try_tuning(state, neighbour_of(centre, (move)(step % MOVES)));
    if (next->ratio < worthwhile_ratio * centre->ratio) {
      centre = next;
      idle = -1;
    }
  }
  return 1;
}

static int by_size(const void *first, const void *second) {
  const double a = *(const double *)first, b = *(const double *)second;
  return (a > b) - (a < b);
}

/* The planner's time over the challenger's, for both directions together. */
static double rematch(const search *state, wgrid_plan *plan) {
  double seconds[2] = {0};
  for (int turn = 0; turn < 4; turn++) {
    candidate timed;
    time_plan(state->work, turn % 2 ? plan : state->planned, turn / 2, &timed);
    seconds[turn % 2] += timed.seconds;
  }
  return seconds[0] / seconds[1];
}

static void report_best(const search *state) {
  candidate best = state->tried[0];
  for (int k = 1; k < state->count; k++)
    best = state->tried[k].ratio < best.ratio ? state->tried[k] : best;
  printf("planner / best = %.2f in the search\n", 1 / best.ratio);
  if (best.ratio >= worthwhile_ratio)
    return;
  wgrid_plan *plan = plan_for(state->work, &best);
  warm_up(state->work, plan);
  double ratios[REMATCHES];
  for (int k = 0; k < REMATCHES; k++)
    ratios[k] = rematch(state, plan);
  wgrid_plan_destroy(plan);
  qsort(ratios, REMATCHES, sizeof *ratios, by_size);
  printf("planner / best = %.2f afresh (%.2f to %.2f)\n", ratios[REMATCHES / 2], ratios[0],
         ratios[REMATCHES - 1]);
}

/* The planner's kernels and grid, with FFTW in place of the radix passes. */
static void report_fftw(search *state) {
  const wg_gridder_figures *planned = &state->tried->figures.gridder;
  candidate other = {.tuning = {.fftw = WG_ALWAYS,
                                .support = (int)planned->support,
                                .w_support = (int)planned->w_support,
                                .grid = (int64_t)planned->grid[0]}};
  wgrid_plan *plan = plan_for(state->work, &other);
  if (!plan)
    return;
  compare(state, plan, &other);
  print_timed(&other);
  printf("with FFTW, a call takes %.2f times as long\n", other.ratio);
}

int main(int argc, char **argv) {
  static workload work;
  static search state = {.work = &work, .tried = {{.ratio = 1}}, .count = 1};
  const double seconds = argc == 2 || argc == 3 ? strtod(argv[1], NULL) : 0;
  require(seconds > 0, "usage: plan_search SECONDS [fftw]");
  (void)setvbuf(stdout, NULL, _IOLBF, 0);
  read_workload(&work);
  const double end = wg_seconds() + seconds;
  state.planned = plan_for(&work, state.tried);
  warm_up(&work, state.planned);
  time_plan(&work, state.planned, 0, state.tried);
  print_heading();
  print_timed(state.tried);
  const int is_complete = descend(&state, end);
  printf("The search timed %d other plans, and %s.\n", state.timed,
         is_complete ? "ended at a local best" : "was cut short");
  report_best(&state);
  if (argc == 3)
    report_fftw(&state);
  wgrid_plan_destroy(state.planned);
  wg_arena_free(&work.arena);
  return 0;
}
