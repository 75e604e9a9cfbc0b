/* A subgrid's transform of one panel, with its product by a response along u. The first and the
 * last radix pass do the copying and the product too, so that the second cache is read during the
 * arithmetic. */
#include "subgrids/subgrids.h"

typedef struct line_work {
  const wg_fft *fft;
  vec *const *places; /* of each slot of the panel, before `offset` is added */
  int64_t offset;
  vec *panel, *spectrum;
  const vec *response; /* NULL: the spectrum is set, or taken as it is */
  vec imaginary_sign;  /* -0 to conjugate the response, else 0 */
} line_work;

/* Toward the spectrum z times the response, and from it times the conjugate. */
INLINE vec times_response(int to_spectrum, vec z, vec response, vec imaginary_sign) {
  const vec im =
      (vec)((vec_bits)SHUFFLE(response, response, IMAGINARY_PART, 0) ^ (vec_bits)imaginary_sign);
  return v_fma_i(z, SHUFFLE(response, response, REAL_PART, 0), to_spectrum ? 1 : -1, z * im);
}

INLINE void pass_at_line(int to_spectrum, int radix, const line_work *work) {
  vec *const *places = work->places;
  const int64_t offset = work->offset;
  for (vec *block = work->panel, *end = block + work->fft->size; block < end;
       block += radix, places += radix) {
    vec x[LARGEST_RADIX];
    UNROLLED for (int k = 0; k < radix; k++) x[k] = to_spectrum ? places[k][offset] : block[k];
    butterfly(radix, to_spectrum ? 1 : -1, x, NULL);
    UNROLLED for (int k = 0; k < radix; k++) * (to_spectrum ? &block[k] : &places[k][offset]) =
        x[k];
  }
}

/* Between the line and the panel, with the last radix pass unless FFTW transforms. */
static void any_pass_at_line(int to_spectrum, const line_work *work, vec *panel) {
  const wg_fft *fft = work->fft;
  switch (fft->passes ? fft->radix[fft->passes - 1] : 0) {
#define LINE_CASE(radix)                                                                           \
  case radix:                                                                                      \
    to_spectrum ? pass_at_line(1, radix, work) : pass_at_line(0, radix, work);                     \
    break;
    FOR_LAST_RADICES(LINE_CASE)
  default:
    for (int64_t k = 0; k < fft->size; k++)
      *(to_spectrum ? &panel[k] : &work->places[k][work->offset]) =
          to_spectrum ? work->places[k][work->offset] : panel[k];
  }
}

/* From the line to the panel, or back. Returns where the panel's transform is. */
INLINE vec *transform_line(int to_spectrum, const line_work *work) {
  const wg_fft *fft = work->fft;
  const int sign = to_spectrum ? 1 : -1;
  vec *panel = work->panel;
  if (to_spectrum)
    any_pass_at_line(1, work, panel);
  if (fft->passes)
    passes_in_cache(fft, sign, panel, 0, fft->passes - 1);
  else
    panel = transform(fft, sign, panel, (lookahead){0});
  if (!to_spectrum)
    any_pass_at_line(0, work, panel);
  return panel;
}

INLINE void pass_at_spectrum(int to_spectrum, int radix, const line_work *shared) {
  const line_work work = *shared;
  const int64_t size = work.fft->size, stride = size / radix;
  const pair *twiddles = work.fft->twiddles[0];
  for (int64_t j = 0; twiddles && j < stride; j++, twiddles += radix - 1) {
    vec x[LARGEST_RADIX];
    UNROLLED for (int k = 0; k < radix; k++) {
      const int64_t at = j + k * stride;
      __builtin_prefetch(work.response + size + j * radix + k, 0, 2); /* the next strip's */
      x[k] = to_spectrum
                 ? work.panel[at]
                 : times_response(0, work.spectrum[at], work.response[at], work.imaginary_sign);
    }
    butterfly(radix, to_spectrum ? 1 : -1, x, twiddles);
    UNROLLED for (int k = 0; k < radix; k++) {
      const int64_t at = j + k * stride;
      if (to_spectrum)
        work.spectrum[at] += times_response(1, x[k], work.response[at], work.imaginary_sign);
      else
        work.panel[at] = x[k];
    }
  }
}

INLINE void any_pass_at_spectrum(int to_spectrum, const line_work *work) {
  switch (work->fft->radix[0]) {
#define SPECTRUM_CASE(radix)                                                                       \
  case radix:                                                                                      \
    pass_at_spectrum(to_spectrum, radix, work);                                                    \
    break;
    FOR_RADICES(SPECTRUM_CASE)
  default:
    break;
  }
}

/* For FFTW, and without a response. */
INLINE void pass_line_in_steps(int to_spectrum, const line_work *work) {
  const int64_t size = work->fft->size;
  const vec *response = work->response;
  vec *spectrum = work->spectrum;
  for (int64_t k = 0; !to_spectrum && k < size; k++)
    work->panel[k] =
        response ? times_response(0, spectrum[k], response[k], work->imaginary_sign) : spectrum[k];
  const vec *panel = transform_line(to_spectrum, work);
  for (int64_t k = 0; to_spectrum && k < size; k++)
    spectrum[k] = response
                      ? spectrum[k] + times_response(1, panel[k], response[k], work->imaginary_sign)
                      : panel[k];
}

INLINE void pass_line(int to_spectrum, const line_work *work) {
  const wg_fft *fft = work->fft;
  if (fft->passes == 0 || !work->response) {
    pass_line_in_steps(to_spectrum, work);
    return;
  }
  if (to_spectrum)
    any_pass_at_line(1, work, work->panel);
  else
    any_pass_at_spectrum(0, work);
  passes_in_cache(fft, to_spectrum ? 1 : -1, work->panel, 1, fft->passes - 1);
  if (to_spectrum)
    any_pass_at_spectrum(1, work);
  else
    any_pass_at_line(0, work, work->panel);
}
