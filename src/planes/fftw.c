/* FFTW, whose planner is not thread-safe and may be shared with the host. */
#include "support/posix.h"

#include <dlfcn.h>
#include <fftw3.h>
#include <pthread.h>
#include <string.h>

#include "planes/fft.h"

static pthread_mutex_t planner_lock = PTHREAD_MUTEX_INITIALIZER;

/* If the host has made the planner threaded, sets its thread count and returns the old one. */
static int exchange_planner_threads(int is_single, int nthreads) {
  void *getter =
      dlsym(RTLD_DEFAULT, is_single ? "fftwf_planner_nthreads" : "fftw_planner_nthreads");
  void *setter =
      dlsym(RTLD_DEFAULT, is_single ? "fftwf_plan_with_nthreads" : "fftw_plan_with_nthreads");
  if (!getter || !setter)
    return nthreads;
  int (*get)(void);
  void (*set)(int);
  memcpy(&get, &getter, sizeof get);
  memcpy(&set, &setter, sizeof set);
  const int before = get();
  if (before != nthreads) /* a needless first call would discard the host's wisdom */
    set(nthreads);
  return before;
}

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
  const int is_single = fft->machine.real_bytes == 4;
  pthread_mutex_lock(&planner_lock);
  const int host_threads = exchange_planner_threads(is_single, 1);
  fft->fftw[0] = plan_direction(fft, FFTW_FORWARD, panel);
  fft->fftw[1] = plan_direction(fft, FFTW_BACKWARD, panel);
  exchange_planner_threads(is_single, host_threads);
  pthread_mutex_unlock(&planner_lock);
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
    pthread_mutex_lock(&planner_lock);
    if (fft->machine.real_bytes == 4)
      fftwf_destroy_plan(fft->fftw[direction]);
    else
      fftw_destroy_plan(fft->fftw[direction]);
    pthread_mutex_unlock(&planner_lock);
    fft->fftw[direction] = NULL;
  }
}
