/* Transforms of a panel: one line in each pair of lanes, one vector for each index.
 *
 * FFTW does them, except under AVX2 and AVX-512, which its usual builds do not use. There the
 * radix passes of fft_vector.h are several times as fast. */
#ifndef WG_FFT_H
#define WG_FFT_H

#include "layout/machine.h"
#include "support/memory.h"

enum { WG_MOST_PASSES = 16 };

/* The image's side of a transform is in natural order, and the grid's in that of wg_fft_slot. */
typedef struct wg_fft {
  int64_t size;
  wg_machine machine;
  void *fftw[2]; /* to the grid and to the image; NULL if the passes below do it */
  int passes, radix[WG_MOST_PASSES];
  int64_t length[WG_MOST_PASSES]; /* of the transforms that a pass begins or ends */
  void *twiddles[WG_MOST_PASSES]; /* [j][k - 1] = exp(-2 pi i j k / the pass's length) */
} wg_fft;

/* The least size of at least `least` that is a multiple of 16 and has no prime factor above 7. */
int64_t wg_fft_size(int64_t least);

wgrid_status wg_fft_init(wg_fft *fft, wg_arena *arena, int64_t size, wg_machine machine,
                         int use_fftw);
void wg_fft_free(wg_fft *fft);

/* Where grid index `index`, in [0, size), lies in a panel. */
int64_t wg_fft_slot(const wg_fft *fft, int64_t index);

/* FFTW's part. It writes its result after the panel. `sign` is the exponent's: -1 to the grid. */
wgrid_status wg_fftw_plan(wg_fft *fft);
void wg_fftw_execute(const wg_fft *fft, int sign, void *panel);

#endif
