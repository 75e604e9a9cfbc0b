#include "spread/refinement.h"

#include <complex.h>
#include <math.h>
#include <string.h>

#include "kernel/wide.h"

enum { NODES = 48 }; /* over the field */

static const double ridge_fraction = 0.05; /* of the fine kernel's error */

/* Of the sum of the terms' sizes in (2a), over the size of the wide kernel's taps. */
static const double most_growth = 2;

const wg_kernel_spec *wg_fine_kernel(const wg_kernel_spec *wide, int support) {
  int count;
  const wg_kernel_spec *table = wg_kernel_table(wide->family, &count), *best = NULL;
  for (const wg_kernel_spec *spec = table; spec < table + count && spec->support <= support; spec++)
    if (spec->support == support && spec->sigma <= WG_FINENESS * wide->sigma &&
        (!best || spec->error < best->error))
      best = spec;
  return best;
}

/* The field, from its edge to its centre. */
typedef struct field_nodes {
  double x[NODES];
  double correction[NODES], fine_correction[NODES];
} field_nodes;

/* From the first cell of its group, in cells. */
static double fine_position(const wg_refinement *refinement, int cell) {
  return (cell + 1 - 0.5 * refinement->fine.kernel.support) / WG_FINENESS +
         0.5 * refinement->support - 1;
}

/* One least-squares problem serves all fine cells. Its rows are the real and imaginary parts at
 * each node, and a ridge. Phases count from the window's middle. */
static void fit_filter(wg_refinement *refinement, const field_nodes *field, double ridge) {
  enum { SIDES = WG_WINDOW_LAGS * WG_FINENESS };
  const int width = refinement->support + WG_EXTRA_TAPS, rows = 2 * NODES + width;
  wg_wide matrix[(WG_WIDEST_WINDOW + SIDES) * (2 * NODES + WG_WIDEST_WINDOW)] = {0};
  for (int column = 0; column < width + SIDES; column++) {
    const int is_tap = column < width;
    const double position = is_tap ? column : fine_position(refinement, column - width);
    wg_wide *entries = matrix + (ptrdiff_t)column * rows;
    for (int k = 0; k < NODES; k++) {
      const double angle = 2 * WG_PI * (position - 0.5 * (width - 1)) * field->x[k];
      const double size = is_tap ? field->correction[k] : field->fine_correction[k];
      entries[k] = (wg_wide)(size * cos(angle));
      entries[NODES + k] = (wg_wide)(size * sin(angle));
    }
    if (is_tap)
      entries[2 * NODES + column] = (wg_wide)ridge;
  }
  wg_least_squares(matrix, rows, width, SIDES);
  for (int side = 0; side < SIDES; side++)
    for (int tap = 0; tap < width; tap++)
      refinement->filter[side / WG_FINENESS][side % WG_FINENESS][tap] =
          (double)matrix[(width + side) * rows + tap];
}

/* Also returns the sum of the terms' sizes. */
static double compose_taps(const wg_refinement *refinement, const int64_t box[2], int64_t first,
                           double t, double taps[WG_MOST_REFINED_TAPS]) {
  const double within = 0.5 * WG_FINENESS * (t + 1);
  const int64_t step = wg_clamp((int64_t)floor(within), 0, WG_FINENESS - 1);
  double fine_taps[WG_WIDEST_FINE_KERNEL], sizes = 0;
  wg_kernel_taps(&refinement->fine.kernel, 2 * (within - (double)step) - 1, fine_taps);
  memset(taps, 0, WG_MOST_REFINED_TAPS * sizeof *taps);
  for (int64_t k = 0; k < refinement->fine.kernel.support; k++) {
    const int64_t cell = WG_FINENESS * first + step + k, group = cell / WG_FINENESS;
    const int64_t window = wg_window_of(refinement, box, group);
    const double *filter = refinement->filter[group - window][cell % WG_FINENESS];
    double square = 0;
    for (int64_t j = 0; j < refinement->support + WG_EXTRA_TAPS; j++) {
      taps[window - box[0] + j] += fine_taps[k] * filter[j];
      square += filter[j] * filter[j];
    }
    sizes += fabs(fine_taps[k]) * sqrt(square);
  }
  return sizes;
}

void wg_refined_taps(const wg_refinement *refinement, const int64_t box[2], int64_t first, double t,
                     double taps[WG_MOST_REFINED_TAPS]) {
  (void)compose_taps(refinement, box, first, t, taps);
}

/* exp(2 pi i j x), for the cells j of a box. */
typedef struct waves {
  double complex at[NODES][WG_MOST_REFINED_TAPS];
} waves;

static double complex turn(double turns) {
  return cos(2 * WG_PI * turns) + sin(2 * WG_PI * turns) * (double complex)I;
}

static double error_at(const wg_refinement *refinement, const field_nodes *field,
                       const waves *cells, const int64_t box[2], double position, double size) {
  const double first = floor(position), middle = position + 0.5 * refinement->support - 1;
  double taps[WG_MOST_REFINED_TAPS], worst = 0;
  if (compose_taps(refinement, box, (int64_t)first, 2 * (position - first) - 1, taps) >
      most_growth * size)
    return HUGE_VAL;
  for (int k = 0; k < NODES; k++) {
    double complex sum = 0;
    for (int64_t j = 0; j < box[1] + refinement->support; j++)
      sum += taps[j] * cells->at[k][j];
    const double complex miss = field->correction[k] * sum - turn(middle * field->x[k]);
    worst = wg_fmax(creal(miss) * creal(miss) + cimag(miss) * cimag(miss), worst);
  }
  return sqrt(worst);
}

/* The least box has both edges in one window, and the largest has windows that are not moved. */
static double largest_error(const wg_refinement *refinement, const field_nodes *field,
                            const wg_kernel *wide) {
  enum { SAMPLES = 13 }; /* in a fine cell */
  const double between_samples = 1.15;
  waves cells;
  double taps[WG_MAX_TAPS], square = 0, worst = 0;
  wg_kernel_taps(wide, 0, taps);
  for (int j = 0; j < wide->support; j++)
    square += taps[j] * taps[j];
  for (int k = 0; k < NODES; k++)
    for (int j = 0; j < WG_EXTRA_TAPS + 2 + wide->support; j++)
      cells.at[k][j] = turn(j * field->x[k]);
  for (int k = 0; k < SAMPLES;
       k++) { /* closer near the ends, where the polynomials swing fastest */
    const double within = (1 - 1e-9) * (1 - cos(WG_PI * k / (SAMPLES - 1))) / 2;
    for (int64_t last = WG_EXTRA_TAPS; last <= WG_EXTRA_TAPS + 2; last++)
      for (int64_t cell = 0; cell < (last + 1) * WG_FINENESS; cell++)
        worst = wg_fmax(error_at(refinement, field, &cells, (int64_t[2]){0, last},
                                 ((double)cell + within) / WG_FINENESS, sqrt(square)),
                        worst);
  }
  return between_samples * worst;
}

void wg_begin_refinement(wg_refinement *refinement, const wg_grid *grid, const wg_kernel_spec *fine,
                         int is_forced) {
  refinement->fine = *grid;
  refinement->fine.kernel.support = fine->support;
  refinement->support = grid->kernel.support;
  refinement->is_forced = is_forced;
  /* It puts the middle of the window nearest to that of its group. */
  refinement->usual_lag = (int)lround(0.5 * (WG_EXTRA_TAPS + 1) + (fine->support - 5) / 8.0);
}

void wg_fit_refinement(wg_refinement *refinement, const wg_kernel *wide, const wg_kernel_spec *fine,
                       const wg_sky *sky) {
  double edge = 0.25 / wide->sigma; /* any smaller would leave the filter ill-determined */
  for (int axis = 0; axis < 2; axis++)
    edge = fmax(0.5 * (double)sky->npix[axis] / (double)refinement->fine.size[axis], edge);
  wg_kernel_build(fine, &refinement->fine.kernel);
  field_nodes field;
  for (int k = 0; k < NODES; k++) {
    field.x[k] = edge * cos(WG_PI / 2 * k / (NODES - 1));
    field.correction[k] = wg_kernel_correction(wide, field.x[k]);
    field.fine_correction[k] =
        wg_kernel_correction(&refinement->fine.kernel, field.x[k] / WG_FINENESS);
  }
  fit_filter(refinement, &field, ridge_fraction * fine->error);
  refinement->error = largest_error(refinement, &field, wide);
}

/* The multiplications that a point saves in each layer. A fine footprint goes alone, so its stores
 * count too, and a wide one would go in a quartet. */
static double saving_of(int support, int fine_support) {
  return 1.25 * support * support - 2.0 * fine_support * fine_support;
}

/* And those that the filter takes. */
static double filter_cost(int support, int64_t columns, int64_t lines) {
  const int64_t fine_columns = WG_FINENESS * (columns + 2), fine_lines = WG_FINENESS * (lines + 2);
  return 1.1 *
         (double)((support + WG_EXTRA_TAPS) * fine_lines * (fine_columns + columns + support));
}

double wg_refining_gain(const wg_refinement *refinement, const wg_bucket *bucket) {
  const int columns = bucket->high[0] - bucket->low[0] + 1,
            lines = bucket->high[1] - bucket->low[1] + 1;
  if (wg_min(columns, lines) <= WG_EXTRA_TAPS)
    return 0;
  const double saving =
      bucket->points * saving_of(refinement->support, refinement->fine.kernel.support);
  return refinement->is_forced
             ? HUGE_VAL
             : wg_fmax(saving - filter_cost(refinement->support, columns, lines), 0);
}
