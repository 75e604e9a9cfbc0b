#include "simulate/mixing.h"

#include "support/numeric.h"

/* first = even + f odd and second = even - f odd, where f is 1 or i. */
typedef struct relation {
  wgrid_stokes first, second, even, odd;
  int is_turned;
} relation;

static const relation relations[] = {{WGRID_RR, WGRID_LL, WGRID_I, WGRID_V, 0},
                                     {WGRID_RL, WGRID_LR, WGRID_Q, WGRID_U, 1},
                                     {WGRID_XX, WGRID_YY, WGRID_I, WGRID_Q, 0},
                                     {WGRID_XY, WGRID_YX, WGRID_U, WGRID_V, 1}};

static int has(const wgrid_stokes_list *list, wgrid_stokes code) {
  return wg_find_stokes(list, code) >= 0;
}

/* The part that `given` has in a correlation. */
static void part_in_correlation(const relation *rule, wgrid_stokes wanted, wgrid_stokes given,
                                double factor[2]) {
  if (given == rule->even)
    factor[0] = 1;
  else if (given == rule->odd)
    factor[rule->is_turned] = wanted == rule->first ? 1 : -1;
}

/* The part that `given` has in a Stokes parameter. */
static void part_in_parameter(const relation *rule, wgrid_stokes wanted, wgrid_stokes given,
                              double factor[2]) {
  if (given != rule->first && given != rule->second)
    return;
  if (wanted == rule->even)
    factor[0] = 0.5;
  else
    factor[rule->is_turned] = (given == rule->first) == rule->is_turned ? -0.5 : 0.5;
}

static void find_factor(const wgrid_stokes_list *held, wgrid_stokes given, wgrid_stokes wanted,
                        double factor[2]) {
  factor[0] = given == wanted;
  for (const relation *rule = relations;
       !has(held, wanted) && rule < relations + WG_COUNT(relations); rule++) {
    if (wanted == rule->first || wanted == rule->second) {
      part_in_correlation(rule, wanted, given, factor);
    } else if ((wanted == rule->even || wanted == rule->odd) && has(held, rule->first) &&
               has(held, rule->second)) {
      part_in_parameter(rule, wanted, given, factor);
      return;
    }
  }
}

wg_mixing wg_mix_stokes(const wgrid_stokes_list *held, int slice,
                        const wgrid_stokes_list *observed) {
  wg_mixing mixing = {{{0}}};
  for (int k = 0; k < wg_stokes_slices(observed); k++)
    find_factor(held, wg_stokes_at(held, slice), wg_stokes_at(observed, k), mixing.factors[k]);
  return mixing;
}
