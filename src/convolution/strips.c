#include "convolution/strips.h"

#include <math.h>

#include "support/array.h"
#include "support/numeric.h"

/* A task takes this many lines of this many pixels, along the axis on which the caller's are
 * closest in memory. Both are multiples of any strip's width. */
enum { LINES = 16, LENGTH = 256 };

/* Where pixel [i, j] lies. The width is a power of two. */
static inline int64_t place_of(int64_t width, int64_t height, int64_t i, int64_t j) {
  const int64_t lane = i & (width - 1);
  return (i - lane) * height + j * width + lane;
}

static int64_t padded_pixels(const wg_convolution *convolution) {
  return wg_strips_bytes(convolution) / convolution->machine.real_bytes;
}

double wg_strips_tables_bytes(const wg_convolution *convolution, const wg_sky *sky) {
  const int tables = sky->is_curved + !wg_nodes_are_flat(&convolution->nodes);
  return tables * (double)padded_pixels(convolution) * sizeof(double);
}

typedef struct survey {
  wg_strips *strips;
  const wg_sky *sky;
} survey;

static void fill_tables(void *context, int64_t strip, int thread) {
  (void)thread;
  const wg_strips *strips = ((const survey *)context)->strips;
  const wg_sky *sky = ((const survey *)context)->sky;
  const int64_t width = wg_strip_width(strips->convolution);
  for (int64_t j = 0; j < sky->npix[1]; j++)
    for (int64_t i = strip * width; i < wg_min((strip + 1) * width, sky->npix[0]); i++) {
      double n_minus_1, factor;
      if (!wg_sky_pixel(sky, i, j, &n_minus_1, &factor))
        continue;
      const int64_t place = place_of(width, sky->npix[1], i, j);
      strips->factors[place] = factor;
      if (strips->depths)
        strips->depths[place] = n_minus_1 - sky->height - sky->middle -
                                sky->slope[0] * wg_sky_offset(sky, 0, i) -
                                sky->slope[1] * wg_sky_offset(sky, 1, j);
    }
}

wgrid_status wg_strips_init(wg_strips *strips, wg_arena *arena, wg_run *run,
                            const wg_convolution *convolution, const wg_sky *sky) {
  *strips = (wg_strips){.convolution = convolution, .npix = {sky->npix[0], sky->npix[1]}};
  WG_NEW(arena, strips->sizes, run->nthreads);
  if (!sky->is_curved)
    return WGRID_OK;
  WG_NEW(arena, strips->factors, padded_pixels(convolution));
  if (!wg_nodes_are_flat(&convolution->nodes))
    WG_NEW(arena, strips->depths, padded_pixels(convolution));
  return wg_parallel_apart(run, convolution->image.strips, fill_tables, &(survey){strips, sky});
}

typedef struct copy {
  const wg_strips *strips;
  const wg_pixels *pixels;
  int axis;
  double scale;
  void *to;
  const void *from;
} copy;

/* A task's lines start at [i, j] and at the next `lines - 1` pixels across `axis`. */
typedef struct patch {
  int64_t first[2], lines, length;
  int64_t places[LENGTH]; /* of a line's pixels, from its first */
} patch;

static int64_t patches_along(const copy *job) {
  return wg_ceil_div(job->strips->npix[job->axis], LENGTH);
}

static int64_t patch_count(const copy *job) {
  return patches_along(job) * wg_ceil_div(job->strips->npix[!job->axis], LINES);
}

static int64_t place_in(const copy *job, const int64_t pixel[2]) {
  return place_of(wg_strip_width(job->strips->convolution), job->strips->npix[1], pixel[0],
                  pixel[1]);
}

static void find_patch(const copy *job, int64_t index, patch *found) {
  const int axis = job->axis;
  found->first[axis] = index % patches_along(job) * LENGTH;
  found->first[!axis] = index / patches_along(job) * LINES;
  found->length = wg_min(LENGTH, job->strips->npix[axis] - found->first[axis]);
  found->lines = wg_min(LINES, job->strips->npix[!axis] - found->first[!axis]);
  for (int64_t k = 0; k < found->length; k++)
    found->places[k] = place_in(job, (const int64_t[]){axis ? 0 : k, axis ? k : 0});
}

/* A pixel past the horizon may hold anything, and its factor is 0. */
static void apply_factors(const copy *job, const patch *area, double *values) {
  const double scale = job->scale, *factors = job->strips->factors;
#pragma omp simd
  for (int64_t k = 0; k < area->length; k++)
    values[k] *= scale;
  if (!factors)
    return;
  factors += place_in(job, area->first);
  for (int64_t k = 0; k < area->length; k++) {
    const double factor = factors[area->places[k]];
    values[k] = factor == 0 ? 0 : factor * values[k];
  }
}

static void load_patch(void *context, int64_t index, int thread) {
  const copy *job = context;
  const wg_machine machine = job->strips->convolution->machine;
  double size = 0;
  patch area;
  for (find_patch(job, index, &area); area.lines > 0; area.lines--, area.first[!job->axis]++) {
    double values[LENGTH];
    const int64_t start = place_in(job, area.first);
    wg_read_pixels(job->pixels, area.first[0], area.first[1], job->axis, area.length, values);
    apply_factors(job, &area, values);
    for (int64_t k = 0; k < area.length; k++) {
      size += fabs(values[k]);
      wg_put_real(machine, job->to, start + area.places[k], values[k]);
    }
  }
  job->strips->sizes[thread] = wg_fmax(wg_fmin(size, HUGE_VAL), job->strips->sizes[thread]);
}

static void store_patch(void *context, int64_t index, int thread) {
  (void)thread;
  const copy *job = context;
  const int is_single = job->strips->convolution->machine.real_bytes == 4;
  patch area;
  for (find_patch(job, index, &area); area.lines > 0; area.lines--, area.first[!job->axis]++) {
    double values[LENGTH];
    const int64_t start = place_in(job, area.first);
    for (int64_t k = 0; k < area.length; k++)
      values[k] = is_single ? ((const float *)job->from)[start + area.places[k]]
                            : ((const double *)job->from)[start + area.places[k]];
    apply_factors(job, &area, values);
    wg_write_pixels(job->pixels, area.first[0], area.first[1], job->axis, area.length, values);
  }
}

wgrid_status wg_load_strips(const wg_strips *strips, wg_run *run, const wg_pixels *image,
                            int exponent, void *reals, double *size) {
  copy job = {strips, image, wg_fast_axis(&image->array), ldexp(1, exponent), .to = reals};
  for (int thread = 0; thread < run->nthreads; thread++)
    strips->sizes[thread] = 0;
  WG_TRY(wg_parallel_apart(run, patch_count(&job), load_patch, &job));
  *size = 0;
  for (int thread = 0; thread < run->nthreads; thread++)
    *size = wg_fmax(strips->sizes[thread], *size);
  return WGRID_OK;
}

wgrid_status wg_store_strips(const wg_strips *strips, wg_run *run, const void *reals, int exponent,
                             const wg_pixels *result) {
  copy job = {strips, result, wg_fast_axis(&result->array), ldexp(1, exponent), .from = reals};
  return wg_parallel_apart(run, patch_count(&job), store_patch, &job);
}
