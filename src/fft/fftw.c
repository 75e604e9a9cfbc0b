/* A panel's transform by FFTW. */
#include <fftw3.h>

#include "fft/fft.h"
#include "fft/fftw_lock.h"

static void *plan_direction(const wg_fft *fft, int sign, char *panel) {
  const int size = (int)fft->size, lines = (int)fft->machine.pairs;
  const unsigned flags = FFTW_ESTIMATE | FFTW_DESTROY_INPUT;
  void *input = panel, *output = panel + fft->size * wg_vector_bytes(fft->machine);
  if (fft->machine.real_bytes == 4)
    return fftwf_plan_many_dft(1, &size, lines, input, NULL, lines, 1, output, NULL, lines, 1, sign,
                               flags);
  return fftw_plan_many_dft(1, &size, lines, input, NULL, lines, 1, output, NULL, lines, 1, sign,
                            flags);
}

wgrid_status wg_fftw_plan(wg_fft *fft) {
  /* FFTW aborts if its own allocations fail. They are its twiddles and its planner's records. */
  const int64_t panel_bytes = 2 * fft->size * wg_vector_bytes(fft->machine);
  WG_TRY(wg_require_memory(4e6 + 8 * (double)panel_bytes, "planning the FFT"));
  wg_arena arena = {0};
  char *panel;
  WG_NEW(&arena, panel, panel_bytes);
  wg_fftw_lock();
  fft->fftw[0] = plan_direction(fft, FFTW_FORWARD, panel);
  fft->fftw[1] = plan_direction(fft, FFTW_BACKWARD, panel);
  wg_fftw_unlock();
  wg_arena_free(&arena);
  if (!fft->fftw[0] || !fft->fftw[1])
    return wg_fail(WGRID_ERROR_UNAVAILABLE, "FFTW has no transform of size %d", (int)fft->size);
  return WGRID_OK;
}

void wg_fftw_execute(const wg_fft *fft, int sign, void *panel) {
  void *output = (char *)panel + fft->size * wg_vector_bytes(fft->machine);
  if (fft->machine.real_bytes == 4)
    fftwf_execute_dft(fft->fftw[sign > 0], panel, output);
  else
    fftw_execute_dft(fft->fftw[sign > 0], panel, output);
}

void wg_fft_free(wg_fft *fft) {
  for (int direction = 0; direction < 2; direction++) {
    if (!fft->fftw[direction])
      continue;
    wg_fftw_lock();
    if (fft->machine.real_bytes == 4)
      fftwf_destroy_plan(fft->fftw[direction]);
    else
      fftw_destroy_plan(fft->fftw[direction]);
    wg_fftw_unlock();
    fft->fftw[direction] = NULL;
  }
}
