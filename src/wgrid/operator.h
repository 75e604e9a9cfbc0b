/* The measurement operator: its options, its plans and their application. Part of wgrid.h.
 *
 *   vis[r, c] = wgt[r, c] * sum over k and b of
 *       spectrum[c, k] beam_rows[r, b] beam_channels[c, b] G(beams[, , b] image[, , k])[r, c]
 *
 * G takes an image to its visibilities. A third or fourth dimension of an array is folded into its
 * columns: nx x ny x k is nx x (ny k), with each nx x ny layer in consecutive columns. */
#ifndef WGRID_OPERATOR_H
#define WGRID_OPERATOR_H

#include "base.h"

#ifdef __cplusplus
extern "C" {
#endif

typedef enum wgrid_precision { WGRID_DOUBLE = 0, WGRID_SINGLE = 1 } wgrid_precision;
typedef enum wgrid_method { WGRID_GRIDDING = 0, WGRID_DIRECT = 1 } wgrid_method;
typedef enum wgrid_kernel { WGRID_KERNEL_OPTIMAL = 0, WGRID_KERNEL_ES = 1 } wgrid_kernel;
typedef enum wgrid_normal_method {
  WGRID_NORMAL_GRIDDING = 0,
  WGRID_NORMAL_CONVOLUTION = 1 /* with point spread functions that are made once */
} wgrid_normal_method;
typedef enum wgrid_fft { WGRID_FFT_AUTO = 0, WGRID_FFT_FFTW = 1 } wgrid_fft;

typedef struct wgrid_options {
  size_t size;
  wgrid_callbacks callbacks;
  wgrid_array wgt;   /* rows x channels, or one per row or channel; multiplies both ways */
  wgrid_array mask;  /* the same shapes; a sample is inactive where mask or wgt is 0 */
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

  wgrid_array spectrum;      /* channels x k, real: an image is then nx x ny x k */
  wgrid_array beams;         /* nx x ny x b, real or complex */
  wgrid_array beam_rows;     /* rows x b, real or complex; absent: ones */
  wgrid_array beam_channels; /* channels x b, likewise */
  double dish;               /* metres: the diameter of an Airy beam; 0: none */
  double pointing[2];        /* l and m of that dish's axis */
  int complex_image;         /* the adjoint is then the Hermitian transpose */
  wgrid_normal_method normal;
  wgrid_fft fft;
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
 * uvw, freq and the options' arrays: keep them alive and unchanged. `options` may be NULL. */
wgrid_status wgrid_plan_create(wgrid_plan **plan, const wgrid_array *uvw, const wgrid_array *freq,
                               const wgrid_field *field, const wgrid_options *options);
void wgrid_plan_destroy(wgrid_plan *plan);

/* A plan like `plan` with other weights, or with none if `wgt` is absent, made without planning
 * again. What is inactive in `plan` stays so. It borrows `wgt` and all that `plan` borrows but its
 * weights, and shares its memory; either may be destroyed first. NULL `callbacks`: the plan's. */
wgrid_status wgrid_reweight(wgrid_plan **reweighted, const wgrid_plan *plan, const wgrid_array *wgt,
                            const wgrid_callbacks *callbacks);

/* Inputs may have any numeric type. Results are FLOAT32 or FLOAT64 if real and COMPLEX64 or
 * COMPLEX128 if complex, whichever precision computes. Every element of a result is written;
 * it must not overlap an input. After an error it is undefined, and the plan is still good.
 *
 * Both arrays may be stacks of s slices. Images are then nx x (ny k s) or (nx ny k) x s, and
 * visibilities rows x (channels s) or (rows channels) x s. */
wgrid_status wgrid_forward(wgrid_plan *plan, const wgrid_array *image, const wgrid_array *vis);
wgrid_status wgrid_adjoint(wgrid_plan *plan, const wgrid_array *vis, const wgrid_array *image);
wgrid_status wgrid_normal(wgrid_plan *plan, const wgrid_array *image, const wgrid_array *result);

/* The same for stacks that lie in any way: `vis` points to `slices` views of rows x channels, and
 * `images` and `results` to k views of nx x ny for each slice. */
wgrid_status wgrid_forward_stack(wgrid_plan *plan, int64_t slices, const wgrid_array *images,
                                 const wgrid_array *vis);
wgrid_status wgrid_adjoint_stack(wgrid_plan *plan, int64_t slices, const wgrid_array *vis,
                                 const wgrid_array *images);
wgrid_status wgrid_normal_stack(wgrid_plan *plan, int64_t slices, const wgrid_array *images,
                                const wgrid_array *results);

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
 *   time.spread, time.planes, time.image and time.total; slabs (transforms of the whole grid),
 *   spectra (k), beams (b), terms,
 *   complex_image, normal, fft, and what a convolution's set-up cost: time.convolution,
 *   convolution.memory and convolution.psfs. Later releases may add entries. */
const char *wgrid_info_entry(const wgrid_plan *plan, int index, wgrid_array *value);

/* The entry called `name`. */
wgrid_status wgrid_info(const wgrid_plan *plan, const char *name, wgrid_array *value);

/* ---- Bases in frequency, for the option `spectrum` ---- */

typedef enum wgrid_basis_kind { WGRID_TAYLOR = 0, WGRID_BANDS = 1 } wgrid_basis_kind;

typedef struct wgrid_basis {
  size_t size;
  int64_t terms;
  double reference; /* Hz; 0: halfway between the least and greatest frequency */
  wgrid_basis_kind kind;
} wgrid_basis;

void wgrid_basis_init(wgrid_basis *basis, size_t size);
wgrid_status wgrid_basis_set(wgrid_basis *basis, const char *name, const wgrid_array *value);

/* Fills `spectrum`, channels x terms. Taylor: column j, from 0, is (freq / reference - 1)^j.
 * Bands: column j is 1 in run j of the channels by rising frequency; the runs' lengths differ by
 * one at most. With a NULL `spectrum` it only checks, so that a binding may then allocate. */
wgrid_status wgrid_spectrum(const wgrid_array *freq, const wgrid_basis *basis,
                            const wgrid_array *spectrum);

#ifdef __cplusplus
}
#endif

#endif
