/* The calls that every host has, but for those on a kept plan. To add one, write a function for
 * one of the lists below, and a wrapper with its help in each host. */
#ifndef WG_COMMANDS_H
#define WG_COMMANDS_H

#include "commands/records.h"

enum { WG_ANY_RECORDS = -1 };

/* A list of these ends with a NULL name. */
typedef struct wg_command {
  const char *name;
  wgrid_status (*run)(wg_request *request);
  int argument_count; /* before the options; or WG_ANY_RECORDS */
} wg_command;

extern const wg_command wg_file_commands[], wg_fits_commands[], wg_imaging_commands[],
    wg_observation_commands[], wg_operator_commands[], wg_partition_commands[],
    wg_picture_commands[];

#endif
