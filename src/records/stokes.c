#include "records/stokes.h"

#include <ctype.h>
#include <stdio.h>
#include <string.h>

#include "support/array.h"

static const char choices[] = "\"I\", \"Q\", \"U\", \"V\", or a correlation: \"RR\", \"LL\", "
                              "\"RL\", \"LR\", \"XX\", \"YY\", \"XY\" or \"YX\"; or several, as "
                              "\"IQUV\"";

const char *wg_stokes_name(int code) {
  static const char *const names[] = {"YX", "XY", "YY", "XX", "LR", "RL", "LL",
                                      "RR", NULL, "I",  "Q",  "U",  "V"};
  return code >= WGRID_YX && code <= WGRID_V ? names[code - WGRID_YX] : NULL;
}

/* The code whose name `text` starts with, or 0. */
static int leading_code(const char *text) {
  for (int code = WGRID_YX; code <= WGRID_V; code++) {
    const char *name = wg_stokes_name(code);
    if (name && toupper((unsigned char)text[0]) == name[0] &&
        (!name[1] || toupper((unsigned char)text[1]) == name[1]))
      return code;
  }
  return 0;
}

wgrid_status wg_parse_stokes(const char *name, const wgrid_array *value, wgrid_stokes_list *list) {
  static const char separators[] = ", ";
  *list = (wgrid_stokes_list){0};
  if (!wg_is_present(value))
    return WGRID_OK;
  if (value->type != WGRID_STRING || !value->data)
    return wg_fail(WGRID_ERROR_TYPE, "%s is not text; it must be %s", name, choices);
  const char *text = value->data, *rest = text + strspn(text, separators);
  do {
    const int code = leading_code(rest);
    if (!code || list->count == WGRID_MOST_STOKES)
      return wg_fail(WGRID_ERROR_VALUE, "%s is \"%.64s\"; it must be %s", name, text, choices);
    list->codes[list->count++] = (wgrid_stokes)code;
    rest += strlen(wg_stokes_name(code));
    rest += strspn(rest, separators);
  } while (*rest);
  return wg_check_stokes(name, list);
}

wgrid_status wg_check_stokes(const char *name, const wgrid_stokes_list *list) {
  if (list->count < 0 || list->count > WGRID_MOST_STOKES)
    return wg_fail(WGRID_ERROR_VALUE, "%s has the count %d; it must be from 0 to %d", name,
                   list->count, WGRID_MOST_STOKES);
  for (int k = 0; k < list->count; k++) {
    if (!wg_stokes_name(list->codes[k]))
      return wg_fail(WGRID_ERROR_VALUE, "%s has the code %d at %d; it must be a wgrid_stokes", name,
                     (int)list->codes[k], k + 1);
    if (wg_find_stokes(list, list->codes[k]) < k)
      return wg_fail(WGRID_ERROR_VALUE, "%s names %s twice; name each once", name,
                     wg_stokes_name(list->codes[k]));
  }
  return WGRID_OK;
}

int wg_find_stokes(const wgrid_stokes_list *list, wgrid_stokes code) {
  for (int k = 0; k < wg_stokes_slices(list); k++)
    if (wg_stokes_at(list, k) == code)
      return k;
  return -1;
}

wg_stokes_text wg_format_stokes(const wgrid_stokes_list *list) {
  wg_stokes_text names = {""};
  for (int k = 0; k < wg_stokes_slices(list); k++) {
    const size_t used = strlen(names.text);
    (void)snprintf(names.text + used, sizeof names.text - used, "%s%s", k ? ", " : "",
                   wg_stokes_name(wg_stokes_at(list, k)));
  }
  return names;
}
