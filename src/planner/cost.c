/* Predicted time and memory. The constants are seconds on one core of a 2 GHz Xeon, mostly for
 * one vector of any width; only their ratios matter. */
#include <math.h>

#include "channels/channels.h"
#include "planes/planes.h"
#include "planner/planner.h"
#include "spread/spread.h"
#include "support/numeric.h"

static const double nanosecond = 1e-9;
static const double memory_byte = 0.1 * nanosecond; /* streamed */
/* First touch. It is paid once, but that is every time for one-shot calls. */
static const double fresh_byte = 0.12 * nanosecond;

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
  return (double)size * each * nanosecond;
}

double wg_point_seconds(wg_machine machine, int support, int w_support) {
  wg_spreader shape;
  wg_spreader_shape(&shape, support, w_support, machine);
  const double cells = w_support ? support * support : support;
  const double taps = support * support * 0.5 / (double)machine.pairs;
  return (12 + 0.3 * taps + (double)shape.layers * (0.46 * cells + 0.75 * support)) * nanosecond;
}

double wg_tap_seconds(wg_machine machine) {
  return 0.35 * nanosecond / (double)machine.pairs;
}

/* What one batch holds. */
typedef struct load {
  double points, stretches, buckets, planes;
  double tiles, ribbons;           /* in all planes */
  double most_tiles, most_ribbons; /* in one */
} load;

/* How many of `places` are taken by `things` that fall anywhere. */
static double occupied(double places, double things) {
  return places * things / sqrt(places * places + things * things);
}

static load load_of(const wg_problem *problem, const wg_choice *choice) {
  const wg_survey *survey = &problem->survey;
  const double batches = (double)choice->batches;
  const double support = choice->w_kernel ? choice->w_kernel->support : 1;
  const double per_w = choice->w_kernel ? 1 / choice->w_step : 0;
  const double across = (double)choice->size[0] / WG_TILE,
               area = across * (double)choice->size[1] / WG_TILE;
  const double reach = 1 + (choice->kernel->support - 1.0) / WG_TILE; /* tiles, along an axis */
  const double halves = choice->w_kernel ? 2 : 1;
  /* Fitted: the survey's bins are not full, less so for a batch, but whole tiles are stored. */
  const double filled = (0.8 + 45 / (across + 10)) * (0.5 + 0.5 / batches);
  load held = {.points = survey->points / batches};
  held.stretches = wg_fmin(
      held.points, (survey->spans + survey->uv_path * across + survey->w_path * per_w) / batches +
                       held.points / (2 * WG_LONGEST_STRETCH));
  held.buckets =
      occupied(filled * area * (survey->area.share + 0.4 * survey->area.w_volume * per_w),
               held.stretches);
  held.tiles =
      occupied(filled * area * (survey->area.share * support + survey->area.w_volume * per_w),
               held.buckets * support * reach * reach);
  held.ribbons = occupied((across * survey->line.share + 1) * support +
                              across * survey->line.w_volume * per_w,
                          held.tiles);
  const double top = floor(problem->points->highest_w * per_w + (support + 1) / 2);
  const double bottom = wg_fmax(floor(survey->lowest_w * per_w - (support - 1) / 2), 0);
  held.planes = wg_fmin(top - bottom, held.buckets * support);
  held.most_tiles = wg_fmin(halves * filled * area * survey->area.share,
                            held.tiles * wg_fmin(2 / held.planes, 1));
  held.most_ribbons = wg_fmin(halves * (across * survey->line.share + 1),
                              held.ribbons * wg_fmin(3 / held.planes, 1));
  return held;
}

static double spread_seconds(const wg_problem *problem, const wg_choice *choice, const load *held) {
  const wg_machine machine = problem->machine;
  const int support = choice->kernel->support,
            w_support = choice->w_kernel ? choice->w_kernel->support : 0;
  const double window = (double)choice->window;
  const double visits =
      window > 0 ? wg_fmin(1 + wg_fmax(w_support - 1, 0) / window, ceil(held->planes / window)) : 1;
  wg_spreader shape;
  wg_spreader_shape(&shape, support, w_support, machine);
  const double filled = wg_fmin(0.2 + 0.1 * held->points / held->buckets, 1);
  const double each_bucket = (400 + 3.5 * filled * (double)shape.buffer_vectors) * nanosecond;
  /* A stretch starts anywhere, so it misses the first cache if the buffer is large. */
  const double misses = support > 7 && w_support ? support * support * (double)shape.layers : 0;
  const double each_record =
      (choice->uses_dots ? 14 * held->points : 55 * held->stretches) * nanosecond +
      0.3 * misses * held->stretches * nanosecond;
  const double tile_bytes = held->tiles * WG_TILE_CELLS * (double)wg_pair_bytes(machine);
  return visits * (held->points * wg_point_seconds(machine, support, w_support) + each_record +
                   held->buckets * each_bucket) +
         2 * tile_bytes * memory_byte;
}

static double plane_seconds(const wg_problem *problem, const wg_choice *choice, const load *held) {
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
  const double along_u = choice->w_kernel
                             ? held->planes * strips * (choice->fft_seconds[0] + columns * screen)
                             : strips / 2 * choice->fft_seconds[0];
  return along_v + halfway + along_u;
}

static double bytes_of(const wg_problem *problem, const wg_choice *choice, const load *held) {
  const wg_machine machine = problem->machine;
  const wg_points *points = problem->points;
  const double batches = (double)choice->batches, pair = (double)wg_pair_bytes(machine);
  const double support = choice->w_kernel ? choice->w_kernel->support : 1;
  const double live = choice->window ? (double)choice->window : support;
  const double tile = WG_TILE_CELLS * pair,
               pool = wg_fmin(held->tiles, live * held->most_tiles) * tile;
  const double records =
      choice->uses_dots ? 2 * pair * held->points : sizeof(wg_stretch) * held->stretches;
  const double tracks = choice->uses_dots ? 0 : sizeof(wg_track) * (double)points->samples->rows;
  const double visits = choice->window ? 1 + support / (double)choice->window : 1;
  const double buckets =
      held->buckets * (sizeof(wg_bucket) + visits * (sizeof(wg_visit) + sizeof(wg_tile_task)));
  const double values =
      wg_fmax((double)points->block_start[points->blocks] / batches, (double)points->largest_block);
  const double images =
      (batches > 1 ? 2 : 1) * (double)wg_image_bytes(problem->sky, machine) +
      (double)wg_halfway_bytes(problem->sky, machine, (int64_t)held->most_ribbons + 1);
  const double overlaid = batches > 1 || choice->window
                              ? HUGE_VAL
                              : held->tiles * tile + wg_fmax(values * pair, images);
  return problem->bytes_held + batches * (records + buckets) + tracks +
         wg_fmin(values * pair + pool + images, overlaid) +
         (double)wg_max(wg_channel_scratch(points, machine),
                        wg_plane_scratch(problem->sky, choice->size, machine));
}

static void predict(const wg_problem *problem, wg_choice *choice, const load *held) {
  const double samples = (double)problem->samples->rows * (double)problem->samples->channels;
  const double pixels = (double)problem->sky->npix[0] * (double)problem->sky->npix[1];
  const double batches = (double)choice->batches;
  choice->seconds[WG_CHANNELS] = 0.7 * samples * (double)problem->machine.real_bytes * nanosecond;
  choice->seconds[WG_SPREAD] = batches * spread_seconds(problem, choice, held);
  choice->seconds[WG_PLANES] = batches * plane_seconds(problem, choice, held);
  choice->seconds[WG_IMAGE] = 4 * pixels * nanosecond;
  choice->bytes = bytes_of(problem, choice, held);
  choice->cost = choice->bytes * fresh_byte;
  for (int stage = 0; stage < WG_STAGES; stage++)
    choice->cost += choice->seconds[stage];
}

static void try_records(const wg_problem *problem, wg_choice trial, const load *held, double bytes,
                        wg_choice *best) {
  const wg_switch dots = problem->tuning->dots;
  for (trial.uses_dots = dots == WG_ALWAYS; trial.uses_dots <= (dots != WG_NEVER);
       trial.uses_dots++) {
    if (trial.uses_dots && dots == WG_PLANNED && held->points > 8 * held->stretches)
      break;
    predict(problem, &trial, held);
    if (wg_is_better(&trial, best, bytes))
      *best = trial;
  }
}

/* Fewer live planes save memory, and with few points they save time as well. */
static void try_windows(const wg_problem *problem, wg_choice trial, double bytes, wg_choice *best) {
  const load held = load_of(problem, &trial);
  const int forced = problem->tuning->live_planes;
  trial.window = wg_max(forced, 0);
  try_records(problem, trial, &held, bytes, best);
  if (forced || !trial.w_kernel || (best->bytes <= bytes && held.points > 16 * held.buckets))
    return;
  for (trial.window = 1; trial.window < trial.w_kernel->support; trial.window *= 2)
    try_records(problem, trial, &held, bytes, best);
}

void wg_fit_choice(const wg_problem *problem, wg_choice *choice, double bytes) {
  enum { MOST_EXTRA_BATCHES = 64 };
  const wg_points *points = problem->points;
  /* The index counts a batch's values and rows in 31 bits. */
  const int64_t least =
      wg_ceil_div(points->block_start[points->blocks] + points->samples->rows, 1 << 30);
  wg_choice trial = *choice;
  choice->bytes = choice->cost = HUGE_VAL;
  for (int64_t batches = wg_max(least, problem->tuning->batches);; batches += 1 + batches / 3) {
    trial.batches = wg_min(batches, points->blocks);
    try_windows(problem, trial, bytes, choice);
    const int is_settled =
        choice->bytes <= bytes && (choice->window == 0 || choice->batches < batches);
    if (is_settled || problem->tuning->batches ||
        batches >= wg_min(points->blocks, least * MOST_EXTRA_BATCHES))
      return;
  }
}
