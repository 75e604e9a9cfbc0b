#include "pictures/options.h"

#include <inttypes.h>
#include <math.h>

#include "support/array.h"
#include "support/settings.h"

const char *const wg_show_subjects[] = {"dirty",    "psf",      "model",     "residual",
                                        "restored", "coverage", "amplitude", NULL};
static const char *const stretches[] = {"linear", "asinh", "log", NULL};
static const char *const axes[] = {"offset", "radec", NULL};
static const char *const zooms[] = {"auto", "all", NULL};

#define SHOW(field, kind, choices) WG_SETTING(wg_show_options, field, kind, choices)
static const wg_setting show_settings[] = {
    SHOW(file, WG_ARRAY, NULL),          SHOW(what, WG_CHOICE, wg_show_subjects),
    SHOW(title, WG_ARRAY, NULL),         SHOW(slice, WG_ARRAY, NULL),
    SHOW(stretch, WG_CHOICE, stretches), SHOW(limits, WG_TWO, NULL),
    SHOW(zoom, WG_ARRAY, NULL),          SHOW(contours, WG_ARRAY, NULL),
    SHOW(axes, WG_CHOICE, axes),         {0}};

void wg_show_options_init(wg_show_options *options) {
  *options = (wg_show_options){.size = sizeof *options,
                               .what = WG_UNCHOSEN,
                               .stretch = WG_UNCHOSEN,
                               .limits = {-INFINITY, INFINITY}};
}

wgrid_status wg_show_options_set(wg_show_options *options, const char *name,
                                 const wgrid_array *value) {
  return wg_settings_set(&(wg_settings){options, show_settings}, 1, name, value);
}

static wgrid_status find_named_slice(const wgrid_array *slice, const wgrid_stokes_list *stokes,
                                     int64_t *number) {
  wgrid_stokes_list named;
  WG_TRY(wg_parse_stokes("slice", slice, &named));
  *number = named.count == 1 ? wg_find_stokes(stokes, named.codes[0]) : -1;
  if (*number < 0)
    return wg_fail(WGRID_ERROR_VALUE, "slice is \"%.64s\"; it must be a number, or one of: %s",
                   (const char *)slice->data, stokes->count ? wg_format_stokes(stokes).text : "I");
  return WGRID_OK;
}

wgrid_status wg_read_slice(const wgrid_array *slice, const wgrid_stokes_list *stokes, int64_t bands,
                           int64_t *number) {
  *number = 0;
  if (slice->type == WGRID_STRING)
    return find_named_slice(slice, stokes, number);
  int64_t given[2] = {1, 1};
  WG_TRY(wg_setting_convert(&(wg_setting){.name = "slice", .kind = WG_INT64_PAIR}, slice, given));
  const int64_t count = wg_stokes_slices(stokes);
  if (wg_is_present(slice) && wg_length(slice) == 2) {
    if (given[0] < 1 || given[0] > count || given[1] < 1 || given[1] > bands)
      return wg_fail(WGRID_ERROR_VALUE,
                     "slice is %" PRId64 ", %" PRId64 "; it must be a Stokes parameter from 1 to "
                     "%" PRId64 " and a band from 1 to %" PRId64,
                     given[0], given[1], count, bands);
    given[0] += (given[1] - 1) * count;
  }
  if (given[0] < 1 || given[0] > count * bands)
    return wg_fail(WGRID_ERROR_VALUE, "slice is %" PRId64 "; it must be from 1 to %" PRId64,
                   given[0], count * bands);
  *number = given[0] - 1;
  return WGRID_OK;
}

/* Of 4 values in a vector, or of 2 x 2 by rows. */
static double corner_of(const wgrid_array *given, int64_t k) {
  return wg_get(given, k / given->shape[1], k % given->shape[1]);
}

wgrid_status wg_read_zoom(const wgrid_array *given, const double middle[2], wg_zoom *zoom) {
  *zoom = (wg_zoom){.kind = WG_ZOOM_AUTO};
  if (!wg_is_present(given) || given->type == WGRID_STRING)
    return wg_setting_convert(&(wg_setting){.name = "zoom", .kind = WG_CHOICE, .choices = zooms},
                              given, &zoom->kind);
  WG_TRY(wg_check_kind("zoom", given, WG_REAL_INPUT));
  const int64_t count = wg_length(given);
  if (count != 1 && count != 4)
    return wg_fail(WGRID_ERROR_SHAPE,
                   "zoom has %" PRId64 " values; it must have four (both ends of the first axis, "
                   "then of the second) or one (half the width)",
                   count);
  zoom->kind = WG_ZOOM_BOX;
  for (int axis = 0; axis < 2; axis++) {
    const double a = count == 1 ? middle[axis] - corner_of(given, 0) : corner_of(given, 2 * axis);
    const double b =
        count == 1 ? middle[axis] + corner_of(given, 0) : corner_of(given, 2 * axis + 1);
    if (!isfinite(b - a) || a == b)
      return wg_fail(WGRID_ERROR_VALUE,
                     "zoom goes from %g to %g on axis %d; the ends must be finite, and differ", a,
                     b, axis + 1);
    zoom->box[axis][0] = fmin(a, b);
    zoom->box[axis][1] = fmax(a, b);
  }
  return WGRID_OK;
}
