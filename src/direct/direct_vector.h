/* The direct sum's inner loop, for double precision. */
#include "direct/direct.h"
#include "support/vector.h"

static void sum_fringes(const wg_summands *summands, const wg_summands *targets, double sign,
                        double sums[2][WG_SUMMANDS]) {
  for (int64_t k = 0; k < targets->count; k += LANES) {
    const vec x = v_load(&targets->place[0][k]), y = v_load(&targets->place[1][k]);
    const vec z = v_load(&targets->place[2][k]);
    vec re = v_all(0), im = v_all(0);
    for (int64_t s = 0; s < summands->count; s++) {
      const vec turns = v_fma(x, v_all(summands->place[0][s]),
                              v_fma(y, v_all(summands->place[1][s]), z * summands->place[2][s]));
      vec cosine, sine;
      v_sincos(sign * (turns - w_round(turns)), &cosine, &sine);
      const vec a = v_all(summands->value[0][s]), b = v_all(summands->value[1][s]);
      re += v_fma(a, cosine, -b * sine);
      im += v_fma(a, sine, b * cosine);
    }
    v_store(&sums[0][k], re);
    v_store(&sums[1][k], im);
  }
}
