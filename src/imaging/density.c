/* The tiles are cut into portions, each with a grid of its own, and the grids are then added in
 * order. Their number depends on the samples alone, so the bits do not depend on the threads. */
#include "imaging/density.h"

#include <math.h>
#include <string.h>

#include "support/numeric.h"
#include "support/random.h"

enum { FIRST_SLOTS = 1024, POLL_EVERY = 1 << 20, MOST_PORTIONS = 16, CELLS_PER_TASK = 1 << 14 };

enum { CHAINS = 4 };

/* Indices are whole doubles, as no integer holds those of every valid sample. */
typedef struct wg_far_cell {
  double index[2];
  double sum; /* 0 in a free slot */
} far_cell;

static int64_t cells_of(const wg_density *density) {
  return 2 * density->reach[0] * density->reach[1];
}

/* floor(x), modulo 2^64, in operations that every vector unit has. The sum holds the nearest whole
 * number in its low bits. If |x| is over 2^51, the result is wrong, but no nearer to 0 than that.
 */
WG_LOOP uint64_t floor_of(double x) {
  const double shift = 0x1.8p52, sum = x + shift;
  uint64_t bits, shift_bits;
  memcpy(&bits, &sum, sizeof bits);
  memcpy(&shift_bits, &shift, sizeof shift_bits);
  return bits - shift_bits - (sum - shift > x);
}

/* Each sample's place in the grid, or the last place if it is beyond. */
WG_LOOP void find_places(const wg_density *density, const wg_sliver *sliver,
                         int32_t places[restrict WG_SLIVER]) {
  const uint64_t half_row = (uint64_t)density->reach[0], rows = (uint64_t)density->reach[1];
  const uint64_t row = 2 * half_row, beyond = row * rows;
  const int64_t count = sliver->count;
#pragma omp simd
  for (int64_t k = 0; k < count; k++) {
    const uint64_t i = floor_of(wg_wavelengths(sliver, 0, k) * density->width[0]) + half_row;
    const uint64_t j = floor_of(wg_wavelengths(sliver, 1, k) * density->width[1]);
    places[k] = (int32_t)(((i < row) & (j < rows)) ? j * row + i : beyond);
  }
}

WG_VARIANTS(locate, sliver->selection->isa, find_places, (density, sliver, places),
            const wg_density *density, const wg_sliver *sliver, int32_t places[WG_SLIVER])

/* A loop that uses the cells waits for a few at a time; this one asks for them all at once. */
WG_LOOP void fetch_cells(const double *grid, const int32_t *places, int64_t count) {
#pragma GCC unroll 8
  for (int64_t k = 0; k < count; k++)
    __builtin_prefetch(&grid[places[k]]);
}

static void index_of(const wg_density *density, const wg_sliver *sliver, int64_t k,
                     double index[2]) {
  /* Adding 0 turns -0 into 0. */
  for (int axis = 0; axis < 2; axis++)
    index[axis] = floor(wg_wavelengths(sliver, axis, k) * density->width[axis]) + 0.0;
}

/* The cell's slot, or the free one where it belongs. `slots` is a power of two. */
static far_cell *far_slot(far_cell *table, int64_t slots, const double index[2]) {
  uint64_t bits[2];
  memcpy(bits, index, sizeof bits);
  for (uint64_t at = wg_scramble(wg_scramble(bits[0]) ^ bits[1]);; at++) {
    far_cell *cell = &table[at & (uint64_t)(slots - 1)];
    if (cell->sum == 0 || (cell->index[0] == index[0] && cell->index[1] == index[1]))
      return cell;
  }
}

void wg_density_of(const wg_density *density, const wg_sliver *sliver, double sums[WG_SLIVER]) {
  int32_t places[WG_SLIVER];
  locate(density, sliver, places);
  fetch_cells(density->grid, places, sliver->count);
#pragma GCC unroll 8
  for (int64_t k = 0; k < sliver->count; k++)
    sums[k] = density->grid[places[k]];
  for (int64_t k = 0; density->table && k < sliver->count; k++)
    if (places[k] == cells_of(density) && sliver->wgt[k] != 0) {
      double index[2];
      index_of(density, sliver, k, index);
      sums[k] = far_slot(density->table, density->slots, index)->sum;
    }
}

typedef struct density_builder {
  wg_density *density;
  const wg_selection *selection;
  wg_run *run;
  double unit; /* the largest weight: in units of it, the squares of sums stay in range */
  int64_t portions;
  double *grids[MOST_PORTIONS];
  uint8_t *has_far;     /* for each tile */
  double (*moments)[2]; /* the sum of W and of W^2, for each task over the cells */
  wgrid_status status;
} density_builder;

/* ---- The grid ---- */

typedef struct portion_grid {
  const wg_density *density;
  double *grid;
} portion_grid;

/* Neighbouring channels mostly share a cell, and each addition to it would wait for the last. So
 * CHAINS parts of the sliver take turns. */
static void add_sliver(void *context, const wg_sliver *sliver, int thread) {
  (void)thread;
  const portion_grid *own = context;
  if (!sliver->is_live)
    return;
  int32_t places[WG_SLIVER];
  locate(own->density, sliver, places);
  fetch_cells(own->grid, places, sliver->count);
  const int64_t apart = sliver->count / CHAINS;
  for (int64_t first = 0; first < apart; first++)
#pragma GCC unroll 8
    for (int64_t chain = 0; chain < CHAINS; chain++)
      own->grid[places[first + chain * apart]] += sliver->wgt[first + chain * apart];
  for (int64_t k = CHAINS * apart; k < sliver->count; k++)
    own->grid[places[k]] += sliver->wgt[k];
}

static void add_portion(void *context, int64_t portion, int thread) {
  const density_builder *build = context;
  portion_grid own = {build->density, build->grids[portion]};
  double *beyond = &own.grid[cells_of(build->density)];
  const int64_t tiles = wg_count_tiles(build->selection);
  const int64_t end = tiles * (portion + 1) / build->portions;
  for (int64_t tile = tiles * portion / build->portions;
       tile < end && !wg_run_should_stop(build->run, thread); tile++) {
    wg_read_tile(build->selection, tile, add_sliver, &own, thread);
    build->has_far[tile] = *beyond != 0;
    *beyond = 0;
  }
}

static void add_moments(double moments[2], double value) {
  moments[0] += value;
  moments[1] += value * value;
}

static void add_grids(void *context, int64_t task, int thread) {
  (void)thread;
  const density_builder *build = context;
  const int64_t first = task * CELLS_PER_TASK;
  const int64_t end = wg_min(first + CELLS_PER_TASK, cells_of(build->density));
  double *grid = build->grids[0], moments[2] = {0, 0};
  for (int64_t portion = 1; portion < build->portions; portion++)
    for (int64_t cell = first; cell < end; cell++)
      grid[cell] += build->grids[portion][cell];
  for (int64_t cell = first; cell < end; cell++)
    if (grid[cell] != 0)
      add_moments(moments, grid[cell] / build->unit);
  memcpy(build->moments[task], moments, sizeof moments);
}

/* The grid ends at the samples' limit, or at the image's if they are few for that. Samples that are
 * few even then go to the table alone. */
static void choose_reach(wg_density *density, const wg_selection *selection, double samples,
                         const wgrid_field *field) {
  double reach[2];
  for (int axis = 0; axis < 2; axis++)
    reach[axis] = 1 + floor(wg_selection_reach(selection, axis) * density->width[axis]);
  if (!(2 * reach[0] * reach[1] <= fmin(samples, 0x1p29)))
    for (int axis = 0; axis < 2; axis++)
      reach[axis] = fmin(reach[axis], 1 + floor((double)field->npix[axis] / 2));
  const int has_grid = 2 * reach[0] * reach[1] <= fmin(16 * samples, 0x1p30 - 1);
  for (int axis = 0; axis < 2; axis++)
    density->reach[axis] = has_grid ? (int64_t)reach[axis] : 0;
}

/* The grids that are added to the first take at most 4 bytes a sample. */
static wgrid_status fill_grid(density_builder *build, int64_t samples, double fraction) {
  wg_density *density = build->density;
  const int64_t cells = cells_of(density), tasks = wg_ceil_div(cells, CELLS_PER_TASK);
  build->portions = 1;
  while (build->portions < MOST_PORTIONS &&
         2 * (2 * build->portions - 1) * wg_max(cells, CELLS_PER_TASK) <= samples)
    build->portions *= 2;
  WG_TRY(wg_require_memory((double)(build->portions * cells) * sizeof *density->grid,
                           "the grid of weights"));
  for (int64_t portion = 0; portion < build->portions; portion++)
    WG_NEW(&density->arena, build->grids[portion], cells + 1);
  WG_NEW(&density->arena, build->has_far, wg_count_tiles(build->selection));
  WG_NEW(&density->arena, build->moments, tasks);
  wg_run_expect(build->run, fraction);
  WG_TRY(wg_parallel_singly(build->run, build->portions, add_portion, build));
  WG_TRY(wg_parallel(build->run, tasks, add_grids, build));
  density->grid = build->grids[0];
  for (int64_t portion = 1; portion < build->portions; portion++)
    wg_release(&density->arena, build->grids[portion]);
  return WGRID_OK;
}

/* ---- The cells beyond it ---- */

static wgrid_status poll_now_and_then(wg_run *run, int64_t step) {
  return step % POLL_EVERY ? WGRID_OK : wg_run_poll(run, run->done);
}

static wgrid_status grow_table(wg_density *density, wg_run *run) {
  const int64_t slots = wg_max(2 * density->slots, FIRST_SLOTS);
  far_cell *table;
  WG_TRY(wg_require_memory((double)slots * sizeof *table, "weighting the longest baselines"));
  WG_NEW(&density->arena, table, slots);
  for (int64_t k = 0; k < density->slots; k++) {
    if (density->table[k].sum != 0)
      *far_slot(table, slots, density->table[k].index) = density->table[k];
    WG_TRY(poll_now_and_then(run, k));
  }
  wg_release(&density->arena, density->table);
  density->table = table;
  density->slots = slots;
  return WGRID_OK;
}

static wgrid_status add_far(wg_density *density, wg_run *run, const wg_sliver *sliver, int64_t k) {
  double index[2];
  index_of(density, sliver, k, index);
  if (2 * density->used >= density->slots)
    WG_TRY(grow_table(density, run));
  far_cell *cell = far_slot(density->table, density->slots, index);
  density->used += cell->sum == 0;
  *cell = (far_cell){{index[0], index[1]}, cell->sum + sliver->wgt[k]};
  return WGRID_OK;
}

static void add_far_sliver(void *context, const wg_sliver *sliver, int thread) {
  (void)thread;
  density_builder *build = context;
  int32_t places[WG_SLIVER];
  locate(build->density, sliver, places);
  for (int64_t k = 0; k < sliver->count && build->status == WGRID_OK; k++)
    if (places[k] == cells_of(build->density) && sliver->wgt[k] != 0)
      build->status = add_far(build->density, build->run, sliver, k);
}

static wgrid_status fill_table(density_builder *build) {
  for (int64_t tile = 0; tile < wg_count_tiles(build->selection); tile++) {
    if (!build->has_far[tile])
      continue;
    wg_read_tile(build->selection, tile, add_far_sliver, build, 0);
    WG_TRY(build->status);
    WG_TRY(wg_run_poll(build->run, build->run->done));
  }
  return WGRID_OK;
}

static wgrid_status find_mean(const density_builder *build) {
  wg_density *density = build->density;
  double moments[2] = {0, 0};
  for (int64_t task = 0; task < wg_ceil_div(cells_of(density), CELLS_PER_TASK); task++)
    for (int power = 0; power < 2; power++)
      moments[power] += build->moments[task][power];
  for (int64_t k = 0; k < density->slots; k++) {
    add_moments(moments, density->table[k].sum / build->unit);
    WG_TRY(poll_now_and_then(build->run, k));
  }
  density->mean = build->unit * (moments[1] / moments[0]);
  return WGRID_OK;
}

wgrid_status wg_density_build(wg_density *density, const wg_selection *selection,
                              const wg_slice_contents *contents, const wgrid_field *field,
                              wg_run *run, double fraction) {
  *density = (wg_density){0};
  for (int axis = 0; axis < 2; axis++)
    density->width[axis] = (double)field->npix[axis] * field->pixsize[axis];
  choose_reach(density, selection, (double)contents->count, field);
  density_builder build = {density, selection, run, .unit = contents->largest_wgt};
  WG_TRY(fill_grid(&build, contents->count, fraction));
  WG_TRY(fill_table(&build));
  return find_mean(&build);
}
