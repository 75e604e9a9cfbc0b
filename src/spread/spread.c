#include "spread/spread.h"

#include <math.h>
#include <string.h>

#include "support/numeric.h"

void wg_spreader_shape(wg_spreader *spreader, int support, int w_support, wg_machine machine) {
  const int64_t lines = WG_TILE + support - 1;
  spreader->machine = machine;
  spreader->cells_each = !w_support                                        ? machine.pairs
                         : WG_HAS_TWINS(support, w_support, machine.pairs) ? 2
                                                                           : 1;
  spreader->layers =
      w_support ? wg_ceil_div(w_support, machine.pairs) : WG_FLAT_LAYERS(support, machine.pairs);
  spreader->pitch = !w_support                  ? (int64_t)2 * WG_TILE / machine.pairs + 1
                    : spreader->cells_each == 2 ? WG_TWIN_PITCH
                                                : WG_BUFFER_PITCH(support);
  spreader->columns = !w_support ? spreader->layers : wg_ceil_div(support, spreader->cells_each);
  spreader->footprint_vectors = support * spreader->columns * (w_support ? spreader->layers : 1);
  spreader->layer_pitch = w_support ? lines * spreader->pitch : 1;
  spreader->buffer_vectors = lines * spreader->pitch * (w_support ? spreader->layers : 1);
}

/* The thinner a crowd, the more lines its quartets cover, and the more fillers it needs. */
double wg_least_crowd(const wg_spreader *spreader, int to_image, int64_t columns, int64_t lines) {
  const double gain = wg_crowd_gain(spreader, to_image);
  const double starts = (double)(columns * (lines + WG_QUARTET) + WG_TILE);
  return gain > 0 ? starts * wg_fmax(40 / gain, 0.5) : HUGE_VAL;
}

int wg_is_crowded(const wg_spreader *spreader, int to_image, const wg_bucket *bucket,
                  int64_t pieces) {
  const int bits = __builtin_ctzll((uint64_t)spreader->cells_each);
  const int64_t columns = (bucket->high[0] >> bits) - (bucket->low[0] >> bits) + 1;
  const int64_t lines = bucket->high[1] - bucket->low[1] + 1;
  return bucket->points >= (double)pieces * wg_least_crowd(spreader, to_image, columns, lines);
}

static void fill_along(const wg_spreader *spreader, const wg_kernel *kernel, int64_t shift) {
  const int64_t lanes = 2 * spreader->machine.pairs, terms = kernel->degree + 1;
  const int64_t copies = wg_is_flat(spreader->grid) ? 1 : spreader->cells_each;
  for (int64_t degree = 0; degree < terms; degree++)
    for (int64_t k = 0; k < copies * kernel->support; k++) {
      const int64_t vector = (shift * spreader->layers + (k + shift) / lanes) * terms + degree;
      wg_put_real(spreader->machine, spreader->along, vector * lanes + (k + shift) % lanes,
                  kernel->taps[degree][k / copies]);
    }
}

static wgrid_status make_across(wg_spreader *spreader, wg_arena *arena) {
  const wg_kernel *kernel = &spreader->grid->kernel;
  spreader->across = wg_allocate(arena, (int64_t)(kernel->degree + 2) * WG_MAX_SUPPORT,
                                 (size_t)spreader->machine.real_bytes);
  if (!spreader->across)
    return WGRID_ERROR_MEMORY;
  for (int64_t degree = 0; degree <= kernel->degree; degree++)
    for (int64_t tap = 0; tap < kernel->support; tap++)
      wg_put_real(spreader->machine, spreader->across, degree * WG_MAX_SUPPORT + tap,
                  kernel->taps[degree][tap]);
  return WGRID_OK;
}

wgrid_status wg_spreader_init(wg_spreader *spreader, wg_arena *arena, const wg_grid *grid,
                              wg_machine machine) {
  const wg_kernel *along = wg_is_flat(grid) ? &grid->kernel : &grid->w_kernel;
  const int64_t shifts = wg_is_flat(grid) ? machine.pairs : 1;
  *spreader = (wg_spreader){.grid = grid, .along_degree = along->degree};
  wg_spreader_shape(spreader, grid->kernel.support, grid->w_kernel.support, machine);
  WG_TRY(make_across(spreader, arena));
  spreader->along = wg_allocate(arena, shifts * spreader->layers * (along->degree + 1),
                                (size_t)wg_vector_bytes(machine));
  if (!spreader->along)
    return WGRID_ERROR_MEMORY;
  for (int64_t shift = 0; shift < shifts; shift++)
    fill_along(spreader, along, shift);
  return WGRID_OK;
}

wgrid_status wg_spreader_refine(wg_spreader *spreader, wg_arena *arena,
                                const wg_refinement *refinement) {
  enum { TAPS = WG_WINDOW_LAGS * WG_FINENESS * WG_WIDEST_WINDOW };
  const wg_machine machine = spreader->machine;
  WG_NEW(arena, spreader->fine, 1);
  wg_spreader *fine = spreader->fine;
  *fine = *spreader;
  fine->grid = &refinement->fine;
  fine->pitch = WG_FINE_SIDE;
  fine->layer_pitch = (int64_t)WG_FINE_SIDE * WG_FINE_SIDE;
  fine->buffer_vectors = fine->layers * fine->layer_pitch;
  WG_TRY(make_across(fine, arena));
  spreader->filter = wg_allocate(arena, TAPS, (size_t)machine.real_bytes);
  if (!spreader->filter)
    return WGRID_ERROR_MEMORY;
  for (int64_t k = 0; k < TAPS; k++) {
    const int64_t cell = k / WG_WIDEST_WINDOW;
    wg_put_real(machine, spreader->filter, k,
                refinement->filter[cell / WG_FINENESS][cell % WG_FINENESS][k % WG_WIDEST_WINDOW]);
  }
  spreader->refinement = refinement;
  return WGRID_OK;
}

void wg_open_planes(const wg_spread_job *job) {
  const wg_tiles *tiles = &job->sweep->tiles;
  const wg_half *first = wg_plane(tiles, job->step->opened[0]);
  const int64_t count = wg_plane(tiles, job->step->opened[1])->tiles_before - first->tiles_before;
  const int64_t before_end = wg_min(count, tiles->capacity - first->first_slot);
  memset(job->is_written + first->first_slot, 0, (size_t)before_end);
  memset(job->is_written, 0, (size_t)(count - before_end));
}

wgrid_status wg_spread_step(wg_run *run, const wg_spread_loops *loops, wg_spread_job *job,
                            double fraction) {
  const wg_step *step = job->step;
  wg_open_planes(job);
  WG_TRY(wg_parallel_apart(run, step->pieces, loops->spread_piece, job));
  for (int colour = 0; colour < WG_COLOURS; colour++) {
    job->first_task = step->first_task[colour];
    wg_run_expect(run, fraction / WG_COLOURS);
    WG_TRY(
        wg_parallel(run, step->first_task[colour + 1] - job->first_task, loops->spread_tile, job));
  }
  return WGRID_OK;
}

wgrid_status wg_interpolate_step(wg_run *run, const wg_spread_loops *loops, wg_spread_job *job,
                                 double fraction) {
  const wg_step *step = job->step;
  job->first_task = step->first_task[0];
  wg_run_expect(run, fraction);
  return wg_parallel_singly(run, step->pieces + step->first_task[WG_COLOURS] - job->first_task,
                            loops->interpolate, job);
}
