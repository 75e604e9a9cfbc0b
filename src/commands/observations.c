/* The commands that make and change observations. */
#include "commands/commands.h"

static wgrid_status simulate(wg_request *request) {
  wgrid_simulation simulation;
  wgrid_simulation_init(&simulation, sizeof simulation);
  wg_connect(request, &simulation.callbacks, &simulation.progress);
  WG_TAKE_OPTIONS(request, wgrid_simulation_set, &simulation);
  wgrid_observation obs = {.size = sizeof obs};
  WG_TRY(wgrid_simulate(&simulation, &obs));
  return wg_give_observation(request, &obs);
}

const wg_command wg_observation_commands[] = {{"simulate", simulate, 0}, {0}};
