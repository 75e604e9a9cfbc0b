#include "planes/planes.h"

#include "support/numeric.h"

enum { LINE_MULTIPLE = 16 }; /* two strips of the widest vectors */

int64_t wg_padded_side(const wg_sky *sky, int axis) {
  return axis ? wg_round_up(sky->npix[1], LINE_MULTIPLE) : 2 * wg_round_up(sky->npix[0] / 2 + 1, 2);
}

int64_t wg_patch_count(const wg_planes *planes) {
  return wg_ceil_div(planes->axes[0].count, WG_PATCH_COLUMNS) *
         wg_ceil_div(planes->axes[1].count, WG_PATCH_LINES);
}

int64_t wg_image_bytes(const wg_sky *sky, wg_machine machine) {
  return wg_padded_side(sky, 0) * wg_padded_side(sky, 1) * machine.real_bytes;
}

int64_t wg_halfway_bytes(const wg_sky *sky, wg_machine machine, int64_t ribbons) {
  return wg_strip_pitch(ribbons) * wg_padded_side(sky, 1) * wg_pair_bytes(machine);
}

int64_t wg_plane_scratch(const wg_sky *sky, const int64_t grid_size[2], wg_machine machine) {
  const int64_t depths = wg_padded_side(sky, 0) * machine.pairs * (int64_t)sizeof(double);
  return depths + 2 * wg_max(grid_size[0], grid_size[1]) * wg_vector_bytes(machine);
}

static void describe_pixels(wg_planes *planes, int index) {
  const wg_sky *sky = planes->sky;
  const wg_grid *grid = planes->grid;
  wg_axis *axis = &planes->axes[index];
  const int64_t center = sky->npix[index] / 2;
  for (int64_t k = 0; k < axis->count; k++) {
    const int64_t size = k / 4 * 2 + k % 2, is_mirror = k / 2 % 2;
    const int64_t pixel = index ? k : center + (is_mirror ? -size : size);
    const int is_real = pixel >= 0 && pixel < sky->npix[index] && (index || k != 2);
    const double x = (double)(pixel - center) / (double)grid->size[index];
    axis->square[k] = sky->is_curved ? wg_sky_square(sky, index, pixel) : 0;
    axis->rise[k] = sky->slope[index] * wg_sky_offset(sky, index, pixel);
    axis->correction[k] = is_real ? wg_kernel_correction(&grid->kernel, x) : 0;
  }
}

static wgrid_status init_axis(wg_planes *planes, wg_arena *arena, int index, int use_fftw) {
  const wg_grid *grid = planes->grid;
  wg_axis *axis = &planes->axes[index];
  const int64_t size = grid->size[index], cells = wg_slab_cells(grid, index);
  axis->count = wg_padded_side(planes->sky, index);
  WG_NEW(arena, axis->square, axis->count);
  WG_NEW(arena, axis->rise, axis->count);
  WG_NEW(arena, axis->correction, axis->count);
  describe_pixels(planes, index);
  WG_TRY(wg_fft_init(&axis->fft, arena, size, planes->machine, use_fftw));
  WG_NEW(arena, axis->slot, cells);
  WG_NEW(arena, axis->mirror_slot, index ? 0 : cells);
  for (int64_t cell = 0; cell < cells; cell++) {
    const int64_t position = cell - wg_slab_origin(grid, index);
    axis->slot[cell] = (int32_t)wg_fft_slot(&axis->fft, wg_modulo(position, size));
    if (index == 0)
      axis->mirror_slot[cell] = (int32_t)wg_fft_slot(&axis->fft, wg_modulo(-position, size));
  }
  return WGRID_OK;
}

static double largest_square(const wg_axis *axis) {
  double largest = 0;
  for (int64_t k = 0; k < axis->count; k++)
    largest = wg_fmax(axis->square[k], largest);
  return largest;
}

wgrid_status wg_planes_init(wg_planes *planes, wg_arena *arena, const wg_sky *sky,
                            const wg_grid *grid, wg_machine machine, int use_fftw) {
  *planes = (wg_planes){.sky = sky, .grid = grid, .machine = machine};
  WG_TRY(init_axis(planes, arena, 0, use_fftw));
  WG_TRY(init_axis(planes, arena, 1, use_fftw));
  planes->is_narrow =
      largest_square(&planes->axes[0]) + largest_square(&planes->axes[1]) < WG_NARROW;
  return WGRID_OK;
}

void wg_planes_free(wg_planes *planes) {
  wg_fft_free(&planes->axes[0].fft);
  wg_fft_free(&planes->axes[1].fft);
}

/* The planes from job->first_plane that fit the halfway buffer. Their number is bounded, so that
 * a strip's task is short. */
static void take_bundle(wg_plane_job *job, int64_t end) {
  enum { MOST_PLANES = 32 };
  const wg_tiles *tiles = job->tiles;
  job->first_ribbon = wg_plane(tiles, job->first_plane)->ribbons_before;
  job->ribbons = 0;
  job->end_plane = job->first_plane;
  for (int taken = 0; job->end_plane < end && taken < MOST_PLANES; job->end_plane++) {
    const int64_t ribbons = wg_plane(tiles, job->end_plane + 1)->ribbons_before - job->first_ribbon;
    if (ribbons > job->planes->most_ribbons)
      break;
    taken += ribbons > job->ribbons;
    job->ribbons = ribbons;
  }
}

wgrid_status wg_transform_planes(wg_run *run, const wg_plane_loops *loops, wg_plane_job *job,
                                 int to_image, double fraction) {
  const int64_t end = job->end_plane, count = end - job->first_plane;
  const int64_t strips = job->planes->axes[1].count / job->planes->machine.pairs;
  for (; job->first_plane < end; job->first_plane = job->end_plane) {
    take_bundle(job, end);
    if (job->ribbons == 0)
      continue;
    if (to_image)
      WG_TRY(wg_parallel_apart(run, job->ribbons, loops->ribbons_to_image, job));
    wg_run_expect(run, fraction * (double)(job->end_plane - job->first_plane) / (double)count);
    WG_TRY(wg_parallel_apart(run, strips / 2,
                             to_image ? loops->strips_to_image : loops->strips_to_grid, job));
    if (!to_image)
      WG_TRY(wg_parallel_apart(run, job->ribbons, loops->ribbons_to_grid, job));
    job->adds = 1;
  }
  return WGRID_OK;
}
