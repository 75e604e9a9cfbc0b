/* The stages' vector loops, compiled once for each instruction set and precision. */
#ifndef WG_TUNED_H
#define WG_TUNED_H

#include "channels/channels.h"
#include "convolution/convolution.h"
#include "direct/direct.h"
#include "planes/planes.h"
#include "spread/spread.h"
#include "subgrids/subgrids.h"
#include "support/cpu.h"

typedef struct wg_tuned {
  wg_machine machine;
  wg_channel_loops channels;
  wg_spread_loops spread;
  wg_subgrid_loops subgrids;
  wg_plane_loops planes;
  wg_convolution_loops convolution;
  /* In double precision only: */
  wg_fringe_sum *sum_fringes;
  wg_profile_loop *trace_profile;
} wg_tuned;

extern const wg_tuned wg_portable_single, wg_portable_double;
#if WG_X86
extern const wg_tuned wg_avx2_single, wg_avx2_double, wg_avx512_single, wg_avx512_double;
#endif

const wg_tuned *wg_tuned_for(wg_isa isa, wgrid_precision precision);

#endif
