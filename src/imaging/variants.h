/* Plain loops, compiled once for each instruction set. */
#ifndef WG_IMAGING_VARIANTS_H
#define WG_IMAGING_VARIANTS_H

#include "support/cpu.h"

/* Compiled as part of its caller, and so with that one's instruction set. */
#define WG_LOOP static inline __attribute__((always_inline))

#if WG_X86
#define WG_FOR_AVX2 __attribute__((target("avx2")))
#define WG_FOR_AVX512 __attribute__((target("avx512f,avx512dq,avx512vl,avx512bw")))
#else
#define WG_FOR_AVX2
#define WG_FOR_AVX512
#endif

/* Defines the function `name`, which runs a WG_LOOP with the instruction set `isa`. Its parameters
 * come last, and `arguments` lists their names in brackets. */
#define WG_VARIANTS(name, isa, loop, arguments, ...)                                               \
  WG_FOR_AVX2 static void name##_with_avx2(__VA_ARGS__) {                                          \
    loop arguments;                                                                                \
  }                                                                                                \
  WG_FOR_AVX512 static void name##_with_avx512(__VA_ARGS__) {                                      \
    loop arguments;                                                                                \
  }                                                                                                \
  static void name(__VA_ARGS__) {                                                                  \
    if ((isa) == WG_AVX512)                                                                        \
      name##_with_avx512 arguments;                                                                \
    else if ((isa) == WG_AVX2)                                                                     \
      name##_with_avx2 arguments;                                                                  \
    else                                                                                           \
      loop arguments;                                                                              \
  }

#endif
