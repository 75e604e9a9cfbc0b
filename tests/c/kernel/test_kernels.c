/* Every tabulated kernel, measured from the definition in kernel.h. */
#include <float.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "appendix.h"
#include "check.h"
#include "kernel/kernel.h"
#include "support/numeric.h"

enum { OFFSETS = 59 };

static const wg_kernel_family FAMILIES[] = {WG_FAMILY_OPTIMAL, WG_FAMILY_ES,
                                            WG_FAMILY_INTERPOLATOR};

#define NAME "family %d, support %d, sigma %g, error %.3g: "
#define NAME_OF(spec) (spec)->family, (spec)->support, (spec)->sigma, (spec)->error

/* A point between two cells, and its share of a mean over t. */
typedef struct point {
  double position, weight, taps[WG_MAX_TAPS];
} point;

typedef struct measured {
  double error, map_error, peak_gain, rms_gain;
} measured;

/* Under an emulator, a sample of each table will do. */
static int stride(void) {
  const char *quick = getenv("WGRID_TEST_QUICK");
  return quick && strcmp(quick, "1") == 0 ? 23 : 1;
}

/* Positions and x have so few bits that their products are exact. */
static double truncated(double value, int bits) {
  return ldexp(trunc(ldexp(value, bits)), -bits);
}

static void wave(double turns, long double value[2]) {
  const long double angle = 6.283185307179586476925286766559L * (turns - rint(turns));
  value[0] = cosl(angle);
  value[1] = sinl(angle);
}

/* Denser towards the ends of the cell. All of them have the same first cell, which is returned. */
static int place_points(const wg_kernel *kernel, point points[OFFSETS]) {
  const double half = kernel->support / 2.0, start = half - floor(half);
  for (int m = 0; m < OFFSETS; m++) {
    const double fraction = (1 - cos(WG_PI * m / (OFFSETS - 1))) / 2;
    const double p = start + truncated(fraction * (1 - 0x1p-20), 20);
    points[m].position = p;
    wg_kernel_taps(kernel, 2 * (p - half - floor(p - half)) - 1, points[m].taps);
  }
  for (int m = 0; m < OFFSETS; m++)
    points[m].weight =
        (points[wg_min(m + 1, OFFSETS - 1)].position - points[wg_max(m - 1, 0)].position) / 2;
  return (int)floor(start - half) + 1;
}

static double power(const point *at, int support) {
  double sum = 0;
  for (int j = 0; j < support; j++)
    sum += at->taps[j] * at->taps[j];
  return sum;
}

/* sum_j tap_j exp(2 pi i (first + j) x), for each point */
static void respond(const point points[OFFSETS], int support, int first, double x,
                    long double responses[OFFSETS][2]) {
  long double waves[WG_MAX_TAPS][2];
  for (int j = 0; j < support; j++)
    wave((first + j) * x, waves[j]);
  for (int m = 0; m < OFFSETS; m++) {
    long double real = 0, imaginary = 0;
    for (int j = 0; j < support; j++) {
      real += points[m].taps[j] * waves[j][0];
      imaginary += points[m].taps[j] * waves[j][1];
    }
    responses[m][0] = real;
    responses[m][1] = imaginary;
  }
}

/* Raises the two errors in `found` to those at x. */
static void measure_at(const wg_kernel *kernel, const point points[OFFSETS], int first, double x,
                       measured *found) {
  long double responses[OFFSETS][2];
  respond(points, kernel->support, first, x, responses);
  const double correction = wg_kernel_correction(kernel, x);
  double mean = 0;
  for (int m = 0; m < OFFSETS; m++) {
    long double exact[2];
    wave(points[m].position * x, exact);
    const double error = hypot((double)(correction * responses[m][0] - exact[0]),
                               (double)(correction * responses[m][1] - exact[1]));
    found->error = fmax(found->error, isnan(error) ? INFINITY : error);
    mean += points[m].weight * error * error;
  }
  found->map_error = fmax(found->map_error, sqrt(mean));
}

static measured measure(const wg_kernel_spec *spec) {
  wg_kernel kernel;
  wg_kernel_build(spec, &kernel);
  point points[OFFSETS];
  const int first = place_points(&kernel, points), steps = 8 * spec->support + 45;
  double tap_power = 0;
  for (int m = 0; m < OFFSETS; m++)
    tap_power += points[m].weight * power(&points[m], spec->support);
  measured found = {0};
  const double edge = 1 / (2 * spec->sigma);
  for (int i = 0; i <= steps; i++) {
    const double angle = WG_PI * i / (2 * steps), x = edge * sin(angle);
    measure_at(&kernel, points, first, truncated(i % 2 ? -x : x, 32), &found);
    const double gain = wg_kernel_correction(&kernel, x) * sqrt(tap_power);
    found.peak_gain = fmax(found.peak_gain, gain);
    found.rms_gain += gain * gain * cos(angle) * WG_PI / (i ? 2 * steps : 4 * steps);
  }
  found.rms_gain = sqrt(found.rms_gain);
  return found;
}

static int is_near(double found, double stated, double share, double slack) {
  return fabs(found - stated) <= share * stated + slack;
}

/* Found by trial, since valgrind computes long double as double. */
static double reference_epsilon(void) {
  volatile long double sum = 1;
  sum += LDBL_EPSILON;
  return sum > 1 ? (double)LDBL_EPSILON : DBL_EPSILON;
}

static void check_figures(const wg_kernel_spec *spec) {
  const measured found = measure(spec);
  const double rounding = DBL_EPSILON * (2 + spec->peak_gain);
  const double own_rounding = reference_epsilon() * (2 + spec->peak_gain);
  CHECK(found.error <= spec->error + own_rounding, NAME "exceeded: %.4g", NAME_OF(spec),
        found.error);
  CHECK(is_near(found.error, spec->error, 0.05, 4 * rounding), NAME "overstated: %.4g",
        NAME_OF(spec), found.error);
  CHECK(is_near(found.map_error, spec->map_error, 0.02, 2 * rounding),
        NAME "map error %.4g, not %.4g", NAME_OF(spec), found.map_error, spec->map_error);
  CHECK(is_near(found.peak_gain, spec->peak_gain, 0.01, 0), NAME "peak gain %g, not %g",
        NAME_OF(spec), found.peak_gain, spec->peak_gain);
  CHECK(is_near(found.rms_gain, spec->rms_gain, 0.01, 0), NAME "rms gain %g, not %g", NAME_OF(spec),
        found.rms_gain, spec->rms_gain);
}

static void check_family(wg_kernel_family family, void (*check)(const wg_kernel_spec *spec)) {
  int count;
  const wg_kernel_spec *specs = wg_kernel_table(family, &count);
  CHECK(count > 50, "family %d has only %d kernels", family, count);
  for (int i = 0; i < count; i += stride())
    check(&specs[i]);
}

static void check_all(void (*check)(const wg_kernel_spec *spec)) {
  for (size_t f = 0; f < WG_COUNT(FAMILIES); f++)
    check_family(FAMILIES[f], check);
}

/* The most accurate kernel of this support and at most this sigma. */
static const wg_kernel_spec *find(wg_kernel_family family, int support, double sigma) {
  int count;
  const wg_kernel_spec *specs = wg_kernel_table(family, &count);
  const wg_kernel_spec *best = NULL;
  for (const wg_kernel_spec *spec = specs; spec < specs + count; spec++)
    if (spec->support == support && spec->sigma <= sigma && (!best || spec->error < best->error))
      best = spec;
  return best;
}

static void optimal_kernels_have_their_stated_figures(void) {
  check_family(WG_FAMILY_OPTIMAL, check_figures);
}

static void es_kernels_have_their_stated_figures(void) {
  check_family(WG_FAMILY_ES, check_figures);
}

static void interpolators_have_their_stated_figures(void) {
  check_family(WG_FAMILY_INTERPOLATOR, check_figures);
}

static void es_kernels_match_the_paper(void) {
  for (size_t i = 0; i < WG_COUNT(APPENDIX); i += (size_t)stride()) {
    const struct published *row = &APPENDIX[i];
    const wg_kernel_spec *spec = find(WG_FAMILY_ES, row->support, row->sigma);
    const double ratio = spec ? measure(spec).map_error / row->map_error : INFINITY;
    CHECK(ratio <= 1.05, "support %d, sigma %g: %.3f times the paper's map error", row->support,
          row->sigma, ratio);
  }
}

static void check_es_shape(const wg_kernel_spec *spec) {
  wg_kernel kernel;
  wg_kernel_build(spec, &kernel);
  const double beta = spec->parameters[0], mu = spec->parameters[1], t = 0.3;
  double taps[WG_MAX_TAPS], shape[WG_MAX_TAPS];
  wg_kernel_taps(&kernel, t, taps);
  for (int j = 0; j < spec->support; j++) {
    const double z = (2 * j + 1 - spec->support - t) / spec->support;
    shape[j] = exp(spec->support * beta * (pow(1 - z * z, mu) - 1));
  }
  const int middle = spec->support / 2;
  for (int j = 0; j < spec->support; j++)
    CHECK(is_near(taps[j] / taps[middle], shape[j] / shape[middle], 0, spec->error + 1e-14),
          NAME "tap %d is off the curve", NAME_OF(spec), j);
}

static void es_taps_follow_the_formula(void) {
  check_family(WG_FAMILY_ES, check_es_shape);
}

static void check_beaten(const wg_kernel_spec *es) {
  if (es->error > 0.05 || es->error < 1e-14)
    return;
  const wg_kernel_spec *optimal = find(WG_FAMILY_OPTIMAL, es->support, es->sigma);
  CHECK(optimal && optimal->error < 0.6 * es->error && optimal->map_error < es->map_error,
        NAME "the optimal kernel is missing or not much better", NAME_OF(es));
}

static void optimal_kernels_beat_es(void) {
  check_family(WG_FAMILY_ES, check_beaten);
}

static void check_tame(const wg_kernel_spec *spec) {
  wg_kernel kernel;
  wg_kernel_build(spec, &kernel);
  point points[OFFSETS];
  const int first = place_points(&kernel, points);
  double largest = 0, largest_power = 0;
  for (int i = 0; i <= 128; i++) {
    long double responses[OFFSETS][2];
    respond(points, spec->support, first, i / 256.0, responses);
    for (int m = 0; m < OFFSETS; m++)
      largest = fmax(largest, (double)hypotl(responses[m][0], responses[m][1]));
  }
  for (int m = 0; m < OFFSETS; m++)
    largest_power = fmax(largest_power, power(&points[m], spec->support));
  CHECK(largest <= 1.02, NAME "response %g", NAME_OF(spec), largest);
  CHECK(largest_power <= 1.02, NAME "squared norm %g", NAME_OF(spec), largest_power);
  CHECK(wg_kernel_correction(&kernel, 0.1) == 1, NAME "has a correction", NAME_OF(spec));
}

static void interpolators_amplify_no_frequency(void) {
  check_family(WG_FAMILY_INTERPOLATOR, check_tame);
}

static double largest_correction(const wg_kernel *kernel) {
  double largest = 0;
  for (int i = 0; i <= 100; i++)
    largest = fmax(largest, wg_kernel_correction(kernel, i / (200 * kernel->sigma)));
  return largest;
}

static void check_polynomials(const wg_kernel_spec *spec) {
  wg_kernel kernel;
  memset(&kernel, 0x55, sizeof kernel);
  wg_kernel_build(spec, &kernel);
  int faults = 0;
  double largest_sum = 0;
  for (int j = 0; j < WG_MAX_TAPS; j++) {
    double sum = 0;
    for (int d = 0; d <= WG_MAX_DEGREE; d++) {
      const int is_used = j < spec->support && d <= spec->degree;
      const double mirror = is_used ? kernel.taps[d][spec->support - 1 - j] : 0;
      faults += kernel.taps[d][j] != (d % 2 ? -mirror : mirror);
      sum += fabs(kernel.taps[d][j]);
    }
    largest_sum = fmax(largest_sum, sum);
  }
  CHECK(faults == 0, NAME "%d coefficients are asymmetric or stray", NAME_OF(spec), faults);
  /* The sum bounds the rounding errors of Horner's rule; the gains take the taps' norm for it. */
  const double norm = spec->peak_gain / largest_correction(&kernel);
  CHECK(largest_sum < 3 * norm, NAME "a tap's coefficients add up to %g norms", NAME_OF(spec),
        largest_sum / norm);
  CHECK(is_near(wg_kernel_correction(&kernel, 0), 1, 0.01, 0), NAME "correction(0) is not 1",
        NAME_OF(spec));
}

static void polynomials_are_symmetric_and_modest(void) {
  check_all(check_polynomials);
}

static int is_in_order(const wg_kernel_spec *a, const wg_kernel_spec *b) {
  if (a->support != b->support)
    return a->support < b->support;
  if (a->sigma != b->sigma)
    return a->sigma < b->sigma;
  return a->family == WG_FAMILY_OPTIMAL && a->error < b->error && a->peak_gain > b->peak_gain;
}

static void tables_are_sorted_and_reach_the_rounding_floor(void) {
  for (size_t f = 0; f < WG_COUNT(FAMILIES); f++) {
    int count;
    const wg_kernel_spec *specs = wg_kernel_table(FAMILIES[f], &count);
    const int longest = FAMILIES[f] == WG_FAMILY_INTERPOLATOR ? WG_MAX_TAPS : WG_MAX_SUPPORT;
    double least = INFINITY;
    for (const wg_kernel_spec *spec = specs; spec < specs + count; spec++) {
      CHECK(spec->family == FAMILIES[f] && spec->support <= longest &&
                spec->degree <= WG_MAX_DEGREE,
            NAME "out of range", NAME_OF(spec));
      CHECK(spec == specs || is_in_order(spec - 1, spec), NAME "out of order", NAME_OF(spec));
      least = fmin(least, spec->error);
    }
    CHECK(least < 5e-15, "family %d stops at %g", FAMILIES[f], least);
  }
}

int main(void) {
  RUN(tables_are_sorted_and_reach_the_rounding_floor);
  RUN(optimal_kernels_have_their_stated_figures);
  RUN(es_kernels_have_their_stated_figures);
  RUN(interpolators_have_their_stated_figures);
  RUN(es_kernels_match_the_paper);
  RUN(es_taps_follow_the_formula);
  RUN(optimal_kernels_beat_es);
  RUN(interpolators_amplify_no_frequency);
  RUN(polynomials_are_symmetric_and_modest);
  return check_finish();
}
