#include "normal/psfs.h"

#include <math.h>

#include "support/array.h"
#include "support/numeric.h"
#include "support/relay.h"

static const double least_single_epsilon = 1e-5, least_epsilon = 2e-13; /* that a plan takes */

/* Rows of one coupling, over the channels that it reaches. The arrays are column-major. */
typedef struct batch {
  const wg_psf_job *job;
  wg_coupling coupling;
  int64_t first_row, rows, first_channel, channels;
  double complex *channel_factors; /* of the coupling, by rising frequency */
  double row_scales[2];            /* of its two components */
  int node;
  double *uvw, *weights;
  void *vis; /* in the convolution's precision */
} batch;

typedef struct maker {
  batch batch;
  int64_t most_rows;
  wg_convolution_work work;
  wgrid_array psf;
  wgrid_options options;
  wg_relay relay;
} maker;

/* ---- Memory ---- */

static double grid_cells(const wg_convolution *convolution) {
  return (double)convolution->size[0] * (double)convolution->size[1];
}

static double fixed_bytes(const wg_psf_job *job) {
  const wg_convolution *convolution = job->convolution;
  return grid_cells(convolution) * (double)convolution->machine.real_bytes +
         (double)wg_halfway_size(convolution, convolution->psf) +
         (double)job->samples->channels * sizeof(double complex);
}

static double row_bytes(const wg_psf_job *job) {
  const double vis = (double)wg_pair_bytes(job->convolution->machine);
  return 3 * sizeof(double) + (double)job->samples->channels * (sizeof(double) + vis);
}

double wg_psfs_least_bytes(const wg_psf_job *job) {
  return fixed_bytes(job) + 2 * row_bytes(job);
}

static wgrid_precision psf_precision(const wg_psf_job *job) {
  return job->epsilon < least_single_epsilon ? WGRID_DOUBLE : job->options->precision;
}

/* The least plan for a PSF takes two or three complex numbers for each cell. The batch gets a
 * quarter of what is not fixed. */
double wg_psfs_ample_bytes(const wg_psf_job *job) {
  const double pair = psf_precision(job) == WGRID_SINGLE ? 8 : 16;
  const double plan = 2.5e6 + 3.5 * pair * grid_cells(job->convolution) + 16 * row_bytes(job);
  return fixed_bytes(job) + plan * 4 / 3;
}

/* Enough samples to outweigh the transforms that each batch costs. Under a limit, most of the
 * memory is left to the plan. */
static int64_t rows_in_batch(const wg_psf_job *job) {
  const double samples = fmax(1 << 21, grid_cells(job->convolution) / 2);
  double rows = fmin(samples / (double)job->samples->channels, (double)job->samples->rows);
  if (job->most_bytes > 0)
    rows = fmin(rows, (job->most_bytes - fixed_bytes(job)) / 4 / row_bytes(job));
  return (int64_t)fmax(rows, 1);
}

/* ---- A batch's baselines, weights and visibilities ---- */

static int64_t rows_in_block(const batch *rows, int64_t block) {
  return wg_min(WG_MOST_ROWS, rows->rows - block * WG_MOST_ROWS);
}

static void copy_baselines(void *context, int64_t block, int thread) {
  (void)thread;
  const batch *rows = context;
  const int64_t start = block * WG_MOST_ROWS, count = rows_in_block(rows, block);
  wg_baselines baselines;
  wg_read_baselines(rows->job->samples, rows->job->sky, rows->first_row + start, count, &baselines);
  for (int axis = 0; axis < 3; axis++)
    for (int64_t k = 0; k < count; k++)
      rows->uvw[axis * rows->rows + start + k] = baselines.along[axis][k];
}

/* The tasks below are a block of rows in one channel. */
typedef struct piece {
  int64_t start, count, channel, place;
} piece;

static int64_t block_count(const batch *rows) {
  return wg_ceil_div(rows->rows, WG_MOST_ROWS);
}

static piece piece_of(const batch *rows, int64_t index) {
  const int64_t block = index % block_count(rows), channel = index / block_count(rows);
  return (piece){.start = block * WG_MOST_ROWS,
                 .count = rows_in_block(rows, block),
                 .channel = rows->first_channel + channel,
                 .place = channel * rows->rows + block * WG_MOST_ROWS};
}

static void find_weights(void *context, int64_t index, int thread) {
  (void)thread;
  const batch *rows = context;
  const piece at = piece_of(rows, index);
  const wgrid_array *to = &rows->job->components[rows->coupling.to].rows;
  const wgrid_array *from = &rows->job->components[rows->coupling.from].rows;
  const int has_row_factors = wg_is_present(to) || wg_is_present(from);
  const double scale = ldexp(1, -rows->job->weight_exponent);
  const int64_t first_row = rows->first_row + at.start;
  double *weights = rows->weights + at.place;
  wg_read_weights(rows->job->samples, first_row, at.count, at.channel, weights);
  for (int64_t k = 0; k < at.count; k++) {
    if (weights[k] == 0)
      continue;
    double complex factor = rows->channel_factors[at.channel];
    if (has_row_factors)
      factor *= conj(wg_component_factor(to, first_row + k) * rows->row_scales[0]) *
                (wg_component_factor(from, first_row + k) * rows->row_scales[1]);
    const double weight = scale * weights[k];
    weights[k] = weight * weight * (rows->coupling.is_imaginary ? cimag(factor) : creal(factor));
  }
}

static void find_vis(void *context, int64_t index, int thread) {
  (void)thread;
  const batch *rows = context;
  const wg_convolution *convolution = rows->job->convolution;
  const piece at = piece_of(rows, index);
  const double per_metre = rows->job->samples->freq[at.channel] / WG_LIGHT_SPEED;
  const double *weights = rows->weights + at.place, *metres = rows->uvw + 2 * rows->rows + at.start;
  double w[WG_MOST_ROWS] = {0}, polynomials[2][WG_MOST_ROWS];
  for (int64_t k = 0; k < at.count; k++)
    w[k] = weights[k] == 0 ? 0 : metres[k] * per_metre; /* an inactive one may be past the nodes */
  wg_node_polynomials(&convolution->nodes, rows->node, at.count, w, polynomials[0], polynomials[1]);
  const int is_exchanged = rows->coupling.is_imaginary;
  for (int64_t k = 0; k < at.count; k++) {
    wg_put_real(convolution->machine, rows->vis, 2 * (at.place + k), polynomials[is_exchanged][k]);
    wg_put_real(convolution->machine, rows->vis, 2 * (at.place + k) + 1,
                -polynomials[!is_exchanged][k]);
  }
}

/* Sets what all batches of a coupling share. It reaches no channel if it has no weight. */
static void begin_coupling(batch *rows, wg_coupling coupling) {
  const wg_samples *samples = rows->job->samples;
  const wg_component *to = &rows->job->components[coupling.to];
  const wg_component *from = &rows->job->components[coupling.from];
  const double complex turn =
      (from->part - to->part) * (double complex)I + (from->part == to->part);
  const double to_scale = ldexp(1, -wg_factor_exponent(&to->channels));
  const double from_scale = ldexp(1, -wg_factor_exponent(&from->channels));
  rows->coupling = coupling;
  rows->row_scales[0] = ldexp(1, -wg_factor_exponent(&to->rows));
  rows->row_scales[1] = ldexp(1, -wg_factor_exponent(&from->rows));
  rows->channels = 0;
  for (int64_t c = 0; c < samples->channels; c++) {
    rows->channel_factors[c] =
        turn * conj(wg_component_factor(&to->channels, samples->column[c]) * to_scale) *
        (wg_component_factor(&from->channels, samples->column[c]) * from_scale);
    if (rows->channel_factors[c] == 0 || !wg_is_live(samples, c))
      continue;
    rows->first_channel = rows->channels ? rows->first_channel : c;
    rows->channels = c + 1 - rows->first_channel;
  }
}

/* ---- The adjoints ---- */

static wgrid_status image_nodes(maker *making, wgrid_plan *plan, int64_t coupling, double each) {
  batch *rows = &making->batch;
  const wg_convolution *convolution = rows->job->convolution;
  const wgrid_type type = convolution->machine.real_bytes == 4 ? WGRID_COMPLEX64 : WGRID_COMPLEX128;
  const wgrid_array vis = wgrid_column_major(rows->vis, type, rows->rows, rows->channels);
  wg_run *run = making->relay.run;
  for (rows->node = 0; rows->node < convolution->nodes.count; rows->node++) {
    WG_TRY(wg_parallel_apart(run, block_count(rows) * rows->channels, find_vis, rows));
    wg_relay_expect(&making->relay, each);
    WG_TRY(wgrid_adjoint(plan, &vis, &making->psf));
    WG_TRY(wg_add_psf(convolution, &making->work, run, rows->node, coupling, &making->psf));
  }
  return WGRID_OK;
}

static wgrid_status add_batch(maker *making, int64_t coupling, double fraction) {
  batch *rows = &making->batch;
  const wg_psf_job *job = rows->job;
  const wgrid_array uvw = wgrid_column_major(rows->uvw, WGRID_FLOAT64, rows->rows, 3);
  const wgrid_array freq = wgrid_column_major(job->samples->freq + rows->first_channel,
                                              WGRID_FLOAT64, rows->channels, 1);
  const wgrid_field field = {{job->convolution->size[0], job->convolution->size[1]},
                             {job->sky->pixsize[0], job->sky->pixsize[1]}};
  const double each = fraction / (job->convolution->nodes.count + 1);
  wg_run *run = making->relay.run;
  WG_TRY(wg_parallel_apart(run, block_count(rows), copy_baselines, rows));
  WG_TRY(wg_parallel_apart(run, block_count(rows) * rows->channels, find_weights, rows));
  making->options.wgt =
      wgrid_column_major(rows->weights, WGRID_FLOAT64, rows->rows, rows->channels);
  wg_relay_expect(&making->relay, each);
  wgrid_plan *plan;
  WG_TRY(wgrid_plan_create(&plan, &uvw, &freq, &field, &making->options));
  const wgrid_status status = image_nodes(making, plan, coupling, each);
  wgrid_plan_destroy(plan);
  return status;
}

static void set_options(maker *making, wg_run *run, double bytes_held) {
  const wg_psf_job *job = making->batch.job;
  wgrid_options *options = &making->options;
  wgrid_options_init(options, sizeof *options);
  options->epsilon = fmax(job->epsilon, least_epsilon);
  options->precision = psf_precision(job);
  options->kernel = job->options->kernel;
  options->fft = job->options->fft;
  options->do_wgridding = options->warnings = 0;
  options->nthreads = run->nthreads;
  options->max_memory = job->most_bytes > 0 ? job->most_bytes - bytes_held : 0;
  wg_relay_attach(&making->relay, run, options);
}

static wgrid_status allocate(maker *making, wg_arena *arena) {
  batch *rows = &making->batch;
  const wg_convolution *convolution = rows->job->convolution;
  const wg_machine machine = convolution->machine;
  const int64_t channels = rows->job->samples->channels, *size = convolution->size;
  char *vis, *psf;
  WG_NEW(arena, rows->channel_factors, channels);
  WG_NEW(arena, rows->uvw, 3 * making->most_rows);
  WG_NEW(arena, rows->weights, making->most_rows * channels);
  WG_NEW(arena, vis, making->most_rows * channels * wg_pair_bytes(machine));
  WG_NEW(arena, psf, size[0] * size[1] * machine.real_bytes);
  WG_NEW(arena, making->work.halfway, wg_halfway_size(convolution, convolution->psf));
  rows->vis = vis;
  making->psf = wgrid_row_major(psf, machine.real_bytes == 4 ? WGRID_FLOAT32 : WGRID_FLOAT64,
                                size[0], size[1]);
  return WGRID_OK;
}

static wgrid_status make_all(maker *making, wg_arena *arena, wg_run *run, double fraction) {
  batch *rows = &making->batch;
  const wg_convolution *convolution = rows->job->convolution;
  const int64_t all_rows = rows->job->samples->rows;
  WG_TRY(allocate(making, arena));
  set_options(making, run, (double)arena->bytes);
  wg_run_expect(run, 0);
  for (int64_t coupling = 0; coupling < convolution->coupling_count; coupling++) {
    begin_coupling(rows, convolution->couplings[coupling]);
    if (!rows->channels)
      continue;
    const int64_t batches = wg_ceil_div(all_rows, making->most_rows);
    const int64_t step = wg_ceil_div(all_rows, batches);
    const double each = fraction / (double)convolution->coupling_count / (double)batches;
    for (rows->first_row = 0; rows->first_row < all_rows; rows->first_row += step) {
      rows->rows = wg_min(step, all_rows - rows->first_row);
      WG_TRY(add_batch(making, coupling, each));
    }
  }
  wg_relay_expect(&making->relay, 0);
  return WGRID_OK;
}

wgrid_status wg_make_psfs(const wg_psf_job *job, wg_run *run, double fraction) {
  wg_arena arena = {0};
  maker making = {.batch.job = job, .most_rows = rows_in_batch(job), .work.scratch = job->scratch};
  const wgrid_status status = make_all(&making, &arena, run, fraction);
  wg_arena_free(&arena);
  return status;
}
