/* Predicted memory. */
#include <math.h>

#include "channels/channels.h"
#include "planes/planes.h"
#include "planner/planner.h"
#include "subgrids/subgrids.h"

/* A batch's records, buckets and tasks, and its map of the tiles. */
static double index_bytes(const wg_problem *problem, const wg_choice *choice, const wg_load *held) {
  const double support = choice->w_kernel ? choice->w_kernel->support : 1;
  const double records = choice->uses_dots ? (double)choice->dot_bytes * held->points
                                           : sizeof(wg_stretch) * held->stretches;
  const double visits = choice->window ? 1 + support / (double)choice->window : 1;
  const double buckets =
      held->buckets * (sizeof(wg_bucket) + visits * (sizeof(wg_visit) + sizeof(wg_tile_task)));
  const double words = ((double)choice->size[0] / (2 * WG_TILE) + 2) *
                       ceil((double)choice->size[1] / (64 * WG_TILE) + 0.03);
  const double numbered = choice->slab_planes ? held->slabs.count : wg_top_plane(problem, choice);
  return records + buckets + held->columns * sizeof(wg_column) + 24 * words * held->slabs.count +
         numbered * (double)(2 * sizeof(wg_half) + (choice->window ? sizeof(wg_step) : 0));
}

/* Responses, a wave of results, and a thread's planes and spectra. */
static double subgrid_bytes(const wg_problem *problem, const wg_choice *choice,
                            const wg_load *held) {
  if (!choice->slab_planes || !choice->w_kernel)
    return 0;
  const double pair = (double)wg_pair_bytes(problem->machine),
               side = (double)choice->block + WG_TILE;
  const double largest = held->largest_subgrid * held->largest_subgrid * pair;
  const double responses = 4 * held->filters * held->subgrid * held->subgrid * pair;
  const double wave = wg_fmax(wg_fmin(held->columns / 8 * largest, WG_WAVE_BYTES), 8 * largest);
  return responses + wave + 2 * largest + choice->w_kernel->support * side * side * pair;
}

double wg_predict_bytes(const wg_problem *problem, const wg_choice *choice, const wg_load *held) {
  const wg_machine machine = problem->machine;
  const wg_points *points = problem->points;
  const double batches = (double)choice->batches, pair = (double)wg_pair_bytes(machine);
  const double support = choice->w_kernel && !choice->slab_planes ? choice->w_kernel->support : 1;
  const double live = choice->window ? (double)choice->window : support;
  const double tile = WG_TILE_CELLS * pair,
               pool = wg_fmin(held->slabs.tiles, live * held->slabs.most_tiles) * tile;
  const double tracks = choice->uses_dots ? 0 : sizeof(wg_track) * (double)points->samples->rows;
  const double values = pair * wg_fmax((double)points->block_start[points->blocks] / batches,
                                       (double)points->largest_block);
  const double images =
      (batches > 1 ? 2 : 1) * (double)wg_image_bytes(problem->sky, machine) +
      (double)wg_halfway_bytes(problem->sky, machine, (int64_t)held->slabs.most_ribbons + 1);
  const double overlaid =
      batches > 1 || choice->window ? HUGE_VAL : held->slabs.tiles * tile + wg_fmax(values, images);
  return problem->bytes_held + batches * index_bytes(problem, choice, held) + tracks +
         wg_fmin(values + pool + images, overlaid) + subgrid_bytes(problem, choice, held) +
         (double)wg_max(wg_channel_scratch(points, machine),
                        wg_plane_scratch(problem->sky, choice->size, machine));
}
