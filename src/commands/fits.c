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

static wgrid_status read_fits(wg_request *request) {
  const char *file;
  WG_TRY(wg_take_path(request, "file", &file));
  wgrid_controls controls;
  wgrid_controls_init(&controls, sizeof controls);
  wg_connect(request, &controls.callbacks, &controls.progress);
  WG_TAKE_OPTIONS(request, wgrid_controls_set, &controls);
  wgrid_sky_image image = {.size = sizeof image};
  WG_TRY(wgrid_read_fits(file, &controls, &image));
  return wg_give_image(request, &image);
}

const wg_command wg_fits_commands[] = {
    {"write_fits", write_fits, 2}, {"read_fits", read_fits, 1}, {0}};
