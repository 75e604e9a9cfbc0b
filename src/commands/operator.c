/* The operator's commands that need no kept plan. */
#include "commands/commands.h"

const wg_command wg_operator_commands[] = {{0}};
