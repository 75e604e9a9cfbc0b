/* A kernel's error and gain on a grid of x and t. */
#ifndef TOOLS_MEASURE_H
#define TOOLS_MEASURE_H

#include <stddef.h>

#include "kernel/design.h"

_Static_assert(sizeof(wg_wide) > sizeof(double), "the search needs more than double precision");

enum { MAX_OFFSETS = 97 };

/* The quarter x, t >= 0, with its edges. The grid owns its arrays. */
typedef struct grid {
  int nx, nt;
  wg_wide t[MAX_OFFSETS];
  double t_weight[MAX_OFFSETS]; /* for means over t */
  struct grid_line {
    wg_wide x, waves[2][WG_MAX_PAIRS], exact[MAX_OFFSETS][2];
  } * lines;
} grid;

typedef struct figures {
  double error, map_error, peak_gain, rms_gain;
} figures;

/* Zeroed memory; ends the program if there is none. */
void *allocate(int count, size_t size);

grid grid_make(const wg_recipe *recipe, int nx, int nt);
void grid_free(grid *points);

/* residuals[nx][nt][2], real and imaginary, and gains[nx]. */
void sample_kernel(const wg_recipe *recipe, const grid *points, double *residuals, double *gains);

/* Without rounding errors. */
figures measure_kernel(const wg_recipe *recipe, const grid *points);

#endif
