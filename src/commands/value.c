#include "commands/value.h"

#include <stdio.h>
#include <string.h>

#include "records/stokes.h"

void wg_begin_array(wg_value *value, const void *data, wgrid_type type) {
  value->kind = WG_VALUE_ARRAY;
  value->array = wgrid_column_major(data, type, 1, 1);
  value->rank = 1;
  for (int axis = 0; axis < WG_MOST_DIMS; axis++)
    value->dims[axis] = 1;
}

void wg_add_dim(wg_value *value, int axis, int64_t size) {
  value->dims[axis < WG_MOST_DIMS ? axis : WG_MOST_DIMS - 1] *= size;
  value->array.shape[axis > 0] *= size;
  value->array.stride[1] = value->array.shape[0];
  if (axis < 2 || size != 1)
    value->rank = axis + 1;
}

const wg_value *wg_find_member(const wg_value *record, const char *name) {
  for (int64_t k = 0; record->kind == WG_VALUE_RECORD && k < record->count; k++)
    if (strcmp(record->members[k].name, name) == 0)
      return &record->members[k];
  return NULL;
}

wgrid_status wg_value_array(const wg_host *host, const wg_value *value, const char *name,
                            wgrid_array *array) {
  *array = (wgrid_array){0};
  if (value->kind == WG_VALUE_ARRAY)
    *array = value->array;
  else if (value->kind == WG_VALUE_TEXT)
    *array = wgrid_string(value->text);
  else if (value->kind != WG_VALUE_ABSENT)
    return host->refuse(value, name, WG_WANTS_ARRAY, NULL);
  return WGRID_OK;
}

wgrid_status wg_value_matrix(const wg_host *host, const wg_value *value, const char *name,
                             wgrid_array *array) {
  *array = (wgrid_array){0};
  if (value->rank > 2)
    return wg_fail(WGRID_ERROR_SHAPE, "%s has %d dimensions; it must be a vector or a matrix", name,
                   value->rank);
  return wg_value_array(host, value, name, array);
}

wgrid_status wg_value_stokes(const wg_value *value, const char *name, wgrid_stokes_list *list) {
  char joined[WG_MESSAGE_SIZE] = "";
  for (int64_t k = 0; value->kind == WG_VALUE_TEXTS && k < value->count; k++) {
    const size_t used = strlen(joined);
    (void)snprintf(joined + used, sizeof joined - used, "%s%s", k ? "," : "", value->texts[k]);
  }
  wgrid_array text = {.type = value->kind == WG_VALUE_ABSENT ? WGRID_NONE : WGRID_FLOAT64};
  if (value->kind == WG_VALUE_TEXT || value->kind == WG_VALUE_TEXTS)
    text = wgrid_string(value->kind == WG_VALUE_TEXT ? value->text : joined);
  return wg_parse_stokes(name, &text, list);
}
