#include "io/products.h"

#include "io/text.h"
#include "support/numeric.h"

/* RR = I + V, RL = Q + iU, XX = I + Q and XY = U + iV. */
static const struct pair {
  int result, first, second, sign, is_turned;
} pairs[] = {{WGRID_I, WGRID_RR, WGRID_LL, 1, 0},  {WGRID_Q, WGRID_RL, WGRID_LR, 1, 0},
             {WGRID_U, WGRID_RL, WGRID_LR, -1, 1}, {WGRID_V, WGRID_RR, WGRID_LL, -1, 0},
             {WGRID_I, WGRID_XX, WGRID_YY, 1, 0},  {WGRID_Q, WGRID_XX, WGRID_YY, -1, 0},
             {WGRID_U, WGRID_XY, WGRID_YX, 1, 0},  {WGRID_V, WGRID_XY, WGRID_YX, -1, 1}};

static int place_of(const wg_products *held, int code) {
  for (int k = 0; k < held->count; k++)
    if (held->codes[k] == code)
      return k;
  return -1;
}

static wg_formula stored(const wg_products *held, int code, double gain) {
  const int at = place_of(held, code);
  return (wg_formula){.operands = at >= 0, .at = {at}, .codes = {code}, .gain = gain};
}

static wg_formula paired(const wg_products *held, int code) {
  for (const struct pair *pair = pairs; pair < pairs + WG_COUNT(pairs); pair++) {
    const int first = place_of(held, pair->first), second = place_of(held, pair->second);
    if (pair->result == code && first >= 0 && second >= 0)
      return (wg_formula){.operands = 2,
                          .at = {first, second},
                          .codes = {pair->first, pair->second},
                          .gain = held->is_summed ? 1 : 0.5,
                          .sign = pair->sign,
                          .is_turned = pair->is_turned};
  }
  return (wg_formula){0};
}

wg_formula wg_find_formula(const wg_products *held, int code) {
  static const int parallel_hands[] = {WGRID_RR, WGRID_LL, WGRID_XX, WGRID_YY};
  wg_formula formula = stored(held, code, 1);
  if (!formula.operands)
    formula = paired(held, code);
  for (size_t k = 0; !formula.operands && code == WGRID_I && k < WG_COUNT(parallel_hands); k++)
    formula = stored(held, parallel_hands[k], held->is_summed ? 2 : 1);
  return formula;
}

static int is_given(const wg_products *held, int64_t count, int code) {
  for (int64_t k = 0; k < count; k++)
    if (wg_find_formula(&held[k], code).operands)
      return 1;
  return 0;
}

static int is_held(const wg_products *held, int64_t count, int code) {
  for (int64_t k = 0; k < count; k++)
    if (place_of(&held[k], code) >= 0)
      return 1;
  return 0;
}

static wgrid_status refuse(const wg_products *held, int64_t count, int wanted) {
  wg_list present = {0}, possible = {0};
  for (int k = 1; k <= WGRID_MOST_STOKES; k++) {
    const int code = k <= WGRID_V ? k : WGRID_V - k;
    if (is_held(held, count, code))
      wg_list_add(&present, "%s", wg_stokes_name(code));
    if (is_given(held, count, code))
      wg_list_add(&possible, "\"%s\"", wg_stokes_name(code));
  }
  if (!present.text[0])
    return wg_fail(WGRID_ERROR_FILE, "holds no known product: none is a Stokes parameter, or a "
                                     "correlation of two circular or two linear feeds");
  return wg_fail(WGRID_ERROR_FILE, "holds only %s, so it cannot give %s%s; set stokes to one of %s",
                 present.text, wanted > 0 ? "Stokes " : "", wg_stokes_name(wanted), possible.text);
}

wgrid_status wg_require_formulas(const wg_products *held, int64_t count,
                                 const wgrid_stokes_list *wanted) {
  for (int slice = 0; slice < wg_stokes_slices(wanted); slice++)
    if (!is_given(held, count, wg_stokes_at(wanted, slice)))
      return refuse(held, count, wg_stokes_at(wanted, slice));
  return WGRID_OK;
}

/* `turns` are quarter turns: -1, 0 or 1. */
static void add_operand(wg_mixture *mixture, int slice, double size, int turns) {
  mixture->is_known = 1;
  mixture->slices[mixture->operands] = slice;
  mixture->factors[mixture->operands++][turns != 0] = turns ? turns * size : size;
}

wg_mixture wg_find_mixture(const wgrid_stokes_list *slices, int code, int is_summed) {
  wg_products held = {.count = wg_stokes_slices(slices), .is_summed = is_summed};
  wg_mixture mixture = {0};
  for (int k = 0; k < held.count; k++) {
    held.codes[k] = wg_stokes_at(slices, k);
    mixture.is_known |= held.codes[k] > 0;
  }
  const wg_formula direct = wg_find_formula(&held, code);
  for (int k = 0; k < direct.operands; k++)
    add_operand(&mixture, direct.at[k], direct.gain * (k ? direct.sign : 1), -direct.is_turned);
  for (const struct pair *pair = pairs; !direct.operands && pair < pairs + WG_COUNT(pairs);
       pair++) {
    const int slice = place_of(&held, pair->result);
    const int sign = code == pair->first ? 1 : code == pair->second ? pair->sign : 0;
    if (slice >= 0 && sign != 0)
      add_operand(&mixture, slice, sign * (is_summed ? 0.5 : 1), pair->is_turned);
  }
  return mixture;
}
