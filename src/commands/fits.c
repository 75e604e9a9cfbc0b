/* The commands for FITS images. */
#include "commands/commands.h"

static wgrid_status write_fits(wg_request *request) {
  const char *file;
  wgrid_sky_image image;
  WG_TRY(wg_take_path(request, "file", &file));
  WG_TRY(wg_take_image(request, &image));
  wgrid_write_options options;
  wgrid_write_options_init(&options, sizeof options);
  wg_connect(request, &options.callbacks, &options.progress);
  WG_TAKE_OPTIONS(request, wgrid_write_options_set, &options);
  return wgrid_write_fits(file, &image, &options);
}

const wg_command wg_fits_commands[] = {
    {"write_fits", write_fits, 2}, {0}};
