#include "imaging/density.h"

#include <math.h>
#include <string.h>

#include "simulate/random.h"
#include "support/numeric.h"

enum { FIRST_SLOTS = 1024, POLL_EVERY = 1 << 20, BEYOND_GRID = -1 };

/* Indices are whole doubles, as no integer holds those of every valid sample. */
typedef struct wg_far_cell {
  double index[2];
  double sum; /* 0 in a free slot */
} far_cell;

/* In cells, on the half plane. */
static inline void position_of(const wg_density *density, const wg_strip *strip, int64_t k,
                               double position[2]) {
  const double u = strip->uvw[0][k], v = strip->uvw[1][k];
  const double scale = copysign(strip->per_metre, v != 0 ? v : u);
  position[0] = u * scale * density->width[0];
  position[1] = v * scale * density->width[1];
}

static void index_of(const wg_density *density, const wg_strip *strip, int64_t k, double index[2]) {
  position_of(density, strip, k, index);
  for (int axis = 0; axis < 2; axis++)
    index[axis] = floor(index[axis]) + 0.0; /* adding 0 turns -0 into 0 */
}

/* Finds a whole strip's places in the grid first, so that their cache misses overlap. */
static void locate(const wg_density *density, const wg_strip *strip, int64_t places[WG_STRIP]) {
  const int64_t half_row = density->reach[0];
  const double reach[2] = {(double)half_row, (double)density->reach[1]};
  for (int64_t k = 0; k < strip->count; k++) {
    double at[2];
    position_of(density, strip, k, at);
    places[k] = BEYOND_GRID;
    if (at[0] >= -reach[0] && at[0] < reach[0] && at[1] < reach[1]) {
      const int64_t towards_zero = (int64_t)at[0];
      places[k] =
          (2 * (int64_t)at[1] + 1) * half_row + towards_zero - (at[0] < (double)towards_zero);
      __builtin_prefetch(&density->grid[places[k]]);
    }
  }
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

static double far_sum(const wg_density *density, const wg_strip *strip, int64_t k) {
  double index[2];
  index_of(density, strip, k, index);
  return far_slot(density->table, density->slots, index)->sum;
}

void wg_density_of(const wg_density *density, const wg_strip *strip, double sums[WG_STRIP]) {
  int64_t places[WG_STRIP];
  locate(density, strip, places);
  for (int64_t k = 0; k < strip->count; k++)
    if (strip->wgt[k] != 0)
      sums[k] = places[k] == BEYOND_GRID ? far_sum(density, strip, k) : density->grid[places[k]];
}

typedef struct builder {
  wg_density *density;
  wg_run *run;
  wgrid_status status;
} builder;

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

static wgrid_status add_far(wg_density *density, wg_run *run, const wg_strip *strip, int64_t k) {
  double index[2];
  index_of(density, strip, k, index);
  if (2 * density->used >= density->slots)
    WG_TRY(grow_table(density, run));
  far_cell *cell = far_slot(density->table, density->slots, index);
  density->used += cell->sum == 0;
  *cell = (far_cell){{index[0], index[1]}, cell->sum + strip->wgt[k]};
  return WGRID_OK;
}

static void add_strip(void *context, const wg_strip *strip, int thread) {
  (void)thread;
  builder *build = context;
  int64_t places[WG_STRIP];
  locate(build->density, strip, places);
  for (int64_t k = 0; k < strip->count && build->status == WGRID_OK; k++) {
    if (places[k] != BEYOND_GRID)
      build->density->grid[places[k]] += strip->wgt[k];
    else if (strip->wgt[k] != 0)
      build->status = add_far(build->density, build->run, strip, k);
  }
}

/* The grid ends at the samples' or the image's limit. Few samples go to the table alone. */
static wgrid_status allocate_grid(wg_density *density, const wg_coverage *coverage,
                                  const wgrid_field *field) {
  int64_t reach[2];
  for (int axis = 0; axis < 2; axis++)
    reach[axis] = 1 + (int64_t)fmin(coverage->largest[axis] * density->width[axis],
                                    0.5 * (double)field->npix[axis]);
  const int64_t cells = 2 * reach[0] * reach[1];
  if (cells / 16 > coverage->count)
    return WGRID_OK;
  WG_TRY(wg_require_memory((double)cells * sizeof *density->grid, "the grid of weights"));
  WG_NEW(&density->arena, density->grid, cells);
  memcpy(density->reach, reach, sizeof reach);
  return WGRID_OK;
}

/* Sums are taken in units of the largest weight, so that their squares stay in range. */
static wgrid_status find_mean(wg_density *density, double unit, wg_run *run) {
  const int64_t cells = 2 * density->reach[0] * density->reach[1];
  double sum = 0, squares = 0;
  for (int64_t k = 0; k < cells + density->slots; k++) {
    const double value = (k < cells ? density->grid[k] : density->table[k - cells].sum) / unit;
    sum += value;
    squares += value * value;
    WG_TRY(poll_now_and_then(run, k));
  }
  density->mean = unit * (squares / sum);
  return WGRID_OK;
}

/* On one thread, so that each cell adds its weights in one order. */
wgrid_status wg_density_build(wg_density *density, const wg_selection *selection,
                              const wg_coverage *coverage, const wgrid_field *field, wg_run *run,
                              double fraction) {
  *density = (wg_density){0};
  for (int axis = 0; axis < 2; axis++)
    density->width[axis] = (double)field->npix[axis] * field->pixsize[axis];
  WG_TRY(allocate_grid(density, coverage, field));
  builder build = {density, run, WGRID_OK};
  const int64_t tiles = wg_tile_count(selection);
  const double before = run->done;
  for (int64_t tile = 0; tile < tiles; tile++) {
    wg_visit_tile(selection, tile, add_strip, &build, 0);
    WG_TRY(build.status);
    WG_TRY(wg_run_poll(run, before + fraction * (double)(tile + 1) / (double)tiles));
  }
  return find_mean(density, coverage->largest_wgt, run);
}
