/* An array of antennas that follows the phase centre as the Earth turns. */
#ifndef WG_TRACK_H
#define WG_TRACK_H

#include "simulate/simulation.h"
#include "support/memory.h"
#include "support/run.h"

/* Fills obs->uvw, time, antenna1, antenna2, antennas and antenna_numbers, as `fraction` of the
 * call. */
wgrid_status wg_track(const wg_scene *scene, wg_run *run, double fraction, wg_arena *arena,
                      const wgrid_observation *obs);

#endif
