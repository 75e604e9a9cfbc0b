/* Writes observation.ms for the manual's examples: the default sky, seen by a small array. */
#include <stdio.h>

#include "wgrid.h"

enum { NO_CASACORE = 77 };

int main(void) {
  wgrid_simulation simulation;
  wgrid_simulation_init(&simulation, sizeof simulation);
  const double antennas = 12;
  simulation.antennas = wgrid_row_major(&antennas, WGRID_FLOAT64, 1, 1);
  simulation.times = 24;
  simulation.noise = 0.1;
  wgrid_observation obs = {.size = sizeof obs};
  wgrid_status status = wgrid_simulate(&simulation, &obs);
  if (status == WGRID_OK)
    status = wgrid_write_ms("observation.ms", &obs, NULL);
  wgrid_observation_free(&obs);
  if (status != WGRID_OK)
    (void)fprintf(stderr, "%s\n", wgrid_message());
  return status == WGRID_ERROR_UNAVAILABLE ? NO_CASACORE : status != WGRID_OK;
}
