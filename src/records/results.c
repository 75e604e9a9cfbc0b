#include "records/results.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>

#include "records/stokes.h"
#include "support/array.h"
#include "support/memory.h"

static wg_kind kind_of(wgrid_type type) {
  if (wg_is_complex(type))
    return WG_COMPLEX_RESULT;
  return type == WGRID_FLOAT32 || type == WGRID_FLOAT64 ? WG_REAL_RESULT : WG_REAL_INPUT;
}

static wgrid_status ask_host(const wgrid_callbacks *callbacks, const char *name, double bytes,
                             wgrid_array *array) {
  const wgrid_array asked = *array;
  if (callbacks->allocate(callbacks->context, name, array) != 0)
    return wg_fail(WGRID_ERROR_MEMORY, "out of memory: could not allocate %s for %s",
                   wg_format_bytes(bytes).text, name);
  if (array->shape[0] != asked.shape[0] || array->shape[1] != asked.shape[1])
    return wg_fail(WGRID_ERROR_SHAPE, "the allocate callback changed the shape of %s", name);
  return wg_check_kind(name, array, kind_of(asked.type));
}

/* The arena lives in its own first block. */
static wgrid_status open_storage(void **storage) {
  wg_arena first = {0}, *arena;
  WG_NEW(&first, arena, 1);
  *arena = first;
  *storage = arena;
  return WGRID_OK;
}

static wgrid_status ask_arena(void **storage, wgrid_array *array) {
  if (!*storage)
    WG_TRY(open_storage(storage));
  array->data = wg_allocate(*storage, wg_length(array), wg_type_size(array->type));
  return array->data ? WGRID_OK : WGRID_ERROR_MEMORY;
}

wgrid_status wg_result_array(const wgrid_callbacks *callbacks, void **storage, const char *name,
                             wgrid_type type, int64_t rows, int64_t columns, wgrid_array *array) {
  const double bytes = (double)rows * (double)columns * (double)wg_type_size(type);
  char what[128];
  (void)snprintf(what, sizeof what, "%s (%" PRId64 " x %" PRId64 ")", name, rows, columns);
  *array = (wgrid_array){0};
  WG_TRY(wg_require_memory(bytes, what));
  wgrid_array result = wgrid_column_major(NULL, type, rows, columns);
  WG_TRY(callbacks && callbacks->allocate ? ask_host(callbacks, name, bytes, &result)
                                          : ask_arena(storage, &result));
  *array = result;
  return WGRID_OK;
}

wgrid_status wg_result_arrays(const wgrid_callbacks *callbacks, void **storage, const char *what,
                              const wg_result *results, size_t count) {
  double bytes = 0;
  for (const wg_result *each = results; each < results + count; each++)
    bytes += (double)each->rows * (double)each->columns * (double)wg_type_size(each->type);
  WG_TRY(wg_require_memory(bytes, what));
  for (const wg_result *each = results; each < results + count; each++)
    WG_TRY(wg_result_array(callbacks, storage, each->name, each->type, each->rows, each->columns,
                           each->array));
  return WGRID_OK;
}

static wgrid_status check_size(const char *name, const size_t *size, size_t least, size_t most) {
  if (!size)
    return wg_fail(WGRID_ERROR_VALUE, "%s is NULL", name);
  if (*size < least || *size > most)
    return wg_fail(WGRID_ERROR_VALUE, "%s has size %zu, not %zu: set %s.size to sizeof %s", name,
                   *size, most, name, name);
  return WGRID_OK;
}

/* Zeroes all of a struct but the size that it starts with. */
static void clear(size_t *size) {
  memset(size + 1, 0, *size - sizeof *size);
}

static void end_names(char *const *names) {
  for (; *names; names++)
    (*names)[WGRID_NAME_SIZE - 1] = '\0';
}

static wgrid_status check_observation(const wgrid_observation *obs) {
  return check_size("obs", (const size_t *)obs, WG_LEAST_OBSERVATION, sizeof *obs);
}

wgrid_status wg_observation_begin(wgrid_observation *obs) {
  WG_TRY(check_observation(obs));
  clear((size_t *)obs);
  return WGRID_OK;
}

wgrid_status wg_observation_adopt(const wgrid_observation *given, wgrid_observation *obs) {
  WG_TRY(check_observation(given));
  *obs = (wgrid_observation){.size = sizeof *obs};
  WG_TRY(wg_settings_adopt("obs", obs, WG_LEAST_OBSERVATION, given));
  end_names((char *[]){obs->telescope, obs->object, obs->radesys, obs->specsys, NULL});
  return wg_check_stokes("obs.stokes", &obs->stokes);
}

wgrid_status wg_sky_image_adopt(const wgrid_sky_image *given, wgrid_sky_image *image) {
  WG_TRY(check_size("image", (const size_t *)given, WG_LEAST_SKY_IMAGE, sizeof *given));
  *image = (wgrid_sky_image){.size = sizeof *image};
  WG_TRY(wg_settings_adopt("image", image, WG_LEAST_SKY_IMAGE, given));
  end_names((char *[]){image->telescope, image->object, image->radesys, image->specsys,
                       image->stopped, NULL});
  return wg_check_stokes("img.stokes", &image->stokes);
}

/* Fills a struct, but for the size that it starts with, from a full one. */
static void fill_from(size_t *size, const size_t *full) {
  memcpy(size + 1, full + 1, *size - sizeof *size);
}

static wgrid_status check_room(const char *name, int has_room, int has_slices) {
  if (has_slices && !has_room)
    return wg_fail(WGRID_ERROR_VALUE,
                   "%s is of an older release, and cannot name several slices: compile with the "
                   "current wgrid.h",
                   name);
  return WGRID_OK;
}

wgrid_status wg_observation_deliver(wgrid_status status, wgrid_observation *made,
                                    wgrid_observation *result) {
  if (status == WGRID_OK)
    status = check_room("obs", result->size > WG_LEAST_OBSERVATION, made->stokes.count > 1);
  if (status != WGRID_OK)
    wgrid_observation_free(made);
  fill_from((size_t *)result, (const size_t *)made);
  return status;
}

wgrid_status wg_sky_image_deliver(wgrid_status status, wgrid_sky_image *made,
                                  wgrid_sky_image *result) {
  if (status == WGRID_OK)
    status = check_room("image", result->size > WG_LEAST_SKY_IMAGE,
                        made->stokes.count > 1 || wg_is_present(&made->band_freq));
  if (status != WGRID_OK)
    wgrid_sky_image_free(made);
  fill_from((size_t *)result, (const size_t *)made);
  return status;
}

wgrid_status wg_sky_image_begin(wgrid_sky_image *image) {
  WG_TRY(check_size("image", (const size_t *)image, WG_LEAST_SKY_IMAGE, sizeof *image));
  clear((size_t *)image);
  return WGRID_OK;
}

void wgrid_observation_free(wgrid_observation *obs) {
  if (!obs || obs->size < WG_LEAST_OBSERVATION || obs->size > sizeof *obs)
    return;
  if (obs->storage)
    wg_arena_free(obs->storage);
  clear((size_t *)obs);
}

void wgrid_sky_image_free(wgrid_sky_image *image) {
  if (!image || image->size < WG_LEAST_SKY_IMAGE || image->size > sizeof *image)
    return;
  if (image->storage)
    wg_arena_free(image->storage);
  clear((size_t *)image);
}
