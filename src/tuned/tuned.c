#include "tuned/tuned.h"

const wg_tuned *wg_tuned_for(wg_isa isa, wgrid_precision precision) {
  static const wg_tuned *const tables[][2] = {
    {&wg_portable_double, &wg_portable_single},
#if WG_X86
    {&wg_avx2_double, &wg_avx2_single},
    {&wg_avx512_double, &wg_avx512_single},
#endif
  };
  return tables[isa][precision];
}
