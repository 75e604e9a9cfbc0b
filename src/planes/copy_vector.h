/* The image stage's tasks: copying a patch from or to the caller's image, and correcting it while
 * it is in cache. */
#include "planes/image_vector.h"
#include "support/array.h"

/* Copies pixels [i, first_line] onward, along the second axis. */
INLINE void copy_across(const wg_image_job *job, int is_reading, int64_t i, int64_t first_line,
                        int64_t count, double *values) {
  const int64_t columns = job->planes->axes[0].count;
  const double scale = job->scale;
  real *pixels = (real *)job->image + first_line * columns +
                 wg_column_of(i - job->planes->sky->npix[0] / 2) * PAIRS;
  if (is_reading)
    wg_read_pixels(job->pixels, i, first_line, 1, count, values);
  for (int64_t line = 0; line < count; line += PAIRS) {
    _Pragma("omp simd") for (int k = 0; k < PAIRS; k++) {
      if (is_reading)
        pixels[line * columns + k] = (real)(values[line + k] * scale);
      else
        values[line + k] = pixels[line * columns + k] * scale;
    }
  }
  if (!is_reading)
    wg_write_pixels(job->pixels, i, first_line, 1, count, values);
}

/* Copies pixels [first_i, line] onward, along the first axis. All lie on one side of the centre. */
INLINE void copy_along(const wg_image_job *job, int is_reading, int64_t first_i, int64_t line,
                       int64_t count, double *values) {
  const int64_t offset = first_i - job->planes->sky->npix[0] / 2;
  const int64_t step = (int64_t)(offset < 0 ? -4 : 4) * PAIRS; /* for two pixels */
  const double scale = job->scale;
  real *strip =
      (real *)job->image + line / PAIRS * job->planes->axes[0].count * PAIRS + line % PAIRS;
  if (is_reading)
    wg_read_pixels(job->pixels, first_i, line, 0, count, values);
  for (int64_t parity = 0; parity < 2; parity++) {
    int64_t at = wg_column_of(offset + parity) * PAIRS;
    _Pragma("GCC unroll 4") for (int64_t k = parity; k < count; k += 2, at += step) {
      if (is_reading)
        strip[at] = (real)(values[k] * scale);
      else
        values[k] = strip[at] * scale;
    }
  }
  if (!is_reading)
    wg_write_pixels(job->pixels, first_i, line, 0, count, values);
}

/* The caller's pixels from `first` to `end`. Its lines are short and far apart, so the processor
 * would not fetch them ahead by itself. */
INLINE void copy_block(const wg_image_job *job, int is_reading, const int64_t first[2],
                       const int64_t end[2]) {
  enum { AHEAD = 6, CACHE_LINE = 64 };
  const wgrid_array *array = &job->pixels->array;
  const int axis = wg_fast_axis(array);
  const int64_t count = end[axis] - first[axis], size = (int64_t)wg_type_size(array->type);
  const int64_t bytes = array->stride[axis] == 1 ? count * size : 0;
  double values[WG_PATCH_COLUMNS] = {0};
  for (int64_t k = first[!axis] - AHEAD; count > 0 && k < end[!axis]; k++) {
    if (k + AHEAD < end[!axis]) {
      const char *coming = (const char *)array->data + size * (first[axis] * array->stride[axis] +
                                                               (k + AHEAD) * array->stride[!axis]);
      for (int64_t byte = 0; byte < bytes; byte += CACHE_LINE)
        __builtin_prefetch(coming + byte, 0, 2);
      __builtin_prefetch(coming + wg_max(bytes - 1, 0), 0, 2);
    }
    if (k >= first[!axis] && axis)
      copy_across(job, is_reading, k, first[1], count, values);
    else if (k >= first[!axis])
      copy_along(job, is_reading, first[0], k, count, values);
  }
}

/* A patch's columns are two blocks of the caller's, one on each side of the centre. */
INLINE void copy_patch(const wg_image_job *job, int is_reading, const image_patch *patch) {
  const int64_t *npix = job->planes->sky->npix, center = npix[0] / 2;
  const int64_t near = patch->first[0] / 2, far = patch->end[0] / 2;
  for (int is_mirror = 0; is_mirror < 2; is_mirror++) {
    const int64_t first[2] = {is_mirror ? wg_max(center - far + 1, 0) : center + near,
                              patch->first[1]};
    const int64_t end[2] = {is_mirror ? center - wg_max(near - 1, 0)
                                      : wg_min(center + far, npix[0]),
                            wg_min(patch->end[1], npix[1])};
    copy_block(job, is_reading, first, end);
  }
}

static image_patch patch_of(const wg_planes *planes, int64_t task) {
  const int64_t across = wg_ceil_div(planes->axes[0].count, WG_PATCH_COLUMNS);
  const int64_t column = task % across * WG_PATCH_COLUMNS, line = task / across * WG_PATCH_LINES;
  return (image_patch){{column, line},
                       {wg_min(column + WG_PATCH_COLUMNS, planes->axes[0].count),
                        wg_min(line + WG_PATCH_LINES, planes->axes[1].count)}};
}

static void read_image(void *context, int64_t task, int thread) {
  const wg_image_job *job = context;
  const image_patch patch = patch_of(job->planes, task);
  copy_patch(job, 1, &patch);
  const double peak = correct_patch(job, &patch);
  if (peak > job->peaks[thread])
    job->peaks[thread] = peak;
}

static void write_image(void *context, int64_t task, int thread) {
  (void)thread;
  const wg_image_job *job = context;
  const image_patch patch = patch_of(job->planes, task);
  correct_patch(job, &patch);
  copy_patch(job, 0, &patch);
}
