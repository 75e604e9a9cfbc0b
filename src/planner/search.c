/* Tries every pair of kernels that is worth trying. */
#include <math.h>
#include <string.h>

#include "fft/fft.h"
#include "layout/tiles.h"
#include "planes/planes.h"
#include "planner/planner.h"
#include "subgrids/subgrids.h"
#include "support/numeric.h"

enum { LEAST_SUPPORT = 4, LEAST_GRID = 2 * WG_TILE, KNOWN_GRIDS = 32 };

static const double most_sigma = 4; /* along u and v, unless asked for */

/* Planes that take less than this cannot repay the search for subgrids, and their filters. */
static const double least_plane_seconds = 0.04;

typedef struct searcher {
  const wg_problem *problem;
  wg_budget budget;
  int uses_subgrids;
  double bytes;
  const wg_kernel_spec *table, *end;
  /* By support along w: the first kernel within epsilon, and the last pair that was costed. */
  const wg_kernel_spec *first_good[WG_MAX_SUPPORT + 1];
  struct tried {
    int support;
    double w_sigma;
    int64_t dot_bytes;
  } tried[WG_MAX_SUPPORT + 1];
  wg_choice grids[KNOWN_GRIDS]; /* by sigma */
  int known_grids;
  wg_choice best;
} searcher;

static int64_t least_size(const wg_problem *problem, int axis, double sigma) {
  const double cells = ceil(sigma * (double)problem->sky->npix[axis] * (1 - 1e-12));
  return wg_max((int64_t)fmin(cells, 2.0 * WG_LARGEST_GRID),
                wg_max(wg_padded_side(problem->sky, axis), LEAST_GRID));
}

/* A slightly larger size may transform faster. */
static wg_choice grid_for(const wg_problem *problem, double sigma) {
  wg_choice grid = {.sigma = sigma};
  for (int axis = 0; axis < 2; axis++) {
    const int64_t first = wg_fft_size(least_size(problem, axis, sigma));
    const int64_t last = problem->tuning->grid ? first : first + first / 16;
    double least_cost = HUGE_VAL;
    for (int64_t size = first; size <= last; size = wg_fft_size(size + 1)) {
      const double seconds = wg_fft_seconds(problem, size);
      if (seconds * (double)size < least_cost) {
        least_cost = seconds * (double)size;
        grid.size[axis] = size;
        grid.fft_seconds[axis] = seconds;
      }
    }
  }
  return grid;
}

static wg_choice known_grid(searcher *search, double sigma) {
  for (int k = 0; k < search->known_grids; k++)
    if (search->grids[k].sigma == sigma)
      return search->grids[k];
  const wg_choice grid = grid_for(search->problem, sigma);
  if (search->known_grids < KNOWN_GRIDS)
    search->grids[search->known_grids++] = grid;
  return grid;
}

static void try_choice(searcher *search, wg_choice trial) {
  wg_fit_choice(search->problem, &trial, search->bytes);
  if (wg_is_better(&trial, &search->best, search->bytes))
    search->best = trial;
}

static void try_blocks(searcher *search, wg_choice trial) {
  const wg_problem *problem = search->problem;
  const double rise = wg_largest_rise(problem, &trial);
  if (rise + 1.5 > WG_MOST_FILTERS ||
      wg_expected_pad(&trial.aim, rise * trial.w_step) > 0.8 * WG_LARGEST_PAD)
    return;
  static const int64_t blocks[] = {2 * WG_TILE, 4 * WG_TILE, 5 * WG_TILE, WG_LARGEST_BLOCK};
  for (size_t k = 0; k < (problem->tuning->block ? 1 : WG_COUNT(blocks)); k++) {
    trial.block = problem->tuning->block ? problem->tuning->block : blocks[k];
    try_choice(search, trial);
  }
}

/* One slab, and then the fewest that keep the filters' spread within each of a few widths. */
static void try_slabs(searcher *search, wg_choice trial) {
  const wg_problem *problem = search->problem;
  const double error = wg_filter_error(&search->budget, trial.w_kernel);
  if (error == 0 || !wg_aim_filters(&trial.aim, problem->sky, trial.size, error))
    return;
  trial.slab_planes = problem->tuning->slab_planes ? problem->tuning->slab_planes : WG_ONE_SLAB;
  try_blocks(search, trial);
  static const double spreads[] = {34, 24, 16, 9}; /* cells */
  const double top = problem->points->highest_w / trial.w_step + 0.51;
  for (size_t k = 0; !problem->tuning->slab_planes && k < WG_COUNT(spreads); k++) {
    const double slabs = ceil(top * trial.w_step * trial.aim.slope / (2 * spreads[k]));
    const int64_t planes = 2 * (int64_t)ceil(top / wg_fmax(slabs, 1) / 2);
    if (planes == trial.slab_planes)
      continue;
    trial.slab_planes = planes;
    try_blocks(search, trial);
  }
}

static int is_hopeless(const searcher *search, const wg_choice *trial) {
  return search->best.bytes <= search->bytes &&
         wg_least_cost(search->problem, trial) >= search->best.cost;
}

/* Of those with one support along w, the lowest sigma that fits gives the fewest planes. */
static const wg_kernel_spec *first_fitting(const searcher *search, const wg_kernel_spec *kernel,
                                           int w_support) {
  const double room = search->budget.epsilon - search->budget.spent - 2 * kernel->error;
  for (const wg_kernel_spec *spec = search->first_good[w_support];
       spec && spec < search->end && spec->support == w_support; spec++)
    if (spec->error <= room && wg_fits_budget(&search->budget, kernel, spec))
      return spec;
  return NULL;
}

/* Kernels come in order of sigma. A larger grid must buy fewer planes or smaller dots. */
static int is_dominated(searcher *search, const wg_choice *trial) {
  struct tried *last = &search->tried[trial->w_kernel->support];
  if (last->support == trial->kernel->support && last->w_sigma <= trial->w_kernel->sigma &&
      last->dot_bytes <= trial->dot_bytes)
    return 1;
  *last = (struct tried){trial->kernel->support, trial->w_kernel->sigma, trial->dot_bytes};
  return 0;
}

static void try_w_kernels(searcher *search, wg_choice trial) {
  const wg_problem *problem = search->problem;
  const int forced = problem->tuning->w_support;
  for (int support = forced; support <= (forced ? forced : WG_MAX_SUPPORT); support++) {
    trial.w_kernel = first_fitting(search, trial.kernel, support);
    if (!trial.w_kernel)
      continue;
    trial.w_step = 1 / (2 * trial.w_kernel->sigma * problem->sky->half_depth);
    trial.dot_bytes = wg_dot_bytes(&search->budget, &trial);
    if (is_hopeless(search, &trial))
      return;
    if (problem->points->highest_w / trial.w_step >= WG_MOST_PLANES)
      continue;
    if (search->uses_subgrids)
      try_slabs(search, trial);
    else if (!is_dominated(search, &trial))
      try_choice(search, trial);
  }
}

static void try_kernels(searcher *search, const double range[2], double least_error) {
  const int forced = search->problem->tuning->support;
  memset(search->tried, 0, sizeof search->tried);
  for (const wg_kernel_spec *spec = search->table; spec < search->end; spec++) {
    if (spec->support < LEAST_SUPPORT || (forced && spec->support != forced) ||
        spec->sigma > range[1] * (1 + 1e-9) || spec->error < least_error ||
        2 * spec->error > search->budget.epsilon)
      continue;
    wg_choice trial = known_grid(search, fmax(spec->sigma, range[0]));
    trial.kernel = spec;
    trial.slab_planes = search->uses_subgrids ? WG_ONE_SLAB : 0;
    if (wg_max(trial.size[0], trial.size[1]) > WG_LARGEST_GRID)
      continue;
    trial.dot_bytes = search->budget.needs_w ? 0 : wg_dot_bytes(&search->budget, &trial);
    if (search->budget.needs_w)
      try_w_kernels(search, trial);
    else if (wg_fits_budget(&search->budget, spec, NULL))
      try_choice(search, trial);
  }
}

static void try_subgrids(searcher *search, const double range[2]) {
  const wg_switch wanted =
      search->problem->shuns_subgrids ? WG_NEVER : search->problem->tuning->subgrids;
  const wg_choice without = search->best;
  if (!search->budget.needs_w || wanted == WG_NEVER ||
      (wanted == WG_PLANNED && without.seconds[WG_PLANES] < least_plane_seconds))
    return;
  search->budget = wg_budget_with_subgrids(search->budget);
  search->uses_subgrids = 1;
  if (wanted == WG_ALWAYS)
    search->best = (wg_choice){.cost = HUGE_VAL, .bytes = HUGE_VAL};
  try_kernels(search, range, search->budget.epsilon / 300);
  if (!search->best.kernel)
    search->best = without;
}

/* A grid is rounded up to a size that transforms well, and a better kernel may then be free. */
static void use_whole_grid(searcher *search, double most) {
  const wg_problem *problem = search->problem;
  wg_choice *best = &search->best, trial = *best;
  for (int axis = 0; axis < 2; axis++)
    most = fmin((double)best->size[axis] / (double)problem->sky->npix[axis], most);
  for (trial.kernel++;
       trial.kernel < search->end && trial.kernel->support == best->kernel->support &&
       trial.kernel->sigma <= most;
       trial.kernel++) {
    trial.sigma = fmax(trial.kernel->sigma, best->sigma);
    if (trial.kernel->error < best->kernel->error && trial.kernel->degree <= best->kernel->degree &&
        wg_allows_error(problem, &trial, trial.kernel->error))
      *best = trial;
  }
}

static wgrid_status refuse(const wg_problem *problem, const double range[2]) {
  if (problem->options->sigma[1] > 0 || problem->tuning->grid || problem->tuning->support ||
      problem->tuning->w_support)
    return wg_fail(WGRID_ERROR_VALUE,
                   "sigma from %g to %g cannot meet epsilon %g; widen the range (1.5 to 2.5 serves "
                   "every epsilon) or leave it out",
                   range[0], range[1], problem->options->epsilon);
  return wg_fail(WGRID_ERROR_LIMIT,
                 "uvw reaches |w| = %g wavelengths at row %lld, which needs more than %d w planes "
                 "at this epsilon. Flag that row with mask, or image facets",
                 problem->points->highest_w, (long long)problem->samples->longest_row[2] + 1,
                 WG_MOST_PLANES);
}

wgrid_status wg_choose(const wg_problem *problem, double bytes, wg_choice *best) {
  const wgrid_options *options = problem->options;
  searcher search = {.problem = problem,
                     .budget = wg_make_budget(problem),
                     .bytes = bytes,
                     .best = {.cost = HUGE_VAL, .bytes = HUGE_VAL}};
  int count;
  search.table = wg_kernel_table(
      options->kernel == WGRID_KERNEL_ES ? WG_FAMILY_ES : WG_FAMILY_OPTIMAL, &count);
  search.end = search.table + count;
  for (int k = count - 1; k >= 0; k--)
    if (search.table[k].error <= search.budget.epsilon)
      search.first_good[search.table[k].support] = &search.table[k];
  double range[2] = {options->sigma[0], options->sigma[1] > 0 ? options->sigma[1] : most_sigma};
  if (problem->tuning->grid)
    range[0] = range[1] = (double)problem->tuning->grid / (double)problem->sky->npix[0];
  /* A kernel far better than it needs to be has a cheaper neighbour, if anything else fits. */
  try_kernels(&search, range, search.budget.epsilon / 300);
  if (!search.best.kernel)
    try_kernels(&search, range, 0);
  if (!search.best.kernel && options->sigma[1] > 0) { /* a low sigma may cost adjointness */
    search.budget.most_rms_gain = HUGE_VAL;
    try_kernels(&search, range, 0);
  }
  try_subgrids(&search, range);
  if (search.best.kernel)
    use_whole_grid(&search, range[1]);
  *best = search.best;
  return best->kernel ? WGRID_OK : refuse(problem, range);
}
