#include "io/stokes.h"

#include <math.h>

#include "io/text.h"
#include "support/array.h"
#include "support/numeric.h"

enum { I = 1, Q, U, V, RR = -1, LL = -2, RL = -3, LR = -4, XX = -5, YY = -6, XY = -7, YX = -8 };
enum { PRODUCTS = 12 };

static const char *const names[PRODUCTS] = {"I",  "Q",  "U",  "V",  "RR", "LL",
                                            "RL", "LR", "XX", "YY", "XY", "YX"};

/* RR = I + V, RL = Q + iU, XX = I + Q and XY = U + iV. */
static const struct recipe {
  int result, first, second, sign, is_turned;
} recipes[] = {{I, RR, LL, 1, 0}, {Q, RL, LR, 1, 0},  {U, RL, LR, -1, 1}, {V, RR, LL, -1, 0},
               {I, XX, YY, 1, 0}, {Q, XX, YY, -1, 0}, {U, XY, YX, 1, 0},  {V, XY, YX, -1, 1}};

static int code_at(int index) {
  return index < V ? index + 1 : V - 1 - index;
}

static const char *name_of(int code) {
  return names[code > 0 ? code - 1 : V - 1 - code];
}

wgrid_status wg_stokes_code(const wgrid_array *stokes, int *code) {
  *code = I;
  if (!wg_is_present(stokes))
    return WGRID_OK;
  const char *text = stokes->type == WGRID_STRING ? stokes->data : NULL;
  for (int k = 0; text && k < PRODUCTS; k++) {
    *code = code_at(k);
    if (wg_same_name(text, names[k]))
      return WGRID_OK;
  }
  static const char choices[] = "\"I\", \"Q\", \"U\", \"V\", or a correlation: \"RR\", \"LL\", "
                                "\"RL\", \"LR\", \"XX\", \"YY\", \"XY\" or \"YX\"";
  if (!text)
    return wg_fail(WGRID_ERROR_TYPE, "stokes is not text; it must be %s", choices);
  return wg_fail(WGRID_ERROR_VALUE, "stokes is \"%.64s\"; it must be %s", text, choices);
}

/* The pixel that holds a product, from 0, or -1. */
static int64_t find(const wg_axis *axis, int code) {
  for (int64_t k = 0; k < wg_min(axis->length, 2 * (int64_t)PRODUCTS); k++)
    if (fabs(axis->value + ((double)k + 1 - axis->pixel) * axis->increment - code) < 0.01)
      return k;
  return -1;
}

static int take_stored(const wg_axis *axis, int code, wg_product *product) {
  const int64_t pixel = find(axis, code);
  *product = (wg_product){.terms = 1, .offset = {pixel * axis->stride}, .name = {name_of(code)}};
  return pixel >= 0;
}

static int take_pair(const wg_axis *axis, const struct recipe *recipe, wg_product *product) {
  const int64_t first = find(axis, recipe->first), second = find(axis, recipe->second);
  *product = (wg_product){.terms = 2,
                          .offset = {first * axis->stride, second * axis->stride},
                          .name = {name_of(recipe->first), name_of(recipe->second)},
                          .sign = recipe->sign,
                          .is_turned = recipe->is_turned};
  return first >= 0 && second >= 0;
}

static int take(const wg_axis *axis, int code, wg_product *product) {
  static const int parallel_hands[] = {RR, LL, XX, YY};
  if (take_stored(axis, code, product))
    return 1;
  for (size_t k = 0; k < WG_COUNT(recipes); k++)
    if (recipes[k].result == code && take_pair(axis, &recipes[k], product))
      return 1;
  for (size_t k = 0; code == I && k < WG_COUNT(parallel_hands); k++)
    if (take_stored(axis, parallel_hands[k], product))
      return 1;
  return 0;
}

wgrid_status wg_choose_product(const wg_axis *axis, int code, wg_product *product) {
  if (take(axis, code, product))
    return WGRID_OK;
  wg_list held = {0}, possible = {0};
  for (int k = 0; k < PRODUCTS; k++) {
    if (find(axis, code_at(k)) >= 0)
      wg_list_add(&held, "%s", names[k]);
    if (take(axis, code_at(k), product))
      wg_list_add(&possible, "\"%s\"", names[k]);
  }
  if (!held.text[0])
    return wg_fail(WGRID_ERROR_FILE,
                   "holds no known product: its STOKES axis has the value %g, not one from -8 to "
                   "4; export it again",
                   axis->value);
  return wg_fail(WGRID_ERROR_FILE, "holds only %s, so it cannot give %s%s; set stokes to one of %s",
                 held.text, code > 0 ? "Stokes " : "", name_of(code), possible.text);
}
