/* Damped Newton steps on
 *
 *   merit = log(sum |residual|^p) / p + sum (gain / cap)^p / p,
 *
 * with the residuals linearised. As p grows, this becomes the log of the largest error, under the
 * cap. The reweighting is Lawson's; the curvature term makes it converge in a few steps. */
#include "minimax.h"

#include <math.h>
#include <stdlib.h>

#include "support/numeric.h"

enum { MAX_STEPS = 40 };

static const double NEGLIGIBLE_ERROR = 3e-16;
static const double NEGLIGIBLE_SHARE = 1e-7; /* of the merit's sums */
static const double LEAST_PROGRESS = 1e-3;   /* in the merit, for one step; more for rough norms */

/* A kernel, and how it does. */
typedef struct trial {
  wg_recipe recipe;
  double *values; /* the residuals, then the log of gain / cap at each x */
  double norm, merit;
} trial;

typedef struct solver {
  goal aim;
  int unknowns, nresiduals, nvalues;
  int group; /* residuals that make one error, by their 2-norm */
  int power;
  double damping;
  trial best, other;
  double *slopes; /* [unknowns][nvalues] */
  wg_wide *system;
  int rows;
} solver;

double series_decay(double sigma) {
  /* The kernel's transform has its first zero near the first alias, x = 1 - 1 / (2 sigma). */
  return exp(-2 * acosh(2 * sigma - 1));
}

static double integer_power(double base, int exponent) {
  double product = 1;
  for (; exponent > 0; exponent /= 2) {
    product *= exponent % 2 ? base : 1;
    base = base < 1e-30 ? 0 : base * base;
  }
  return product;
}

static double dot(const double *a, const double *b, int count) {
  double sum = 0;
  for (int i = 0; i < count; i++)
    sum += a[i] * b[i];
  return sum;
}

static void sample(const solver *s, trial *at) {
  const grid *points = s->aim.points;
  double *gains = at->values + s->nresiduals;
  sample_kernel(&at->recipe, points, at->values, gains);
  for (int i = 0; i < points->nx; i++)
    gains[i] = log(gains[i] / fmin(s->aim.gain_cap, 1e30));
  for (int i = 0; s->group > 2 && i < s->nresiduals; i++)
    at->values[i] *= sqrt(points->t_weight[i / 2 % points->nt]);
}

static void score(const solver *s, trial *at) {
  sample(s, at);
  double largest = 0, sum = 0, penalty = 0;
  for (int i = 0; i < s->nresiduals; i += s->group)
    largest = wg_fmax(largest, dot(at->values + i, at->values + i, s->group));
  for (int i = 0; i < s->nresiduals; i += s->group)
    sum += integer_power(dot(at->values + i, at->values + i, s->group) / largest, s->power / 2);
  for (int i = s->nresiduals; i < s->nvalues; i++)
    penalty += exp(fmax(s->power * at->values[i], -100));
  at->norm = sqrt(largest) * pow(sum, 1.0 / s->power);
  at->merit = log(at->norm) + penalty / s->power;
}

/* The residuals are nearly linear in 1 / correction, and far from linear in its log. So a step
 * `change` in the log is taken as a factor 1 - change on the reciprocal. */
static void straighten(wg_wide *change, int terms) {
  wg_wide series[WG_MAX_SERIES] = {0}, nodes[WG_MAX_SERIES], values[WG_MAX_SERIES];
  for (int k = 0; k < terms; k++)
    series[k + 1] = change[k];
  const int count = (int)wg_min(terms + 3, WG_MAX_SERIES);
  wg_chebyshev_nodes(count, nodes);
  for (int i = 0; i < count; i++)
    values[i] = (wg_wide)-log1pl(-wg_chebyshev_sum(series, terms + 1, nodes[i]));
  wg_chebyshev_fit(count, nodes, values, series);
  for (int k = 0; k < terms; k++)
    change[k] = series[k + 1];
}

/* Puts `other` at `length` times `step` from `best`. */
static void move(solver *s, const wg_wide *step, double length) {
  wg_wide change[WG_MAX_PARAMETERS] = {0};
  for (int k = 0; k < s->unknowns; k++)
    change[k] = length * step[k];
  if (s->best.recipe.family == WG_FAMILY_OPTIMAL)
    straighten(change + WG_WEIGHT_TERMS, s->unknowns - WG_WEIGHT_TERMS);
  s->other.recipe = s->best.recipe;
  for (int k = 0; k < s->unknowns; k++)
    s->other.recipe.parameters[k] += change[k];
}

/* The size of a large change in parameter k. */
static double scale(const wg_recipe *recipe, int k) {
  if (recipe->family == WG_FAMILY_ES)
    return k == WG_ES_BETA ? 0.01 : 0.002;
  return k < WG_WEIGHT_TERMS ? 1
                             : pow(series_decay(recipe->sigma), (k - WG_WEIGHT_TERMS + 1) / 2.0);
}

/* By forward differences, long enough to stand clear of rounding errors. */
static void differentiate(solver *s) {
  for (int k = 0; k < s->unknowns; k++) {
    const double size = scale(&s->best.recipe, k);
    wg_wide step[WG_MAX_PARAMETERS] = {0};
    step[k] = 1;
    const double length =
        s->best.recipe.family == WG_FAMILY_ES ? 1e-2 * size : fmax(3e-3 * size * size, 1e-11);
    move(s, step, length);
    sample(s, &s->other);
    for (int i = 0; i < s->nvalues; i++)
      s->slopes[k * s->nvalues + i] = (s->other.values[i] - s->best.values[i]) / length;
  }
}

/* The system is kept triangular, in its first rows, and takes in the others a block at a time. */
enum { SYSTEM_ROWS = 256 };

static void compress(solver *s) {
  for (int k = 0; k <= s->unknowns; k++)
    for (int i = s->rows; i < SYSTEM_ROWS; i++)
      s->system[k * SYSTEM_ROWS + i] = 0;
  wg_triangulate(s->system, SYSTEM_ROWS, s->unknowns, 1);
  s->rows = s->unknowns;
}

/* Asks that the change in sum_i mix[i] values[first + i], times `weight`, be `wanted`. */
static void add_row(solver *s, int first, const double *mix, int count, double weight,
                    double wanted) {
  if (s->rows == SYSTEM_ROWS)
    compress(s);
  for (int k = 0; k < s->unknowns; k++)
    s->system[k * SYSTEM_ROWS + s->rows] =
        weight * dot(mix, &s->slopes[k * s->nvalues + first], count);
  s->system[s->unknowns * SYSTEM_ROWS + s->rows++] = wanted;
}

/* The least-squares problem whose normal equations are Newton's. */
static void linearise(solver *s) {
  const double one = 1, p = s->power, norm = s->best.norm;
  s->rows = 0;
  for (int i = 0; i < s->nresiduals; i += s->group) {
    const double *residual = s->best.values + i;
    const double size = sqrt(dot(residual, residual, s->group));
    const double share = integer_power(size / norm, s->power - 2), weight = sqrt(share) / norm;
    if (share < NEGLIGIBLE_SHARE || size == 0)
      continue;
    add_row(s, i, residual, s->group, weight * sqrt(p - 2) / size, -weight * size / sqrt(p - 2));
    for (int j = 0; j < s->group; j++)
      add_row(s, i + j, &one, 1, weight, 0);
  }
  for (int i = s->nresiduals; i < s->nvalues; i++) {
    const double share = exp(p * s->best.values[i]);
    if (share > NEGLIGIBLE_SHARE)
      add_row(s, i, &one, 1, sqrt(share * p), -sqrt(share / p));
  }
  compress(s);
}

static void damped_step(const solver *s, wg_wide *step) {
  const int n = s->unknowns, rows = 2 * n;
  wg_wide matrix[2 * WG_MAX_PARAMETERS * (WG_MAX_PARAMETERS + 1)];
  for (int k = 0; k <= n; k++)
    for (int i = 0; i < n; i++) {
      matrix[k * rows + i] = s->system[k * SYSTEM_ROWS + i];
      matrix[k * rows + n + i] = i == k ? s->damping / scale(&s->best.recipe, k) : 0;
    }
  wg_least_squares(matrix, rows, n, 1);
  for (int k = 0; k < n; k++)
    step[k] = matrix[n * rows + k];
}

/* Goes along `step`, in strides that double, while that helps. Returns whether it did. */
static int advance(solver *s, const wg_wide *step) {
  int strides = 0;
  for (; strides < 8; strides++) {
    move(s, step, strides ? ldexp(1, strides - 1) : 1);
    score(s, &s->other);
    if (!(s->other.merit < s->best.merit))
      break;
    const trial beaten = s->best;
    s->best = s->other;
    s->other = beaten;
  }
  return strides > 0;
}

/* Returns how much the merit fell. */
static double improve(solver *s) {
  const double before = s->best.merit;
  differentiate(s);
  linearise(s);
  for (int attempt = 0; attempt < 12; attempt++) {
    wg_wide step[WG_MAX_PARAMETERS];
    damped_step(s, step);
    const int helped = advance(s, step);
    s->damping = helped ? fmax(s->damping / 3, 0.02) : s->damping * 3;
    if (helped)
      break;
  }
  return before - s->best.merit;
}

void minimise(wg_recipe *recipe, const goal *aim, int first_power, int last_power) {
  const int is_es = recipe->family == WG_FAMILY_ES, nx = aim->points->nx, nt = aim->points->nt;
  solver s = {.aim = *aim,
              .unknowns = is_es ? WG_ES_TERMS : recipe->nparameters,
              .nresiduals = 2 * nx * nt,
              .nvalues = 2 * nx * nt + nx,
              .group = is_es ? 2 * nt : 2,
              .best.recipe = *recipe};
  double *values = allocate(2 * s.nvalues, sizeof(double));
  s.best.values = values;
  s.other.values = values + s.nvalues;
  s.slopes = allocate(s.unknowns * s.nvalues, sizeof(double));
  s.system = allocate(SYSTEM_ROWS * (s.unknowns + 1), sizeof(wg_wide));
  for (s.power = first_power; s.power <= last_power; s.power *= 4) {
    s.damping = 0.2;
    score(&s, &s.best);
    for (int step = 0, stalls = 0; step < MAX_STEPS && stalls < 2; step++) {
      if (s.best.norm < NEGLIGIBLE_ERROR && isinf(aim->gain_cap))
        break;
      stalls = improve(&s) > LEAST_PROGRESS * fmax(1, 32.0 / s.power) ? 0 : stalls + 1;
    }
  }
  *recipe = s.best.recipe;
  free(values);
  free(s.slopes);
  free(s.system);
}
