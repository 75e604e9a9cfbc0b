#include "subgrids/subgrids.h"

#include "support/numeric.h"

static int64_t result_bytes(const wg_subgrids *subgrids) {
  const int64_t side = wg_result_side(subgrids);
  return side * side * WG_TILE_CELLS * wg_pair_bytes(subgrids->spreader->machine);
}

/* Long enough for many threads, and short enough for the last cache. */
static int64_t wave_length(const wg_subgrids *subgrids, const wg_columns *columns) {
  return wg_clamp(wg_min(WG_WAVE_BYTES / result_bytes(subgrids), columns->count / 8), 8, 256);
}

int64_t wg_wave_bytes(const wg_subgrids *subgrids, const wg_columns *columns) {
  return wg_min(wave_length(subgrids, columns), columns->count) * result_bytes(subgrids);
}

wg_subgrid_scratch wg_lay_out_scratch(const wg_subgrids *subgrids) {
  const wg_spreader *spreader = subgrids->spreader;
  const int64_t size = subgrids->largest_size, pairs = spreader->machine.pairs;
  const int64_t side = subgrids->block + WG_TILE;
  wg_subgrid_scratch at = {.panel =
                               wg_spread_scratch(spreader) / wg_vector_bytes(spreader->machine),
                           .line_pitch = size + 2 * pairs + 1};
  at.lines = at.panel + 2 * size;
  at.spectrum = at.lines + size / pairs * at.line_pitch;
  at.planes = at.spectrum + size * size / pairs;
  at.end = at.planes + wg_max(spreader->grid->w_kernel.support * side * side, size * size) / pairs;
  return at;
}

static wgrid_status init_subgrid(wg_subgrid *subgrid, wg_arena *arena, int64_t size,
                                 wg_machine machine, int uses_fftw) {
  int64_t count = 0;
  for (int k = 0; k < WG_MOST_FILTERS; k++)
    count += subgrid->is_needed[k];
  if (count == 0)
    return WGRID_OK;
  WG_TRY(wg_fft_init(&subgrid->fft, arena, size, machine, uses_fftw));
  const int64_t cells = size + wg_max(size, WG_LARGEST_BLOCK) + WG_TILE;
  WG_NEW(arena, subgrid->slot, cells);
  for (int64_t cell = 0; cell < cells; cell++)
    subgrid->slot[cell] = (int32_t)wg_fft_slot(&subgrid->fft, cell % size);
  const int64_t bytes = size * size * wg_pair_bytes(machine);
  char *memory;
  WG_NEW(arena, memory,
         count * bytes + size * wg_vector_bytes(machine)); /* a strip is fetched ahead */
  for (int k = 0; k < WG_MOST_FILTERS; k++)
    if (subgrid->is_needed[k])
      subgrid->responses[k] = memory + --count * bytes;
  return WGRID_OK;
}

wgrid_status wg_find_responses(wg_subgrids *subgrids, wg_arena *arena, wg_run *run,
                               const wg_subgrid_loops *loops, int uses_fftw) {
  const wg_machine machine = subgrids->spreader->machine;
  for (int64_t k = 1; k < WG_SUBGRID_SIZES; k++)
    WG_TRY(init_subgrid(&subgrids->sizes[k], arena, k * WG_TILE, machine, uses_fftw));
  wg_response_job job = {subgrids,
                         {NULL, wg_lay_out_scratch(subgrids).end * wg_vector_bytes(machine)}};
  WG_NEW(arena, job.scratch.memory, run->nthreads * job.scratch.bytes_each);
  WG_TRY(wg_parallel_singly(run, WG_SUBGRID_SIZES * subgrids->filter_count, loops->find_response,
                            &job));
  wg_release(arena, job.scratch.memory);
  return WGRID_OK;
}

void wg_subgrids_free(wg_subgrids *subgrids) {
  for (int k = 0; k < WG_SUBGRID_SIZES; k++)
    wg_fft_free(&subgrids->sizes[k].fft);
}

static int64_t first_column_of(const wg_subgrid_job *job, int64_t slab) {
  return job->columns->first[slab - job->spread.sweep->tiles.first_plane];
}

wgrid_status wg_columns_to_slabs(wg_run *run, const wg_subgrid_loops *loops, wg_subgrid_job *job,
                                 double fraction) {
  const wg_step *step = job->spread.step;
  const int64_t first = first_column_of(job, step->finished[0]),
                end = first_column_of(job, step->finished[1]);
  wg_open_planes(&job->spread);
  for (job->first_column = first; job->first_column < end; job->first_column = job->end_column) {
    job->end_column = wg_min(job->first_column + wave_length(job->subgrids, job->columns), end);
    const int64_t count = job->end_column - job->first_column;
    wg_run_expect(run, fraction * (double)count / (double)(end - first));
    WG_TRY(wg_parallel_singly(run, count, loops->column_to_slab, job));
    WG_TRY(wg_parallel_singly(run, job->spread.sweep->tiles.extent_u, loops->add_results, job));
  }
  return WGRID_OK;
}

wgrid_status wg_slabs_to_columns(wg_run *run, const wg_subgrid_loops *loops, wg_subgrid_job *job,
                                 double fraction) {
  job->first_column = first_column_of(job, job->spread.step->finished[0]);
  job->end_column = first_column_of(job, job->spread.step->finished[1]);
  wg_run_expect(run, fraction);
  return wg_parallel_singly(run, job->end_column - job->first_column, loops->column_to_points, job);
}
