#include "io/fits/options.h"

#include "records/sky_image.h"
#include "support/settings.h"

static const wg_setting write_settings[] = {
    WG_SETTING(wgrid_write_options, overwrite, WG_FLAG, NULL),
    WG_SETTING(wgrid_write_options, what, WG_CHOICE, wg_pixel_names),
    WG_SETTING(wgrid_write_options, for_wsclean, WG_FLAG, NULL),
    WG_SETTING(wgrid_write_options, progress, WG_FLAG, NULL),
    {0}};

void wgrid_write_options_init(wgrid_write_options *options, size_t size) {
  static const wgrid_write_options defaults = {.progress = 1};
  wg_settings_init(options, size, &defaults, sizeof defaults);
}

wgrid_status wgrid_write_options_set(wgrid_write_options *options, const char *name,
                                     const wgrid_array *value) {
  return wg_settings_set(&(wg_settings){options, write_settings}, 1, name, value);
}

wgrid_status wg_adopt_write_options(const wgrid_write_options *given,
                                    wgrid_write_options *options) {
  wgrid_write_options_init(options, sizeof *options);
  return wg_settings_adopt("options", options, WG_SIZE_THROUGH(wgrid_write_options, overwrite),
                           given);
}
