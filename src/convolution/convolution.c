#include "convolution/convolution.h"

#include "support/array.h"
#include "support/numeric.h"

static wg_extent extent_of(const wg_convolution *convolution, const int64_t npix[2]) {
  const int64_t width = wg_strip_width(convolution), strips = wg_ceil_div(npix[0], width);
  /* A pitch of a power of two would put all panels into the same sets of the cache. */
  return (wg_extent){.strips = strips, .height = npix[1], .pitch = (strips | 1) * width};
}

void wg_convolution_measure(wg_convolution *convolution, const int64_t npix[2]) {
  for (int axis = 0; axis < 2; axis++)
    convolution->size[axis] = wg_fft_size(2 * npix[axis]);
  const int64_t size = convolution->size[1];
  const int64_t frequencies = wg_nodes_are_flat(&convolution->nodes) ? size / 2 + 1 : size;
  convolution->panels = wg_ceil_div(frequencies, convolution->machine.pairs);
  convolution->image = extent_of(convolution, npix);
  convolution->psf = extent_of(convolution, convolution->size);
}

static int64_t response_bytes(const wg_convolution *convolution) {
  return convolution->panels * wg_response_panel_bytes(convolution);
}

double wg_convolution_bytes(const wg_convolution *convolution) {
  const double responses = (double)convolution->nodes.count * (double)convolution->coupling_count;
  const double tables = 48 * (double)(convolution->size[0] + convolution->size[1]);
  return responses * (double)response_bytes(convolution) + tables;
}

/* A panel has room after it for FFTW's result. */
static int64_t panel_bytes(const wg_convolution *convolution, int axis) {
  return 2 * convolution->size[axis] * wg_vector_bytes(convolution->machine);
}

/* Along y, two panels and a strip of a PSF; along x, a panel for each component and one more. */
int64_t wg_convolution_scratch(const wg_convolution *convolution) {
  const int64_t along_y = 5 * panel_bytes(convolution, 1) / 2;
  const int64_t along_x = (convolution->components + 1) * panel_bytes(convolution, 0);
  return wg_round_up(wg_max(along_y, along_x), WG_PAGE);
}

wgrid_status wg_convolution_init(wg_convolution *convolution, wg_arena *arena) {
  for (int axis = 0; axis < 2; axis++)
    WG_TRY(wg_fft_init(&convolution->fft[axis], arena, convolution->size[axis],
                       convolution->machine, convolution->uses_fftw));
  const int64_t size = convolution->size[1];
  WG_NEW(arena, convolution->slots, size + 1);
  for (int64_t k = 0; k <= size; k++)
    convolution->slots[k] = wg_fft_slot(&convolution->fft[1], k % size);
  convolution->responses =
      wg_allocate(arena, convolution->nodes.count * convolution->coupling_count,
                  (size_t)response_bytes(convolution));
  return convolution->responses ? WGRID_OK : WGRID_ERROR_MEMORY;
}

void wg_convolution_free(wg_convolution *convolution) {
  wg_fft_free(&convolution->fft[0]);
  wg_fft_free(&convolution->fft[1]);
}

typedef struct pass {
  const wg_convolution *convolution;
  const wg_convolution_work *work;
  int node;
  const double *depths;
  int64_t coupling;
  const wgrid_array *psf;
} pass;

/* ---- From a PSF to its response ---- */

/* The transform wants the PSF's centre at 0, 0. */
static void read_psf_strip(const wg_convolution *convolution, const wgrid_array *psf, int64_t index,
                           void *pixels) {
  enum { PIECE = 8 }; /* divides half of the size */
  const int64_t width = wg_strip_width(convolution), *size = convolution->size;
  for (int64_t j = 0; j < size[1]; j += PIECE)
    for (int64_t lane = 0; lane < width; lane++) {
      double values[PIECE];
      const int64_t i = (index * width + lane + size[0] / 2) % size[0];
      wg_get_line(psf, i, (j + size[1] / 2) % size[1], 1, PIECE, values);
      for (int64_t k = 0; k < PIECE; k++)
        wg_put_real(convolution->machine, pixels, (j + k) * width + lane, values[k]);
    }
}

static int64_t strip_start(const wg_convolution *convolution, int64_t index) {
  return index * wg_strip_width(convolution) * wg_vector_bytes(convolution->machine);
}

static void psf_to_halfway(void *context, int64_t index, int thread) {
  const pass *job = context;
  const wg_convolution *convolution = job->convolution;
  char *scratch = wg_scratch_of(job->work->scratch, thread);
  const wg_strip strip = {.extent = convolution->psf,
                          .pixels = scratch + 2 * panel_bytes(convolution, 1),
                          .halfway = job->work->halfway + strip_start(convolution, index)};
  read_psf_strip(convolution, job->psf, index, strip.pixels);
  convolution->loops->to_halfway(convolution, &strip, scratch);
}

static void halfway_to_response(void *context, int64_t panel, int thread) {
  const pass *job = context;
  const wg_convolution *convolution = job->convolution;
  const int64_t start = panel * convolution->psf.pitch * wg_vector_bytes(convolution->machine);
  convolution->loops->add_response(convolution, convolution->couplings[job->coupling].is_imaginary,
                                   job->work->halfway + start,
                                   wg_response(convolution, job->node, job->coupling, panel),
                                   wg_scratch_of(job->work->scratch, thread));
}

wgrid_status wg_add_psf(const wg_convolution *convolution, const wg_convolution_work *work,
                        wg_run *run, int node, int64_t coupling, const wgrid_array *psf) {
  pass job = {convolution, work, node, .coupling = coupling, .psf = psf};
  WG_TRY(wg_parallel_apart(run, convolution->psf.strips, psf_to_halfway, &job));
  return wg_parallel_apart(run, convolution->panels, halfway_to_response, &job);
}

/* ---- The three passes ---- */

/* `index` counts through the strips of all components. */
static wg_strip strip_of(const pass *job, char *pixels, int64_t index) {
  const wg_convolution *convolution = job->convolution;
  const wg_extent extent = convolution->image;
  const int64_t component = index / extent.strips, own = index % extent.strips;
  const int64_t first_pixel = own * extent.height * wg_strip_width(convolution);
  return (wg_strip){
      .extent = extent,
      .pixels = pixels + index * extent.height * wg_vector_bytes(convolution->machine),
      .halfway = job->work->halfway + component * wg_halfway_size(convolution, extent) +
                 strip_start(convolution, own),
      .depths = job->depths ? job->depths + first_pixel : NULL,
      .w = convolution->nodes.w[job->node]};
}

static void screen_and_transform(void *context, int64_t index, int thread) {
  const pass *job = context;
  const wg_strip strip = strip_of(job, job->work->images, index);
  job->convolution->loops->to_halfway(job->convolution, &strip,
                                      wg_scratch_of(job->work->scratch, thread));
}

static void apply_responses(void *context, int64_t panel, int thread) {
  const pass *job = context;
  job->convolution->loops->convolve_panel(job->convolution, job->node, panel, job->work->halfway,
                                          wg_scratch_of(job->work->scratch, thread));
}

static void transform_and_unscreen(void *context, int64_t index, int thread) {
  const pass *job = context;
  const wg_strip strip = strip_of(job, job->work->results, index);
  job->convolution->loops->from_halfway(job->convolution, &strip, job->node > 0,
                                        wg_scratch_of(job->work->scratch, thread));
}

wgrid_status wg_convolve(const wg_convolution *convolution, const wg_convolution_work *work,
                         wg_run *run, double fraction, const double *depths) {
  const int64_t strips = convolution->components * convolution->image.strips;
  const double each = fraction / convolution->nodes.count;
  for (pass job = {convolution, work, .depths = depths}; job.node < convolution->nodes.count;
       job.node++) {
    wg_run_expect(run, each / 4);
    WG_TRY(wg_parallel_apart(run, strips, screen_and_transform, &job));
    wg_run_expect(run, each / 2);
    WG_TRY(wg_parallel_apart(run, convolution->panels, apply_responses, &job));
    wg_run_expect(run, each / 4);
    WG_TRY(wg_parallel_apart(run, strips, transform_and_unscreen, &job));
  }
  return WGRID_OK;
}
