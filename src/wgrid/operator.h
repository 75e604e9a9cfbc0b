/* The measurement operator: its options, its plans and their application. Part of wgrid.h. */
#ifndef WGRID_OPERATOR_H
#define WGRID_OPERATOR_H

#include "base.h"

#ifdef __cplusplus
extern "C" {
#endif

typedef enum wgrid_precision { WGRID_DOUBLE = 0, WGRID_SINGLE = 1 } wgrid_precision;
typedef enum wgrid_method { WGRID_GRIDDING = 0, WGRID_DIRECT = 1 } wgrid_method;
typedef enum wgrid_kernel { WGRID_KERNEL_OPTIMAL = 0, WGRID_KERNEL_ES = 1 } wgrid_kernel;

typedef struct wgrid_options {
  size_t size;
  wgrid_callbacks callbacks;
  wgrid_array wgt;   /* rows x channels, or one per row; multiplies in both directions */
  wgrid_array mask;  /* rows x channels; a sample is inactive where mask or wgt is 0 */
  double epsilon;    /* relative rms error; 0: 1e-6 in double, 1e-4 in single */
  double center[2];  /* direction cosines of the central pixel */
  double sigma[2];   /* least and greatest oversampling; 0, 0: the planner's choice */
  double w_range[2]; /* wavelengths: only samples with low <= |w| < high are active */
  double max_memory; /* bytes of working memory; 0: the planner's choice */
  wgrid_precision precision;
  wgrid_method method;
  wgrid_kernel kernel;
  int do_wgridding; /* off: w is 0 and n is 1 */
  int divide_by_n;
  int flip_u, flip_v, flip_w; /* negate that column of uvw */
  int nthreads;               /* 0: all that the process may use */
  int verbosity;              /* 1: log the plan and stage times; 2: more */
  int progress;               /* off: the `progress` callback is not called */
  int warnings;               /* off: likely slips are not logged */
} wgrid_options;

/* Sets the defaults. `size` is sizeof(wgrid_options). */
void wgrid_options_init(wgrid_options *options, size_t size);

/* Sets the field `name` from numbers or a string ("single", "direct", "es"), for bindings.
 * An absent value leaves the field as it is. Arrays are borrowed. */
wgrid_status wgrid_options_set(wgrid_options *options, const char *name, const wgrid_array *value);

/* The image's pixels. */
typedef struct wgrid_field {
  int64_t npix[2];
  double pixsize[2]; /* radians */
} wgrid_field;

/* Fills a field from arrays of one number or two, for bindings. An absent one gives zeros. */
wgrid_status wgrid_field_set(wgrid_field *field, const wgrid_array *npix,
                             const wgrid_array *pixsize);

/* One thread at a time may use a plan; distinct plans are independent. */
typedef struct wgrid_plan wgrid_plan;

/* `uvw` is rows x 3, in metres, and `freq` is a vector, in Hz. The plan borrows the elements of
 * uvw, freq, wgt and mask: keep them alive and unchanged. `options` may be NULL. */
wgrid_status wgrid_plan_create(wgrid_plan **plan, const wgrid_array *uvw, const wgrid_array *freq,
                               const wgrid_field *field, const wgrid_options *options);
void wgrid_plan_destroy(wgrid_plan *plan);

/* Inputs may have any numeric type. Results are FLOAT32 or FLOAT64 images and COMPLEX64 or
 * COMPLEX128 visibilities, whichever precision computes. Every element of a result is written;
 * it must not overlap an input. After an error it is undefined, and the plan is still good. */
wgrid_status wgrid_forward(wgrid_plan *plan, const wgrid_array *image, const wgrid_array *vis);
wgrid_status wgrid_adjoint(wgrid_plan *plan, const wgrid_array *vis, const wgrid_array *image);
wgrid_status wgrid_normal(wgrid_plan *plan, const wgrid_array *image, const wgrid_array *result);

/* Plan, apply and destroy. */
wgrid_status wgrid_dirty2vis(const wgrid_array *uvw, const wgrid_array *freq,
                             const wgrid_array *dirty, const wgrid_field *field,
                             const wgrid_options *options, const wgrid_array *vis);
wgrid_status wgrid_vis2dirty(const wgrid_array *uvw, const wgrid_array *freq,
                             const wgrid_array *vis, const wgrid_field *field,
                             const wgrid_options *options, const wgrid_array *dirty);

/* Entry `index`, from 0, of the plan's description: returns its name, or NULL past the last.
 * `value` is a string or a row of doubles, good until the plan is next used.
 *   rows, channels, npix, pixsize, epsilon, precision, method, kernel, isa, nthreads,
 *   grid, support, sigma (of u and v), w_support, w_sigma, planes, samples (active), points
 *   (gridded), memory (bytes), and seconds: time.plan and the last call's time.channels,
 *   time.spread, time.planes, time.image and time.total. Later releases may add entries. */
const char *wgrid_info_entry(const wgrid_plan *plan, int index, wgrid_array *value);

/* The entry called `name`. */
wgrid_status wgrid_info(const wgrid_plan *plan, const char *name, wgrid_array *value);

#ifdef __cplusplus
}
#endif

#endif
