/* Which instruction set to run. */
#ifndef WG_CPU_H
#define WG_CPU_H

#include "support/status.h"

#if defined(__x86_64__) && !defined(_WIN32) /* gcc misaligns spilled vectors on Windows */
#define WG_X86 1
#else
#define WG_X86 0
#endif

typedef enum wg_isa { WG_PORTABLE, WG_AVX2, WG_AVX512 } wg_isa;

/* The best that this processor has. */
wg_isa wg_best_isa(void);

/* The best, capped by the environment variable WGRID_ISA. */
wgrid_status wg_choose_isa(wg_isa *isa);

const char *wg_isa_name(wg_isa isa);

#endif
