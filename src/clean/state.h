/* What a deconvolution holds, and the passes over its images. */
#ifndef WG_CLEAN_STATE_H
#define WG_CLEAN_STATE_H

#include "clean/active.h"
#include "clean/major.h"

/* A slice that has samples. Its arrays are views of the result's. */
typedef struct wg_clean_slice {
  wg_predictor predictor;
  int64_t index; /* among all the job's slices */
  wgrid_array dirty, psf, model, residual;
  wgrid_array best_model; /* lies in `restored` until the end */
  wg_lattice mean_beam;   /* with a dish or beams; 0 where it is too faint to divide by */
  double noise;
  int keeps_plans;
} wg_clean_slice;

typedef struct wg_cleaner {
  wg_imaging_job job;
  wgrid_cleaning cleaning;
  wg_sky sky;
  wg_clean_slice *slices;
  int64_t slice_count;
  wg_scales scales;
  wg_lattice room;    /* 1 where a component may go, else 0 */
  double unit;        /* Jy: that of the lattices, which keeps their squares in range */
  double plan_budget; /* bytes, for the plans that are kept */
  double own_bytes;   /* of max_memory, if there is one, that the plans cannot have */
  double *lines;      /* two rows of pixels for each thread */
  double *row_sums;
  wg_arena arena;
} wg_cleaner;

wgrid_status wg_begin_passes(wg_cleaner *cleaner);

/* Sets `to` to `from`, which may be absent for zeros. Pixels beyond the horizon become 0. */
wgrid_status wg_copy_pixels(wg_cleaner *cleaner, const wgrid_array *from, const wgrid_array *to);

/* Sets a lattice with a step of 1 to `factor` times the pixels, but to 0 where that is under
 * `least`. */
wgrid_status wg_fill_lattice(wg_cleaner *cleaner, const wgrid_array *pixels, double factor,
                             double least, const wg_lattice *lattice);

/* Makes `room` from the region, the horizon and the beams, and counts its pixels. */
wgrid_status wg_find_room(wg_cleaner *cleaner, double *count);

wgrid_status wg_sum_pixels(wg_cleaner *cleaner, const wgrid_array *pixels, double *sum);

/* Replaces a slice's residual, which holds the result of wg_image_model if `has_model`, by the true
 * one. Copies it to the lattice R_0, and adds the sum of that one's squares within the room. */
wgrid_status wg_subtract_model(wg_cleaner *cleaner, int64_t slice, int has_model, double *squares);

/* Adds the components that a minor cycle found to a slice's model. */
wgrid_status wg_add_components(wg_cleaner *cleaner, const wg_active_set *set, int64_t slice);

#endif
