/* A subgrid's transform along u, for one strip, with its product by a response. The first and the
 * last radix pass do the copying and the product too, so that the second cache is read during the
 * arithmetic. */
#include "subgrids/subgrids.h"

typedef struct line_work {
  const wg_fft *fft;
  const int32_t *place; /* in `line`, of each slot of the panel */
  vec *line, *panel, *spectrum;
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
  const int32_t *place = work->place;
  vec *const line = work->line;
  for (vec *block = work->panel, *end = block + work->fft->size; block < end;
       block += radix, place += radix) {
    vec x[8];
    UNROLLED for (int k = 0; k < radix; k++) x[k] = to_spectrum ? line[place[k]] : block[k];
    butterfly(radix, to_spectrum ? 1 : -1, x, NULL);
    UNROLLED for (int k = 0; k < radix; k++) * (to_spectrum ? &block[k] : &line[place[k]]) = x[k];
  }
}

INLINE void pass_at_spectrum(int to_spectrum, int radix, const line_work *shared) {
  const line_work work = *shared;
  const int64_t size = work.fft->size, stride = size / radix;
  const pair *twiddles = work.fft->twiddles[0];
  for (int64_t j = 0; twiddles && j < stride; j++, twiddles += radix - 1) {
    vec x[8];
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
    SPECTRUM_CASE(3)
    SPECTRUM_CASE(4) SPECTRUM_CASE(5) SPECTRUM_CASE(7) SPECTRUM_CASE(8) default : break;
  }
}

/* For FFTW, and without a response. */
INLINE void pass_line_in_steps(int to_spectrum, const line_work *work) {
  const int64_t size = work->fft->size;
  const vec *response = work->response;
  vec *panel = work->panel, *spectrum = work->spectrum;
  for (int64_t k = 0; k < size; k++)
    panel[k] = to_spectrum ? work->line[work->place[k]]
               : response  ? times_response(0, spectrum[k], response[k], work->imaginary_sign)
                           : spectrum[k];
  panel = transform_in_cache(work->fft, to_spectrum ? 1 : -1, panel);
  for (int64_t k = 0; k < size; k++)
    if (to_spectrum)
      spectrum[k] =
          response ? spectrum[k] + times_response(1, panel[k], response[k], work->imaginary_sign)
                   : panel[k];
    else
      work->line[work->place[k]] = panel[k];
}

INLINE void pass_line(int to_spectrum, const line_work *work) {
  const wg_fft *fft = work->fft;
  if (fft->passes == 0 || !work->response) {
    pass_line_in_steps(to_spectrum, work);
    return;
  }
  const int last = fft->passes - 1;
  if (!to_spectrum) {
    any_pass_at_spectrum(0, work);
    passes_in_cache(fft, -1, work->panel, 1, last);
  }
  if (fft->radix[last] == 8)
    pass_at_line(to_spectrum, 8, work);
  else
    pass_at_line(to_spectrum, 4, work);
  if (to_spectrum) {
    passes_in_cache(fft, 1, work->panel, 1, last);
    any_pass_at_spectrum(1, work);
  }
}
