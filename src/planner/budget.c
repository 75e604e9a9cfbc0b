/* How epsilon is shared out.
 *
 * Each approximation is counted at its worst, over the image and over the points' positions, and
 * they are added: that bounds every element of the operator's matrix. Rounding is random, and
 * joins them in quadrature. The corrections magnify it. */
#include <math.h>

#include "planner/planner.h"
#include "spread/index.h"
#include "support/numeric.h"

static const double channel_fraction = 0.1, flat_fraction = 0.2, filter_fraction = 0.04;

/* Relative rms rounding errors in unit roundoffs, before the gains: of a corner pixel going
 * forward, and of a whole image. */
static const double corner_rounding = 3.5, image_rounding = 8;

/* Two more transforms, and a filter that is not 1 outside the field. */
static const double subgrid_rounding = 1.5;

/* The adjointness measure is normal with this deviation, times the rms gain over the square root
 * of the sample or pixel count. The promise holds to `deviations` of them. */
static const double adjoint_rounding = 3, deviations = 5;

static double smaller_count(const wg_problem *problem) {
  return (double)wg_min(problem->samples->active, problem->sky->visible);
}

/* Roughly how many independent numbers a result holds. */
static double freedom(const wg_problem *problem) {
  const wg_samples *samples = problem->samples;
  const double per_metre = samples->freq[samples->channels - 1] / WG_LIGHT_SPEED;
  double resolved = 1;
  for (int axis = 0; axis < 2; axis++)
    resolved *= 1 + 2 * samples->longest[axis] * per_metre * wg_sky_reach(problem->sky, axis);
  return fmin(fmin(smaller_count(problem), 4 * (double)samples->rows), resolved);
}

static int is_confined(const wg_problem *problem) {
  const wg_tuning *tuning = problem->tuning;
  return problem->options->sigma[1] > 0 || tuning->support || tuning->w_support || tuning->grid;
}

/* A result of a few numbers may be small by chance, and costs little to get more exactly. */
static double target_epsilon(const wg_problem *problem) {
  const double epsilon = problem->options->epsilon;
  const double least = problem->machine.real_bytes == 4 ? 1.2e-6 : 1e-13;
  const double factor = is_confined(problem) ? 1 : fmin(0.05 + freedom(problem) / 1000, 1);
  return fmax(epsilon * factor, least);
}

void wg_budget_compression(const wg_problem *problem, wg_compression *compression) {
  const double epsilon = target_epsilon(problem);
  const int support = (int)wg_clamp(lround(1.5 - 1.15 * log10(epsilon)), 4, WG_MAX_SUPPORT);
  /* A node adds up one term for each octet of its subband, and their rounding may not cancel. */
  const double octets = 0.25 * epsilon / wg_unit_roundoff(problem->machine);
  *compression =
      (wg_compression){.machine = problem->machine,
                       .error = channel_fraction * epsilon,
                       .subband_octets = (int64_t)fmin(octets, 2048),
                       .point_cost = wg_point_seconds(problem->machine, support,
                                                      problem->sky->is_curved ? support : 0),
                       .tap_cost = wg_tap_seconds(problem->machine),
                       .is_forced = problem->tuning->compress == WG_ALWAYS,
                       .is_forbidden = problem->tuning->compress == WG_NEVER};
}

wg_budget wg_make_budget(const wg_problem *problem) {
  const wg_sky *sky = problem->sky;
  const double epsilon = target_epsilon(problem), roundoff = wg_unit_roundoff(problem->machine);
  const double w_phase =
      2 * WG_PI * problem->points->highest_w * (fabs(sky->middle) + sky->half_depth);
  const int needs_w = w_phase > (problem->tuning->w_support ? 0 : flat_fraction * epsilon);
  const double promise = problem->machine.real_bytes == 4 ? 1e-7 : 1e-15;
  /* The promise is looser under 1,000, but with a mere handful the measure has long tails. */
  const double count = smaller_count(problem) < 32 ? 100 : fmax(smaller_count(problem), 1000);
  return (wg_budget){.epsilon = epsilon,
                     .spent = (problem->points->is_compressed ? channel_fraction * epsilon : 0) +
                              (needs_w ? 0 : w_phase),
                     .needs_w = needs_w,
                     .roundoff = roundoff,
                     .most_rms_gain =
                         promise * sqrt(count) / (deviations * adjoint_rounding * roundoff)};
}

wg_budget wg_budget_with_subgrids(wg_budget budget) {
  budget.spent += filter_fraction * budget.epsilon;
  budget.roundoff *= subgrid_rounding;
  budget.most_rms_gain /= subgrid_rounding;
  return budget;
}

/* The filters' errors meet the taps along w, and then the correction. */
double wg_filter_error(const wg_budget *budget, const wg_kernel_spec *w_kernel) {
  const double error = filter_fraction * budget->epsilon / (1.5 * w_kernel->peak_gain);
  return error > 3e-14 ? error : 0;
}

int wg_fits_budget(const wg_budget *budget, const wg_kernel_spec *kernel,
                   const wg_kernel_spec *w_kernel) {
  const double error = budget->spent + 2 * kernel->error + (w_kernel ? w_kernel->error : 0);
  if (error > budget->epsilon)
    return 0;
  const double peak_gain =
      kernel->peak_gain * kernel->peak_gain * (w_kernel ? w_kernel->peak_gain : 1);
  /* The corners, where the gain along u and v is highest, are also the extreme of the depth. */
  const double rms_gain = kernel->rms_gain * kernel->rms_gain *
                          (w_kernel ? sqrt(w_kernel->rms_gain * w_kernel->peak_gain) : 1);
  const double rounding =
      budget->roundoff * wg_fmax(corner_rounding * peak_gain, image_rounding * rms_gain);
  return rms_gain <= budget->most_rms_gain && 2 * rounding <= budget->epsilon &&
         error * error + rounding * rounding <= budget->epsilon * budget->epsilon;
}

/* Half a unit along each axis, at the field's edge. In single precision that is mere rounding. */
static wg_budget with_narrow_dots(wg_budget budget, const wg_choice *choice) {
  if (budget.roundoff < 0x1p-30)
    budget.spent += WG_PI * WG_NARROW_UNIT *
                    (1 / choice->sigma + (choice->w_kernel ? 0.5 / choice->w_kernel->sigma : 0));
  return budget;
}

int64_t wg_dot_bytes(const wg_budget *budget, const wg_choice *choice) {
  const wg_budget rest = with_narrow_dots(*budget, choice);
  const int fits =
      rest.spent == budget->spent || wg_fits_budget(&rest, choice->kernel, choice->w_kernel);
  return fits ? WG_NARROW_DOT : WG_BROAD_DOT;
}

int wg_allows_error(const wg_problem *problem, const wg_choice *choice, double error) {
  wg_budget budget = wg_make_budget(problem);
  if (choice->slab_planes)
    budget = wg_budget_with_subgrids(budget);
  if (choice->uses_dots && choice->dot_bytes == WG_NARROW_DOT)
    budget = with_narrow_dots(budget, choice);
  wg_kernel_spec kernel = *choice->kernel;
  kernel.error = error;
  return wg_fits_budget(&budget, &kernel, choice->w_kernel);
}
