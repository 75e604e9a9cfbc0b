/* The commands for the files of telescopes. */
#include "commands/commands.h"

static wgrid_status read_uvfits(wg_request *request) {
  const char *file;
  WG_TRY(wg_take_path(request, "file", &file));
  wgrid_read_options options;
  wgrid_read_options_init(&options, sizeof options);
  wg_connect(request, &options.callbacks, &options.progress);
  WG_TAKE_OPTIONS(request, wgrid_read_options_set, &options);
  wgrid_observation obs = {.size = sizeof obs};
  WG_TRY(wgrid_read_uvfits(file, &options, &obs));
  return wg_give_observation(request, &obs);
}

const wg_command wg_file_commands[] = {{"read_uvfits", read_uvfits, 1}, {0}};
