/* The passes of a convolution, for one precision and vector width. Follows fft_vector.h. */
#include <string.h>

#include "convolution/convolution.h"

/* Transforms the first `length` vectors of a panel, padded with zeros. */
static const vec *transform_padded(const wg_fft *fft, vec *panel, int64_t length, lookahead ahead) {
  memset(panel + length, 0, (size_t)(fft->size - length) * sizeof *panel);
  return transform(fft, -1, panel, ahead);
}

/* Has a transform fetch the `count` vectors from `line`. */
INLINE lookahead then_line(const void *line, int64_t count) {
  return (lookahead){.line = line, .count = {0, (uint64_t)count}};
}

/* ---- Along y, with a screen: a strip is two panels of complex numbers ---- */

INLINE void screen_of(const wg_strip *strip, int64_t j, vec *cosine, vec *sine) {
  *cosine = v_all(1);
  *sine = v_all(0);
  if (strip->depths)
    v_sincos_product(strip->w, strip->depths + j * LANES, cosine, sine);
}

/* Has a transform fetch one of the two panels' places in the halfway buffer. */
INLINE lookahead then_half(const wg_fft *fft, const wg_strip *strip, int64_t half) {
  return (lookahead){.pieces = (const vec *)strip->halfway + half * PAIRS,
                     .pitch = (uint64_t)strip->extent.pitch,
                     .count = {(uint64_t)fft->size, 0}};
}

static void screened_to_halfway(const wg_convolution *convolution, const wg_strip *strip,
                                vec *scratch) {
  const wg_fft *fft = &convolution->fft[1];
  const vec *pixels = strip->pixels;
  vec *const panels[2] = {scratch, scratch + 2 * fft->size};
  for (int64_t j = 0; j < strip->extent.height; j++) {
    vec cosine, sine;
    screen_of(strip, j, &cosine, &sine);
    v_join(pixels[j] * cosine, pixels[j] * sine, &panels[0][j], &panels[1][j]);
  }
  for (int64_t half = 0; half < 2; half++) {
    const vec *done =
        transform_padded(fft, panels[half], strip->extent.height, then_half(fft, strip, half));
    vec *to = (vec *)strip->halfway + half * PAIRS;
    for (int64_t panel = 0; panel < convolution->panels; panel++)
      v_copy_transposed((pair *)(to + panel * strip->extent.pitch), PAIRS,
                        (const pair *)(done + panel * PAIRS), PAIRS);
  }
}

static void screened_from_halfway(const wg_convolution *convolution, const wg_strip *strip,
                                  int adds, vec *scratch) {
  const wg_fft *fft = &convolution->fft[1];
  const vec *done[2];
  for (int64_t half = 0; half < 2; half++) {
    vec *to = scratch + half * 2 * fft->size;
    const vec *from = (const vec *)strip->halfway + half * PAIRS;
    for (int64_t panel = 0; panel < convolution->panels; panel++)
      v_copy_transposed((pair *)(to + panel * PAIRS), PAIRS,
                        (const pair *)(from + panel * strip->extent.pitch), PAIRS);
    done[half] = transform(fft, 1, to, then_half(fft, strip, half + 1));
  }
  vec *pixels = strip->pixels;
  for (int64_t j = 0; j < strip->extent.height; j++) {
    vec cosine, sine, re, im;
    screen_of(strip, j, &cosine, &sine);
    v_split(done[0][j], done[1][j], &re, &im);
    pixels[j] = v_fma(re, cosine, v_fma(im, sine, adds ? pixels[j] : v_all(0)));
  }
}

/* ---- Along y, all real: a strip is one panel, with two neighbouring lines as a + i b ---- */

/* The transforms of a and b are told apart by their symmetry. They come out doubled. */
static void real_to_halfway(const wg_convolution *convolution, const wg_strip *strip,
                            vec *scratch) {
  const wg_fft *fft = &convolution->fft[1];
  const int64_t *slots = convolution->slots;
  memcpy(scratch, strip->pixels, (size_t)strip->extent.height * sizeof *scratch);
  const vec *done = transform_padded(fft, scratch, strip->extent.height, (lookahead){0});
  for (int64_t panel = 0; panel < convolution->panels; panel++) {
    vec a[PAIRS], b[PAIRS], *to = (vec *)strip->halfway + panel * strip->extent.pitch;
    UNROLLED for (int k = 0; k < PAIRS; k++) {
      const int64_t frequency = panel * PAIRS + k;
      const vec z = done[slots[frequency]];
      const vec mirrored = v_conjugate(done[slots[fft->size - frequency]]);
      a[k] = z + mirrored;
      b[k] = v_times_i(mirrored - z);
    }
    v_transpose(a);
    v_transpose(b);
    UNROLLED for (int64_t k = 0; k < PAIRS; k++) {
      to[2 * k] = a[k];
      to[2 * k + 1] = b[k];
    }
  }
}

static void real_from_halfway(const wg_convolution *convolution, const wg_strip *strip,
                              vec *scratch) {
  const wg_fft *fft = &convolution->fft[1];
  const int64_t *slots = convolution->slots;
  for (int64_t panel = 0; panel < convolution->panels; panel++) {
    const vec *from = (const vec *)strip->halfway + panel * strip->extent.pitch;
    vec a[PAIRS], b[PAIRS];
    UNROLLED for (int64_t k = 0; k < PAIRS; k++) {
      a[k] = from[2 * k];
      b[k] = from[2 * k + 1];
    }
    v_transpose(a);
    v_transpose(b);
    UNROLLED for (int k = 0; k < PAIRS; k++) {
      const int64_t frequency = panel * PAIRS + k, opposite = fft->size - frequency;
      const vec z = a[k] + v_times_i(b[k]), mirrored = v_conjugate(a[k] - v_times_i(b[k]));
      if (frequency == 0 || frequency == opposite) { /* only the real parts count */
        scratch[slots[frequency]] = (z + mirrored) * (real)0.5;
      } else if (frequency < opposite) {
        scratch[slots[frequency]] = z;
        scratch[slots[opposite]] = mirrored;
      }
    }
  }
  memcpy(strip->pixels, transform(fft, 1, scratch, (lookahead){0}),
         (size_t)strip->extent.height * sizeof *scratch);
}

static void strip_to_halfway(const wg_convolution *convolution, const wg_strip *strip,
                             void *scratch) {
  if (wg_nodes_are_flat(&convolution->nodes))
    real_to_halfway(convolution, strip, scratch);
  else
    screened_to_halfway(convolution, strip, scratch);
}

static void strip_from_halfway(const wg_convolution *convolution, const wg_strip *strip, int adds,
                               void *scratch) {
  if (wg_nodes_are_flat(&convolution->nodes))
    real_from_halfway(convolution, strip, scratch);
  else
    screened_from_halfway(convolution, strip, adds, scratch);
}

/* ---- Along x ---- */

/* sum = response z. One vector of a response serves two slots. */
static void set_product(vec *sum, const vec *response, const vec *z, int64_t size) {
  for (int64_t slot = 0; slot < size; slot += 2) {
    vec first, second;
    v_join(response[slot / 2], response[slot / 2], &first, &second);
    sum[slot] = first * z[slot];
    sum[slot + 1] = second * z[slot + 1];
  }
}

/* sum += response z, times `turn` i unless `turn` is 0. */
static void add_product(vec *sum, const vec *response, const vec *z, int64_t size, int turn) {
  for (int64_t slot = 0; slot < size; slot += 2) {
    vec factors[2];
    v_join(response[slot / 2], response[slot / 2], &factors[0], &factors[1]);
    UNROLLED for (int k = 0; k < 2; k++) {
      const vec turned = turn ? v_times_i(z[slot + k]) * (real)turn : z[slot + k];
      sum[slot + k] = v_fma(factors[k], turned, sum[slot + k]);
    }
  }
}

/* What component `to` gets from all. Their transforms are `spacing` apart, from `first`. */
static void sum_couplings(const wg_convolution *convolution, int node, int64_t panel, int64_t to,
                          const vec *first, int64_t spacing, vec *sum) {
  const int64_t size = convolution->size[0];
  set_product(sum, wg_response(convolution, node, to, panel), first + to * spacing, size);
  for (int64_t k = convolution->components; k < convolution->coupling_count; k++) {
    const wg_coupling *coupling = &convolution->couplings[k];
    const vec *response = wg_response(convolution, node, k, panel);
    if (coupling->to == to)
      add_product(sum, response, first + coupling->from * spacing, size, coupling->is_imaginary);
    if (coupling->from == to)
      add_product(sum, response, first + coupling->to * spacing, size, -coupling->is_imaginary);
  }
}

static void convolve_panel(const wg_convolution *convolution, int node, int64_t panel,
                           void *halfway, void *scratch) {
  const wg_fft *fft = &convolution->fft[0];
  const int64_t components = convolution->components, spacing = 2 * fft->size;
  const int64_t pitch = convolution->image.pitch, length = convolution->image.strips * LANES;
  const int64_t apart = convolution->panels * pitch;
  vec *const lines = (vec *)halfway + panel * pitch, *const panels = scratch;
  const vec *first = NULL;
  for (int64_t k = components - 1; k >= 0; k--) {
    memcpy(panels + k * spacing, lines + k * apart, (size_t)length * sizeof *lines);
    first = transform_padded(fft, panels + k * spacing, length,
                             then_line(wg_response(convolution, node, k, panel), fft->size / 2));
  }
  vec *const sum = components == 1 ? panels : panels + components * spacing;
  for (int64_t k = 0; k < components; k++) {
    vec *line = lines + k * apart;
    sum_couplings(convolution, node, panel, k, first, spacing, sum);
    memcpy(line, transform(fft, 1, sum, then_line(line + pitch, length)),
           (size_t)length * sizeof *line);
  }
}

/* The transform of T is Re - Im of the PSF's. Without screens, only one of the two reaches a real
 * image. The scale undoes that of all the transforms. */
static void add_response(const wg_convolution *convolution, int is_imaginary, const void *line,
                         void *response, void *scratch) {
  const wg_fft *fft = &convolution->fft[0];
  const int is_flat = wg_nodes_are_flat(&convolution->nodes);
  const real scale = (real)((is_flat ? 0.25 : 1) / (double)(fft->size * convolution->size[1]));
  const vec of_re = v_all(is_flat && is_imaginary ? 0 : scale);
  const vec of_im = v_all(is_flat && !is_imaginary ? 0 : -scale);
  vec *sums = response;
  memcpy(scratch, line, (size_t)fft->size * sizeof *sums);
  const vec *done = transform(fft, -1, scratch, then_line(sums, fft->size / 2));
  for (int64_t slot = 0; slot < fft->size; slot += 2) {
    vec re, im;
    v_split(done[slot], done[slot + 1], &re, &im);
    sums[slot / 2] += v_fma(re, of_re, im * of_im);
  }
}

#define CONVOLUTION_LOOPS                                                                          \
  { strip_to_halfway, strip_from_halfway, convolve_panel, add_response }
