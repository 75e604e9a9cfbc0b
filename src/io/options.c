#include "io/options.h"

#include <inttypes.h>
#include <string.h>

#include "support/array.h"
#include "support/settings.h"

#define READ_OPTION(field, kind) WG_SETTING(wgrid_read_options, field, kind, NULL)
static const wg_setting read_settings[] = {READ_OPTION(stokes, WG_ARRAY),
                                           READ_OPTION(source, WG_ARRAY),
                                           READ_OPTION(channels, WG_ARRAY),
                                           READ_OPTION(ignore_flags, WG_FLAG),
                                           READ_OPTION(autocorrelations, WG_FLAG),
                                           READ_OPTION(progress, WG_FLAG),
                                           READ_OPTION(warnings, WG_FLAG),
                                           READ_OPTION(share, WG_INT64_PAIR),
                                           READ_OPTION(column, WG_ARRAY),
                                           READ_OPTION(windows, WG_ARRAY),
                                           {0}};

void wgrid_read_options_init(wgrid_read_options *options, size_t size) {
  static const wgrid_read_options defaults = {.progress = 1, .warnings = 1, .share = {1, 1}};
  wg_settings_init(options, size, &defaults, sizeof defaults);
}

wgrid_status wgrid_read_options_set(wgrid_read_options *options, const char *name,
                                    const wgrid_array *value) {
  if (name && strcmp(name, "share") == 0 && wg_is_present(value)) {
    double pair[2]; /* one number must not stand for both */
    WG_TRY(wg_setting_convert(&(wg_setting){name, 0, WG_TWO, NULL}, value, pair));
  }
  return wg_settings_set(&(wg_settings){options, read_settings}, 1, name, value);
}

wgrid_status wg_adopt_read_options(const wgrid_read_options *given, wgrid_read_options *options) {
  wgrid_read_options_init(options, sizeof *options);
  WG_TRY(wg_settings_adopt("options", options, WG_SIZE_THROUGH(wgrid_read_options, share), given));
  const int64_t *share = options->share;
  if (share[0] < 1 || share[0] > share[1])
    return wg_fail(WGRID_ERROR_VALUE,
                   "share is %" PRId64 ", %" PRId64 "; it must be a part, from 1, and the number "
                   "of parts, such as 2, 4",
                   share[0], share[1]);
  return WGRID_OK;
}

static const char *const feed_names[] = {"auto", "linear", "circular", NULL};

#define EXPORT_OPTION(field, kind) WG_SETTING(wgrid_export_options, field, kind, NULL)
static const wg_setting export_settings[] = {
    EXPORT_OPTION(overwrite, WG_FLAG),
    EXPORT_OPTION(progress, WG_FLAG),
    EXPORT_OPTION(warnings, WG_FLAG),
    WG_SETTING(wgrid_export_options, feeds, WG_CHOICE, feed_names),
    EXPORT_OPTION(column, WG_ARRAY),
    EXPORT_OPTION(source, WG_ARRAY),
    EXPORT_OPTION(windows, WG_ARRAY),
    {0}};

void wgrid_export_options_init(wgrid_export_options *options, size_t size) {
  static const wgrid_export_options defaults = {.progress = 1, .warnings = 1};
  wg_settings_init(options, size, &defaults, sizeof defaults);
}

wgrid_status wgrid_export_options_set(wgrid_export_options *options, const char *name,
                                      const wgrid_array *value) {
  return wg_settings_set(&(wg_settings){options, export_settings}, 1, name, value);
}

wgrid_status wg_adopt_export_options(const wgrid_export_options *given,
                                     wgrid_export_options *options) {
  wgrid_export_options_init(options, sizeof *options);
  WG_TRY(
      wg_settings_adopt("options", options, WG_SIZE_THROUGH(wgrid_export_options, windows), given));
  if ((unsigned)options->feeds > WGRID_FEEDS_CIRCULAR)
    return wg_fail(WGRID_ERROR_VALUE, "feeds is %d; it must be a wgrid_feeds", (int)options->feeds);
  return WGRID_OK;
}

wgrid_status wg_column_option(const wgrid_array *column, const char *otherwise, const char **name) {
  static const char letters[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789_-.";
  *name = otherwise;
  if (!wg_is_present(column))
    return WGRID_OK;
  if (column->type != WGRID_STRING || !column->data)
    return wg_fail(WGRID_ERROR_TYPE,
                   "column is not text; it must be a name, such as \"MODEL_DATA\"");
  *name = column->data;
  const size_t length = strspn(*name, letters);
  if (length == 0 || length >= WGRID_NAME_SIZE || (*name)[length])
    return wg_fail(WGRID_ERROR_VALUE,
                   "column is \"%.80s\"; it must be up to %d letters, digits and underscores, such "
                   "as \"MODEL_DATA\"",
                   *name, WGRID_NAME_SIZE - 1);
  return WGRID_OK;
}

wgrid_status wg_check_name(const char *argument, const char *file) {
  if (!file || !*file)
    return wg_fail(WGRID_ERROR_VALUE, "%s is %s; it must be a file's name", argument,
                   file ? "empty" : "NULL");
  return WGRID_OK;
}

wgrid_status wg_refuse_for_uvfits(const char *name, const wgrid_array *option) {
  if (wg_is_present(option))
    return wg_fail(WGRID_ERROR_OPTION,
                   "%s is an option for Measurement Sets; leave it out for UVFITS", name);
  return WGRID_OK;
}

wgrid_status wg_check_file_call(const char *file) {
#ifdef WGRID_HAVE_CFITSIO
  return wg_check_name("file", file);
#else
  (void)file;
  return wg_fail(WGRID_ERROR_UNAVAILABLE,
                 "this wgrid was built without CFITSIO, so it cannot read or write FITS files; "
                 "install libcfitsio-dev (Debian, Ubuntu), cfitsio-devel (Fedora) or cfitsio "
                 "(Homebrew), then build wgrid again");
#endif
}
