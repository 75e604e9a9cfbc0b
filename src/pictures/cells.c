#include "pictures/cells.h"

#include <math.h>
#include <stdlib.h>

#include "support/array.h"
#include "support/numeric.h"

enum { MOST_PROBES = 16384, LINE = 512 };

/* Letting every negative speck of noise win its cell would pepper the picture. */
static const double trough_in_noise = 5;

static int compare_numbers(const void *a, const void *b) {
  const double x = *(const double *)a, y = *(const double *)b;
  return (x > y) - (x < y);
}

static double median_of(double *values, int64_t count) {
  qsort(values, (size_t)count, sizeof *values, compare_numbers);
  return count ? values[count / 2] : 0;
}

/* In a large image the probes step by the golden ratio, with which no fringe keeps time. */
static double probe(const wgrid_array *pixels, int64_t k) {
  const int64_t nx = pixels->shape[0], ny = pixels->shape[1];
  if (nx * ny <= MOST_PROBES)
    return wg_get(pixels, k % nx, k / nx);
  const double across = fmod((double)k * 0.6180339887498949, 1);
  return wg_get(pixels, (int64_t)(across * (double)nx), k * ny / MOST_PROBES);
}

wgrid_status wg_measure_background(wg_arena *arena, const wgrid_array *pixels,
                                   wg_background *background) {
  double *values;
  WG_NEW(arena, values, MOST_PROBES);
  int64_t count = 0;
  for (int64_t k = 0; k < wg_min(wg_length(pixels), MOST_PROBES); k++) {
    values[count] = probe(pixels, k);
    count += isfinite(values[count]) != 0;
  }
  background->level = median_of(values, count);
  for (int64_t k = 0; k < count; k++)
    values[k] = fabs(values[k] - background->level);
  background->noise = 1.4826 * median_of(values, count);
  wg_release(arena, values);
  return WGRID_OK;
}

typedef struct reduction {
  const wgrid_array *pixels;
  const wg_background *background;
  wg_picture_cells *cells; /* gathers the greatest of each */
  double *least;           /* of each cell */
  wg_value_range *ranges;  /* of each column of cells */
} reduction;

/* The first of `pixels` in cell number `cell` of `cells`. */
static int64_t first_pixel(int64_t cell, int64_t cells, int64_t pixels) {
  return (cell * pixels + cells / 2) / cells;
}

static void gather_line(const reduction *job, int64_t column, int64_t j) {
  const int64_t nx = job->pixels->shape[0], count = job->cells->count[0];
  double *greatest = job->cells->values + column * count, *least = job->least + column * count;
  wg_value_range range = job->ranges[column];
  double line[LINE];
  for (int64_t cell = 0, i = 0; cell < count; cell++)
    for (const int64_t end = first_pixel(cell + 1, count, nx); i < end; i++) {
      if (i % LINE == 0)
        wg_get_line(job->pixels, i, j, 0, wg_min(LINE, nx - i), line);
      const double value = line[i % LINE];
      greatest[cell] = wg_fmax(value, greatest[cell]);
      least[cell] = wg_fmin(value, least[cell]);
      if (isfinite(value)) {
        range.greatest = wg_fmax(value, range.greatest);
        range.least = wg_fmin(value, range.least);
      }
    }
  job->ranges[column] = range;
}

static double pick(double least, double greatest, const wg_background *background) {
  const double below = background->level - least, above = greatest - background->level;
  if (least > greatest)
    return NAN;
  return below > above && below > trough_in_noise * background->noise ? least : greatest;
}

static void reduce_column(void *context, int64_t column, int thread) {
  (void)thread;
  const reduction *job = context;
  const int64_t ny = job->pixels->shape[1], *count = job->cells->count;
  double *values = job->cells->values + column * count[0], *least = job->least + column * count[0];
  for (int64_t k = 0; k < count[0]; k++) {
    values[k] = -INFINITY;
    least[k] = INFINITY;
  }
  job->ranges[column] = (wg_value_range){INFINITY, -INFINITY, 0};
  for (int64_t j = first_pixel(column, count[1], ny); j < first_pixel(column + 1, count[1], ny);
       j++)
    gather_line(job, column, j);
  for (int64_t k = 0; k < count[0]; k++)
    values[k] = pick(least[k], values[k], job->background);
}

wgrid_status wg_reduce_to_cells(wg_run *run, wg_arena *arena, const wgrid_array *pixels,
                                const wg_background *background, const int64_t most[2],
                                wg_picture_cells *cells) {
  *cells = (wg_picture_cells){.range = {INFINITY, -INFINITY, background->noise}};
  for (int axis = 0; axis < 2; axis++)
    cells->count[axis] = wg_clamp(most[axis], 1, pixels->shape[axis]);
  reduction job = {.pixels = pixels, .background = background, .cells = cells};
  WG_NEW(arena, cells->values, cells->count[0] * cells->count[1]);
  WG_NEW(arena, job.least, cells->count[0] * cells->count[1]);
  WG_NEW(arena, job.ranges, cells->count[1]);
  WG_TRY(wg_parallel(run, cells->count[1], reduce_column, &job));
  for (int64_t column = 0; column < cells->count[1]; column++) {
    cells->range.least = fmin(cells->range.least, job.ranges[column].least);
    cells->range.greatest = fmax(cells->range.greatest, job.ranges[column].greatest);
  }
  wg_release(arena, job.least);
  wg_release(arena, job.ranges);
  return WGRID_OK;
}

/* Catmull and Rom's spline through `count` values, at `place` from the first. */
static double interpolate(const double *values, int64_t count, double place) {
  const int64_t below = (int64_t)floor(place);
  const double t = place - (double)below;
  double v[4];
  for (int k = 0; k < 4; k++)
    v[k] = values[wg_clamp(below - 1 + k, 0, count - 1)];
  const double curve = 2 * v[0] - 5 * v[1] + 4 * v[2] - v[3],
               twist = 3 * (v[1] - v[2]) + v[3] - v[0];
  const double value = v[1] + t * (v[2] - v[0] + t * (curve + t * twist)) / 2;
  return isfinite(value) ? value : v[t < 0.5 ? 1 : 2];
}

/* Each pass refines the first axis and then exchanges the two. */
wgrid_status wg_refine_cells(wg_arena *arena, int64_t factor, wg_picture_cells *cells) {
  for (int pass = 0; pass < 2; pass++) {
    const int64_t along = cells->count[0], lines = cells->count[1];
    double *finer;
    WG_NEW(arena, finer, factor * along * lines);
    for (int64_t i = 0; i < factor * along; i++)
      for (int64_t j = 0; j < lines; j++)
        finer[j + i * lines] =
            interpolate(cells->values + j * along, along, ((double)i + 0.5) / (double)factor - 0.5);
    wg_release(arena, cells->values);
    cells->values = finer;
    cells->count[0] = lines;
    cells->count[1] = factor * along;
  }
  return WGRID_OK;
}
