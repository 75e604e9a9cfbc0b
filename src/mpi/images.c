#include "mpi/images.h"

#include <math.h>

#include "support/array.h"
#include "support/memory.h"
#include "support/numeric.h"

enum { PIECE = 1024 };

typedef struct image_pass {
  const wgrid_array *from, *to;
  int axis;                   /* along the lines */
  double factor, *factors[2]; /* of all the pixels, and along each axis */
  wg_digest *digests;         /* each line's */
} image_pass;

static int64_t read_piece(const image_pass *pass, int64_t line, int64_t start, double *values) {
  const int64_t count = wg_min(PIECE, pass->from->shape[pass->axis] - start);
  wg_get_line(pass->from, pass->axis ? line : start, pass->axis ? start : line, pass->axis, count,
              values);
  return count;
}

static void digest_line(void *context, int64_t line, int thread) {
  (void)thread;
  const image_pass *pass = context;
  double mixed = 0, size = 0, gaps = 0, values[PIECE];
  for (int64_t start = 0; start < pass->from->shape[pass->axis]; start += PIECE) {
    const int64_t count = read_piece(pass, line, start, values);
    const double *factors = pass->factors[pass->axis] + start;
#pragma omp simd reduction(+ : mixed, size, gaps)
    for (int64_t k = 0; k < count; k++) {
      const int is_finite = values[k] - values[k] == 0;
      const double value = is_finite ? values[k] : 0;
      gaps += !is_finite;
      mixed += value * factors[k];
      size += fabs(value);
    }
  }
  pass->digests[line] = (wg_digest){mixed * pass->factors[!pass->axis][line], size, gaps};
}

static wgrid_status digest_lines(wg_run *run, wg_arena *arena, image_pass *pass,
                                 wg_digest *digest) {
  const int64_t lines = pass->from->shape[!pass->axis];
  for (int axis = 0; axis < 2; axis++) {
    WG_NEW(arena, pass->factors[axis], pass->from->shape[axis]);
    for (int64_t k = 0; k < pass->from->shape[axis]; k++)
      pass->factors[axis][k] = cos((double)(k * k + axis));
  }
  WG_NEW(arena, pass->digests, lines);
  WG_TRY(wg_parallel(run, lines, digest_line, pass));
  for (int64_t line = 0; line < lines; line++) {
    digest->mixed += pass->factor * pass->digests[line].mixed;
    digest->size += pass->digests[line].size;
    digest->gaps += pass->digests[line].gaps;
  }
  return WGRID_OK;
}

static int count_components(const wgrid_array *image) {
  return wg_is_complex(image->type) ? 2 : 1;
}

/* The real part, or for 1 the imaginary one. */
static wgrid_array component_of(const wgrid_array *image, int k) {
  return k ? wg_imaginary_part(image) : wg_is_complex(image->type) ? wg_real_part(image) : *image;
}

wgrid_status wg_digest_image(wg_run *run, const wgrid_array *image, wg_digest *digest) {
  *digest = (wg_digest){0};
  for (int k = 0; k < count_components(image); k++) {
    wg_arena arena = {0};
    const wgrid_array from = component_of(image, k);
    image_pass pass = {.from = &from, .axis = wg_fast_axis(image), .factor = cos(k)};
    const wgrid_status status = digest_lines(run, &arena, &pass, digest);
    wg_arena_free(&arena);
    WG_TRY(status);
  }
  return WGRID_OK;
}

static void copy_line(void *context, int64_t line, int thread) {
  (void)thread;
  const image_pass *pass = context;
  double values[PIECE];
  for (int64_t start = 0; start < pass->from->shape[pass->axis]; start += PIECE)
    wg_set_line(pass->to, pass->axis ? line : start, pass->axis ? start : line, pass->axis,
                read_piece(pass, line, start, values), values);
}

wgrid_status wg_copy_image(wg_run *run, const wgrid_array *from, const wgrid_array *to) {
  for (int k = 0; k < count_components(from); k++) {
    const wgrid_array ends[2] = {component_of(from, k), component_of(to, k)};
    image_pass pass = {.from = &ends[0], .to = &ends[1], .axis = wg_fast_axis(to)};
    WG_TRY(wg_parallel(run, from->shape[!pass.axis], copy_line, &pass));
  }
  return WGRID_OK;
}
