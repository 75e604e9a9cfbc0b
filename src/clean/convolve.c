/* The image is cut into tiles, each read with a margin of the beam's reach. A tile with few
 * components gets a copy of the beam at each, and any other goes through an FFT. */
#include "clean/convolve.h"

#include <fftw3.h>
#include <math.h>
#include <string.h>

#include "fft/fft.h"
#include "fft/fftw_lock.h"
#include "support/array.h"
#include "support/memory.h"
#include "support/numeric.h"

enum { LEAST_SIDE = 128, TRANSFORM_COST = 16 /* multiplications a pixel */ };

static const double reach_in_widths = 3.3; /* where the beam has fallen to 1e-13 */

typedef struct tiled_convolution {
  const wg_beam_convolution *sum;
  int64_t reach[2], side[2], inner[2], tiles[2];
  int64_t pitch, length; /* of a tile's rows, with room for their transform, and of all of them */
  double *beam;          /* at offsets from -reach on */
  double *spectrum;      /* its transform, over the number of pixels */
  double *buffers;       /* two tiles for each thread */
  fftw_plan forward, backward;
} tiled_convolution;

static void choose_tiles(tiled_convolution *work) {
  const wg_beam_convolution *sum = work->sum;
  const double along[2] = {sin(sum->beam.angle), cos(sum->beam.angle)};
  for (int axis = 0; axis < 2; axis++) {
    const int64_t npix = sum->model.shape[axis];
    const double width = hypot(sum->beam.major * along[axis], sum->beam.minor * along[1 - axis]);
    const int64_t reach =
        (int64_t)fmin(reach_in_widths * width / sum->pixsize[axis], (double)(npix - 1));
    work->reach[axis] = reach;
    work->side[axis] = wg_fft_size(wg_min(wg_max(8 * reach, LEAST_SIDE), npix + 2 * reach));
    work->inner[axis] = work->side[axis] - 2 * reach;
    work->tiles[axis] = wg_ceil_div(npix, work->inner[axis]);
  }
  work->pitch = work->side[0] + 2;
  work->length = work->pitch * work->side[1];
}

static void sample_beam_row(void *context, int64_t j, int thread) {
  (void)thread;
  const tiled_convolution *work = context;
  const wgrid_beam beam = work->sum->beam;
  const double sine = sin(beam.angle), cosine = cos(beam.angle);
  const double north = (double)(j - work->reach[1]) * work->sum->pixsize[1];
  for (int64_t i = 0; i <= 2 * work->reach[0]; i++) {
    const double east = (double)(i - work->reach[0]) * work->sum->pixsize[0];
    const double along = (east * sine + north * cosine) / beam.major;
    const double across = (east * cosine - north * sine) / beam.minor;
    const double value = beam.minor > 0 ? exp2(-4 * (along * along + across * across)) : 0;
    work->beam[j * work->pitch + i] = value;
    work->spectrum[j * work->pitch + i] = value / (double)(work->side[0] * work->side[1]);
  }
}

/* The model from pixel `start` less the reach on. Gives the number of its components. */
static int64_t read_tile(const tiled_convolution *work, const int64_t start[2], double *tile) {
  const wgrid_array *model = &work->sum->model;
  const int64_t left = start[0] - work->reach[0], bottom = start[1] - work->reach[1];
  const int64_t first = wg_max(left, 0), end = wg_min(left + work->side[0], model->shape[0]);
  int64_t count = 0;
  memset(tile, 0, (size_t)work->length * sizeof *tile);
  for (int64_t j = wg_max(bottom, 0); j < wg_min(bottom + work->side[1], model->shape[1]); j++) {
    double *values = tile + (j - bottom) * work->pitch + first - left;
    wg_get_line(model, first, j, 0, end - first, values);
    for (int64_t i = 0; i < end - first; i++)
      count += values[i] != 0;
  }
  return count;
}

/* In both ways of smoothing, the beam of element [i, j] starts at that element. So the tile's inner
 * pixels come out twice the reach from its start. */
static void stamp(const tiled_convolution *work, int64_t i, int64_t j, double flux, double *to) {
  const int64_t columns = wg_min(2 * work->reach[0] + 1, work->side[0] - i);
  const int64_t rows = wg_min(2 * work->reach[1] + 1, work->side[1] - j);
  for (int64_t row = 0; row < rows; row++) {
    const double *beam = work->beam + row * work->pitch;
    double *values = to + (j + row) * work->pitch + i;
#pragma omp simd
    for (int64_t k = 0; k < columns; k++)
      values[k] += flux * beam[k];
  }
}

static void smooth_directly(const tiled_convolution *work, const double *tile, double *smoothed) {
  memset(smoothed, 0, (size_t)work->length * sizeof *smoothed);
  for (int64_t j = 0; j < work->side[1]; j++)
    for (int64_t i = 0; i < work->side[0]; i++)
      if (tile[j * work->pitch + i] != 0)
        stamp(work, i, j, tile[j * work->pitch + i], smoothed);
}

static void smooth_by_transform(const tiled_convolution *work, double *tile, double *smoothed) {
  fftw_execute_dft_r2c(work->forward, tile, (fftw_complex *)tile);
  for (int64_t k = 0; k < work->length; k += 2) {
    smoothed[k] = tile[k] * work->spectrum[k] - tile[k + 1] * work->spectrum[k + 1];
    smoothed[k + 1] = tile[k] * work->spectrum[k + 1] + tile[k + 1] * work->spectrum[k];
  }
  fftw_execute_dft_c2r(work->backward, (fftw_complex *)smoothed, smoothed);
}

static void write_tile(const tiled_convolution *work, const int64_t start[2], double *smoothed,
                       double *scratch) {
  const wg_beam_convolution *sum = work->sum;
  const int64_t count = wg_min(work->inner[0], sum->model.shape[0] - start[0]);
  for (int64_t j = 0; j < wg_min(work->inner[1], sum->model.shape[1] - start[1]); j++) {
    double *values = smoothed + (j + 2 * work->reach[1]) * work->pitch + 2 * work->reach[0];
    if (wg_is_present(&sum->residual)) {
      wg_get_line(&sum->residual, start[0], start[1] + j, 0, count, scratch);
#pragma omp simd
      for (int64_t i = 0; i < count; i++)
        values[i] += scratch[i];
    }
    wg_set_line(&sum->result, start[0], start[1] + j, 0, count, values);
  }
}

static void smooth_tile(void *context, int64_t index, int thread) {
  const tiled_convolution *work = context;
  const int64_t start[2] = {index % work->tiles[0] * work->inner[0],
                            index / work->tiles[0] * work->inner[1]};
  const double beam_pixels = (double)(2 * work->reach[0] + 1) * (double)(2 * work->reach[1] + 1);
  double *tile = work->buffers + 2 * thread * work->length, *smoothed = tile + work->length;
  if ((double)read_tile(work, start, tile) * beam_pixels <= TRANSFORM_COST * (double)work->length)
    smooth_directly(work, tile, smoothed);
  else
    smooth_by_transform(work, tile, smoothed);
  write_tile(work, start, smoothed, tile);
}

static wgrid_status plan_transforms(tiled_convolution *work) {
  const int rows = (int)work->side[1], columns = (int)work->side[0];
  fftw_complex *transform = (fftw_complex *)work->spectrum;
  wg_fftw_lock();
  work->forward = fftw_plan_dft_r2c_2d(rows, columns, work->spectrum, transform, FFTW_ESTIMATE);
  work->backward = fftw_plan_dft_c2r_2d(rows, columns, transform, work->spectrum, FFTW_ESTIMATE);
  wg_fftw_unlock();
  if (!work->forward || !work->backward)
    return wg_fail(WGRID_ERROR_UNAVAILABLE, "FFTW has no transform of %d x %d", columns, rows);
  return WGRID_OK;
}

static wgrid_status convolve(tiled_convolution *work, wg_arena *arena, wg_run *run,
                             double fraction) {
  choose_tiles(work);
  const int64_t tiles = work->tiles[0] * work->tiles[1], threads = tiles > 1 ? run->nthreads : 1;
  /* FFTW aborts if its own small allocations fail. */
  WG_TRY(wg_require_memory(8e6 + (double)((2 * threads + 2) * work->length) * sizeof(double),
                           "smoothing the model by the beam"));
  WG_NEW(arena, work->beam, work->length);
  WG_NEW(arena, work->spectrum, work->length);
  WG_NEW(arena, work->buffers, 2 * threads * work->length);
  WG_TRY(plan_transforms(work));
  WG_TRY(wg_parallel(run, 2 * work->reach[1] + 1, sample_beam_row, work));
  fftw_execute(work->forward);
  wg_run_expect(run, fraction);
  return wg_parallel(run, tiles, smooth_tile, work);
}

wgrid_status wg_convolve_with_beam(const wg_beam_convolution *sum, wg_run *run, double fraction) {
  tiled_convolution work = {.sum = sum};
  wg_arena arena = {0};
  const wgrid_status status = convolve(&work, &arena, run, fraction);
  wg_fftw_lock();
  if (work.forward)
    fftw_destroy_plan(work.forward);
  if (work.backward)
    fftw_destroy_plan(work.backward);
  wg_fftw_unlock();
  wg_arena_free(&arena);
  return status;
}
