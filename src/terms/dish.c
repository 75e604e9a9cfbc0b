#include "terms/dish.h"

#include <string.h>

#include "support/svd.h"

/* Of epsilon: the error anywhere, against the beam's peak of 1; and the rms error in any channel,
 * against the rms beam in the box. Gridding's own errors are unrelated, and add in quadrature. */
static const double peak_fraction = 0.5, rms_fraction = 0.4;

static const double rounding = 2e-16;    /* of the beam, which no more terms can undo */
static const double most_svd_work = 3e8; /* rows x columns^2 */
enum { MOST_PIECES = 1 << 18, LATTICE = 16 };

/* The beam is sampled as a matrix of sines by frequencies, the latter as x at sin(t) = 1. */
typedef struct expansion {
  wg_dish *dish;
  const wgrid_options *options;
  const wg_samples *samples;
  wg_dish_profile blank;            /* has the axis */
  double sines[2];                  /* the least and greatest in the box */
  double scales[2];                 /* likewise, of the live channels */
  double probes[LATTICE * LATTICE]; /* the sines at some visible pixels */
  int64_t probe_count, live;
  int64_t rows, columns;
  double *sine, *scale;
  double *u, *v;   /* the matrix is u v', and u has orthogonal columns */
  double *table;   /* the coefficients of all profiles, one after another */
  double *scratch; /* each thread's, for a row or a column */
} expansion;

static double scale_of(const expansion *work, int64_t k) {
  const int64_t channel = wg_subset_at(&work->dish->channels, k);
  return wg_airy_scale(work->options->dish, work->samples->freq[channel]);
}

static int is_live(const expansion *work, int64_t k) {
  return wg_is_live(work->samples, wg_subset_at(&work->dish->channels, k));
}

static void measure_band(expansion *work) {
  for (int64_t k = 0; k < work->dish->channels.count; k++) {
    if (!is_live(work, k))
      continue;
    work->scales[1] = scale_of(work, k);
    if (work->live++ == 0)
      work->scales[0] = work->scales[1];
  }
}

static void direction_of(const wg_sky *sky, int64_t i, int64_t j, double direction[3]) {
  direction[0] = sky->center[0] + wg_sky_offset(sky, 0, i);
  direction[1] = sky->center[1] + wg_sky_offset(sky, 1, j);
  direction[2] = wg_third_cosine(direction[0], direction[1]);
}

/* cos(t) is concave in l and m, so within 90 degrees the pixel farthest from any direction is a
 * corner. And no pixel is nearer the axis than the box's middle less that distance from it. */
static void measure_box(expansion *work, const wg_sky *sky) {
  const wg_box box = work->dish->box;
  const double *axis = work->blank.axis;
  double middle[3], corner[3], from_middle = 0, longest = 1;
  int is_near = 1;
  direction_of(sky, box.corner[0] + box.npix[0] / 2, box.corner[1] + box.npix[1] / 2, middle);
  for (int k = 0; k < 4; k++) {
    direction_of(sky, box.corner[0] + k % 2 * (box.npix[0] - 1),
                 box.corner[1] + k / 2 * (box.npix[1] - 1), corner);
    is_near &= corner[2] > 0 && wg_dot(3, corner, axis) > 0 && wg_dot(3, corner, middle) > 0;
    work->sines[1] = wg_fmax(wg_sine_from(axis, corner[0], corner[1]), work->sines[1]);
    from_middle = wg_fmax(wg_sine_from(middle, corner[0], corner[1]), from_middle);
    longest = wg_fmax(hypot(corner[0], corner[1]), longest);
  }
  if (is_near)
    work->sines[0] =
        sin(wg_fmax(asin(wg_sine_from(axis, middle[0], middle[1])) - asin(from_middle), 0));
  else
    work->sines[1] = sky->is_curved ? 1 : longest; /* without w there is no horizon */
  work->sines[0] = wg_fmin(work->sines[0], work->sines[1]);
}

static void probe_box(expansion *work, const wg_sky *sky) {
  const wg_box box = work->dish->box;
  for (int64_t k = 0; k < (int64_t)LATTICE * LATTICE; k++) {
    const int64_t i = box.corner[0] + k % LATTICE * (box.npix[0] - 1) / (LATTICE - 1);
    const int64_t j = box.corner[1] + k / LATTICE * (box.npix[1] - 1) / (LATTICE - 1);
    double direction[3], n_minus_1, factor;
    direction_of(sky, i, j, direction);
    if (wg_sky_pixel(sky, i, j, &n_minus_1, &factor))
      work->probes[work->probe_count++] =
          wg_sine_from(work->blank.axis, direction[0], direction[1]);
  }
}

/* ---- Tables of polynomials ---- */

/* For a range of x. The beam has no frequency above 2 in x, so polynomials of degree 7 on pieces of
 * length 1/8 reach rounding, and their error grows as the length's 8th power. */
static double count_pieces(const expansion *work, double range) {
  const double length = wg_fmin(pow(work->options->epsilon / 1e-13, 1.0 / WG_PROFILE_ORDER) / 8, 1);
  return floor(range / length) + 1;
}

static double chebyshev_node(int64_t k, int64_t count) {
  return -0.5 * cos(WG_PI * ((double)k + 0.5) / (double)count);
}

/* From values at Chebyshev's nodes on [-1/2, 1/2] to coefficients, by divided differences. */
static void fit_piece(double values[WG_PROFILE_ORDER], const double nodes[WG_PROFILE_ORDER]) {
  for (int order = 1; order < WG_PROFILE_ORDER; order++)
    for (int k = WG_PROFILE_ORDER - 1; k >= order; k--)
      values[k] = (values[k] - values[k - 1]) / (nodes[k] - nodes[k - order]);
  for (int order = WG_PROFILE_ORDER - 2; order >= 0; order--)
    for (int k = order; k < WG_PROFILE_ORDER - 1; k++)
      values[k] -= nodes[order] * values[k + 1];
}

static double *scratch_of(const expansion *work, int thread) {
  return work->scratch + thread * wg_max(work->rows, work->columns);
}

/* Profile d is the sum over the columns of the beam times v[, d], at any angle. */
static void tabulate_piece(void *context, int64_t piece, int thread) {
  const expansion *work = context;
  const wg_dish_profile *shape = &work->blank;
  const int64_t profiles = work->dish->factors ? work->dish->count : 1;
  double nodes[WG_PROFILE_ORDER], *beam = scratch_of(work, thread);
  double *values = work->table + piece * WG_PROFILE_ORDER;
  for (int k = 0; k < WG_PROFILE_ORDER; k++) {
    nodes[k] = chebyshev_node(k, WG_PROFILE_ORDER);
    const double sine = shape->start + ((double)piece + 0.5 + nodes[k]) / shape->scale;
    for (int64_t j = 0; j < work->columns; j++)
      beam[j] = wg_airy(work->scale[j] * sine);
    for (int64_t d = 0; d < profiles; d++)
      values[d * shape->pieces * WG_PROFILE_ORDER + k] =
          wg_dot(work->columns, beam, work->v + d * work->columns);
  }
  for (int64_t d = 0; d < profiles; d++)
    fit_piece(values + d * shape->pieces * WG_PROFILE_ORDER, nodes);
}

static wgrid_status tabulate(expansion *work, wg_arena *arena, wg_run *run, const double range[2],
                             double pieces, int64_t profiles) {
  work->blank.start = range[0];
  work->blank.scale = pieces / wg_fmax(range[1] - range[0], 1e-100);
  work->blank.pieces = (int64_t)pieces;
  WG_NEW(arena, work->table, profiles * work->blank.pieces * WG_PROFILE_ORDER);
  work->blank.coefficients = work->table;
  return wg_parallel(run, work->blank.pieces, tabulate_piece, work);
}

/* ---- A term for each channel ---- */

/* They share one table of the beam against x, unless that would be huge. */
static wgrid_status split_by_channel(expansion *work, wg_arena *arena, wg_arena *scratch,
                                     wg_run *run) {
  wg_dish *dish = work->dish;
  const double x[2] = {work->scales[0] * work->sines[0], work->scales[1] * work->sines[1]};
  const double pieces = count_pieces(work, x[1] - x[0]);
  dish->count = 0;
  WG_NEW(arena, dish->profiles, work->live);
  WG_NEW(arena, dish->only_channel, work->live);
  work->blank.scale = 1;
  if (work->options->method == WGRID_GRIDDING && pieces <= MOST_PIECES) {
    work->rows = work->columns = 1;
    WG_NEW(scratch, work->scratch, run->nthreads);
    WG_NEW(scratch, work->v, 1);
    work->scale = work->v;
    work->v[0] = 1;
    WG_TRY(tabulate(work, arena, run, x, pieces, 1));
  }
  for (int64_t k = 0; k < dish->channels.count; k++) {
    if (!is_live(work, k))
      continue;
    wg_dish_profile *profile = &dish->profiles[dish->count];
    *profile = work->blank;
    profile->start /= scale_of(work, k);
    profile->scale *= scale_of(work, k);
    dish->only_channel[dish->count++] = wg_subset_at(&dish->channels, k);
  }
  return WGRID_OK;
}

/* ---- The shortest sum ---- */

/* Chebyshev nodes that resolve the beam while x changes by `range`. */
static double count_nodes(double range) {
  return ceil(range + 8 * cbrt(range) + 6);
}

static double node_in(const double range[2], int64_t k, int64_t count) {
  return range[0] + (range[1] - range[0]) * (0.5 + chebyshev_node(k, count));
}

static wgrid_status sample_beam(expansion *work, wg_arena *scratch) {
  WG_NEW(scratch, work->sine, work->rows);
  WG_NEW(scratch, work->scale, work->columns);
  WG_NEW(scratch, work->u, work->rows * work->columns);
  WG_NEW(scratch, work->v, work->columns * work->columns);
  for (int64_t i = 0; i < work->rows; i++)
    work->sine[i] = node_in(work->sines, i, work->rows);
  for (int64_t j = 0, k = 0; j < work->columns; j++, k++) {
    while (!is_live(work, k))
      k++;
    work->scale[j] =
        work->columns == work->live ? scale_of(work, k) : node_in(work->scales, j, work->columns);
    for (int64_t i = 0; i < work->rows; i++)
      work->u[j * work->rows + i] = wg_airy(work->scale[j] * work->sine[i]);
  }
  return WGRID_OK;
}

/* The largest size in a column, and its rms over the ring of the sky that the sines span. */
static void measure_column(const expansion *work, const double *column, double *peak, double *rms) {
  double squares = 0, areas = 0;
  *peak = 0;
  for (int64_t i = 0; i < work->rows; i++) {
    const double place = (2 * (double)i + 1) / (2 * (double)work->rows);
    const double area = (work->sine[i] + 1e-100) * sqrt(place * (1 - place));
    *peak = wg_fmax(fabs(column[i]), *peak);
    squares += area * column[i] * column[i];
    areas += area;
  }
  *rms = sqrt(squares / areas);
}

/* The rms beam in column j. The pixels may lie in a fainter part of the ring than the rest. */
static double rms_beam(const expansion *work, int64_t j) {
  double peak, rms, squares = 0;
  for (int64_t i = 0; i < work->rows; i++)
    work->scratch[i] = wg_airy(work->scale[j] * work->sine[i]);
  measure_column(work, work->scratch, &peak, &rms);
  for (int64_t k = 0; k < work->probe_count; k++) {
    const double beam = wg_airy(work->scale[j] * work->probes[k]);
    squares += beam * beam;
  }
  return work->probe_count ? wg_fmin(sqrt(squares / (double)work->probe_count), rms) : rms;
}

/* The terms that column j needs: it is built up from the faintest until that is too much to omit.
 * Also raises each term's amplitude to that of it and all after it in this column. */
static int64_t terms_needed(const expansion *work, int64_t j, double *amplitudes) {
  const double epsilon = work->options->epsilon, whole = rms_beam(work, j);
  double *rest = work->scratch, peak, rms;
  memset(rest, 0, (size_t)work->rows * sizeof *rest);
  int64_t needed = 0;
  for (int64_t d = work->columns - 1; d >= 0; d--) {
    for (int64_t i = 0; i < work->rows; i++)
      rest[i] += work->u[d * work->rows + i] * work->v[d * work->columns + j];
    measure_column(work, rest, &peak, &rms);
    amplitudes[d] = wg_fmax(wg_fmax(peak, rms / whole), amplitudes[d]);
    if (!needed &&
        (peak > peak_fraction * epsilon || rms > rms_fraction * epsilon * whole + rounding))
      needed = d + 1;
  }
  return needed;
}

/* A channel's factors are the coordinates of its beam along the columns of u. */
static void project_channel(void *context, int64_t k, int thread) {
  const expansion *work = context;
  double *beam = scratch_of(work, thread);
  if (!is_live(work, k))
    return;
  for (int64_t i = 0; i < work->rows; i++)
    beam[i] = wg_airy(scale_of(work, k) * work->sine[i]);
  for (int64_t d = 0; d < work->dish->count; d++) {
    const double *u = work->u + d * work->rows, square = wg_dot(work->rows, u, u);
    work->dish->factors[d * work->dish->channels.count + k] =
        square > 0 ? wg_dot(work->rows, u, beam) / square : 0;
  }
}

static wgrid_status count_terms(expansion *work, wg_arena *arena, wg_arena *scratch, wg_run *run) {
  wg_dish *dish = work->dish;
  WG_NEW(scratch, work->scratch, run->nthreads * wg_max(work->rows, work->columns));
  WG_NEW(arena, dish->amplitudes, work->columns);
  WG_TRY(sample_beam(work, scratch));
  WG_TRY(wg_orthogonalise(run, work->rows, work->columns, work->u, work->v));
  dish->count = 1;
  for (int64_t j = 0; j < work->columns; j++) {
    dish->count = wg_max(dish->count, terms_needed(work, j, dish->amplitudes));
    WG_TRY(wg_run_poll(run, run->done));
  }
  return WGRID_OK;
}

static wgrid_status expand(expansion *work, wg_arena *arena, wg_arena *scratch, wg_run *run) {
  wg_dish *dish = work->dish;
  const double x_range = work->scales[1] * (work->sines[1] - work->sines[0]);
  const double rows = ceil(1.5 * count_nodes(x_range));
  const double columns = wg_fmin(count_nodes(work->sines[1] * (work->scales[1] - work->scales[0])),
                                 (double)work->live);
  if (work->options->method == WGRID_DIRECT || work->live < 2 ||
      rows * columns * columns > most_svd_work || rows > MOST_PIECES)
    return split_by_channel(work, arena, scratch, run);
  work->rows = (int64_t)rows;
  work->columns = (int64_t)columns;
  WG_TRY(count_terms(work, arena, scratch, run));
  if (dish->count >= work->live)
    return split_by_channel(work, arena, scratch, run);
  WG_NEW(arena, dish->factors, dish->count * dish->channels.count);
  WG_NEW(arena, dish->profiles, dish->count);
  WG_TRY(wg_parallel(run, dish->channels.count, project_channel, work));
  WG_TRY(tabulate(work, arena, run, work->sines, count_pieces(work, x_range), dish->count));
  for (int64_t d = 0; d < dish->count; d++) {
    dish->profiles[d] = work->blank;
    dish->profiles[d].coefficients += d * work->blank.pieces * WG_PROFILE_ORDER;
  }
  return WGRID_OK;
}

wgrid_status wg_expand_dish(wg_dish *dish, wg_arena *arena, wg_run *run,
                            const wgrid_options *options, const wg_samples *samples,
                            const wg_sky *sky) {
  const double *pointing = options->pointing;
  expansion work = {
      .dish = dish,
      .options = options,
      .samples = samples,
      .blank.axis = {pointing[0], pointing[1], wg_third_cosine(pointing[0], pointing[1])}};
  measure_band(&work);
  measure_box(&work, sky);
  probe_box(&work, sky);
  wg_arena scratch = {0};
  const wgrid_status status = expand(&work, arena, &scratch, run);
  wg_arena_free(&scratch);
  return status;
}
