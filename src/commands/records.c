#include "commands/records.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

#include "records/stokes.h"
#include "support/array.h"

static void *place_of(const void *record, size_t offset) {
  return (char *)record + offset;
}

static int64_t count_bands(const wgrid_sky_image *image) {
  return wg_is_present(&image->band_freq) ? wg_length(&image->band_freq) : 1;
}

/* ---- From a host ---- */

static wgrid_status read_numbers(const wg_host *host, const wg_value *value, const char *name,
                                 int64_t count, double *numbers) {
  wgrid_array column;
  if (value->kind != WG_VALUE_ARRAY || wg_length(&value->array) > count ||
      wg_view_vector(name, &value->array, WG_REAL_INPUT, &column) != WGRID_OK)
    return host->refuse(value, name, count == 1 ? WG_WANTS_NUMBER : WG_WANTS_PAIR, NULL);
  for (int64_t k = 0; k < count && column.shape[0] > 0; k++)
    numbers[k] = wg_get(&column, k % column.shape[0], 0);
  return WGRID_OK;
}

static wgrid_status read_bands(const wg_host *host, const wg_value *value, const char *name,
                               double *first, wgrid_array *all) {
  if (value->kind != WG_VALUE_ARRAY || wg_length(&value->array) <= 1)
    return read_numbers(host, value, name, 1, first);
  WG_TRY(wg_view_vector(name, &value->array, WG_REAL_INPUT, all));
  *first = wg_get(all, 0, 0);
  return WGRID_OK;
}

static wgrid_status read_count(const wg_host *host, const wg_value *value, const char *name,
                               int64_t *count) {
  double number = 0;
  WG_TRY(read_numbers(host, value, name, 1, &number));
  *count = fabs(number) < 0x1p62 ? (int64_t)number : 0;
  return WGRID_OK;
}

static wgrid_status read_name(const wg_host *host, const wg_value *value, const char *name,
                              char *text) {
  if (value->kind != WG_VALUE_TEXT)
    return host->refuse(value, name, WG_WANTS_TEXT, NULL);
  size_t length = strlen(value->text);
  if (length >= WGRID_NAME_SIZE) /* cut between characters */
    for (length = WGRID_NAME_SIZE - 1; length > 0 && (value->text[length] & 0xC0) == 0x80;)
      length--;
  (void)snprintf(text, WGRID_NAME_SIZE, "%.*s", (int)length, value->text);
  return WGRID_OK;
}

static wgrid_status read_member(const wg_host *host, const wg_value *value, const char *name,
                                const wg_member *member, void *record) {
  void *place = place_of(record, member->offset);
  switch (member->kind) {
  case WG_MEMBER_SAMPLES:
  case WG_MEMBER_PIXELS:
    return wg_value_array(host, value, name, place);
  case WG_MEMBER_NUMBER:
  case WG_MEMBER_PAIR:
    return read_numbers(host, value, name, member->kind == WG_MEMBER_PAIR ? 2 : 1, place);
  case WG_MEMBER_BANDS:
    return read_bands(host, value, name, place, place_of(record, member->partner));
  case WG_MEMBER_COUNT:
    return read_count(host, value, name, place);
  case WG_MEMBER_NAME:
  case WG_MEMBER_REMARK:
    return read_name(host, value, name, place);
  case WG_MEMBER_STOKES:
    return wg_value_stokes(value, name, place);
  default:
    return wg_value_matrix(host, value, name, place);
  }
}

wgrid_status wg_check_record(const wg_host *host, const wg_value *list, const char *name,
                             const wg_record_type *type) {
  if (list->kind != WG_VALUE_RECORD)
    return host->refuse(list, name, WG_WANTS_RECORD, type);
  for (const wg_value *each = list->members; each < list->members + list->count; each++)
    if (wg_find_member(list, each->name) != each)
      return wg_fail(WGRID_ERROR_VALUE, "%s has the field %s twice; it must have each once%s", name,
                     each->name,
                     type == &wg_observation_type ? ": wgrid_join makes one observation of several"
                                                  : "");
  return WGRID_OK;
}

/* Before a later release took a name, users could keep anything under it. What does not fit there
 * counts as absent; but not `stokes`, without which the slices would be misread. */
static int may_be_the_users(const wg_record_type *type, const wg_member *member) {
  return type->first_size > 0 && member->offset >= type->first_size &&
         member->kind != WG_MEMBER_STOKES;
}

/* NOLINTNEXTLINE(misc-no-recursion) */
static wgrid_status read_record(const wg_host *host, const wg_value *list, const char *owner,
                                const wg_record_type *type, void *record) {
  WG_TRY(wg_check_record(host, list, owner, type));
  for (const wg_member *member = type->members; member->name; member++) {
    const wg_value *value = wg_find_member(list, member->name);
    char name[2 * WGRID_NAME_SIZE];
    (void)snprintf(name, sizeof name, "%s%c%s", owner, host->separator, member->name);
    if (!value || value->kind == WG_VALUE_ABSENT)
      continue;
    const wg_record_type group = {member->members, .maker = type->maker};
    const wgrid_status status = member->kind == WG_MEMBER_GROUP
                                    ? read_record(host, value, name, &group, record)
                                    : read_member(host, value, name, member, record);
    if (status != WGRID_OK && !may_be_the_users(type, member))
      return status;
  }
  return WGRID_OK;
}

/* Folding hides how the columns were arranged, so that is checked here. `sizes` is what the third
 * and fourth dimensions must be; a single one may stand for both. */
static wgrid_status check_slices(const wg_host *host, const wg_value *list, const char *owner,
                                 const wg_member *member, const int64_t sizes[2]) {
  const wg_value *value = wg_find_member(list, member->name);
  if (!value || value->kind != WG_VALUE_ARRAY || value->rank <= 2)
    return WGRID_OK;
  const int64_t *dims = value->dims + 2;
  if (dims[0] * dims[1] == sizes[0] * sizes[1] && (dims[0] == sizes[0] || dims[1] == 1))
    return WGRID_OK;
  if (member->kind == WG_MEMBER_SAMPLES)
    return wg_fail(WGRID_ERROR_SHAPE,
                   "%s%c%s has %d dimensions, with %" PRId64 " slices; it must have the %" PRId64
                   " that %s%cstokes names",
                   owner, host->separator, member->name, value->rank, dims[0] * dims[1], sizes[0],
                   owner, host->separator);
  if (dims[0] * dims[1] != sizes[0] * sizes[1] && wg_find_member(list, "m"))
    return WGRID_OK; /* wg_view_cube will tell, if this array is used at all */
  return wg_fail(WGRID_ERROR_SHAPE,
                 "%s%c%s has %d dimensions, with %" PRId64 " x %" PRId64
                 " slices; it must have %" PRId64 " x %" PRId64 ", by its stokes and freq",
                 owner, host->separator, member->name, value->rank, dims[0], dims[1], sizes[0],
                 sizes[1]);
}

static wgrid_status check_all_slices(const wg_host *host, const wg_value *list, const char *owner,
                                     const wg_record_type *type, int64_t stokes, int64_t bands) {
  for (const wg_member *member = type->members; member->name; member++)
    if (member->kind == WG_MEMBER_SAMPLES || member->kind == WG_MEMBER_PIXELS)
      WG_TRY(check_slices(host, list, owner, member, (int64_t[]){stokes, bands}));
  return WGRID_OK;
}

wgrid_status wg_value_observation(const wg_host *host, const wg_value *value, const char *name,
                                  wgrid_observation *obs) {
  *obs = (wgrid_observation){.size = sizeof *obs};
  WG_TRY(read_record(host, value, name, &wg_observation_type, obs));
  return check_all_slices(host, value, name, &wg_observation_type, wg_stokes_slices(&obs->stokes),
                          1);
}

wgrid_status wg_value_image(const wg_host *host, const wg_value *value, const char *name,
                            wgrid_sky_image *image) {
  *image = (wgrid_sky_image){.size = sizeof *image};
  WG_TRY(read_record(host, value, name, &wg_sky_image_type, image));
  return check_all_slices(host, value, name, &wg_sky_image_type, wg_stokes_slices(&image->stokes),
                          count_bands(image));
}

wgrid_status wg_take_observation(wg_request *request, wgrid_observation *obs) {
  return wg_value_observation(request->host, wg_take(request), "obs", obs);
}

wgrid_status wg_take_image(wg_request *request, wgrid_sky_image *image) {
  return wg_value_image(request->host, wg_take(request), "img", image);
}

int wg_is_observation(const wg_value *value) {
  return wg_find_member(value, "uvw") != NULL;
}

/* ---- To a host ---- */

static wgrid_status write_samples(wg_request *request, const wgrid_observation *obs,
                                  const wgrid_array *array, wg_value *value) {
  const int64_t dims[] = {array->shape[0], wg_length(&obs->freq), wg_stokes_slices(&obs->stokes)};
  return wg_host_array(request, array, 3, array->shape[1] == dims[1] * dims[2] ? dims : NULL,
                       value);
}

static wgrid_status write_pixels(wg_request *request, const wgrid_sky_image *image,
                                 const wgrid_array *array, wg_value *value) {
  const int64_t stokes = wg_stokes_slices(&image->stokes), bands = count_bands(image);
  const int64_t dims[] = {array->shape[0], array->shape[1] / (stokes * bands), stokes, bands};
  return wg_host_array(request, array, 4, array->shape[1] % (stokes * bands) ? NULL : dims, value);
}

static wgrid_status write_array(wg_request *request, wg_member_kind kind, const void *record,
                                const wgrid_array *array, wg_value *value) {
  if (!wg_is_present(array))
    return WGRID_OK;
  if (kind == WG_MEMBER_SAMPLES)
    return write_samples(request, record, array, value);
  if (kind == WG_MEMBER_PIXELS)
    return write_pixels(request, record, array, value);
  const int is_plain = kind == WG_MEMBER_VECTOR && array->shape[1] == 1;
  return wg_host_array(request, array, is_plain ? 1 : 2, array->shape, value);
}

/* A plain vector in R, and a row in Octave. */
static wgrid_status write_numbers(wg_request *request, const double *numbers, int64_t count,
                                  wg_value *value) {
  const wgrid_array row = wgrid_column_major(numbers, WGRID_FLOAT64, 1, count);
  return wg_host_array(request, &row, 1, &count, value);
}

static wgrid_status write_text(wg_request *request, const char *text, wg_value *value) {
  value->kind = WG_VALUE_TEXT;
  return wg_keep_text(request, text ? text : "", &value->text);
}

static wgrid_status write_stokes(wg_request *request, const wgrid_stokes_list *list,
                                 wg_value *value) {
  if (list->count == 0)
    return WGRID_OK;
  const char **names = wg_allocate(&request->arena, list->count, sizeof(const char *));
  if (!names)
    return WGRID_ERROR_MEMORY;
  for (int k = 0; k < list->count; k++)
    names[k] = wg_stokes_name(list->codes[k]);
  *value = (wg_value){WG_VALUE_TEXTS, value->name, .texts = names, .count = list->count};
  return WGRID_OK;
}

/* Leaves `value` absent if the member is. */
static wgrid_status write_member(wg_request *request, const wg_member *member, const void *record,
                                 wg_value *value) {
  const void *place = place_of(record, member->offset);
  const void *partner = place_of(record, member->partner);
  switch (member->kind) {
  case WG_MEMBER_NUMBER:
  case WG_MEMBER_PAIR:
    return write_numbers(request, place, member->kind == WG_MEMBER_PAIR ? 2 : 1, value);
  case WG_MEMBER_BANDS:
    return wg_is_present(partner) ? write_array(request, WG_MEMBER_VECTOR, record, partner, value)
                                  : write_numbers(request, place, 1, value);
  case WG_MEMBER_COUNT:
    return *(const char *)partner
               ? write_numbers(request, &(double){(double)*(const int64_t *)place}, 1, value)
               : WGRID_OK;
  case WG_MEMBER_NAME:
    return write_text(request, place, value);
  case WG_MEMBER_REMARK:
    return *(const char *)place ? write_text(request, place, value) : WGRID_OK;
  case WG_MEMBER_TEXT:
    return write_text(request, *(const char *const *)place, value);
  case WG_MEMBER_STOKES:
    return write_stokes(request, place, value);
  default:
    return write_array(request, member->kind, record, place, value);
  }
}

/* NOLINTNEXTLINE(misc-no-recursion) */
static wgrid_status write_record(wg_request *request, const wg_record_type *type,
                                 const void *record, wg_value *list) {
  int64_t count = 0;
  while (type->members[count].name)
    count++;
  wg_value *values;
  WG_NEW(&request->arena, values, count);
  *list =
      (wg_value){WG_VALUE_RECORD, list->name, .members = values, .class_name = type->class_name};
  for (const wg_member *member = type->members; member->name; member++) {
    wg_value *value = &values[list->count];
    value->name = member->name;
    const wg_record_type group = {member->members, .omits_absent = type->omits_absent};
    WG_TRY(member->kind == WG_MEMBER_GROUP ? write_record(request, &group, record, value)
                                           : write_member(request, member, record, value));
    list->count += value->kind != WG_VALUE_ABSENT || !type->omits_absent;
  }
  return WGRID_OK;
}

wgrid_status wg_give_record(wg_request *request, const wg_record_type *type, const void *record) {
  return write_record(request, type, record, &request->result);
}

wgrid_status wg_give_observation(wg_request *request, const wgrid_observation *obs) {
  return wg_give_record(request, &wg_observation_type, obs);
}

wgrid_status wg_give_image(wg_request *request, const wgrid_sky_image *image) {
  return wg_give_record(request, &wg_sky_image_type, image);
}

wgrid_status wg_give_samples(wg_request *request, const wgrid_observation *obs,
                             const wgrid_array *array) {
  return write_samples(request, obs, array, &request->result);
}

wgrid_status wg_new_samples(wg_request *request, const wgrid_observation *obs, const char *name,
                            wgrid_type type, wgrid_array *array) {
  return wg_new_matrix(request, name, type, wg_length(&obs->uvw) / 3,
                       wg_length(&obs->freq) * wg_stokes_slices(&obs->stokes), array);
}
