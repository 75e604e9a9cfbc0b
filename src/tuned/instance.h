/* Defines TABLE for one REAL_BYTES and VECTOR_BYTES. The instruction set is chosen by attribute,
 * so that every file compiles with the same flags. */
#include <math.h>
#include <string.h>

#include "support/array.h"
#include "support/numeric.h"
#include "tuned/tuned.h"

#if VECTOR_BYTES == 16 || WG_X86

#if VECTOR_BYTES > 16
#include <immintrin.h>
#endif

#if VECTOR_BYTES == 64 && defined(__clang__)
#pragma clang attribute push(                                                                      \
    __attribute__((target("avx512f,avx512dq,avx512vl,avx512bw,fma,popcnt"))), apply_to = function)
#elif VECTOR_BYTES == 32 && defined(__clang__)
#pragma clang attribute push(__attribute__((target("avx2,fma,popcnt"))), apply_to = function)
#elif VECTOR_BYTES == 64
#pragma GCC target("avx512f,avx512dq,avx512vl,avx512bw,fma,popcnt")
#elif VECTOR_BYTES == 32
#pragma GCC target("avx2,fma,popcnt")
#endif

#include "channels/channels_vector.h"
#include "planes/planes_vector.h"
#include "spread/spread_vector.h"
#include "subgrids/subgrids_vector.h"

#include "convolution/convolution_vector.h"

#if REAL_BYTES == 8
#include "direct/direct_vector.h"
#include "terms/profile_vector.h"
#define DOUBLE_LOOPS sum_fringes, trace_profile
#else
#define DOUBLE_LOOPS NULL, NULL
#endif

#if VECTOR_BYTES > 16 && defined(__clang__)
#pragma clang attribute pop
#endif

const wg_tuned TABLE = {{REAL_BYTES, PAIRS}, CHANNEL_LOOPS,     SPREAD_LOOPS, SUBGRID_LOOPS,
                        PLANE_LOOPS,         CONVOLUTION_LOOPS, DOUBLE_LOOPS};

#endif
