/* What a plan holds. */
#ifndef WG_PLAN_H
#define WG_PLAN_H

#include "gridder/drivers.h"

/* What wgrid_info points at. */
typedef struct wg_figures {
  double rows, channels, npix[2], pixsize[2], epsilon, nthreads;
  double samples, memory;
  wg_gridder_figures gridder;
  double plan_seconds, seconds[WG_STAGES], total_seconds;
} wg_figures;

/* One way to compute the operator. The arrays have been checked for their shapes and types. */
typedef struct wg_method {
  wgrid_status (*prepare)(wgrid_plan *plan, wg_run *run, const wg_tuning *tuning);
  wgrid_status (*forward)(const wgrid_plan *plan, const wg_call *call, const wg_image *image,
                          const wg_vis *vis);
  wgrid_status (*adjoint)(const wgrid_plan *plan, const wg_call *call, const wg_vis *vis,
                          const wg_image *image);
  wgrid_status (*normal)(const wgrid_plan *plan, const wg_call *call, const wg_image *image,
                         const wg_image *result);
} wg_method;

extern const wg_method wg_gridding, wg_direct_sum;

struct wgrid_plan {
  wg_arena arena; /* holds the plan too */
  wgrid_options options;
  wg_isa isa;
  wg_sky sky;
  wg_samples samples;
  const wg_method *method;
  wg_direct direct;
  wg_gridder *gridder; /* NULL where the sum is direct */
  wg_workspace workspace;
  wg_figures figures;
};

/* NULL where the sum is direct. */
static inline const wg_gridder *wg_plan_gridder(const wgrid_plan *plan) {
  return plan->gridder;
}

/* Refuses phases and w ranges beyond the limits. */
wgrid_status wg_check_limits(const wgrid_plan *plan);

/* Logs what looks like a wrong unit. */
void wg_warn_of_slips(const wgrid_plan *plan);

/* Log as `verbosity` asks. */
void wg_report_plan(const wgrid_plan *plan);
void wg_report_call(const wgrid_plan *plan, const char *call);

#endif
