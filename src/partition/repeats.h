/* How the operator's terms repeat the plain operator's work. A pass grids the samples of one
 * term's domain, and transforms its box; a complex term takes two. */
#ifndef WG_REPEATS_H
#define WG_REPEATS_H

#include "plan/plan.h"

typedef struct wg_repeats {
  const wgrid_plan *outline;
  /* How often a row's samples are gridded, on average: `common`, plus its entry of `extra`. */
  double common;
  float *extra; /* NULL if every term has every row */
} wg_repeats;

wgrid_status wg_count_repeats(wg_repeats *repeats, wg_arena *arena, wg_run *run,
                              const wgrid_plan *outline);

/* A row that no term has is still scanned and cleared. */
static inline double wg_row_repeats(const wg_repeats *repeats, int64_t row) {
  return wg_fmax(repeats->common + (repeats->extra ? (double)repeats->extra[row] : 0), 0.01);
}

static inline int64_t wg_beam_slots(const wg_repeats *repeats) {
  return wg_max(repeats->outline->skeleton->terms.factors.beam_count, 1);
}

/* Adds, to each beam's slot, the whole images that its terms transform. */
void wg_add_images_by_beam(const wg_repeats *repeats, double *images);

/* The whole images that so many parts of consecutive rows would transform between them. */
double wg_images_of_runs(const wg_repeats *repeats, double parts);

#endif
