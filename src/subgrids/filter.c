#include "subgrids/filter.h"

#include <math.h>
#include <string.h>

#include "subgrids/modes.h"
#include "support/numeric.h"

/* A decomposition costs as much as several filters, so pads come from a short list. */
static const int64_t pads[] = {4, 6, 8, 10, 12, 15, 18, 22, 27, 33, 41, 51, WG_LARGEST_PAD};

static const double most_power = 3; /* the mean square of a response, over the whole period */

int wg_aim_filters(wg_filter_aim *aim, const wg_sky *sky, const int64_t grid_size[2],
                   double error) {
  *aim = (wg_filter_aim){.sky = sky, .error = error};
  for (int axis = 0; axis < 2; axis++) {
    aim->width[axis] = (double)grid_size[axis] * sky->pixsize[axis];
    aim->edge = wg_fmax(wg_sky_reach(sky, axis) / aim->width[axis], aim->edge);
  }
  for (int corner = 0; corner < 4; corner++) {
    double at[2];
    for (int axis = 0; axis < 2; axis++)
      at[axis] = sky->center[axis] + (corner >> axis & 1 ? 1 : -1) * aim->edge * aim->width[axis];
    const double n_squared = 1 - at[0] * at[0] - at[1] * at[1];
    if (!(n_squared > 0.05))
      return 0;
    for (int axis = 0; axis < 2; axis++)
      aim->slope = wg_fmax(fabs(at[axis] / sqrt(n_squared) + sky->slope[axis]) * aim->width[axis],
                           aim->slope);
  }
  if (!(aim->edge > 0 && aim->edge < 0.44))
    return 0;
  /* A screen spreads a cell by its steepest slope. The rest is fitted: beyond that, the taps fall
   * as fast as the margin between the field and the period's edge allows. */
  const double sine = sin(WG_PI * aim->edge), decay = acosh(2 / (sine * sine) - 1),
               digits = -log(error);
  aim->least_pad = 0.62 * digits / decay;
  aim->pad_per_w = aim->slope * (1 + wg_fmin(0.16 * decay, 0.3) * sqrt(digits / 12));
  return 1;
}

/* The filters from `first` on are tried with one pad. */
typedef struct fitter {
  const wg_filter_aim *aim;
  double w_step;
  wg_filter *filters;
  int64_t first, pad;
  int parities;      /* 1 if the depth is even in x and y */
  wg_modes modes[2]; /* even and odd */
  double *depths;    /* [quadrant][node along y][node along x] */
  double *work;
  int64_t work_each; /* thread */
} fitter;

static double depth_at(const wg_filter_aim *aim, double x, double y) {
  const wg_sky *sky = aim->sky;
  const double dl = x * aim->width[0], dm = y * aim->width[1];
  const double l = sky->center[0] + dl, m = sky->center[1] + dm, r2 = l * l + m * m;
  return -r2 / (1 + sqrt(1 - r2)) - sky->height - sky->middle - sky->slope[0] * dl -
         sky->slope[1] * dm;
}

static int64_t square_of(const fitter *fit) {
  return fit->modes[0].nodes * fit->modes[0].nodes;
}

/* Bit 0 of a quadrant negates x, and bit 1 y. The same bits of a kind make it odd in them. */
static int kinds_of(const fitter *fit) {
  return fit->parities * fit->parities;
}

static void sample_depths(fitter *fit) {
  const int64_t nodes = fit->modes[0].nodes;
  const double *x = fit->modes[0].x;
  double *next = fit->depths;
  for (int quadrant = 0; quadrant < kinds_of(fit); quadrant++)
    for (int64_t j = 0; j < nodes; j++)
      for (int64_t i = 0; i < nodes; i++)
        *next++ = depth_at(fit->aim, quadrant & 1 ? -x[i] : x[i], quadrant & 2 ? -x[j] : x[j]);
}

/* Sets screen[kind][real, imaginary][node], the screen's part of each symmetry. */
static void sample_screen(const fitter *fit, double w, double *screen) {
  const int64_t square = square_of(fit);
  const int kinds = kinds_of(fit);
  memset(screen, 0, (size_t)(2 * square * kinds) * sizeof *screen);
  for (int quadrant = 0; quadrant < kinds; quadrant++)
    for (int64_t k = 0; k < square; k++) {
      const double angle = -2 * WG_PI * w * fit->depths[quadrant * square + k];
      const double parts[2] = {cos(angle) / kinds, sin(angle) / kinds};
      for (int64_t kind = 0; kind < kinds; kind++)
        for (int part = 0; part < 2; part++)
          screen[(2 * kind + part) * square + k] +=
              __builtin_parity((unsigned)(kind & quadrant)) ? -parts[part] : parts[part];
    }
}

/* A cosine is two taps of like sign, and a sine two of opposite sign times -i. */
static void add_taps(const fitter *fit, int kind, int part, const double *weights, double *taps) {
  const int64_t pad = fit->pad;
  const int quarter_turns = (4 + part - (kind & 1) - (kind >> 1)) % 4;
  taps += quarter_turns % 2;
  for (int64_t b = -pad; b <= pad; b++)
    for (int64_t a = -pad; a <= pad; a++, taps += 2) {
      const int is_negative = (quarter_turns >> 1) ^ (a < 0 && kind & 1) ^ (b < 0 && kind & 2);
      const double factor = a && b ? 0.5 : a || b ? sqrt(0.5) : 1;
      *taps += (is_negative ? -factor : factor) *
               weights[(b < 0 ? -b : b) * (pad + 1) + (a < 0 ? -a : a)];
    }
}

static double largest_miss(const fitter *fit, const double *misses) {
  const int64_t square = square_of(fit);
  double largest = 0;
  for (int64_t k = 0; k < square; k++) {
    double sum = 0;
    for (int64_t kind = 0; kind < kinds_of(fit); kind++) {
      const double re = misses[2 * kind * square + k], im = misses[(2 * kind + 1) * square + k];
      sum += sqrt(re * re + im * im);
    }
    largest = wg_fmax(largest, sum);
  }
  return largest;
}

/* Sets the filter's pad if it is good enough. */
static void try_filter(void *context, int64_t number, int thread) {
  const fitter *fit = context;
  const int64_t square = square_of(fit), side = 2 * fit->pad + 1;
  wg_filter *filter = &fit->filters[fit->first + number];
  double *weights = fit->work + thread * fit->work_each, *work = weights + square,
         *screen = work + 2 * square;
  sample_screen(fit, ((double)(fit->first + number) + 0.5) * fit->w_step, screen);
  for (int kind = 0; kind < kinds_of(fit); kind++)
    for (int part = 0; part < 2; part++) {
      wg_fit_modes(&fit->modes[kind & 1], &fit->modes[kind >> 1], fit->aim->error / 20,
                   screen + (2 * kind + part) * square, weights, work);
      add_taps(fit, kind, part, weights, filter->taps);
    }
  double power = 0;
  for (int64_t k = 0; k < 2 * side * side; k++)
    power += filter->taps[k] * filter->taps[k];
  /* The error between the nodes is a little above that on them. */
  if (1.3 * largest_miss(fit, screen) <= fit->aim->error && power <= most_power)
    filter->pad = fit->pad;
}

/* Moves `first` past the filters up to `end` that the pad serves. */
static wgrid_status try_pad(fitter *fit, wg_arena *arena, wg_arena *temporary, wg_run *run,
                            int64_t end) {
  for (int parity = 0; parity < fit->parities; parity++)
    WG_TRY(wg_find_modes(&fit->modes[parity], temporary, run, fit->pad, fit->aim->edge, parity));
  fit->work_each = (3 + 2 * kinds_of(fit)) * square_of(fit);
  WG_NEW(temporary, fit->depths, kinds_of(fit) * square_of(fit));
  WG_NEW(temporary, fit->work, run->nthreads * fit->work_each);
  sample_depths(fit);
  for (int64_t k = fit->first; k < end; k++)
    WG_NEW(arena, fit->filters[k].taps, 2 * (2 * fit->pad + 1) * (2 * fit->pad + 1));
  WG_TRY(wg_parallel(run, end - fit->first, try_filter, fit));
  while (fit->first < end && fit->filters[fit->first].pad)
    fit->first++;
  for (int64_t k = fit->first; k < end; k++) {
    wg_release(arena, fit->filters[k].taps);
    fit->filters[k] = (wg_filter){0};
  }
  return WGRID_OK;
}

wgrid_status wg_fit_filters(const wg_filter_aim *aim, wg_arena *arena, wg_run *run, double w_step,
                            int64_t count, wg_filter *filters) {
  fitter fit = {
      .aim = aim, .w_step = w_step, .filters = filters, .parities = aim->sky->is_facet ? 2 : 1};
  for (size_t level = 0; level < WG_COUNT(pads); level++) {
    fit.pad = pads[level];
    int64_t end = fit.first;
    while (end < count && wg_expected_pad(aim, ((double)end + 0.5) * w_step) <= (double)fit.pad + 1)
      end++;
    wg_arena temporary = {0};
    const wgrid_status status =
        end > fit.first ? try_pad(&fit, arena, &temporary, run, end) : WGRID_OK;
    wg_arena_free(&temporary);
    WG_TRY(status);
  }
  return WGRID_OK;
}
