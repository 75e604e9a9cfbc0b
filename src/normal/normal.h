/* normal = "convolution": the normal operator from point spread functions that are made once.
 * convolution/convolution.h has the equation. */
#ifndef WG_NORMAL_H
#define WG_NORMAL_H

#include "layout/pixels.h"
#include "layout/samples.h"
#include "normal/components.h"
#include "support/cpu.h"

/* There is an active sample and a visible pixel. Nothing here is needed after wg_normal_create. */
typedef struct wg_normal_problem {
  const wgrid_options *options;
  const wg_samples *samples; /* scanned */
  const wg_sky *sky;
  wg_isa isa;
  int uses_fftw;
  int64_t component_count;
  const wg_component *components;
  double bytes_held; /* by the rest of the plan: they count against max_memory */
} wg_normal_problem;

typedef struct wg_normal wg_normal;

/* The memory that the rest of a plan should leave for the convolution and its set-up. */
wgrid_status wg_normal_room(wg_run *run, const wg_normal_problem *problem, double *bytes);

/* It is `fraction` of the call. `*normal` is NULL after a failure. */
wgrid_status wg_normal_create(wg_normal **normal, wg_run *run, double fraction,
                              const wg_normal_problem *problem);
void wg_normal_free(wg_normal *normal);

/* There is an image and a result for each component, on the whole sky. All images are read, and
 * then the results are written in order. */
wgrid_status wg_normal_apply(wg_normal *normal, wg_run *run, double fraction,
                             const wg_pixels *images, const wg_pixels *results);

typedef struct wg_normal_figures {
  double nodes, psfs, bytes;
  double seconds; /* of the set-up */
} wg_normal_figures;

wg_normal_figures wg_normal_describe(const wg_normal *normal);

#endif
