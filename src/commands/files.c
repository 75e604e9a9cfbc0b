/* The commands for the files of telescopes. */
#include "commands/commands.h"

typedef wgrid_status reader(const char *path, const wgrid_read_options *options,
                            wgrid_observation *obs);
typedef wgrid_status writer(const char *path, const wgrid_observation *obs,
                            const wgrid_export_options *options);

static wgrid_status read_with(reader *read, const char *argument, wg_request *request) {
  const char *path;
  WG_TRY(wg_take_path(request, argument, &path));
  wgrid_read_options options;
  wgrid_read_options_init(&options, sizeof options);
  wg_connect(request, &options.callbacks, &options.progress);
  WG_TAKE_OPTIONS(request, wgrid_read_options_set, &options);
  wgrid_observation obs = {.size = sizeof obs};
  WG_TRY(read(path, &options, &obs));
  return wg_give_observation(request, &obs);
}

static wgrid_status write_with(writer *write, const char *argument, wg_request *request) {
  const char *path;
  wgrid_observation obs;
  WG_TRY(wg_take_path(request, argument, &path));
  WG_TRY(wg_take_observation(request, &obs));
  wgrid_export_options options;
  wgrid_export_options_init(&options, sizeof options);
  wg_connect(request, &options.callbacks, &options.progress);
  WG_TAKE_OPTIONS(request, wgrid_export_options_set, &options);
  return write(path, &obs, &options);
}

static wgrid_status read_either(wg_request *request) {
  return read_with(wgrid_read, "path", request);
}

static wgrid_status read_ms(wg_request *request) {
  return read_with(wgrid_read_ms, "path", request);
}

static wgrid_status read_uvfits(wg_request *request) {
  return read_with(wgrid_read_uvfits, "file", request);
}

static wgrid_status write_ms(wg_request *request) {
  return write_with(wgrid_write_ms, "path", request);
}

static wgrid_status write_uvfits(wg_request *request) {
  return write_with(wgrid_write_uvfits, "file", request);
}

const wg_command wg_file_commands[] = {{"read", read_either, 1},          {"read_ms", read_ms, 1},
                                       {"read_uvfits", read_uvfits, 1},   {"write_ms", write_ms, 2},
                                       {"write_uvfits", write_uvfits, 2}, {0}};
