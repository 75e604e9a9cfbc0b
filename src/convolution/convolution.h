/* The normal operator as a sum of convolutions. For a real image x, with the nodes of nodes.h,
 *
 *   A'A x = Re sum_k conj(S_k) (T_k * (S_k x)),      S_k = exp(2 pi i w_k depth) / n,
 *
 *   T_k(dl, dm) = sum over samples of wgt^2 (even_k(w) cos(phase) + i odd_k(w) sin(phase)),
 *
 * where * convolves and phase = 2 pi (u dl + v dm). The real part of T_k is even and the imaginary
 * part odd, so their sum holds both: that real image is the node's point spread function (PSF).
 * The transform of T_k, its *response*, is real, which makes the operator symmetric to rounding.
 *
 * The full operator takes several real images, its *components*. A *coupling* is such a sum from
 * one of them to another, and its transpose back. An imaginary coupling has i T_k for T_k.
 *
 * A convolution is done on a grid of twice the image's size, in three passes that leave out the
 * lines of padding: along y into the *halfway* buffer; along x, times the response, and back; and
 * back along y. With one node at w = 0 all is real, and half of the frequencies in y will do. */
#ifndef WG_CONVOLUTION_H
#define WG_CONVOLUTION_H

#include "convolution/nodes.h"
#include "fft/fft.h"
#include "support/run.h"

typedef struct wg_coupling {
  int64_t to, from; /* components */
  int is_imaginary;
} wg_coupling;

/* Pixels are held in *strips*, as many wide in x as a vector has reals: [strip][y][x in strip].
 * The halfway buffer is [panel][x][frequency in y within the panel], with `pitch` values of x. */
typedef struct wg_extent {
  int64_t strips, height, pitch;
} wg_extent;

/* One strip on its way to or from the halfway buffer. */
typedef struct wg_strip {
  wg_extent extent;
  void *pixels, *halfway; /* at the strip's first x */
  const double *depths;   /* of `pixels`; NULL for no screen */
  double w;
} wg_strip;

typedef struct wg_convolution wg_convolution;

typedef struct wg_convolution_loops {
  void (*to_halfway)(const wg_convolution *convolution, const wg_strip *strip, void *scratch);
  void (*from_halfway)(const wg_convolution *convolution, const wg_strip *strip, int adds,
                       void *scratch);
  /* `halfway` holds each component's buffer. */
  void (*convolve_panel)(const wg_convolution *convolution, int node, int64_t panel, void *halfway,
                         void *scratch);
  /* `line` is a panel of a PSF's halfway buffer. */
  void (*add_response)(const wg_convolution *convolution, int is_imaginary, const void *line,
                       void *response, void *scratch);
} wg_convolution_loops;

struct wg_convolution {
  /* The caller sets these, and the rest to zero. */
  const wg_convolution_loops *loops;
  wg_machine machine;
  int uses_fftw;
  wg_nodes nodes;
  int64_t components, coupling_count;
  const wg_coupling *couplings; /* first each component's with itself, in order */

  int64_t size[2], panels;
  wg_extent image, psf;
  wg_fft fft[2];
  int64_t *slots;  /* of the frequencies in y, and last of 0 again */
  char *responses; /* [node][coupling][panel][slot in x][frequency in y] */
};

static inline int64_t wg_strip_width(const wg_convolution *convolution) {
  return 2 * convolution->machine.pairs;
}

/* Of one component. */
static inline int64_t wg_strips_bytes(const wg_convolution *convolution) {
  return convolution->image.strips * convolution->image.height *
         wg_vector_bytes(convolution->machine);
}

static inline int64_t wg_halfway_size(const wg_convolution *convolution, wg_extent extent) {
  return convolution->panels * extent.pitch * wg_vector_bytes(convolution->machine);
}

static inline int64_t wg_response_panel_bytes(const wg_convolution *convolution) {
  return convolution->size[0] * wg_vector_bytes(convolution->machine) / 2;
}

static inline void *wg_response(const wg_convolution *convolution, int node, int64_t coupling,
                                int64_t panel) {
  const int64_t index = (node * convolution->coupling_count + coupling) * convolution->panels;
  return convolution->responses + (index + panel) * wg_response_panel_bytes(convolution);
}

/* Sets the sizes, from which the two amounts below follow. */
void wg_convolution_measure(wg_convolution *convolution, const int64_t npix[2]);
double wg_convolution_bytes(const wg_convolution *convolution);
int64_t wg_convolution_scratch(const wg_convolution *convolution); /* bytes for each thread */

/* Makes the transforms, and responses of zero. Free it after a failure too. */
wgrid_status wg_convolution_init(wg_convolution *convolution, wg_arena *arena);
void wg_convolution_free(wg_convolution *convolution);

/* What a call writes. */
typedef struct wg_convolution_work {
  wg_scratch scratch;
  char *halfway;
  char *images, *results; /* each component's strips */
} wg_convolution_work;

/* Adds to a response that of `psf`, which has the grid's size and its centre at size / 2. It needs
 * the scratch, and a halfway buffer for the PSF's extent. */
wgrid_status wg_add_psf(const wg_convolution *convolution, const wg_convolution_work *work,
                        wg_run *run, int node, int64_t coupling, const wgrid_array *psf);

/* From the images to the results, without the factors 1 / n. `depths` is in strips. */
wgrid_status wg_convolve(const wg_convolution *convolution, const wg_convolution_work *work,
                         wg_run *run, double fraction, const double *depths);

/* The equation above, pixel by pixel, for one coupling and without 1 / n. Adds to `result`.
 * `depths`, `image` and `result` are npix[0] x npix[1], and there is a PSF for each node. */
void wg_convolve_plainly(const wg_nodes *nodes, const wgrid_array *psfs, int is_imaginary,
                         const wgrid_array *depths, const wgrid_array *image,
                         const wgrid_array *result);

#endif
