/* What a plan holds. */
#ifndef WG_PLAN_STATE_H
#define WG_PLAN_STATE_H

#include "gridder/drivers.h"
#include "normal/normal.h"
#include "terms/terms.h"

/* What wgrid_info points at. */
typedef struct wg_figures {
  double rows, channels, npix[2], pixsize[2], epsilon, nthreads;
  double samples, memory, spectra, beams, terms, complex_image;
  wg_gridder_figures gridder;
  wg_normal_figures convolution;
  double plan_seconds, seconds[WG_STAGES], total_seconds;
} wg_figures;

typedef struct wg_suboperator wg_suboperator;

/* One way to compute the plain operator. The arrays have been checked for their shapes and types.
 * A method without `normal` goes through visibilities. */
typedef struct wg_method {
  wgrid_status (*forward)(const wg_suboperator *sub, const wg_call *call, const wg_pixels *image,
                          const wg_vis *vis);
  wgrid_status (*adjoint)(const wg_suboperator *sub, const wg_call *call, const wg_vis *vis,
                          const wg_pixels *image);
  wgrid_status (*normal)(const wg_suboperator *sub, const wg_call *call, const wg_pixels *image,
                         const wg_vis *vis, const wg_pixels *result);
} wg_method;

/* The last is for a domain with no active sample or no visible pixel. */
extern const wg_method wg_gridding, wg_direct_sum, wg_empty_sum;

/* The plain operator on one domain. */
struct wg_suboperator {
  wg_samples samples; /* their weights may be gone: a call brings its own */
  wg_sky sky;
  const wg_method *method;
  wg_direct direct;
  wg_gridder *gridder; /* NULL where the sum is direct */
  double cost;         /* of a call, against the others' */
};

/* What does not depend on the weights, so that reweighted plans share it. Calls write only to the
 * workspace. */
typedef struct wg_skeleton {
  wg_arena arena; /* holds the skeleton too */
  atomic_int references;
  wg_terms terms;
  wg_suboperator *subs;    /* one for each domain */
  int64_t samples_at_once; /* that a normal operator may hold */
  wg_needs needs;
  wg_workspace workspace;
  atomic_int is_workspace_taken;
} wg_skeleton;

struct wgrid_plan {
  wg_arena arena; /* holds the plan too */
  wgrid_options options;
  wg_isa isa;
  wg_sky sky;
  wg_samples samples;
  wg_skeleton *skeleton;
  wg_samples *domain_samples; /* with this plan's weights */
  wg_normal *convolution;     /* NULL unless that was asked for, and there is something to sum */
  wg_figures figures;
};

/* The first gridder; NULL if there is none. */
static inline const wg_gridder *wg_plan_gridder(const wgrid_plan *plan) {
  const wg_skeleton *skeleton = plan->skeleton;
  for (int64_t k = 0; k < skeleton->terms.domain_count; k++)
    if (skeleton->subs[k].gridder)
      return skeleton->subs[k].gridder;
  return NULL;
}

/* 2 if a term's image has an imaginary part, which is gridded apart; else 1. */
static inline int wg_parts_of(const wg_term *term, int is_image_complex) {
  return is_image_complex || wg_is_complex(term->beam.type) ? 2 : 1;
}

/* Refuses phases and w ranges beyond the limits. */
wgrid_status wg_check_limits(const wgrid_plan *plan);

/* Logs what looks like a wrong unit. */
void wg_warn_of_slips(const wgrid_plan *plan);

/* Log as `verbosity` asks. */
void wg_report_plan(const wgrid_plan *plan);
void wg_report_call(const wgrid_plan *plan, const char *call);

#endif
