#include "clean/state.h"

#include <inttypes.h>
#include <math.h>
#include <string.h>

#include "support/array.h"

/* A pass gives each row of the image to `visit`, with two rows of scratch. */
typedef struct row_pass row_pass;
struct row_pass {
  wg_cleaner *cleaner;
  double (*visit)(const row_pass *pass, int64_t j, double *first, double *second);
  const wgrid_array *from, *to;
  const wg_lattice *lattice;
  const wg_active_set *set;
  int64_t slice;
  double factor, least;
};

wgrid_status wg_begin_passes(wg_cleaner *cleaner) {
  WG_NEW(&cleaner->arena, cleaner->lines, 2 * cleaner->job.run.nthreads * cleaner->sky.npix[0]);
  WG_NEW(&cleaner->arena, cleaner->row_sums, cleaner->sky.npix[1]);
  return WGRID_OK;
}

static void visit_row(void *context, int64_t j, int thread) {
  const row_pass *pass = context;
  const int64_t nx = pass->cleaner->sky.npix[0];
  double *lines = pass->cleaner->lines + 2 * thread * nx;
  pass->cleaner->row_sums[j] = pass->visit(pass, j, lines, lines + nx);
}

/* Adds what the visits give to `sum`, which may be NULL. */
static wgrid_status run_pass(row_pass pass, double *sum) {
  wg_cleaner *cleaner = pass.cleaner;
  WG_TRY(wg_parallel_apart(&cleaner->job.run, cleaner->sky.npix[1], visit_row, &pass));
  for (int64_t j = 0; sum && j < cleaner->sky.npix[1]; j++)
    *sum += cleaner->row_sums[j];
  return WGRID_OK;
}

static int has_horizon(const wg_sky *sky) {
  return sky->visible < sky->npix[0] * sky->npix[1];
}

static void clear_beyond_horizon(const wg_sky *sky, int64_t j, double *values) {
  double unused;
  for (int64_t i = 0; has_horizon(sky) && i < sky->npix[0]; i++)
    if (!wg_sky_pixel(sky, i, j, &unused, &unused))
      values[i] = 0;
}

static double copy_row(const row_pass *pass, int64_t j, double *values, double *unused) {
  (void)unused;
  const wg_sky *sky = &pass->cleaner->sky;
  if (wg_is_present(pass->from)) {
    wg_get_line(pass->from, 0, j, 0, sky->npix[0], values);
    clear_beyond_horizon(sky, j, values);
  } else {
    memset(values, 0, (size_t)sky->npix[0] * sizeof *values);
  }
  wg_set_line(pass->to, 0, j, 0, sky->npix[0], values);
  return 0;
}

wgrid_status wg_copy_pixels(wg_cleaner *cleaner, const wgrid_array *from, const wgrid_array *to) {
  return run_pass((row_pass){cleaner, copy_row, .from = from, .to = to}, NULL);
}

static double fill_row(const row_pass *pass, int64_t j, double *values, double *unused) {
  (void)unused;
  const int64_t nx = pass->lattice->size[0];
  const double factor = pass->factor, least = pass->least;
  float *row = wg_lattice_row(pass->lattice, j);
  wg_get_line(pass->from, 0, j, 0, nx, values);
  for (int64_t i = 0; i < nx; i++)
    row[i] = (float)(factor * values[i] >= least ? factor * values[i] : 0);
  return 0;
}

wgrid_status wg_fill_lattice(wg_cleaner *cleaner, const wgrid_array *pixels, double factor,
                             double least, const wg_lattice *lattice) {
  return run_pass((row_pass){cleaner, fill_row, .from = pixels, .lattice = lattice,
                             .factor = factor, .least = least},
                  NULL);
}

static void clear_where_no_slice_sees(const wg_cleaner *cleaner, int64_t j, double *values) {
  for (int64_t i = 0; cleaner->slices->mean_beam.values && i < cleaner->sky.npix[0]; i++) {
    int is_seen = 0;
    for (int64_t slice = 0; slice < cleaner->slice_count && !is_seen; slice++)
      is_seen = wg_lattice_row(&cleaner->slices[slice].mean_beam, j)[i] != 0;
    values[i] *= is_seen;
  }
}

/* Gives NaN if the region has one. */
static double make_room_in_row(const row_pass *pass, int64_t j, double *values, double *unused) {
  (void)unused;
  const wg_cleaner *cleaner = pass->cleaner;
  const int64_t nx = cleaner->sky.npix[0];
  float *row = wg_lattice_row(&cleaner->room, j);
  int64_t count = 0, has_nan = 0;
  for (int64_t i = 0; i < nx; i++)
    values[i] = 1;
  if (wg_is_present(pass->from)) {
    wg_get_line(pass->from, 0, j, 0, nx, values);
    for (int64_t i = 0; i < nx; i++) {
      has_nan |= isnan(values[i]);
      values[i] = values[i] != 0;
    }
  }
  clear_beyond_horizon(&cleaner->sky, j, values);
  clear_where_no_slice_sees(cleaner, j, values);
  for (int64_t i = 0; i < nx; i++) {
    row[i] = (float)values[i];
    count += (int64_t)values[i];
  }
  return has_nan ? (double)NAN : (double)count;
}

wgrid_status wg_find_room(wg_cleaner *cleaner, double *count) {
  const wgrid_array *region = &cleaner->cleaning.region;
  *count = (double)cleaner->sky.visible;
  if (!wg_is_present(region) && !cleaner->slices->mean_beam.values && !has_horizon(&cleaner->sky))
    return wg_lattice_of_ones(&cleaner->room, &cleaner->arena, cleaner->sky.npix);
  *count = 0;
  WG_TRY(wg_lattice_init(&cleaner->room, &cleaner->arena, cleaner->sky.npix, 0));
  WG_TRY(run_pass((row_pass){cleaner, make_room_in_row, .from = region}, count));
  for (int64_t j = 0; isnan(*count); j++)
    for (int64_t i = 0; isnan(cleaner->row_sums[j]); i++)
      if (isnan(wg_get(region, i, j)))
        return wg_fail(WGRID_ERROR_VALUE,
                       "region is NA or NaN at pixel %" PRId64 ", %" PRId64
                       "; it must be true where components may go, and else false",
                       i + 1, j + 1);
  return WGRID_OK;
}

static double sum_row(const row_pass *pass, int64_t j, double *values, double *unused) {
  (void)unused;
  double sum = 0;
  wg_get_line(pass->from, 0, j, 0, pass->from->shape[0], values);
  for (int64_t i = 0; i < pass->from->shape[0]; i++)
    sum += values[i];
  return sum;
}

wgrid_status wg_sum_pixels(wg_cleaner *cleaner, const wgrid_array *pixels, double *sum) {
  *sum = 0;
  return run_pass((row_pass){cleaner, sum_row, .from = pixels}, sum);
}

/* Rows of lattices end with zeros, up to a whole comb. */
static double squares_in_room(const float *values, const float *room, int64_t count) {
  float sums[WG_COMB_NODES] = {0};
  double sum = 0;
  for (int64_t i = 0; i < count; i += WG_COMB_NODES)
    for (int k = 0; k < WG_COMB_NODES; k++)
      sums[k] += room[i + k] * values[i + k] * values[i + k];
  for (int k = 0; k < WG_COMB_NODES; k++)
    sum += sums[k];
  return sum;
}

/* A slice has no say in the peaks where its beam is too faint for it to take components. */
static double subtract_row(const row_pass *pass, int64_t j, double *values, double *predicted) {
  const wg_cleaner *cleaner = pass->cleaner;
  const wg_clean_slice *slice = &cleaner->slices[pass->slice];
  const int64_t nx = cleaner->sky.npix[0];
  const double factor = pass->factor, per_unit = 1 / cleaner->unit;
  float *row = wg_lattice_row(pass->lattice, j);
  wg_get_line(&slice->dirty, 0, j, 0, nx, values);
  if (factor != 0) {
    wg_get_line(&slice->residual, 0, j, 0, nx, predicted);
#pragma omp simd
    for (int64_t i = 0; i < nx; i++)
      values[i] -= factor * predicted[i];
  }
  wg_set_line(&slice->residual, 0, j, 0, nx, values);
#pragma omp simd
  for (int64_t i = 0; i < nx; i++)
    row[i] = (float)(values[i] * per_unit);
  for (int64_t i = 0; slice->mean_beam.values && i < nx; i++)
    row[i] = wg_lattice_row(&slice->mean_beam, j)[i] != 0 ? row[i] : 0;
  return squares_in_room(row, wg_lattice_row(&cleaner->room, j), nx);
}

wgrid_status wg_subtract_model(wg_cleaner *cleaner, int64_t slice, int has_model, double *squares) {
  const double total = cleaner->slices[slice].predictor.imager.peak.total;
  return run_pass((row_pass){cleaner, subtract_row,
                             .lattice = &cleaner->scales.list[0].residuals[slice], .slice = slice,
                             .factor = has_model ? 1 / total : 0},
                  squares);
}

/* The components are of the sky times the beam, and the model is of the sky. */
static double add_row(const row_pass *pass, int64_t j, double *values, double *components) {
  const wg_cleaner *cleaner = pass->cleaner;
  const wg_clean_slice *slice = &cleaner->slices[pass->slice];
  const int64_t nx = cleaner->sky.npix[0];
  const float *room = wg_lattice_row(&cleaner->room, j);
  const double unit = cleaner->unit;
  memset(components, 0, (size_t)nx * sizeof *components);
  if (!wg_draw_components(pass->set, pass->slice, j, components))
    return 0;
  for (int64_t i = 0; slice->mean_beam.values && i < nx; i++) {
    const double beam = wg_lattice_row(&slice->mean_beam, j)[i];
    components[i] = beam != 0 ? components[i] / beam : 0;
  }
  wg_get_line(&slice->model, 0, j, 0, nx, values);
#pragma omp simd
  for (int64_t i = 0; i < nx; i++)
    values[i] += unit * room[i] * components[i];
  wg_set_line(&slice->model, 0, j, 0, nx, values);
  return 0;
}

wgrid_status wg_add_components(wg_cleaner *cleaner, const wg_active_set *set, int64_t slice) {
  return run_pass((row_pass){cleaner, add_row, .set = set, .slice = slice}, NULL);
}
