#include "support/cpu.h"

#include <stdlib.h>

#include "support/settings.h"

static const char *const names[] = {"portable", "avx2", "avx512", NULL};

wg_isa wg_best_isa(void) {
#if WG_X86
  if (!__builtin_cpu_supports("avx2") || !__builtin_cpu_supports("fma"))
    return WG_PORTABLE;
  const int has_avx512 = __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512dq") &&
                         __builtin_cpu_supports("avx512vl") && __builtin_cpu_supports("avx512bw");
  return has_avx512 ? WG_AVX512 : WG_AVX2;
#else
  return WG_PORTABLE;
#endif
}

wgrid_status wg_choose_isa(wg_isa *isa) {
  static const wg_setting variable = {"the environment variable WGRID_ISA", 0, WG_CHOICE, names};
  const char *text = getenv("WGRID_ISA");
  const wgrid_array value = wgrid_string(text && *text ? text : NULL);
  int cap = WG_AVX512;
  WG_TRY(wg_setting_convert(&variable, &value, &cap));
  *isa = (wg_isa)cap < wg_best_isa() ? (wg_isa)cap : wg_best_isa();
  return WGRID_OK;
}

const char *wg_isa_name(wg_isa isa) {
  return names[isa];
}
