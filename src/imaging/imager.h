/* The imaging weights and the plan of one slice, and the images that they make. */
#ifndef WG_IMAGER_H
#define WG_IMAGER_H

#include "imaging/job.h"
#include "imaging/peak.h"

/* The slice's columns make an observation of their own. `fraction` is always of the whole call. */
typedef struct wg_imager {
  wg_imaging_job *job;
  int64_t slice;
  wg_selection selection; /* reads the imaging weights */
  wgrid_array freq;       /* of those columns */
  wgrid_options options;  /* of the plain operator with those weights, in Jy */
  wg_psf_peak peak;
  wgrid_plan *plan;
  wg_arena arena;
} wg_imager;

/* The memory that an imager takes, less its plan. */
double wg_imager_bytes(const wg_imaging_job *job, int64_t slice);

/* Weighs a slice that has samples. Free the imager after an error too. */
wgrid_status wg_imager_init(wg_imager *imager, wg_imaging_job *job, int64_t slice, double fraction);
void wg_imager_free(wg_imager *imager);

/* Zeros for the slice's rows and columns, in the imager's arena. */
wgrid_status wg_imager_array(wg_imager *imager, wgrid_type type, wgrid_array *array);

/* Visibilities that are all 1, in no memory. */
wgrid_array wg_unit_visibilities(const wg_imager *imager);

/* A plan for the slice's samples and the job's field. */
wgrid_status wg_plan_slice(const wg_imager *imager, const wgrid_options *options, double fraction,
                           wgrid_plan **plan);

/* These use imager->plan. */
wgrid_status wg_make_dirty(wg_imager *imager, double fraction, const wgrid_array *dirty);
wgrid_status wg_make_psf(wg_imager *imager, double fraction, const wgrid_array *psf);

/* The offset on the sky of one pixel along x and along y. */
typedef struct wg_pixel_steps {
  double x[2], y[2];
} wg_pixel_steps;

/* The point spread function, not normalised, on any pixels in the plane that touches the sky at the
 * image's centre. */
wgrid_status wg_make_flat_psf(const wg_imager *imager, wg_pixel_steps steps, double fraction,
                              const wgrid_array *psf);

#endif
