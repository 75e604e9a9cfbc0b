/* What a plan holds. */
#ifndef WG_PLAN_H
#define WG_PLAN_H

#include "gridder/gridder.h"

/* What wgrid_info points at. */
typedef struct wg_figures {
  double rows, channels, npix[2], pixsize[2], epsilon, nthreads;
  double grid[2], support, sigma, w_support, w_sigma, planes, samples, points, memory;
  double plan_seconds, seconds[WG_STAGES], total_seconds;
} wg_figures;

struct wgrid_plan {
  wg_arena arena; /* holds the plan too */
  wgrid_options options;
  wg_isa isa;
  wg_sky sky;
  wg_samples samples;
  wg_direct direct;
  wg_gridder *gridder; /* NULL where the sum is direct */
  wg_figures figures;
};

/* Refuses phases and w ranges beyond the limits. */
wgrid_status wg_check_limits(const wgrid_plan *plan);

/* Logs what looks like a wrong unit. */
void wg_warn_of_slips(const wgrid_plan *plan);

/* Log as `verbosity` asks. */
void wg_report_plan(const wgrid_plan *plan);
void wg_report_call(const wgrid_plan *plan, const char *call);

#endif
