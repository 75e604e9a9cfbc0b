/* Predicted time. The constants are seconds on one core of a 2 GHz Xeon, mostly for
 * one vector of any width; only their ratios matter. */
#include <math.h>

#include "planes/planes.h"
#include "planner/planner.h"
#include "spread/spread.h"
#include "support/numeric.h"

static const double nanosecond = 1e-9;
static const double memory_byte = 0.1 * nanosecond; /* streamed */
/* Indexing a record, and first touch. They are paid once, but that is every time for one-shot
 * calls. */
static const double indexing = 15 * nanosecond;
static const double fresh_byte = 0.3 * nanosecond;

/* The widest vectors have larger radices, and so fewer passes. */
static double pass_factor(const wg_problem *problem) {
  return !problem->uses_fftw && wg_vector_bytes(problem->machine) == 64 ? 0.85 : 1;
}

double wg_fft_seconds(const wg_problem *problem, int64_t size) {
  static const struct {
    int64_t prime;
    double own, fftw;
  } factors[] = {{2, 0.86, 0.4}, {3, 1.6, 1.2}, {5, 2.2, 1.2}, {7, 2.9, 2.0}};
  double each = 0;
  int64_t rest = size;
  for (size_t k = 0; k < WG_COUNT(factors); k++)
    for (; rest % factors[k].prime == 0; rest /= factors[k].prime)
      each +=
          problem->uses_fftw ? factors[k].fftw * (double)problem->machine.pairs : factors[k].own;
  return (double)size * each * pass_factor(problem) * nanosecond;
}

double wg_point_seconds(wg_machine machine, int support, int w_support) {
  wg_spreader shape;
  wg_spreader_shape(&shape, support, w_support, machine);
  const double cells = !w_support              ? support
                       : shape.cells_each == 2 ? support * (support + 2) / 2.0
                                               : support * support;
  const double taps = support * support * 0.5 / (double)machine.pairs;
  /* Without w, the taps along the lanes are found for two layers at once. */
  const double along =
      w_support ? 0.75 * (double)shape.layers : (double)wg_ceil_div(shape.layers, 2);
  return (12 + 0.3 * taps + (double)shape.layers * 0.46 * cells + along * support) * nanosecond;
}

double wg_tap_seconds(wg_machine machine) {
  return 0.35 * nanosecond / (double)machine.pairs;
}

/* What a point gains by going in a quartet, as the mean of the directions. */
static double crowd_saving(const wg_spreader *shape) {
  return 0.09 * (wg_fmax(wg_crowd_gain(shape, 0), 0) + wg_fmax(wg_crowd_gain(shape, 1), 0)) *
         nanosecond;
}

/* Of the points. Fitted: half of them are in buckets with over five times the mean. */
static double crowded_fraction(const wg_spreader *shape, const wg_load *held) {
  const double typical = 5 * held->points / held->buckets;
  return typical / (typical + wg_least_crowd(shape, 1, WG_TILE / shape->cells_each, WG_TILE));
}

static double spread_seconds(const wg_problem *problem, const wg_choice *choice,
                             const wg_load *held) {
  const wg_machine machine = problem->machine;
  const int support = choice->kernel->support,
            w_support = choice->w_kernel ? choice->w_kernel->support : 0;
  const double window = (double)choice->window;
  const double visits = window > 0 ? wg_fmin(1 + wg_fmax(w_support - 1, 0) / window,
                                             ceil(held->planes.count / window))
                                   : 1;
  wg_spreader shape;
  wg_spreader_shape(&shape, support, w_support, machine);
  const double filled = wg_fmin(0.2 + 0.1 * held->points / held->buckets, 1);
  const double each_bucket = (400 + 3.5 * filled * (double)shape.buffer_vectors) * nanosecond;
  /* A stretch starts anywhere, so it misses the first cache if the buffer is large. */
  const double crowded = crowded_fraction(&shape, held);
  const double misses =
      support > 7 && w_support ? (1 - crowded) * (double)shape.footprint_vectors : 0;
  const double each_point =
      wg_point_seconds(machine, support, w_support) - crowded * crowd_saving(&shape);
  const double each_record =
      (choice->uses_dots ? (6 + 0.5 * (double)choice->dot_bytes) * held->points
                         : 55 * held->stretches) *
          nanosecond +
      0.3 * misses * held->stretches * nanosecond;
  const double tile_bytes = held->slabs.tiles * WG_TILE_CELLS * (double)wg_pair_bytes(machine);
  return visits * (held->points * each_point + each_record + held->buckets * each_bucket) +
         2 * tile_bytes * memory_byte;
}

static double plane_seconds(const wg_problem *problem, const wg_choice *choice,
                            const wg_pile *held) {
  const wg_machine machine = problem->machine;
  const double pairs = (double)machine.pairs, vector = (double)wg_vector_bytes(machine);
  const double strips = (double)wg_padded_side(problem->sky, 1) / pairs;
  const double columns = (double)wg_padded_side(problem->sky, 0);
  const double screen =
      (machine.real_bytes == 4 ? 3.6 : 4.3) * (problem->sky->is_facet ? 1.6 : 1) * nanosecond;
  const double halfway =
      held->ribbons * WG_TILE * strips * (3 * nanosecond + 3.2 * vector * memory_byte);
  const double along_v = held->ribbons * WG_TILE / pairs * choice->fft_seconds[1] +
                         held->tiles * WG_TILE_CELLS / pairs * (nanosecond + vector * memory_byte);
  const double along_u = choice->w_kernel && choice->slab_planes != WG_ONE_SLAB
                             ? held->count * strips * (choice->fft_seconds[0] + columns * screen)
                             : strips / 2 * choice->fft_seconds[0];
  return along_v + halfway + along_u;
}

/* A subgrid is transformed along v only where it holds cells. */
static double subgrid_seconds(const wg_problem *problem, const wg_load *held) {
  const double pairs = (double)problem->machine.pairs, size = held->subgrid;
  const double each_level = problem->uses_fftw ? 0.45 * pairs : 0.45 * pass_factor(problem),
               levels = 6.8;
  const double each_vector = (1 + held->box / size) * (each_level * levels + 1) + 1.2;
  const double transforms = held->column_planes + 1.8 * held->columns;
  /* A response, the spectrum and the lines outgrow a second cache of 1 MiB. */
  const double bytes = 3 * size * size * (double)wg_pair_bytes(problem->machine);
  const double misses = 0.85 + 0.35 * wg_fmin(bytes / (1 << 20), 1.5);
  return transforms * (1000 + size * size / pairs * each_vector * misses) * nanosecond;
}

/* The decompositions and the fits, in plain C. */
static double filter_seconds(const wg_problem *problem, const wg_choice *choice,
                             const wg_load *held) {
  const double waves = (held->largest_subgrid - (double)choice->block) / 2 - 10,
               kinds = problem->sky->is_facet ? 4 : 1;
  return (1e6 + waves * waves * waves * (150 + 12 * held->filters * kinds)) * nanosecond;
}

static double channel_seconds(const wg_problem *problem) {
  const double samples = (double)problem->samples->rows * (double)problem->samples->channels;
  return 0.7 * samples * (double)problem->machine.real_bytes * nanosecond;
}

static double image_seconds(const wg_problem *problem) {
  return 4 * (double)problem->sky->npix[0] * (double)problem->sky->npix[1] * nanosecond;
}

double wg_least_cost(const wg_problem *problem, const wg_choice *choice) {
  const int w_support = choice->w_kernel ? choice->w_kernel->support : 0;
  const double strips = (double)wg_padded_side(problem->sky, 1) / (double)problem->machine.pairs;
  const double planes = w_support && !choice->slab_planes ? ceil(w_support / 2.0) : 0.5;
  wg_spreader shape;
  wg_spreader_shape(&shape, choice->kernel->support, w_support, problem->machine);
  return channel_seconds(problem) + image_seconds(problem) +
         planes * strips * choice->fft_seconds[0] +
         problem->survey.points *
             (wg_point_seconds(problem->machine, choice->kernel->support, w_support) -
              crowd_saving(&shape));
}

void wg_predict_seconds(const wg_problem *problem, wg_choice *choice, const wg_load *held) {
  const double batches = (double)choice->batches;
  choice->seconds[WG_CHANNELS] = channel_seconds(problem);
  choice->seconds[WG_SPREAD] = batches * spread_seconds(problem, choice, held);
  choice->seconds[WG_PLANES] = batches * plane_seconds(problem, choice, &held->slabs);
  choice->seconds[WG_IMAGE] = image_seconds(problem);
  const double records = choice->uses_dots
                             ? held->points * (double)choice->dot_bytes / WG_NARROW_DOT
                             : held->stretches;
  choice->cost = choice->bytes * fresh_byte + batches * records * indexing;
  if (choice->slab_planes) {
    choice->seconds[WG_SPREAD] += batches * subgrid_seconds(problem, held);
    choice->cost += filter_seconds(problem, choice, held);
  }
  for (int stage = 0; stage < WG_STAGES; stage++)
    choice->cost += choice->seconds[stage];
}
