/* wgrid: the wide-field measurement operator of radio interferometry.
 *
 *   vis[r,c] = wgt[r,c] sum_ij image[i,j] / n exp(-2 pi i (u l + v m - w (n - 1)))
 *
 * with (u, v, w) = uvw[r] freq[c] / 299792458, l = center[0] + (i - floor(nx / 2)) pixsize[0],
 * m likewise and n = sqrt(1 - l^2 - m^2).
 *
 * The library never prints, exits or aborts. A struct that starts with `size` grows only at its
 * end: set it up with its `_init` function, or zero it and set `size` where it has none.
 *
 * SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef WGRID_H
#define WGRID_H

#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

/* ---- Status ---- */

typedef enum wgrid_status {
  WGRID_OK = 0,
  WGRID_ERROR_SHAPE = 1,      /* an array has the wrong size */
  WGRID_ERROR_TYPE = 2,       /* an array has the wrong element type */
  WGRID_ERROR_VALUE = 3,      /* a value is out of range or not finite */
  WGRID_ERROR_OPTION = 4,     /* no option has that name */
  WGRID_ERROR_MEMORY = 5,     /* there is not enough memory */
  WGRID_ERROR_LIMIT = 6,      /* the job is beyond a documented limit */
  WGRID_ERROR_CANCELLED = 7,  /* the `cancel` callback asked to stop */
  WGRID_ERROR_FILE = 8,       /* a file cannot be read or written as asked */
  WGRID_ERROR_UNAVAILABLE = 9 /* this build lacks an optional library */
} wgrid_status;

/* What the calling thread's last failed call found wrong. Positions count from 1. */
const char *wgrid_message(void);

/* Replaces that message, for a library built on this one that fails in its turn. */
void wgrid_set_message(const char *text);

/* One lower-case word for a status: "ok", "shape", "type", "value", ... */
const char *wgrid_status_name(wgrid_status status);

const char *wgrid_version(void);

/* ---- Arrays ---- */

typedef enum wgrid_type {
  WGRID_NONE = 0, /* an absent array */
  WGRID_FLOAT32 = 1,
  WGRID_FLOAT64 = 2,
  WGRID_COMPLEX64 = 3, /* real and imaginary parts side by side */
  WGRID_COMPLEX128 = 4,
  WGRID_BOOL = 5, /* one byte */
  WGRID_INT8 = 6,
  WGRID_UINT8 = 7,
  WGRID_INT16 = 8,
  WGRID_UINT16 = 9,
  WGRID_INT32 = 10,
  WGRID_UINT32 = 11,
  WGRID_INT64 = 12,
  WGRID_UINT64 = 13,
  WGRID_INT32_NA = 14, /* R's integers and logicals: INT32_MIN reads as NaN */
  WGRID_STRING = 15    /* `data` is a NUL-terminated string; for option values only */
} wgrid_type;

/* A view of a matrix: element [i, j] is data[i * stride[0] + j * stride[1]]. A vector is a
 * matrix of one row or one column. Where a matrix is expected, one column that holds it in
 * column-major order does as well. */
typedef struct wgrid_array {
  void *data;
  wgrid_type type;
  int64_t shape[2];
  int64_t stride[2]; /* in elements; an input's may be zero or negative */
} wgrid_array;

wgrid_array wgrid_row_major(const void *data, wgrid_type type, int64_t rows, int64_t columns);
wgrid_array wgrid_column_major(const void *data, wgrid_type type, int64_t rows, int64_t columns);
wgrid_array wgrid_string(const char *text);

/* ---- Callbacks ---- */

typedef enum wgrid_level { WGRID_WARNING = 0, WGRID_REPORT = 1 } wgrid_level;

/* Each may be NULL. They run on the caller's thread, perhaps while others work, so they must
 * return normally (no longjmp, no exception) and must not call wgrid on the same plan. */
typedef struct wgrid_callbacks {
  void *context;
  /* One line, without its newline. */
  void (*log)(void *context, wgrid_level level, const char *text);
  /* The fraction done, once a call has run for two seconds. The last call has exactly 1, even
   * if the work stopped early. */
  void (*progress)(void *context, double fraction);
  /* Asked some ten times a second; non-zero stops the call with WGRID_ERROR_CANCELLED. */
  int (*cancel)(void *context);
  /* Provides the result array `name` of an observation, image or partition. `array` arrives with
   * a type and a shape. Set `data` and `stride`, change `type` to another of its kind if need be,
   * and return 0. The memory stays yours, after an error too. NULL: the library allocates. */
  int (*allocate)(void *context, const char *name, wgrid_array *array);
} wgrid_callbacks;

/* ---- The operator ---- */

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

/* ---- Sharing one operator among processes ---- */

typedef enum wgrid_split {
  WGRID_SPLIT_AUTO = 0,       /* whichever of the others is predicted to be fastest */
  WGRID_SPLIT_W = 1,          /* ranges of |w| in wavelengths, which cut rows between channels */
  WGRID_SPLIT_WHOLE_ROWS = 2, /* ranges of |w| in metres */
  WGRID_SPLIT_ROWS = 3        /* consecutive rows: every part transforms every plane */
} wgrid_split;

/* "auto", "w", "whole_rows" or "rows"; NULL for any other value. */
const char *wgrid_split_name(wgrid_split split);

typedef struct wgrid_splitting {
  size_t size;
  wgrid_split split;
} wgrid_splitting;

void wgrid_splitting_init(wgrid_splitting *splitting, size_t size);

/* Sets a field of either struct by name. */
wgrid_status wgrid_splitting_set(wgrid_splitting *splitting, wgrid_options *options,
                                 const char *name, const wgrid_array *value);

/* Part p, from 1, is the operator of the rows with first <= p <= last, planned with row p of
 * w_range as that option. Each active sample is active in exactly one part, so the parts' results
 * add up to the whole's, in both directions. A part may be empty. */
typedef struct wgrid_parts {
  size_t size;
  void *storage;           /* what the library allocated */
  wgrid_split split;       /* the one that was made */
  wgrid_array first, last; /* rows x 1, INT32; both 0 for a row with no active sample */
  wgrid_array w_range;     /* parts x 2, FLOAT64, as are the rest */
  wgrid_array cost;        /* parts x 1: predicted seconds for half a normal call on one thread */
  wgrid_array memory;      /* parts x 1: predicted bytes of working memory */
} wgrid_parts;

/* Divides the operator that wgrid_plan_create would make into `count` parts, at most 65536, of
 * equal predicted cost. The `allocate` callback is used. `splitting` and `options` may be NULL. */
wgrid_status wgrid_partition(const wgrid_array *uvw, const wgrid_array *freq,
                             const wgrid_field *field, int64_t count,
                             const wgrid_splitting *splitting, const wgrid_options *options,
                             wgrid_parts *parts);
void wgrid_parts_free(wgrid_parts *parts);

/* ---- Observations ---- */

enum { WGRID_NAME_SIZE = 72 };

/* Default options give l to the east and m to the north. As an input, wgt, mask, time and the
 * antennas may be absent. */
typedef struct wgrid_observation {
  size_t size;
  void *storage;                  /* what the library allocated */
  wgrid_array uvw, freq;          /* rows x 3, metres; channels x 1, Hz */
  wgrid_array vis, wgt, mask;     /* rows x channels; wgt is never negative */
  wgrid_array time;               /* rows x 1, Modified Julian Date in days */
  wgrid_array antenna1, antenna2; /* rows x 1 */
  double ra, dec;                 /* the phase centre, radians */
  double equinox;                 /* of ra and dec, years; 0 if unknown */
  char telescope[WGRID_NAME_SIZE], object[WGRID_NAME_SIZE];
} wgrid_observation;

void wgrid_observation_free(wgrid_observation *obs);

typedef struct wgrid_read_options {
  size_t size;
  wgrid_callbacks callbacks;
  wgrid_array stokes;   /* a string: "I" (when absent), "Q", "U", "V", "RR", "XY", ... */
  wgrid_array source;   /* a name, or the file's number */
  wgrid_array channels; /* indices from 1, across all IFs */
  int ignore_flags;     /* take the size of a negative weight */
  int autocorrelations;
  int progress, warnings;
  int64_t share[2]; /* read only part share[0], from 1, of share[1] equal parts of the file */
} wgrid_read_options;

void wgrid_read_options_init(wgrid_read_options *options, size_t size);
wgrid_status wgrid_read_options_set(wgrid_read_options *options, const char *name,
                                    const wgrid_array *value);

/* `options` may be NULL. Needs CFITSIO. */
wgrid_status wgrid_read_uvfits(const char *file, const wgrid_read_options *options,
                               wgrid_observation *obs);

typedef enum wgrid_frame { WGRID_ENU = 0, WGRID_ITRF = 1 } wgrid_frame;

typedef struct wgrid_simulation {
  size_t size;
  wgrid_callbacks callbacks;
  wgrid_array antennas;  /* n x 3 positions in metres, or how many to generate */
  wgrid_frame frame;     /* of the positions: east, north, up or geocentric */
  double diameter;       /* of a generated array, metres */
  double latitude;       /* of an east, north, up array, radians */
  double ra, dec;        /* the phase centre, radians */
  double hour_angles[2]; /* first and last, hours */
  int64_t times;
  double band[2]; /* edges in Hz, of `channels` equal channels */
  int64_t channels;
  wgrid_array freq;    /* Hz; replaces band and channels */
  wgrid_array sources; /* n x 3: l, m, Jy. With no image either, a built-in sky */
  wgrid_array image;   /* Jy per pixel */
  double pixsize[2];   /* of the image, radians */
  double epsilon;      /* of the image's visibilities */
  double noise;        /* standard deviation of each real and imaginary part, Jy */
  int64_t seed;
  int nthreads, progress, warnings;
} wgrid_simulation;

void wgrid_simulation_init(wgrid_simulation *simulation, size_t size);
wgrid_status wgrid_simulation_set(wgrid_simulation *simulation, const char *name,
                                  const wgrid_array *value);
wgrid_status wgrid_simulate(const wgrid_simulation *simulation, wgrid_observation *obs);

/* ---- Images ---- */

typedef enum wgrid_scheme { WGRID_NATURAL = 0, WGRID_UNIFORM = 1, WGRID_BRIGGS = 2 } wgrid_scheme;

typedef struct wgrid_weighting {
  size_t size;
  wgrid_scheme weighting;
  double robust;
} wgrid_weighting;

void wgrid_weighting_init(wgrid_weighting *weighting, size_t size);

/* Sets a field of either struct by name. */
wgrid_status wgrid_weighting_set(wgrid_weighting *weighting, wgrid_options *options,
                                 const char *name, const wgrid_array *value);

/* Imaging weights, rows x channels: they include obs->wgt and are 0 where flagged. Zeros in
 * `field` are chosen as wgrid_image chooses them. `weighting` and `options` may be NULL. */
wgrid_status wgrid_weights(const wgrid_observation *obs, const wgrid_field *field,
                           const wgrid_weighting *weighting, const wgrid_options *options,
                           const wgrid_array *weights);

typedef struct wgrid_beam {
  double major, minor; /* full widths at half maximum, radians */
  double angle;        /* from north through east, radians */
} wgrid_beam;

typedef struct wgrid_sky_image {
  size_t size;
  void *storage;          /* what the library allocated */
  wgrid_array dirty, psf; /* nx x ny: Jy per beam; peak 1 */
  wgrid_array l, m;       /* nx x 1 and ny x 1 direction cosines, to the east and the north */
  wgrid_beam beam;
  double pixsize[2], center[2];
  double ra, dec, equinox; /* of the phase centre, as in the observation */
  double freq, bandwidth;  /* Hz */
  double time;             /* the first Modified Julian Date; 0 if unknown */
  char telescope[WGRID_NAME_SIZE], object[WGRID_NAME_SIZE];
} wgrid_sky_image;

/* Zeros in `field` are replaced by sensible values. `weighting` and `options` may be NULL. */
wgrid_status wgrid_image(const wgrid_observation *obs, const wgrid_field *field,
                         const wgrid_weighting *weighting, const wgrid_options *options,
                         wgrid_sky_image *image);
void wgrid_sky_image_free(wgrid_sky_image *image);

typedef struct wgrid_write_options {
  size_t size;
  int overwrite;
} wgrid_write_options;

void wgrid_write_options_init(wgrid_write_options *options, size_t size);
wgrid_status wgrid_write_options_set(wgrid_write_options *options, const char *name,
                                     const wgrid_array *value);

/* Writes image->dirty; psf, l and m may be absent. `options` may be NULL. Needs CFITSIO. */
wgrid_status wgrid_write_fits(const char *file, const wgrid_sky_image *image,
                              const wgrid_write_options *options);

#ifdef __cplusplus
}
#endif

#endif
