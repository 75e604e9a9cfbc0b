/* A problem: an operator's arguments and data for both directions, in scratch memory. */
#ifndef PROBLEM_H
#define PROBLEM_H

#include "generator.h"
#include "plan/tuning.h"
#include "storage.h"

#define LIGHT_SPEED 299792458.0 /* metres per second */
#define PI 3.14159265358979323846

typedef enum weights { NO_WEIGHTS, SAMPLE_WEIGHTS, ROW_WEIGHTS } weights;

/* How the arrays reach the library. The type WGRID_NONE means doubles for uvw and freq, BOOL for
 * the mask, and the operator's precision for the rest. */
typedef struct formats {
  format uvw, freq, wgt, mask, image, vis, image_result, vis_result;
} formats;

typedef struct problem {
  generator random;
  const char *label;
  int64_t rows, channels;
  wgrid_field field;
  wgrid_options options; /* without wgt and mask */
  wg_tuning tuning;
  matrix uvw, freq, image, vis;
  matrix wgt, mask; /* rows x channels; all ones where the library is given none */
  weights weighting;
  int is_masked;
  formats held;
} problem;

/* The paper's four modes: 0 and 1 are double, 2 and 3 single; the odd ones are without w. */
enum { MODES = 4 };

typedef struct dimensions {
  int64_t rows, channels, nx, ny;
} dimensions;

/* The paper's set-up (section 5.1) at any size: a field of 15 degrees, u, v and w uniform up to
 * the Nyquist limit, and data uniform in +-0.5. Channels rise evenly from 0.8 GHz to 1 GHz. One
 * thread, and the default epsilon. */
problem problem_new(uint64_t seed, int mode, dimensions size);

/* The same with flagged bands, weights, and rows from zero length up to the Nyquist limit. */
problem problem_observed(uint64_t seed, int mode, dimensions size);

/* Any geometry, options and formats, with at most about `terms` terms in its direct sum. */
problem problem_random(uint64_t seed, double terms);

/* Forces paths to which small problems would seldom lead the planner. */
void problem_draw_tuning(problem *p);

/* Draws u, v and w uniformly within +-reach, in wavelengths at the highest frequency. */
void problem_draw_uvw(problem *p, double u_reach, double v_reach, double w_reach);

/* Shortens the rows by factors of up to 1000, and a few to nothing. */
void problem_vary_lengths(problem *p);

void problem_draw_weights(problem *p, weights weighting);

/* Flags two bands, a few rows and scattered samples. */
void problem_draw_flags(problem *p);

/* Uniform in +-0.5, rounded to `type`. */
matrix problem_draw_data(problem *p, matrix like, wgrid_type type);

/* Leaves one pixel of the image: corner 0 to 3. */
void problem_light_corner(problem *p, int corner);

/* Puts NaN and infinities into all values that the operator must not use. */
void problem_poison(problem *p);

/* Rounds the values to the types that hold them. Call it after changing either. */
void problem_round(problem *p);

/* With each WGRID_NONE replaced. */
formats problem_formats(const problem *p);

int problem_is_single(const problem *p);
double problem_epsilon(const problem *p);
double problem_least_epsilon(const problem *p);

/* Samples and pixels count in row-major order. */
int problem_is_active(const problem *p, int64_t sample);
int64_t problem_active_samples(const problem *p);
long double problem_cosine(const problem *p, int axis, int64_t index);

/* 1 without w; 0 at and past the horizon. */
long double problem_n(const problem *p, int64_t pixel);

/* As TAP comments. */
void problem_print(const problem *p);

#endif
