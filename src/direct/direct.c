#include "direct/direct.h"

#include "support/array.h"
#include "support/numeric.h"

enum { SAMPLES_AT_ONCE = 1 << 20 }; /* of the normal operator */

/* Both directions are one sum, with pixels and samples in exchanged roles. */
typedef struct direct_sum {
  const wg_direct *direct;
  wg_run *run;
  const wgrid_array *image, *vis;
  int64_t first_row; /* the row at which `vis` starts */
  int is_adjoint, adds_to_image;
} direct_sum;

/* Each of these fills in term k for element `index` and gives its factor: 0 if it is left out. */
static double place_pixel(const direct_sum *sum, int64_t index, wg_terms *terms, int64_t k) {
  const wg_sky *sky = sum->direct->sky;
  const int64_t i = index % sky->npix[0], j = index / sky->npix[0];
  double n_minus_1, factor;
  terms->value[0][k] = sum->is_adjoint ? 1 : wg_get(sum->image, i, j);
  terms->value[1][k] = 0;
  if (terms->value[0][k] == 0 || !wg_sky_pixel(sky, i, j, &n_minus_1, &factor))
    return 0;
  terms->place[0][k] = sky->center[0] + wg_sky_offset(sky, 0, i);
  terms->place[1][k] = sky->center[1] + wg_sky_offset(sky, 1, j);
  terms->place[2][k] = -n_minus_1;
  return factor;
}

static double place_sample(const direct_sum *sum, int64_t index, wg_terms *terms, int64_t k) {
  const wg_samples *samples = sum->direct->samples;
  const int64_t row = sum->first_row + index % sum->vis->shape[0], c = index / sum->vis->shape[0];
  if (!wg_is_active(samples, row, c))
    return 0;
  double value[2] = {1, 0};
  if (sum->is_adjoint)
    wg_get_complex(sum->vis, row - sum->first_row, samples->column[c], value);
  terms->value[0][k] = value[0];
  terms->value[1][k] = value[1];
  for (int axis = 0; axis < 3; axis++)
    terms->place[axis][k] =
        samples->signs[axis] * wg_get(&samples->uvw, row, axis) * samples->freq[c] / WG_LIGHT_SPEED;
  return wg_is_present(&samples->wgt) ? wg_get(&samples->wgt, row, samples->column[c]) : 1;
}

/* Takes the sources that count, from `*next` on. It looks at a bounded number. */
static void gather_sources(const direct_sum *sum, int64_t *next, int64_t count, wg_terms *terms) {
  const int64_t end = wg_min(count, *next + (int64_t)WG_TERMS * WG_TERMS);
  for (terms->count = 0; *next < end && terms->count < WG_TERMS; ++*next) {
    const int64_t k = terms->count;
    const double factor = (sum->is_adjoint ? place_sample : place_pixel)(sum, *next, terms, k);
    if (factor == 0)
      continue;
    terms->value[0][k] *= factor;
    terms->value[1][k] *= factor;
    terms->count++;
  }
}

static void store_target(const direct_sum *sum, int64_t index, double re, double im) {
  const wgrid_array *result = sum->is_adjoint ? sum->image : sum->vis;
  const int64_t i = index % result->shape[0], j = index / result->shape[0];
  if (sum->is_adjoint)
    wg_set(result, i, j, re + (sum->adds_to_image ? wg_get(result, i, j) : 0), 0);
  else
    wg_set(result, i, sum->direct->samples->column[j], re, im);
}

/* Kahan's summation, so that millions of equal terms lose nothing. */
static void add_compensated(double *total, double *lost, double term) {
  const double corrected = term + *lost, raised = *total + corrected;
  *lost = corrected - (raised - *total);
  *total = raised;
}

static void sum_block(void *context, int64_t block, int thread) {
  const direct_sum *sum = context;
  const int has_terms = sum->direct->samples->active && sum->direct->sky->visible;
  const int64_t source_count = has_terms ? wg_length(sum->is_adjoint ? sum->vis : sum->image) : 0;
  const int64_t first = block * WG_TERMS;
  wg_terms sources, targets = {0};
  double factors[WG_TERMS], sums[2][WG_TERMS], total[2][WG_TERMS] = {0}, lost[2][WG_TERMS] = {0};
  const int64_t count =
      wg_min(WG_TERMS, wg_length(sum->is_adjoint ? sum->image : sum->vis) - first);
  targets.count = count;
  for (int64_t k = 0; k < count; k++)
    factors[k] = (sum->is_adjoint ? place_pixel : place_sample)(sum, first + k, &targets, k);
  for (int64_t next = 0; next < source_count && !wg_run_should_stop(sum->run, thread);) {
    gather_sources(sum, &next, source_count, &sources);
    sum->direct->sum_terms(&sources, &targets, sum->is_adjoint ? 1 : -1, sums);
    for (int part = 0; part < 2; part++)
      for (int64_t k = 0; k < count; k++)
        add_compensated(&total[part][k], &lost[part][k], sums[part][k]);
  }
  for (int64_t k = 0; k < count; k++)
    store_target(sum, first + k, factors[k] == 0 ? 0 : factors[k] * total[0][k],
                 factors[k] == 0 ? 0 : factors[k] * total[1][k]);
}

static wgrid_status run_sum(direct_sum sum, double fraction) {
  const int64_t targets = wg_length(sum.is_adjoint ? sum.image : sum.vis);
  wg_run_expect(sum.run, fraction);
  return wg_parallel(sum.run, wg_ceil_div(targets, WG_TERMS), sum_block, &sum);
}

wgrid_status wg_direct_forward(const wg_direct *direct, wg_run *run, const wgrid_array *image,
                               const wgrid_array *vis) {
  return run_sum((direct_sum){direct, run, image, vis, 0, 0, 0}, 1);
}

wgrid_status wg_direct_adjoint(const wg_direct *direct, wg_run *run, const wgrid_array *vis,
                               const wgrid_array *image) {
  return run_sum((direct_sum){direct, run, image, vis, 0, 1, 0}, 1);
}

static int64_t rows_at_once(const wg_samples *samples) {
  return wg_max(1, wg_min(samples->rows, SAMPLES_AT_ONCE / wg_max(samples->channels, 1)));
}

double wg_direct_memory(const wg_direct *direct) {
  return 8 * (double)(direct->sky->npix[0] * direct->sky->npix[1]) +
         16 * (double)(rows_at_once(direct->samples) * direct->samples->channels);
}

static wgrid_status sum_normal(const wg_direct *direct, wg_run *run, wg_arena *arena,
                               const wgrid_array *image, const wgrid_array *result) {
  const wg_samples *samples = direct->samples;
  const int64_t step = rows_at_once(samples);
  double *values, *pixels;
  WG_NEW(arena, values, 2 * step * samples->channels);
  WG_NEW(arena, pixels, wg_length(image));
  const wgrid_array total =
      wgrid_column_major(pixels, WGRID_FLOAT64, image->shape[0], image->shape[1]);
  for (int64_t first = 0; first < samples->rows; first += step) {
    const int64_t rows = wg_min(step, samples->rows - first);
    const wgrid_array vis = wgrid_column_major(values, WGRID_COMPLEX128, rows, samples->channels);
    const double fraction = 0.5 * (double)rows / (double)samples->rows;
    WG_TRY(run_sum((direct_sum){direct, run, image, &vis, first, 0, 0}, fraction));
    WG_TRY(run_sum((direct_sum){direct, run, &total, &vis, first, 1, 1}, fraction));
  }
  for (int64_t j = 0; j < total.shape[1]; j++)
    wg_set_line(result, 0, j, 0, total.shape[0], pixels + j * total.shape[0]);
  return WGRID_OK;
}

wgrid_status wg_direct_normal(const wg_direct *direct, wg_run *run, const wgrid_array *image,
                              const wgrid_array *result) {
  wg_arena arena = {0};
  const wgrid_status status = sum_normal(direct, run, &arena, image, result);
  wg_arena_free(&arena);
  return status;
}
