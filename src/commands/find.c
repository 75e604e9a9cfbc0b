#include "commands/find.h"

#include <string.h>

wgrid_status wg_find_command(const char *name, const wg_command **command) {
  static const wg_command *const lists[] = {
      wg_file_commands,     wg_fits_commands,      wg_imaging_commands, wg_observation_commands,
      wg_operator_commands, wg_partition_commands, wg_picture_commands, NULL};
  for (size_t k = 0; lists[k]; k++)
    for (*command = lists[k]; (*command)->name; ++*command)
      if (strcmp(name, (*command)->name) == 0)
        return WGRID_OK;
  return wg_fail(WGRID_ERROR_VALUE, "there is no command \"%.64s\"", name);
}
