/* Where a host starts. */
#ifndef WG_COMMANDS_FIND_H
#define WG_COMMANDS_FIND_H

#include "commands/commands.h"

wgrid_status wg_find_command(const char *name, const wg_command **command);

#endif
