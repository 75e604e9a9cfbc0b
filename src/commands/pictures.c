/* The commands for pictures. */
#include "commands/commands.h"

const wg_command wg_picture_commands[] = {{0}};
