/* The working image: its geometry and its correction. */
#include "planes/planes.h"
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

/* For the columns from `first` to `end`, in fours: a facet's mirror images, and then the others. */
static void find_depths(const wg_planes *planes, int64_t strip, int64_t first, int64_t end,
                        double *depths) {
  const strip_geometry geometry = geometry_of(planes, strip);
  const int64_t first_side = planes->sky->is_facet;
  for (; first < end; first += 4)
    for (int64_t side = first_side; side >= 0; side--)
      UNROLLED for (int64_t part = 0; part < WIDES; part++, depths += WIDE_LANES)
          w_store(depths, depth_at(&geometry, first + 2 * side + part));
}

enum { DEPTHS_AT_ONCE = 4 }; /* vectors, to hide the latency */

#define EACH_DEPTH UNROLLED for (int h = 0; h < DEPTHS_AT_ONCE; h++)

/* Replaces depths by the w kernel's correction. */
INLINE void correct_depths(const wg_kernel *kernel, wide *x) {
  wide s[DEPTHS_AT_ONCE], last[DEPTHS_AT_ONCE], before[DEPTHS_AT_ONCE];
  EACH_DEPTH {
    const wide scaled = x[h] * (2 * kernel->sigma);
    s[h] = w_min(2 * scaled * scaled - 1, w_all(1));
    last[h] = before[h] = w_all(0);
  }
  for (int k = kernel->correction_terms - 1; k > 0; k--) /* Clenshaw's recurrence */
    EACH_DEPTH {
      const wide next = w_fma(s[h] + s[h], last[h], kernel->log_correction[k] - before[h]);
      before[h] = last[h];
      last[h] = next;
    }
  /* exp(y) - 1 as a series in y / 32, doubled five times. */
  wide y[DEPTHS_AT_ONCE], grown[DEPTHS_AT_ONCE];
  EACH_DEPTH {
    y[h] = w_fma(s[h], last[h], kernel->log_correction[0] - before[h]) / 32;
    grown[h] = w_all(0);
  }
  UNROLLED for (int k = REAL_BYTES == 4 ? 7 : 13; k > 0; k--) EACH_DEPTH {
    const wide term = y[h] * (1.0 / k);
    grown[h] = w_fma(grown[h], term, term);
  }
  UNROLLED for (int k = 0; k < 5; k++) EACH_DEPTH {
    grown[h] = w_fma(grown[h], grown[h], grown[h] + grown[h]);
  }
  EACH_DEPTH {
    x[h] = 1 + grown[h];
  }
}

/* Columns [first[0], end[0]) of lines [first[1], end[1]) of the working image. */
typedef struct image_patch {
  int64_t first[2], end[2];
} image_patch;

/* In the order of find_depths. */
static void find_w_factors(const wg_planes *planes, const image_patch *patch, int64_t strip,
                           wide *factors) {
  const int64_t count = (patch->end[0] - patch->first[0]) / (planes->sky->is_facet ? 2 : 4) * WIDES;
  if (wg_is_flat(planes->grid)) {
    for (int64_t k = 0; k < count; k++)
      factors[k] = w_all(1);
    return;
  }
  find_depths(planes, strip, patch->first[0], patch->end[0], (double *)factors);
  for (int64_t k = count; k % DEPTHS_AT_ONCE; k++)
    factors[k] = w_all(0);
  for (int64_t k = 0; k < count; k += DEPTHS_AT_ONCE)
    correct_depths(&planes->grid->w_kernel, factors + k);
}

/* Applies the division by n and the horizon. */
INLINE wide curved_factor(const wg_sky *sky, const strip_geometry *strip, int64_t column,
                          wide factor) {
  if (!sky->is_curved)
    return factor;
  const wide r2 = radius_squared(strip, column);
  if (sky->divide_by_n)
    factor /= strip->is_narrow ? 1 + n_minus_1(r2, 1) : w_sqrt(1 - r2);
  return w_select((wide_bits)(r2 < WG_HORIZON), factor, w_all(0));
}

/* Padding and pixels past the horizon become 0, whatever they held. Returns the others' peak. */
static double correct_strip(const wg_planes *planes, const image_patch *patch, real *image,
                            int64_t strip) {
  const wg_sky sky = *planes->sky;
  const strip_geometry geometry = geometry_of(planes, strip);
  /* On one slab, two real lines share a transform. */
  const wide along_v = of_lines(planes->axes[1].correction + strip * PAIRS) *
                       (wg_has_one_slab(planes->grid) ? 0.5 : 1);
  const double *along_u = planes->axes[0].correction;
  real *pixels = image + strip * planes->axes[0].count * PAIRS;
  wide w_factors[WG_PATCH_COLUMNS / 2 * WIDES];
  find_w_factors(planes, patch, strip, w_factors);
  const wide *next = w_factors;
  vec peak = v_all(0);
  for (int64_t first = patch->first[0], end = patch->end[0]; first < end; first += 4) {
    wide curved[WIDES];
    _Alignas(64) real seen[2 * LANES];
    UNROLLED for (int64_t side = 1; side >= 0; side--)
        UNROLLED for (int64_t part = 0; part < WIDES; part++) {
      const int64_t column = first + 2 * side + part;
      if (side == 1 || sky.is_facet)
        curved[part] = curved_factor(&sky, &geometry, column, *next++) * along_v;
      const wide factor = curved[part] * of_columns(along_u + column);
      const wide value =
          w_select((wide_bits)(factor != 0), w_load_real(pixels + column * PAIRS), w_all(0));
      w_store_real(seen + (column - first) * PAIRS, value);
      w_store_real(pixels + column * PAIRS, value * factor);
    }
    UNROLLED for (int k = 0; k < 2; k++) peak = v_raise_peak(peak, v_load(seen + k * LANES));
  }
  return v_peak(peak);
}

static double correct_patch(const wg_image_job *job, const image_patch *patch) {
  double peak = 0;
  for (int64_t line = patch->first[1]; line < patch->end[1]; line += PAIRS)
    peak = wg_fmax(correct_strip(job->planes, patch, job->image, line / PAIRS), peak);
  return peak;
}
