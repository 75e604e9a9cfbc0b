#include "direct/direct.h"

#include "support/array.h"
#include "support/numeric.h"

typedef struct direct_sum direct_sum;

/* Fills in place k of `entries` for element `index`, and gives its complex factor or value. Returns
 * 0 if it is left out. */
typedef int placer(const direct_sum *sum, int64_t index, wg_summands *entries, int64_t k);

/* Both directions are one sum, with pixels and samples in exchanged roles. */
struct direct_sum {
  wg_direct direct;
  wg_run *run;
  const wg_pixels *image;
  const wg_source_list *sources;
  const wg_vis *vis;
  int is_adjoint;
  int64_t rows[2]; /* that `vis` holds */
  int64_t line;    /* targets: a block has them from one line of this many */
  int64_t summands;
  placer *place_summand, *place_target;
  double freq; /* of the block, for sources */
};

static int set_value(wg_summands *entries, int64_t k, double re, double im) {
  entries->value[0][k] = re;
  entries->value[1][k] = im;
  return re != 0 || im != 0;
}

static int place_pixel(const direct_sum *sum, int64_t index, wg_summands *entries, int64_t k) {
  const wg_sky *sky = sum->direct.sky;
  const int64_t i = index % sky->npix[0], j = index / sky->npix[0];
  double value = 1, n_minus_1, factor;
  if (!sum->is_adjoint)
    wg_read_pixels(sum->image, i, j, 0, 1, &value);
  if (value == 0 || !wg_sky_pixel(sky, i, j, &n_minus_1, &factor))
    return 0;
  entries->place[0][k] = sky->center[0] + wg_sky_offset(sky, 0, i);
  entries->place[1][k] = sky->center[1] + wg_sky_offset(sky, 1, j);
  entries->place[2][k] = -n_minus_1;
  return set_value(entries, k, value * factor, 0);
}

static int place_source(const direct_sum *sum, int64_t index, wg_summands *entries, int64_t k) {
  double source[3];
  sum->sources->describe(sum->sources->context, index, sum->freq, source);
  const double square = source[0] * source[0] + source[1] * source[1];
  entries->place[0][k] = source[0];
  entries->place[1][k] = source[1];
  entries->place[2][k] = square / (1 + sqrt(1 - square));
  return set_value(entries, k, source[2], 0);
}

static int64_t rows_held(const direct_sum *sum) {
  return sum->rows[1] - sum->rows[0];
}

static int place_sample(const direct_sum *sum, int64_t index, wg_summands *entries, int64_t k) {
  const wg_samples *samples = sum->direct.samples;
  const int64_t row = sum->rows[0] + index % rows_held(sum), c = index / rows_held(sum);
  if (!wg_is_active(samples, row, c))
    return 0;
  for (int axis = 0; axis < 3; axis++)
    entries->place[axis][k] =
        samples->signs[axis] * wg_get(&samples->uvw, row, axis) * samples->freq[c] / WG_LIGHT_SPEED;
  double f[2], value[2];
  wg_sample_factor(samples, sum->vis, row, c, f);
  if (!sum->is_adjoint)
    return set_value(entries, k, f[0], f[1]);
  wg_read_sample(samples, sum->vis, row, c, value);
  return set_value(entries, k, f[0] * value[0] + f[1] * value[1],
                   f[0] * value[1] - f[1] * value[0]);
}

/* Takes the summands that count, from `*next` on. It looks at a bounded number. */
static void gather_summands(const direct_sum *sum, int64_t *next, wg_summands *summands) {
  const int64_t end = wg_min(sum->summands, *next + (int64_t)WG_SUMMANDS * WG_SUMMANDS);
  for (summands->count = 0; *next < end && summands->count < WG_SUMMANDS; ++*next)
    summands->count += sum->place_summand(sum, *next, summands, summands->count);
}

static void store_target(const direct_sum *sum, int64_t index, const double value[2]) {
  if (sum->is_adjoint)
    wg_write_pixels(sum->image, index % sum->direct.sky->npix[0], index / sum->direct.sky->npix[0],
                    0, 1, value);
  else
    wg_write_sample(sum->direct.samples, sum->vis, sum->rows[0] + index % rows_held(sum),
                    index / rows_held(sum), value);
}

/* Kahan's summation, so that millions of equal summands lose nothing. */
static void add_compensated(double *total, double *lost, double summand) {
  const double corrected = summand + *lost, raised = *total + corrected;
  *lost = corrected - (raised - *total);
  *total = raised;
}

static void add_up(const direct_sum *sum, const wg_summands *targets, int thread,
                   double total[2][WG_SUMMANDS]) {
  wg_summands summands;
  double sums[2][WG_SUMMANDS], lost[2][WG_SUMMANDS] = {0};
  for (int64_t next = 0; next < sum->summands && !wg_run_should_stop(sum->run, thread);) {
    gather_summands(sum, &next, &summands);
    sum->direct.sum_fringes(&summands, targets, sum->is_adjoint ? 1 : -1, sums);
    for (int part = 0; part < 2; part++)
      for (int64_t k = 0; k < targets->count; k++)
        add_compensated(&total[part][k], &lost[part][k], sums[part][k]);
  }
}

static void sum_block(void *context, int64_t block, int thread) {
  direct_sum sum = *(const direct_sum *)context;
  const int64_t blocks_per_line = wg_ceil_div(sum.line, WG_SUMMANDS),
                line = block / blocks_per_line;
  const int64_t start = block % blocks_per_line * WG_SUMMANDS, first = line * sum.line + start;
  wg_summands targets = {.count = wg_min(WG_SUMMANDS, sum.line - start)};
  double total[2][WG_SUMMANDS] = {0};
  int counts[WG_SUMMANDS] = {0}, any_counts = 0;
  for (int64_t k = 0; k < targets.count; k++) {
    counts[k] = sum.place_target(&sum, first + k, &targets, k);
    any_counts |= counts[k];
  }
  if (sum.sources)
    sum.freq = sum.direct.samples->freq[line];
  if (any_counts)
    add_up(&sum, &targets, thread, total);
  for (int64_t k = 0; k < targets.count; k++) {
    const double re = targets.value[0][k], im = targets.value[1][k];
    const double value[2] = {re * total[0][k] - im * total[1][k],
                             re * total[1][k] + im * total[0][k]};
    store_target(&sum, first + k, counts[k] ? value : (double[]){0, 0});
  }
}

static direct_sum begin_sum(const wg_direct *direct, wg_run *run, const wg_vis *vis) {
  direct_sum sum = {.direct = *direct, .run = run, .vis = vis};
  sum.direct.samples = wg_samples_of(direct->samples, vis);
  wg_rows_held(sum.direct.samples, vis, sum.rows);
  return sum;
}

static wgrid_status run_sum(direct_sum *sum, int64_t lines, double fraction) {
  wg_run_allot(sum->run, (4e-8 + 2e-9 * (double)sum->summands) * (double)(lines * sum->line));
  wg_run_expect(sum->run, fraction);
  return wg_parallel(sum->run, lines * wg_ceil_div(sum->line, WG_SUMMANDS), sum_block, sum);
}

wgrid_status wg_direct_forward(const wg_direct *direct, wg_run *run, double fraction,
                               const wg_pixels *image, const wg_vis *vis) {
  direct_sum sum = begin_sum(direct, run, vis);
  if (!sum.direct.samples->active || !direct->sky->visible)
    return vis->adds ? WGRID_OK : wg_clear_vis(sum.direct.samples, run, vis);
  sum.image = image;
  sum.place_summand = place_pixel;
  sum.summands = wg_length(&image->array);
  sum.place_target = place_sample;
  sum.line = rows_held(&sum) * direct->samples->channels;
  return run_sum(&sum, 1, fraction);
}

wgrid_status wg_direct_adjoint(const wg_direct *direct, wg_run *run, double fraction,
                               const wg_vis *vis, const wg_pixels *image) {
  direct_sum sum = begin_sum(direct, run, vis);
  if (!sum.direct.samples->active || !direct->sky->visible)
    return image->adds ? WGRID_OK : wg_clear_array(run, &image->array);
  sum.is_adjoint = 1;
  sum.image = image;
  sum.place_summand = place_sample;
  sum.summands = rows_held(&sum) * direct->samples->channels;
  sum.place_target = place_pixel;
  sum.line = wg_length(&image->array);
  return run_sum(&sum, 1, fraction);
}

wgrid_status wg_direct_sources(const wg_direct *direct, wg_run *run, double fraction,
                               const wg_source_list *sources, const wg_vis *vis) {
  direct_sum sum = begin_sum(direct, run, vis);
  sum.sources = sources;
  sum.place_summand = place_source;
  sum.summands = sources->count;
  sum.place_target = place_sample;
  sum.line = rows_held(&sum);
  return run_sum(&sum, direct->samples->channels, fraction);
}
