/* The options of wgrid_simulate, checked. */
#ifndef WG_SIMULATION_H
#define WG_SIMULATION_H

#include "simulate/model.h"

typedef struct wg_scene {
  wgrid_simulation options; /* its arrays are views; `antennas` is absent if they are generated */
  int64_t antennas, baselines, rows, channels;
  wg_model model;
} wg_scene;

/* Refuses bad options, and observations too large to hold or to compute. */
wgrid_status wg_scene_resolve(const wgrid_simulation *given, wg_scene *scene);

#endif
