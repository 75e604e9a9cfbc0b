/* The working image: its geometry, its correction, and copying it from and to the caller's. */
#include "planes/planes.h"
#include "support/array.h"
#include "support/vector.h"

#define LINE_OF_LANE(k, lines) ((lines)[(k) % PAIRS])
#define COLUMN_OF_LANE(k, columns) ((columns)[(k) / PAIRS])

/* A table's values for the pixels of a `wide`: from a strip's first line, or its first column. */
INLINE wide of_lines(const double *lines) {
  return (wide){EACH_WIDE_LANE(LINE_OF_LANE, lines)};
}

INLINE wide of_columns(const double *columns) {
  return (wide){EACH_WIDE_LANE(COLUMN_OF_LANE, columns)};
}

typedef struct strip_geometry {
  wide square, level; /* m^2; what n - 1 is measured from */
  const double *column_square, *column_rise;
  double w_step;
  int is_narrow;
} strip_geometry;

INLINE strip_geometry geometry_of(const wg_planes *planes, int64_t strip) {
  const wg_axis *lines = &planes->axes[1];
  return (strip_geometry){of_lines(lines->square + strip * PAIRS),
                          of_lines(lines->rise + strip * PAIRS) +
                              (planes->sky->height + planes->sky->middle),
                          planes->axes[0].square,
                          planes->axes[0].rise,
                          planes->grid->w_step,
                          planes->is_narrow};
}

/* sqrt(1 - r2) - 1, to full relative precision, and without a division. */
INLINE wide n_minus_1(wide r2, int is_narrow) {
  static const double series[] = {-1. / 2, -1. / 8, -1. / 16, -5. / 128, -7. / 256, -21. / 1024};
  if (is_narrow) {
    wide sum = w_all(series[WG_COUNT(series) - 1]);
    UNROLLED for (int k = (int)WG_COUNT(series) - 2; k >= 0; k--) sum =
        w_fma(sum, r2, w_all(series[k]));
    return sum * r2;
  }
  /* A Newton step on (1 + z)^2 = 1 - r2 restores the digits that are lost near the centre. */
  const wide n = w_sqrt(1 - r2), rough = n - 1;
  return w_fma(w_fma(rough, n + 1, r2), w_all(-0.5), rough);
}

/* 1 past the horizon. */
INLINE wide radius_squared(const strip_geometry *strip, int64_t column) {
  return w_min(of_columns(strip->column_square + column) + strip->square, w_all(1));
}

/* In turns per plane, for the pixels from `column` on. */
INLINE wide depth_at(const strip_geometry *strip, int64_t column) {
  const wide z = n_minus_1(radius_squared(strip, column), strip->is_narrow);
  const wide depth = z - strip->level - of_columns(strip->column_rise + column);
  return w_max(w_min(depth * strip->w_step, w_all(0.5)), w_all(-0.5));
}

INLINE wide w_correction(const wg_kernel *kernel, wide x) {
  const wide scaled = x * (2 * kernel->sigma), s = w_min(2 * scaled * scaled - 1, w_all(1));
  wide last = w_all(0), before = w_all(0); /* Clenshaw's recurrence */
  for (int k = kernel->correction_terms - 1; k > 0; k--) {
    const wide next = w_fma(s + s, last, kernel->log_correction[k] - before);
    before = last;
    last = next;
  }
  /* exp(y) - 1 as a series in y / 32, doubled five times. */
  const wide y = w_fma(s, last, kernel->log_correction[0] - before) / 32;
  wide grown = w_all(0);
  UNROLLED for (int k = REAL_BYTES == 4 ? 7 : 13; k > 0; k--) {
    const wide term = y * (1.0 / k);
    grown = w_fma(grown, term, term);
  }
  UNROLLED for (int k = 0; k < 5; k++) grown = w_fma(grown, grown, grown + grown);
  return 1 + grown;
}

/* The part of the correction that depends on n. */
INLINE wide curved_correction(const wg_planes *planes, const strip_geometry *strip,
                              int64_t column) {
  if (!planes->sky->is_curved)
    return w_all(0.5); /* two real lines share a transform */
  const wide r2 = radius_squared(strip, column), depth = depth_at(strip, column);
  wide factor =
      wg_is_flat(planes->grid) ? w_all(0.5) : w_correction(&planes->grid->w_kernel, depth);
  if (planes->sky->divide_by_n)
    factor /= strip->is_narrow ? 1 + n_minus_1(r2, 1) : w_sqrt(1 - r2);
  return w_select((wide_bits)(r2 < 1), factor, w_all(0));
}

/* Padding and pixels past the horizon become 0, whatever they held. Returns the others' peak. */
static double correct_strip(const wg_planes *planes, real *image, int64_t strip) {
  const int64_t columns = planes->axes[0].count;
  const strip_geometry geometry = geometry_of(planes, strip);
  const wide along_v = of_lines(planes->axes[1].correction + strip * PAIRS);
  const int is_mirrored = !planes->sky->is_facet;
  real *pixels = image + strip * columns * PAIRS;
  vec peak = v_all(0);
  for (int64_t first = 0; first < columns; first += 4) {
    _Alignas(64) real seen[2 * LANES];
    UNROLLED for (int64_t part = 0; part < WIDES; part++) {
      wide curved = w_all(0);
      UNROLLED for (int64_t side = 0; side < 2; side++) {
        const int64_t column = first + 2 * side + part;
        if (side == 0 || !is_mirrored)
          curved = curved_correction(planes, &geometry, column) * along_v;
        const wide factor = curved * of_columns(planes->axes[0].correction + column);
        const wide value =
            w_select((wide_bits)(factor != 0), w_load_real(pixels + column * PAIRS), w_all(0));
        w_store_real(seen + (column - first) * PAIRS, value);
        w_store_real(pixels + column * PAIRS, value * factor);
      }
    }
    peak = v_raise_peak(v_raise_peak(peak, v_load(seen)), v_load(seen + LANES));
  }
  return v_peak(peak);
}

/* Copies one line of the caller's array, along either axis, to or from the working image. */
INLINE void copy_pixels(const wg_image_job *job, int is_reading, int axis, int64_t i, int64_t j,
                        int64_t count) {
  const int64_t columns = job->planes->axes[0].count, center = job->planes->sky->npix[0] / 2;
  const double scale = job->scale;
  real *image = job->image;
  double values[256];
  if (is_reading)
    wg_get_line(job->array, i, j, axis, count, values);
  for (int64_t k = 0; k < count; k++) {
    const uint64_t line = (uint64_t)(axis ? j + k : j);
    real *pixel =
        image +
        ((int64_t)(line / PAIRS) * columns + wg_column_of((axis ? i : i + k) - center)) * PAIRS +
        line % PAIRS;
    if (is_reading)
      *pixel = (real)(values[k] * scale);
    else
      values[k] = *pixel * scale;
  }
  if (!is_reading)
    wg_set_line(job->array, i, j, axis, count, values);
}

INLINE void copy_lines(const wg_image_job *job, int is_reading, int64_t task) {
  const int64_t nx = job->planes->sky->npix[0], first = task * WG_IMAGE_LINES;
  const int64_t lines = wg_min(WG_IMAGE_LINES, job->planes->sky->npix[1] - first);
  if (wg_fast_axis(job->array) == 1)
    for (int64_t i = 0; i < nx; i++)
      copy_pixels(job, is_reading, 1, i, first, lines);
  else
    for (int64_t i = 0; i < nx; i += 256)
      for (int64_t j = first; j < first + lines; j++)
        copy_pixels(job, is_reading, 0, i, j, wg_min(256, nx - i));
}

static double correct_lines(const wg_image_job *job, int64_t task) {
  double peak = 0;
  for (int64_t line = task * WG_IMAGE_LINES; line < (task + 1) * WG_IMAGE_LINES; line += PAIRS)
    peak = wg_fmax(correct_strip(job->planes, job->image, line / PAIRS), peak);
  return peak;
}

static void read_image(void *context, int64_t task, int thread) {
  const wg_image_job *job = context;
  copy_lines(job, 1, task);
  job->peaks[thread] = wg_fmax(correct_lines(job, task), job->peaks[thread]);
}

static void write_image(void *context, int64_t task, int thread) {
  (void)thread;
  correct_lines(context, task);
  copy_lines(context, 0, task);
}
